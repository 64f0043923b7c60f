"""The one rule under which a guest and a paper's method are scored, whatever the paper's own tables count."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from optrepro.common.arrays import Floats
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.resolving import resolve
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.summarise import seen_by
from optrepro.workflows.study.cells import Setup


class Side(NamedTuple):
    """What the rule reads of each run."""

    hits: Floats  # the evaluation that first met the criterion of success; NaN if none did
    values: Floats


def first_hits(sample: Sample) -> Floats:
    """A run that is stopped at its first hit need not have stored it."""
    return sample.values.get("first_success", sample.measure("successful_evaluations"))


def stored_side(sample: Sample) -> Side:
    return Side(first_hits(sample), sample.best if sample.seen is None else sample.seen)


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

    def side(self, runs: Sequence[Run], mark: int | None = None) -> Side:
        """A guest's, after `mark` evaluations or at its end, and rounded as the stored side is."""
        if mark is not None:
            seen = seen_by(runs, self.setup.budget, mark)
            runs = [run._replace(values=run.values | {"best": best}) for run, best in zip(runs, seen, strict=True)]
        return stored_side(Sample.of(runs))

    def scores(self, first: Side, second: Side) -> tuple[Floats, Floats]:
        """For each run; lower is better. Where runs stop at a success, those rank first, the quickest first."""
        hits, values = np.concatenate([first, second], axis=1)
        scores = stats.rankdata(np.where(np.isnan(values), np.inf, self.sign * values))
        if self.setup.stop_at_success:
            scores = np.where(hits <= self.setup.budget, hits, self.setup.budget + scores)
        return scores[: len(first.values)], scores[len(first.values) :]
