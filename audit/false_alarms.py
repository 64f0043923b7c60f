"""How often the statistical tier fails on unchanged code."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy import stats

from optrepro.common.arrays import Bools, Ints
from optrepro.workflows.contrasts.shifts import Baseline, Design, check_design, examine
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.regression.checking import Case, Tiers, check, reference_cases
from optrepro.workflows.reports.tables.numbers import number
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics import intervals

RESAMPLED = 1000
RERUN_SEED = 1  # of one real check; the tests use 0
# Among a thousand cells, a confirmation needs mean ranks more than 3.6 standard errors apart, whatever the ties.
# So the exact tests, which would take hours for all resamples, are made only beyond this many.
WORTH_TESTING = 3.2


def _worth_testing(pool: Sample, references: Ints, confirmations: Ints) -> Bools:
    worth = np.zeros(len(references), bool)
    for values in pool.values.values():
        ranks = stats.rankdata(np.where(np.isnan(values), np.inf, values))
        if ranks.std() > 0:
            error = ranks.std() * np.sqrt(1 / references.shape[1] + 1 / confirmations.shape[1])
            worth |= np.abs(ranks[references].mean(axis=1) - ranks[confirmations].mean(axis=1)) > WORTH_TESTING * error
    return worth


def alarms(pool: Sample, design: Design, cells: int, checks: int, seed: int) -> Bools:
    """For each check, a reference and both steps' runs are drawn from the cell's stored runs."""
    rng = np.random.default_rng(seed)
    references, screens, confirmations = (
        rng.integers(len(pool), size=(checks, runs)) for runs in (len(pool), design.screen, design.confirmation)
    )

    def draw(check: int, seed: int, numbers: range) -> Iterator[Run]:
        return map(pool.run, (screens if seed == design.seed else confirmations)[check])

    failed = np.zeros(checks, bool)
    for k in np.flatnonzero(_worth_testing(pool, references, confirmations)).tolist():
        failed[k] = bool(examine(Baseline(pool.part(references[k]), 0, cells), design, partial(draw, k)).shifts)
    return failed


def resampled_failures(cases: Sequence[Case], checks: int, cores: int) -> int:
    tasks = [
        (case.stored, check_design(case.cell.seconds, case.stored)._replace(repeats=0), len(cases), checks, seed)
        for seed, case in enumerate(cases)
        if case.stored
    ]
    return int(np.any(list(parallel_map(alarms, tasks, cores, "cells")), axis=0).sum())


def measure(cores: int) -> str:
    cases = reference_cases()
    failed = resampled_failures(cases, RESAMPLED, cores)
    real = check(cases, Tiers(exact=False, seed=RERUN_SEED), cores)
    estimate, _, high = intervals.rate(failed, RESAMPLED)
    return (
        f"**False alarms: {number(estimate, 2)}%** (at most {number(high, 2)}%, by its 99% interval). "
        f"That is {failed} of {RESAMPLED:,} whole checks of {len(cases)} cells, each with its reference and its new "
        "runs resampled from the stored runs. This is the rate over references; one stored reference can be "
        f"luckier or less lucky. A real rerun against today's, with `--seed {RERUN_SEED}`, flagged "
        f"{len(real.failures)} cells."
    )
