"""What a published number, or a claim, is a number of. Intervals, verdicts and the audits all follow from this."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.simulation import typical_rank
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.study.cells import DEFAULT, Cell, Key, Setup
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.facts import Experiment, Facts
from optrepro.workflows.verdicts.words import Range

# The kinds of quantity.
RATE = "rate"  # of success
GAIN = "gain"  # a weighted sum of such rates
MEANS = "means"  # a function of several means
MEDIANS = "medians"  # or of several medians
SINGLE = "single"  # the value of one run
EXACT = "exact"  # a value that every run must give
MEAN, SD = "mean", "sd"
ORDERED = ("min", "median", "max", "order")  # the last is the run of `Quantity.rank`


def facts_of(setup: Setup) -> Facts:
    optimum, maximised = setup.optimum, False
    if setup.errors:
        optimum = 0.0
    elif isinstance(setup.function, str):
        from optrepro import problems  # loads numba

        problem = problems.get(setup.function, setup.dimension, **setup.parameters)
        optimum = problem.optimum if optimum is None else optimum
        maximised = problem.sense == "max"
    return Facts(optimum, maximised, setup.success, setup.floor, setup.budget)


@dataclass(frozen=True)
class Samples(Experiment):
    """A study's runs under one reading. ``samples(problem, variant)`` gives a cell's `Sample`."""

    study: Study
    stored: Mapping[str, Sample]  # by the cell's key
    reading: str = DEFAULT
    rows: Sequence[Row] = ()

    def __call__(self, problem: str, variant: str) -> Sample:
        return self.stored[self.cell(problem, variant).key]

    def has(self, problem: str, variant: str) -> bool:
        return self.cell(problem, variant).key in self.stored

    def cell(self, problem: str, variant: str) -> Cell:
        index = self.study.index
        return index.get((problem, variant, self.reading)) or index[self.study.cell(problem, variant)[1:4]]

    @cached_property
    def _facts(self) -> dict[Key, Facts]:
        return {}

    def facts(self, problem: str, variant: str) -> Facts:
        if (problem, variant) not in self._facts:
            self._facts[problem, variant] = facts_of(self.cell(problem, variant).setup)
        return self._facts[problem, variant]

    @property
    def paper_runs(self) -> int | None:
        return self.study.paper_runs


class Series(NamedTuple):
    """A number for each run of a cell; NaN leaves a run out."""

    problem: str
    variant: str
    measure: str = "best"
    derive: Callable[[Sample], Floats] | None = None  # for a measure that is not stored
    own: float | None = None  # the mean of such a measure, by the paper's own tables
    reach: Reach | None = None  # between what such a measure lies

    @property
    def is_result(self) -> bool:
        return self.measure.partition("@")[0] == "best"

    def of(self, samples: Experiment) -> Floats:
        sample = samples(self.problem, self.variant)
        return self.derive(sample) if self.derive else sample.measure(self.measure)

    def sorted(self, samples: Experiment) -> Floats:
        """Without the runs that give no number."""
        values = self.of(samples)
        return np.sort(values[~np.isnan(values)])

    def reach_in(self, samples: Experiment) -> Reach:
        if self.reach is not None:
            return self.reach
        if self.measure == "success":
            return Reach(0.0, 1.0)
        if self.measure in ("evaluations", "successful_evaluations", "first_success"):
            return Reach(0.0, samples.facts(self.problem, self.variant).budget)
        return samples.facts(self.problem, self.variant).reach if self.is_result else Reach()


@dataclass(frozen=True)
class Quantity:
    kind: str
    series: tuple[Series, ...]
    runs: int | None = None  # behind the published number; with None, ours gets a confidence interval
    whole: float | None = None  # what makes 100%, for a rate or for percentage points
    origin: float = 0.0  # from where distances are measured
    tolerance: float = 0.0  # the paper's own: distances below it count as equal
    reach: Reach = Reach()  # noqa: RUF009
    combine: Callable[..., Any] = lambda only: only  # of the series' means, or medians
    pooled: int = 1  # so many series in a row are averaged into one argument of `combine`
    weights: tuple[float, ...] = ()  # of the series' rates
    among: int | None = None  # for a mean over `runs` successes: all the paper's runs
    claim: Range | None = None  # what the published value stands for, if not what its text says
    inferred: bool = False  # what it measures was itself inferred from the published results
    note: str = ""
    known_origin: bool = True  # False where the optimum is unknown, and `origin` only gives a value its size
    floor: float = 0.0  # the paper may have counted distances up to this as 0
    rank: int = 0  # for the kind "order", counted from 0 at the lowest run
    beside_extremes: bool = False  # the paper prints a minimum, a maximum or the like of the same runs
    our_choice: str = ""  # a choice of ours that decides the verdict, which is therefore inconclusive

    def but(self, **changes: Any) -> "Quantity":
        return replace(self, **changes)

    @property
    def cells(self) -> list[Key]:
        return list(dict.fromkeys(each[:2] for each in self.series))

    @property
    def ranks(self) -> list[int]:
        """Of the paper's sorted runs, the one that an order statistic is, or the two whose mean it is."""
        last = (self.runs or 1) - 1
        if self.kind == "median":
            return sorted({last // 2, (last + 1) // 2})
        return [{"max": last, "order": self.rank}.get(self.kind, 0)]

    def value(self, samples: Experiment) -> float:
        """Our estimate, with no interval."""
        found = [each.sorted(samples) for each in self.series]
        if min(each.size for each in found) < (2 if self.kind == SD else 1):
            return math.nan
        with np.errstate(all="ignore"):
            if self.kind in (SINGLE, "median"):
                return float(np.median(found[0]))
            if self.kind in ORDERED:  # the extremes of all our runs would be no match for those of the paper's few
                return float(found[0][typical_rank(self.ranks[0], found[0].size, self.runs or 1)])
            if self.kind == SD:
                return float(np.std(found[0] - found[0][0], ddof=1))
            return self.of_means(self.centres(found))

    def centres(self, found: Sequence[Floats]) -> list[float]:
        """The mean, or the median, of each series' sorted runs."""
        centre = np.median if self.kind == MEDIANS else np.mean
        return [float(np.clip(centre(each), each[0], each[-1])) for each in found]

    def arguments(self, centres: Any) -> Floats:
        """Those of `combine`. The first axis is that of the series."""
        return np.reshape(centres, (-1, self.pooled, *np.shape(centres)[1:])).mean(axis=1)

    def of_means(self, means: Sequence[float]) -> float:
        if self.kind in (RATE, GAIN):
            return round((self.whole or 100) * float(np.dot(self.weights or [1], means)), 10)
        with np.errstate(all="ignore"):
            return float(np.mean(means) if self.kind == EXACT else self.combine(*self.arguments(means)))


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

    One rare run can move a mean as far as a run can lie. So the interval has an end only where the optimum or the
    budget gives it one, and a claim on final results is seldom decided. `of_medians` needs no such limit.

    Parameters
    ----------
    combine : callable
        Takes the means in order, and only rises or only falls with each. It must work on arrays of them too, as
        `numpy.divide` does.
    series : sequence of (str, str) or (str, str, str)
        The problem, the variant and the measure of each mean. The measure is ``"best"`` by default. Runs that
        lack the measure, as failed ones lack ``"successful_evaluations"``, are left out.

    Returns
    -------
    Quantity
    """
    parts = tuple(Series(*each) for each in series)
    is_one_result = len(parts) == 1 and parts[0].is_result
    return Quantity(MEANS, parts, combine=combine, known_origin=not is_one_result)


def of_medians(combine: Callable[..., Any], series: Sequence[tuple[Any, ...]]) -> Quantity:
    """Measure a function of several medians, such as a ratio.

    Parameters
    ----------
    combine : callable
        Takes the medians in order, and only rises or only falls with each. It must work on arrays of them too, as
        `numpy.divide` does.
    series : sequence of (str, str) or (str, str, str)
        The problem, the variant and the measure of each median. The measure is ``"best"`` by default. Runs that
        lack the measure, as failed ones lack ``"successful_evaluations"``, are left out.

    Returns
    -------
    Quantity
    """
    return of_means(combine, series).but(kind=MEDIANS)
