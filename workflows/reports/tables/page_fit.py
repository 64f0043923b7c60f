"""Cuts grids into parts that fit a printed page. All lengths are in points."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from optrepro.workflows.reports.tables.views import RERUN, Column, Grid, Text

# Of LaTeX's article.
COLUMN = 229.0  # one of two columns
TEXT = 345.0  # the only column
SPREAD = 469.0  # both of two columns
HEIGHT = 540.0  # of its 550, for a float with its caption and note

SIZE = 8.0  # of the type
LEADING = 9.6
CAPTION_SCALE = 1.25  # a caption is in the text's 10 pt
SEPARATION = 3.0  # on each side of a column
MARK = 9.0  # the room for one verdict's mark
RULES = 20.0  # the height of a part's three rules, and of the gap below it
SHARED_HEAD = 5.0  # that of the rule under a head that several columns share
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
        ("cez", 0.48),
        ('0123456789aog/*"–', 0.54),
        ("bdhknpquSJ", 0.6),
        ("vxy?λμσατερη", 0.64),
        ("mM%W", 1.1),
    )
    for char in chars
}


class Part(NamedTuple):
    """One tabular."""

    grid: Grid
    titles: Sequence[str]  # for each column, that of the paper's block from which it comes
    widths: Sequence[float]
    wraps: Sequence[bool]

    def spans(self, heads: Sequence[object]) -> list[range]:
        """The runs of columns that have the same head, and come from the same block."""
        runs = (list(run) for _, run in groupby(range(len(heads)), lambda j: (self.titles[j], heads[j])))
        return [range(run[0], run[-1] + 1) for run in runs]

    def width(self, span: range) -> float:
        return sum(self.widths[j] + 2 * SEPARATION for j in span) - 2 * SEPARATION

    @property
    def shared_heads(self) -> list[list[tuple[str, range]]]:
        """The lines above the columns' own heads: the titles, and the heads that a pair of columns shares."""
        pairs = [column.head if column.sub else "" for column in self.grid.columns]
        lines = [heads for heads in (self.titles, pairs) if any(heads)]
        return [[(heads[span[0]], span) for span in self.spans(heads)] for heads in lines]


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
    """A column's width: the least in which it still reads well, that of its longest cell, and that of its head."""

    least: float
    cells: float
    head: float


def mark_width(grid: Grid, j: int) -> float:
    """A mean with its deviation may have two marks."""
    if grid.columns[j].sub != "ours":
        return 0.0
    return max([MARK, *(math.ceil(width_of(row[j].mark)) + 2 for row in grid.rows)])


def _need(grid: Grid, j: int) -> _Need:
    column = grid.columns[j]
    texts = [row[j].text for row in grid.rows]
    cells = least = max(map(width_of, texts), default=0.0)
    if not column.right:
        least = min(cells, max(_longest_word(texts), PROSE))
    elif column.sub == "paper" and any(re.search("[a-z]{3}", text) for text in texts):
        least = min(cells, max(_longest_word(texts), PROSE / 2))  # words such as "much smaller" may wrap
    if column.sub:  # it has half of the head that the pair shares
        head = max(width_of(RERUN if column.sub == "ours" else column.sub), _longest_word([column.head]) / 2)
        least_head = head
    else:
        head = min(width_of(column.head), PROSE)
        least_head = max(_longest_word([column.head]), min(width_of(column.head) / 3, PROSE))
    mark = mark_width(grid, j)
    return _Need(math.ceil(max(least + mark, least_head)), math.ceil(cells + mark), math.ceil(head))


def _total(needs: Sequence[_Need]) -> float:
    """No space is left outside the first and the last column."""
    return sum(need.least + 2 * SEPARATION for need in needs) - 2 * SEPARATION


def _side_by_side(shown: Sequence[Grid]) -> Iterator[tuple[Grid, list[str]]]:
    """The paper's blocks as one grid wherever they have the same rows, with the title of each column."""

    def names(grid: Grid) -> list[list[str]]:
        return [[cell.text for cell in row[: grid.keys]] for row in grid.rows]

    for _, run in groupby(shown, names):
        first, *others = run
        columns = [*first.columns, *(column for grid in others for column in grid.columns[grid.keys :])]
        rows = [
            [*row, *(cell for grid in others for cell in grid.rows[i][grid.keys :])] for i, row in enumerate(first.rows)
        ]
        titles = [grid.title for grid in (first, *others) for _ in grid.columns[grid.keys :]]
        yield Grid("", columns, rows, first.keys), [""] * first.keys + titles


def _one_key(grid: Grid) -> Grid:
    head = ", ".join(filter(None, (column.head for column in grid.columns[: grid.keys])))
    rows = [
        [Text("; ".join(filter(None, (cell.text for cell in row[: grid.keys])))), *row[grid.keys :]]
        for row in grid.rows
    ]
    return Grid(grid.title, [Column(head), *grid.columns[grid.keys :]], rows, 1)


