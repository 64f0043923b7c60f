"""Puts headings back over their columns. A copy from a PDF or a web page loses the blank cells that held them there."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.blocks import RULE
from optrepro.workflows.published.markup import plain
from optrepro.workflows.published.numerals import is_like_a_value
from optrepro.workflows.published.record import Faults, some
from optrepro.workflows.published.sheet import SPACES, TITLE, Line, Sheet, is_comment

LINKING_WORDS = {"of", "for", "on", "in", "with", "the", "and", "over", "after", "by"}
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


def _is_title(line: Line) -> bool:
    return TITLE.fullmatch(" ".join(_texts(line))) is not None


def _is_prose(words: Sequence[str]) -> bool:
    """Such as "Results of 30 runs" or "Unimodal functions", and not a row of headings."""
    if LINKING_WORDS.intersection(words):
        return True
    ends_in_a_word = re.fullmatch(r"[a-z]{5,}\.?", words[-1]) and not labels.statistics_in(words[-1])
    return bool(ends_in_a_word) and not labels.key_word(words[0])


def _with_whole_captions(lines: Sequence[Line]) -> list[Line]:
    """The spaces of a caption, which stands at the top or under a title, part no cells."""
    joined = []
    is_at_top = True
    for line, below in pairwise([*lines, Line(0, [])]):
        if len(line.cells) == 1:
            is_at_top = is_at_top or _is_title(line)
        elif is_at_top and _is_prose(line.cells) and not _has_values(below):
            line = Line(line.number, [" ".join(line.cells)])
        else:
            is_at_top = False
        joined.append(line)
    return joined


def _cycle_in(line: Line) -> Cycle | None:
    texts = _texts(line)
    corner = list(takewhile(lambda text: not text or labels.key_word(text), texts))
    rest = texts[len(corner) :]
    cycle = list(dict.fromkeys(rest))
    if len(cycle) < 2 or not all(cycle) or any(map(is_like_a_value, cycle)):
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
    filled = list(filter(None, _texts(line)))
    if len(filled) < 2 or _has_values(line) or _is_title(line) or is_comment(filled[0]):
        return False
    return bool(labels.key_word(filled[0])) or not _is_prose(filled[0].split())  # a caption may have commas


def _check_widths(lines: Sequence[Line], sheet: Sheet, faults: Faults) -> None:
    """An empty cell leaves no trace between spaces, so every line of a table must be full."""
    first = None
    for line in lines:
        if _is_title(line):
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
        lines = _with_whole_captions(lines)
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
                notes.append(
                    f"Each of the headings {names} is read as spanning {len(cycle.labels)} columns: "
                    f"{', '.join(cycle.labels)}."
                )
    faults.refuse_if_any()
    if sheet.delimiter == SPACES:
        _check_widths(lines, sheet, faults)
        faults.refuse_if_any()
    return sheet._replace(lines=lines), notes
