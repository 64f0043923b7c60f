"""The statistical tier: a cheap screen, then a confirmation on fresh runs.

Only the confirmation can fail a cell, so its level alone bounds the false alarms.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optrepro.common.arrays import Bools, Floats
from optrepro.workflows.reports.tables.numbers import number
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.comparisons import rank_test, rate_test
from optrepro.workflows.study.cells import Cell

FALSE_ALARMS = 0.01  # for a whole check
SCREEN_LEVEL = 0.02  # for each measure
FIRST_SEED = 1_000_000  # far from any that a reference is made with
# For each stage: the seconds that a cell may cost, and the fewest runs with which it can fail.
SCREEN, CONFIRMATION = (0.12, 3), (2.0, 20)


class Shift(NamedTuple):
    p: float  # corrected for the number of measures
    measure: str
    before: str
    after: str

    @property
    def text(self) -> str:
        return f"{self.measure} went from {self.before} to {self.after}, p = {self.p:.1g}"


def stage_runs(cell: Cell, stored_runs: int) -> tuple[int, int]:
    screen, confirmation = (
        max(min(int(seconds / cell.seconds), most), fewest)
        for (seconds, fewest), most in ((SCREEN, stored_runs), (CONFIRMATION, 4 * stored_runs))
    )
    return screen, confirmation


def _middle(values: np.ndarray) -> str:
    found = values[~np.isnan(values)]
    return (
        f"median {number(float(np.median(found)), 6)}, mean {number(float(found.mean()), 6)}" if found.size else "none"
    )


def p_values(stored: Sample, new: Sample) -> dict[str, Floats]:
    """For each measure. Samples whose values have a row for each of many checks get a p-value for each."""
    tests = {}
    for name, old in stored.values.items():
        values = new.values.get(name, np.full(new.best.shape, np.nan))
        if name != "success":
            tests[name] = np.atleast_1d(rank_test(values, old).p)
        elif not np.isnan(old).any():
            tests[name] = np.atleast_1d(rate_test(values == 1, old == 1))
    return tests


def is_suspect(stored: Sample, new: Sample) -> Bools:
    return np.min(list(p_values(stored, new).values()), axis=0) <= SCREEN_LEVEL


def describe(name: str, sample: Sample) -> str:
    found = f"{sample.percent:.1f}%" if name == "success" else _middle(sample.values.get(name, np.zeros(0)))
    return f"{found} ({len(sample)} runs)"


def largest_shift(stored: Sample, new: Sample) -> Shift:
    tests = {name: float(p[0]) for name, p in p_values(stored, new).items()}
    name = min(tests, key=tests.__getitem__)
    return Shift(min(tests[name] * len(tests), 1.0), name, describe(name, stored), describe(name, new))


def confirmed(shift: Shift, cells: int) -> Shift | None:
    return shift if shift.p < FALSE_ALARMS / cells else None


def examine(stored: Sample, draw: Callable[[int], Sample], cells: int) -> Shift | None:
    """The shift, if it is confirmed at the level for a check of `cells` cells. `draw` gives stage 0 or 1."""
    return confirmed(largest_shift(stored, draw(1)), cells) if is_suspect(stored, draw(0))[0] else None
