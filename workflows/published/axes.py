"""Finds the labels of a block: which columns name its rows, and what each row or column of labels stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.blocks import Block, is_meaningful
from optrepro.workflows.published.labels import ALGORITHM, COUNT, DIMENSION, PROBLEM, STATISTIC
from optrepro.workflows.published.names import Names, split_dimension
from optrepro.workflows.published.numerals import is_like_a_value, whole_number
from optrepro.workflows.published.record import some

LEAST_COUNT = 500  # a bare number in a heading that is smaller could as well be a dimension


class Panel(NamedTuple):
    """Columns of values, with the columns on their left that name the rows. A block may have several side by side."""

    label_columns: list[int]
    value_columns: list[int]


@dataclass(frozen=True)
class Axis:
    """A row of headings, or a column that names the rows."""

    across: bool  # whether it is a row of headings
    labels: Sequence[str]  # for each column of values, or for each row; a blank has become the label that it repeats
    word: str | None  # what its own heading says that it holds
    role: str | None = None

    @property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.labels)))

    def label(self, row: int, column: int) -> str:
        return self.labels[column if self.across else row]


def cell_at(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def headings_of(block: Block, column: int) -> list[str]:
    return [text for line in block.headings if (text := cell_at(line.cells, column))]


def _word_of(block: Block, column: int) -> str | None:
    return next(filter(None, map(labels.key_word, reversed(headings_of(block, column)))), None)


def _holds_counts(heading: str, texts: list[str]) -> bool:
    """A column headed "FEs" gives the counts at which results were taken, if they are round. Otherwise it is a cost."""
    counts = [whole_number(text) for text in texts if not labels.LEFT_OUT.fullmatch(text)]
    if re.search("max|budget|after|checkpoint", heading, re.IGNORECASE) or not any(counts):
        return True
    return all(count and count % 100 == 0 and len(str(count).rstrip("0")) <= 3 for count in counts if count)


def _names_rows(block: Block, column: int, leading: bool, names: Names) -> bool:
    headings = headings_of(block, column)
    word = _word_of(block, column)
    if not leading:
        return word in (PROBLEM, ALGORITHM) and not names.algorithms_like(headings[-1])
    texts = [text for row in block.rows if (text := cell_at(row.cells, column))]
    if word == COUNT:
        return column == 0 or _holds_counts(headings[-1], texts)
    if not any(map(is_like_a_value, texts)):
        return column == 0 or not any(is_meaningful(heading, names) for heading in headings[-1:])
    if word is not None and not names.algorithms_like(headings[-1]):
        return True
    return column == 0 and not any(labels.statistics_in(text) or names.algorithms_like(text) for text in headings[-1:])


def panels_of(block: Block, names: Names) -> list[Panel]:
    panels = [Panel([], [])]
    for column in range(max(len(line.cells) for line in block.headings)):
        if not headings_of(block, column) and not any(cell_at(row.cells, column) for row in block.rows):
            continue
        if not _names_rows(block, column, not panels[-1].value_columns, names):
            panels[-1].value_columns.append(column)
        elif panels[-1].value_columns and headings_of(block, column) == headings_of(block, 0):
            panels.append(Panel([column], []))
        else:
            panels[-1].label_columns.append(column)
    return [panel for panel in panels if panel.value_columns]


def _filled_in(levels: list[list[str]]) -> list[list[str]]:
    """A blank label repeats the one before it, unless a label of an outer level begins there."""
    filled = []
    begins = [False] * len(levels[0]) if levels else []
    for level in levels:
        texts = list(level)
        for index in range(1, len(texts)):
            if not texts[index] and not begins[index]:
                texts[index] = texts[index - 1]
        begins = [begun or (index > 0 and texts[index] != texts[index - 1]) for index, begun in enumerate(begins)]
        filled.append(texts)
    return filled


def _rows_filled_in(block: Block, panel: Panel) -> list[list[str]]:
    """A row's blank labels repeat those above, as far as the first that it has. A dimension or a count always does."""
    levels = [[cell_at(row.cells, column) for row in block.rows] for column in panel.label_columns]
    filled = _filled_in(levels)
    for place, column in enumerate(panel.label_columns):
        if _word_of(block, column) in (DIMENSION, COUNT):
            filled[place] = _filled_in([levels[place]])[0]
    return filled


def _bare(label: str) -> str:
    return split_dimension(labels.split_count(label)[0])[0]


def _numeric_role(axis: Axis, texts: list[str], names: Names) -> str | None:
    if axis.word in (PROBLEM, COUNT, DIMENSION) and not (axis.across and axis.word == PROBLEM):
        return axis.word
    if any(text in names.algorithms for text in texts):
        return ALGORITHM
    if all((whole_number(text) or 0) >= LEAST_COUNT for text in texts):
        return COUNT
    return None


