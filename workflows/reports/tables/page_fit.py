"""Cuts grids into parts that fit a printed page. All lengths are in points."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from optrepro.workflows.reports.tables.third_person import RERUN
from optrepro.workflows.reports.tables.views import Column, Grid, Text

WIDTHS = {"page": 345.0, "column": 229.0}  # of LaTeX's article, with one column and with two
HEIGHT = 540.0  # of its 550, for a float with its caption and note
SIZE = 8.0  # of the type
LEADING = 9.6
CAPTION_SCALE = 1.25  # a caption is in the text's 10 pt
SEPARATION = 3.0  # on each side of a column
MARK = 9.0  # the room for one verdict's mark
RULES = 25.0  # the height of a part's three rules, and of the gap below it
PROSE = 85.0  # text is wrapped rather than given more, and split off rather than given less
ROW_GAP = 2.0  # between rows that wrap, which would otherwise run together
BREAK = "\u200b"  # where a line may end inside a word

# Upper bounds on the widths of Computer Modern's characters at that size, in em.
EMS = {
    char: em
    for chars, em in (
        (BREAK, 0.0),
        ("il.,:;'![]", 0.3),
        (" -fj", 0.36),
        ("trs()I", 0.42),
        ('0123456789aceogz/*"–', 0.54),
        ("bdhknpquvxyJS?λμσατερη", 0.64),
        ("mM%W", 1.1),
    )
    for char in chars
}


class Part(NamedTuple):
    grid: Grid
    widths: Sequence[float]
    wraps: Sequence[bool]


def width_of(text: str) -> float:
    return SIZE * sum(EMS.get(char, 0.86) for char in text)


def breakable(text: str) -> str:
    """A word too long for any column, such as a user's name for an optimiser, may be broken."""

    def cut(word: re.Match[str]) -> str:
        return BREAK.join(re.findall(r".{1,7}?[_/=,]|.{1,8}", word[0])) if width_of(word[0]) > PROSE else word[0]

    return re.sub(r"\S+", cut, text)


def rewritten(grid: Grid, change: Callable[[str], str]) -> Grid:
    columns = [column._replace(head=change(column.head)) for column in grid.columns]
    rows = [[cell._replace(text=change(cell.text)) for cell in row] for row in grid.rows]
    return Grid(change(grid.title), columns, rows, grid.keys)


def _words(text: str) -> list[str]:
    return text.replace(BREAK, f"{BREAK} ").split()


def wrapped(text: str, width: float) -> list[str]:
    lines: list[str] = []
    for word in _words(text):
        joint = "" if lines and lines[-1].endswith(BREAK) else " "
        if lines and width_of(lines[-1] + joint + word) <= width:
            lines[-1] += joint + word
        else:
            lines.append(word)
    return lines


def _longest_word(texts: Sequence[str]) -> float:
    return max((width_of(word) for text in texts for word in _words(text)), default=0.0)


class _Need(NamedTuple):
    """A column's width: the least in which it still reads well, and that at which nothing wraps."""

    least: float
    natural: float


def mark_width(grid: Grid, j: int) -> float:
    """A mean with its deviation may have two marks."""
    if grid.columns[j].sub != "ours":
        return 0.0
    return max([MARK, *(math.ceil(width_of(row[j].mark)) + 2 for row in grid.rows)])


def _need(grid: Grid, j: int) -> _Need:
    head, sub, right = grid.columns[j]
    texts = [row[j].text for row in grid.rows]
    natural = max(map(width_of, texts), default=0.0)
    heading = _longest_word([RERUN if sub == "ours" else sub or head])
    if sub and head:  # half of the head that the pair shares
        heading = max(heading, _longest_word([head]) / 2 - MARK / 2)
    elif not sub:
        heading = max(heading, min(width_of(head) / 3, PROSE))
    least = natural
    if not right:
        least = min(natural, max(_longest_word(texts), PROSE))
    elif sub == "paper" and natural > PROSE / 2 and any(re.search("[a-z]{3}", text) for text in texts):
        least = min(natural, max(_longest_word(texts), PROSE / 2))  # words such as "much smaller" may wrap
    mark = mark_width(grid, j)
    return _Need(math.ceil(max(least, heading)) + mark, math.ceil(max(natural, heading)) + mark)


def _total(needs: Sequence[_Need]) -> float:
    return sum(need.least + 2 * SEPARATION for need in needs)


def _units(grid: Grid) -> list[list[int]]:
    """The columns after the keys; a paper's number and ours stay together."""
    columns = range(grid.keys, len(grid.columns))
    return [[j, j + 1] if grid.columns[j].sub == "paper" else [j] for j in columns if grid.columns[j].sub != "ours"]


