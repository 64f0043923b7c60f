"""The real-coded genetic algorithm of Ivorra et al. 2015, section 3.2.2."""

import math

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.evaluator import INFEASIBLE, Evaluator, check_target, copy, evaluate, running
from optrepro.algorithms.population.core import PopulationCore
from optrepro.algorithms.sampling import clip, draw_point
from optrepro.common.arrays import Floats
from optrepro.common.compilation import kernel


@kernel
def selection_wheel(costs: Floats, floor: float, wheel: Floats) -> None:
    """Set `wheel` to the running sum of weights proportional to 1 / (cost - floor).

    Individuals on or below the floor share all the weight, as in the limit. With no floor (ours), it
    is put as far below the best cost as the median is above.
    """
    best = costs.min()
    if math.isnan(floor):
        floor = best - min(np.sort(costs)[costs.size // 2] - best, INFEASIBLE)
    total = 0.0
    for i in range(costs.size):
        if costs[i] <= best or costs[i] <= floor:
            total += 1.0
        elif -math.inf < floor < best and costs[i] < math.inf:
            total += (best - floor) / (costs[i] - floor)  # relative to the best, so nothing overflows
        wheel[i] = total


@kernel
def evolve_ga(ev: Evaluator, rng: Generator, s: PopulationCore, x: Floats, costs: Floats, spare: Floats) -> int:
    """Use x and its costs up, and give the row where the best individual is left. `spare` is like x."""
    size, n = x.shape
    lower, upper, wheel = ev.lower, ev.upper, np.empty(size)
    old, new = x, spare
    for _ in range(s.iterations):
        selection_wheel(costs, s.floor, wheel)
        elite = np.argmin(costs)
        elite_cost = costs[elite]
        for i in range(0, size, 2):
            # Step 2.1, selection.
            a = np.searchsorted(wheel, rng.random() * wheel[-1], side="right")
            b = np.searchsorted(wheel, rng.random() * wheel[-1], side="right")
            crossed = i + 1 < size and rng.random() < s.crossover
            for row in range(i, min(i + 2, size)):
                child, own, other = new[row], old[a], old[b]
                if rng.random() < s.mutation:  # step 2.3; it leaves nothing of the crossover
                    draw_point(rng, lower, upper, child)
                elif crossed:  # step 2.2
                    share = rng.random()
                    for j in range(n):
                        child[j] = clip(share * own[j] + (1 - share) * other[j], lower[j], upper[j])
                else:
                    copy(own, child)
                costs[row] = evaluate(ev, child)
                a, b = b, a
        if elite_cost < costs.min():  # step 2.4, elitism
            copy(old[elite], new[elite])
            costs[elite] = elite_cost
        old, new = new, old
        if s.tests_target:
            check_target(ev)
        if not running(ev):
            break
    best = np.argmin(costs)
    copy(old[best], x[best])
    return int(best)
