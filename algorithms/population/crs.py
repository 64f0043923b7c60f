"""Controlled random search (Price 1983), with the secondary trial that a low success rate calls for."""

import heapq

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.evaluator import Evaluator, check_target, copy, evaluate, running
from optrepro.algorithms.population.core import PopulationCore
from optrepro.algorithms.sampling import clip, shuffle_front
from optrepro.common.arrays import Floats, Ints
from optrepro.common.compilation import kernel

MOST_TRIALS = 1000  # ours: an iteration that waits for an accepted point gives up here


@kernel
def _add_rows(x: Floats, rows: Ints, sign: float, total: Floats) -> None:
    whole = rows.size - rows.size % 4
    for k in range(0, whole, 4):  # four rows a pass, in their order, to spare loads and stores
        a, b, c, d = rows[k], rows[k + 1], rows[k + 2], rows[k + 3]
        for j in range(total.size):
            total[j] = total[j] + sign * x[a, j] + sign * x[b, j] + sign * x[c, j] + sign * x[d, j]
    for row in rows[whole:]:
        for j in range(total.size):
            total[j] += sign * x[row, j]


@kernel
def draw_simplex(rng: Generator, x: Floats, total: Floats, rows: Ints, centroid: Floats) -> int:
    """Set the centroid of n random rows, and give another row, the pole. `total` is the sum of all rows.

    A population below n + 1 is taken whole. Where most rows are in the centroid, the rest are drawn.
    """
    size, n = x.shape
    inside = min(n, size - 1)
    share = 1 / inside
    if inside == size - 1 > 1:  # as below, in one pass
        shuffle_front(rng, rows, 1)
        pole = x[rows[0]]
        for j in range(n):
            centroid[j] = (total[j] - pole[j]) * share
        return rows[0]
    if 2 * inside <= size:
        shuffle_front(rng, rows, inside + 1)
        centroid.fill(0.0)
        _add_rows(x, rows[1 : inside + 1], 1.0, centroid)
    else:
        shuffle_front(rng, rows, size - inside)
        copy(total, centroid)
        _add_rows(x, rows[: size - inside], -1.0, centroid)
    for j in range(n):
        centroid[j] *= share
    return rows[0]


@kernel
def evolve_crs(ev: Evaluator, rng: Generator, s: PopulationCore, x: Floats, costs: Floats) -> int:
    """Evolve x and its costs in place, and give the row of the best."""
    size, n = x.shape
    lower, upper, rows = ev.lower, ev.upper, np.arange(size)
    total, centroid, trial = np.zeros(n), np.empty(n), np.empty(n)
    _add_rows(x, rows, 1.0, total)
    by_cost = [(-costs[i], i) for i in range(size)]
    heapq.heapify(by_cost)
    worst, tried, accepted = by_cost[0][1], 0, 0
    for _ in range(s.iterations):
        for _ in range(s.trials if s.trials > 0 else MOST_TRIALS):
            # The primary trial reflects the pole in the centroid. Outside the box it fails unseen.
            pole = x[draw_simplex(rng, x, total, rows, centroid)]
            outside = 0
            for j in range(n):
                trial[j] = 2 * centroid[j] - pole[j]
                outside += (trial[j] < lower[j]) | (trial[j] > upper[j])
            cost = np.inf if outside else evaluate(ev, trial)
            tried += 1

            # The secondary trial lies midway between them.
            if cost >= costs[worst] and accepted < s.success_rate * tried:
                for j in range(n):
                    trial[j] = clip(0.5 * (centroid[j] + pole[j]), lower[j], upper[j])
                cost = evaluate(ev, trial)
                tried += 1

            better = cost < costs[worst]
            if better:
                for j in range(n):
                    total[j] += trial[j] - x[worst, j]
                    x[worst, j] = trial[j]
                costs[worst] = cost
                heapq.heapreplace(by_cost, (-cost, worst))
                worst = by_cost[0][1]
                accepted += 1
                if accepted % size == 0:  # rounding would build up in the running sum
                    total.fill(0.0)
                    _add_rows(x, rows, 1.0, total)
            if not running(ev) or (better and s.trials == 0):
                break
        if s.tests_target:
            check_target(ev)
        if not running(ev):
            break
    return int(np.argmin(costs))
