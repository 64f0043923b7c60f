"""Each number of Tables 1 to 7 comes from 100 runs."""

import numpy as np

from optrepro.workflows.papers.ivorra2015.declaration import (
    LARGE_METHODS,
    PAPER_RUNS,
    Function,
)
from optrepro.workflows.papers.ivorra2015.imp import IMP_TABLES, table_imp
from optrepro.workflows.statistics.intervals import Outcomes
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Samples
from optrepro.workflows.verdicts.published import Range, Row, printed_range

EVOLUTION_SHARE = 0.8  # of the budget, unless a reading sets another; the final descent has the rest
TOLERANCE = Function("", 0).target()  # of rule (19), on the large problems
SOLVED_ROUGHLY = 1.0


def _printed_rate(row: Row, samples: Samples) -> tuple[int, bool]:
    """The success rate that the paper gives for this row's cell, and whether ours agrees with it."""
    rate = next(each for each in samples.rows if each[1:4] == (row.problem, row.variant, "success_percent"))
    return int(rate.value), judge(rate, samples).verdict == rules.REPRODUCED


def _mean_evaluations(claim: Range | None, row: Row, samples: Samples) -> rules.Finding:
    sample, setup = samples(row.problem, row.variant), samples.cell(row.problem, row.variant).setup
    counts, (rate, agrees) = sample.successful_evaluations, _printed_rate(row, samples)
    share = setup.options.get("phase_share", EVOLUTION_SHARE) if "phase_target" in setup.options else 1
    # A run may succeed in the other of two phases, or else need one more start.
    leaps = (share * setup.budget,) * 2 if share < 1 else (0.0, counts.max(initial=0.0))
    finding = rules.statistic(claim, counts, "mean", rate or PAPER_RUNS, Outcomes(0.0, setup.budget, leaps))
    if counts.size < 2 and agrees:  # successes as rare as the paper's, so their lack refutes nothing
        finding = finding._replace(verdict=rules.NOT_JUDGED)
    return finding._replace(runs=len(sample))


def _mean_value(claim: Range | None, row: Row, samples: Samples) -> rules.Finding:
    if claim and float(row.value) == TOLERANCE:  # printed for "at the stopping tolerance"
        claim = 0.0, claim[1]
    values, (rate, agrees) = samples(row.problem, row.variant).best, _printed_rate(row, samples)
    up = max(values.max(), TOLERANCE)
    if agrees and rate < 100 and np.median(values) < SOLVED_ROUGHLY:
        # One stuck run would outweigh all the others. It may end as high as any method's on this problem.
        up = max(up, *(samples(row.problem, method).best.max() for method in LARGE_METHODS))
    return rules.statistic(claim, values, "mean", PAPER_RUNS, Outcomes(leaps=(values.min(), up)))


def judge(row: Row, samples: Samples) -> rules.Finding:
    claim = printed_range(row.value) if row.value else None
    if row.statistic == "imp_percent":
        runs = len(samples(next(iter(IMP_TABLES[row.table][0])), row.variant))
        return rules.of_rate(claim, table_imp(row, samples), runs, f"prediction for {PAPER_RUNS} runs, bootstrap")
    if row.statistic == "success_percent":
        return rules.successes(claim, samples(row.problem, row.variant), PAPER_RUNS, 100)
    return (_mean_evaluations if row.statistic == "mean_evaluations" else _mean_value)(claim, row, samples)
