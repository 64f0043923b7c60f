"""Steepest descent and the heavy ball: system (9) of Ivorra et al. 2015, with eta = 0 and eta > 0.

The paper does not say how (9) is discretised. Each choice is a setting, and its page gives the basis.
"""

import math
from typing import NamedTuple

import numpy as np

from optrepro.algorithms.descent.dichotomy import Bracket, along, dichotomy, narrow
from optrepro.algorithms.descent.gradient import GRADIENTS, differentiate
from optrepro.algorithms.evaluator import Evaluator, check_target, copy, evaluate, running
from optrepro.algorithms.options import code
from optrepro.algorithms.sampling import clip
from optrepro.algorithms.task import Task
from optrepro.common.arrays import Floats
from optrepro.common.compilation import kernel
from optrepro.common.elementary import fold_sum
from optrepro.common.validation import InputError, known, whole

FIRST_STEPS = ("last", "one", "first_decrease")
LAST, ONE, FIRST_DECREASE = range(len(FIRST_STEPS))
TARGET_TESTS = ("evaluation", "iteration", "core_run")
EACH_EVALUATION, EACH_ITERATION, EACH_CORE_RUN = range(len(TARGET_TESTS))

RESOLUTION = 1e-14  # a relative move below this is no move


class Descent(NamedTuple):
    conjugate: bool
    gradient: int
    trials: int
    first_step: int
    target_test: int
    eta: float = 0.0
    euler: bool = False


def descent_settings(
    task: Task,
    *,
    direction: str = "conjugate",
    gradient: str = "forward",
    trials: int = 20,
    first_step: str = "last",
    target_test: str = "evaluation",
) -> Descent:
    if gradient == "uncounted" and task.problem is None:
        raise InputError("gradient='uncounted' would call your function beyond the budget; it is for built-in problems")
    return Descent(
        known("direction", direction, ("conjugate", "gradient")) == "conjugate",
        code("gradient", gradient, GRADIENTS),
        whole("trials", trials, 1),
        code("first_step", first_step, FIRST_STEPS),
        code("target_test", target_test, TARGET_TESTS),
    )


@kernel
def _dot(a: Floats, b: Floats, work: Floats) -> float:
    for j in range(a.size):
        work[j] = a[j] * b[j]
    return fold_sum(work, a.size)


@kernel
def turn(gradient: Floats, last_gradient: Floats, direction: Floats, conjugate: bool, work: Floats) -> bool:
    """Set the direction: minus the gradient, or Polak and Ribière's. True if it is the former."""
    beta = 0.0
    if conjugate:
        square = _dot(gradient, gradient, work)
        beta = (square - _dot(gradient, last_gradient, work)) / _dot(last_gradient, last_gradient, work)
        if not (0 < beta < math.inf and beta * _dot(gradient, direction, work) < square):
            beta = 0.0
    for j in range(gradient.size):
        direction[j] = beta * direction[j] - gradient[j]
    return beta == 0


@kernel
def _roll(ev: Evaluator, x: Floats, velocity: Floats, force: Floats, eta: float, rho: float, out: Floats) -> None:
    """One semi-implicit Euler step of (9), of duration rho."""
    lower, upper, share = ev.lower, ev.upper, rho / (eta + rho)
    for j in range(x.size):
        out[j] = clip(x[j] + share * (eta * velocity[j] + rho * force[j]), lower[j], upper[j])


@kernel
def _euler_search(
    ev: Evaluator,
    s: Descent,
    x: Floats,
    cost: float,
    velocity: Floats,
    force: Floats,
    rho: float,
    work: Floats,
) -> Bracket:
    """The dichotomy, on the duration of the step."""
    bracket = Bracket(0.0, 0.0, math.inf, cost)
    for _ in range(s.trials):
        _roll(ev, x, velocity, force, s.eta, rho, work)
        bracket, rho = narrow(bracket, rho, evaluate(ev, work))
        if not running(ev) or (s.first_step == FIRST_DECREASE and bracket.step > 0):
            break
    return bracket


@kernel
def descend(
    ev: Evaluator, s: Descent, x: Floats, cost: float, velocity: Floats, iterations: int, work: Floats
) -> float:
    """Move x, of cost `cost`, to the best point of its path, and give the cost there.

    `velocity` is used up. `work` has six rows. The descent ends early once it stands still.
    """
    here, new, gradient, last_gradient, direction, spare = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[4],
        work[5],
    )
    copy(x, here)
    last_gradient.fill(0.0)
    direction.fill(0.0)
    best, rho = cost, 1.0
    for _ in range(iterations):
        differentiate(ev, here, cost, s.gradient, gradient)
        if not running(ev):
            break
        steepest = turn(gradient, last_gradient, direction, s.conjugate, spare)
        copy(gradient, last_gradient)
        length = math.sqrt(_dot(direction, direction, spare))

        if s.euler:
            found = _euler_search(ev, s, here, cost, velocity, direction, rho, new)
            _roll(ev, here, velocity, direction, s.eta, found.step, new)
            if found.step == 0 and velocity.any():  # the velocity is at fault, not rho: the ball stops
                velocity.fill(0.0)
                continue
            for j in range(x.size):
                velocity[j] = (new[j] - here[j]) / found.step if found.step > 0 else 0.0
            cost = found.cost
        else:
            found = Bracket(0.0, 0.0, 0.0, cost)
            if length > 0:
                greedy = s.first_step == FIRST_DECREASE
                found = dichotomy(ev, here, cost, direction, rho, s.trials, greedy, new)
            along(ev, here, direction, found.step, new)
            cost = found.cost
            if s.eta > 0:  # momentum: a share of the last move is made again, uphill too
                along(ev, new, velocity, s.eta, new)
                cost = evaluate(ev, new)
                for j in range(x.size):
                    velocity[j] = new[j] - here[j]

        smallest = RESOLUTION * (1 + math.sqrt(_dot(here, here, spare)))
        for j in range(x.size):
            spare[j] = new[j] - here[j]
        moved = math.sqrt(_dot(spare, spare, spare)) > smallest
        copy(new, here)
        if cost < best:
            best = cost
            copy(here, x)
        if s.target_test == EACH_ITERATION:
            check_target(ev)
        if s.first_step == LAST and length > 0:
            rho = found.step if found.step > 0 else 0.5 * found.high
        if not moved and steepest and (s.first_step != LAST or rho * length <= smallest):
            break
    return best


@kernel
def new_work(n: int) -> Floats:
    return np.empty((6, n))
