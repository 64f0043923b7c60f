"""The line search of Ivorra et al. 2015, which says only "10 iterations of a dichotomy method"."""

import math
from typing import NamedTuple

from optrepro.algorithms.evaluator import Evaluator, evaluate, running
from optrepro.algorithms.sampling import clip
from optrepro.common.arrays import Floats
from optrepro.common.compilation import inlined, kernel


class Bracket(NamedTuple):
    """The best step so far, with its cost, between two worse ones."""

    low: float
    step: float
    high: float
    cost: float


@inlined
def narrow(b: Bracket, step: float, cost: float) -> tuple[Bracket, float]:
    """Take in one trial, and give the next: twice the step while that helps, else halve the wider side."""
    if cost < b.cost:
        b = Bracket(b.step, step, b.high, cost) if step > b.step else Bracket(b.low, step, b.step, cost)
    elif step > b.step:
        b = Bracket(b.low, b.step, step, b.cost)
    else:
        b = Bracket(step, b.step, b.high, b.cost)
    if b.high == math.inf:
        return b, 2 * b.step
    return b, 0.5 * (b.step + (b.high if b.high - b.step > b.step - b.low else b.low))


@kernel
def along(ev: Evaluator, x: Floats, direction: Floats, step: float, out: Floats) -> None:
    """Set `out` to the projection of x + step * direction."""
    lower, upper = ev.lower, ev.upper
    for j in range(x.size):
        out[j] = clip(x[j] + step * direction[j], lower[j], upper[j])


@kernel
def dichotomy(
    ev: Evaluator,
    x: Floats,
    cost: float,
    direction: Floats,
    step: float,
    trials: int,
    greedy: bool,
    work: Floats,
) -> Bracket:
    """Search from x, of cost `cost`, with `step` first. The step found is 0 if none is better than x."""
    bracket = Bracket(0.0, 0.0, math.inf, cost)
    for _ in range(trials):
        along(ev, x, direction, step, work)
        bracket, step = narrow(bracket, step, evaluate(ev, work))
        if not running(ev) or (greedy and bracket.step > 0):
            break
    return bracket