def _role(axis: Axis, names: Names) -> str | None:
    texts = [text for text in axis.distinct if is_meaningful(text, names) or not labels.LEFT_OUT.fullmatch(text)]
    numbers = [text for text in texts if whole_number(text)]
    if numbers and all(text in numbers or labels.statistics_in(text) for text in texts):
        return _numeric_role(axis, numbers, names)
    problems = [text for text in texts if names.problems_like(labels.split_count(text)[0])]
    algorithms = [text for text in texts if names.algorithms_like(text) or names.algorithms_like(_bare(text))]
    statistics = [text for text in texts if labels.statistics_in(_bare(text))]
    if len(statistics) > len(problems + algorithms) and all(text in statistics for text in problems + algorithms):
        named = not axis.across and axis.word in (PROBLEM, ALGORITHM)
        return axis.word if named and len(statistics) < len(texts) else STATISTIC
    if problems and algorithms:
        raise InputError(
            f"{problems[0]!r} names a problem and {algorithms[0]!r} an algorithm, in the same row or column of headings"
        )
    if problems or algorithms:
        return PROBLEM if problems else ALGORITHM
    return axis.word if not axis.across and axis.word in (PROBLEM, ALGORITHM, STATISTIC) else None


def _parted(axis: Axis, names: Names) -> list[Axis]:
    """Labels such as `DE Mean` and `DE Std` are two levels in one."""
    texts = [text for text in axis.distinct if not labels.LEFT_OUT.fullmatch(text)]
    parts = {text: labels.split_statistic(text) for text in texts}
    whole = [
        text
        for text in texts
        if text in names.problems or names.algorithms_like(text) or labels.statistics_in(_bare(text))
    ]
    if not texts or whole or not all(parts.values()):
        return [axis]
    pairs = [parts.get(text) or (text, "") for text in axis.labels]
    return [replace(axis, labels=level) for level in zip(*pairs, strict=True)]


def axes_of(block: Block, panel: Panel, names: Names) -> list[Axis]:
    """The rows of headings from the top, and then the columns of labels from the left."""
    levels = _filled_in([[cell_at(line.cells, column) for column in panel.value_columns] for line in block.headings])
    down = [
        Axis(False, level, _word_of(block, column))
        for column, level in zip(panel.label_columns, _rows_filled_in(block, panel), strict=True)
    ]
    # A word in the corner, such as "FEs", is of the headings beside it unless the numbers below it have taken it.
    taken = {axis.word for axis in down if any(map(whole_number, axis.distinct))}
    across = []
    for line, level in zip(block.headings, levels, strict=True):
        words = [labels.key_word(cell_at(line.cells, column)) for column in panel.label_columns]
        across.append(Axis(True, level, next((word for word in reversed(words) if word and word not in taken), None)))
    parted = [part for axis in across + down for part in _parted(axis, names)]
    return [replace(axis, role=_role(axis, names)) for axis in parted]


def unexplained(axis: Axis) -> list[str]:
    """The labels of an axis with no role that say more than a count, a dimension or "error"."""
    if axis.role is not None:
        return []
    return [
        text for text in axis.distinct if not labels.is_neutral(_bare(text)) and not labels.LEFT_OUT.fullmatch(text)
    ]


def completed(axes: list[Axis], given: set[str], names: Names) -> list[Axis]:
    """Give the roles that no known name has settled to the axes that are left. Titles have `given` some roles."""
    axes = list(axes)
    roles = given | {axis.role for axis in axes}
    for index, axis in enumerate(axes):
        texts = unexplained(axis)
        if not texts or not all(map(whole_number, texts)):
            continue
        if PROBLEM not in roles and any(map(names.problems_like, texts)):
            axes[index] = replace(axis, role=PROBLEM)
            roles.add(PROBLEM)
        elif axis.across:
            raise InputError(
                f"the headings {some(texts)} may be dimensions or counts of evaluations; "
                f"write them as D={texts[0]} or as {texts[0]} FEs"
            )
    if ALGORITHM not in roles:
        # A column that only describes the problems, such as their full names, has one label for each of them.
        problems = next((axis.labels for axis in axes if axis.role == PROBLEM and not axis.across), None)
        candidates = [
            index
            for index, axis in enumerate(axes)
            if unexplained(axis)
            and (axis.across or not problems or len({*zip(problems, axis.labels, strict=True)}) > len({*problems}))
        ]
        if candidates:
            index = max(reversed(candidates), key=lambda index: len(unexplained(axes[index])))
            axes[index] = replace(axes[index], role=ALGORITHM)
    return axes
