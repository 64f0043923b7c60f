"""Finds the first of the columns that a heading spans, or the first of the rows that a label spans.

                DE                  Best   1.5            DE
        Best   Mean   Std      F1   Mean   2.5            ---------------
                                    Std    0.4            rand/1   best/1

Columns and rows are both slots along a line. The labels of the next level show the spans if they repeat themselves;
else the rules do; else the labels must all stand at the start of their spans, or all in the middle.
"""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple


class Extent(NamedTuple):
    start: float
    end: float

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2

    def overlap(self, other: "Extent") -> float:
        """Negative, by their distance, if they are apart."""
        return min(self.end, other.end) - max(self.start, other.start)


def nearest(label: Extent, slots: Sequence[Extent]) -> int:
    return max(range(len(slots)), key=lambda index: label.overlap(slots[index]))


def _one_in_each(starts: list[int], labels: Sequence[Extent], slots: Sequence[Extent]) -> list[int] | None:
    """The starts, if each of their spans holds one label. The first spans may hold none."""
    starts = starts[-len(labels) :]
    spans = [bisect(starts, nearest(label, slots)) - 1 for label in labels]
    return starts if spans == list(range(len(labels))) else None


def _by_repeats(
    labels: Sequence[Extent], slots: Sequence[Extent], inner: Sequence[str], first: str
) -> list[int] | None:
    first = first or next((text for text in inner if text and inner.count(text) > 1), "")
    starts = [index for index, text in enumerate(inner) if text and text == first]
    return _one_in_each(starts, labels, slots) if len(starts) == len(labels) else None


def _by_rules(labels: Sequence[Extent], slots: Sequence[Extent], rules: Sequence[float]) -> list[int] | None:
    centres = [slot.centre for slot in slots]
    starts = sorted({0} | {bisect(centres, rule) for rule in rules} - {len(slots)})
    return _one_in_each(starts, labels, slots) if len(starts) > 1 else None


def _centred(labels: Sequence[Extent], slots: Sequence[Extent], tolerance: float) -> list[int] | None:
    starts = [0]
    for label in labels:
        start = starts[-1]
        misses = {
            end: abs((slots[start].start + slots[end].end) / 2 - label.centre) for end in range(start, len(slots))
        }
        if not misses or min(misses.values()) > tolerance:
            return None
        starts.append(min(misses, key=misses.__getitem__) + 1)
    return starts[:-1] if starts[-1] == len(slots) else None


def _at_their_starts(labels: Sequence[Extent], slots: Sequence[Extent], tolerance: float) -> list[int] | None:
    starts = [min(range(len(slots)), key=lambda index: abs(slots[index].start - label.start)) for label in labels]
    are_flush = all(
        abs(slots[start].start - label.start) < tolerance for start, label in zip(starts, labels, strict=True)
    )
    return starts if are_flush and starts[0] == 0 and len(set(starts)) == len(starts) else None


def first_slots(
    labels: Sequence[Extent],
    slots: Sequence[Extent],
    inner: Sequence[str],
    rules: Sequence[float],
    tolerance: float,
    first: str = "",
) -> list[int] | None:
    """For each label, in order; None if that cannot be told. `inner` has the next level's label for each slot.

    A page may begin within a span, so one that continues a table is told the `first` inner label of a span.
    """
    own = [nearest(label, slots) for label in labels]
    if own == list(range(len(slots))):
        return own
    if starts := _by_repeats(labels, slots, inner, first) or _by_rules(labels, slots, rules):
        return starts

    def spans(starts: list[int]) -> list[list[str]]:
        return [list(inner[start:end]) for start, end in pairwise([*starts, len(slots)])]

    def has_no_repeats(starts: list[int]) -> bool:
        return all(span.count(text) == 1 for span in spans(starts) for text in span if text)

    flush, centred = _at_their_starts(labels, slots, tolerance), _centred(labels, slots, tolerance)
    if flush and centred and flush != centred:
        if has_no_repeats(flush) != has_no_repeats(centred):
            return flush if has_no_repeats(flush) else centred
        return flush if len(set(map(len, spans(flush)))) == 1 else None
    return flush or centred
