"""Intervals at 99%: exact ones for rates, and the ends of simulated repeats."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics.simulation import DRAWS, Ends

LEVEL = 0.01  # of every test, and what every interval may miss
TAIL = LEVEL / 2  # on each side


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float


NOTHING = Interval(math.nan, math.nan, math.nan)


def central(repeats: Ends, tail: float = TAIL) -> tuple[float, float]:
    """From the low outcome that all but 0.5% of the repeats reach, to the high one that all but 0.5% stay within."""
    outside = math.floor(tail * DRAWS)
    return float(np.partition(repeats.low, outside)[outside]), float(
        np.partition(repeats.high, -1 - outside)[-1 - outside]
    )


def _beta_binomial(trials: int, a: int, b: int) -> Floats:
    counts = np.arange(trials + 1)
    ways = -math.log(trials + 1) - special.betaln(counts + 1, trials - counts + 1)
    return np.exp(ways + special.betaln(counts + a, trials - counts + b) - special.betaln(a, b))


def predicted_counts(successes: int, runs: int, new_runs: int) -> tuple[int, int]:
    """The least and the most successes in `new_runs` that Fisher's test, at 0.5% a side, does not tell from ours.

    This is the urn of `simulation.py`, worked out exactly: its unseen run is a failure for the least, and a success
    for the most.
    """

    def least(count: int) -> int:
        if count == 0:
            return 0
        return int((_beta_binomial(new_runs, count, runs - count + 1).cumsum() <= TAIL).sum())

    return least(successes), new_runs - least(runs - successes)


def rates(successes: Any, runs: int) -> Floats:
    """In percent, with Clopper and Pearson's exact interval, along a new last axis."""
    low = np.where(successes > 0, special.betaincinv(successes, runs - successes + 1, TAIL), 0.0)
    high = np.where(successes < runs, special.betaincinv(successes + 1, runs - successes, 1 - TAIL), 1.0)
    return 100 * np.stack([successes / runs, low, high], axis=-1)


def rate(successes: int, runs: int) -> Interval:
    return Interval(*rates(np.array(successes), runs).tolist())
