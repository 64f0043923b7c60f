"""Says what each cell of a block is of: its problem, algorithm, statistics, count of evaluations and dimension."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.axes import Axis, Panel, axes_of, cell_at, completed, headings_of
from optrepro.workflows.published.blocks import Block, is_meaningful
from optrepro.workflows.published.labels import ALGORITHM, COUNT, DIMENSION, PROBLEM, STATISTIC
from optrepro.workflows.published.names import DIMENSION as DIMENSION_IN_TEXT
from optrepro.workflows.published.names import Names, split_dimension
from optrepro.workflows.published.numerals import is_like_a_value, whole_number
from optrepro.workflows.published.record import Faults, some

ONLY_MARKS = re.compile(r"[^\w#]*")


@dataclass
class Subject:
    """What a cell is of, in the table's own words."""

    problem: str = ""
    algorithm: str = ""
    statistic: str = ""
    count: int | None = None
    dimension: int | None = None
    left_out: str = ""  # the label for which it is not read


@dataclass
class PrintedCell:
    block: Block
    line: int
    heading: str  # of its column
    text: str
    subject: Subject
    titles: str  # all the text above its block, which may say what a bracket holds

    @property
    def place(self) -> str:
        line = self.block.sheet.place(self.line)
        return f"{line}, under {self.heading}" if self.heading else line


@dataclass
class PrintedPanel:
    """A panel's cells, as they stand."""

    block: Block
    row_headings: list[str]
    column_headings: list[str]
    row_labels: list[list[str]] = field(default_factory=list)
    cells: list[list[PrintedCell | None]] = field(default_factory=list)


def _take_sizes(subject: Subject, label: str) -> str:
    """Note any count and dimension that a label gives, and return the rest of it."""
    label, count = labels.split_count(label)
    subject.count = count or subject.count
    if len(DIMENSION_IN_TEXT.findall(label)) == 1:
        label, dimension = split_dimension(label)
        subject.dimension = dimension
    return label


def _subject_of_titles(titles: Iterable[str], names: Names) -> Subject:
    """From a table's title and the lines of one cell under it. A later line overrules an earlier one."""
    subject = Subject()
    last_named = ""
    for title in titles:
        # In a sentence, "n = 30" is as often the number of runs or the size of the population.
        is_sentence = len(title.split()) > 4
        rest = _take_sizes(subject, re.sub(r"\b[nN] ?= ?\d+", "", title) if is_sentence else title)
        if names.algorithms_like(rest) and rest:
            subject.algorithm = rest
            last_named = ALGORITHM
        elif names.problems_like(rest):
            subject.problem = rest
            last_named = PROBLEM
        elif labels.statistics_in(rest):
            subject.statistic = rest
        elif last_named and not labels.is_neutral(rest):  # one of the same kind that was not run
            setattr(subject, last_named, rest)
    return subject


def _take_label(subject: Subject, axis: Axis, label: str, names: Names) -> None:
    if axis.role in (COUNT, DIMENSION) and whole_number(label):
        setattr(subject, axis.role, whole_number(label))
        return
    if axis.role == ALGORITHM and names.algorithms_like(label):
        subject.algorithm = label
        return
    rest = _take_sizes(subject, label)
    is_statistic = labels.statistics_in(rest) is not None
    if axis.role == PROBLEM and label in names.problems:
        subject.problem = label
    elif axis.role == PROBLEM and names.problems_like(rest):
        subject.problem = rest
    elif axis.role == ALGORITHM and names.algorithms_like(rest):
        subject.algorithm = rest
    elif axis.role == STATISTIC and is_statistic:
        subject.statistic = rest
    elif axis.role is None and not axis.across:  # a description of the row, such as the problem's range
        return
    elif labels.LEFT_OUT.fullmatch(label) or is_statistic:  # such as a row "Average" under the problems
        subject.left_out = label
    elif axis.role in (PROBLEM, ALGORITHM) and rest:
        if not names.problems_like(subject.problem) or axis.role == ALGORITHM or axis.across:
            setattr(subject, axis.role, rest)
    elif axis.role == STATISTIC and not (rest and labels.is_neutral(rest)):
        subject.left_out = label
    elif axis.role in (COUNT, DIMENSION) and rest:
        raise InputError(f"{label!r} is not a {'dimension' if axis.role == DIMENSION else 'count of evaluations'}")


