"""A file as rows of text: CSV, pasted tabs or spaces, Markdown, LaTeX rows or a workbook."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from optrepro.common.text import decoded
from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.markup import cleaned
from optrepro.workflows.published.numerals import numerals_in
from optrepro.workflows.published.record import Row
from optrepro.workflows.published.workbook import read_workbook

MOST_BYTES = 5_000_000
DELIMITERS = "\t|;,"  # a comma comes last, since it also stands in titles and numbers
SPACES = " "
LONG_COLUMNS = Row._fields[:5]
TITLE = re.compile(r"\W*tab(?:le|\.) ?([A-Z]?\d+(?:\.\d+)*[a-z]?|[IVXL]+)\b[ .:,—-]*(.*)", re.IGNORECASE)
BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
LATEX_FRAME = re.compile(
    rf"\\begin\{{(?:tabular[x*]?|longtable|array)\}}(?:\[\w\])?(?:{BRACED})+|\\(?:begin|end)\{{[^{{}}]*\}}(?:\[\S*\])?"
    rf"|\\(?:cline|cmidrule(?:\(\w*\))?|label|setlength|renewcommand|noalign|vspace)(?:{BRACED})+"
    r"|\\resizebox\{[^{}]*\}\{[^{}]*\}\{|\\(?:hline|toprule|midrule|bottomrule|addlinespace|centering)(?:\[\S*\])?"
)


class Line(NamedTuple):
    number: int
    cells: list[str]


class Sheet(NamedTuple):
    lines: list[Line]
    name: str = ""  # only where a workbook has several
    marks: frozenset[str] = frozenset()  # the decimal mark, where the kind of file settles it
    delimiter: str = ""  # what parts the cells of a text file

    def place(self, line: int) -> str:
        return f"sheet {self.name}, line {line}" if self.name else f"line {line}"


def is_comment(first_cell: str) -> bool:
    """A spreadsheet's error, such as #DIV/0! or #N/A, begins with # too, and so does the heading "#"."""
    return re.match(r"#(?![A-Z/]+[!?0]|N/A|\(|#*$)", first_cell) is not None


def is_long_header(cells: Iterable[str]) -> bool:
    return set(LONG_COLUMNS) <= set(map(letters, cells))


def _split(text: str, delimiter: str, path: Path) -> list[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    start = 1
    try:
        for cells in reader:
            lines.append(Line(start, [cleaned(cell) for cell in cells]))
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {start}: {error}") from None
    return lines


def _latex_cells(row: str) -> list[str]:
    cells = []
    for cell in re.split(r"(?<!\\)&", row):
        spanning = re.search(rf"\\multicolumn\{{(\d{{1,2}})\}}{BRACED}", cell)
        if spanning:
            cells += [cleaned(cell.replace(spanning[0], "")), *[""] * (int(spanning[1]) - 1)]
        else:
            cells.append(cleaned(cell))
    return cells


def _latex_lines(text: str) -> list[Line]:
    """A row ends at a double backslash or, if the text has none, with its line."""
    text = LATEX_FRAME.sub("", re.sub(r"(?<!\\)%.*", "", text))
    text = re.sub(rf"\\caption({BRACED})|^(Table .*)", r"\1\2\\\\" if r"\\" in text else r"\1\2", text, flags=re.M)
    lines = []
    number = 1
    for row in re.split(r"\\\\(?:\[[^]\n]*\])?", text) if r"\\" in text else text.splitlines(keepends=True):
        leading_space = row[: len(row) - len(row.lstrip())]
        lines.append(Line(number + leading_space.count("\n"), _latex_cells(row)))
        number += row.count("\n")
    return lines


def _spaced_lines(text: str) -> list[Line]:
    """Text from a PDF, whose extraction may have drawn bars between some of the cells."""
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        if "|" in line:
            line = " ".join(line.replace("|", " ").split())
        glued = re.sub(r" *(±|\+/-|×) *| +(?=\()", r"\1", line.strip())
        if TITLE.fullmatch(line):
            cells = [line]
        else:
            cells = re.split(r" {2,}", line.strip()) if "  " in line.strip() else glued.split()
        lines.append(Line(number, [cleaned(cell) for cell in cells]))
    return lines


def _is_spaced_row(line: Line) -> bool:
    """Whether it is one cell that holds a name and several numbers."""
    if len(line.cells) != 1 or is_comment(line.cells[0]) or TITLE.fullmatch(line.cells[0]):
        return False
    words = line.cells[0].split()
    return len(words) > 2 and all(map(numerals_in, words[1:]))


def _delimited(lines: list[Line], delimiter: str, text: str, path: Path) -> Sheet:
    """If only spaces part the numbers, the delimiter was in the captions or headings alone."""
    spaced = next(filter(_is_spaced_row, lines), None)
    if spaced is None:
        return Sheet(lines, delimiter=delimiter)
    parted = next((line for line in lines if any(map(numerals_in, line.cells[1:]))), None)
    if parted is None:
        return Sheet(_spaced_lines(text), delimiter=SPACES)
    raise InputError(
        f"{path}, line {spaced.number}: only spaces part its cells, but {delimiter!r} parts those of line "
        f"{parted.number}; part them all alike"
    )


def _text_sheet(text: str, path: Path) -> Sheet:
    if lost := re.search(r"\(cid:\d+\)", text):
        line = text.count("\n", 0, lost.start()) + 1
        raise InputError(
            f"{path}, line {line}: {lost[0]} stands for a sign that was lost in copying from the PDF, often a minus; "
            "replace it throughout by what the paper prints"
        )
    splits = [_split(text, delimiter, path) for delimiter in DELIMITERS]
    for lines in splits:
        if any(is_long_header(line.cells) for line in lines):
            return Sheet(lines)
    # How many lines each delimiter parts. A stray one, in a title or a note, parts few.
    parted = [sum(len(line.cells) > 1 for line in lines) for lines in splits]
    enough = max(2, 0.6 * max(parted))
    if sum("&" in line for line in text.splitlines()) >= (2 if "\\\\" in text else enough):
        return Sheet(_latex_lines(text))
    for delimiter, lines, count in zip(DELIMITERS, splits, parted, strict=True):
        if count >= enough:
            return _delimited(lines, delimiter, text, path)
    return Sheet(_spaced_lines(text), delimiter=SPACES)


def sheet_of(rows: Iterable[Iterable[object]], name: str = "", marks: str = "") -> Sheet:
    lines = [
        Line(number, ["" if cell is None else cleaned(str(cell)) for cell in row]) for number, row in enumerate(rows, 1)
    ]
    return Sheet(lines, name, frozenset(marks))


def read_sheets(path: Path) -> list[Sheet]:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise InputError(f"{path} is larger than {MOST_BYTES // 10**6} MB, the limit for a table")
    if data.startswith(b"%PDF"):
        raise InputError(f"{path} is a PDF; copy its table into a spreadsheet or a text file")
    if not data.startswith(b"PK\x03\x04"):
        return [_text_sheet(decoded(data, path), path)]
    filled = {name: rows for name, rows in read_workbook(data, path).items() if any(map(any, rows))}
    return [sheet_of(rows, name if len(filled) > 1 else "", ".") for name, rows in filled.items()]
