"""A function of several means or medians: what it can be, given a low and a high outcome of each."""

import math
from collections.abc import Sequence

import numpy as np

from optrepro.common.arrays import Bools, Floats
from optrepro.workflows.statistics.intervals import TAIL, central
from optrepro.workflows.statistics.simulation import Ends
from optrepro.workflows.verdicts.quantities import MEDIANS, Quantity

BESIDE_ZERO = (-1e-300, 1e-300)  # a ratio has its pole between these


def _joint_intervals(parts: Ends) -> Ends:
    """One for each row of draws. They all hold at once, by Bonferroni's correction."""
    ends = [central(Ends(low, high), TAIL / len(parts.low)) for low, high in zip(*parts, strict=True)]
    return Ends(*np.transpose(ends))


def _exceeds(first: Floats, second: Floats) -> Bools:
    """By more than rounding."""
    return (first > second) & ~np.isclose(first, second, rtol=1e-12, atol=0)


class Combination:
    def __init__(self, quantity: Quantity, found: Sequence[Floats], parts: Sequence[Ends]) -> None:
        """For each series, `found` has our sorted runs, and `parts` the draws of their mean or median."""
        self.quantity = quantity
        self.centre = quantity.arguments(quantity.centres(found))
        self.parts = Ends(*(np.array(side) for side in zip(*parts, strict=True)))
        self.arguments = self._pooled(self.parts)

    def _pooled(self, parts: Ends) -> Ends:
        return Ends(*map(self.quantity.arguments, parts))

    def _along(self, point: Floats, argument: int, steps: Sequence[float]) -> Floats:
        """The function at this point, with one argument set to each of the steps."""
        points = np.repeat(point[:, None], len(steps), axis=1)
        points[argument] = steps
        return np.broadcast_to(self.quantity.combine(*points), len(steps))

    def _steps(self, box: Ends, argument: int) -> list[float]:
        low, high = box.low[argument], box.high[argument]
        return sorted({low, high, *(each for each in (self.centre[argument], *BESIDE_ZERO) if low < each < high)})

    def _falls(self, box: Ends) -> Bools | None:
        """For each argument, whether the function falls with it in this box. None if it both rises and falls with one.

        An argument that a maximum passes over at our estimates may still count at the corner where the function is
        least or most, so each is tried there too, until the corners stay the same.
        """
        rises, falls = np.zeros((2, self.centre.size), bool)
        while True:
            known = falls.copy()
            for point in (self.centre, np.where(falls, box.high, box.low), np.where(falls, box.low, box.high)):
                for argument in range(self.centre.size):
                    values = self._along(point, argument, self._steps(box, argument))
                    rises[argument] |= _exceeds(values[1:], values[:-1]).any()
                    falls[argument] |= _exceeds(values[:-1], values[1:]).any()
            if (rises & falls).any():
                return None
            if (falls == known).all():
                return falls

    def _picks_among_arguments(self, box: Ends) -> bool:
        """Whether it passes over some at our estimates, as a minimum or a maximum does."""
        for argument, steps in enumerate(zip(box.low, self.centre, box.high, strict=True)):
            if (np.diff(self._along(self.centre, argument, sorted(set(steps)))) == 0).any():
                return True
        return False

    def _between(self, arguments: Ends, box: Ends) -> Ends:
        """Each argument takes the outcome that lowers the function, and then the one that raises it."""
        falls = self._falls(box)
        if falls is None:  # as with a ratio whose divisor may be 0
            return Ends(*(np.full(arguments.low.shape[1:], end) for end in (-math.inf, math.inf)))
        low = self.quantity.combine(*np.where(falls, arguments.high.T, arguments.low.T).T)
        high = self.quantity.combine(*np.where(falls, arguments.low.T, arguments.high.T).T)
        undefined = np.isnan(low) | np.isnan(high) | _exceeds(low, high)
        return Ends(np.where(undefined, -math.inf, low), np.where(undefined, math.inf, high))

    def outcomes(self) -> Ends:
        """The low and the high one of each draw."""
        return self._between(self.arguments, _joint_intervals(self.arguments))

    def confidence_interval(self) -> tuple[float, float]:
        """Its own draws give one only for a smooth function of independent means.

        Those of a maximum of nearly equal means, or of a sum of medians of skewed runs, lie above the true value. Any
        such function is taken at the ends of its parts' intervals.
        """
        quantity = self.quantity
        measures_share_runs = len({each[:3] for each in quantity.series}) > len(quantity.cells)
        if quantity.kind == MEDIANS or measures_share_runs:
            box = self._pooled(_joint_intervals(self.parts))
        else:
            box = _joint_intervals(self.arguments)
            if not self._picks_among_arguments(box):
                return central(self._between(self.arguments, box))
        low, high = self._between(box, box)
        return float(low), float(high)
