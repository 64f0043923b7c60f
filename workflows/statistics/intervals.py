"""Prediction and confidence intervals at 99%. docs/statistics.md gives the reasoning."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from optrepro.common.arrays import Floats, Ints

TAIL = 0.005  # on each side
DRAWS = 10_000
RESAMPLES = 4_000
FEWEST_RUNS = 5  # for a bootstrap
TAIL_POINTS = 10  # the extreme runs from which a tail's scale is taken
LEAP_SHARE = 0.1  # of the new runs outside our range, those that end in another kind of outcome
MOMENT_TAIL = 0.001  # for a mean or deviation; the rest of the 1% is left for errors of the tail's model

STATISTICS: dict[str, Callable[..., Any]] = {
    "mean": np.mean,
    "min": np.min,
    "max": np.max,
    "sd": lambda values, axis=None: np.std(values, axis=axis, ddof=1),
}


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float


class Outcomes(NamedTuple):
    """What is known of a run's value, apart from our sample."""

    least: float = 0.0
    most: float = math.inf
    # How far below and above our range another kind of outcome would lie, such as the next local minimum.
    leaps: tuple[float, float] = (0.0, 0.0)


NOTHING = Interval(math.nan, math.nan, math.nan)


def _generator() -> np.random.Generator:
    """Resampling has a fixed stream, so that the same runs give the same verdicts."""
    return np.random.Generator(np.random.PCG64(0))


@lru_cache(maxsize=4096)
def predict_count(successes: int, runs: int, new_runs: int) -> tuple[int, int]:
    """The counts in `new_runs` that Fisher's exact test, at 0.5% a side, does not tell from ours."""
    counts = np.arange(new_runs + 1)
    law = (runs + new_runs, successes + counts, new_runs)
    kept = counts[(stats.hypergeom.cdf(counts, *law) > TAIL) & (stats.hypergeom.sf(counts - 1, *law) > TAIL)]
    return int(kept[0]), int(kept[-1])


@lru_cache(maxsize=8)
def _gaps(runs: int, new_runs: int) -> Ints:
    """Into which of the runs + 1 gaps between our sorted values each new run falls: a Pólya urn."""
    rng, rows = _generator(), np.arange(DRAWS)
    gaps = np.zeros((new_runs, DRAWS), dtype=np.int64)
    for j in range(new_runs):
        pick = rng.integers(runs + 1 + j, size=DRAWS)
        gaps[j] = np.where(pick <= runs, pick, gaps.take(np.maximum(pick - runs - 1, 0) * DRAWS + rows))
    return gaps


def _beyond(extremes: Floats, leap: float, draws: Ints, rng: np.random.Generator) -> Floats:
    """How far past our last value a new run lands: an exponential tail of uncertain scale, and at times a leap."""
    k = len(extremes) - 1
    scales = np.abs(extremes[:k] - extremes[k]).sum() / rng.gamma(k, size=DRAWS)
    return scales[draws] * rng.standard_exponential(draws.size) + leap * (rng.random(draws.size) < LEAP_SHARE)


def predict(values: Floats, statistic: str, new_runs: int, known: Outcomes) -> Interval:
    """Where `statistic` of `new_runs` new runs falls.

    Inside the range of our runs it assumes nothing of their distribution. The estimate of a minimum or
    maximum is its median at `new_runs` runs, since that of our larger sample would be too extreme.
    """
    ours, measure = np.sort(values[~np.isnan(values)]), STATISTICS[statistic]
    if ours.size < 2:
        return NOTHING._replace(estimate=ours[0]) if ours.size and statistic != "sd" else NOTHING
    rng, gaps = _generator(), _gaps(ours.size, new_runs)
    edges = np.r_[ours[0], ours, ours[-1]]
    new = rng.random(gaps.shape)
    new *= np.diff(edges).take(gaps)
    new += edges.take(gaps)
    least, most, (down, up) = min(known.least, ours[0]), max(known.most, ours[-1]), known.leaps
    for gap, sign, extremes, leap in ((0, -1, ours, down), (ours.size, 1, ours[::-1], up)):
        outside = np.flatnonzero(gaps == gap)
        new.flat[outside] += sign * _beyond(extremes[: TAIL_POINTS + 1], leap, outside % DRAWS, rng)
    extreme = statistic in ("min", "max")
    tail = TAIL if extreme else MOMENT_TAIL
    low, middle, high = np.quantile(measure(new.clip(least, most, out=new), axis=0), (tail, 0.5, 1 - tail))
    slack = 1e-12 * max(abs(low), abs(high))  # rounding must not put a constant sample outside its own interval
    return Interval(
        float(middle if extreme else measure(ours)),
        max(low - slack, 0.0 if statistic == "sd" else least),
        high + slack,
    )


