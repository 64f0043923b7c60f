"""Tests of whether two samples differ."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from optrepro.common.arrays import Bools, Floats


class Contrast(NamedTuple):
    p: float  # two-sided
    larger: float  # the chance that a run of the first sample has the larger value; ties count half


def rank_test(first: Floats, second: Floats) -> Contrast:
    """Mann and Whitney's test. NaN ranks above all.

    Ties do not shrink the variance here: with few distinct values that would make the far tail too thin.
    """
    m, n = first.size, second.size
    first, second = (np.where(np.isnan(each), math.inf, each) for each in (first, second))
    second.sort()
    u = (second.searchsorted(first, "left").sum() + second.searchsorted(first, "right").sum()) / 2
    z = max(abs(u - m * n / 2) - 0.5, 0) / math.sqrt(m * n * (m + n + 1) / 12)
    return Contrast(float(2 * special.ndtr(-z)), float(u / (m * n)))


def rate_test(first: Floats | Bools, second: Floats) -> float:
    """Fisher's exact test on arrays of 0 and 1, as twice the smaller tail."""
    total, size = int(first.sum() + second.sum()), first.size + second.size
    counts = np.arange(first.size + 1)
    with np.errstate(invalid="ignore"):
        logs = -sum(
            special.gammaln(1 + each) for each in (counts, total - counts, counts[::-1], size - total - counts[::-1])
        )
    chances = np.exp(logs - np.max(logs))
    seen = int(first.sum())
    return float(min(1.0, 2 * min(chances[: seen + 1].sum(), chances[seen:].sum()) / chances.sum()))


def holm(p_values: Sequence[float]) -> Floats:
    """Holm's correction for the number of tests."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0)
