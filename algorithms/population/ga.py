"""The real-coded genetic algorithm of Ivorra et al. 2015, section 3.2.2."""

import math

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.population.core import PopulationCore
from optrepro.algorithms.runtime.allocation import copy
from optrepro.algorithms.runtime.box import project
from optrepro.algorithms.runtime.costs import INFEASIBLE
from optrepro.algorithms.runtime.evaluator import Evaluator, check_target, evaluate, evaluate_again, running
from optrepro.algorithms.runtime.ranking import best_of, count_up_to, upper_median
from optrepro.algorithms.runtime.sampling import draw_point
from optrepro.common.arrays import Floats
from optrepro.common.jit.compilation import kernel
from optrepro.common.jit.loops import independent


@kernel
def selection_wheel(costs: Floats, floor: float, wheel: Floats) -> None:
    """Set `wheel` to the running sum of weights proportional to 1 / (cost - floor).

    Individuals on or below the floor share all the weight, as in the limit. With no floor (ours), it
    is put as far below the best cost as the median is above.
    """
    best = costs[best_of(costs)]
    if math.isnan(floor):
        floor = best - min(upper_median(costs) - best, INFEASIBLE)
    total = 0.0
    for i in range(costs.size):
        if costs[i] <= best or costs[i] <= floor:
            total += 1.0
        elif -math.inf < floor < best and costs[i] < math.inf:
            total += (best - floor) / (costs[i] - floor)  # relative to the best, so nothing overflows
        wheel[i] = total


@kernel
def _generation(
    ev: Evaluator,
    rng: Generator,
    s: PopulationCore,
    old: Floats,
    old_costs: Floats,
    new: Floats,
    costs: Floats,
    wheel: Floats,
) -> None:
    """Step 2: fill `new` and `costs` with the next population, two children at a time."""
    size, n = old.shape
    box = ev.box
    selection_wheel(old_costs, s.floor, wheel)
    for i in range(0, size, 2):
        # Step 2.1, selection.
        a = count_up_to(wheel, rng.random() * wheel[-1])
        b = count_up_to(wheel, rng.random() * wheel[-1])
        crossed = i + 1 < size and rng.random() < s.crossover
        for row in range(i, min(i + 2, size)):
            child = new[row]
            own = old[a]
            other = old[b]
            mutated = rng.random() < s.mutation
            if mutated:  # step 2.3, mutation: a uniform point, which leaves nothing of the crossover
                draw_point(rng, box.lower, box.upper, child)
            elif crossed:  # step 2.2, crossover
                share = rng.random()  # lambda_1 or lambda_2
                for j in independent(n):
                    child[j] = project(box, j, share * own[j] + (1 - share) * other[j])
            else:
                copy(own, child)
            if mutated or crossed:
                costs[row] = evaluate(ev, child)
            else:
                costs[row] = evaluate_again(ev, child, old_costs[a])
            a, b = b, a  # the second child takes after the second parent
    elite = best_of(old_costs)
    if old_costs[elite] < costs[best_of(costs)]:  # step 2.4, elitism
        copy(old[elite], new[elite])
        costs[elite] = old_costs[elite]


@kernel
def evolve_ga(ev: Evaluator, rng: Generator, s: PopulationCore, x: Floats, costs: Floats, spare: Floats) -> int:
    """Evolve the population. Overwrites x, `costs` and `spare`, and returns the row of x that holds the best."""
    old = x
    new = spare
    old_costs = np.empty(len(x))
    wheel = np.empty(len(x))
    for _ in range(s.iterations):
        copy(costs, old_costs)
        _generation(ev, rng, s, old, old_costs, new, costs, wheel)
        old, new = new, old
        if s.tests_target:
            check_target(ev)
        if not running(ev):
            break
    best = best_of(costs)
    copy(old[best], x[best])
    return best
