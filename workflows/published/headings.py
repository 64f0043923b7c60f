"""Gives each cell of a table its subject, from the captions above and below it and from its labels."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.axes import Axis, axes_of, is_assumed
from optrepro.workflows.published.blocks import Block, PrintedTable, is_meaningful
from optrepro.workflows.published.captions import caption_of
from optrepro.workflows.published.labels import ALGORITHM, PROBLEM, STATISTIC
from optrepro.workflows.published.names import Names
from optrepro.workflows.published.numerals import is_like_a_value
from optrepro.workflows.published.panels import Panel, cell_at, headings_of, panels_of
from optrepro.workflows.published.record import Context, Faults, some
from optrepro.workflows.published.subjects import SCALE_ADVICE, Subject, subject_of, under_captions

ONLY_MARKS = re.compile(r"[^\w#]*")
TALLY = re.compile(r"\(?\d+ ?/ ?\d+ ?/ ?\d+\)?")  # of wins, ties and losses
POWER_OF_TEN = re.compile(r"10*|0[.,]0*1|1([.,]0+)?[eE][+-]?\d+|10\^?[+-]?\d+")


@dataclass
class PrintedCell:
    table: PrintedTable
    line: int
    heading: str  # of its column
    text: str
    subject: Subject

    @property
    def place(self) -> str:
        line = self.table.sheet.place(self.line)
        return f"{line}, under {self.heading}" if self.heading else line


@dataclass
class PrintedPanel:
    """A panel's cells, as they stand."""

    table: PrintedTable
    row_headings: list[str]
    column_headings: list[str]
    passed_over: list[str]  # the headings from which nothing is taken
    assumes_problems: bool  # whether nothing showed that the rows are of problems
    row_labels: list[list[str]] = field(default_factory=list)
    cells: list[list[PrintedCell | None]] = field(default_factory=list)


def _check_width(table: PrintedTable, block: Block, panel: Panel, cells: list[str], subjects: list[Subject]) -> None:
    """A cell too many or too few would move the others under the wrong headings."""
    if any(cells[max(len(line.cells) for line in block.headings) :]):
        advice = "give every column a heading, or a blank cell under one that spans it"
        if table.sheet.delimiter == ",":
            advice += ", and put quotes around a value with a comma"
        raise InputError(f"it has more cells than the headings; {advice}")
    read = [column for column, subject in zip(panel.value_columns, subjects, strict=True) if not subject.left_out]
    if read and read[0] < len(cells) <= read[-1]:
        raise InputError("it has fewer cells than the headings; write NA where the paper prints no value")


def _check_dash(own: list[str], texts: list[str], subjects: list[Subject]) -> None:
    """A row labelled with a dash is left out as a count of losses, which decimals cannot be."""
    left_out = [text for text, subject in zip(texts, subjects, strict=True) if subject.left_out == "-"]
    if "-" in own and any(re.search(r"\d[.,eE][-+]?\d", text) and "%" not in text for text in left_out):
        raise InputError("it is labelled with a dash, but seems to hold results; write what the dash stands for")


def _remarks_heading(block: Block, column: int, axes: Sequence[Axis]) -> str:
    """A name for this column if it holds only remarks, or the marks of a test; otherwise nothing."""
    rows = [row.cells for row in block.rows if not labels.is_left_out(row.cells[0])]
    texts = [text for cells in rows if (text := cell_at(cells, column)) and not TALLY.fullmatch(text)]
    headings = headings_of(block, column)
    if not headings:
        return "a column of marks" if all(map(ONLY_MARKS.fullmatch, texts)) else ""
    heading = headings[-1]
    if labels.SCALE_WORD.fullmatch(heading) and any(map(POWER_OF_TEN.fullmatch, texts)):
        raise InputError(f"the column {heading} seems to hold scales; {SCALE_ADVICE}")
    if not texts or is_meaningful(heading) or any(heading in axis.algorithms for axis in axes):
        return ""
    are_marks = all(map(ONLY_MARKS.fullmatch, texts)) and not all(map(is_like_a_value, texts))
    are_words = all(re.search(r"[^\W\d]{2}", text) and not is_like_a_value(text) for text in texts)
    return heading if are_marks or are_words else ""


def _tally_name(own: list[str], texts: list[str]) -> str:
    """A name for this row if it counts wins and losses, though it may have no label of its own; otherwise nothing."""
    first = next(filter(None, texts), "")
    if own and not any(own) and labels.is_left_out(first):
        return first
    return next(filter(None, own), "a row of tallies") if any(map(TALLY.fullmatch, texts)) else ""