def predict_one(values: Floats) -> tuple[Interval, float]:
    """Our median, the order statistics that bound one new run, and the level that they reach."""
    ours = np.sort(values[~np.isnan(values)])
    if ours.size == 0:
        return NOTHING, 0.0
    rank = max(int(TAIL * (ours.size + 1)), 1)
    median = np.median(ours)
    return Interval(float(median), float(ours[rank - 1]), float(ours[-rank])), 1 - 2 * rank / (ours.size + 1)


def rate(successes: int, runs: int) -> Interval:
    """A rate in percent, with Clopper and Pearson's exact interval."""
    low, high = stats.binomtest(successes, runs).proportion_ci(1 - 2 * TAIL)
    return Interval(100 * successes / runs, 100 * low, 100 * high)


def rate_difference(first: Sequence[Floats], second: Sequence[Floats]) -> Interval:
    """The mean rate of some cells less that of others, in points, from arrays of 0 and 1.

    Newcombe's method, on the exact interval of each. A bootstrap would see no error in a rate of 0% or 100%.
    """
    weighted = [
        sorted(sign / len(group) * end for end in rate(int(each.sum()), each.size))
        for sign, group in ((1, first), (-1, second))
        for each in group
    ]
    lows, middles, highs = np.transpose(weighted)
    estimate = math.fsum(middles)
    return Interval(estimate, estimate - math.hypot(*(middles - lows)), estimate + math.hypot(*(highs - middles)))


def of_means(combine: Callable[..., Any], samples: Sequence[Floats], new_runs: float = math.inf) -> Interval:
    """A function of the samples' means, with a percentile bootstrap interval. NaN is left out.

    Each mean's error is stretched to Student's, since the bootstrap alone is too narrow for few runs.
    With `new_runs` it also takes in the error of a paper's mean of that many, and so predicts it.
    """
    samples = [each[~np.isnan(each)] for each in samples]
    fewest = min(each.size for each in samples)
    if fewest == 0:
        return NOTHING
    rng, means = _generator(), [each.mean() for each in samples]
    with np.errstate(all="ignore"):
        estimate = float(combine(*means))
        if fewest < FEWEST_RUNS:
            return NOTHING._replace(estimate=estimate)
        draws = [
            mean + _stretch(each.size, new_runs) * (_resampled_means(each, rng) - mean)
            for each, mean in zip(samples, means, strict=True)
        ]
        low, high = np.quantile(combine(*draws), (TAIL, 1 - TAIL), method="nearest")
    return Interval(estimate, float(low), float(high))


def _resampled_means(values: Floats, rng: np.random.Generator) -> Floats:
    """In ten parts, to spare memory."""
    shape = (RESAMPLES // 10, values.size)
    return np.concatenate([values.take(rng.integers(values.size, size=shape)).mean(axis=1) for _ in range(10)])


def _stretch(runs: int, new_runs: float) -> float:
    student = special.stdtrit(runs - 1, TAIL) / special.ndtri(TAIL)
    return student * math.sqrt(runs / (runs - 1) * (1 + runs / new_runs))


def mean(values: Floats) -> Interval:
    return of_means(lambda only: only, [values])


def ratio(first: Floats, second: Floats) -> Interval:
    return of_means(np.divide, [first, second])


def difference(first: Floats, second: Floats) -> Interval:
    return of_means(np.subtract, [first, second])
