"""What a published number, or a claim, is a number of. Intervals, verdicts and the audits all follow from this."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.declaration.cells import DEFAULT, Cell, Key
from optrepro.workflows.declaration.published import Row
from optrepro.workflows.declaration.study import Study
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.statistics.simulation import STATISTICS, Reach
from optrepro.workflows.verdicts.words import Range

RATE, SINGLE, EXACT, GAIN, MEANS = "rate", "single", "exact", "gain", "means"  # and the names of STATISTICS


@dataclass(frozen=True)
class Samples:
    """A study's runs under one reading. ``samples(problem, variant)`` gives a cell's `Sample`."""

    study: Study
    stored: Mapping[str, Sample]  # by the cell's key
    reading: str = DEFAULT
    rows: Sequence[Row] = ()  # all that the paper printed

    def __call__(self, problem: str, variant: str) -> Sample:
        return self.stored[self.cell(problem, variant).key]

    def has(self, problem: str, variant: str) -> bool:
        return self.cell(problem, variant).key in self.stored

    def cell(self, problem: str, variant: str) -> Cell:
        index = self.study.index
        return index.get((problem, variant, self.reading)) or index[self.study.cell(problem, variant)[1:4]]

    @cached_property
    def printed(self) -> dict[tuple[str, str, str], Row]:
        """By problem, variant and statistic."""
        return {row[1:4]: row for row in reversed(self.rows)}


class Series(NamedTuple):
    """A number for each run of a cell; NaN leaves a run out."""

    problem: str
    variant: str
    measure: str = "best"
    derive: Callable[[Sample], Floats] | None = None  # for a measure that is not stored
    own: float | None = None  # the mean of such a measure, by the paper's own tables

    def of(self, samples: Samples) -> Floats:
        sample = samples(self.problem, self.variant)
        return self.derive(sample) if self.derive else sample.measure(self.measure)


@dataclass(frozen=True)
class Quantity:
    kind: str
    series: tuple[Series, ...]
    runs: int | None = None  # behind the published number; with None, ours gets a confidence interval
    whole: float | None = None  # what makes 100%, for a rate or for points
    origin: float = 0.0  # the optimum, for a distance from it
    tolerance: float = 0.0  # the paper's own: distances below it count as equal
    reach: Reach = Reach()  # noqa: RUF009
    combine: Callable[..., Any] = lambda only: only  # of the series' means
    weights: tuple[float, ...] = ()  # of the series' rates
    among: int | None = None  # for a mean over `runs` successes: all the paper's runs
    claim: Range | None = None  # what the published value stands for, if not what its text says
    inferred: bool = False  # what it measures was itself inferred from the published results
    note: str = ""

    def but(self, **changes: Any) -> "Quantity":
        return replace(self, **changes)

    @property
    def cells(self) -> list[Key]:
        return list(dict.fromkeys(each[:2] for each in self.series))

    def value(self, samples: Samples) -> float:
        """Of these runs, with no interval: what the paper would print if they were its own."""
        found = [values[~np.isnan(values)] for values in (each.of(samples) for each in self.series)]
        if min(each.size for each in found) < 1 + (self.kind == "sd"):
            return math.nan
        if self.kind in ("min", "max") and self.runs and found[0].size > self.runs:  # its median at that many runs
            share = 0.5 ** (1 / self.runs)
            return float(np.quantile(found[0], share if self.kind == "max" else 1 - share))
        if self.kind in (*STATISTICS, SINGLE):
            return float(STATISTICS.get(self.kind, np.median)(found[0]))
        return self.of_means([each.mean() for each in found])

    def of_means(self, means: Sequence[float]) -> float:
        if self.kind in (RATE, GAIN):
            return round((self.whole or 100) * float(np.dot(self.weights or [1], means)), 10)
        with np.errstate(all="ignore"):
            return float(np.mean(means) if self.kind == EXACT else self.combine(*np.array(means)))


def rate(problem: str, variant: str, runs: int | None = None, whole: float = 100) -> Quantity:
    """Measure a cell's rate of success.

    Parameters
    ----------
    problem, variant : str
    runs : int, optional
        Those behind a published rate. A claim in words has none.
    whole : float, default 100
        What makes 100%.

    Returns
    -------
    Quantity
    """
    return Quantity(RATE, (Series(problem, variant, "success"),), runs, whole)


def gain(better: Sequence[Key], worse: Sequence[Key] = ()) -> Quantity:
    """Measure the mean rate of success of some cells, less that of others, in points.

    Parameters
    ----------
    better, worse : sequence of (str, str)
        The problem and variant of each cell.

    Returns
    -------
    Quantity
    """
    weights = [sign / len(group) for sign, group in ((1, better), (-1, worse)) for _ in group]
    return Quantity(
        GAIN, tuple(Series(*key, "success") for key in [*better, *worse]), whole=100, weights=tuple(weights)
    )


def of_means(combine: Callable[..., Any], series: Sequence[tuple[Any, ...]]) -> Quantity:
    """Measure a function of several means, such as a ratio.

    Parameters
    ----------
    combine : callable
        Takes the means in order. It must work on arrays of them too, as `numpy.divide` does.
    series : sequence of (str, str) or (str, str, str)
        The problem, the variant and the measure of each mean. The measure is ``"best"`` by default.

    Returns
    -------
    Quantity
    """
    return Quantity(MEANS, tuple(Series(*each) for each in series), combine=combine)
