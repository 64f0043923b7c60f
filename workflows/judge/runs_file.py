"""Reads a CSV of anyone's runs into columns, a large one quickly."""

import csv
import io
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.arrays import Floats, Ints
from optrepro.common.text import decoded
from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.markup import cleaned, plain
from optrepro.workflows.published.numerals import EITHER, SPREADSHEET_ERROR, decimal_marks, plain_number
from optrepro.workflows.published.record import Faults, some
from optrepro.workflows.published.sheet import is_comment, is_long_header

MOST_ROWS = 2_000_000
MOST_BYTES = 200_000_000
LINES_BEFORE_HEADER = 50
CHUNK = 2000  # rows that are taken apart at once
SAMPLE = 2000  # numbers that are searched for the file's decimal mark
# The usual names of each column, by `letters`.
COLUMNS = {
    "problem": r"(test|benchmark)?(problem|prob|function|func|fun|fn|benchmark)(name|id|no|number)?|fid",
    "value": r"(final)?(best)?(value|result|error|err|fitness|cost|objective|loss|f|fx|y|fval|fun)(value)?(sofar)?"
    r"|best(sofar)?|fbest|fmin|rawy(best)?|functionvalue",
    "algorithm": r"(algorithm|algo|alg|method|variant|optimi[sz]er|solver)(name|id)?",
    "evaluations": r"(n|num|function)?(evaluations?|evals?|fes?|fevals?)(count)?|nfev|nfc|budget",
    "dimension": r"d|dim|dims|dimension|dimensions|nvars?",
    "run": r"(run|trial|seed|rep|repeat|repetition|replicate|instance)(id|no|number)?|iid",
}
LAYOUT = "write a line for each run, such as F1,0.25 under the header problem,value, and not a column for each problem"
GROUPED = re.compile(rf"^\s*-?{EITHER.pattern}\s*$", re.MULTILINE)


class Labels(NamedTuple):
    """A column of names: the distinct ones, and for each row the place of its own among them."""

    names: list[str]
    codes: Ints


class Columns(NamedTuple):
    """A row for each value of a run."""

    source: str
    problem: Labels
    value: Floats
    algorithm: Labels | None = None
    dimension: Labels | None = None
    run: Sequence[Labels] = ()  # together they name a run, as an instance and a seed do
    evaluations: Floats | None = None


def places_of(header: Sequence[str]) -> dict[str, list[int]]:
    """Where each of our columns stands. Its own name goes before any other, so that a user can settle a doubt."""
    names = [letters(name) for name in header]
    places = {}
    for column, pattern in COLUMNS.items():
        found = [place for place, name in enumerate(names) if re.fullmatch(pattern, name)]
        exact = [place for place in found if names[place] == column]
        places[column] = found if column == "run" else exact or found
    # "fun" and "f" are the problem in some files, and the value in others.
    if len(places["problem"]) > 1 or len(places["value"]) == 1:
        places["problem"] = [place for place in places["problem"] if place not in places["value"]]
    places["value"] = [place for place in places["value"] if place not in places["problem"]]
    if not places["problem"] and "f" in names and len(places["value"]) > 1:
        places["problem"] = [names.index("f")]
        places["value"].remove(names.index("f"))
    return places


def checked_places(header: Sequence[str], source: object) -> dict[str, list[int]]:
    places = places_of(header)
    if not places["problem"] or not places["value"]:
        raise InputError(
            f"{source} needs the columns problem and value, but has {some(header, 12) or 'none'}; {LAYOUT}"
        )
    for column, found in places.items():
        if len(found) > 1 and column != "run":
            names = some([f"{header[place]} (column {place + 1})" for place in found])
            raise InputError(f"{source}: the {column} may be any of {names}; give just one of them the name {column}")
    return places


