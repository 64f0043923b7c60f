"""Between jobs and their files."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.progress import JobProgress
from optrepro.workflows.runs.jobs import Job
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.storage import is_intact, load_runs, save_runs
from optrepro.workflows.study.cells import Cell


def named(jobs: Iterable[Job], name: str) -> Job:
    job = next((each for each in jobs if each.name == name), None)
    if job is None:
        raise InputError(
            f"the code or a data file changed after job {name} was planned; start the workflow again, and write no "
            "log into the paper's folder unless its name ends in .log"
        )
    return job


def execute(job: Job, seed: int, run_cell: Callable[[Cell, int, range], Iterable[Run]] | None = None) -> None:
    """`run_cell` makes the runs of a guest, whose method is not in its cell."""
    from optrepro.workflows.runs import execution  # the later stages must not load an optimiser

    run_cell = run_cell or execution.run_cell
    progress = JobProgress(job.name, job.seconds)
    runs: dict[str, list[Run]] = {}
    for cell, numbers in job.parts:
        for run in run_cell(cell, seed, numbers):
            runs.setdefault(cell.key, []).append(run)
            progress.add(cell.seconds)
    save_runs(job.path, runs)


def is_damaged(path: Path) -> bool:
    return path.exists() and not is_intact(path)


class StoredRuns:
    """The runs of a study, read a cell at a time."""

    def __init__(self, jobs: Iterable[Job], folder: Path = Path()) -> None:
        self._paths: dict[str, list[Path]] = {}
        self._load = lru_cache(maxsize=4)(load_runs)
        for job in jobs:
            for part in job.parts:
                self._paths.setdefault(part.cell.key, []).append(folder / job.path)

    def __iter__(self) -> Iterator[str]:
        """The cells' keys, in the order of the files."""
        return iter(self._paths)

    def __getitem__(self, key: str) -> list[Run]:
        return [run for path in self._paths[key] for run in self._load(path)[key]]
