"""Whether new runs still match stored ones. `optrepro check` and the guard both ask here, each with its own numbers.

1. The bits: the first stored runs are made again.
2. A screen: a few runs on other seeds. If no measure looks suspect, that is the end.
3. A confirmation on more runs. Only this step finds a shift, so its level alone bounds the false alarms.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optrepro.workflows.runs.kept import Change, first_change
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.comparisons import rank_test
from optrepro.workflows.statistics.intervals import LEVEL

if TYPE_CHECKING:
    from optrepro.workflows.contrasts.scoring import Rule

FIRST_SEED = 1_000_000  # far from any that a reference is made with

Draw = Callable[[int, range], Iterable[Run]]  # makes the runs of these numbers under a master seed


class Design(NamedTuple):
    """How many runs each step takes."""

    repeats: int
    screen: int
    confirmation: int
    screen_level: float = 0.02  # for each measure
    bits_suffice: bool = False  # whether unchanged bits end it
    keeps_screen: bool = False  # whether the screen's runs count in the confirmation
    seed: int = FIRST_SEED


def check_design(seconds: float, stored: Sample) -> Design:
    """For a paper's cell, whose runs cost so many seconds. The fewest runs are those with which it can still fail."""
    screen = max(min(int(0.12 / seconds), len(stored)), 3)
    confirmation = max(min(int(2.0 / seconds), 4 * len(stored)), 20)
    return Design(len(stored.fingerprints), screen, confirmation)


def guard_design(runs: int | None, stored: Sample) -> Design:
    """A guest's runs are dear, so none is wasted. The screen is lenient, since what passes it is missed."""
    repeats = min(runs // 2 if runs else 15, len(stored.fingerprints))
    runs = runs or len(stored)
    return Design(repeats, min(30, runs), runs, screen_level=0.15, bits_suffice=True, keeps_screen=True)


def old_guard_design(runs: int | None) -> Design:
    """A guard's file of format 1 or 2 has few runs, and the bits of only two."""
    runs = runs or 30
    return Design(0, runs // 2, runs)


class Shift(NamedTuple):
    measure: str
    before: str
    now: str
    direction: str  # better or worse, or else up or down
    p: float  # corrected for the number of measures

    @property
    def text(self) -> str:
        return f"{self.measure} went from {self.before} to {self.now}, p = {self.p:.1g}"


def describe(measure: str, sample: Sample) -> str:
    values = sample.values.get(measure, np.zeros(0))
    found = values[~np.isnan(values)]
    if measure == "success":
        text = f"{sample.percent:.1f}%"
    else:
        text = f"median {np.median(found):.6g}, mean {found.mean():.6g}" if found.size else "none"
    return f"{text} ({len(sample)} runs)"


class Baseline(NamedTuple):
    """A cell's stored runs, and the terms on which new ones are held to them."""

    stored: Sample
    seed: int
    cells: int = 1  # how many share the allowance of false alarms
    rule: "Rule | None" = None  # it tells better from worse
    worse_only: bool = False

    def _tested(self, sample: Sample) -> Sample:
        return self.rule.what_can_worsen(sample) if self.rule and self.worse_only else sample

    @property
    def measures(self) -> list[str]:
        """A cell with no criterion of success has no rate to test."""
        values = self._tested(self.stored).values
        return [name for name in values if name != "success" or not np.isnan(values[name]).any()]

    @property
    def level(self) -> float:
        """The p-value below which one measure has shifted."""
        return LEVEL / self.cells / len(self.measures)

    def shifts(self, new: Sample, level: float) -> list[Shift]:
        """The measures whose p-value is below the level. On a rate, the rank test is Fisher's exact test."""
        old, new = self._tested(self.stored), self._tested(new)
        signs = {"best": self.rule.sign, "success": -1, "first_success": 1} if self.rule else {}  # -1: more is better
        found = []
        for name in self.measures:
            sign = signs.get(name, 1)
            test = rank_test(sign * new.values.get(name, np.full(len(new), np.nan)), sign * old.values[name])
            if name in signs:
                direction = "worse" if test.larger > 0.5 else "better"
            else:
                direction = "up" if test.larger > 0.5 else "down"
            if test.p < level and (direction == "worse" or not self.worse_only):
                p = min(test.p * len(self.measures), 1.0)
                found.append(Shift(name, describe(name, old), describe(name, new), direction, p))
        return found


class Finding(NamedTuple):
    change: Change | None  # the first repeated run whose bits differ
    shifts: list[Shift]  # those that are confirmed


def examine(baseline: Baseline, design: Design, draw: Draw) -> Finding:
    __tracebackhide__ = True
    repeated = {number: baseline.stored.run(number) for number in range(design.repeats)}
    change = first_change(repeated, draw(baseline.seed, range(design.repeats))) if repeated else None
    if design.screen == 0 or (design.bits_suffice and change is None):
        return Finding(change, [])

    runs = list(draw(design.seed, range(design.screen)))
    if not baseline.shifts(Sample.of(runs), design.screen_level):
        return Finding(change, [])

    if design.keeps_screen:
        runs += draw(design.seed, range(design.screen, design.confirmation))
    else:
        runs = list(draw(design.seed + 1, range(design.confirmation)))
    return Finding(change, baseline.shifts(Sample.of(runs), baseline.level))