def _one_key(grid: Grid) -> Grid:
    head = ", ".join(filter(None, (column.head for column in grid.columns[: grid.keys])))
    rows = [
        [Text("; ".join(filter(None, (cell.text for cell in row[: grid.keys])))), *row[grid.keys :]]
        for row in grid.rows
    ]
    return Grid(grid.title, [Column(head), *grid.columns[grid.keys :]], rows, 1)


def _groups(units: list[list[int]], needs: Sequence[_Need], space: float) -> list[list[int]]:
    """As few as fit, and of those the most even."""

    def packed(limit: float) -> list[list[int]]:
        groups: list[list[int]] = [[]]
        for unit in units:
            if groups[-1] and _total([needs[j] for j in groups[-1] + unit]) > limit:
                groups.append([])
            groups[-1] += unit
        return groups

    count = len(packed(space))
    return next(groups for share in range(50, 101, 2) if len(groups := packed(space * share / 100)) == count)


def _across(grid: Grid, width: float) -> Iterator[Part]:
    needs = [_need(grid, j) for j in range(len(grid.columns))]
    if grid.keys > 1 and _total(needs) > width:
        yield from _across(_one_key(grid), width)
        return
    for group in _groups(_units(grid), needs, width - _total(needs[: grid.keys])):
        kept = [*range(grid.keys), *group]
        own = [needs[j] for j in kept]
        spare = width - _total(own)
        wanted = sum(need.natural - need.least for need in own)
        widths = [int(need.least + (need.natural - need.least) * min(spare / (wanted or 1), 1)) for need in own]
        wraps = [given < need.natural for given, need in zip(widths, own, strict=True)]
        rows = [[row[j] for j in kept] for row in grid.rows]
        yield Part(Grid(grid.title, [grid.columns[j] for j in kept], rows, grid.keys), widths, wraps)


def _row_height(part: Part, texts: Sequence[str]) -> float:
    return LEADING * max(len(wrapped(text, width)) or 1 for text, width in zip(texts, part.widths, strict=True))


def _text_height(text: str, width: float, scale: float = 1.0) -> float:
    return scale * LEADING * len(wrapped(text, width / scale))


def _heights(part: Part) -> tuple[float, list[float]]:
    """Of all that stands above its rows, and of each row."""
    top = RULES + LEADING + _row_height(part, [column.head for column in part.grid.columns])
    if part.grid.title:
        top += LEADING
    gap = ROW_GAP if any(part.wraps) else 0.0
    rows = []
    for row in part.grid.rows:
        wrapping = [cell.text if wraps else "" for cell, wraps in zip(row, part.wraps, strict=True)]
        rows.append(_row_height(part, wrapping) + gap)
    return top, rows


def pages(shown: Sequence[Grid], width: float, caption: str, note: str, short_note: str) -> list[list[Part]]:
    """The parts that go into each float. A part is cut between rows only if it is longer than a page.

    The first float has the caption, the last has the note, and the others have the short note.
    """
    room = HEIGHT - _text_height(short_note, width)
    floats: list[list[Part]] = [[]]
    left = room - _text_height(caption, width, CAPTION_SCALE)
    for part in (part for grid in shown for part in _across(grid, width - 1)):
        rows = list(part.grid.rows)
        top, heights = _heights(part)
        while True:
            if floats[-1] and top + sum(heights) > left:
                floats.append([])
                left = room - CAPTION_SCALE * LEADING
            # An even share, so that no float is left with a row or two.
            pieces = math.ceil(sum(heights) / max(left - top, LEADING)) or 1
            share = sum(heights) / pieces + max(heights, default=0)
            count = max(sum(each <= min(share, left - top) for each in accumulate(heights)), 1)
            floats[-1].append(part._replace(grid=part.grid._replace(rows=rows[:count])))
            left -= top + sum(heights[:count])
            rows = rows[count:]
            heights = heights[count:]
            if not rows:
                break
    if _text_height(note, width) - _text_height(short_note, width) > max(left, 0):
        floats.append([floats[-1].pop()] if _fits_with(floats[-1], _text_height(note, width)) else [])
    return floats


def _fits_with(parts: Sequence[Part], note_height: float) -> bool:
    """Whether the last of several parts could move on to a float of its own, to keep the note company."""
    top, heights = _heights(parts[-1])
    return len(parts) > 1 and top + sum(heights) + note_height + CAPTION_SCALE * LEADING <= HEIGHT
