"""Each number of Tables 1 to 7 comes from 100 runs."""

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
    Function,
)
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Samples
from optrepro.workflows.verdicts.published import Row, printed_range, published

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


def derived_imp(table: str, method: str) -> float:
    """Imp worked out from the paper's own tables of evaluations and of success."""
    problems, budget, counts, rates = IMP_TABLES[table]

    def total(variant: str) -> float:
        shares = {problem: printed()[rates, problem, variant] / 100 for problem in problems}
        return sum(
            share * printed().get((counts, each, variant), 0) + (1 - share) * budget for each, share in shares.items()
        )

    return 100 * (1 - total(method) / total(CORE_OF[method]))


def judge(row: Row, samples: Samples) -> rules.Finding:
    claim = printed_range(row.value) if row.value else None
    if row.statistic == "imp_percent":
        problems, budget = IMP_TABLES[row.table][:2]
        core, layered = (
            [charged(samples(each, variant), budget) for each in problems]
            for variant in (CORE_OF[row.variant], row.variant)
        )
        kind = f"prediction for {PAPER_RUNS} runs, bootstrap"
        return rules.of_rate(claim, imp(core, layered, PAPER_RUNS), len(layered[0]), kind)

    sample = samples(row.problem, row.variant)
    if row.statistic == "success_percent":
        return rules.successes(claim, sample, PAPER_RUNS, 100)
    if row.statistic == "mean_evaluations":
        rate = next(each for each in samples.rows if each[1:4] == (row.problem, row.variant, "success_percent"))
        budget = samples.cell(row.problem, row.variant).setup.budget
        finding = rules.statistic(
            claim, sample.successful_evaluations, "mean", int(rate.value) or PAPER_RUNS, most=budget
        )
        return finding._replace(runs=len(sample))
    if claim and float(row.value) == Function("", 0).target():  # printed for "at the stopping tolerance"
        claim = 0.0, claim[1]
    return rules.statistic(claim, sample.best, "mean", PAPER_RUNS)
