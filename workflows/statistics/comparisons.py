"""Tests of whether two samples differ. Runs lie along the last axis, so that many tests can be made at once."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from optrepro.common.arrays import Bools, Floats


class Contrast(NamedTuple):
    p: Any  # two-sided
    larger: Any  # the chance that a run of the first sample has the larger value; ties count half


def rank_test(first: Floats, second: Floats) -> Contrast:
    """Mann and Whitney's test, corrected for ties. NaN ranks above all."""
    first, second = (np.where(np.isnan(each), math.inf, each) for each in (first, second))
    u, p = stats.mannwhitneyu(first, second, axis=-1, method="asymptotic")
    return Contrast(np.nan_to_num(p, nan=1.0)[()], u / (first.shape[-1] * second.shape[-1]))


def rate_test(first: Floats | Bools, second: Floats | Bools) -> Any:
    """Fisher's exact test on arrays of 0 and 1, as twice the smaller tail."""
    count, size = first.sum(axis=-1), first.shape[-1]
    law = (size + second.shape[-1], count + second.sum(axis=-1), size)
    return np.minimum(2 * np.minimum(stats.hypergeom.cdf(count, *law), stats.hypergeom.sf(count - 1, *law)), 1.0)


def shift_test(first: Floats, second: Floats) -> Any:
    """The p-value of the rank test; but where most runs share one value, of exact tests of the runs beside it.

    There the rank test's far tail is too thin, and a check of many cells lives in that tail.
    """
    first, second = (np.atleast_2d(np.where(np.isnan(each), math.inf, each)) for each in (first, second))
    pooled = np.sort(np.concatenate([first, second], axis=1), axis=1)
    middle = pooled[:, pooled.shape[1] // 2, None]
    tied, p = (pooled == middle).mean(axis=1) > 0.5, np.ones(len(pooled))
    if not tied.all():
        p[~tied] = rank_test(first[~tied], second[~tied]).p
    if (tied := tied & (pooled[:, 0] != pooled[:, -1])).any():
        sides = [rate_test(side(first, middle)[tied], side(second, middle)[tied]) for side in (np.less, np.greater)]
        p[tied] = np.minimum(2 * np.minimum(*sides), 1.0)
    return p


def holm(p_values: Sequence[float]) -> Floats:
    """Holm's correction for the number of tests."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0)
