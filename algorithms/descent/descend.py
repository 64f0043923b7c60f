"""Steepest descent and the heavy ball: system (9) of Ivorra et al. 2015, with eta = 0 and eta > 0.

    eta x''(t) + x'(t) = -gradient(x(t))

The paper does not say how (9) is discretised. Each choice is a setting, and its page gives the basis.
"""

import math
from typing import NamedTuple

from optrepro.algorithms.descent.dichotomy import Bracket, Limits, along, dichotomy, has_moved, is_over, narrow
from optrepro.algorithms.descent.gradient import GRADIENTS, differentiate
from optrepro.algorithms.runtime.allocation import copy, zeros
from optrepro.algorithms.runtime.box import clip
from optrepro.algorithms.runtime.evaluator import Evaluator, check_target, evaluate, running
from optrepro.algorithms.runtime.options import code
from optrepro.algorithms.runtime.task import Task
from optrepro.common.arrays import Floats
from optrepro.common.elementary import fold_sum, square
from optrepro.common.jit.compilation import kernel
from optrepro.common.validation import InputError, known, real, whole

FIRST_STEPS = ("last", "one", "first_decrease")
LAST, ONE, FIRST_DECREASE = range(len(FIRST_STEPS))
TARGET_TESTS = ("evaluation", "iteration", "core_run")
EACH_EVALUATION, EACH_ITERATION, EACH_CORE_RUN = range(len(TARGET_TESTS))
SCALINGS = ("none", "unit", "box")  # a step of 1 moves by the direction itself, by 1, or across the box
NONE, UNIT, BOX = range(len(SCALINGS))


class Descent(NamedTuple):
    """The options that `descent_settings` describes, and the ball's."""

    conjugate: bool
    gradient: int
    search: Limits
    first_step: int
    scaling: int
    target_test: int
    eta: float = 0.0  # the ball's mass
    euler: bool = False  # the ball takes Euler steps, not descent steps with momentum


def descent_settings(
    task: Task,
    *,
    direction: str = "conjugate",
    gradient: str = "forward",
    trials: int = 20,
    first_step: str = "last",
    smallest_step: float = 0.0,
    scaling: str = "none",
    target_test: str = "evaluation",
) -> Descent:
    """Check the options of the descent, which all of the paper's methods have.

    Parameters
    ----------
    direction : {"conjugate", "gradient"}
        Polak and Ribière's directions, or minus the gradient.
    gradient : {"forward", "central", "uncounted"}
        The differences. The last are forward ones off the budget, for built-in problems only.
    trials : int
        The evaluations of a line search. If they find no decrease, it goes on with shorter steps until it finds one,
        or until they no longer change the point.
    first_step : {"last", "one", "first_decrease"}
        A line search starts at the last step; at 1; or at 1, and ends at the first decrease.
    smallest_step : float
        A line search ends rather than try a shorter step.
    scaling : {"none", "unit", "box"}
        A step of 1 moves by the direction itself, by a length of 1, or by the box's diagonal.
    target_test : {"evaluation", "iteration", "core_run"}
        After each of which the target is tested.
    """
    if gradient == "uncounted" and task.goal.problem is None:
        raise InputError("gradient='uncounted' would call your function beyond the budget; it is for built-in problems")
    return Descent(
        conjugate=known("direction", direction, ("conjugate", "gradient")) == "conjugate",
        gradient=code("gradient", gradient, GRADIENTS),
        search=Limits(
            trials=whole("trials", trials, 1),
            greedy=first_step == "first_decrease",
            smallest=real("smallest_step", smallest_step, 0, 1),
        ),
        first_step=code("first_step", first_step, FIRST_STEPS),
        scaling=code("scaling", scaling, SCALINGS),
        target_test=code("target_test", target_test, TARGET_TESTS),
    )


@kernel
def _dot(a: Floats, b: Floats, terms: Floats) -> float:
    """The scalar product. Here and below, `terms` is room for the terms of a sum."""
    for j in range(a.size):
        terms[j] = a[j] * b[j]
    return fold_sum(terms, a.size)


@kernel
def _distance(a: Floats, b: Floats, terms: Floats) -> float:
    for j in range(a.size):
        terms[j] = square(a[j] - b[j])
    return math.sqrt(fold_sum(terms, a.size))


