"""The one rule under which a guest and a paper's method are scored, whatever the paper's own tables count."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from optrepro.common.arrays import Floats
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.resolving import resolve
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study.cells import Setup

# What an algorithm is in a comparison. The paper's methods are counted in groups; the recommended are among its own.
GUEST = "guest"
GROUPS = OWN, RECOMMENDED, BASELINE = ("own", "recommended", "baseline")


class Algorithm(NamedTuple):
    """A guest, or one of the paper's methods."""

    name: str
    shown: str  # with the mark of a changed method
    role: str  # GUEST, or one of GROUPS

    def is_in(self, group: str) -> bool:
        return self.role == group or (self.role, group) == (RECOMMENDED, OWN)


class Setting(NamedTuple):
    """An algorithm's runs on one problem. A paper may run a method there in several settings."""

    algorithm: Algorithm
    label: str  # the algorithm's name, and its setting if it has several
    setup: Setup
    sample: Sample
    mark: int | None = None  # the evaluations after which its values were taken; None is at the end
    runs: Sequence[Run] = ()  # a guest's, from which its values at any mark follow


def first_hits(sample: Sample) -> Floats:
    """The evaluation that first met the criterion of success. A run that stops there need not have stored it."""
    return sample.values.get("first_success", sample.measure("successful_evaluations"))


class Rule(NamedTuple):
    setup: Setup  # a guest's
    sign: float  # -1 where a larger result is better
    has_front: bool
    optimum: float | None

    @classmethod
    def of(cls, setup: Setup) -> "Rule":
        resolved = resolve(setup, dict.fromkeys(setup.drawn, 1), method=lambda *_: {})
        if len(resolved.goal.objectives) > 1:
            return cls(setup, -1.0, True, None)
        is_known = setup.optimum is not None or getattr(resolved.goal.problem, "optimum", None) is not None
        if setup.errors:
            return cls(setup, 1.0, False, 0.0)
        return cls(setup, resolved.result_sign, False, resolved.optimum if is_known else None)

    def costs(self, values: Floats) -> Floats:
        """Values to be minimised. A run that found nothing is the worst."""
        return np.where(np.isnan(values), np.inf, self.sign * values)

    def scores(self, first: Sample, second: Sample) -> tuple[Floats, Floats]:
        """For each run; lower is better. Where runs stop at a success, those rank first, the quickest first."""
        scores = stats.rankdata(self.costs(np.concatenate([first.best, second.best])))
        if self.setup.stop_at_success:
            hits = np.concatenate([first_hits(first), first_hits(second)])
            scores = np.where(hits <= self.setup.budget, hits, self.setup.budget + scores)
        return scores[: len(first)], scores[len(first) :]

    def what_can_worsen(self, sample: Sample) -> Sample:
        """Spending more is not in itself worse, nor is passing the target by less where runs stop there."""
        target = self.setup.success
        if target is None:
            return Sample({"best": sample.best})
        best = sample.best
        if self.setup.stop_at_success:
            best = self.sign * np.maximum(self.sign * best, self.sign * target)
        return Sample({"best": best, "success": sample.success, "first_success": first_hits(sample)})
