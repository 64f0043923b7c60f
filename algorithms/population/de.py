"""Differential evolution, rand/1/exp (Storn and Price 1997), a whole generation at a time."""

import math

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.population.core import PopulationCore
from optrepro.algorithms.runtime.allocation import copy
from optrepro.algorithms.runtime.box import Box, project
from optrepro.algorithms.runtime.evaluator import Evaluator, check_target, evaluate, running
from optrepro.algorithms.runtime.ranking import best_of, count_up_to
from optrepro.algorithms.runtime.sampling import index, shuffle_front
from optrepro.common.arrays import Floats, Ints
from optrepro.common.jit.compilation import inlined, kernel
from optrepro.common.jit.loops import independent_short


def block_cdf(n: int, rate: float, binomial: bool) -> Floats:
    """P(length <= k) for k = 0 .. n, so that the length of the crossover's block takes one draw, not n."""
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
def shuffle_donors(rng: Generator, order: Ints) -> tuple[int, int]:
    """Shuffle the rows for one generation, as Storn's `devec3.m` does, and give two shifts along that order.

    Row i takes its donors from places i, i + first and i + second, so it may be one of them itself.
    """
    for i in range(order.size):
        order[i] = i
    shuffle_front(rng, order, order.size)
    first = 1 + index(rng, 4)
    further = 1 + index(rng, 3)  # another of 1 to 4
    if further >= first:
        further += 1
    return first, first + further


@kernel
def _propose(
    rng: Generator, s: PopulationCore, box: Box, x: Floats, i: int, donors: tuple[int, int, int], trial: Floats
) -> None:
    """Set `trial` to row i, with a block of its variables taken from the mutant x_a + F (x_b - x_c).

    The block wraps round the end.
    """
    n = trial.size
    a, b, c = donors
    start = index(rng, n)
    length = count_up_to(s.block_cdf, rng.random())
    for j in independent_short(n):
        place_in_block = j - start if j >= start else j - start + n
        if place_in_block < length:
            mutant = x[a, j] + s.mutation * (x[b, j] - x[c, j])
            trial[j] = project(box, j, mutant)
        else:
            trial[j] = x[i, j]


@kernel
def _generation(
    ev: Evaluator,
    rng: Generator,
    s: PopulationCore,
    box: Box,
    x: Floats,
    costs: Floats,
    trials: Floats,
    winners: Ints,
    order: Ints,
) -> None:
    """Make a trial for each row. Those that are no worse than their rows replace them, once all have been made."""
    size = len(x)
    first = second = 0
    if s.shuffled_donors:
        first, second = shuffle_donors(rng, order)
    won = 0
    for i in range(size):
        if s.shuffled_donors:
            donors = order[(i + second) % size], order[i], order[(i + first) % size]
        else:
            donors = three_others(rng, size, i)
        _propose(rng, s, box, x, i, donors, trials[won])  # the next trial overwrites one that lost
        cost = evaluate(ev, trials[won])
        # If the trial is no worse, keep it. Written with an `if`, this is mispredicted often enough to slow DE.
        winners[won] = i
        won += int(cost <= costs[i])
        costs[i] = min(cost, costs[i])
    for k in range(won):
        copy(trials[k], x[winners[k]])


@kernel
def evolve_de(ev: Evaluator, rng: Generator, s: PopulationCore, x: Floats, costs: Floats, trials: Floats) -> int:
    """Evolve x and its costs in place, and give the row of the best. `trials` is room of the shape of x."""
    box = ev.box if s.clipped else Box(ev.lower, ev.upper, True, -math.inf, math.inf)  # a cube without limits
    winners = np.empty(len(x), np.int64)
    order = np.empty(len(x), np.int64)
    for _ in range(s.iterations):
        _generation(ev, rng, s, box, x, costs, trials, winners, order)
        if s.tests_target:
            check_target(ev)
        if not running(ev):
            break
    return best_of(costs)
