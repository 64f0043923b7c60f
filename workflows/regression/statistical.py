"""The statistical tier: a cheap screen, then a confirmation on fresh runs.

Only the confirmation can fail a cell, so its level alone bounds the false alarms.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optrepro.workflows.declaration import Cell
from optrepro.workflows.reports.table import number
from optrepro.workflows.statistics.comparisons import rank_test, rate_test
from optrepro.workflows.statistics.samples import Sample

FALSE_ALARMS = 0.01  # for a whole check
SCREEN_LEVEL = 0.02  # for each measure
FIRST_SEED = 1_000_000  # far from any that a reference is made with
# For each stage: the seconds that a cell may cost, and the fewest runs with which it can fail.
SCREEN, CONFIRMATION = (0.12, 3), (2.0, 20)


class Shift(NamedTuple):
    p: float  # corrected for the number of measures
    text: str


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


def _smallest_p(stored: Sample, new: Sample) -> tuple[str, float]:
    """The measure that differs most significantly, and its p-value, corrected for the number of measures."""
    tests = {}
    for name, old in stored.values.items():
        values = new.values.get(name, np.full(len(new), np.nan))
        if name != "success":
            tests[name] = rank_test(values, old).p
        elif not np.isnan(old).any():
            tests[name] = rate_test(values == 1, old)
    name = min(tests, key=tests.__getitem__)
    return name, min(tests[name] * len(tests), 1.0)


def largest_shift(stored: Sample, new: Sample) -> Shift:
    name, p = _smallest_p(stored, new)
    before, after = (
        f"{each.percent:.1f}%" if name == "success" else _middle(each.values.get(name, np.zeros(0)))
        for each in (stored, new)
    )
    return Shift(p, f"{name} went from {before} ({len(stored)} runs) to {after} ({len(new)} runs), p = {p:.1g}")


def examine(stored: Sample, draw: Callable[[int], Sample], cells: int) -> Shift | None:
    """The shift, if it is confirmed at the level for a check of `cells` cells. `draw` gives stage 0 or 1."""
    if _smallest_p(stored, draw(0))[1] > SCREEN_LEVEL * len(stored.values):
        return None
    shift = largest_shift(stored, draw(1))
    return shift if shift.p < FALSE_ALARMS / cells else None