def _subject(titles: Subject, axes: list[Axis], row: int, column: int, names: Names) -> Subject:
    subject = replace(titles)
    if any(axis.role == PROBLEM for axis in axes):
        subject.problem = ""
    for axis in axes:
        if label := axis.label(row, column):
            _take_label(subject, axis, label, names)
        if subject.left_out:
            return subject
    for role in (PROBLEM, ALGORITHM, STATISTIC, COUNT, DIMENSION):
        if any(axis.role == role for axis in axes) and not getattr(subject, role) and role != STATISTIC:
            raise InputError(f"no {role} is named for it; a name stands in the first row or column that it spans")
    return subject


def _check_width(block: Block, panel: Panel, index: int, subjects: list[Subject]) -> None:
    """A cell too many or too few would move the others under the wrong headings."""
    cells = block.rows[index].cells
    if any(cells[max(len(line.cells) for line in block.headings) :]):
        advice = "give every column a heading, or a blank cell under one that spans it"
        if block.sheet.delimiter == ",":
            advice += ", and put quotes around a value with a comma"
        raise InputError(f"it has more cells than the headings; {advice}")
    read = [column for column, subject in zip(panel.value_columns, subjects, strict=True) if not subject.left_out]
    if read and read[0] < len(cells) <= read[-1]:
        raise InputError("it has fewer cells than the headings; write NA where the paper prints no value")


def _remarks_heading(block: Block, column: int, names: Names) -> str:
    """A name for this column if it holds only remarks, or the marks of a test; otherwise nothing."""
    rows = [row.cells for row in block.rows if not labels.LEFT_OUT.fullmatch(row.cells[0])]
    texts = [text for cells in rows if (text := cell_at(cells, column))]
    headings = headings_of(block, column)
    if not headings:
        return "a column of marks" if all(map(ONLY_MARKS.fullmatch, texts)) else ""
    if not texts or any(map(is_like_a_value, texts)) or is_meaningful(headings[-1], names):
        return ""
    return headings[-1] if all(re.search(r"[^\W\d]{2}", text) for text in texts) else ""


def read_panel(block: Block, panel: Panel, names: Names, faults: Faults) -> PrintedPanel:
    corners = [text for column in panel.label_columns for text in headings_of(block, column)]
    corners = [text for text in corners if not labels.key_word(text)]
    titles = {row.sections: _subject_of_titles([*row.sections, *corners], names) for row in block.rows}
    given = {role for role in (PROBLEM, ALGORITHM) if any(getattr(subject, role) for subject in titles.values())}
    axes = completed(axes_of(block, panel, names), given, names)

    across = [axis for axis in axes if axis.across]
    headings = [", ".join(filter(None, texts)) for texts in zip(*(axis.labels for axis in across), strict=True)]
    row_headings = [" ".join(headings_of(block, column)) for column in panel.label_columns]
    sectioned = len(titles) > 1
    printed = PrintedPanel(block, ["", *row_headings] if sectioned else row_headings, headings)
    remarks = [_remarks_heading(block, column, names) for column in panel.value_columns]
    lines_by_fault: dict[str, list[int]] = {}  # a fault of the headings shows in every row, and is told once
    for index, row in enumerate(block.rows):
        try:
            subjects = [
                Subject(left_out=heading) if heading else _subject(titles[row.sections], axes, index, place, names)
                for place, heading in enumerate(remarks)
            ]
            _check_width(block, panel, index, subjects)
        except InputError as error:
            lines_by_fault.setdefault(str(error), []).append(row.line)
            continue
        texts = [cell_at(row.cells, column) for column in panel.value_columns]
        printed.cells.append(
            [
                PrintedCell(block, row.line, heading, text, subject, " ".join(row.sections)) if text else None
                for heading, text, subject in zip(headings, texts, subjects, strict=True)
            ]
        )
        own = [cell_at(row.cells, column) for column in panel.label_columns]
        printed.row_labels.append(["".join(row.sections[-1:]), *own] if sectioned else own)
    for fault, (first, *others) in lines_by_fault.items():
        place = block.sheet.place(first)
        faults.add(f"{place} (and {some(others, 20)})" if others else place, fault)
    return printed
