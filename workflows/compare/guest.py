"""Runs a user's optimiser once. We count and we stop, so it can neither overspend nor misreport."""

import math
import traceback
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import moocore
import numpy as np

from optrepro.algorithms.evaluator import INFEASIBLE, ITERATIONS, evaluate, halt, running
from optrepro.algorithms.outcome import Outcome
from optrepro.algorithms.task import Task, open_task
from optrepro.common.arrays import Floats
from optrepro.problems import Problem
from optrepro.workflows.compare.loading import optimiser_of
from optrepro.workflows.compare.request import FAULT
from optrepro.workflows.declaration import Setup


class _Stop(BaseException):
    """Ends the optimiser. It is no Exception, so that `except Exception` lets it through."""


class Objective:
    """The `fun` that the optimiser gets, always to be minimised. docs/compare.md lists its attributes."""

    def __init__(self, problem: Problem, tasks: Sequence[Task], setup: Setup) -> None:
        self.dimension, self.objectives = problem.dimension, problem.objectives
        self.granularity = np.array(problem.granularity or np.zeros(problem.dimension))
        self.constrained = tasks[0].constrained
        self.bounded = setup.reach != math.inf
        self.x0 = np.full(problem.dimension, setup.options["x0"]) if "x0" in setup.options else None
        self.sigma0 = setup.options["sigma0"] if "x0" in setup.options else None
        self.lower_bound = setup.options.get("lower_bound")
        self._problem, self._tasks, self._fault, self._met = problem, tasks, "", list[list[float]]()
        self._lowest = math.inf

    def violation(self, x: Any) -> float:
        """By how much x breaks the constraints; 0 if it is feasible. It is not counted."""
        return self._problem.violation(self._point(x))

    def __call__(self, x: Any) -> Any:
        first = self._tasks[0]
        if self._fault or not running(first.evaluator):
            raise _Stop
        point = self._point(x)
        costs = [evaluate(task.evaluator, point) for task in self._tasks]
        feasible = not (self.constrained and costs[0] >= INFEASIBLE)
        if self.objectives > 1:
            self._met += [costs] * feasible
            return np.array(costs) if feasible else first.sign * self._problem(point)
        cost = costs[0] if feasible else first.sign * self._problem(point)
        self._lowest = min(self._lowest, cost)
        return cost

    def _point(self, x: Any) -> Floats:
        first = self._tasks[0]
        try:
            point = np.array(x, dtype=float)
        except (TypeError, ValueError):
            point = np.zeros(0)
        if point.shape != first.lower.shape or not np.isfinite(point).all():
            self._fault = f"it asked for {_short(x)}, which is not {first.dimension} finite numbers"
        elif self.bounded and (outside := (point < first.lower) | (point > first.upper)).any():
            j = int(outside.argmax())
            self._fault = (
                f"it left the box: x[{j}] = {point[j]:.17g} is not in [{first.lower[j]:g}, {first.upper[j]:g}]"
            )
        if self._fault:
            raise _Stop
        return point


def _short(thing: object) -> str:
    text = " ".join(repr(thing).split())
    return text if len(text) <= 60 else f"{text[:57]}..."


def _fault_in(returned: Any, outcome: Outcome, fun: Objective) -> str:
    """What it returns is never used, but rubbish there is a sign of a bug."""
    if outcome.evaluations == 0:
        return "it never called fun"
    if returned is None:
        return ""
    parts = list(returned) if isinstance(returned, tuple) and not all(map(np.isscalar, returned)) else [returned]
    if hasattr(returned, "x"):
        parts = [returned.x, *([returned.fun] if hasattr(returned, "fun") else [])]
    for part in parts:
        try:
            array = np.asarray(part)
        except ValueError:  # ragged
            array = np.array(None)
        fits = array.ndim == 0 or array.shape[-1] in (fun.dimension, fun.objectives)
        if array.dtype.kind not in "fiu" or not fits or not np.isfinite(array).all():
            return f"it returned {_short(returned)}, not None, a point, a value or a result with an x"
        if array.ndim == 0 and fun.objectives == 1 and array < fun._lowest - 1e-9 * abs(fun._lowest):
            return f"it reported the value {array:.6g}, but the best that fun gave it is {fun._lowest:.6g}"
    return ""


def _raised(error: BaseException) -> str:
    place = traceback.extract_tb(error.__traceback__)[-1]
    message = " ".join(str(error).split())[:200]
    return f"it raised {type(error).__name__}: {message} ({Path(place.filename).name}, line {place.lineno})"


def _front(fun: Objective) -> dict[str, Floats]:
    values, met = np.unique(np.reshape(fun._met, (-1, fun.objectives)), axis=0, return_counts=True)
    kept = moocore.is_nondominated(values) if len(values) > 1 else slice(None)
    return {"front": fun._tasks[0].sign * values[kept], "met": met[kept]}


def solve_guest(
    setup: Setup,
    problem: Problem,
    bounds: Any,
    rng: np.random.Generator,
    target: float | None,
    ladder: Sequence[float],
) -> Outcome:
    optimiser, calls = optimiser_of(setup.method), setup.budget // problem.objectives
    box = list(problem.bounds if bounds is None or setup.reach == math.inf else bounds)
    with ExitStack() as stack:
        tasks = [
            stack.enter_context(open_task(problem, box, calls, target, (), m, ladder))
            for m in range(problem.objectives)
        ]
        fun, returned, raised = Objective(problem, tasks, setup), None, ""
        try:
            returned = optimiser(fun, box, calls, int(rng.integers(1, 2**31)))
        except _Stop:
            pass
        except (Exception, SystemExit) as error:
            raised = _raised(error)
        halt(tasks[0].evaluator, ITERATIONS)
        outcome = tasks[0].outcome(_front(fun) if problem.objectives > 1 else {})
    fault = fun._fault or raised or _fault_in(returned, outcome, fun)
    return outcome._replace(
        evaluations=outcome.evaluations * problem.objectives, stop=FAULT + fault if fault else outcome.stop
    )
