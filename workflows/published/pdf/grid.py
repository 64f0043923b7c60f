"""Cuts the lines of a table into cells. Its columns are what its rows of numbers leave between their gaps."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile
from statistics import median

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.blocks import is_meaningful
from optrepro.workflows.published.numerals import CROWDED, is_like_a_value, numerals_in, whole_number
from optrepro.workflows.published.panels import cell_at
from optrepro.workflows.published.pdf.lines import Text, TextLine
from optrepro.workflows.published.pdf.page import UNKNOWN, Box
from optrepro.workflows.published.pdf.spans import Extent, first_slots, nearest
from optrepro.workflows.published.record import some

SUMMARY = re.compile(r"average|avg|mean rank|sum", re.IGNORECASE)


def _across(text: Text) -> Extent:
    return Extent(text.left, text.right)


def _down(text: Text | TextLine, size: float) -> Extent:
    return Extent(text.base - 0.7 * size, text.base)


def _is_heading(line: TextLine, is_first: bool) -> bool:
    first = line.phrases[0].text
    if not line.numbers:
        words = [phrase for phrase in line.phrases if re.search(r"[^\W\d]", phrase.text)]
        words = [phrase for phrase in words if not phrase.is_second_number]
        return (
            len(words) > 1 and not labels.is_left_out(first) and not any(is_like_a_value(each.text) for each in words)
        )
    wholes = [whole_number(number.text) for number in line.numbers]
    if not all(wholes) or labels.is_left_out(first):
        return False
    count_up = len(wholes) > 2 and all(second == (first or 0) + 1 for first, second in pairwise(wholes))
    has_key_word = all(map(labels.key_word, re.split(r"[ /\\-]+", first)))
    return is_first or has_key_word or (count_up and not labels.statistics_in(first)) or not line.is_row


def blocks_of(lines: Sequence[TextLine]) -> list[tuple[list[TextLine], list[TextLine]]]:
    """The headings and the body of each. Stacked blocks need not share their columns."""
    blocks: list[tuple[list[TextLine], list[TextLine]]] = [([], [])]
    for line in lines:
        headings, body = blocks[-1]
        if not body and (not line.numbers or _is_heading(line, not headings)):
            headings.append(line)
        elif body and len(line.phrases) > 2 and _is_heading(line, False) and (line.is_row or not line.numbers):
            sections = list(takewhile(lambda each: len(each.phrases) <= 2 and not each.numbers, reversed(body)))[::-1]
            del body[len(body) - len(sections) :]
            blocks.append(([*sections, line], []))
        else:
            body.append(line)
    return [(headings, body) for headings, body in blocks if any(line.is_row for line in body)]


def _merged(extents: Iterable[Extent]) -> list[Extent]:
    merged: list[Extent] = []
    for extent in sorted(extents):
        if merged and extent.start < merged[-1].end:
            merged[-1] = Extent(merged[-1].start, max(merged[-1].end, extent.end))
        else:
            merged.append(extent)
    return merged


def _put(cells: list[str], column: int, text: str) -> None:
    """Two numbers in one cell must not pass for one. A sign without a name after a bracket is the mark of a test."""
    text = re.sub(rf"(?<=\)) ?\^?{UNKNOWN}$|\^{UNKNOWN}$", "†", text)
    between = CROWDED if numerals_in(cells[column]) and re.match(r"-?[\d.]", text) else " "
    cells[column] = f"{cells[column]}{between}{text}" if cells[column] else text


def _with_second_lines(found: list[tuple[TextLine, str]], pitch: float) -> list[tuple[TextLine, str]]:
    """`JADE` over `(with archive)`, or `Robot` over `kinematics`, is one label."""
    joined = found[:1]
    for (before, _), (line, text) in pairwise(found):
        above, name = joined[-1]
        goes_on = re.match(r"\(\D|[a-z]{3,}\b(?![-/])", text) and name[0].isalnum() and not name.islower()
        if goes_on and line.base - before.base < 1.3 * pitch and not labels.statistics_in(text):
            joined[-1] = (above, f"{name} {text}")
        else:
            joined.append((line, text))
    return joined


def _is_unfinished(text: str) -> bool:
    return text.count("(") > text.count(")") or re.search(r"\w[-/]$", text) is not None


def _unwrapped(rows: list[list[str]]) -> list[list[str]]:
    """Where a heading is broken within a word or a bracket, the next line belongs to the same row."""
    whole = rows[:1]
    for row in rows[1:]:
        if len(row) == len(whole[-1]) and any(map(_is_unfinished, whole[-1])):
            pairs = zip(whole[-1], row, strict=True)
            whole[-1] = [
                upper + lower if upper.endswith(("-", "/")) else f"{upper} {lower}".strip() for upper, lower in pairs
            ]
        else:
            whole.append(row)
    return whole


class Grid:
    """One block."""

    def __init__(
        self, headings: Sequence[TextLine], body: Sequence[TextLine], sideways: Sequence[Text], rules: Sequence[Box]
    ) -> None:
        self.rules = rules
        self.notes: list[str] = []
        most = max(len(line.numbers) for line in body)
        self.full = [line for line in body if len(line.numbers) > most / 2 and not self._sums_up(line)] or list(body)
        self.size = median(line.size for line in self.full)
        self.columns = _merged(_across(phrase) for line in self.full for phrase in line.phrases)
        self.first_value = self._first_value(headings)

        # A label that spans an even number of rows stands between two of them, on a line of its own.
        edge = self.columns[self.first_value].start
        rows = [
            line
            for line in body
            if line.phrases[-1].left >= edge - self.size and (line.numbers or len(line.phrases) > 1)
        ]
        pitch = median([second.base - first.base for first, second in pairwise(rows)] or [self.size])
        self.between = [
            line
            for line in body
            if line.phrases[-1].right < edge and min(abs(line.base - row.base) for row in rows or body) < 0.75 * pitch
        ]
        if astray := [label.text for label in sideways if label.right > edge]:
            raise InputError(f"it has text that is turned sideways among its numbers ({some(astray, 4)})")
        self.between += [TextLine([label]) for label in sideways]
        self.rows = rows
        self.pitch = pitch
        self.columns = _merged([*self.columns, *(_across(each) for line in self.between for each in line.phrases)])
        self.first_value = sum(column.end <= edge for column in self.columns)
        self.headings = headings
        self.body = [line for line in body if line not in self.between]

    @staticmethod
    def _sums_up(line: TextLine) -> bool:
        return labels.is_left_out(line.phrases[0].text) or SUMMARY.match(line.phrases[0].text) is not None

    def _first_value(self, headings: Sequence[TextLine]) -> int:
        """Words name the rows, and so do whole numbers at the left edge or under a heading such as `Gen`."""
        for index, column in enumerate(self.columns):
            texts = [each.text for line in self.full for each in line.numbers if _across(each).overlap(column) > 0]
            above = [each.text for line in headings for each in line.phrases if _across(each).overlap(column) > 0]
            is_key = index == 0 or not above or any(map(labels.key_word, above))
            if texts and not (is_key and all(map(whole_number, texts))):
                return index
        return len(self.columns) - 1

    def _cells(self, phrases: Iterable[Text]) -> list[str]:
        cells = [""] * len(self.columns)
        for phrase in phrases:
            touched = [index for index, column in enumerate(self.columns) if _across(phrase).overlap(column) > 0]
            is_label = touched and touched[0] < self.first_value and phrase.left < self.columns[touched[0]].centre
            _put(cells, touched[0] if is_label else nearest(_across(phrase), self.columns), phrase.text)
        return cells

    def _is_headed_by_a_key_word(self, column: int) -> bool:
        """Such as `Function`, whose labels cannot be done without."""
        return any(labels.key_word(self._cells(line.phrases)[column]) for line in self.headings)

    def _place_labels(self, table: dict[float, list[str]], first_row: Sequence[str]) -> None:
        """Move each label into the first row that it spans. `table` has the cells of each row, by its baseline."""
        last = max(line.base for line in self.full)
        rows = [line for line in self.rows if line.base <= last or not any(table[line.base][: self.first_value - 1])]
        rows = list(takewhile(lambda line: line.base <= last or not table[line.base][0], rows))
        slots = [_down(line, self.size) for line in rows]
        for column in reversed(range(self.first_value)):
            found = [(line, table[line.base][column]) for line in rows]
            found += [
                (line, self._cells(line.phrases)[column]) for line in self.between if line.base < last + self.pitch
            ]
            found = sorted(((line, text) for line, text in found if text), key=lambda each: each[0].base)
            is_innermost = column == self.first_value - 1
            if not found or (is_innermost and found[0][0] is rows[0] and all(line in rows for line, _ in found)):
                continue  # they are in place
            inner = ["" if is_innermost else table[line.base][column + 1] for line in rows]
            if len(set(inner)) < len(inner) and len(found) < len(rows):
                found = _with_second_lines(found, self.pitch)
            centre = self.columns[column].centre
            rules = [rule.top for rule in self.rules if rule.left < centre < rule.right and rule.bottom - rule.top < 3]
            first = cell_at(first_row, column + 1) if cell_at(first_row, column + 1) in inner else ""
            extents = [_down(line, self.size) for line, _ in found]
            starts = first_slots(extents, slots, inner, rules, 0.3 * self.pitch, first)
            texts = [text for _, text in found]
            for line in rows:
                table[line.base][column] = ""
            if starts is not None:
                for start, text in zip(starts, texts, strict=True):
                    table[rows[start].base][column] = text
            elif (
                is_innermost
                or self._is_headed_by_a_key_word(column)
                or any(is_meaningful(text) or is_like_a_value(text) for text in texts)
            ):
                raise InputError(f"it does not show which rows {some(texts, 4)} stand for")
            else:
                self.notes.append(f"Nothing is taken from the labels {some(texts)}.")

    def _rules_around(self, line: TextLine, below: TextLine) -> list[float]:
        """Those between its headings, or else the starts of those that underline them."""
        level = line.base - 0.3 * line.size
        upright = [rule.left for rule in self.rules if rule.top < level < rule.bottom]
        under = _merged(
            Extent(rule.left, rule.right + 0.5)
            for rule in self.rules
            if line.base < rule.top <= rule.bottom < below.base
        )
        return upright or [extent.start for extent in under]

    def _upper_heading(self, line: TextLine, below: TextLine, inner: list[str]) -> list[str]:
        spanned = [index for index in range(self.first_value, len(self.columns)) if inner[index]]
        spanning = [
            phrase
            for phrase in line.phrases
            if nearest(_across(phrase), self.columns) in spanned
            or any(_across(phrase).overlap(self.columns[index]) > 0 for index in spanned)
            or (
                spanned
                and self.columns[spanned[0]].end < phrase.centre < self.columns[spanned[-1]].start
                and not labels.is_left_out(phrase.text)
            )
        ]
        cells = self._cells(phrase for phrase in line.phrases if phrase not in spanning)
        if not spanning:
            return cells
        slots = [self.columns[index] for index in spanned]
        inner_labels = [inner[index] for index in spanned]
        extents = list(map(_across, spanning))
        starts = first_slots(extents, slots, inner_labels, self._rules_around(line, below), 2 * self.size)
        if starts is None:
            raise InputError(f"it does not show which columns {some([each.text for each in spanning], 4)} stand for")
        for start, phrase in zip(starts, spanning, strict=True):
            _put(cells, spanned[start], phrase.text)
        return cells

    def _is_section(self, line: TextLine, cells: list[str], is_lowest: bool) -> bool:
        """Whether this line among the headings is a caption, such as `D = 30`."""
        if len(line.phrases) > 1 or len(self.headings) == 1 or len(self.columns) == self.first_value + 1:
            return False
        ends_a_heading = line.text.count(")") > line.text.count("(")
        return any(cells[: self.first_value]) or (is_lowest and not ends_a_heading)

    def _centred_headings(self) -> list[str] | None:
        """One row of headings makes three lines if some are wrapped and the others stand at half their height."""
        if len(self.headings) != 3:
            return None
        lines = [self._cells(line.phrases) for line in self.headings]
        upper, middle, lower = ({index for index, text in enumerate(cells) if text} for cells in lines)
        has_all_columns = upper | middle >= set(range(self.first_value, len(self.columns)))
        if upper != lower or upper & middle or not has_all_columns or max(middle) < self.first_value:
            return None
        return [" ".join(filter(None, parts)) for parts in zip(*lines, strict=True)]

    def plain_rows(self) -> list[list[str]]:
        """Each line as it stands, with no heading or label moved to the start of its span."""
        body = sorted([*self.body, *self.between], key=lambda line: line.base)
        return [self._cells(line.phrases) for line in [*self.headings, *body]]

    def heading_rows(self) -> list[list[str]]:
        if centred := self._centred_headings():
            return [centred]
        rows: list[list[str]] = []
        below = None
        corners = []
        for line in reversed(self.headings):
            cells = self._cells(line.phrases)
            if not any(cells[self.first_value :]) and all(labels.key_word(each.text) for each in line.phrases):
                corners.append(cells)  # set half a line apart from the others
            elif self._is_section(line, cells, below is None):
                rows.insert(0, [line.text])
            else:
                inner = next((row for row in rows if len(row) > 1), None)
                rows.insert(0, self._upper_heading(line, below, inner) if below and inner else cells)
                below = line
        if top := next((row for row in rows if len(row) > 1), None):
            for cells in corners:
                top[:] = [f"{own} {other}".strip() for own, other in zip(cells, top, strict=True)]
        return _unwrapped(rows)

    def body_rows(self, first_row: Sequence[str]) -> list[list[str]]:
        """`first_row` is that of the whole table, if this block is not its first."""
        table = {line.base: self._cells(line.phrases) for line in self.rows}
        self._place_labels(table, first_row)
        return [table.get(line.base, [line.text]) for line in self.body]
