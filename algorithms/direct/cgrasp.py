"""Continuous GRASP, after Hirsch, Pardalos and Resende 2010.

The paper was not at hand. The main loop, the construction, the h-neighbourhood and rho_lo follow a third
party's version, GRASP/ in github.com/metaheuristics/cgrasp. The rest is from memory, or marked as ours.
Ours: h is a fraction of each side of the box, and one h_s and one h_e serve every problem.
A coarser h_e leaves more of the budget for new starts, but limits the accuracy.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.direct.cube import to_box
from optrepro.algorithms.evaluator import Evaluator, copy, evaluate, running
from optrepro.algorithms.sampling import clip, draw_point, index
from optrepro.algorithms.task import Task
from optrepro.common.arrays import Floats, Ints
from optrepro.common.compilation import kernel
from optrepro.common.validation import probability, real, whole

FINEST = 1e-12
SLACK = 1e-9  # in grid steps: rounding must neither add a grid point nor drop one


class Settings(NamedTuple):
    h_s: float
    h_e: float
    rho_lo: float
    max_points: int


class Work(NamedTuple):
    unfixed: Ints
    z: Floats  # the best place on each coordinate's line
    g: Floats  # the cost there
    below: Floats  # the grid steps that fit below the point on each axis
    choices: Floats  # the grid points on each axis
    trial: Floats


def new_work(n: int) -> Work:
    return Work(np.empty(n, np.int64), *np.empty((5, n)))


@kernel
def line_search(ev: Evaluator, x: Floats, cost: float, i: int, h: float) -> tuple[float, float]:
    """The best x[i] and its cost, of the present one and a grid from the lower bound to the upper."""
    low, high, present = ev.lower[i], ev.upper[i], x[i]
    best = present
    for k in range(math.ceil(1 / h - SLACK) + 1):
        if not running(ev):
            break
        x[i] = to_box(k * h, low, high)
        if x[i] != present:
            found = evaluate(ev, x)
            if found < cost:
                best, cost = x[i], found
    x[i] = present
    return best, cost


@kernel
def construct(ev: Evaluator, rng: Generator, x: Floats, cost: float, h: float, alpha: float, w: Work) -> float:
    """Fix the coordinates one by one, each drawn from those whose line search did well. Returns x's cost."""
    unfixed, z, g, reuse = w.unfixed, w.z, w.g, False
    for i in range(x.size):
        unfixed[i] = i
    for left in range(x.size, 0, -1):
        least, most = math.inf, -math.inf
        for i in unfixed[:left]:
            if not reuse:
                z[i], g[i] = line_search(ev, x, cost, i, h)
            least, most = min(least, g[i]), max(most, g[i])

        # The restricted candidate list goes to the front. Infinite costs can make the threshold NaN.
        threshold, candidates = least + alpha * (most - least), 0
        for k in range(left):
            if g[unfixed[k]] <= threshold or g[unfixed[k]] == least:
                unfixed[k], unfixed[candidates] = unfixed[candidates], unfixed[k]
                candidates += 1
        k = index(rng, candidates)
        j, unfixed[k] = unfixed[k], unfixed[left - 1]

        reuse = x[j] == z[j]  # x stays, so the other line searches still hold
        x[j], cost = z[j], g[j]
    return cost


@kernel
def _lay_grid(ev: Evaluator, x: Floats, h: float, w: Work) -> None:
    for j in range(x.size):
        u = (x[j] - ev.lower[j]) / (ev.upper[j] - ev.lower[j])
        w.below[j] = np.floor(u / h + SLACK)
        w.choices[j] = w.below[j] + 1 + np.floor((1 - u) / h + SLACK)


@kernel
def improve(ev: Evaluator, rng: Generator, x: Floats, cost: float, h: float, patience: int, w: Work) -> float:
    """Move to better h-neighbours until `patience` draws in a row fail. Returns x's cost.

    An h-neighbour lies at distance h, on the way to another point of the grid through x.
    """
    lower, upper, below, choices, trial = ev.lower, ev.upper, w.below, w.choices, w.trial
    _lay_grid(ev, x, h, w)
    failures = 0
    while failures < patience and running(ev):
        square = 0.0
        for j in range(x.size):
            trial[j] = np.floor(rng.random() * choices[j]) - below[j]
            square += trial[j] ** 2
        if square == 0:  # x itself; as h is at most 1/2, there are others
            continue
        scale = h / math.sqrt(square)
        for j in range(x.size):
            trial[j] = clip(x[j] + scale * trial[j] * (upper[j] - lower[j]), lower[j], upper[j])
        found = evaluate(ev, trial)
        failures += 1
        if found < cost:
            cost, failures = found, 0
            copy(trial, x)
            _lay_grid(ev, x, h, w)
    return cost


@kernel
def points_to_examine(n: int, h: float, s: Settings) -> int:
    """The share rho_lo of the grid, up to `max_points`."""
    points = s.rho_lo
    for _ in range(n):
        points *= math.ceil(1 / h - SLACK)
    return math.ceil(points) if points < s.max_points else s.max_points


@kernel
def _search(ev: Evaluator, rng: Generator, s: Settings, x: Floats, w: Work) -> int:
    starts = 0
    while running(ev):
        starts += 1
        draw_point(rng, ev.lower, ev.upper, x)
        cost, h = evaluate(ev, x), s.h_s
        while h >= s.h_e and running(ev):
            before = cost
            cost = construct(ev, rng, x, cost, h, rng.random(), w)
            cost = improve(ev, rng, x, cost, h, points_to_examine(x.size, h, s), w)
            if cost == before:
                h /= 2
    return starts


def cgrasp(
    task: Task,
    rng: Generator,
    *,
    h_s: float = 0.1,
    h_e: float = 1e-5,
    rho_lo: float = 0.7,
    max_points: int = 1000,
) -> dict[str, Any]:
    """`starts` counts the random points from which the grid was refined, from h_s to h_e.

    The grid starts at the lower bounds, so a minimum at round fractions of the box is found unusually soon.
    """
    task.require_box()
    h_s = real("h_s", h_s, FINEST, 0.5)
    s = Settings(h_s, real("h_e", h_e, FINEST, h_s), probability("rho_lo", rho_lo), whole("max_points", max_points, 0))
    return {"starts": _search(task.evaluator, rng, s, np.empty(task.dimension), new_work(task.dimension))}
