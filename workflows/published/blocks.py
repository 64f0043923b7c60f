"""Cuts a sheet into tables, and those into blocks. A block is some rows of headings and the rows of values below."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from optrepro.workflows.published import labels
from optrepro.workflows.published.markup import plain
from optrepro.workflows.published.names import USUAL_PROBLEM
from optrepro.workflows.published.numerals import is_like_a_value, whole_number
from optrepro.workflows.published.qualifiers import bare
from optrepro.workflows.published.record import Faults
from optrepro.workflows.published.sheet import Line, Sheet, is_comment, title_in

RULE = re.compile(r":?[-=_]{3,}:?|:-+:?|-+:|")  # a cell of a line that is only drawn
REMARK = re.compile(r"(notes?|source|sep)\b ?[:=]|[†‡*] ", re.IGNORECASE)
SECOND_NUMBER = re.compile(r"\(.*\)\W*|±.*|")  # a deviation on a line of its own, under its mean


class ValueRow(NamedTuple):
    line: int
    cells: list[str]
    sections: list[str]  # the lines of one cell, such as "D = 30", between it and the row before


@dataclass
class Block:
    headings: list[Line] = field(default_factory=list)
    rows: list[ValueRow] = field(default_factory=list)


@dataclass
class PrintedTable:
    """All from one title, such as `Table 3`, to the next."""

    sheet: Sheet
    number: str = ""
    title: str = ""
    blocks: list[Block] = field(default_factory=lambda: [Block()])
    below: list[str] = field(default_factory=list)  # the text after its last row
    remarks: list[str] = field(default_factory=list)  # notes and comments, which need not be of the whole table


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _is_remark(cells: list[str]) -> bool:
    first = _filled(cells)[0]
    return is_comment(first) or REMARK.match(first) is not None


def _lines_with_text(sheet: Sheet) -> list[Line]:
    """As plain text, and without the columns that are empty throughout."""
    lines = [Line(number, [plain(cell) for cell in cells]) for number, cells in sheet.lines]
    lines = [line for line in lines if not all(map(RULE.fullmatch, line.cells))]
    wide = [line for line in lines if len(_filled(line.cells)) > 1 and not _is_remark(line.cells)]
    used = {column for line in wide for column, cell in enumerate(line.cells) if cell}
    kept = []
    for number, cells in lines:
        remaining = [cell for column, cell in enumerate(cells) if column in used]
        kept.append(Line(number, remaining if any(remaining) and not _is_remark(cells) else _filled(cells)))
    return kept


def is_meaningful(cell: str) -> bool:
    """Whether this text plainly names a problem, a statistic, a count or a dimension."""
    if not cell or is_like_a_value(cell):
        return False
    return bool(USUAL_PROBLEM.fullmatch(cell) or labels.statistics_in(cell)) or bare(cell) != cell


def _is_heading(cells: list[str], block: Block) -> bool:
    corner, *others = cells
    values = [cell for cell in others if cell and is_like_a_value(cell)]
    role = labels.key_word(corner)
    repeats_corner = bool(corner) and any(corner == line.cells[0] for line in block.headings)
    if values:  # only counts, dimensions and numbered problems are numbers in a heading
        if not all(map(whole_number, values)):
            return False
        if block.rows and len(others) > 2 and not labels.is_left_out(corner) and others == block.headings[-1].cells[1:]:
            return True
        if block.rows:
            return repeats_corner or role in (labels.PROBLEM, labels.ALGORITHM)
        return not block.headings or not corner or role is not None
    # What follows tells a heading from a row whose cells are all bad, or are marks.
    names_a_problem = USUAL_PROBLEM.fullmatch(corner)
    if not block.rows:
        return not block.headings or not names_a_problem or any(map(is_meaningful, others))
    if labels.is_left_out(_filled(cells)[0]):
        return False
    if any(set(_filled(others)).intersection(line.cells[1:]) for line in block.headings):
        return True
    if names_a_problem:
        return any(is_meaningful(cell) and not labels.statistics_in(cell) for cell in others)
    if not corner:
        return not any(re.match(r"[-(±\d]", cell) or not re.search(r"\w", cell) for cell in _filled(cells))
    return repeats_corner or role is not None or any(map(is_meaningful, cells))


def _continues(cells: list[str], block: Block) -> bool:
    """Whether this line holds only the deviations of the line above."""
    if not block.rows or cells[0] or not all(map(SECOND_NUMBER.fullmatch, cells)):
        return False
    return len(cells) <= len(block.rows[-1].cells) and not any(map(is_meaningful, cells))


def _stands_between_rows(cells: list[str], following: list[Line], block: Block) -> bool:
    """Whether a centred text, such as "Multimodal functions", parts rows of values and is no upper heading."""
    if not block.headings or is_like_a_value(_filled(cells)[0]):
        return False
    shape = [bool(cell) for cell in cells]
    if len(shape) == 2 and shape == [bool(cell) for cell in block.headings[-1].cells]:
        return False  # the heading of the next block, in a table with one column of values
    return bool(block.rows) and not any(_is_heading(line.cells, block) for line in following)


def _is_caption_under_title(line: Line, above: Line) -> bool:
    is_sentence = len(_filled(line.cells)) == 1 and len(line.cells[0].split()) > 3
    return is_sentence and above.number < line.number and title_in(above) is not None


def _finish(table: PrintedTable) -> None:
    """What seemed to be headings over no row is text under the table, which its commas have parted."""
    if not table.blocks[-1].rows:
        table.below += [", ".join(_filled(line.cells)) for line in table.blocks.pop().headings]


def tables_of(sheet: Sheet, faults: Faults) -> list[PrintedTable]:
    """The first has no title, and may have no block."""
    tables = [PrintedTable(sheet)]
    lines = _lines_with_text(sheet)
    for index, line in enumerate(lines):
        table = tables[-1]
        block = table.blocks[-1]
        filled = _filled(line.cells)
        if _is_remark(line.cells):
            table.remarks.append(", ".join(filled))
        elif title := title_in(line):
            _finish(table)
            tables.append(PrintedTable(sheet, title[1].lower(), title[2]))
        elif _is_caption_under_title(line, lines[index - 1]) and not table.title:
            table.title = filled[0]
        elif _continues(line.cells, block):
            above = block.rows[-1].cells
            for column, cell in enumerate(line.cells):
                above[column] = f"{above[column]} {cell}".strip()
        elif len(filled) == 1 and (
            line.cells[0] or _stands_between_rows(line.cells, lines[index + 1 : index + 2], block)
        ):
            table.below.append(filled[0])
        elif _is_heading(line.cells, block):
            if block.rows:
                table.blocks.append(Block())
            table.blocks[-1].headings.append(line)
        else:
            if not block.headings and len(tables) > 1 and tables[-2].blocks:  # a new title over the same headings
                block.headings = tables[-2].blocks[-1].headings
            if not block.headings:
                faults.add(sheet.place(line.number), "these numbers have no headings above them")
                break
            block.rows.append(ValueRow(line.number, line.cells, table.below))
            table.below = []
    _finish(tables[-1])
    return tables