def _passed_over(axes: Iterable[Axis]) -> list[str]:
    return [axis.heading or some(axis.names, 3) for axis in axes if axis.role is None and axis.names]


def corners_of(block: Block, panel: Panel) -> list[str]:
    """What stands over the columns of labels may be a caption, such as `D=30` or `F1`."""
    texts = [text for column in panel.label_columns for text in headings_of(block, column)]
    return [text for text in texts if not labels.key_word(text)]


class HeadingsReader:
    """Reads the tables of one file."""

    def __init__(self, tables: Sequence[PrintedTable], context: Context, faults: Faults) -> None:
        self.names = Names.of(context)
        self.context = context
        self.faults = faults
        self.panels: list[PrintedPanel] = []
        for table in tables:
            if table.blocks:
                with faults.at(table.sheet.place(table.blocks[0].headings[0].number)):
                    self._read_table(table)

    def _under(self, above: Subject, texts: Iterable[str], place: str) -> Subject:
        captions = [caption_of(text, self.names) for text in texts if text]
        return under_captions(above, captions, place) if captions else above

    def _read_table(self, table: PrintedTable) -> None:
        subject = self._under(Subject(), [table.sheet.name], "sheet")
        subject = self._under(subject, table.below, "below")
        subject = self._under(subject, [table.title], "title")
        for block in table.blocks:
            of_rows = []
            for row in block.rows:
                subject = self._under(subject, row.sections, "section")
                of_rows.append(subject)
            for panel in panels_of(block, self.names):
                with self.faults.at(table.sheet.place(block.headings[-1].number)):
                    corners = corners_of(block, panel)
                    self._read_panel(table, block, panel, [self._under(each, corners, "corner") for each in of_rows])

    def _roles_in_titles(self, subjects: Sequence[Subject]) -> set[str]:
        groups = {name for subject in subjects for name in subject.groups.values()}
        given = {
            PROBLEM: any(map(self.names.is_problem, groups)),
            ALGORITHM: any(map(self.names.algorithms_like, groups)),
            STATISTIC: self.context.statistic or any(subject.statistic_of_caption for subject in subjects),
        }
        return {role for role, is_given in given.items() if is_given}

    def _read_panel(self, table: PrintedTable, block: Block, panel: Panel, captioned: list[Subject]) -> None:
        axes = axes_of(block, panel, self.names, self._roles_in_titles(captioned))
        across = [axis.labels for axis in axes if axis.across]
        headings = [", ".join(filter(None, texts)) for texts in zip(*across, strict=True)]
        row_headings = [" ".join(headings_of(block, column)) for column in panel.label_columns]
        has_sections = any(row.sections for row in block.rows[1:])
        printed = PrintedPanel(
            table,
            ["", *row_headings] if has_sections else row_headings,
            headings,
            _passed_over(axes),
            any(map(is_assumed, axes)),
        )
        remarks = [_remarks_heading(block, column, axes) for column in panel.value_columns]
        lines_by_fault: dict[str, list[int]] = {}  # a fault of the headings shows in every row, and is told once
        section = ""
        for index, row in enumerate(block.rows):
            section = row.sections[-1] if row.sections else section
            own = [cell_at(row.cells, column) for column in panel.label_columns]
            texts = [cell_at(row.cells, column) for column in panel.value_columns]
            tally = _tally_name(own, texts)
            try:
                subjects = [
                    Subject(left_out=heading or tally)
                    if heading or tally
                    else subject_of(captioned[index], axes, index, place)
                    for place, heading in enumerate(remarks)
                ]
                _check_width(table, block, panel, row.cells, subjects)
                _check_dash(own, texts, subjects)
            except InputError as error:
                lines_by_fault.setdefault(str(error), []).append(row.line)
                continue
            printed.cells.append(
                [
                    PrintedCell(table, row.line, heading, text, subject) if text else None
                    for heading, text, subject in zip(headings, texts, subjects, strict=True)
                ]
            )
            printed.row_labels.append([section, *own] if has_sections else own)
        for fault, (first, *others) in lines_by_fault.items():
            place = table.sheet.place(first)
            self.faults.add(f"{place} (and {some(others, 20)})" if others else place, fault)
        self.panels.append(printed)
