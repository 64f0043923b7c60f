"""Puts headings back over their columns. A copy from a PDF or a web page loses the blank cells that held them there.

    Gen                                           Gen  DE w/o archive       PSO
    DE w/o archive PSO                                 Ave  Std             Ave  Std
    Ave Std Ave Std             becomes      F1   500  8.1  5.2             1.7  2.1
    F1 500 8.1 5.2 1.7 2.1                   F2   100  1.4  9.1             4.6  4.1
    F2                                            900  0.3  0.2             2.5  1.1
    100 1.4 9.1 4.6 4.1
    900 0.3 0.2 2.5 1.1

The lower heading must repeat itself once for each name in the upper one, and all the widths must then agree.
"""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.blocks import RULE
from optrepro.workflows.published.markup import plain
from optrepro.workflows.published.numerals import is_like_a_value, whole_number
from optrepro.workflows.published.record import Faults, some
from optrepro.workflows.published.sheet import SPACES, Line, Sheet, is_comment, title_in

LINKING_WORDS = {"of", "for", "on", "in", "with", "the", "and", "over", "after", "by"}
JOINING_WORDS = {"with", "without", "w/", "w/o"}  # inside an algorithm's name
ADVICE = "put each heading over the first of its columns, and leave blank cells between, with commas or tabs"


class Cycle(NamedTuple):
    """A lower heading such as `Ave Std Ave Std`."""

    corner: list[str]  # the cells before it, which stand over the names of the rows
    labels: list[str]
    repeats: int


def _texts(line: Line) -> list[str]:
    """Without the blank cells at its end."""
    texts = [plain(cell) for cell in line.cells]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _has_values(line: Line) -> bool:
    return any(map(is_like_a_value, filter(None, _texts(line)[1:])))


def _is_row(line: Line) -> bool:
    """Of values, and no sentence that has a number in it."""
    return _has_values(line) and not LINKING_WORDS.intersection(map(str.lower, line.cells[1:])) and not title_in(line)


def _is_prose(words: Sequence[str]) -> bool:
    """Such as "Results of 30 runs" or "Unimodal functions", and not a row of headings."""
    if LINKING_WORDS.intersection(map(str.lower, words)):
        return True
    ends_in_a_word = re.fullmatch(r"[a-z]{5,}\.?", words[-1]) and not labels.statistics_in(words[-1])
    return bool(ends_in_a_word) and not labels.key_word(words[0])


