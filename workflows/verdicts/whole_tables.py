"""The verdict on a whole table, from its test and the size of its misses. docs/statistics.md has the reasoning."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from optrepro.workflows.statistics.chances import UP
from optrepro.workflows.statistics.intervals import LEVEL
from optrepro.workflows.statistics.simulation import DRAWS
from optrepro.workflows.study.cells import Key
from optrepro.workflows.verdicts.entries import Entry, Group, Words
from optrepro.workflows.verdicts.quantities import MEAN, Quantity
from optrepro.workflows.verdicts.record import (
    CLOSE,
    FAILING,
    INCONCLUSIVE,
    NOT_JUDGED,
    NOT_REPRODUCED,
    OUTLYING,
    REPRODUCED,
    TableVerdict,
    Verdict,
    points_for,
)
from optrepro.workflows.verdicts.sentences import plain, ratio_text, statistic_text
from optrepro.workflows.verdicts.table_test import TableTest

FEW = 0.25  # the largest share of a table's cells that can be its exceptions
# The resolution of more values than these is that of some of their cells, and so errs on the large side.
MOST_TRIED, MOST_TRIED_IN_A_COLUMN = 200, 60


class Member(NamedTuple):
    """A judged value of a table."""

    place: int  # among all the values
    quantity: Quantity
    verdict: Verdict
    side: int  # on which of our estimate it lies
    distance: float  # from our estimate, in factors of 2 or tens of percentage points
    is_small: bool  # whether that would be a small miss

    @property
    def group(self) -> Group:
        return Group.of(self.quantity)

    @property
    def misses(self) -> bool:
        return self.verdict.word in FAILING

    @property
    def is_far_outside(self) -> bool:
        return (self.misses or self.verdict.word == OUTLYING) and not self.is_small


class WholeTable:
    """Takes a table's values cell by cell, and keeps little of each."""

    def __init__(
        self, quantities: Mapping[int, Quantity], name: Callable[[str, str], str] | None, is_column: bool
    ) -> None:
        """`quantities` has those of all its values, by their places. `name` is a paper's own way to name a cell."""
        self.quantities, self.name = quantities, name
        self.test = TableTest(quantities.values())
        self.stride = math.ceil(len(quantities) / (MOST_TRIED_IN_A_COLUMN if is_column else MOST_TRIED))
        self.cells_added = 0
        self.members: list[Member] = []
        self.clear: list[Member] = []  # the misses that stand after allowing for the number of values
        self.by_chance: list[int] = []  # once it is judged: the places of the misses that chance could give
        self.p_alone = math.inf

    def add_cell(self, values: Sequence[tuple[Member, Entry | None]]) -> None:
        """A value has no entry if too few of our runs give it. A cell with a clear miss stays out of the sums."""
        self.members += [member for member, _ in values]
        entries = [(member, entry) for member, entry in values if entry]
        clear_before = len(self.clear)
        for member, entry in entries:
            p = self.test.p_alone(entry.evidence).item()
            if p > LEVEL or member.misses:
                self.p_alone = min(self.p_alone, p)
            if p <= LEVEL and member.misses:
                self.clear.append(member)
        if entries and len(self.clear) == clear_before:
            is_tried = self.cells_added % self.stride == 0
            self.cells_added += 1
            for _, entry in entries:
                self.test.add(entry, is_tried)

    def _named(self, members: Sequence[Member], whose: str = "") -> list[str]:
        """Their cells, the farthest first, as in "F16 (1,000 times higher)". A mean speaks for its cell."""
        has_variants = len({each.verdict.variant for each in self.members}) > 1
        name = self.name or ("{}, {}" if has_variants else "{}").format
        has_statistics = len({each.verdict.statistic for each in self.members}) > 1
        chosen: dict[Key, Member] = {}
        for member in sorted(members, key=lambda each: (each.quantity.kind != MEAN, -each.distance)):
            chosen.setdefault(member.verdict.cell, member)
        names = []
        for member in sorted(chosen.values(), key=lambda each: (-each.distance, each.place)):
            verdict = member.verdict
            what = f"{statistic_text(verdict.statistic)} " if has_statistics and verdict.statistic != MEAN else ""
            names.append(f"{name(*verdict.cell)} ({whose}{what}{ratio_text(verdict)})")
        return names

    def _direction(self, departing: Collection[tuple[Group, int]]) -> str:
        """As in "the published results are higher", for each kind of value that departs."""
        sides: dict[Words, set[int]] = {}
        for group, side in sorted([*departing, *((each.group, each.side) for each in self.clear)]):
            sides.setdefault(group.words, set()).add(side)
        directions = []
        for words, found in sides.items():
            (noun, lower, higher), side = words, min(found)
            values = [each for each in self.members if each.group.words == words and each.distance > 0]
            misses = Counter(each.side == side for each in values if each.misses)
            if len(found) == 2 or 2 * misses[False] >= max(misses[True], 1):
                directions.append(f"the published {noun} depart in both directions")
            else:
                most_lean = 2 * sum(each.side == side for each in values) > len(values)
                which = "the" if most_lean and (departing or not self._has_few_clear_misses()) else "some"
                directions.append(f"{which} published {noun} are {higher if side == UP else lower}")
        return "; ".join(directions)

    def _has_few_clear_misses(self) -> bool:
        cells = {each.verdict.cell for each in self.members}
        return len({each.verdict.cell for each in self.clear}) <= FEW * len(cells)

    def _how_far(self, far: Sequence[Member]) -> str:
        """The misses speak for the table. Only where there are none do its outlying values."""
        misses = [each for each in far if each.misses]
        counted, how = (misses, "miss the rerun widely") if misses else (far, "are far from the rerun")
        farthest = self._named(counted, "published ")[0]
        if len(counted) == 1:
            return f"it departs from the rerun, and is far from it on {farthest}"
        how_many = "all" if len(counted) == len(self.members) else f"{len(counted)} of the"
        return f"{how_many} {len(self.members)} distinct values that could be tested {how}, most of all {farthest}"

    def _departing(self, table: TableVerdict) -> TableVerdict:
        if far := [each for each in self.members if each.is_far_outside]:
            return table._replace(verdict=NOT_REPRODUCED, reason=self._how_far(far))
        small = [each.is_small for each in self.members if each.distance > 0]
        if 2 * sum(small) < len(small):
            reason = f"it departs from the rerun, and {small.count(False)} of {table.values} values are not near it"
            return table._replace(verdict=NOT_REPRODUCED, reason=reason)
        return table._replace(verdict=CLOSE, reason=f"it departs from the rerun, but {self._why_close()}")

    def _why_close(self) -> str:
        """Below the paper's tolerance a miss is small whatever its ratio, which a reader must be told."""
        misses = [each for each in self.members if each.misses]
        below = [each.verdict.floor for each in misses if each.distance == 0]
        if not below:
            return "no value misses by much"
        where = f"where both values lie within {plain(max(below))} of the optimum, the paper's tolerance or last digit"
        return f"it misses only {where}" if len(below) == len(misses) else f"it misses only by little, or {where}"

    def _with_exceptions(self, table: TableVerdict) -> TableVerdict:
        names = self._named(self.clear)
        verdict = CLOSE if not any(each.is_far_outside for each in self.members) else NOT_REPRODUCED
        reason = f"it agrees with the rerun, except on {', '.join(names)}"
        return table._replace(verdict=verdict, reason=reason, exceptions=names)

    def _is_at_the_optimum(self) -> bool:
        """No factor would change such a table, so there is no error left to notice."""
        return all(
            verdict.verdict == REPRODUCED and abs(verdict.regenerated - verdict.origin) <= quantity.floor
            for _, quantity, verdict, *_ in self.members
        ) and not any(each.quantity.whole for each in self.members)

    def _agreeing(self, table: TableVerdict, tolerance: float) -> TableVerdict:
        factor = 1.0 if self._is_at_the_optimum() else self.test.resolution()
        is_in_points = table.rates == table.values and math.isfinite(factor)
        table = table._replace(resolution=points_for(factor) if is_in_points else factor)
        if factor <= tolerance:
            return table._replace(verdict=REPRODUCED, reason="it agrees with the rerun, which would show an error")
        return table._replace(verdict=INCONCLUSIVE, reason="it agrees with the rerun, but an error could go unnoticed")

    def verdict(self, table: TableVerdict, tolerance: float) -> TableVerdict:
        """`table` with its verdict filled in."""
        if not self.cells_added and not self.clear:
            reason = "none of its values is a usable number from a stated number of runs"
            return table._replace(verdict=NOT_JUDGED, reason=reason)
        together = self.test.p_together()
        departing = {key for key, p in together.items() if p <= LEVEL}
        p = min(self.p_alone, *together.values(), 1.0)
        table = table._replace(
            cells=len({key for each in self.members for key in each.quantity.cells}),
            p=float(f"{max(p, 1 / DRAWS):.3g}"),
            direction=self._direction(departing),
            values=len(self.members),
            rates=sum(bool(each.quantity.whole) for each in self.members),
        )
        if departing or not self._has_few_clear_misses():
            return self._departing(table)

        excepted = {each.verdict.cell for each in self.clear}
        others = [each for each in self.members if each.verdict.cell not in excepted]
        by_chance = [each for each in others if each.misses]
        outlying = [each for each in others if each.is_far_outside and not each.misses]
        table = table._replace(chance_misses=self._named(by_chance), outlying=self._named(outlying))
        self.by_chance = [each.place for each in by_chance]
        return self._with_exceptions(table) if excepted else self._agreeing(table, tolerance)
