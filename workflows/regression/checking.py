"""Reruns cells and compares them with stored samples."""

import shlex
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.regression.statistical import FIRST_SEED, examine, stage_runs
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


class Result(NamedTuple):
    name: str
    failure: str = ""  # empty if the cell passed
    command: str = ""
    bits_differ: bool = False


class Report(NamedTuple):
    results: list[Result]
    notes: list[str]

    @property
    def failures(self) -> list[Result]:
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


def check_case(case: Case, tiers: Tiers, cells: int) -> Result:
    """`cells` is the size of the whole check."""
    from optrepro.workflows.runs.execution import run_cell  # only the workers need numba

    cell = case.cell._replace(detailed=0)
    stored = case.stored
    name = f"{cell.study}/{cell.key}"
    if stored is None:
        return Result(name, "it has no reference", f"optrepro reference --update {shlex.quote(case.address)}")

    def draw(seed: int, runs: int) -> Sample:
        return Sample.of(list(run_cell(cell, seed, range(runs))))

    repeated = draw(case.stored_seed, len(stored.fingerprints)) if tiers.exact else stored
    differ = list(repeated.fingerprints) != list(stored.fingerprints)
    if tiers.statistical or (differ and not case.same_environment):
        runs = stage_runs(cell, len(stored))
        seed = FIRST_SEED + 2 * tiers.seed
        if shift := examine(stored, lambda stage: draw(seed + stage, runs[stage]), cells):
            return Result(name, shift.text, _command(case, seed + 1, runs[1]), differ)
    if differ and case.same_environment:
        k = next(
            k for k, (new, old) in enumerate(zip(repeated.fingerprints, stored.fingerprints, strict=True)) if new != old
        )
        old, new = (f"{each.best[k]:.9g} in {each.evaluations[k]:.0f} evaluations" for each in (stored, repeated))
        text = f"the bits changed: run {k + 1} gave {old}, and now gives {new}"
        if tiers.statistical:
            text += "; the distribution did not move"
        return Result(name, text, _command(case, case.stored_seed, k + 1), differ)
    return Result(name, bits_differ=differ)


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


def _check_again(address: str, key: str, tiers: Tiers, cells: int) -> Result:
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
