"""Packs runs into jobs of about equal cost.

A job's file is named after a digest of all that its runs depend on. So an edit reruns the jobs that
it may touch, whatever the files' times are. What no digest can see is left to `kept.py`.
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from optrepro.common.sources import digest
from optrepro.workflows.runs.data_files import data_digest
from optrepro.workflows.runs.versions import code_state, libraries_for, method_module
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.cells import Cell

JOB_SECONDS = 25.0  # long against a process's start, short enough to keep 64 cores busy
JOB_RUNS = 10_000  # the most in one job, which bounds its memory
FOLDER = Path("results", "runs")


class Part(NamedTuple):
    cell: Cell
    numbers: range


class Job(NamedTuple):
    name: str
    parts: list[Part]

    @property
    def path(self) -> Path:
        return FOLDER / self.parts[0].cell.study / f"{self.name}.npz"

    @property
    def seconds(self) -> float:
        return sum(part.cell.seconds * len(part.numbers) for part in self.parts)


def _pack(cells: Iterable[Cell], scale: Scale) -> list[list[Part]]:
    packs: list[list[Part]] = []
    left = 0.0
    for cell in cells:
        cost = max(cell.seconds, JOB_SECONDS / JOB_RUNS)
        runs = scale.runs(cell)
        start = 0
        while start < runs:
            if left < cost:
                packs.append([])
                left = JOB_SECONDS
            count = min(runs - start, max(int(left / cost), 1))
            packs[-1].append(Part(cell, range(start, start + count)))
            start += count
            left -= count * cost
    return packs


def identity(cell: Cell) -> str:
    """All that a cell's runs depend on, but for the seed and the libraries."""
    setup = replace(cell.setup, floor=0.0)  # only the verdicts read it
    data = data_digest(cell.folder) if cell.folder and setup.own_functions else ""
    return digest(cell.stream_name, cell.key, str(cell.detailed), setup.text(), code_state(setup), data)


def plan_jobs(cells: Iterable[Cell], scale: Scale) -> list[Job]:
    """Cells share a job only if their methods share a module."""
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(method_module(cell.setup).rpartition(".")[2], []).append(cell)
    jobs = []
    for group, members in groups.items():
        states = {cell.key: f"{identity(cell)} {libraries_for(cell.setup)}" for cell in members}
        for parts in _pack(members, scale):
            contents = [f"{states[cell.key]} {numbers}" for cell, numbers in parts]
            jobs.append(Job(f"{group}-{digest(str(scale.seed), *contents)}", parts))
    return jobs
