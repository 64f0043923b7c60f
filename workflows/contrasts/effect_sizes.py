"""Intervals for the effect size: the chance that a run of one optimiser beats a run of another, ties counting half.

References
----------
Wilson (1927), Journal of the American Statistical Association 22, 209-212.
DeLong, DeLong and Clarke-Pearson (1988), Biometrics 44, 837-845.
"""

import math

import numpy as np
from scipy import special

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics.intervals import LEVEL


def _wilson(share: float, variance: float, fewest: float, most: float) -> tuple[float, float]:
    """Wilson's interval, for as many yes-or-no trials as would give this variance.

    A variance from few values is uncertain, so that number is lowered as Student's t asks, and kept within limits.
    """
    tail = LEVEL / 2
    z = -special.ndtri(tail)
    trials = fewest
    if variance > 0 and fewest > 1:
        estimated = share * (1 - share) / variance * (z / special.stdtrit(fewest - 1, tail)) ** 2
        trials = max(min(estimated, most), fewest)
    spread = z**2 / trials
    half = math.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = ((share + spread / 2 + side * half) / (1 + spread) for side in (-1, 1))
    return max(low, 0.0), min(high, 1.0)


def _share_beaten(scores: Floats, others: Floats) -> Floats:
    """For each score, the share of the others that are higher."""
    others = np.sort(others)
    return 1 - (np.searchsorted(others, scores, "left") + np.searchsorted(others, scores, "right")) / (2 * others.size)


def effect_interval(first: Floats, second: Floats) -> tuple[float, float]:
    """For the chance that the first has the lower score. The variance is DeLong's, which allows unequal spreads."""
    beaten = _share_beaten(first, second), _share_beaten(second, first)
    variance = sum(each.var(ddof=1) / each.size for each in beaten if each.size > 1)
    m, n = first.size, second.size
    return _wilson(beaten[0].mean(), variance, min(m, n), 3 * m * n / (m + n + 1))  # as for equal distributions


def mean_effect_interval(effects: Floats) -> tuple[float, float]:
    """For the mean of the effect sizes on two or more problems, taken as a sample of problems."""
    return _wilson(effects.mean(), effects.var(ddof=1) / effects.size, effects.size, 3 * effects.size)
