"""What a repeat of a paper's experiment could print, simulated from our runs. docs/statistics.md has the reasoning.

A repeat draws its runs from a Pólya urn that holds our runs and one more ball: a run unlike any of ours. The urn says
how often such a run comes, whatever the distribution is. `unseen.py` says where it may lie. Each repeat is worked out
twice, with the unseen run below ours and above them, so it has a low and a high outcome.
"""

import hashlib
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from optrepro.common.arrays import Floats, Ints

DRAWS = 10_000  # the number of repeats
EVENLY = (np.arange(DRAWS) + 0.5) / DRAWS  # in place of random numbers, where one for each repeat is enough
BATCH = 500  # repeats that are weighted at a time, to spare memory
SETS = 101  # of our runs, among which a typical one is chosen


class Ends(NamedTuple):
    """A low and a high number for each repeat, or one pair for all of them."""

    low: Floats
    high: Floats


def generator(name: str = "") -> np.random.Generator:
    """Resampling has fixed streams, so that the same runs give the same verdicts."""
    return np.random.Generator(np.random.PCG64(int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "little")))


@lru_cache(maxsize=4)
def _urn(runs: int, new_runs: int) -> Ints:
    """The balls that each repeat draws, as a sorted column. Those below `runs` are ours; the last is the unseen run.

    A ball that is drawn goes back with a copy of itself. That takes in the sampling error of our runs too.
    """
    rng = generator("urn")
    balls = np.empty((new_runs, DRAWS), np.int64 if new_runs <= 200 else np.int32)  # faster, or smaller
    balls[0] = EVENLY * (runs + 1)  # so that a single run gets its exact chances
    for drawn in range(1, new_runs):
        picks = (rng.random(DRAWS) * (runs + 1 + drawn)).astype(np.int64)
        copies = np.flatnonzero(picks > runs)
        picks[copies] = balls[picks[copies] - runs - 1, copies]
        balls[drawn] = picks
    balls.sort(axis=0)
    return balls


@lru_cache(maxsize=4)
def _unseen_counts(runs: int, new_runs: int) -> Floats:
    return (_urn(runs, new_runs) == runs).sum(axis=0, dtype=float)


@lru_cache(maxsize=64)
def unseen_chances(runs: int, new_runs: int) -> Floats:
    """The exact chance of at least k unseen runs, for k from 0 to `new_runs`: that the k farthest runs are all new."""
    drawn = np.arange(new_runs, dtype=np.float64)
    return np.append(1.0, np.cumprod((new_runs - drawn) / (runs + new_runs - drawn)))


class Repeats:
    """The repeats of one cell. Its statistics read the same balls, and so depend on each other as real ones do."""

    def __init__(self, ours: Floats, new_runs: int) -> None:
        """`ours` is sorted."""
        self.ours = ours
        self.new_runs = new_runs
        self.balls = _urn(ours.size, new_runs)
        self.unseen = _unseen_counts(ours.size, new_runs)  # how many runs of each repeat are unlike ours
        self.seen = np.maximum(new_runs - self.unseen, 1)
        self.centre = ours[np.abs(ours).argmin()]  # sums are taken around it, so that equal runs and zeros stay exact

    def _sum_of_seen(self, values: Floats) -> Floats:
        padded, sums = np.append(values, 0.0), np.zeros(DRAWS)
        for balls in self.balls:
            sums += padded.take(balls)
        return sums

    @cached_property
    def _total(self) -> Floats:
        return self._sum_of_seen(self.ours - self.centre)

    @cached_property
    def _squares(self) -> Floats:
        """Of the seen runs' distances from their own mean. It is 0 for equal runs, whatever the rounding leaves."""
        around_centre = self._sum_of_seen((self.ours - self.centre) ** 2)
        squares = around_centre - self._total**2 / self.seen
        return np.where(squares <= 1e-12 * around_centre, 0.0, squares)

    @cached_property
    def means_of_seen(self) -> Floats:
        """The mean of those runs of each repeat that are ours."""
        return self.centre + self._total / self.seen

    def _sum_of_unseen(self, value: Floats) -> Floats:
        if np.isfinite(value).all():
            return value * self.unseen
        return np.where(self.unseen > 0, value, 0.0) * self.unseen

    def means(self, *places: Ends) -> list[Ends]:
        """Their means, for each pair of places of the unseen run."""

        def mean(place: Floats) -> Floats:
            return self.centre + (self._total + self._sum_of_unseen(place - self.centre)) / self.new_runs

        return [Ends(mean(low), mean(high)) for low, high in places]

    def deviations(self, *places: Ends) -> list[Ends]:
        """Their standard deviations. The low one leaves the unseen runs at the mean of the others."""
        others = self.means_of_seen

        def deviation(distance: Floats) -> Floats:
            between = self._sum_of_unseen(distance**2) * self.seen / self.new_runs
            return np.sqrt((self._squares + between) / (self.new_runs - 1))

        least = np.sqrt(self._squares / (self.new_runs - 1))
        return [Ends(least, deviation(np.maximum(others - low, high - others))) for low, high in places]

    def order_statistics(self, rank: int, *places: Ends) -> list[Ends]:
        """The run of this rank in each, counted from 0 at the lowest."""
        last = self.ours.size - 1
        rank_among_seen = np.maximum(rank - self.unseen, 0).astype(int)  # if the unseen runs are the lowest
        if_lowest = self.ours[np.minimum(self.balls[rank_among_seen, np.arange(DRAWS)], last)]
        if_highest = self.ours[np.minimum(self.balls[rank], last)]
        unseen_as_low = rank < self.unseen
        unseen_as_high = rank >= self.new_runs - self.unseen
        return [
            Ends(np.where(unseen_as_low, low, if_lowest), np.where(unseen_as_high, high, if_highest))
            for low, high in places
        ]


