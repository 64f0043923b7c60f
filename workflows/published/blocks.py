"""Cuts a sheet into blocks. A block is some rows of headings and the rows of values under them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from optrepro.workflows.published import labels
from optrepro.workflows.published.markup import plain
from optrepro.workflows.published.names import Names, split_dimension
from optrepro.workflows.published.numerals import is_like_a_value, whole_number
from optrepro.workflows.published.record import Faults
from optrepro.workflows.published.sheet import TITLE, Line, Sheet, is_comment

RULE = re.compile(r":?[-=_]{3,}:?|:-+:?|-+:|")  # a cell of a line that is only drawn
REMARK = re.compile(r"(notes?|source|sep)\b ?[:=]|[†‡*] ", re.IGNORECASE)
SECOND_NUMBER = re.compile(r"\(.*\)\W*|±.*|")  # a deviation on a line of its own, under its mean


class ValueRow(NamedTuple):
    line: int
    cells: list[str]
    sections: tuple[str, ...]  # the lines of one cell that stand above it in its table, such as "D = 30"


@dataclass
class Block:
    sheet: Sheet
    table: str  # its number in the paper, if a title gives one
    title: str
    headings: list[Line] = field(default_factory=list)
    rows: list[ValueRow] = field(default_factory=list)


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _lines_with_text(sheet: Sheet) -> list[Line]:
    """As plain text, and without the columns that are empty throughout."""
    lines = [Line(number, [plain(cell) for cell in cells]) for number, cells in sheet.lines]
    lines = [line for line in lines if not all(map(RULE.fullmatch, line.cells))]
    firsts = [_filled(line.cells)[0] for line in lines]
    lines = [line for line, first in zip(lines, firsts, strict=True) if not (is_comment(first) or REMARK.match(first))]
    wide = [line for line in lines if len(_filled(line.cells)) > 1]
    used = {column for line in wide for column, cell in enumerate(line.cells) if cell}
    kept = []
    for number, cells in lines:
        remaining = [cell for column, cell in enumerate(cells) if column in used]
        kept.append(Line(number, remaining if any(remaining) else _filled(cells)))
    return kept


def is_meaningful(cell: str, names: Names) -> bool:
    """Whether this text names a problem, an algorithm, a statistic, a count or a dimension."""
    if not cell or is_like_a_value(cell):
        return False
    known = names.problems_like(cell) or names.algorithms_like(cell) or labels.statistics_in(cell)
    return bool(known or labels.split_count(cell)[1] or split_dimension(cell)[1])


def _is_heading(cells: list[str], block: Block, names: Names) -> bool:
    corner = cells[0]
    values = [cell for cell in cells[1:] if cell and is_like_a_value(cell)]
    role = labels.key_word(corner)
    repeats_corner = bool(corner) and any(corner == line.cells[0] for line in block.headings)
    if values:  # only counts, dimensions and numbered problems are numbers in a heading
        if not all(map(whole_number, values)):
            return False
        if block.rows:
            return repeats_corner or role in (labels.PROBLEM, labels.ALGORITHM)
        return not block.headings or not corner or role is not None
    if not block.rows:
        return not block.headings or not names.problems_like(corner) or any(is_meaningful(c, names) for c in cells[1:])
    if any(labels.LEFT_OUT.fullmatch(cell) for cell in _filled(cells)[:1]):
        return False
    if corner and names.problems_like(corner):
        return any(is_meaningful(cell, names) and not labels.statistics_in(cell) for cell in cells[1:])
    if not corner:  # unless it is a row of a statistic whose cells are all bad, or a row of marks
        return not any(re.match(r"[-(±\d]", cell) or not re.search(r"\w", cell) for cell in _filled(cells))
    return repeats_corner or role is not None or any(is_meaningful(cell, names) for cell in cells)


def _continues(cells: list[str], block: Block) -> bool:
    """Whether this line holds only the deviations of the line above."""
    if not block.rows or cells[0] or not all(map(SECOND_NUMBER.fullmatch, cells)):
        return False
    return len(cells) <= len(block.rows[-1].cells)


def blocks_of(sheet: Sheet, names: Names, faults: Faults) -> list[Block]:
    blocks = [Block(sheet, "", "")]
    sections: tuple[str, ...] = ()
    lines = _lines_with_text(sheet)
    for index, (number, cells) in enumerate(lines):
        block = blocks[-1]
        filled = _filled(cells)
        if titled := TITLE.fullmatch(re.sub(r"(?<=\d), (?=\d{3}\b)", ",", ", ".join(filled))):  # its commas parted it
            blocks.append(Block(sheet, titled[1].lower(), titled[2]))
            sections = (titled[2],) if titled[2] else ()
        elif _continues(cells, block):
            above = block.rows[-1].cells
            for column, cell in enumerate(cells):
                above[column] = f"{above[column]} {cell}".strip()
        elif len(filled) == 1 and (cells[0] or _stands_between_rows(lines, index, block, names)):
            sections += (filled[0],)
        elif _is_heading(cells, block, names):
            if block.rows:
                blocks.append(Block(sheet, block.table, block.title))
            blocks[-1].headings.append(Line(number, cells))
        elif block.headings:
            block.rows.append(ValueRow(number, cells, sections))
        elif len(blocks) > 1 and blocks[-2].headings:  # a new title over the same headings
            block.headings = blocks[-2].headings
            block.rows.append(ValueRow(number, cells, sections))
        else:
            faults.add(sheet.place(number), "these numbers have no headings above them")
            break
    return [block for block in blocks if block.rows]


def _stands_between_rows(lines: list[Line], index: int, block: Block, names: Names) -> bool:
    """Whether a centred text, such as "Multimodal functions", parts rows of values and is no upper heading."""
    if not block.headings or is_like_a_value(_filled(lines[index].cells)[0]):
        return False
    shape = [bool(cell) for cell in lines[index].cells]
    if len(shape) == 2 and shape == [bool(cell) for cell in block.headings[-1].cells]:
        return False  # the heading of the next block, in a table with one column of values
    return bool(block.rows) and (index + 1 == len(lines) or not _is_heading(lines[index + 1].cells, block, names))
