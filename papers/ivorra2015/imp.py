"""Imp, the share of the evaluations that a layered method saves over its core (Tables 3 and 7)."""

from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.study.claims import Quantity, Reach, Sample, Samples, Series, of_means

from .study import LARGE, LARGE_BUDGET, SMALL, SMALL_BUDGET

# For each table of Imp: its problems, its budget, and the tables of evaluations and of success.
IMP_TABLES = {"3": (SMALL, SMALL_BUDGET, "1", "2"), "7": (LARGE, LARGE_BUDGET, "4", "5")}


def printed(samples: Samples, problem: str, variant: str, statistic: str) -> float:
    """A published value as we read it, doubtful or not; NaN where the paper has none."""
    row = samples.printed.get((problem, variant, statistic))
    return float(row.value) if row and row.value else np.nan


def _charged(budget: int, sample: Sample) -> Floats:
    return np.where(sample.success == 1, np.minimum(sample.evaluations, budget), budget)


def cost(samples: Samples, problem: str, variant: str, budget: int | None) -> Series:
    """Each run's evaluations. With a budget, a failure is charged all of it, as the paper's Imp needs."""
    if budget is None:
        return Series(problem, variant, "evaluations")
    share = printed(samples, problem, variant, "success_percent") / 100
    spent = min(np.nan_to_num(printed(samples, problem, variant, "mean_evaluations")), budget)
    published = share * spent + (1 - share) * budget
    return Series(problem, variant, "charged", partial(_charged, budget), published, Reach(0, budget))


def imp(samples: Samples, problems: Collection[str], budget: int | None, before: str, after: str) -> Quantity:
    """Equation (20): the share of the evaluations of the variant `before` that the variant `after` saves."""

    def saved(cost_before: Any, cost_after: Any) -> Any:
        return 100 * (1 - cost_after / cost_before)

    series = [cost(samples, problem, variant, budget) for variant in (before, after) for problem in problems]
    return of_means(saved, series).but(whole=100, pooled=len(problems))


def own(quantity: Quantity) -> float:
    """Worked out from the paper's own tables of evaluations and of success."""
    return quantity.of_means([np.nan if each.own is None else each.own for each in quantity.series])
