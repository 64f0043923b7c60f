"""A CSV file as a spreadsheet, or a person, saved it."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from optrepro.common.text import decoded
from optrepro.common.validation import InputError, letters

DELIMITERS = ",;\t|"
NUMBER = re.compile(r"(?P<sign>[+-]?)(?P<digits>\d[\d.,]*|[.,]\d+)(?:[eE](?P<power>[+-]?\d+))?")
EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,200 is 1200 or 1.2


def _cleaned(cell: str) -> str:
    text = " ".join(unicodedata.normalize("NFC", cell).split())
    marked = re.fullmatch(r"""="(.*)"|'(.*?)'?""", text)  # the ways to keep a spreadsheet from reading a number
    return (marked[1] or marked[2] or "").strip() if marked else text


def _lines(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader, start = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            yield start, [_cleaned(cell) for cell in cells]
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {start}: {error}") from None


def read_sheet(path: Path, required: Collection[str], optional: Collection[str]) -> list[tuple[int, dict[str, str]]]:
    """Each row under the header, with its line. Titles, empty rows and other columns are passed over."""
    text = decoded(path.read_bytes(), path)
    for delimiter in DELIMITERS:
        lines = _lines(text, delimiter, path)
        for line, cells in lines:
            header = [letters(cell) for cell in cells]
            if set(required) <= set(header):
                if twice := [name for name in (*required, *optional) if header.count(name) > 1]:
                    raise InputError(f"{path}, line {line}: the column {twice[0]} stands twice")
                return list(_rows(lines, header, [*required, *optional], path))
    raise InputError(f"{path} has no header with the columns {', '.join(required)}")


def _rows(
    lines: Iterable[tuple[int, list[str]]], header: list[str], names: list[str], path: Path
) -> Iterator[tuple[int, dict[str, str]]]:
    for line, cells in lines:
        filled = [cell for cell in cells if cell]
        if len(filled) < 2 or filled[0].startswith("#") or [*map(letters, filled)] == [*filter(None, header)]:
            continue
        if any(cells[len(header) :]):
            raise InputError(
                f"{path}, line {line}: it has more cells than the header; put quotes around a value with a comma"
            )
        row = dict(zip(header, cells, strict=False))
        yield line, {name: row.get(name, "") for name in names}


def _spelt(text: str) -> re.Match[str] | None:
    """Without the spaces and apostrophes that group digits, and with a plain minus and exponent."""
    text = re.sub(r"(?<=\d)[ '\u2019_](?=\d{3}\b)", "", text.replace("−", "-").replace("–", "-"))
    return NUMBER.fullmatch(re.sub(r" ?[x×*] ?10\^", "e", text))


def _mark_of(number: re.Match[str]) -> str | None:
    """The decimal mark that a number shows beyond doubt."""
    digits = number["digits"]
    marks = re.findall("[.,]", digits)
    if not marks or (EITHER.fullmatch(digits) and not number["power"]):
        return None
    return ",."[marks[-1] == ","] if marks.count(marks[-1]) > 1 else marks[-1]


def decimal_marks(texts: Iterable[str]) -> set[str]:
    return {mark for text in texts if (number := _spelt(text)) and (mark := _mark_of(number))}


def plain_number(text: str, marks: Collection[str], is_count: bool) -> str | None:
    """As Python writes it, with the digits kept; None if it is no number. `marks` are those of the file's others."""
    number = _spelt(text)
    if number is None:
        return None
    digits, mark = number["digits"], _mark_of(number) or (next(iter(marks)) if len(marks) == 1 else None)
    if mark is None and ("," in digits or ("." in digits and (marks or is_count))):
        whole, part = re.split("[.,]", digits)
        raise InputError(f"{text} may be {whole}{part} or {whole}.{part}; write {whole}{part} or {whole}.{part}e0")
    whole, point, part = digits.partition(mark or ".")
    if not re.fullmatch(r"\d*|[1-9]\d{0,2}([.,]\d{3})+", whole) or not re.fullmatch(r"\d*", part):
        return None
    power = f"e{int(number['power'])}" if number["power"] and int(number["power"]) else ""
    return f"{number['sign'].strip('+')}{re.sub('[.,]', '', whole) or '0'}{'.' * bool(point and part)}{part}{power}"
