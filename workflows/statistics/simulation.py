"""What a repeat of a paper's experiment would print, simulated from our runs. docs/statistics.md has the reasoning."""

import hashlib
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.arrays import Floats, Ints

DRAWS = 10_000
TAIL_POINTS = 10  # the extreme runs from which a tail's scale is taken
LEAP_SHARE = 0.1  # of the new runs outside our range, those that end in another kind of outcome

STATISTICS: dict[str, Callable[..., Any]] = {
    "mean": np.mean,
    "median": np.median,
    "min": np.min,
    "max": np.max,
    "sd": lambda values, axis=None: np.std(values, axis=axis, ddof=1),
}


class Reach(NamedTuple):
    """What is known of a run's value, apart from our sample."""

    least: float = -math.inf
    most: float = math.inf
    # How far below and above our range another kind of outcome would lie, such as the next local minimum.
    leaps: tuple[float, float] = (0.0, 0.0)


def generator(name: str = "") -> np.random.Generator:
    """Resampling has fixed streams, so that the same runs give the same verdicts."""
    return np.random.Generator(np.random.PCG64(int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "little")))


@lru_cache(maxsize=1)
def _uniforms(new_runs: int) -> tuple[Floats, Floats]:
    """A sample of fewer runs takes the first rows."""
    return generator("picks").random((new_runs, DRAWS)), generator("places").random((new_runs, DRAWS))


@lru_cache(maxsize=2)
def _urn(runs: int, new_runs: int) -> tuple[Ints, Floats]:
    """Into which of the runs + 1 gaps between our sorted values each new run falls, and where in it: a Pólya urn.

    All statistics of one cell read the same draws, and so depend on each other as they do in a real repeat.
    """
    picks, places = (each[:new_runs] for each in _uniforms(max(new_runs, 100)))
    gaps = (picks * (runs + 1 + np.arange(new_runs))[:, None]).astype(np.int64)
    for row in gaps:  # a ball past ours is a copy of an earlier new run's
        copies = np.flatnonzero(row > runs)
        row[copies] = gaps[row[copies] - runs - 1, copies]
    return gaps, places


def _beyond(extremes: Floats, draws: Ints, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """How far past our last value new runs land, on an exponential tail of uncertain scale; and which of them leap."""
    k = len(extremes) - 1
    scales = np.abs(extremes[:k] - extremes[k]).sum() / rng.gamma(k, size=DRAWS)
    return scales[draws] * rng.standard_exponential(draws.size), (rng.random(draws.size) < LEAP_SHARE).astype(float)


def simulate(ours: Floats, statistic: str, new_runs: int, reach: Reach) -> tuple[Floats, Floats]:
    """The statistic of `new_runs` new runs in each repeat, without leaps and with them. `ours` is sorted.

    Inside the range of our runs it assumes nothing of their distribution.
    """
    (gaps, places), rng, edges = _urn(ours.size, new_runs), generator("tails"), np.r_[ours[0], ours, ours[-1]]
    new = np.diff(edges).take(gaps)
    new *= places
    new += edges.take(gaps)
    limits, leapers, jumps = (min(reach.least, ours[0]), max(reach.most, ours[-1])), [], []
    for gap, sign, extremes, leap in ((0, -1, ours, reach.leaps[0]), (ours.size, 1, ours[::-1], reach.leaps[1])):
        outside = np.flatnonzero(gaps == gap)
        tail, leaping = _beyond(extremes[: TAIL_POINTS + 1], outside % DRAWS, rng)
        new.flat[outside] = (new.flat[outside] + sign * tail).clip(*limits)
        leapers.append(outside[leap * leaping > 0])
        jumps.append(np.full(leapers[-1].size, sign * leap))
    draws, moved = STATISTICS[statistic](new, axis=0), np.concatenate(leapers)
    new.flat[moved] = (new.flat[moved] + np.concatenate(jumps)).clip(*limits)
    leapt, changed = draws.copy(), np.unique(moved % DRAWS)
    leapt[changed] = STATISTICS[statistic](new[:, changed], axis=0)
    return draws, leapt


@lru_cache(maxsize=256)
def simulate_count(successes: int, runs: int, new_runs: int) -> Floats:
    """The successes of each repeat. They are the runs of the lowest values, and half of the gap after those."""
    gaps, places = _urn(runs, new_runs)
    return 1.0 * (gaps + places < successes + 0.5).sum(axis=0)


def simulate_one(ours: Floats) -> Floats:
    """One new run in each repeat: one of ours or, as often as any of those, one beyond either end."""
    return np.r_[-math.inf, ours, math.inf].take((_uniforms(100)[0][0] * (ours.size + 2)).astype(np.int64))
