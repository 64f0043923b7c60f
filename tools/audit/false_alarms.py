"""How often the statistical tier fails on unchanged code."""

from collections.abc import Sequence

import numpy as np

from optrepro.workflows.papers import PAPERS
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.regression.checking import Case, Terms, check_papers, reference_cases
from optrepro.workflows.regression.statistical import examine, stage_runs
from optrepro.workflows.reports.table import number
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.samples import Sample

RESAMPLED = 1000
RERUN_SEED = 1  # of one real check; the tests use 0


def alarms(case: Case, cells: int, checks: int, seed: int) -> list[bool]:
    """For each check, a reference and new runs are both drawn from the cell's stored runs."""
    pool, rng = case.stored, np.random.Generator(np.random.PCG64(seed))
    assert pool is not None

    def draw(runs: int) -> Sample:
        rows = rng.integers(len(pool), size=runs)
        return Sample({name: values[rows] for name, values in pool.values.items()})

    runs = stage_runs(case.cell, len(pool))
    return [examine(draw(len(pool)), lambda stage: draw(runs[stage]), cells) is not None for _ in range(checks)]


def resampled_failures(cases: Sequence[Case], checks: int, cores: int) -> int:
    tasks = [(case, len(cases), checks, seed) for seed, case in enumerate(cases)]
    return int(np.any(list(parallel_map(alarms, tasks, cores)), axis=0).sum())


def measure(cores: int) -> str:
    cases = reference_cases(PAPERS)
    failed = resampled_failures(cases, RESAMPLED, cores)
    real = check_papers(PAPERS, Terms(exact=False, seed=RERUN_SEED), cores, print)
    ours = intervals.rate(failed, RESAMPLED)
    return (
        f"**False alarms: {number(ours.estimate, 2)}%** (at most {number(ours.high, 2)}%, with 99% confidence). "
        f"That is {failed} of {RESAMPLED:,} whole checks of {len(cases)} cells, each with its reference and its new "
        "runs resampled from the stored runs. This is the rate over references; one stored reference can be "
        f"luckier or less lucky. A real rerun against today's, with `--seed {RERUN_SEED}`, flagged "
        f"{len(real.failures)} cells."
    )
