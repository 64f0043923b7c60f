"""Tests kept runs before they are trusted: a paper's own code may read what no digest sees."""

import json
from collections.abc import Iterable

from optrepro.workflows.runs.jobs import Job
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.storage import is_intact, load_runs
from optrepro.workflows.study.cells import Cell

CAUSES = "its code reads something that changed, such as a file outside its folder, or draws unseeded numbers"


def _result(run: Run) -> str:
    return json.dumps([run.values, run.fingerprint], sort_keys=True)  # as text, so that NaN equals NaN


def with_own_code(jobs: Iterable[Job]) -> list[Job]:
    return [job for job in jobs if any(part.cell.setup.own_functions for part in job.parts)]


def unrepeatable_cell(jobs: Iterable[Job], seed: int) -> Cell | None:
    """Repeat the first kept run of each cell that has functions of its own. Gives a cell in which it differs."""
    tried = set()
    for job in with_own_code(jobs):
        parts = [part for part in job.parts if part.cell.setup.own_functions and part.cell.key not in tried]
        if not (parts and job.path.exists() and is_intact(job.path)):
            continue
        from optrepro.workflows.runs.execution import run_cell  # loads numba, which most papers need not here

        kept = load_runs(job.path, wanted=())
        for cell, numbers in parts:
            tried.add(cell.key)
            (again,) = run_cell(cell, seed, numbers[:1])
            if _result(again) != _result(kept[cell.key][0]):
                return cell
    return None
