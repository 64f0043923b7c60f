"""From a setup's names and functions to all that a run needs. Ours, a paper's own and a guest's become alike."""

import inspect
import math
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np

from optrepro.algorithms.methods import MULTIOBJECTIVE, REGISTRY, Method, method_named
from optrepro.algorithms.runtime.evaluator import ITERATIONS, halt
from optrepro.algorithms.runtime.goal import Goal, goal_of, read_bounds
from optrepro.algorithms.runtime.outcome import Outcome, trace_marks
from optrepro.algorithms.runtime.task import Task, solve
from optrepro.common.arrays import Ints
from optrepro.common.jit.compilation import JIT_DISABLED
from optrepro.common.sources import load
from optrepro.common.validation import InputError
from optrepro.problems.catalogue import build, entry_named
from optrepro.problems.problem import Problem
from optrepro.workflows.runs.peer_names import is_peer, peer_reference
from optrepro.workflows.study.cells import Setup, is_kernel
from optrepro.workflows.study.setting_text import value_text

# Loaded by name, so that the jobs of compiled methods do not depend on it.
PYTHON_HOST = "optrepro.workflows.runs.python_optimiser:own_method"

_objectives: dict[tuple[Any, str], Any] = {}  # compiled once for each kernel and values of its parameters


class Resolved(NamedTuple):
    """A setup, ready to run. Its numbers are values of the function, even where the setup speaks of errors."""

    setup: Setup
    goal: Goal
    method: Method
    options: Mapping[str, Any]
    optimum: float
    target: float | None  # the value at which a run stops
    ladder: list[float]  # the values whose first hits are kept
    marks: Ints  # the counts at which the best value is kept: those of every trace, and the setup's own

    def run(self, rng: np.random.Generator) -> Outcome:
        return solve(self.goal, self.method, self.options, rng, self.setup.budget, self.target, self.ladder, self.marks)

    def result(self, values: Any) -> Any:
        """Values of the function as they are stored: as they are, or as errors."""
        return self.goal.sign * (values - self.optimum) + 0.0 if self.setup.errors else values  # never -0.0

    @property
    def result_sign(self) -> float:
        """-1 where a larger stored result is better."""
        return 1.0 if self.setup.errors else self.goal.sign


def _positional(function: Any, leading: int, keywords: Mapping[str, Any]) -> tuple[Any, ...]:
    """A kernel's arguments after the `leading` ones, with their defaults."""
    try:
        bound = inspect.signature(function.py_func).bind(*[None] * leading, **keywords)
    except TypeError as error:
        raise InputError(f"the kernel {function.__name__} cannot be called as its Setup says: {error}") from None
    bound.apply_defaults()
    return bound.args[leading:]


def _compile_now(objective: Any, function: Any) -> None:
    """Here, numba still reports the line of the user's function that it cannot compile."""
    try:
        objective.compile((numba.float64[::1], numba.float64[::1]))
    except numba.TypingError as error:
        if "Function(<class 'float'>)" not in str(error) or "Dispatcher" in str(error):
            raise
        code = function.py_func.__code__
        place = f"{Path(code.co_filename).name}, line {code.co_firstlineno}"
        raise InputError(f"{place}: the kernel {function.__name__} must return one number") from None


def _as_objective(function: Any, arguments: tuple[Any, ...]) -> Any:
    """A user's kernel, with the signature that the evaluator calls."""
    key = (function, value_text(arguments))
    if key not in _objectives:
        objective = numba.njit(error_model="numpy")(lambda x, data: float(function(x, *arguments)))
        if not JIT_DISABLED:
            _compile_now(objective, function)
        _objectives[key] = objective
    return _objectives[key]


def goal_for(setup: Setup, drawn: Mapping[str, int]) -> Goal:
    parameters = {**setup.parameters, **drawn}
    if isinstance(setup.function, str):
        return goal_of(build(entry_named(setup.function), setup.dimension, parameters), setup.box)
    if isinstance(setup.function, Problem):  # it may be maximised, or have constraints
        return goal_of(setup.function, setup.box)
    box = read_bounds(setup.box, setup.dimension)
    if is_kernel(setup.function):
        objective = _as_objective(setup.function, _positional(setup.function, 1, parameters))
        return Goal([objective], *box, data=np.zeros(0))
    return Goal([partial(setup.function, **parameters)], *box)


def _run_kernel(function: Callable[..., Any], task: Task, rng: np.random.Generator, **options: Any) -> dict[str, Any]:
    function(task.evaluator, rng, *_positional(function, 2, options))
    halt(task.evaluator, ITERATIONS)
    return {}


def _method_for(setup: Setup) -> Method:
    method = setup.method
    if not isinstance(method, str):
        return partial(_run_kernel, method) if is_kernel(method) else load(PYTHON_HOST)(method)
    if is_peer(method):
        return load(PYTHON_HOST)(load(peer_reference(method)))
    return method_named(method, setup.options, REGISTRY | MULTIOBJECTIVE)


def _optimum(setup: Setup, goal: Goal) -> float:
    if setup.optimum is not None:
        return setup.optimum
    if goal.problem is None:
        return 0.0
    if goal.problem.optimum is None and setup.errors:
        raise InputError(f"errors need an optimum, and that of {goal.problem.name} is not known: give optimum=")
    return goal.problem.optimum or 0.0


def _success_value(setup: Setup, sign: float, optimum: float) -> float | None:
    """The worst value of the function that is a success."""
    if setup.success is None or not setup.errors:
        return setup.success
    value = optimum + sign * setup.success
    if sign * (value - optimum) > setup.success:  # the sum was rounded to the far side
        value = math.nextafter(value, -sign * math.inf)
    return value


def resolve(setup: Setup, drawn: Mapping[str, int], method: Method | None = None) -> Resolved:
    """`drawn` has the values of the parameters that are seeds. `method` stands in for the setup's."""
    goal = goal_for(setup, drawn)
    objectives = len(goal.objectives)
    if objectives > 1 and (setup.counts or setup.errors):
        raise InputError(f"counts and errors are for one objective, and {setup.function} has {objectives}")
    optimum = _optimum(setup, goal)
    success = _success_value(setup, goal.sign, optimum)
    if setup.ladder:
        ladder = [optimum + goal.sign * gap for gap in setup.ladder]
    else:
        ladder = [] if success is None else [success]
    target = success if setup.stop_at_success else None
    marks = np.union1d(trace_marks(max(setup.budget // objectives, 1)), np.array(setup.counts, np.int64))
    return Resolved(setup, goal, method or _method_for(setup), setup.options, optimum, target, ladder, marks)
