"""How far one combination of choices lies from a paper's numbers, in one family of its cells."""

import json
import math
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from optrepro.common.sources import digest
from optrepro.common.validation import InputError
from optrepro.workflows.declaration.cells import DEFAULT, Cell, Key
from optrepro.workflows.declaration.published import published
from optrepro.workflows.declaration.study import Study
from optrepro.workflows.files import FORMAT, read_json, write_file
from optrepro.workflows.runs.jobs import identity
from optrepro.workflows.runs.versions import libraries_for
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts.judging import values_of
from optrepro.workflows.verdicts.quantities import Samples
from optrepro.workflows.verdicts.rules import SHARP, miss

FOLDER = Path("results", "explore")
SEED, OTHER_SEED = 101, 102  # neither is the reported one
FEWEST_RUNS = 5
FARTHEST = 3.0  # margins; a value that is farther off counts as this

Choices = Mapping[str, str]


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


class Family:
    """Its problems alternate, in the paper's order, between the half that is fitted and the half that is held out."""

    def __init__(self, study: Study, name: str) -> None:
        self.study, self.name, self.keys = study, name, study.families[name]
        rows = [row for row in published(study) if row[1:3] in self.keys]
        self.rows, with_values = rows, {row[1:3] for row in rows}
        self.judged = [key for key in self.keys if key in with_values]
        self.problems = list(dict.fromkeys(problem for problem, _ in self.judged))
        self.fitted, self.held_out = self.problems[::2], self.problems[1::2]

    def cell(self, key: Key, choices: Choices) -> Cell:
        cell = self.study.cell(*key, DEFAULT, choices)
        return cell._replace(runs=search_runs(self.study, cell), detailed=0)

    def samples(self, choices: Choices, keys: Sequence[Key], seed: int = SEED) -> Samples:
        cells = [self.cell(key, choices) for key in keys]
        return Samples(self.study, {cell.key: sample_of(cell, seed) for cell in cells}, DEFAULT, self.rows)

    def distances(self, choices: Choices, problems: Sequence[str], seed: int = SEED) -> dict[Key, list[float]]:
        """For each cell, how far each of its readable values lies from ours, in margins of 20 points or a factor of 2."""
        samples = self.samples(choices, [key for key in self.judged if key[0] in problems], seed)
        found: dict[Key, list[float]] = {}
        for value in values_of(samples, [row for row in self.rows if row.problem in problems]):
            row, quantity, claim = value
            if value.readable and quantity and claim and row.statistic not in self.study.repeats:
                ours = quantity.value(samples) if all(samples.has(*key) for key in quantity.cells) else math.nan
                apart = float(np.fmin(miss(quantity, claim, ours, SHARP), FARTHEST))
                found.setdefault(row[1:3], []).append(apart)
        return found

    def distance(self, choices: Choices, problems: Sequence[str], seed: int = SEED) -> float:
        found = [each for values in self.distances(choices, problems, seed).values() for each in values]
        return round(math.fsum(found) / len(found), 6) if found else math.nan

    @cached_property
    def plainest(self) -> dict[str, str]:
        return {point.name: point.first for point in self.study.points}

    def changes_a_cell(self, choices: Choices, other: Choices) -> bool:
        return any(self.cell(key, choices).setup.text() != self.cell(key, other).setup.text() for key in self.judged)
