"""Reruns cells and compares them with stored samples."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from optrepro import reference
from optrepro.workflows import papers
from optrepro.workflows.declaration import DEFAULT, Cell
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.regression.statistical import FIRST_SEED, examine, stage_runs
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.statistics.samples import Sample, Statistics


class Terms(NamedTuple):
    exact: bool = True
    statistical: bool = True
    seed: int = 0


class Case(NamedTuple):
    cell: Cell
    stored: Sample | None
    stored_seed: int
    same_environment: bool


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


def _command(cell: Cell, seed: int, runs: int) -> str:
    reading = "" if cell.reading == DEFAULT else f" --reading {cell.reading}"
    return f"optrepro run {cell.study} {cell.problem} {cell.variant}{reading} --seed {seed} --runs {runs}"


def check_case(case: Case, terms: Terms, cells: int) -> Result:
    """`cells` is the size of the whole check."""
    from optrepro.workflows.runs.execution import run_cell  # only the workers need numba

    cell, stored, name = case.cell._replace(detailed=0), case.stored, f"{case.cell.study}/{case.cell.key}"
    if stored is None:
        return Result(name, "it has no reference", "make reference")

    def draw(seed: int, runs: int) -> Sample:
        return Sample.of(list(run_cell(cell, seed, range(runs))))

    repeated = draw(case.stored_seed, len(stored.fingerprints)) if terms.exact else stored
    differ = list(repeated.fingerprints) != list(stored.fingerprints)
    if terms.statistical or (differ and not case.same_environment):
        runs, seed = stage_runs(cell, len(stored)), FIRST_SEED + 2 * terms.seed
        if shift := examine(stored, lambda stage: draw(seed + stage, runs[stage]), cells):
            return Result(name, shift.text, _command(cell, seed + 1, runs[1]), differ)
    if differ and case.same_environment:
        k = next(
            k for k, (new, old) in enumerate(zip(repeated.fingerprints, stored.fingerprints, strict=True)) if new != old
        )
        old, new = (f"{each.best[k]:.9g} in {each.evaluations[k]:.0f} evaluations" for each in (stored, repeated))
        text = (
            f"the bits changed: run {k + 1} gave {old}, and now gives {new}"
            + "; the distribution did not move" * terms.statistical
        )
        return Result(name, text, _command(cell, case.stored_seed, k + 1), differ)
    return Result(name, bits_differ=differ)


def cases_of(cells: Sequence[Cell], stored: Statistics) -> list[Case]:
    same = all(stored.provenance[key] == value for key, value in environment().items())
    return [Case(cell, stored.samples.get(cell.key), stored.seed, same) for cell in cells]


def reference_cases(names: Sequence[str]) -> list[Case]:
    return [
        case
        for name in names
        for case in cases_of(papers.paper(name).cells, Statistics.load(reference.statistics(name)))
    ]


def check_papers(names: Sequence[str], terms: Terms, cores: int, progress: Callable[[str], None]) -> Report:
    cases, results = reference_cases(names), []
    for result in parallel_map(check_case, [(case, terms, len(cases)) for case in cases], cores):
        results.append(result)
        if len(results) % 100 == 0:
            progress(f"{len(results)} of {len(cases)} cells checked")
    excused = [
        case for case, each in zip(cases, results, strict=True) if each.bits_differ and not case.same_environment
    ]
    notes = []
    if excused:
        there = Statistics.load(reference.statistics(excused[0].cell.study)).provenance
        notes.append(
            f"The bits differ in {len(excused)} cells, and so does the environment, so the statistical tier decides "
            f"for them. Reference: {'; '.join(there[key] for key in environment())}. Here: "
            f"{'; '.join(environment().values())}."
        )
    return Report(results, notes)
