"""Intervals at 99% that need no model of the tails."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from optrepro.common.arrays import Floats, Ints
from optrepro.workflows.statistics.simulation import generator

TAIL = 0.005  # on each side
BOOTSTRAPS = 4_000
FEWEST_RUNS = 5  # for a bootstrap


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float


NOTHING = Interval(math.nan, math.nan, math.nan)


@lru_cache(maxsize=16)
def predicted_counts(runs: int, new_runs: int) -> Ints:
    """For each count of ours, the least and the most in `new_runs` that Fisher's test, at 0.5% a side, allows."""
    ours, counts = np.arange(runs + 1)[:, None], np.arange(new_runs + 1)
    # Either tail of Fisher's test is a tail of a beta-binomial law. At 0 or all successes, that side has no limit.
    at_most = np.nan_to_num(stats.betabinom.pmf(counts, new_runs, ours, runs - ours + 1), nan=1.0).cumsum(axis=1)
    at_least = np.nan_to_num(stats.betabinom.pmf(counts[::-1], new_runs, ours + 1, runs - ours), nan=1.0).cumsum(axis=1)
    return np.stack([(at_most <= TAIL).sum(axis=1), new_runs - (at_least <= TAIL).sum(axis=1)], axis=1)


def one_run(ours: Floats) -> tuple[Floats, float]:
    """From sorted runs along the last axis: the median and the two that bound a new run; and the level reached."""
    size = ours.shape[-1]
    rank = max(int(TAIL * (size + 1)), 1)
    return np.stack([np.median(ours, axis=-1), ours[..., rank - 1], ours[..., -rank]], axis=-1), 1 - 2 * rank / (
        size + 1
    )


def rates(successes: Any, runs: int) -> Floats:
    """In percent, with Clopper and Pearson's exact interval, along a new last axis."""
    low = np.nan_to_num(special.betaincinv(successes, runs - successes + 1, TAIL), nan=0.0) * (successes > 0)
    high = np.where(successes < runs, special.betaincinv(successes + 1, runs - successes, 1 - TAIL), 1.0)
    return 100 * np.stack([successes / runs, low, high], axis=-1)


def rate(successes: int, runs: int) -> Interval:
    return Interval(*rates(np.array(successes), runs).tolist())


def weighted_rates(counts: Sequence[Any], runs: Sequence[int], weights: Sequence[float]) -> Floats:
    """A weighted sum of rates, in points, along a new last axis.

    Newcombe's method, on the exact interval of each. A bootstrap would see no error in a rate of 0% or 100%.
    """
    parts = [np.sort(weight * rates(count, size)) for count, size, weight in zip(counts, runs, weights, strict=True)]
    lows, middles, highs = np.moveaxis(np.array(parts), -1, 0)
    below, above = (np.sqrt(((middles - end) ** 2).sum(axis=0)) for end in (lows, highs))
    estimate = np.round(middles.sum(axis=0), 10)
    return np.stack([estimate, estimate - below, estimate + above], axis=-1)


@lru_cache(maxsize=1024)
def _resampled_means(name: str, content: bytes) -> Floats:
    """In ten parts, to spare memory."""
    values, rng = np.frombuffer(content), generator(name)
    shape = (BOOTSTRAPS // 10, values.size)
    return np.concatenate([values.take(rng.integers(values.size, size=shape)).mean(axis=1) for _ in range(10)])


class Bootstrap(NamedTuple):
    interval: Interval
    plain: Floats  # the estimate of each resample
    stretched: Floats  # the draws behind the interval


def of_means(
    combine: Callable[..., Any], samples: Sequence[tuple[str, Floats]], new_runs: float = math.inf
) -> Bootstrap:
    """A function of the named samples' means, with a percentile interval. NaN is left out.

    Each mean's error is stretched to Student's, since the bootstrap alone is too narrow for few runs.
    With `new_runs` it also takes in the error of a paper's mean of that many, and so predicts it.
    """
    found, none = [(name, each[~np.isnan(each)]) for name, each in samples], np.zeros(0)
    fewest = min(each.size for _, each in found)
    if fewest == 0:
        return Bootstrap(NOTHING, none, none)
    means = [each.mean() for _, each in found]
    with np.errstate(all="ignore"):
        estimate = float(combine(*means))
        if fewest < FEWEST_RUNS:
            return Bootstrap(NOTHING._replace(estimate=estimate), none, none)
        plain = [_resampled_means(name, each.tobytes()) for name, each in found]
        stretches = [_stretch(each.size, new_runs) for _, each in found]
        draws = combine(*(mean + by * (each - mean) for mean, by, each in zip(means, stretches, plain, strict=True)))
        low, high = np.quantile(draws, (TAIL, 1 - TAIL), method="nearest")
        return Bootstrap(Interval(estimate, float(low), float(high)), combine(*plain), draws)


def _stretch(runs: int, new_runs: float) -> float:
    student = special.stdtrit(runs - 1, TAIL) / special.ndtri(TAIL)
    return student * math.sqrt(runs / (runs - 1) * (1 + runs / new_runs))


def mean(values: Floats) -> Interval:
    return of_means(lambda only: only, [("", values)]).interval
