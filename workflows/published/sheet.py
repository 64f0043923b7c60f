"""A file as rows of text: CSV, pasted tabs or spaces, Markdown or LaTeX."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.markup import cleaned, plain
from optrepro.workflows.published.numerals import numerals_in
from optrepro.workflows.published.record import Row

DELIMITERS = "\t|;,"  # a comma comes last, since it also stands in titles and numbers
SPACES = " "
UNBROKEN = "\N{NO-BREAK SPACE}"
TWO_WORD_STATISTIC = re.compile(
    r"\b(?:std?\.?|standard) dev|\b(?:mean|ave|avg|best)\.? (?:err|value|fitness)", re.IGNORECASE
)
LONG_COLUMNS = Row._fields[:5]
TITLE = re.compile(r"\W*tab(?:le|\.) ?([A-Z]?\d+(?:\.\d+)*[a-z]?|[IVXL]+)\b[ .:,—-]*(.*)", re.IGNORECASE)
ROMAN = {"i": 1, "v": 5, "x": 10, "l": 50}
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
    is_hidden: bool = False
    notes: tuple[str, ...] = ()  # on how its cells were found
    advice: str = ""  # on how to mend it, if it has faults
    refusal: str = ""  # why its cells can only be shown, and not read

    def place(self, line: int) -> str:
        return f"sheet {self.name}, line {line}" if self.name else f"line {line}"


def title_in(line: Line) -> re.Match[str] | None:
    """The number and the caption of a line such as `Table 3: errors`, whose own commas may have parted it."""
    text = ", ".join(map(plain, filter(None, line.cells)))
    return TITLE.fullmatch(re.sub(r"(?<=\d), (?=\d{3}\b)", ",", text))


def in_digits(number: str) -> str:
    text = re.sub(r"^tab(le|\.)? ?", "", number.strip().lower())
    if not text or not set(text) <= set(ROMAN):
        return text
    worths = [ROMAN[letter] for letter in text]
    return str(sum(-worth if worth < following else worth for worth, following in pairwise([*worths, 0])))


def is_same_number(first: str, second: str) -> bool:
    """Table IV is table 4."""
    return in_digits(first) == in_digits(second)


def is_comment(first_cell: str) -> bool:
    """A spreadsheet's error, such as #DIV/0! or #N/A, begins with # too, and so does the heading "#"."""
    return re.match(r"#(?![A-Z/]+[!?0]|N/A|\(|#*$)", first_cell) is not None


def is_long_header(cells: Sequence[str]) -> bool:
    if len(cells) < len(LONG_COLUMNS) or "variant" not in "".join(cells).lower():
        return False
    return set(LONG_COLUMNS) <= set(map(letters, cells))


def _split(text: str, delimiter: str, path: Path) -> list[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    start = 1
    try:
        for cells in reader:
            lines.append(Line(start, cells))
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


def _with_titles(text: str) -> str:
    """Each floating table begins with its number and its caption, wherever that stands in it."""
    numbers = count(1)

    def titled(table: re.Match[str]) -> str:
        caption = re.search(rf"\\caption\*?(?:\[[^]]*\])?({BRACED})", table[0])
        if caption is None:
            return f"\\caption{{Table {next(numbers)}}}{table[0]}"
        words = " ".join(caption[1][1:-1].split())
        title = words if TITLE.fullmatch(words) else f"Table {next(numbers)}: {words}"
        return f"\\caption{{{title}}}" + table[0].replace(caption[0], "\n" * caption[0].count("\n"))

    return re.sub(r"\\begin\{((?:sideways)?table\*?)\}.*?\\end\{\1\}", titled, text, flags=re.DOTALL)


def _latex_lines(text: str) -> list[Line]:
    """A row ends at a double backslash or, if the text has none, with its line."""
    text = LATEX_FRAME.sub("", _with_titles(re.sub(r"(?<!\\)%.*", "", text)))
    text = re.sub(rf"\\caption({BRACED})|^(Table .*)", r"\1\2\\\\" if r"\\" in text else r"\1\2", text, flags=re.M)
    lines = []
    number = 1
    for row in re.split(r"\\\\(?:\[[^]\n]*\])?", text) if r"\\" in text else text.splitlines(keepends=True):
        leading_space = row[: len(row) - len(row.lstrip())]
        lines.append(Line(number + leading_space.count("\n"), _latex_cells(row)))
        number += row.count("\n")
    return lines


def _words(line: str) -> list[str]:
    """A value keeps its deviation, and a heading such as `Mean Error (Std Dev)` stays whole."""
    glued = re.sub(r" *(±|\+/-|×) *| +(?=\()", r"\1", line)
    glued = TWO_WORD_STATISTIC.sub(lambda found: found[0].replace(" ", UNBROKEN), glued)
    return re.sub(r"\([^()]*\)", lambda found: found[0].replace(" ", UNBROKEN), glued).split(" ")


def _spaced_lines(text: str) -> list[Line]:
    """Text from a PDF, whose extraction may have drawn bars between some of the cells."""
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        line = " ".join(line.replace("|", " ").split()) if "|" in line else line.strip()
        if TITLE.fullmatch(line):
            cells = [line]
        else:
            cells = re.split(r" {2,}", line) if "  " in line else _words(" ".join(line.split()))
        lines.append(Line(number, [cleaned(cell) for cell in cells if cell]))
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


def _cleaned(lines: list[Line]) -> list[Line]:
    return [Line(number, [cleaned(cell) for cell in cells]) for number, cells in lines]


def text_sheet(text: str, path: Path) -> Sheet:
    if lost := re.search(r"\(cid:\d+\)", text):
        line = text.count("\n", 0, lost.start()) + 1
        raise InputError(
            f"{path}, line {line}: {lost[0]} stands for a sign that was lost in copying from the PDF, often a minus; "
            "replace it throughout by what the paper prints"
        )
    splits = [_split(text, delimiter, path) for delimiter in DELIMITERS]
    for lines in splits:
        if any(is_long_header(line.cells) for line in lines):
            return Sheet(_cleaned(lines))
    # How many lines each delimiter parts. A stray one, in a title or a note, parts few.
    parted = [sum(len(line.cells) > 1 for line in lines) for lines in splits]
    enough = max(2, 0.6 * max(parted))
    if sum("&" in line for line in text.splitlines()) >= (2 if "\\\\" in text else enough):
        return Sheet(_latex_lines(text))
    for delimiter, lines, parted_lines in zip(DELIMITERS, splits, parted, strict=True):
        if parted_lines >= enough:
            return _delimited(_cleaned(lines), delimiter, text, path)
    return Sheet(_spaced_lines(text), delimiter=SPACES)


def sheet_of(rows: Iterable[Iterable[object]], name: str = "", marks: str = "") -> Sheet:
    lines = [
        Line(number, ["" if cell is None else cleaned(str(cell)) for cell in row]) for number, row in enumerate(rows, 1)
    ]
    return Sheet(lines, name, frozenset(marks))
