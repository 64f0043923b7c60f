"""Text with a line for each row: CSV, tabs, spaces or Markdown, as pandas, NumPy, R or Fortran write them."""

import csv
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from optrepro.common.text import decoded
from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.markup import cleaned
from optrepro.workflows.published.record import Faults
from optrepro.workflows.published.sheet import is_comment, is_long_header
from optrepro.workflows.runs.readers.columns import candidates, with_numbers
from optrepro.workflows.runs.readers.entries import is_number
from optrepro.workflows.runs.readers.records import MOST_BYTES, MOST_ROWS, Choices, Records, beyond_the_limit

LINES_BEFORE_HEADER = 50
DELIMITERS = "\t;|, "  # a comma comes late, since it also stands in numbers


class Header(NamedTuple):
    line: int  # counted from 1; 0 if the file has none
    delimiter: str
    headings: list[str]


def content_of(path: Path) -> bytes:
    """The file's bytes, unpacked if it is a .gz."""
    try:
        with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path} cannot be unpacked: {error}") from None
    if len(data) > MOST_BYTES or data.count(b"\n") > MOST_ROWS + LINES_BEFORE_HEADER:
        raise beyond_the_limit(path)
    return data


def text_of(path: Path) -> str:
    return decoded(content_of(path), path)


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = " ".join(line.split())
    try:
        return [cleaned(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error:
        return [line]


def _headings(line: str, delimiter: str) -> list[str]:
    """NumPy's savetxt writes its header as a comment."""
    return _cells(re.sub(r"^[#%] *(?=[^\W\d_])", "", line), delimiter)


def _has_numbers(cells: list[str]) -> bool:
    return any(map(is_number, cells))


def _named_header(lines: list[str], choices: Choices) -> Header | None:
    """The first line that names the problem and the value."""
    for number, line in enumerate(lines, 1):
        for delimiter in DELIMITERS:
            headings = _headings(line, delimiter)
            found = candidates(headings, choices)
            if not found["problem"] or not found["value"] or any(map(is_number, found["problem"] + found["value"])):
                continue
            below = [len(_cells(each, " ")) for each in lines[number:] if each.strip()]
            is_sentence = delimiter == " " and not {len(headings), len(headings) + 1} & set(below[:2])
            if not is_sentence:
                return Header(number, delimiter, headings)
    return None


def _header_by_shape(lines: list[str]) -> Header:
    """The last line without numbers that stands above the first row of numbers."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if letters(line)]
    sample = [line for _, line in filled[-10:]]
    delimiter = next((each for each in DELIMITERS if sum(each in line for line in sample) > len(sample) / 2), " ")
    width = max((len(_cells(line, delimiter)) for line in sample[-2:]), default=0)
    header = Header(0, delimiter, [f"column {number}" for number in range(1, width + 1)])
    for number, line in filled:
        cells = _headings(line, delimiter)
        is_row = not is_comment(line) and len(cells) >= width - 1 and sum(map(bool, cells)) >= min(2, width - 1)
        if is_row and _has_numbers(cells):
            break
        if len(cells) >= width - 1:
            header = Header(number, delimiter, cells)
    return header


def _first_lines(text: str) -> list[str]:
    return text[:500_000].split("\n")[: LINES_BEFORE_HEADER + 10]


def looks_like_runs(path: Path) -> bool:
    """Whether the file begins as runs do: with their header, and with several lines for a problem."""
    with path.open("rb") as file:
        lines = file.read(100_000).decode(errors="replace").splitlines()
    header = _named_header(lines[:LINES_BEFORE_HEADER], Choices())
    if header is None or is_long_header(header.headings):
        return False
    place = header.headings.index(candidates(header.headings, Choices())["problem"][0])
    rows = [_cells(line, header.delimiter) for line in lines[header.line :]]
    problems = [cells[place] for cells in rows if len(cells) > place and cells[place]]
    return len(problems) > 2 * len(set(problems))


def _parsed(body: str, delimiter: str, width: int, source: str) -> pd.DataFrame:
    """A row for each line, as wide as the widest."""

    def parse(columns: int) -> pd.DataFrame:
        first = (delimiter.join(["-"] * columns) + "\n").encode()  # it sets the width
        rows = pd.read_csv(
            io.BytesIO(first + body.encode(errors="replace")),
            sep=r"\s+" if delimiter == " " else delimiter,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
        return rows.iloc[1:].fillna("")

    try:
        return parse(width)
    except pd.errors.ParserError:
        widest = max(len(_cells(line, delimiter)) for line in body.split("\n"))
    try:
        return parse(max(widest, width))
    except pd.errors.ParserError:
        raise InputError(f"{source} has a quote that is not closed") from None


def _is_row(cells: list[str], headings: list[str]) -> bool:
    """As opposed to an empty line, a drawn rule or the header again."""
    filled = [letters(cell) for cell in cells if cell.strip()]
    return any(filled) and filled != [letters(name) for name in headings if name]


def _only_rows(rows: pd.DataFrame, headings: list[str]) -> pd.DataFrame:
    """Only a line whose first named cell is empty or like its heading is looked at closely."""
    place, heading = next(((place, name) for place, name in enumerate(headings) if name), (0, ""))
    first = rows[place]
    odd = [entry for entry in first.unique() if not entry[-1:].isdigit() or entry.strip() == heading]
    suspects = rows[first.isin([entry for entry in odd if letters(entry) in ("", letters(heading))])]
    return rows.drop([line for line, *cells in suspects.itertuples() if not _is_row(cells, headings)])


def _has_row_names(rows: pd.DataFrame, width: int) -> bool:
    """R's write.table numbers the rows, and gives that column no heading."""
    if rows.shape[1] != width + 1 or (rows[width] == "").any():
        return False
    return len(rows) > 1 and rows[0].is_unique and rows[0].str.isdigit().all()


def read_text(text: str, source: str, choices: Choices) -> Records:
    lines = _first_lines(text)
    line, delimiter, headings = _named_header(lines[:LINES_BEFORE_HEADER], choices) or _header_by_shape(lines)
    body = text.split("\n", line)[-1] if text.count("\n") >= line else ""
    if "#" in body:
        body = re.sub(r'^"?(#.*)', lambda found: "" if is_comment(found[1]) else found[0], body, flags=re.MULTILINE)
    if not letters(body[:100_000]):
        raise InputError(f"{source} has no run under its header" if line else f"{source} is empty")
    if line and lines[line - 1].startswith("#") and delimiter not in body[:100_000]:
        delimiter = " "  # savetxt parts the numbers by spaces, whatever its header has

    rows = _parsed(body, delimiter, len(headings), source)
    rows = _only_rows(rows.set_axis(rows.index + line), headings)
    if _has_row_names(rows, len(headings)):
        headings = ["", *headings]
    faults = Faults(source)
    for place in rows.columns[len(headings) :]:
        for number in rows.index[rows[place].str.strip() != ""]:
            faults.add(f"line {number}", "it has more cells than the header; put quotes around a decimal comma")
    faults.refuse_if_any()
    if rows.empty:
        raise InputError(f"{source} has no run under its header")

    rows = rows.iloc[:, : len(headings)].set_axis(with_numbers(headings), axis="columns")
    blank = [name for name, heading in zip(rows, headings, strict=True) if not heading and (rows[name] == "").all()]
    return Records(source, rows.drop(columns=blank))
