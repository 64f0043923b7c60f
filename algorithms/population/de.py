"""Differential evolution, rand/1/exp (Storn and Price 1997), a whole generation at a time."""

import math

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.evaluator import Evaluator, check_target, copy, evaluate, running
from optrepro.algorithms.population.core import PopulationCore
from optrepro.algorithms.sampling import clip, index
from optrepro.common.arrays import Floats
from optrepro.common.compilation import inlined, kernel


def block_cdf(n: int, rate: float, binomial: bool) -> Floats:
    """P(length <= k) for k = 0 .. n, so that a block's length takes one draw, not n."""
    if not binomial:
        return np.array([1 - rate**k for k in range(n)] + [1.0])
    if rate in (0, 1):
        return np.array([1.0 - rate] * n + [1.0])
    logs = [
        k * math.log(rate) + (n - k) * math.log1p(-rate) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
        for k in range(n + 1)
    ]
    total = np.cumsum([math.exp(value + math.lgamma(n + 1)) for value in logs])
    return total / total[-1]


@inlined
def three_others(rng: Generator, size: int, i: int) -> tuple[int, int, int]:
    """Three different rows, none of them i."""
    a = b = c = i
    while a == i:
        a = index(rng, size)
    while b == i or b == a:
        b = index(rng, size)
    while c == i or c == a or c == b:
        c = index(rng, size)
    return a, b, c


@kernel
def evolve_de(ev: Evaluator, rng: Generator, s: PopulationCore, x: Floats, costs: Floats, trials: Floats) -> int:
    """Evolve x and its costs in place, and give the row of the best. `trials` is like x."""
    size, n = x.shape
    lower, upper, accepted = ev.lower, ev.upper, np.empty(size, np.bool_)
    for _ in range(s.iterations):
        for i in range(size):
            a, b, c = three_others(rng, size, i)
            start, length = index(rng, n), np.searchsorted(s.block_cdf, rng.random(), side="right")
            for j in range(n):
                mutant = clip(x[a, j] + s.mutation * (x[b, j] - x[c, j]), lower[j], upper[j])
                kept = x[i, j]
                trials[i, j] = mutant if (j - start if j >= start else j - start + n) < length else kept
            cost = evaluate(ev, trials[i])
            accepted[i] = cost <= costs[i]
            costs[i] = min(cost, costs[i])
        for i in range(size):
            if accepted[i]:
                copy(trials[i], x[i])
        if s.tests_target:
            check_target(ev)
        if not running(ev):
            break
    return int(np.argmin(costs))
