"""The runs that calibration and sensitivity share. They are kept in results/, like any other."""

from collections.abc import Sequence
from dataclasses import replace

from optrepro import reference
from optrepro.workflows.declaration import Cell, Study
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.runs.collection import StoredRuns, execute_named
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.scale import Scale
from optrepro.workflows.statistics.samples import Sample, Statistics


def rerun(cells: Sequence[Cell], runs: int, seed: int, cores: int) -> dict[str, Sample]:
    jobs = plan_jobs([cell._replace(runs=runs, detailed=0) for cell in cells], Scale(seed=seed))
    list(parallel_map(execute_named, [([job], job.name, seed) for job in jobs if not job.path.exists()], cores))
    stored = StoredRuns(jobs)
    return {key: Sample.of(stored[key]) for key in stored}


def part(sample: Sample, start: int, stop: int) -> Sample:
    return Sample({name: values[start:stop] for name, values in sample.values.items()})


def stored(study: Study, runs: int | None = None) -> Statistics:
    """The reference, or its first runs."""
    statistics = Statistics.load(reference.statistics(study.name))
    return (
        statistics
        if runs is None
        else replace(statistics, samples={key: part(each, 0, runs) for key, each in statistics.samples.items()})
    )