def _groups(grid: Grid, titles: Sequence[str], needs: Sequence[_Need], width: float) -> list[list[int]]:
    """The columns after the keys, in as few groups as fit, and of those the most even.

    A paper's number stays beside ours. Two blocks with titles share a group only if both are whole in it.
    """

    def fits(columns: list[int], limit: float) -> bool:
        return _total([*needs[: grid.keys], *(needs[j] for j in columns)]) <= limit

    def packed(units: list[list[int]], limit: float) -> list[list[int]]:
        groups: list[list[int]] = []
        for unit in units:
            if groups and fits(groups[-1] + unit, limit):
                groups[-1] = groups[-1] + unit
            else:
                groups.append(unit)
        return groups

    def evenly(units: list[list[int]]) -> list[list[int]]:
        packings = (packed(units, width * percent / 100) for percent in range(50, 101, 2))
        return min(packings, key=len)

    blocks = [list(run) for _, run in groupby(range(grid.keys, len(titles)), lambda j: titles[j])]
    if all(fits(block, width) for block in blocks):
        return evenly(blocks) or [[]]
    groups = []
    for block in blocks:
        firsts = [j for j in block if grid.columns[j].sub != "ours"]
        groups += evenly([[j, j + 1] if grid.columns[j].sub == "paper" else [j] for j in firsts])
    return groups


def _widths(needs: Sequence[_Need], width: float) -> list[float]:
    """What is left over goes first to the cells that would wrap, and then to the heads."""
    widths = [need.least for need in needs]
    spare = max(width - _total(needs), 0)
    for wishes in ([need.cells for need in needs], [need.head for need in needs]):
        lacking = [max(wish - given, 0) for wish, given in zip(wishes, widths, strict=True)]
        share = min(spare / (sum(lacking) or 1), 1)
        widths = [given + int(share * more) for given, more in zip(widths, lacking, strict=True)]
        spare -= share * sum(lacking)
    return widths


def _across(grid: Grid, titles: Sequence[str], width: float) -> Iterator[Part]:
    needs = [_need(grid, j) for j in range(len(grid.columns))]
    if grid.keys > 1 and _total(needs) > width:
        yield from _across(_one_key(grid), titles[grid.keys - 1 :], width)
        return
    for group in _groups(grid, titles, needs, width):
        kept = [*range(grid.keys), *group]
        widths = _widths([needs[j] for j in kept], width)
        wraps = [given < needs[j].cells for given, j in zip(widths, kept, strict=True)]
        rows = [[row[j] for j in kept] for row in grid.rows]
        yield Part(Grid("", [grid.columns[j] for j in kept], rows, grid.keys), [titles[j] for j in kept], widths, wraps)


def parts(shown: Sequence[Grid], width: float) -> list[Part]:
    return [part for grid, titles in _side_by_side(shown) for part in _across(grid, titles, width - 1)]


def _height(texts: Sequence[str], widths: Sequence[float]) -> float:
    return LEADING * max(len(wrapped(text, width)) or 1 for text, width in zip(texts, widths, strict=True))


def _heights(part: Part) -> tuple[float, list[float]]:
    """Of all that stands above its rows, and of each row."""
    top = RULES + _height([column.sub or column.head for column in part.grid.columns], part.widths)
    for line in part.shared_heads:
        top += SHARED_HEAD + _height([head for head, _ in line], [part.width(span) for _, span in line])
    gap = ROW_GAP if any(part.wraps) else 0.0
    rows = []
    for row in part.grid.rows:
        wrapping = [cell.text if wraps else "" for cell, wraps in zip(row, part.wraps, strict=True)]
        rows.append(_height(wrapping, part.widths) + gap)
    return top, rows


def floats(shown: Sequence[Grid], width: float, caption: str, note: str) -> list[list[Part]]:
    """The parts that go into each float. A part is cut between rows only if it is longer than a page.

    The first float has the caption, and each has the note.
    """
    room = HEIGHT - _height([note], [width])
    found: list[list[Part]] = [[]]
    left = room - CAPTION_SCALE * (_height([f"Table 99: {caption}"], [width / CAPTION_SCALE]) + LEADING)
    for part in parts(shown, width):
        rows = list(part.grid.rows)
        top, heights = _heights(part)
        while True:
            if found[-1] and top + sum(heights) > left:
                found.append([])
                left = room - CAPTION_SCALE * LEADING
            # An even share, so that no float is left with a row or two.
            pieces = math.ceil(sum(heights) / max(left - top, LEADING)) or 1
            share = sum(heights) / pieces + max(heights, default=0)
            count = max(sum(each <= min(share, left - top) for each in accumulate(heights)), 1)
            found[-1].append(part._replace(grid=part.grid._replace(rows=rows[:count])))
            left -= top + sum(heights[:count])
            rows = rows[count:]
            heights = heights[count:]
            if not rows:
                break
    return found
