"""Says what each row of headings, and each column of labels, stands for.

                            DE            PSO            <- algorithms: names that are nothing else
    Type      Function  D   Mean  Std     Mean  Std      <- statistics, by their words
    Unimodal  F1        10  1.5   0.4     6.1   2.0
                        30  2.5   0.9     8.3   2.6
    ^ passed  ^ problems, by their look or their heading
      over              ^ dimensions, by their heading

Where the table does not show which names are of problems and which of algorithms, the runs' names settle it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.blocks import Block
from optrepro.workflows.published.labels import ALGORITHM, COUNT, DIMENSION, PROBLEM, SIZES, STATISTIC
from optrepro.workflows.published.names import NUMBERED, USUAL_PROBLEM, Names
from optrepro.workflows.published.numerals import numerals_in, whole_number
from optrepro.workflows.published.panels import Panel, cell_at, headings_of, word_of
from optrepro.workflows.published.qualifiers import bare, qualified
from optrepro.workflows.published.record import LEVELS, some

LEAST_COUNT = 500  # a bare number in a heading that is smaller could as well be a dimension
DITTO = {"-", "—", '"', "”", "″", "〃", "''"}
OTHER_TALLIES = {"+", "=", "≈", "~"}  # beside these, a row labelled "-" counts the losses in a test


@dataclass(frozen=True)
class Axis:
    """A row of headings, or a column that names the rows."""

    across: bool  # whether it is a row of headings
    labels: Sequence[str]  # for each column of values, or for each row; a blank has become the label that it repeats
    word: str | None  # what its own heading says that it holds
    heading: str = ""
    problems: frozenset[str] = frozenset()  # those of its labels that the runs have as names
    algorithms: frozenset[str] = frozenset()
    role: str | None = None

    def label(self, row: int, column: int) -> str:
        return self.labels[column if self.across else row]

    def is_aside(self, label: str) -> bool:
        """Whether it heads no results, as `Rank`, or `Gen` among the algorithms."""
        if label in self.algorithms or (label in self.problems and not whole_number(label)):
            return False
        is_size = labels.key_word(label) in SIZES and not labels.statistics_in(label)
        return labels.is_left_out(label) or is_size

    @cached_property
    def texts(self) -> list[str]:
        """Its distinct labels, but for those that head no results."""
        return [text for text in dict.fromkeys(self.labels) if text and not self.is_aside(text)]

    @cached_property
    def names(self) -> list[str]:
        """Those that say more than a statistic, a count, a dimension or "error"."""
        return [
            text
            for text in self.texts
            if text in self.problems or not (labels.is_neutral(bare(text)) or labels.statistics_in(bare(text)))
            if not (self.across and labels.key_word(text))
        ]

    @property
    def is_of_numbers(self) -> bool:
        return bool(self.names) and all(text == "0" or whole_number(text) for text in self.names)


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


def _without_dittos(own: list[str]) -> list[str]:
    """Dashes or ditto marks before a row's first label, as in `- Std` under `F1 Mean`, stand for blanks."""
    first = next((place for place, text in enumerate(own) if text and text not in DITTO), 0)
    return [""] * first + own[first:]


def _rows_filled_in(block: Block, panel: Panel) -> list[list[str]]:
    """A row's blank labels repeat those above, as far as the first that it has. A dimension or a count always does."""
    rows = [[cell_at(row.cells, column) for column in panel.label_columns] for row in block.rows]
    if not any(OTHER_TALLIES.intersection(own[:1]) for own in rows):
        rows = [_without_dittos(own) for own in rows]
    levels = [list(level) for level in zip(*rows, strict=True)]
    filled = _filled_in(levels)
    for place, column in enumerate(panel.label_columns):
        if word_of(block, column) in SIZES:
            filled[place] = _filled_in([levels[place]])[0]
    return filled


def _with_runs_names(axis: Axis, names: Names) -> Axis:
    texts = set(filter(None, axis.labels))
    problems = frozenset(text for text in texts if names.problems_like(qualified(text).name))
    return replace(axis, problems=problems, algorithms=frozenset(filter(names.algorithms_like, texts)))


