"""Reruns cells and compares them with stored samples."""

import shlex
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from optrepro.workflows.contrasts.shifts import FIRST_SEED, Baseline, Design, check_design, examine
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.reports.pages.catalogue import require_reference
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.study.cells import DEFAULT, Cell
from optrepro.workflows.study.loader import SHIPPED, load_study

EVERY = 7  # a check of everything takes every seventh cell of the survey


class Tiers(NamedTuple):
    exact: bool = True
    statistical: bool = True
    seed: int = 0


class Case(NamedTuple):
    address: str
    cell: Cell
    stored: Sample | None
    stored_seed: int
    environment: Mapping[str, str]  # of the reference

    @property
    def same_environment(self) -> bool:
        return all(self.environment.get(key) == value for key, value in environment().items())


class Checked(NamedTuple):
    name: str
    failure: str = ""  # empty if the cell passed
    command: str = ""
    bits_differ: bool = False


class Report(NamedTuple):
    results: list[Checked]
    notes: list[str]

    @property
    def failures(self) -> list[Checked]:
        return [each for each in self.results if each.failure]

    @property
    def passed(self) -> bool:
        return not self.failures


def _command(case: Case, seed: int, runs: int) -> str:
    cell = case.cell
    words = [case.address, cell.problem, cell.variant]
    if cell.reading != DEFAULT:
        words += ["--reading", cell.reading]
    words += ["--seed", str(seed), "--runs", str(runs)]
    return f"optrepro run {shlex.join(words)}"


def _design(case: Case, stored: Sample, tiers: Tiers) -> Design:
    design = check_design(case.cell.seconds, stored)._replace(seed=FIRST_SEED + 2 * tiers.seed)
    if not tiers.exact:
        return design._replace(repeats=0)
    if tiers.statistical:
        return design
    # In another environment the bits may differ, and then the statistical tier decides.
    return design._replace(screen=0) if case.same_environment else design._replace(bits_suffice=True)


def check_case(case: Case, tiers: Tiers, cells: int) -> Checked:
    """`cells` is the size of the whole check."""
    from optrepro.workflows.runs.execution import run_cell  # only the workers need numba

    cell = case.cell._replace(detailed=0)
    stored = case.stored
    name = f"{cell.study}/{cell.key}"
    if stored is None:
        return Checked(name, "it has no reference", f"optrepro reference --update {shlex.quote(case.address)}")

    design = _design(case, stored, tiers)
    change, shifts = examine(Baseline(stored, case.stored_seed, cells), design, partial(run_cell, cell))
    if shifts:
        largest = min(shifts, key=lambda each: each.p)
        return Checked(name, largest.text, _command(case, design.seed + 1, design.confirmation), bool(change))
    if change and case.same_environment:
        text = f"{change.text}; the distribution did not move" if tiers.statistical else change.text
        return Checked(name, text, _command(case, case.stored_seed, change.number + 1), bits_differ=True)
    return Checked(name, bits_differ=bool(change))


@cache
def cases_of(address: str) -> list[Case]:
    study = load_study(address)
    stored = Statistics.load(require_reference(study).statistics)
    return [
        Case(address, cell, stored.samples.get(cell.key), stored.seed, stored.provenance) for cell in study.all_cells
    ]


def reference_cases(addresses: Sequence[str] = ()) -> list[Case]:
    """By default every cell of the papers that ship, and a sample of those of our own studies."""
    if addresses:
        return [case for address in addresses for case in cases_of(address)]
    return [case for name in SHIPPED for case in cases_of(name)[:: 1 if load_study(name).source else EVERY]]


def _check_again(address: str, key: str, tiers: Tiers, cells: int) -> Checked:
    """In a worker, which finds the cell itself: one that holds a paper's own functions cannot be sent."""
    with load_study(address).home.blamed():
        return check_case(next(case for case in cases_of(address) if case.cell.key == key), tiers, cells)


def check(cases: Sequence[Case], tiers: Tiers, cores: int) -> Report:
    tasks = [(case.address, case.cell.key, tiers, len(cases)) for case in cases]
    results = list(parallel_map(_check_again, tasks, cores, "cells"))
    excused = [
        case for case, each in zip(cases, results, strict=True) if each.bits_differ and not case.same_environment
    ]
    notes = []
    if excused:
        notes.append(
            f"The bits differ in {len(excused)} cells, and so does the environment, so the statistical tier decides "
            f"for them. Reference: {'; '.join(excused[0].environment[key] for key in environment())}. Here: "
            f"{'; '.join(environment().values())}."
        )
    return Report(results, notes)
