"""What a repeat of a paper's experiment could print, simulated from our runs. docs/statistics.md has the reasoning.

A repeat draws its runs from a Pólya urn that holds our runs and one more ball: a run unlike any of ours. The urn says
how often such a run comes, whatever the distribution is. `unseen.py` says where it may lie. Each repeat is worked out
twice, with the unseen run below ours and above them, so it has a low and a high outcome.
"""

import hashlib
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from optrepro.common.arrays import Floats, Ints

DRAWS = 10_000  # the number of repeats
EVENLY = (np.arange(DRAWS) + 0.5) / DRAWS  # in place of random numbers, where one for each repeat is enough
BATCH = 500  # repeats that are weighted at a time, to spare memory


class Ends(NamedTuple):
    """A low and a high number for each repeat, or one pair for all of them."""

    low: Floats
    high: Floats


def generator(name: str = "") -> np.random.Generator:
    """Resampling has fixed streams, so that the same runs give the same verdicts."""
    return np.random.Generator(np.random.PCG64(int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "little")))


@lru_cache(maxsize=4)
def _urn(runs: int, new_runs: int) -> NDArray[np.int32]:
    """The balls that each repeat draws, as a sorted row. The balls below `runs` are ours; the last is the unseen run.

    A ball that is drawn goes back with a copy of itself. That takes in the sampling error of our runs too.
    """
    rng = generator("urn")
    balls = np.empty((DRAWS, new_runs), np.int32)
    balls[:, 0] = EVENLY * (runs + 1)  # so that a single run gets its exact chances
    for drawn in range(1, new_runs):
        picks = (rng.random(DRAWS) * (runs + 1 + drawn)).astype(np.int32)
        copies = np.flatnonzero(picks > runs)
        picks[copies] = balls[copies, picks[copies] - runs - 1]
        balls[:, drawn] = picks
    balls.sort(axis=1)
    return balls


@lru_cache(maxsize=4)
def _unseen_counts(runs: int, new_runs: int) -> Ints:
    return (_urn(runs, new_runs) == runs).sum(axis=1)


class Repeats:
    """The repeats of one cell. Its statistics read the same balls, and so depend on each other as real ones do."""

    def __init__(self, ours: Floats, new_runs: int) -> None:
        """`ours` is sorted."""
        self.ours = ours
        self.new_runs = new_runs
        self.balls = _urn(ours.size, new_runs)
        self.unseen = _unseen_counts(ours.size, new_runs)  # how many runs of each repeat are unlike ours
        self.centre = ours[ours.size // 2]  # sums are taken around it, so that equal runs give their value exactly

    def _sum_of_seen(self, values: Floats) -> Floats:
        padded = np.append(values, 0.0)
        return np.concatenate([padded.take(part).sum(axis=1) for part in np.split(self.balls, DRAWS // BATCH)])

    @cached_property
    def _total(self) -> Floats:
        return self._sum_of_seen(self.ours - self.centre)

    def means_of_seen(self) -> Floats:
        """The mean of those runs of each repeat that are ours."""
        return self.centre + self._total / np.maximum(self.new_runs - self.unseen, 1)

    def _sum_of_unseen(self, value: Floats) -> Floats:
        return np.where(self.unseen > 0, value, 0.0) * self.unseen.astype(float)  # the value may be infinite

    def means(self, *places: Ends) -> list[Ends]:
        """Their means, for each pair of places of the unseen run."""

        def mean(place: Floats) -> Floats:
            return self.centre + (self._total + self._sum_of_unseen(place - self.centre)) / self.new_runs

        return [Ends(mean(low), mean(high)) for low, high in places]

    def deviations(self, *places: Ends) -> list[Ends]:
        """Their standard deviations. The low one leaves the unseen runs at the mean of the others."""
        seen = np.maximum(self.new_runs - self.unseen, 1)
        squares = np.maximum(self._sum_of_seen((self.ours - self.centre) ** 2) - self._total**2 / seen, 0.0)
        mean_of_seen = self.means_of_seen()

        def deviation(distance: Floats) -> Floats:
            between = self._sum_of_unseen(distance**2) * seen / self.new_runs
            return np.sqrt((squares + between) / (self.new_runs - 1))

        least = deviation(np.zeros(DRAWS))
        return [Ends(least, deviation(np.maximum(mean_of_seen - low, high - mean_of_seen))) for low, high in places]

    def order_statistics(self, rank: int, *places: Ends) -> list[Ends]:
        """The run of this rank in each, counted from 0 at the lowest."""
        last = self.ours.size - 1
        rank_among_seen = np.maximum(rank - self.unseen, 0)  # if the unseen runs are the lowest
        if_lowest = self.ours[np.minimum(self.balls[np.arange(DRAWS), rank_among_seen], last)]
        if_highest = self.ours[np.minimum(self.balls[:, rank], last)]
        unseen_as_low = rank < self.unseen
        unseen_as_high = rank >= self.new_runs - self.unseen
        return [
            Ends(np.where(unseen_as_low, low, if_lowest), np.where(unseen_as_high, high, if_highest))
            for low, high in places
        ]


@lru_cache(maxsize=256)
def _endless_repeats(content: bytes) -> tuple[Floats, Floats]:
    ours = np.frombuffer(content)
    rng, means, shares = generator("weights"), [], []
    centre = ours[ours.size // 2]
    for _ in range(DRAWS // BATCH):
        weights = rng.standard_exponential((BATCH, ours.size + 1))
        seen = weights[:, :-1].sum(axis=1)
        means.append(centre + (weights[:, :-1] * (ours - centre)).sum(axis=1) / seen)
        shares.append(weights[:, -1] / (seen + weights[:, -1]))
    return np.concatenate(means), np.concatenate(shares)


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


def typical_sample(ours: Floats, new_runs: int) -> Floats:
    """One sample of `new_runs` that stands for our sorted runs: the mean of each equal share of them.

    Its mean is ours, and its extremes are those that so many runs usually have.
    """
    sample = np.empty(new_runs)
    for k in range(new_runs):
        start, end = k * ours.size, (k + 1) * ours.size  # in units of 1 / new_runs of a run
        runs = np.arange(start // new_runs, -(-end // new_runs))
        shares = np.minimum((runs + 1) * new_runs, end) - np.maximum(runs * new_runs, start)
        sample[k] = np.clip(np.average(ours[runs], weights=shares), ours[runs[0]], ours[runs[-1]])
    return sample