def _named_once(texts: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """The names and the statistics of `F1: Mean`, `Std`, `F2: Mean`, `Std`, if every name has the same statistics."""
    pairs = [("", text) if labels.statistics_in(text) else labels.split_statistic(text) or (text, "") for text in texts]
    names, statistics = [name for name, _ in pairs], [statistic for _, statistic in pairs]
    period, count = len(set(statistics)), len(list(filter(None, names)))
    if count < 2 or period < 2 or not all(statistics) or statistics != statistics[:period] * count:
        return None
    return (_filled_in([names])[0], statistics) if all(names[::period]) else None


def _parted(axis: Axis) -> list[Axis]:
    """Labels such as `DE Mean` and `DE Std` are two levels in one."""
    if not axis.algorithms and (levels := _named_once(axis.labels)):
        return [replace(axis, labels=level) for level in levels]
    parts = {text: labels.split_statistic(qualified(text).name) for text in axis.texts}
    if axis.algorithms or axis.names != axis.texts or not parts or not all(parts.values()):
        return [axis]
    pairs = [labels.split_statistic(text) or (text, "") for text in axis.labels]
    return [replace(axis, labels=level) for level in zip(*pairs, strict=True)]


def _unsettled_axes(block: Block, panel: Panel, names: Names) -> list[Axis]:
    """The rows of headings from the top, and then the columns of labels from the left."""
    levels = _filled_in([[cell_at(line.cells, column) for column in panel.value_columns] for line in block.headings])
    down = [
        Axis(False, level, word_of(block, column), " ".join(headings_of(block, column)))
        for column, level in zip(panel.label_columns, _rows_filled_in(block, panel), strict=True)
    ]
    # A word in the corner, such as "FEs", is of the headings beside it unless the numbers below it have taken it.
    taken = {axis.word for axis in down if any(map(whole_number, axis.texts))}
    if sum(axis.word == DIMENSION for axis in down) > 1:  # beside D, N is the size of the population
        down = [replace(axis, word=None) if axis.heading.lower() == "n" else axis for axis in down]
    across = []
    for line, level in zip(block.headings, levels, strict=True):
        words = [labels.key_word(cell_at(line.cells, column)) for column in panel.label_columns]
        across.append(Axis(True, level, next((word for word in reversed(words) if word and word not in taken), None)))
    return [_with_runs_names(part, names) for axis in across + down for part in _parted(_with_runs_names(axis, names))]


def _plain_role(axis: Axis) -> str | None:
    """The role that its own labels and heading show."""
    numbers = [number for text in axis.names if (number := whole_number(text))]
    if len(numbers) > len(axis.names) / 2 or (numbers and axis.word in SIZES):
        if axis.word in SIZES:
            return axis.word
        is_headed_problem = axis.word == PROBLEM and not axis.across
        if axis.algorithms and not is_headed_problem:
            return ALGORITHM
        return COUNT if min(numbers) >= LEAST_COUNT and not is_headed_problem and not axis.problems else None
    statistics = [text for text in axis.texts if labels.statistics_in(bare(text))]
    known = axis.problems | axis.algorithms
    if known - set(statistics) or len(known) >= max(len(statistics), 1):
        return ALGORITHM if axis.algorithms and not _has_named_problems(axis) else None
    if axis.names and not axis.across and axis.word in (ALGORITHM, PROBLEM):
        return ALGORITHM if axis.word == ALGORITHM else None
    if len(statistics) > len(axis.names) and not any(map(USUAL_PROBLEM.fullmatch, axis.names)):
        return STATISTIC
    return None


def _has_named_problems(axis: Axis) -> bool:
    return any(not whole_number(text) for text in axis.problems)


def _signs_of_problems(axis: Axis) -> tuple[bool, ...]:
    """From the strongest to the weakest."""
    numbers = [whole_number(text) or 0 for text in axis.names]
    return (
        _has_named_problems(axis),
        bool(axis.problems) and not axis.across,
        any(USUAL_PROBLEM.fullmatch(bare(text)) for text in axis.names),
        axis.word == PROBLEM and not axis.across,
        bool(axis.problems),
        axis.is_of_numbers and len(numbers) > 1 and all(second == first + 1 for first, second in pairwise(numbers)),
    )


def is_assumed(axis: Axis) -> bool:
    """Whether it is taken for the problems only because they usually run down."""
    return axis.role == PROBLEM and not axis.across and not any(_signs_of_problems(axis))


def _problems_axis(axes: list[Axis], are_in_titles: bool) -> int | None:
    """Without any sign, the problems run down; or across, if the algorithms run down."""
    free = [index for index, axis in enumerate(axes) if axis.role is None and axis.names]
    signed = [index for index in free if any(_signs_of_problems(axes[index]))]
    if signed:
        return max(signed, key=lambda index: (_signs_of_problems(axes[index]), not axes[index].across))
    if are_in_titles:
        return None
    down = [index for index in free if not axes[index].across]
    if down:
        return max(down, key=lambda index: len(axes[index].names))
    has_algorithms = any(axis.role == ALGORITHM and not axis.across for axis in axes)
    across = [
        index for index in free if axes[index].word == PROBLEM or (has_algorithms and not axes[index].is_of_numbers)
    ]
    return next(iter(across), None)


def _with_full_names(problems: Axis, others: list[Axis]) -> Axis:
    """`F1` and, in a column of its own, `Sphere` make `F1, Sphere`, which runs may know by either part."""
    for other in others:
        is_of_problems = other.word == PROBLEM or any(map(USUAL_PROBLEM.fullmatch, other.names))
        if problems.across or problems.problems or other.across or other.role or not is_of_problems:
            continue
        for numbered, named in ((problems, other), (other, problems)):
            joined = [LEVELS.join(filter(None, pair)) for pair in zip(numbered.labels, named.labels, strict=True)]
            in_words = not any(NUMBERED.fullmatch(f"{text} name") for text in named.names)
            if (
                in_words
                and any(map(NUMBERED.fullmatch, joined))
                and len({*joined}) == len({*numbered.labels}) == len({*named.labels})
            ):
                return replace(problems, labels=joined)
    return problems


def _tells_rows_apart(axis: Axis, axes: list[Axis]) -> bool:
    """Whether two rows differ in nothing else. A column that describes the problems, or counts the rows, does not."""
    if axis.is_of_numbers and not axis.heading:
        return False
    settled = [other.labels for other in axes if other.role and not other.across]
    keys = list(zip(*settled, strict=True)) or [()] * len(axis.labels)
    rows = {(key, label) for key, label in zip(keys, axis.labels, strict=True) if label in axis.names}
    return len(rows) > len({key for key, _ in rows})


def _has_pairs(block: Block, panel: Panel) -> bool:
    cells = (cell_at(row.cells, column) for row in block.rows for column in panel.value_columns)
    return any(len(numerals_in(cell) or ()) == 2 for cell in cells)


def axes_of(block: Block, panel: Panel, names: Names, in_titles: set[str]) -> list[Axis]:
    """With their roles; an axis with none is passed over. The titles or the user have given the roles `in_titles`."""
    axes = [replace(axis, role=_plain_role(axis)) for axis in _unsettled_axes(block, panel, names)]
    for axis in axes:
        if axis.algorithms - axis.problems and _has_named_problems(axis):
            raise InputError(
                f"{min(axis.problems)!r} names a problem and {min(axis.algorithms - axis.problems)!r} an algorithm, "
                "in the same row or column of headings"
            )
    if (index := _problems_axis(axes, PROBLEM in in_titles)) is not None:
        axes[index] = replace(_with_full_names(axes[index], axes[:index] + axes[index + 1 :]), role=PROBLEM)

    # `step, size, Mean` are statistics, two of them unknown, but `DE, PSO, Average` are algorithms and their summary.
    has_statistics = any(axis.role == STATISTIC for axis in axes)
    for index, axis in enumerate(axes):
        statistics = [text for text in axis.texts if labels.statistics_in(bare(text))]
        if axis.role or has_statistics:
            continue
        are_given = STATISTIC in in_titles and len(statistics) < len(axis.names)
        has_own = any(len(labels.statistics_in(bare(text)) or ()) == 2 for text in statistics)
        if statistics and not are_given and (has_own or not _has_pairs(block, panel)):
            axes[index] = replace(axis, role=STATISTIC)

    # Any other name that tells values apart is part of an algorithm's name.
    for index, axis in sorted(enumerate(axes), key=lambda each: -len(each[1].names)):
        if axis.role or not axis.names:
            continue
        if axis.across and axis.is_of_numbers:
            first = axis.names[0]
            raise InputError(
                f"the headings {some(axis.names)} may be dimensions or counts of evaluations; "
                f"write them as D={first} or as {first} FEs"
            )
        is_needed = len(axis.names) > 1 if axis.across else _tells_rows_apart(axis, axes)
        if is_needed:
            axes[index] = replace(axis, role=ALGORITHM)
    has_problems = any(axis.role == PROBLEM for axis in axes)  # which a column of labels may describe
    unsettled = [
        index for index, axis in enumerate(axes) if axis.names and not axis.role and (axis.across or not has_problems)
    ]
    if unsettled and ALGORITHM not in {axis.role for axis in axes} | in_titles:
        axes[unsettled[-1]] = replace(axes[unsettled[-1]], role=ALGORITHM)
    return axes
