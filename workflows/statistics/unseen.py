"""Where a run unlike any of ours may lie: anywhere that is possible, for a miss; on a fitted tail, for an interval."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics.simulation import DRAWS, Ends, generator

TAIL_POINTS = 10  # the extreme runs to which a tail is fitted
FAR = 100  # a run that ends so many times farther from the optimum than others is stuck, and in no tail of theirs


class Reach(NamedTuple):
    """What is known of a run's value apart from our runs: the optimum, the budget."""

    least: float = -math.inf
    most: float = math.inf

    def borne_out_by(self, ours: Floats) -> "Reach":
        """Without a limit that our own sorted runs pass by more than rounding, as they may with a noisy function."""
        lowest, highest = float(ours[0]), float(ours[-1])
        holds_below = lowest >= self.least or math.isclose(lowest, self.least, rel_tol=1e-6, abs_tol=1e-12)
        holds_above = highest <= self.most or math.isclose(highest, self.most, rel_tol=1e-6, abs_tol=1e-12)
        return Reach(
            min(self.least, lowest) if holds_below else -math.inf,
            max(self.most, highest) if holds_above else math.inf,
        )


@cache
def _steps(points: int) -> Floats:
    """Draws from an exponential law whose scale is known only from the sum of so many points."""
    rng = generator("tails")
    return rng.standard_exponential(DRAWS) / rng.gamma(points, size=DRAWS)


def _are_partly_stuck(distances: Floats) -> bool:
    """Whether they fall from one to the next by a large factor, and by more than in all their other steps together."""
    falls = np.log(distances[:-1] / distances[1:])
    return bool(falls.max() > max(math.log(FAR), falls.sum() / 2))


class Tail(NamedTuple):
    """An exponential tail in the logarithm of the distance from the optimum, fitted to our extreme runs on one side.

    Where those runs touch the optimum, lie on both sides of it, or are partly stuck far from the others, their
    logarithms say nothing of a tail. It is then exponential in the value itself.
    """

    extremes: Floats  # the most extreme first
    origin: float

    def places(self) -> Floats:
        """One beyond our most extreme run for each repeat."""
        last, steps = self.extremes[0], _steps(self.extremes.size - 1)
        if not np.isfinite([*self.extremes, self.origin]).all():
            return np.full(DRAWS, last)
        distances = self.extremes - self.origin
        has_one_sign = (distances > 0).all() or (distances < 0).all()
        if has_one_sign and not _are_partly_stuck(distances):
            excess = np.log(distances / distances[-1]).sum()
            return last + (last - self.origin) * np.expm1(excess * steps)
        return last + (self.extremes - self.extremes[-1]).sum() * steps


def _tails(ours: Floats, reach: Reach) -> tuple[Tail, Tail]:
    """The lower and the upper. With no optimum known, our run at the other end stands in for it."""
    optimum = next((limit for limit in reach.borne_out_by(ours) if math.isfinite(limit)), None)
    lower = Tail(ours[: TAIL_POINTS + 1], ours[-1] if optimum is None else optimum)
    upper = Tail(ours[::-1][: TAIL_POINTS + 1], ours[0] if optimum is None else optimum)
    return lower, upper


def possible_places(ours: Floats, reach: Reach) -> Ends:
    """The limits of the reach. `ours` is sorted.

    With no limit known and all our runs on one side of 0, another run is taken to stay on that side too, unless their
    own tail reaches across. Without this, nothing would rule out a mean of 11 for runs of 20.90 ± 0.05.
    """
    least, most = reach.borne_out_by(ours)
    if reach == Reach() and np.isfinite(ours).all():
        lower, upper = _tails(ours, reach)
        if ours[0] >= 0:
            least = min(0.0, lower.places().min())
        elif ours[-1] < 0:
            most = max(0.0, upper.places().max())
    return Ends(np.array(least), np.array(most))


def far_places(ours: Floats, reach: Reach) -> Ends:
    """Where a run is far beyond our sorted runs. With no limit on the other side, our run at that end stands in."""
    least, most = reach.borne_out_by(ours)
    bottom = least if math.isfinite(least) else ours[0]
    top = most if math.isfinite(most) else ours[-1]
    return Ends(np.array(top - FAR * (top - ours[0])), np.array(bottom + FAR * (ours[-1] - bottom)))


@lru_cache(maxsize=4)
def _fitted_places(content: bytes, reach: Reach) -> Ends:
    ours = np.frombuffer(content)
    lower, upper = _tails(ours, reach)
    least, most = possible_places(ours, reach)
    return Ends(np.maximum(lower.places(), least), np.minimum(upper.places(), most))


def fitted_places(ours: Floats, reach: Reach) -> Ends:
    """A place on each tail for each repeat. `ours` is sorted, and has two runs or more."""
    return _fitted_places(np.asarray(ours, float).tobytes(), reach)
