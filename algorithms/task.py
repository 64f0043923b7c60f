"""One run's objective, box and limits, checked and tied to an evaluator."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from optrepro.algorithms import callbacks
from optrepro.algorithms.evaluator import (
    ERROR,
    INFEASIBLE,
    STOPS,
    Evaluator,
    final_state,
    halt,
    new_evaluator,
)
from optrepro.algorithms.outcome import Outcome, trace_marks
from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError, real, whole
from optrepro.common.vectors import vector


@dataclass(frozen=True)
class Task:
    evaluator: Evaluator
    lower: Floats
    upper: Floats
    budget: int
    sign: float
    problem: Any  # the project's own problem, or None for a Python function
    constrained: bool
    callback: callbacks.Callback | None

    @property
    def dimension(self) -> int:
        return self.lower.size

    @property
    def gradient(self) -> Callable[[Floats], Floats] | None:
        """The problem's analytic gradient, if it has one."""
        compiled = self.problem._compiled if self.problem else None
        return (lambda x: compiled.gradient(x, compiled.data)) if compiled and compiled.gradient else None

    def require_box(self) -> None:
        if not np.isfinite(self.upper - self.lower).all():
            raise InputError("this method needs finite bounds")

    def start(self, x0: object, rng: np.random.Generator) -> Floats:
        """x0, checked, or a uniform point of the box."""
        if x0 is None:
            self.require_box()
            return rng.uniform(self.lower, self.upper)
        point = vector("x0", x0, self.dimension)
        if (point < self.lower).any() or (point > self.upper).any():
            raise InputError("x0 lies outside the bounds")
        return point

    def values(self, costs: Any) -> Any:
        """Costs in the problem's own sign; NaN for a point that is infeasible or has no value."""
        return np.where(costs < (INFEASIBLE if self.constrained else math.inf), self.sign * costs, math.nan)

    def outcome(self, details: dict[str, Any]) -> Outcome:
        """The result, or what the user's function raised."""
        if self.callback and self.callback.error is not None:
            raise self.callback.error
        x, cost, count, stop, trace, hits = final_state(self.evaluator)
        return Outcome(x, float(self.values(cost)), count, STOPS[stop], self.values(trace), hits, details)


def read_bounds(bounds: Any, dimension: int | None) -> tuple[Floats, Floats]:
    """Pairs of (low, high), where None is no limit, or SciPy's Bounds."""
    try:
        pairs = zip(bounds.lb, bounds.ub, strict=True) if hasattr(bounds, "lb") else bounds
        filled = [(-math.inf if low is None else low, math.inf if high is None else high) for low, high in pairs]
        lower, upper = np.array(filled, dtype=float).T.copy()
    except (TypeError, ValueError):
        raise InputError(f"bounds must be one (low, high) pair for each variable, not {bounds!r}") from None
    for j in np.flatnonzero(~(lower < upper))[:1]:
        raise InputError(f"bounds[{j}] is ({lower[j]:g}, {upper[j]:g}): the lower bound must be below the upper")
    if dimension not in (None, lower.size):
        raise InputError(f"the problem has {dimension} variables, but there are {lower.size} bounds")
    return lower, upper


@contextmanager
def open_task(
    fun: Any,
    bounds: Any,
    budget: int,
    target: float | None = None,
    constraints: Sequence[callbacks.UserFunction] = (),
    objective: int = 0,
    ladder: Sequence[float] = (),
) -> Iterator[Task]:
    """A task for a Python function, or for objective number `objective` of a problem."""
    if not callable(fun):
        raise InputError(f"the objective must be callable, not {fun!r}")
    if not isinstance(constraints, list | tuple) or not all(map(callable, constraints)):
        raise InputError("constraints must be a list of functions, each at most 0 at a feasible point")
    problem = fun if hasattr(fun, "_compiled") else None
    if problem and constraints:
        raise InputError("a problem brings its own constraints; wrap it in a function to add others")
    if problem and bounds is None:
        bounds = problem.bounds
    lower, upper = read_bounds(bounds, problem.dimension if problem else None)
    budget = whole("budget", budget, 1)
    sign = -1.0 if problem and problem.sense == "max" else 1.0
    goal = math.nan if target is None else sign * real("target", target)

    def task(function: Any, violation: Any, data: Floats, callback: callbacks.Callback | None = None) -> Task:
        marks = trace_marks(budget)
        ev = new_evaluator(
            function,
            violation or function,
            bool(violation),
            data,
            sign,
            lower,
            upper,
            marks,
            goal,
            sign * np.array(ladder, float),
        )
        return Task(ev, lower, upper, budget, sign, problem, bool(violation), callback)

    if problem:
        yield task(problem._compiled.objectives[objective], problem._compiled.violation, problem._compiled.data)
        return
    callback = callbacks.Callback(fun, constraints)
    with callbacks.registered(callback) as data:
        opened = task(callbacks.python_objective, callbacks.python_violation if constraints else None, data, callback)
        callback.halt = lambda: halt(opened.evaluator, ERROR)
        yield opened
