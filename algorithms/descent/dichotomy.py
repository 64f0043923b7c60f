"""The line search of Ivorra et al. 2015, which says only "10 iterations of a dichotomy method".

Ours adds one rule. A search whose trials found no decrease goes on halving its step, until it finds one or the step no
longer changes the point. Without that, a descent never leaves a start at which the gradient is very large.
"""

import math
from typing import NamedTuple

from optrepro.algorithms.runtime.box import clip
from optrepro.algorithms.runtime.evaluator import Evaluator, evaluate, running
from optrepro.common.arrays import Floats
from optrepro.common.jit.compilation import inlined, kernel

RESOLUTION = 1e-14  # a relative move below this is no move


class Bracket(NamedTuple):
    """The best step so far, with its cost, between two worse ones. `high` is infinite until a longer one fails."""

    low: float
    step: float
    high: float
    cost: float


class Limits(NamedTuple):
    """When a line search ends."""

    trials: int  # it takes more only while it has found no decrease
    greedy: bool = False  # it ends at the first decrease
    smallest: float = 0.0  # no shorter step is tried


@kernel
def has_moved(ev: Evaluator, x: Floats, new: Floats) -> bool:
    """Whether `new` differs by more than rounding from where a step of 0 leads: the projection of x."""
    for j in range(x.size):
        here = clip(x[j], ev.lower[j], ev.upper[j])
        if abs(new[j] - here) > RESOLUTION * (1 + abs(here)):
            return True
    return False


@inlined
def is_over(ev: Evaluator, limits: Limits, b: Bracket, tried: int, next_step: float, x: Floats, trial: Floats) -> bool:
    """Whether the search from x ends after `tried` trials, of which `trial` was the last."""
    if next_step < limits.smallest:
        return True
    if b.step > 0:
        return limits.greedy or tried >= limits.trials
    return tried >= limits.trials and not has_moved(ev, x, trial)


@inlined
def narrow(b: Bracket, step: float, cost: float) -> tuple[Bracket, float]:
    """Narrow the bracket by one trial, and give the step to try next.

    That is twice the best step while longer steps keep helping, and then the middle of the bracket's wider side.
    """
    if cost < b.cost and step > b.step:
        b = Bracket(b.step, step, b.high, cost)
    elif cost < b.cost:
        b = Bracket(b.low, step, b.step, cost)
    elif step > b.step:
        b = Bracket(b.low, b.step, step, b.cost)
    else:
        b = Bracket(step, b.step, b.high, b.cost)
    if b.high == math.inf:
        return b, 2 * b.step
    far_end = b.high if b.high - b.step > b.step - b.low else b.low
    return b, 0.5 * (b.step + far_end)


@kernel
def along(ev: Evaluator, x: Floats, direction: Floats, step: float, out: Floats) -> None:
    """Set `out` to the projection of x + step * direction."""
    lower = ev.lower
    upper = ev.upper
    for j in range(x.size):
        out[j] = clip(x[j] + step * direction[j], lower[j], upper[j])


@kernel
def dichotomy(
    ev: Evaluator, x: Floats, cost: float, direction: Floats, step: float, limits: Limits, trial: Floats
) -> Bracket:
    """Search from x, of cost `cost`, with `step` first. The step found is 0 if none is better than x."""
    bracket = Bracket(0.0, 0.0, math.inf, cost)
    tried = 0
    while running(ev):
        along(ev, x, direction, step, trial)
        bracket, step = narrow(bracket, step, evaluate(ev, trial))
        tried += 1
        if is_over(ev, limits, bracket, tried, step, x, trial):
            break
    return bracket