def _with_whole_names(words: Sequence[str]) -> list[str]:
    """`JADE with archive` is one heading."""
    names: list[str] = []
    for before, word in pairwise(["", *words]):
        if names and JOINING_WORDS.intersection([before, word]):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def _are_names(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and not _is_prose(cells)


def _with_whole_captions(lines: Sequence[Line]) -> list[Line]:
    """The spaces of a caption, which stands at the top, under a title or under the last row, part no cells."""
    last_row = max((index for index, line in enumerate(lines) if _is_row(line)), default=len(lines))
    joined = []
    is_at_top = True
    for index, (line, below) in enumerate(pairwise([*lines, Line(0, [])])):
        if len(line.cells) == 1:
            is_at_top = is_at_top or bool(title_in(line))
        elif _cycle_in(below) and _are_names(_with_whole_names(line.cells)):
            line = Line(line.number, _with_whole_names(line.cells))
            is_at_top = False
        elif (is_at_top and _is_prose(line.cells) and not _is_row(below)) or index > last_row:
            line = Line(line.number, [" ".join(line.cells)])
        else:
            is_at_top = False
        joined.append(line)
    return joined


def _with_lone_cells_joined(lines: Sequence[Line]) -> list[Line]:
    """A heading such as `Gen`, or a name that spans several rows, is copied on a line before its neighbours."""
    width = max((len(line.cells) for line in lines if _is_row(line)), default=0)
    joined: list[Line] = []
    is_in_span = False
    for line in lines:
        before = joined[-1].cells if joined and not title_in(joined[-1]) else []
        lone = before[0] if len(before) == 1 and " " not in before[0] else ""
        lacks_name = _is_row(line) and len(line.cells) == width - 1
        lacks_name = lacks_name and bool(whole_number(line.cells[0]) or labels.statistics_in(line.cells[0]))
        if lone and (lacks_name or (labels.key_word(lone) and _is_upper_heading(line))):
            joined[-1] = Line(line.number, [lone, *line.cells])
            is_in_span = lacks_name
        elif lacks_name and before and is_in_span:
            joined.append(Line(line.number, ["", *line.cells]))
        else:
            joined.append(line)
            is_in_span = False
    return joined


def _cycle_in(line: Line) -> Cycle | None:
    texts = _texts(line)
    corner = list(takewhile(lambda text: not text or labels.key_word(text), texts))
    rest = texts[len(corner) :]
    cycle = list(dict.fromkeys(rest))
    if not cycle or not all(cycle) or any(map(is_like_a_value, cycle)):
        return None
    if len(cycle) == 1 and (corner or not labels.statistics_in(cycle[0])):
        return None
    repeats = len(rest) // len(cycle)
    if rest != cycle * repeats:
        return None
    if repeats == 1 and (corner or not all(map(labels.statistics_in, cycle))):
        return None  # an ordinary heading
    return Cycle(corner, cycle, repeats)


def _spread(upper: Line, cycle: Cycle, row_width: int) -> tuple[list[str], list[str]] | None:
    """Both headings with their blank cells, or None if they need none. What is in doubt is refused."""
    texts = _texts(upper)
    filled = list(filter(None, texts))
    lower = cycle.labels * cycle.repeats
    corner = list(takewhile(lambda text: labels.key_word(text) or labels.LEFT_OUT.fullmatch(text), filled))
    names = filled[len(corner) :]
    last_start = len(cycle.corner) + len(lower) - len(cycle.labels)
    is_packed = len(names) > 1 and all(texts[texts.index(names[0]) :]) and len(texts) <= last_start
    if cycle.corner and not is_packed:
        return None

    repeated = f"{', '.join(cycle.labels)} in the line below"
    if len(names) != cycle.repeats or len(set(names)) < len(names):
        raise InputError(
            f"its names ({some(names)}) do not pair off with the {cycle.repeats} repeats of {repeated}; "
            f"head the rows' names Function or Algorithm, or {ADVICE}"
        )
    if not cycle.corner and corner and all(labels.key_word(text) in labels.SIZES for text in corner):
        corner = [""] * (row_width == len(corner) + len(lower) + 1) + corner  # the problems' column has no heading
    width = len(cycle.corner) or max(len(corner), 1)
    if len(corner) > width or (not cycle.corner and row_width != width + len(lower)):
        raise InputError(
            f"with {repeated}, its headings make {width + len(lower)} columns, but the rows have {row_width}; {ADVICE}"
        )
    spread = corner + [""] * (width - len(corner))
    for name in names:
        spread += [name] + [""] * (len(cycle.labels) - 1)
    return spread, (cycle.corner or [""] * width) + lower


def _is_upper_heading(line: Line) -> bool:
    """And no caption, which may have commas."""
    filled = list(filter(None, _texts(line)))
    if len(filled) < 2 or _has_values(line) or title_in(line) or is_comment(filled[0]):
        return False
    return bool(labels.key_word(filled[0])) or not _is_prose(_with_whole_names(filled[0].split()))


def _check_widths(lines: Sequence[Line], sheet: Sheet, faults: Faults) -> None:
    """An empty cell leaves no trace between spaces, so every line of a table must be full."""
    first = None
    for line in lines:
        if title_in(line):
            first = None
        elif len(line.cells) > 1:
            first = first or line
            if len(line.cells) != len(first.cells):
                faults.add(
                    sheet.place(line.number),
                    f"only spaces part its cells, and it has {len(line.cells)} where line {first.number} has "
                    f"{len(first.cells)}; put commas or tabs between the cells",
                )
                return


def aligned(sheet: Sheet, faults: Faults) -> tuple[Sheet, list[str]]:
    """The sheet with its headings in place, and a sentence on each that was moved."""
    lines = [line for line in sheet.lines if not all(map(RULE.fullmatch, line.cells))]
    if sheet.delimiter == SPACES:
        lines = _with_lone_cells_joined(_with_whole_captions(lines))
    notes = []
    for index in range(len(lines) - 2):
        upper, lower = lines[index : index + 2]
        cycle = _cycle_in(lower)
        if not (cycle and _is_upper_heading(upper) and _has_values(lines[index + 2])):
            continue
        row_width = max(len(_texts(row)) for row in takewhile(_has_values, lines[index + 2 :]))
        with faults.at(sheet.place(upper.number)):
            if headings := _spread(upper, cycle, row_width):
                if index > 0 and _is_upper_heading(lines[index - 1]):
                    raise InputError(f"three rows of headings cannot be matched without their blank cells; {ADVICE}")
                lines[index : index + 2] = Line(upper.number, headings[0]), Line(lower.number, headings[1])
                names = some(list(filter(None, headings[0][-len(cycle.labels) * cycle.repeats :])))
                if len(cycle.labels) > 1:
                    spanned = f"{len(cycle.labels)} columns: {', '.join(cycle.labels)}"
                    notes.append(f"Each of the headings {names} is read as spanning {spanned}.")
    faults.refuse_if_any()
    if sheet.delimiter == SPACES:
        _check_widths(lines, sheet, faults)
        faults.refuse_if_any()
    return sheet._replace(lines=lines), notes