def _text_of(path: Path) -> str:
    with path.open("rb") as file:
        data = b"" if path.stat().st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
    if max(path.stat().st_size, len(data)) > MOST_BYTES or data.count(b"\n") > MOST_ROWS + LINES_BEFORE_HEADER:
        raise InputError(
            f"{path} is beyond the limit for runs, {MOST_ROWS:,} rows and {MOST_BYTES // 10**6} MB; "
            "keep only the counts of evaluations that the table has"
        )
    if data.startswith(b"PK\x03\x04"):
        raise InputError(f"{path} is a workbook or an archive; save the runs as CSV")
    return decoded(data, path)


def _cells(line: str, delimiter: str) -> list[str]:
    return [cleaned(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _find_header(text: str, path: Path) -> tuple[int, str, list[str]]:
    """Its line, counted from 0, the delimiter and its cells."""
    lines = text[:100_000].split("\n")[:LINES_BEFORE_HEADER]
    for number, line in enumerate(lines):
        for delimiter in ",;\t| ":
            header = _cells(line, delimiter)
            places = places_of(header)
            is_sentence = delimiter == " " and sum(map(len, places.values())) < len(header) - 1
            if places["problem"] and places["value"] and not is_sentence:
                return number, delimiter, header
    first = next((line for line in lines if line.strip()), "")
    raise InputError(
        f"{path} has no header with the columns problem and value; it begins with {first[:80]!r}; {LAYOUT}"
    )


def looks_like_runs(path: Path) -> bool:
    """Whether the file begins as runs do: with their header, and with several lines for a problem."""
    with path.open("rb") as file:
        text = file.read(100_000).decode(errors="replace")
    try:
        start, delimiter, header = _find_header(text, path)
        rows = [_cells(line, delimiter) for line in text.splitlines()[start + 1 :]]
    except (InputError, csv.Error):
        return False
    place = places_of(header)["problem"][0]
    problems = [cells[place] for cells in rows if len(cells) > place and cells[place]]
    return not is_long_header(header) and len(problems) > 2 * len(set(problems))


def _is_row(cells: list[str], header: list[str]) -> bool:
    """As opposed to an empty line, a remark, a drawn rule or the header again."""
    filled = [cleaned(cell) for cell in cells if cell.strip()]
    if not filled or is_comment(filled[0]) or not letters("".join(filled)):
        return False
    return [letters(cell) for cell in filled] != [letters(name) for name in header if name]


def _chunks(reader: Any, header: list[str], value: int, faults: Faults) -> Iterator[tuple[Any, list[list[str]]]]:
    """The rows, some at a time, with their lines. Only a row that looks unusual is looked at closely."""
    width = len(header)
    while numbered := [(reader.line_num, cells) for cells in itertools.islice(reader, CHUNK)]:
        lines, rows = [], []
        for line, cells in numbered:
            if len(cells) != width or not cells[value][-1:].isdigit() or cells[0].startswith("#"):
                if not _is_row(cells, header):
                    continue
                if any(cell.strip() for cell in cells[width:]):
                    faults.add(f"line {line}", "it has more cells than the header; put quotes around a decimal comma")
                    continue
                cells = (cells + [""] * width)[:width]
            lines.append(line)
            rows.append(cells)
        yield lines, rows


def _number(text: str, marks: set[str], is_count: bool) -> float:
    text = plain(cleaned(text))
    if re.fullmatch(r"[+-]?inf(inity)?", text, re.IGNORECASE):
        return float(text)
    number = plain_number(text, marks, is_count)
    if number is None:
        raise InputError(f"{text!r} is not a number" if text else "it is empty")
    return float(number)


def _numbers(texts: list[str], marks: set[str], column: str, lines: Ints, faults: Faults) -> Floats:
    """Plain numbers are converted at once. Any other column is read cell by cell, as a table's cells are."""
    is_count = column == "evaluations"
    joined = "\n".join(texts)
    if is_count and "." in joined and len(GROUPED.findall(joined)) == joined.count("."):
        marks = marks - {"."}  # a count of 20.000 is not taken for 20 just because the values have a decimal point
    if marks == {","} and "." not in joined:
        texts = [text.replace(",", ".") for text in texts]
    if not ((is_count or "," in marks) and "." in joined and GROUPED.search(joined)):
        try:
            numbers = np.array(texts, dtype=float)
            if not np.isnan(numbers).any():
                return numbers
        except ValueError:
            pass
    if marks == {","} and "." not in joined:
        marks = {"."}
    numbers = np.ones(len(texts))
    for index, text in enumerate(texts):
        try:
            numbers[index] = _number(text, marks, is_count)
        except InputError as error:
            faults.add(f"line {lines[index]}, {column}", str(error))
    return numbers


def _numbers_by_chunks(texts: list[str], marks: set[str], column: str, lines: Ints, faults: Faults) -> Floats:
    """So that one bad cell slows down only its neighbours."""
    starts = range(0, len(texts), CHUNK)
    return np.concatenate([_numbers(texts[at : at + CHUNK], marks, column, lines[at:], faults) for at in starts])


def labels_of(texts: Sequence[str], codes: Ints) -> Labels:
    """Names that differ only in their spaces or quotes become one."""
    places: dict[str, int] = {}
    merged = np.array([places.setdefault(cleaned(text), len(places)) for text in texts], dtype=np.int64)
    return Labels(list(places), merged[codes])


def _check_names(labels: Labels, column: str, lines: Ints, faults: Faults) -> None:
    for code, name in enumerate(labels.names):
        if not name or (SPREADSHEET_ERROR.fullmatch(name) and not name[1:].isdigit()):
            for line in lines[labels.codes == code].tolist():
                faults.add(f"line {line}, {column}", f"{name!r} is no name" if name else "it is empty")


def read_runs(path: Path) -> Columns:
    text = _text_of(path)
    start, delimiter, header = _find_header(text, path)
    places = checked_places(header, path)
    file = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8")  # a StringIO takes 4 bytes a letter
    reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True)
    faults = Faults(path)
    numeric: dict[int, list[str]] = {place: [] for place in places["value"] + places["evaluations"]}
    named = [place for found in places.values() for place in found if place not in numeric]
    distinct: dict[int, dict[str, int]] = {place: defaultdict(itertools.count().__next__) for place in named}
    codes: dict[int, list[int]] = {place: [] for place in named}
    line_numbers: list[int] = []
    try:
        while reader.line_num <= start:
            next(reader)
        for chunk_lines, rows in _chunks(reader, header, places["value"][0], faults):
            line_numbers += chunk_lines
            for place, column in enumerate(zip(*rows, strict=True)):
                if place in numeric:
                    numeric[place] += column
                elif place in codes:
                    codes[place] += map(distinct[place].__getitem__, column)
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    if not line_numbers:
        faults.refuse_if_any()
        raise InputError(f"{path} has no run under its header")

    lines = np.array(line_numbers)
    sampled = [each for texts in numeric.values() for each in texts[:: len(texts) // SAMPLE + 1]]
    marks = decimal_marks(map(cleaned, sampled))
    numbers = {
        column: _numbers_by_chunks(numeric[place], marks, column, lines, faults)
        for column in ("value", "evaluations")
        for place in places[column]
    }
    labels = {place: labels_of(list(distinct[place]), np.array(codes[place])) for place in named}
    for place, column_labels in labels.items():
        if column_labels.names != [""] or place in places["problem"]:  # an optional column may be empty throughout
            _check_names(column_labels, header[place], lines, faults)
    faults.refuse_if_any()
    problem, algorithm, dimension, run = (
        [labels[place] for place in places[column] if labels[place].names != [""]]
        for column in ("problem", "algorithm", "dimension", "run")
    )
    return Columns(
        str(path),
        problem[0],
        numbers["value"],
        algorithm[0] if algorithm else None,
        dimension[0] if dimension else None,
        run,
        numbers.get("evaluations"),
    )
