"""The one place that counts evaluations, keeps the best point and the trace, treats NaN and stops a run.

Algorithms see a cost: lower is better, and it is never NaN. Once a run has stopped, `evaluate`
gives infinity without calling the objective, so no algorithm can overspend, even inside a generation.
"""

import math
from collections.abc import Callable

import numpy as np
from numba import types
from numba.experimental import structref

from optrepro.common.arrays import Floats, Ints
from optrepro.common.compilation import inlined, kernel, typed_kernel

STOPS = ("running", "target", "budget", "iterations", "stalled", "condition", "error")
RUNNING, TARGET, BUDGET, ITERATIONS, STALLED, CONDITION, ERROR = range(len(STOPS))

# A cost ranks by feasibility first. Values above CEILING are squeezed, in their order, to end below INFEASIBLE.
CEILING, INFEASIBLE = 1e199, 1e200
SQUEEZE = 100.0  # so many factors of e in the value add one CEILING to the cost

# Python runs its signal handlers only when it is asked to. It gives -1 if one of them raised.
_check_signals = types.ExternalFunction("PyErr_CheckSignals", types.int32())
SIGNALS_EVERY = 32  # evaluations

REAL, VECTOR, COUNTS = types.float64, types.float64[::1], types.int64[::1]
FUNCTION = types.FunctionType(REAL(VECTOR, VECTOR))
Function = Callable[[Floats, Floats], float]


class Evaluator(structref.StructRefProxy):
    """The state of one run. Only compiled code can read the fields."""

    objective: Function
    violation: Function
    constrained: bool
    data: Floats
    sign: float  # -1 for an objective that is maximised
    lower: Floats
    upper: Floats
    budget: int
    target: float  # NaN is no target
    deferred: bool  # the target is tested only when the algorithm calls `check_target`
    count: int
    stop: int
    value: float  # of the last point, in the sign that is minimised; infinite if it is infeasible or NaN
    best: float  # the lowest cost
    best_value: float
    best_x: Floats
    marks: Ints  # the counts at which `trace` takes the best value
    trace: Floats
    traced: int
    ladder: Floats  # falling values; `hits` takes the count at which each is first reached
    hits: Ints
    reached: int


@structref.register
class EvaluatorType(types.StructRef):
    pass


structref.define_boxing(EvaluatorType, Evaluator)
_NUMBA_TYPES = {
    Function: FUNCTION,
    Floats: VECTOR,
    Ints: COUNTS,
    bool: types.boolean,
    int: types.int64,
    float: REAL,
}
EVALUATOR = EvaluatorType([(name, _NUMBA_TYPES[kind]) for name, kind in Evaluator.__annotations__.items()])


@typed_kernel((FUNCTION, FUNCTION, types.boolean, VECTOR, REAL, VECTOR, VECTOR, COUNTS, REAL, VECTOR))
def new_evaluator(
    objective: Function,
    violation: Function,
    constrained: bool,
    data: Floats,
    sign: float,
    lower: Floats,
    upper: Floats,
    marks: Ints,
    target: float,
    ladder: Floats,
) -> Evaluator:
    """The last of the marks is the budget."""
    ev = structref.new(EVALUATOR)
    ev.objective = objective
    ev.violation = violation
    ev.constrained, ev.sign, ev.budget, ev.target = constrained, sign, marks[-1], target
    ev.data, ev.lower, ev.upper = data.copy(), lower.copy(), upper.copy()  # numba aligns its arrays for vectors
    ev.deferred, ev.ladder, ev.hits, ev.reached = False, ladder, np.zeros(ladder.size, np.int64), 0
    ev.count, ev.stop, ev.best, ev.best_x = 0, RUNNING, math.inf, np.full(lower.size, math.nan)
    ev.value = ev.best_value = math.inf
    ev.marks, ev.trace, ev.traced = marks, np.empty(marks.size), 0
    return ev


@inlined
def evaluate(ev: Evaluator, x: Floats) -> float:
    """The cost of x. NaN loses to all; an infeasible point to any feasible or less infeasible one."""
    if ev.stop != RUNNING:
        return math.inf
    cost = value = ev.sign * ev.objective(x, ev.data)
    ev.count += 1
    if not value <= CEILING:
        value = math.inf if math.isnan(value) else value
        cost = CEILING * (1 + math.log(value / CEILING) / SQUEEZE)
    if ev.constrained:
        violation = ev.violation(x, ev.data)
        if violation != 0:
            cost, value = math.inf if math.isnan(violation) else INFEASIBLE * (1 + violation), math.inf
    ev.value = value
    if cost < ev.best or value < ev.best_value or ev.count == 1:
        ev.best, ev.best_value = cost, value
        copy(x, ev.best_x)
        while ev.reached < ev.ladder.size and value <= ev.ladder[ev.reached]:
            ev.hits[ev.reached] = ev.count
            ev.reached += 1
        if not ev.deferred:
            check_target(ev)
    if ev.count == ev.marks[ev.traced]:
        ev.trace[ev.traced] = ev.best_value
        ev.traced += 1
    if ev.count % SIGNALS_EVERY == 0 and _check_signals() != 0:
        ev.stop = ERROR
    if ev.count >= ev.budget:
        halt(ev, BUDGET)
    return cost


@inlined
def evaluate_uncounted(ev: Evaluator, x: Floats) -> float:
    """The objective, off the books. Only for the reading of a paper in which gradients are free."""
    return ev.sign * ev.objective(x, ev.data)


@inlined
def copy(source: Floats, destination: Floats) -> None:
    """A plain loop: numba's slice assignment is several times slower."""
    for j in range(source.size):
        destination[j] = source[j]


@inlined
def running(ev: Evaluator) -> bool:
    return ev.stop == RUNNING


@inlined
def halt(ev: Evaluator, reason: int) -> None:
    """Stop the run. The first reason stands."""
    if ev.stop == RUNNING:
        ev.stop = reason


@inlined
def check_target(ev: Evaluator) -> None:
    if ev.best_value <= ev.target:
        halt(ev, TARGET)


@kernel
def abort(ev: Evaluator) -> None:
    """Stop the run for good: no later phase begins."""
    ev.stop = ERROR


@kernel
def begin_phase(ev: Evaluator, budget: int, target: float, deferred: bool) -> None:
    """Go on under other limits, within the run's budget. For a method that has several phases."""
    ev.budget, ev.target, ev.deferred = min(budget, ev.marks[-1]), target, deferred
    if ev.stop != ERROR:
        ev.stop = RUNNING if ev.count < ev.budget else BUDGET


@kernel
def final_state(ev: Evaluator) -> tuple[Floats, float, int, int, Floats, Ints]:
    """The best point, its value, the count, the reason for stopping, the trace and the hits."""
    ev.trace[ev.traced :] = ev.best_value
    return ev.best_x, ev.best_value, ev.count, TARGET if ev.best_value <= ev.target else ev.stop, ev.trace, ev.hits


def values_of(costs: Floats) -> Floats:
    """The values behind these costs; NaN for a point that is infeasible or has none."""
    with np.errstate(over="ignore"):
        values = np.where(costs <= CEILING, costs, CEILING * np.exp(SQUEEZE * (np.asarray(costs) / CEILING - 1)))
    return np.where(costs < INFEASIBLE, values, math.nan)
