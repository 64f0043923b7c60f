"""Each number of Tables 1 to 7 comes from 100 runs."""

from functools import cache

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.papers.ivorra2015.declaration import (
    CORE_OF,
    LARGE,
    LARGE_BUDGET,
    LARGE_METHODS,
    PAPER_RUNS,
    SMALL,
    SMALL_BUDGET,
    Function,
)
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.intervals import Outcomes
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Samples
from optrepro.workflows.verdicts.published import Range, Row, printed_range, published

EVOLUTION_SHARE = 0.8  # of the budget; the final descent has the rest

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


def _printed_rate(row: Row, samples: Samples) -> tuple[int, bool]:
    """The success rate that the paper gives for this row's cell, and whether ours agrees with it."""
    rate = next(each for each in samples.rows if each[1:4] == (row.problem, row.variant, "success_percent"))
    return int(rate.value), judge(rate, samples).verdict == rules.REPRODUCED


def _mean_evaluations(claim: Range | None, row: Row, samples: Samples) -> rules.Finding:
    sample, budget = samples(row.problem, row.variant), samples.cell(row.problem, row.variant).setup.budget
    counts, (rate, agrees) = sample.successful_evaluations, _printed_rate(row, samples)
    if CORE_OF.get(row.variant, row.variant) in ("GA", "CRS", "DE"):  # a run may succeed in the other phase
        leaps = (EVOLUTION_SHARE * budget, EVOLUTION_SHARE * budget)
    else:  # or need one more start
        leaps = (0.0, counts.max(initial=0.0))
    finding = rules.statistic(claim, counts, "mean", rate or PAPER_RUNS, Outcomes(0.0, budget, leaps))
    if counts.size < 2 and agrees:  # successes as rare as the paper's, so their lack refutes nothing
        finding = finding._replace(verdict=rules.NOT_JUDGED)
    return finding._replace(runs=len(sample))


def _mean_value(claim: Range | None, row: Row, samples: Samples) -> rules.Finding:
    if claim and float(row.value) == Function("", 0).target():  # printed for "at the stopping tolerance"
        claim = 0.0, claim[1]
    values, (rate, agrees) = samples(row.problem, row.variant).best, _printed_rate(row, samples)
    # One failed run can outweigh all the others. It may end as high as any run on this problem in the default
    # reading; some of those as written never leave their start.
    fitted = Samples(samples.study, samples.statistics)
    worst = max(values.max(), *(fitted(row.problem, method).best.max() for method in LARGE_METHODS))
    leaps = (values.min(), worst if agrees and rate < 100 else 0.0)
    return rules.statistic(claim, values, "mean", PAPER_RUNS, Outcomes(leaps=leaps))


def judge(row: Row, samples: Samples) -> rules.Finding:
    claim = printed_range(row.value) if row.value else None
    if row.statistic == "imp_percent":
        runs = len(samples(next(iter(IMP_TABLES[row.table][0])), row.variant))
        return rules.of_rate(claim, table_imp(row, samples), runs, f"prediction for {PAPER_RUNS} runs, bootstrap")
    if row.statistic == "success_percent":
        return rules.successes(claim, samples(row.problem, row.variant), PAPER_RUNS, 100)
    return (_mean_evaluations if row.statistic == "mean_evaluations" else _mean_value)(claim, row, samples)
