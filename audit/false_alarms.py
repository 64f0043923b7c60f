"""How often the statistical tier fails on unchanged code."""

from collections.abc import Sequence

import numpy as np

from optrepro.common.arrays import Bools
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.regression.checking import Case, Tiers, check, reference_cases
from optrepro.workflows.regression.statistical import FALSE_ALARMS, is_suspect, p_values, stage_runs
from optrepro.workflows.reports.tables.numbers import number
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics import intervals

RESAMPLED = 1000
RERUN_SEED = 1  # of one real check; the tests use 0


def alarms(pool: Sample, runs: tuple[int, int], cells: int, checks: int, seed: int) -> Bools:
    """For each check, a reference and both stages' runs are drawn from the cell's stored runs."""
    rng = np.random.Generator(np.random.PCG64(seed))
    references = rng.integers(len(pool), size=(checks, len(pool)))
    failed = is_suspect(pool.part(references), pool.part(rng.integers(len(pool), size=(checks, runs[0]))))
    if failed.any():
        tests = p_values(
            pool.part(references[failed]), pool.part(rng.integers(len(pool), size=(failed.sum(), runs[1])))
        )
        failed[failed] = np.min(list(tests.values()), axis=0) * len(tests) < FALSE_ALARMS / cells
    return failed


def resampled_failures(cases: Sequence[Case], checks: int, cores: int) -> int:
    tasks = [
        (case.stored, stage_runs(case.cell, len(case.stored)), len(cases), checks, seed)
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
