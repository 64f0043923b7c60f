"""How the guard decides, problem by problem, whether an optimiser's results have moved from the stored ones.

1. It repeats the first stored runs. If they give the stored bits, the problem passes.
2. Otherwise it takes a first look, on other seeds. If no measure looks suspect, the problem passes.
3. Otherwise it adds runs, and tests each measure. Only this step can fail, so its level bounds the false alarms.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from tabulate import tabulate

from optrepro.workflows.compare.contrasts import BETTER, WORSE
from optrepro.workflows.compare.scoring import Rule, first_hits
from optrepro.workflows.regression.statistical import FALSE_ALARMS, FIRST_SEED, SCREEN_LEVEL, describe, p_values
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.statistics.comparisons import rank_test

STORED_RUNS = 100  # by default
REPEATED_RUNS = 15  # by default; with `runs=`, half of those
FIRST_LOOK_RUNS = 30
FIRST_LOOK_LEVEL = 0.15  # lenient, since a real change that passes here is missed
OLD_FORMAT_RUNS = 30  # by default, against results that were stored in format 1 or 2

Draw = Callable[[int, range], Sample]  # makes the runs of these numbers under a master seed


class Move(NamedTuple):
    problem: str
    measure: str
    before: str
    now: str
    direction: str
    p: float  # corrected for the number of measures


def repeated_runs(runs: int | None, stored: Sample) -> int:
    return min(REPEATED_RUNS if runs is None else runs // 2, len(stored.fingerprints))


def _joined(first: Sample, second: Sample) -> Sample:
    return Sample({name: np.concatenate([values, second.values[name]]) for name, values in first.values.items()})


class ProblemGuard(NamedTuple):
    """One problem's stored results, and the terms on which new ones are held to them."""

    problem: str
    rule: Rule
    stored: Sample
    worse_only: bool
    problems: int  # how many share the allowance of false alarms

    def moves(self, draw: Draw, runs: int | None) -> list[Move]:
        """What has moved; nothing if the problem passes."""
        __tracebackhide__ = True
        for number in range(repeated_runs(runs, self.stored)):
            if draw(MASTER_SEED, range(number, number + 1)).fingerprints[0] != self.stored.fingerprints[number]:
                break
        else:
            return []
        runs = runs or len(self.stored)
        new = draw(FIRST_SEED, range(min(FIRST_LOOK_RUNS, runs)))
        if not self._is_suspect(new, FIRST_LOOK_LEVEL):
            return []
        if runs > FIRST_LOOK_RUNS:
            new = _joined(new, draw(FIRST_SEED, range(FIRST_LOOK_RUNS, runs)))
        return self._confirmed(new)

    def moves_from_old_format(self, draw: Draw, runs: int | None) -> list[Move]:
        """Formats 1 and 2 have few runs and the bits of only two: a screen, then a confirmation on fresh runs."""
        __tracebackhide__ = True
        runs = runs or OLD_FORMAT_RUNS
        if not self._is_suspect(draw(FIRST_SEED, range(runs // 2)), SCREEN_LEVEL):
            return []
        return self._confirmed(draw(FIRST_SEED + 1, range(runs)))

    @property
    def level(self) -> float:
        """The p-value below which one measure fails."""
        return FALSE_ALARMS / self.problems / self._measures

    @property
    def _measures(self) -> int:
        stored = self._tested(self.stored)
        has_no_criterion = "success" in stored.values and np.isnan(stored.success).any()
        return len(stored.values) - 1 if has_no_criterion else len(stored.values)

    def _tested(self, sample: Sample) -> Sample:
        """With `worse_only`, what can get worse: spending more cannot in itself, nor can passing the target by less."""
        if not self.worse_only:
            return sample
        setup, sign = self.rule.setup, self.rule.sign
        if setup.success is None:
            return Sample({"best": sample.best})
        best = sign * np.maximum(sign * sample.best, sign * setup.success) if setup.stop_at_success else sample.best
        return Sample({"best": best, "success": sample.success, "first_success": first_hits(sample)})

    def _direction(self, measure: str, old: Sample, new: Sample) -> str:
        sign = {"best": self.rule.sign, "success": -1, "first_success": 1}.get(measure)
        values = [(sign or 1) * each.values.get(measure, np.full(len(each), np.nan)) for each in (new, old)]
        rose = rank_test(*values).larger > 0.5
        if sign is None:
            return "up" if rose else "down"
        return WORSE if rose else BETTER

    def _below(self, new: Sample, level: float) -> list[Move]:
        """The measures that count and whose p-value is below the level."""
        old, new = self._tested(self.stored), self._tested(new)
        moves = []
        for name, (p,) in p_values(old, new).items():
            if p >= level:
                continue
            direction = self._direction(name, old, new)
            if direction == WORSE or not self.worse_only:
                before, now = describe(name, old), describe(name, new)
                moves.append(Move(self.problem, name, before, now, direction, p * self._measures))
        return moves

    def _is_suspect(self, new: Sample, level: float) -> bool:
        return bool(self._below(new, level))

    def _confirmed(self, new: Sample) -> list[Move]:
        return self._below(new, self.level)


def table(moves: Sequence[Move]) -> str:
    return tabulate([[*each[:-1], f"{each.p:.1g}"] for each in moves], Move._fields, disable_numparse=True)
