"""The GA followed by steepest descent from its best individual (Marco-Blaszka and Désidéri 1999, 2.2 and 2.3)."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from optrepro.algorithms.binary.climbing import Climbing
from optrepro.algorithms.binary.ga import evolve
from optrepro.algorithms.binary.operators import breeding
from optrepro.algorithms.descent.dichotomy import along
from optrepro.algorithms.descent.gradient import CENTRAL, differentiate
from optrepro.algorithms.runtime.allocation import copy
from optrepro.algorithms.runtime.evaluator import ITERATIONS, Evaluator, evaluate, final_state, halt, running
from optrepro.algorithms.runtime.options import forwards_to
from optrepro.algorithms.runtime.task import Task
from optrepro.common.arrays import Floats
from optrepro.common.jit.compilation import kernel
from optrepro.common.validation import InputError, flag, known, whole
from optrepro.common.vectors import vector

# Ours. Section 2.3 gives a line search three evaluations, and does not say where they lie.
LINE_SEARCHES = ("short", "long_first", "long_each")
SHORT_STEP = 1e-3  # as a share of the box's mean side
LONG_STEP = 0.1  # likewise; on Rastrigin's function it is about the distance from one minimum to the next


@kernel
def parabolic_step(ev: Evaluator, gradient: Floats, step: float) -> float:
    """Three evaluations downhill from the best point: two trials, then the vertex of their parabola.

    Gives the step to try next.
    """
    x = np.empty(gradient.size)
    trial = np.empty(gradient.size)
    copy(ev.best_x, x)
    base = ev.best
    along(ev, x, gradient, -step, trial)
    near = evaluate(ev, trial)
    along(ev, x, gradient, -2 * step, trial)
    far = evaluate(ev, trial)
    curvature = base - 2 * near + far
    vertex = step * (1 + 0.5 * (base - far) / curvature) if curvature > 0 else math.nan
    if not 0 < vertex < math.inf:  # the parabola has no minimum ahead
        vertex = 4 * step if far < base else step / 4
    along(ev, x, gradient, -vertex, trial)
    return vertex if evaluate(ev, trial) < base else min(vertex, step / 4)


@kernel
def leaping_step(ev: Evaluator, gradient: Floats, step: float, leap: float) -> float:
    """Three evaluations downhill from the best point: a leap, a trial, and the vertex of a parabola.

    The parabola has the slope at the best point, and passes through the trial. Gives the step to try next.
    """
    x = np.empty(gradient.size)
    trial = np.empty(gradient.size)
    copy(ev.best_x, x)
    base = ev.best
    along(ev, x, gradient, -leap, trial)
    evaluate(ev, trial)
    along(ev, x, gradient, -step, trial)
    near = evaluate(ev, trial)
    fall = 0.0  # over one step, by the slope alone
    for component in gradient:
        fall += step * component * component
    curvature = near - base + fall
    vertex = 0.5 * step * fall / curvature if curvature > 0 else math.nan
    if not 0 < vertex < math.inf:  # the parabola has no minimum ahead
        vertex = 4 * step if near < base else step / 4
    along(ev, x, gradient, -vertex, trial)
    return vertex if evaluate(ev, trial) < base else min(vertex, step / 4)


@forwards_to(breeding)
def hybrid_descent(
    task: Task,
    rng: Generator,
    *,
    generations: int | None = None,
    iterations: int = 8,
    jac: Callable[[Floats], ArrayLike] | None = None,
    line_search: str = "short",
    record: bool = False,
    **options: Any,
) -> dict[str, Any]:
    """Run the GA, and then steepest descent from the best point.

    Its twin is `hybrid_descent` in tests/twins/binary.py.

    Parameters
    ----------
    generations : int, optional
        The GA's generations after the first; by default 150, or as many as leave the descent its budget.
    iterations : int
        The steps of the descent, each of three evaluations and a gradient.
    jac : callable, optional
        The gradient, by default the problem's own. Its calls are not counted. Without one, central differences are.
    line_search : {"short", "long_first", "long_each"}
        The first two fit a parabola to two trials. Their first trial has a thousandth of the box's side as its length,
        or a tenth, and later ones adapt. The third starts short too, but in every iteration one of its evaluations
        moves the steepest variable by a tenth of the side.
    record : bool
        Add `history`, the best value after the GA and after each step of the descent.
    **options
        Those of `breeding`.
    """
    ev = task.evaluator
    iterations = whole("iterations", iterations, 0)
    line_search = known("line_search", line_search, LINE_SEARCHES)
    record = flag("record", record)
    if jac is not None and not callable(jac):
        raise InputError(f"jac must be a function that returns the gradient, not {jac!r}")
    jac = jac or task.goal.gradient
    b = breeding(task, **options)
    if generations is None:  # section 2.2's 150, or as many as leave the descent its share of the budget
        per_iteration = 3 if jac else 3 + 2 * task.dimension
        reserved = min(iterations * per_iteration, task.budget // 2)
        generations = min(150, max((task.budget - reserved) // b.popsize - 1, 0))
    evolve(ev, rng, b, Climbing(), whole("generations", generations, 0))

    skipped = () if running(ev) or iterations == 0 else ("the descent",)
    sides = math.fsum(task.upper - task.lower)
    history = [final_state(ev)[1]]
    step = 0.0
    for _ in range(iterations):
        if not running(ev):
            break
        x, cost = final_state(ev)[:2]
        gradient = np.zeros(task.dimension)
        if jac is None:
            differentiate(ev, x.copy(), cost, CENTRAL, gradient)
        else:
            gradient = task.sign * vector("the gradient", jac(x.copy()), task.dimension)
        if step == 0:
            share = LONG_STEP if line_search == "long_first" else SHORT_STEP
            step = share * sides / x.size / (math.hypot(*gradient) or 1.0)
        if line_search == "long_each":
            leap = LONG_STEP * sides / x.size / (np.abs(gradient).max() or 1.0)
            step = leaping_step(ev, gradient, step, leap)
        else:
            step = parabolic_step(ev, gradient, step)
        history.append(final_state(ev)[1])
    halt(ev, ITERATIONS)
    details: dict[str, Any] = {"skipped": skipped}
    if record:
        details["history"] = task.values(np.array(history))
    return details