@lru_cache(maxsize=4)
def _repeats(content: bytes, new_runs: int) -> Repeats:
    return Repeats(np.frombuffer(content), new_runs)


def repeats_of(ours: Floats, new_runs: int) -> Repeats:
    """The last few are kept, since the statistics of a cell need the same sums."""
    return _repeats(np.asarray(ours, float).tobytes(), new_runs)


@lru_cache(maxsize=4)
def _weights(runs: int) -> tuple[Floats, Floats, Floats]:
    """For each repeat: a weight for each of our runs, their sum, and the share of the unseen run."""
    weights = generator("weights").standard_exponential((DRAWS, runs + 1))
    seen = weights[:, :-1].sum(axis=1)
    return weights[:, :-1], seen, weights[:, -1] / (seen + weights[:, -1])


@lru_cache(maxsize=256)
def _endless_repeats(content: bytes) -> tuple[Floats, Floats]:
    """The mean of our runs in each, and the share of the unseen run."""
    ours = np.frombuffer(content)
    weights, seen, unseen_share = _weights(ours.size)
    centre = ours[ours.size // 2]
    totals = [(batch * (ours - centre)).sum(axis=1) for batch in np.split(weights, DRAWS // BATCH)]
    return centre + np.concatenate(totals) / seen, unseen_share


def true_means(ours: Floats, place: Ends) -> Ends:
    """The means of repeats without end, in which the urn's shares become Dirichlet weights. `ours` is sorted."""
    seen, unseen_share = _endless_repeats(ours.tobytes())
    return Ends(seen + unseen_share * (place.low - seen), seen + unseen_share * (place.high - seen))


@lru_cache(maxsize=256)
def true_rates(successes: int, runs: int) -> Ends:
    """The same for runs that are 0 or 1, exactly: the two beta laws of Clopper and Pearson's interval."""
    failures = runs - successes
    low = special.betaincinv(successes, failures + 1, EVENLY) if successes else np.zeros(DRAWS)
    high = special.betaincinv(successes + 1, failures, EVENLY) if failures else np.ones(DRAWS)
    return Ends(low, high)


def true_medians(ours: Floats, place: Ends) -> Ends:
    """The medians of repeats without end. The number of our sorted runs that lie below the true median is binomial."""
    below = np.searchsorted(special.bdtr(np.arange(ours.size), ours.size, 0.5), EVENLY)
    between = np.r_[place.low, ours, place.high]
    return Ends(between[below], between[below + 1])


def typical_rank(rank: int, runs: int, new_runs: int) -> int:
    """Among our sorted runs, the place of the median of what the run of this rank among `new_runs` would be."""
    return min(int(special.betaincinv(rank + 1, new_runs - rank, 0.5) * runs), runs - 1)


@lru_cache(maxsize=16)
def _sets(runs: int, size: int) -> Ints:
    rng = generator("sets")
    return np.array([rng.choice(runs, size, replace=False) for _ in range(SETS)])


def typical_set(ours: Floats, size: int) -> Ints:
    """The places of so many of our runs: of some sets drawn with a fixed stream, the one with the median mean."""
    sets = np.argsort(ours, kind="stable")[_sets(ours.size, size)]
    return sets[np.argsort(ours[sets].mean(axis=1), kind="stable")[SETS // 2]]
