"""What a problem is."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError

# A compiled function of the point and of the problem's `data`: its parameters, then room to work in.
Kernel = Callable[[Floats, Floats], float]


@dataclass(frozen=True, eq=False)
class Compiled:
    """The parts that the algorithms call. Internal."""

    objectives: tuple[Kernel, ...]
    data: Floats = field(default_factory=lambda: np.zeros(0))
    violation: Kernel | None = None
    gradient: Callable[[Floats, Floats], Floats] | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """A function on a box. Call it on a sequence: it gives a float, or an array for two objectives."""

    name: str
    bounds: tuple[tuple[float, float], ...] = field(repr=False)
    _compiled: Compiled = field(repr=False)
    optimum: float | None = None  # the best value known
    solution: tuple[float, ...] | None = field(default=None, repr=False)  # a point with that value
    sense: Literal["min", "max"] = "min"
    granularity: tuple[float, ...] | None = field(default=None, repr=False)

    @property
    def dimension(self) -> int:
        return len(self.bounds)

    @property
    def objectives(self) -> int:
        return len(self._compiled.objectives)

    def __call__(self, x: ArrayLike) -> Any:
        point = self._point(x)
        values = [objective(point, self._compiled.data) for objective in self._compiled.objectives]
        return values[0] if len(values) == 1 else np.array(values)

    def violation(self, x: ArrayLike) -> float:
        """By how much the constraints are broken, in sum; 0 at a feasible point."""
        point, violation = self._point(x), self._compiled.violation
        return 0.0 if violation is None else violation(point, self._compiled.data)

    def _point(self, x: ArrayLike) -> Floats:
        try:
            point = np.array(x, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{self.name} takes a sequence of numbers, not {x!r}") from None
        if point.shape != (self.dimension,):
            raise InputError(f"{self.name} takes {self.dimension} numbers, not an array of shape {point.shape}")
        return point


def cube(low: float, high: float, dimension: int) -> tuple[tuple[float, float], ...]:
    return ((float(low), float(high)),) * dimension
