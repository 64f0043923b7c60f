"""How seldom a repeat of the paper's experiment prints a number as far out as a given one, on one side."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from optrepro.common.arrays import Floats, Ints
from optrepro.workflows.statistics.intervals import TAIL
from optrepro.workflows.statistics.simulation import DRAWS, Repeats, unseen_chances

DOWN, UP = SIDES = 0, 1
SIGNS = (-1, 1)
# A tail keeps only the outcomes that so many others pass. That makes a chance at most 3% too large.
KEPT = np.unique(np.r_[np.rint(np.geomspace(1, DRAWS, 320)) - 1, TAIL * DRAWS].astype(int))[::-1]
SHARES = np.maximum(np.r_[DRAWS, KEPT], 1) / DRAWS  # of the repeats that reach a number which lies between two of them
SCORES = -np.log(SHARES)
FITTED = 100  # the farthest outcomes, from which a tail is continued beyond them all


class Tail:
    """The outcomes of the repeats, seen from one side."""

    def __init__(self, ordered: Floats, side: int, least_chance: float) -> None:
        """`ordered` runs from the other side to this one. No number has a chance below `least_chance`."""
        self.sign = SIGNS[side]
        self.least_chance = least_chance
        self.steps = self.sign * ordered[DRAWS - 1 - KEPT]
        # The outcomes may heap up near their end, so the whole of this side has a say in the scale too.
        of_farthest = self.sign * np.mean(ordered[-FITTED:] - ordered[-FITTED - 1])
        self.scale = float(max(of_farthest, self.sign * (ordered[-1] - ordered[DRAWS // 2]) / math.log(DRAWS / 2)))

    @classmethod
    def with_scores(cls, outcomes: Floats, side: int, least_chance: float) -> tuple["Tail", Floats]:
        """A tail, and the score of each of its own outcomes."""
        order = np.argsort(SIGNS[side] * outcomes)
        ordered = outcomes.take(order)
        tail = cls(ordered, side, least_chance)
        up_to_each_step = (tail.sign * ordered).searchsorted(tail.steps, "right")
        scores = np.empty(DRAWS)
        scores[order] = np.repeat(SCORES, np.diff(up_to_each_step, prepend=0, append=DRAWS))
        return tail, scores

    def chances(self, values: Any) -> Floats:
        """The share of the repeats that are as far out. Beyond them all, it falls as in an exponential tail."""
        outward = self.sign * np.atleast_1d(values)
        chances = SHARES.take(self.steps.searchsorted(outward, "left"))
        beyond = outward > self.steps[-1]
        if beyond.any():
            with np.errstate(divide="ignore"):  # equal outcomes have no scale
                continued = SHARES[-1] * np.exp((self.steps[-1] - outward[beyond]) / self.scale)
            chances[beyond] = np.fmax(continued, min(self.least_chance, SHARES[-1]))
        return chances


def scores(chances: Floats) -> Floats:
    """Minus the logarithm, as in Fisher's method, as far as the repeats can show it."""
    return -np.log(np.maximum(chances, SHARES[-1]))


@lru_cache(maxsize=64)
def _unseen_levels(runs: int, new_runs: int) -> tuple[Ints, Floats, float]:
    """Numbers of unseen runs below `new_runs`, and the chance of each; and the chance that all are unseen.

    Numbers above 25 are rounded up, by a tenth at most, so that there are few.
    """
    at_least = unseen_chances(runs, new_runs)
    levels = np.unique(np.minimum(np.r_[1:25, 25 * 1.1 ** np.arange(100)], new_runs).astype(int) - 1)
    above = at_least[levels + 1]
    return levels, -np.diff(above, prepend=1.0), float(above[-1])


class MeanTail:
    """The same for a mean that is printed with its deviation, which limits how far unseen runs can have moved it.

    The number of unseen runs has exact chances, so this holds far beyond what the repeats alone could show.
    """

    def __init__(self, repeats: Repeats, limit: float, side: int) -> None:
        """No run lies beyond `limit`. All distances are taken outward from our own farthest run."""
        ours, runs = repeats.ours, repeats.new_runs
        self.sign = SIGNS[side]
        self.farthest = ours[-1] if side == UP else ours[0]
        self.limit = self.sign * (limit - self.farthest)
        self.centre = self.sign * (ours.mean() - self.farthest)
        self.seen = Tail(np.sort(self.sign * (repeats.means_of_seen - self.farthest)), UP, 0.0)

        unseen, self.weights, self.all_unseen = _unseen_levels(ours.size, runs)
        self.share = unseen / runs
        self.shift = np.sqrt(unseen / (runs - unseen))  # the most that they move the mean, in deviations
        self.room = np.where(unseen > 0, self.limit, 0.0) * self.share  # and the most that the limit allows
        # The mean of fewer seen runs scatters more.
        self.scatter = np.sqrt((1 + ours.size / (runs - unseen)) / (1 + ours.size / runs))

    def chances(self, means: Any, deviations: Any) -> Floats:
        outward = self.sign * (np.atleast_1d(means) - self.farthest)
        mean, deviation = outward[:, None], np.atleast_1d(deviations)[:, None]
        # What the mean of the seen runs must reach. The unseen ones may always lie as far out as our farthest.
        needed = np.minimum(mean - deviation * self.shift, mean / (1 - self.share))
        needed = np.maximum(needed, (mean - self.room) / (1 - self.share))
        reached = self.seen.chances(needed / self.scatter + self.centre * (1 - 1 / self.scatter))
        reached[needed > 0] = 0.0
        return (reached * self.weights).sum(axis=1) + self.all_unseen * (outward <= self.limit)


def far_chance(runs: int, new_runs: int) -> float:
    """The most often that a run of the paper is stuck far beyond all of ours: one time in four, for equal numbers.

    If a share q of all runs is stuck so, that has the chance (1 - q)^n (1 - (1 - q)^m). This is its largest value.
    """
    return new_runs / (runs + new_runs) * math.pow(runs / (runs + new_runs), runs / new_runs)
