"""Tests stored runs by making them again. Code may change, and it may read what no digest sees."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from optrepro.workflows.runs.jobs import Job
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import stored_number
from optrepro.workflows.runs.storage import is_intact, load_runs
from optrepro.workflows.study.cells import Cell

CAUSES = "its code reads something that changed, such as a file outside its folder, or draws unseeded numbers"


class Change(NamedTuple):
    number: int  # of the run, from 0
    text: str


def _outcome(run: Run) -> str:
    return f"{run.values['best']:.9g} in {run.values['evaluations']:.0f} evaluations"


def first_change(stored: Mapping[int, Run], again: Iterable[Run], every_measure: bool = False) -> Change | None:
    """The first of these runs, by their numbers, that does not repeat. `again` is read no further than that.

    The fingerprints are compared where they are stored. They cover the best point, its value, the count and the trace.
    """
    for (number, old), new in zip(stored.items(), again, strict=True):
        for name in dict.fromkeys([*old.values, *new.values]) if every_measure else ():
            if name not in old.values or name not in new.values:
                return Change(number, f"the measure {name} is {'new' if name in new.values else 'gone'}")
            before, now = old.values[name], new.values[name]
            if stored_number(before) != stored_number(now):
                return Change(number, f"{name} of run {number + 1} was {before:.9g}, and is now {now:.9g}")
        if old.fingerprint and old.fingerprint != new.fingerprint:
            text = f"the bits changed: run {number + 1} gave {_outcome(old)}, and now gives {_outcome(new)}"
            return Change(number, text)
    return None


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
            if first_change({numbers[0]: kept[cell.key][0]}, run_cell(cell, seed, numbers[:1]), every_measure=True):
                return cell
    return None
