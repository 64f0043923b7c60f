"""How far one combination of choices lies from a paper's numbers, in one family of its cells."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from optrepro.common.sources import digest
from optrepro.common.validation import InputError
from optrepro.workflows.files import FORMAT, read_json, write_file
from optrepro.workflows.published.of_study import published
from optrepro.workflows.runs.jobs import identity
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.runs.versions import libraries_for
from optrepro.workflows.study.cells import DEFAULT, Cell, Key, parts_of
from optrepro.workflows.study.declaration import Point, Study
from optrepro.workflows.verdicts.judging import values_of
from optrepro.workflows.verdicts.quantities import Samples
from optrepro.workflows.verdicts.rules import SHARP, miss

FOLDER = Path("results", "explore")
SEED, OTHER_SEED = 101, 102  # neither is the reported one
FEWEST_RUNS = 5
FARTHEST = 3.0  # margins; a value that is farther off counts as this

Choices = Mapping[str, str]


class Scope(NamedTuple):
    """The limits of the search in one family. A paper's `search.py` may give them, as `SCOPES[family]`, in a dict."""

    points: Sequence[str] | None = None  # those that are searched, by default all; the others stay as they start
    settled: bool = False  # the study's two versions are taken as they are, and only the claims around them measured
    starts: Mapping[str, Choices] = {}  # for each mode, a start other than the second choice at every point
    runs: Callable[[str, str], int] | None = None  # of a problem and variant; by default from `Study.search_seconds`
    versions: Sequence[Choices] = ()  # further combinations under which the claims are measured
    confirming_runs: int = 0  # with which a claim is measured again, if a version seems to overturn it
    note: str = ""  # for the page: where the starts came from, and why the search is limited


def scope_of(study: Study, family: str) -> Scope:
    with study.home.blamed():
        return Scope(**study.home.part("search", "SCOPES", {}).get(family, {}))


def search_runs(study: Study, cell: Cell) -> int:
    return min(max(round(study.search_seconds / cell.seconds), FEWEST_RUNS), cell.runs)


def sample_of(cell: Cell, seed: int) -> Sample:
    """Each is kept in a file named after all that it depends on, so a search resumes where it stopped."""
    path = (
        FOLDER
        / "cells"
        / cell.study
        / f"{digest(identity(cell), libraries_for(cell.setup), f'{seed} {cell.runs}')}.json"
    )
    try:
        return _read(path)
    except InputError:  # missing, or cut
        from optrepro.workflows.runs.execution import run_cell

        sample = Sample.of(list(run_cell(cell, seed, range(cell.runs))))
        write_file(path, json.dumps({"format": FORMAT} | sample.document()))
        return sample


@lru_cache(maxsize=4096)
def _read(path: Path) -> Sample:
    return Sample.from_document(read_json(path))


class OnDemand(dict[str, Sample]):
    """The samples of a study's cells, each run when it is first asked for."""

    def __init__(self, cell: Callable[[Key], Cell], seed: int) -> None:
        self.cell, self.seed = cell, seed

    def __missing__(self, key: str) -> Sample:
        problem, variant, _ = parts_of(key)
        return self.setdefault(key, sample_of(self.cell((problem, variant)), self.seed))


class Family:
    """The cells of one experiment. Its problems alternate, in the paper's order, between two halves.

    The search descends on the first half, `fitted`, and uses the second, `held_out`, to drop choices. So neither half
    is an independent test of the result; the names are those of the stored file.
    """

    def __init__(self, study: Study, name: str, scope: Scope) -> None:
        self.study = study
        self.name = name
        self.scope = scope
        self.keys = study.families[name]
        self.rows = published(study)
        self._samples: dict[tuple[object, ...], Samples] = {}
        with_values = {row[1:3] for row in self.rows}
        self.judged = [key for key in self.keys if key in with_values]
        self.problems = list(dict.fromkeys(problem for problem, _ in self.judged))
        self.fitted, self.held_out = self.problems[::2], self.problems[1::2]
        self.plainest = {point.name: point.first for point in study.points}

    def cell(self, key: Key, choices: Choices) -> Cell:
        cell = self.study.cell(*key, DEFAULT, choices if key in self.keys else self.plainest)
        runs = self.scope.runs(*key) if self.scope.runs and key in self.keys else search_runs(self.study, cell)
        return cell._replace(runs=runs, detailed=0)

    @property
    def searched(self) -> list[Point]:
        return [each for each in self.study.points if self.scope.points is None or each.name in self.scope.points]

    def samples(self, choices: Choices, seed: int = SEED) -> Samples:
        name = (seed, *choices.items())
        if name not in self._samples:  # finding a cell's file takes longer than reading it
            stored = OnDemand(lambda key: self.cell(key, choices), seed)
            self._samples[name] = Samples(self.study, stored, DEFAULT, self.rows)
        return self._samples[name]

    def on(self, problems: Sequence[str]) -> list[Key]:
        return [key for key in self.judged if key[0] in problems]

    def distance(self, choices: Choices, keys: Sequence[Key], seed: int = SEED) -> float:
        """The mean distance of these cells' readable values from ours, in margins of 20 points or a factor of 2."""
        samples, found = self.samples(choices, seed), []
        rows = [row for row in self.rows if row[1:3] in keys and row.statistic not in self.study.repeats]
        for value in values_of(samples, rows):
            if value.readable and value.quantity and value.claim:
                found.append(np.fmin(miss(value.quantity, value.claim, value.quantity.value(samples), SHARP), FARTHEST))
        return round(math.fsum(found) / len(found), 6) if found else 0.0

    def changed(self, choices: Choices, other: Choices, keys: Sequence[Key]) -> list[Key]:
        return [key for key in keys if self.cell(key, choices).setup.text() != self.cell(key, other).setup.text()]

    def departures(self, choices: Choices) -> dict[str, str]:
        return {point: choice for point, choice in choices.items() if choice != self.plainest[point]}
