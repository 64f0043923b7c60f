"""Imp, the share of the evaluations that a layered method saves over its core (Tables 3 and 7)."""

from functools import cache

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.papers.ivorra2015.declaration import (
    CORE_OF,
    LARGE,
    LARGE_BUDGET,
    PAPER_RUNS,
    SMALL,
    SMALL_BUDGET,
)
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts.judging import Samples
from optrepro.workflows.verdicts.published import Row, published

# For each table of Imp: its problems, its budget, and the tables of evaluations and of success.
IMP_TABLES = {"3": (SMALL, SMALL_BUDGET, "1", "2"), "7": (LARGE, LARGE_BUDGET, "4", "5")}


@cache
def printed() -> dict[tuple[str, str, str], float]:
    return {(row.table, row.problem, row.variant): float(row.value) for row in published("ivorra2015") if row.value}


def charged(sample: Sample, budget: int | None) -> Floats:
    """Each run's evaluations. With a budget, a failure is charged all of it, as the paper's Imp needs."""
    return sample.evaluations if budget is None else np.where(sample.success == 1, sample.evaluations, budget)


def imp(before: list[Floats], after: list[Floats], new_runs: float = np.inf) -> intervals.Interval:
    """Equation (20), from the evaluations of each run on each problem."""
    k = len(before)
    return intervals.of_means(lambda *means: 100 * (1 - sum(means[k:]) / sum(means[:k])), before + after, new_runs)


def table_imp(row: Row, samples: Samples) -> intervals.Interval:
    """Imp of a layered method over its core, as Table 3 or 7 has it."""
    problems, budget = IMP_TABLES[row.table][:2]
    core, layered = (
        [charged(samples(each, variant), budget) for each in problems]
        for variant in (CORE_OF[row.variant], row.variant)
    )
    return imp(core, layered, PAPER_RUNS)


def derived_imp(table: str, method: str) -> float:
    """Imp worked out from the paper's own tables of evaluations and of success."""
    problems, budget, counts, rates = IMP_TABLES[table]

    def total(variant: str) -> float:
        shares = {problem: printed()[rates, problem, variant] / 100 for problem in problems}
        return sum(
            share * printed().get((counts, each, variant), 0) + (1 - share) * budget for each, share in shares.items()
        )

    return 100 * (1 - total(method) / total(CORE_OF[method]))
