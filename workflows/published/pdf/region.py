"""Finds the captions of a page, and the lines of the table that belongs to each."""

import math
import re
from collections.abc import Sequence
from statistics import median, mode
from typing import NamedTuple

from optrepro.workflows.published.pdf.lines import WITHIN_SENTENCE, Text, TextLine, lines_of, words_of
from optrepro.workflows.published.pdf.page import Page

CAPTION = re.compile(r"(?:TABLE|Table|Tab\.) ?([A-Z]?\.?\d+(?:\.\d+)*[a-z]?|[IVXL]+)(?:$| ?[.:—|-]| (?=[^a-z]|cont))")
FIGURE = re.compile(r"(Fig\.|Figure|FIGURE|Algorithm) ?\d")
CONTINUED = re.compile(r"\bcont(inued|inuation|d|\.)", re.IGNORECASE)
MOST_HEADINGS = 8  # lines before the first row
# Between baselines, in ems.
NEXT_LINE = 1.45
NEXT_PARAGRAPH = 2.4
NEXT_BLOCK = 6.0
EVERYWHERE = (-math.inf, math.inf)
Strip = tuple[float, float]  # of a page, from left to right


class Caption(NamedTuple):
    number: str
    words: Sequence[Text]  # of its first line

    @property
    def base(self) -> float:
        return self.words[0].base


class Region(NamedTuple):
    caption: str  # without the table's number
    lines: list[TextLine]
    notes: list[str]  # the small print under it


def _gap(first: TextLine, second: TextLine) -> float:
    return abs(second.base - first.base) / max(first.size, second.size)


def _begins(pattern: re.Pattern[str], stretch: Sequence[Text]) -> re.Match[str] | None:
    return pattern.match(" ".join(word.text for word in stretch))


def _begins_a_float(line: TextLine) -> bool:
    return any(_begins(CAPTION, stretch) or _begins(FIGURE, stretch) for stretch in line.stretches[:1])


def _table_lines(lines: Sequence[TextLine]) -> list[TextLine]:
    """From the first line on, downwards or upwards, as far as they look like one table."""
    taken: list[TextLine] = []
    for index, line in enumerate(lines):
        rows = [each for each in taken if each.is_row]
        repeats_corner = bool(rows) and len(line.phrases) > 1 and line.phrases[0].text == taken[0].phrases[0].text
        if _begins_a_float(line) or (taken and _gap(taken[-1], line) > NEXT_BLOCK and not repeats_corner):
            break
        if not rows and (len(taken) > MOST_HEADINGS or (line.is_prose and taken and taken[-1].is_prose)):
            break
        if rows and (line.is_prose or (len(line.words) > 2 and line.size > 1.15 * rows[-1].size)):
            break
        if rows and _gap(taken[-1], line) > NEXT_PARAGRAPH:
            width = median(len(row.numbers) for row in rows)
            ahead = [each for each in lines[index : index + 4] if abs(each.size / rows[-1].size - 1) < 0.05]
            if line not in ahead or not any(each.is_row and len(each.numbers) >= width / 2 for each in ahead):
                break
        taken.append(line)
    return taken if any(line.is_row for line in taken) else []


def _width(lines: Sequence[TextLine]) -> int:
    return mode(len(line.numbers) for line in lines if line.is_row)


def _gutter(words: Sequence[Text], middle: float) -> float:
    """Between two columns, if the page has them. Its margins may be unequal."""

    def crossing(place: float) -> int:
        return sum(word.left - 2 < place < word.right + 2 for word in words)

    clearest = min((middle + shift for shift in sorted(range(-30, 31, 2), key=abs)), key=crossing)
    return clearest if crossing(clearest) < crossing(middle) / 2 else middle


