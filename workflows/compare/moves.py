"""What moved between a guard's stored runs and new ones: the statistical tier, measure by measure."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from tabulate import tabulate

from optrepro.workflows.compare.contrasts import BETTER, WORSE
from optrepro.workflows.compare.scoring import Rule, first_hits
from optrepro.workflows.declaration.cells import Cell
from optrepro.workflows.regression.statistical import FALSE_ALARMS, SCREEN_LEVEL, describe, p_values
from optrepro.workflows.statistics.comparisons import rank_test
from optrepro.workflows.statistics.samples import Sample


class Move(NamedTuple):
    problem: str
    measure: str
    before: str
    now: str
    direction: str
    p: float  # corrected for the number of measures


class Watch(NamedTuple):
    """Over one problem."""

    problem: str
    rule: Rule
    stored: Sample
    worse_only: bool

    @classmethod
    def of(cls, cell: Cell, stored: Sample, worse_only: bool) -> "Watch":
        return cls(cell.problem, Rule.of(cell.setup), stored, worse_only)

    def _merits(self, sample: Sample) -> Sample:
        """What can get worse. Spending more is not worse in itself, nor is passing the target by less."""
        setup, sign = self.rule.setup, self.rule.sign
        if setup.success is None:
            return Sample({"best": sample.best})
        best = sign * np.maximum(sign * sample.best, sign * setup.success) if setup.stop_at_success else sample.best
        return Sample({"best": best, "success": sample.success, "first_success": first_hits(sample)})

    def _direction(self, measure: str, old: Sample, new: Sample) -> str:
        sign = {"best": self.rule.sign, "success": -1, "first_success": 1}.get(measure)
        values = [(sign or 1) * each.values.get(measure, np.full(len(each), np.nan)) for each in (new, old)]
        return ((BETTER, WORSE) if sign else ("down", "up"))[int(rank_test(*values).larger > 0.5)]

    def _tests(self, new: Sample) -> tuple[int, list[Move]]:
        """How many measures are tested, and those that count, with p not yet corrected."""
        old, new = (self._merits(each) if self.worse_only else each for each in (self.stored, new))
        moves = [
            Move(self.problem, name, describe(name, old), describe(name, new), self._direction(name, old, new), p[0])
            for name, p in p_values(old, new).items()
        ]
        return len(moves), [each for each in moves if each.direction == WORSE or not self.worse_only]

    def suspects(self, new: Sample) -> bool:
        return any(each.p <= SCREEN_LEVEL for each in self._tests(new)[1])

    def confirmed(self, new: Sample, problems: int) -> list[Move]:
        measures, moves = self._tests(new)
        return [each._replace(p=each.p * measures) for each in moves if each.p * measures < FALSE_ALARMS / problems]


def table(moves: Sequence[Move]) -> str:
    return tabulate([[*each[:-1], f"{each.p:.1g}"] for each in moves], Move._fields, disable_numparse=True)