@kernel
def turn(gradient: Floats, last_gradient: Floats, direction: Floats, conjugate: bool, terms: Floats) -> bool:
    """Set the direction: minus the gradient, or Polak and Ribière's. Returns whether it is the former."""
    beta = 0.0
    if conjugate:
        squared_length = _dot(gradient, gradient, terms)
        beta = (squared_length - _dot(gradient, last_gradient, terms)) / _dot(last_gradient, last_gradient, terms)
        # Start afresh if beta is of no use, or if the new direction would not lead downhill.
        if not (0 < beta < math.inf and beta * _dot(gradient, direction, terms) < squared_length):
            beta = 0.0
    for j in range(gradient.size):
        direction[j] = beta * direction[j] - gradient[j]
    return beta == 0


@kernel
def _roll(ev: Evaluator, x: Floats, velocity: Floats, force: Floats, eta: float, rho: float, out: Floats) -> None:
    """Set `out` to where one semi-implicit Euler step of (9), of duration rho, takes the ball."""
    lower = ev.lower
    upper = ev.upper
    share = rho / (eta + rho)
    for j in range(x.size):
        out[j] = clip(x[j] + share * (eta * velocity[j] + rho * force[j]), lower[j], upper[j])


@kernel
def _euler_search(
    ev: Evaluator, s: Descent, x: Floats, cost: float, velocity: Floats, force: Floats, rho: float, trial: Floats
) -> Bracket:
    """Search by dichotomy for the best duration of an Euler step."""
    bracket = Bracket(0.0, 0.0, math.inf, cost)
    tried = 0
    while running(ev):
        _roll(ev, x, velocity, force, s.eta, rho, trial)
        bracket, rho = narrow(bracket, rho, evaluate(ev, trial))
        tried += 1
        if is_over(ev, s.search, bracket, tried, rho, x, trial):
            break
    return bracket


@kernel
def _scale(ev: Evaluator, scaling: int, direction: Floats, heading: Floats, terms: Floats) -> float:
    """Set `heading`, the move that a step of 1 makes, and give its length."""
    length = math.sqrt(_dot(direction, direction, terms))
    wanted = length
    if scaling == UNIT and length > 0:
        wanted = 1.0
    elif scaling == BOX and length > 0:
        wanted = _distance(ev.upper, ev.lower, terms)
    factor = wanted / length if wanted != length else 1.0
    for j in range(direction.size):
        heading[j] = factor * direction[j]
    return wanted


@kernel
def descend(ev: Evaluator, s: Descent, x: Floats, cost: float, velocity: Floats, iterations: int) -> float:
    """Move x, of cost `cost`, to the best point of its path, and give the cost there.

    Overwrites `velocity`. The descent ends early once it stands still.
    """
    vectors = zeros(7, x.size)  # one allocation, since the layers start many short descents
    here = vectors[0]
    new = vectors[1]
    gradient = vectors[2]
    last_gradient = vectors[3]
    direction = vectors[4]
    heading = vectors[5]  # the direction, scaled
    terms = vectors[6]
    copy(x, here)
    best = cost
    rho = 1.0  # the step that the next line search tries first
    for _ in range(iterations):
        # The direction.
        differentiate(ev, here, cost, s.gradient, gradient)
        if not running(ev):
            break
        steepest = turn(gradient, last_gradient, direction, s.conjugate, terms)
        copy(gradient, last_gradient)
        length = _scale(ev, s.scaling, direction, heading, terms)

        # The step, from `here` to `new`.
        if s.euler:
            found = _euler_search(ev, s, here, cost, velocity, heading, rho, new)
            _roll(ev, here, velocity, heading, s.eta, found.step, new)
            if velocity.any() and not has_moved(ev, here, new):  # it is rolling uphill: stop it, and try from rest
                velocity.fill(0.0)
                continue
            for j in range(x.size):
                velocity[j] = (new[j] - here[j]) / found.step if found.step > 0 else 0.0
            cost = found.cost
        else:
            found = Bracket(0.0, 0.0, 0.0, cost)
            if length > 0:
                found = dichotomy(ev, here, cost, heading, rho, s.search, new)
            along(ev, here, heading, found.step, new)
            cost = found.cost
            if s.eta > 0:  # momentum: a share of the last move is made again, uphill too
                along(ev, new, velocity, s.eta, new)
                cost = evaluate(ev, new)
                for j in range(x.size):
                    velocity[j] = new[j] - here[j]

        moved = has_moved(ev, here, new)
        copy(new, here)
        if cost < best:
            best = cost
            copy(here, x)
        if s.target_test == EACH_ITERATION:
            check_target(ev)

        if not moved:
            if steepest and rho == 1:  # a standstill: no step along minus the gradient leads down
                break
            rho = 1.0  # the last step may have been too short to show a decrease
        elif s.first_step == LAST and found.step > 0:
            rho = found.step
    return best