class Layout:
    """The words of a page that has one column or two."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.words = words_of(page.glyphs)
        self.middle = _gutter(self.words, page.middle)
        self.captions = [
            Caption(found[1], stretch)
            for line in lines_of(self.words)
            for stretch in self._stretches(line)
            if (found := _begins(CAPTION, stretch)) and not self._goes_on_a_paragraph(stretch[0])
        ]

    def _stretches(self, line: TextLine) -> list[list[Text]]:
        """A narrow gutter may leave both columns in one stretch."""
        right = [word for word in line.words if word.left > self.middle]
        crossing = [stretch for stretch in line.stretches if right and right[0] in stretch[1:]]
        is_apart = any(stretch[stretch.index(right[0]) - 1].gap_to(right[0]) > 0.8 for stretch in crossing)
        return [*line.stretches, right] if is_apart else line.stretches

    def _goes_on_a_paragraph(self, first: Text) -> bool:
        above = [word for word in self.words if 0.5 < (first.base - word.base) / first.size < NEXT_LINE]
        return any(
            line.is_prose for line in lines_of(word for word in above if 0 <= word.right - first.left < 20 * first.size)
        )

    def _lines(self, strip: Strip) -> list[TextLine]:
        return lines_of(word for word in self.words if strip[0] < word.centre < strip[1])

    def _has_rule_between(self, upper: TextLine, lower: TextLine) -> bool:
        centre = lower.words[0].centre
        return any(
            upper.base + 0.2 * upper.size < rule.top < lower.base and rule.left <= centre <= rule.right
            for rule in self.page.rules
        )

    def _split_at(self, caption: Caption, strip: Strip) -> tuple[list[TextLine], list[TextLine], list[TextLine]]:
        """The lines above the caption from the nearest on, its own, and those below."""
        lines = self._lines(strip)
        start = min(range(len(lines)), key=lambda index: abs(lines[index].base - caption.base))
        end = start + 1
        while end < len(lines) and _gap(lines[end - 1], lines[end]) < NEXT_PARAGRAPH:
            line = lines[end]
            is_text = line.is_prose or (len(line.stretches) == 1 and len(line.numbers) <= len(line.words) / 2)
            if not is_text or self._has_rule_between(lines[end - 1], line) or _begins_a_float(line):
                break
            end += 1
        return lines[:start][::-1], lines[start:end], lines[end:]

    def _near(self, caption: Caption, strip: Strip, upwards: bool) -> list[TextLine]:
        above, own, below = self._split_at(caption, strip)
        lines, edge = (above, own[0]) if upwards else (below, own[-1])
        return _table_lines(lines) if lines and _gap(edge, lines[0]) < NEXT_BLOCK else []

    def _stand_below(self, strip: Strip) -> bool:
        """Whether a table comes before the first caption, and none after the last."""
        captions = [caption for caption in self.captions if strip[0] < caption.words[0].centre < strip[1]]
        return bool(self._near(captions[0], strip, upwards=True)) and not self._near(captions[-1], strip, upwards=False)

    def _in_strip(self, caption: Caption, strip: Strip) -> Region:
        _, own, below = self._split_at(caption, strip)
        text = CAPTION.sub("", " ".join(line.text for line in own), count=1).strip()
        if self._stand_below(strip):
            return Region(text, self._near(caption, strip, upwards=True)[::-1], [])
        lines = self._near(caption, strip, upwards=False)
        return Region(text, lines, _small_print(lines, below[len(lines) :]))

    def _beside(self, caption: Caption) -> Region | None:
        """A caption in the margin is level with the table's first rule."""
        first = caption.words[0]
        level = [rule for rule in self.page.rules if 0 < (first.base - rule.top) / first.size < WITHIN_SENTENCE]
        rule = min(level, key=lambda rule: rule.left, default=None)
        if rule is None or not first.right + 4 * first.size < rule.left < self.middle - 2 * first.size:
            return None
        own = self._split_at(caption, (-math.inf, rule.left))[1]
        below = [line for line in self._lines((rule.left, math.inf)) if line.base > rule.top]
        lines = _table_lines(below)
        text = CAPTION.sub("", " ".join(line.text for line in own), count=1).strip()
        return Region(text, lines, _small_print(lines, below[len(lines) :]))

    def _goes_on_in(self, other: Strip, region: Region, caption: Caption) -> bool:
        """Whether the rows go on in the other half of the page, where no table of its own begins."""
        size = caption.words[0].size
        for each in self.captions:
            if other[0] < each.words[0].left < other[1] and abs(each.base - caption.base) < NEXT_BLOCK * size:
                return False
        rows = [line.base for line in region.lines if line.is_row]
        levels = [line.base for line in self._lines(other) if not line.is_prose]
        return sum(any(abs(level - row) < 0.15 * size for level in levels) for row in rows) > 0.6 * len(rows)

    def continuation_of(self, region: Region) -> Region | None:
        """The rows with which this page begins, under no caption, if they are as wide as those of `region`."""
        lines = self._lines(EVERYWHERE)
        has_running_head = len(lines) > 1 and _gap(lines[0], lines[1]) > NEXT_PARAGRAPH
        found = _table_lines(lines[has_running_head:])
        if not found or found[0].is_prose or _width(found) != _width(region.lines):
            return None
        has_own_caption = any(caption.base < found[-1].base for caption in self.captions)
        if has_own_caption or (self.captions and self._stand_below(EVERYWHERE)):
            return None
        return Region("continued", found, [])

    def numbers_next_to(self, region: Region) -> list[TextLine]:
        """The lines of numbers just above and below it, which may be rows that were not taken for such."""
        if not region.lines:
            return []
        words = [word for line in region.lines for word in line.words]
        lines = self._lines((min(word.left for word in words), max(word.right for word in words)))
        first, last = region.lines[0], region.lines[-1]
        above = [line for line in reversed(lines) if line.base < first.base - 0.3 * first.size]
        below = [line for line in lines if line.base > last.base + 0.3 * last.size]
        found = []
        for edge, outwards in ((first, above), (last, below)):
            for line in outwards:
                if _gap(edge, line) > NEXT_BLOCK or _begins_a_float(line):
                    break
                if line.may_hold_results:
                    found.append(line)
                    edge = line
        return [line for line in found if line.text not in " ".join([region.caption, *region.notes])]

    def region_of(self, caption: Caption) -> Region:
        if beside := self._beside(caption):
            return beside
        middle = self.middle
        if any(word.left < middle < word.right for word in caption.words) and len(caption.words) < 3:
            return self._in_strip(caption, EVERYWHERE)
        own, other = (-math.inf, middle), (middle, math.inf)
        if caption.words[0].centre > middle:
            own, other = other, own
        half = self._in_strip(caption, own)
        levels = [line.base for line in half.lines if not line.is_prose]
        crosses = any(
            word.left < middle < word.right and any(abs(word.base - level) < 0.3 * word.size for level in levels)
            for word in self.words
        )
        if half.lines and not crosses and not self._goes_on_in(other, half, caption):
            return half
        return self._in_strip(caption, EVERYWHERE)


def _small_print(table: Sequence[TextLine], following: Sequence[TextLine]) -> list[str]:
    notes = []
    above = table[-1] if table else None
    for line in following:
        if (
            above is None
            or _gap(above, line) > NEXT_PARAGRAPH
            or line.size > 1.05 * above.size
            or _begins_a_float(line)
        ):
            break
        notes.append(line.text)
        above = line
    return notes
