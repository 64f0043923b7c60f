"""Directed Tabu Search with the adaptive pattern search, after Hedar and Fukushima 2006.

Only the abstract was at hand (Kyoto University, technical report 2003-007). The pattern search, the
list's length 5n and the patience 2n agree with a third party's partial version, DTS/ in
github.com/metaheuristics/cgrasp. The rest is from memory of the paper, or marked as ours.
Lengths are fractions of each side of the box.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.direct.cube import cost_at
from optrepro.algorithms.direct.memory import (
    Regions,
    TabuList,
    diversify,
    is_tabu,
    make_tabu,
    new_regions,
    new_tabu_list,
    turn_away,
    visit,
)
from optrepro.algorithms.direct.nelder_mead import nelder_mead, new_simplex
from optrepro.algorithms.runtime.allocation import copy
from optrepro.algorithms.runtime.box import clip
from optrepro.algorithms.runtime.evaluator import ITERATIONS, STALLED, Evaluator, halt, running
from optrepro.algorithms.runtime.task import Task
from optrepro.common.arrays import Floats
from optrepro.common.elementary import square
from optrepro.common.jit.compilation import kernel
from optrepro.common.validation import real, whole

# In steps. The shortest pattern move, 0.75, is enough to leave all the semi-tabu regions at a point.
TABU_RADIUS = 0.1
REGION_RADIUS = 1.5

MOST_REGIONS = 100_000  # ours, to bound the memory; the defaults stay below it up to 63 variables


class Settings(NamedTuple):
    step: float
    iterations: int  # the most explorations, and the most moves in each
    patience: int  # either loop ends after this many turns in a row without a gain


class Walker(NamedTuple):
    """The current point of an exploration, in the unit cube, and the vectors that a move needs."""

    point: Floats
    direction: Floats  # its signs orient the pattern
    rises: Floats  # the rise in cost at each pattern point, with the sign of the move
    trial: Floats
    chosen: Floats  # the best trial point so far
    scratch: Floats


@kernel
def descent_direction(rises: Floats, direction: Floats) -> bool:
    """Set the approximate descent direction, of length 1, unless the pattern shows no slope."""
    largest = 0.0
    for j in range(rises.size):
        largest = max(largest, abs(rises[j]))
    if largest == 0:
        return False
    squared_length = 0.0
    for j in range(rises.size):  # scaled first, as a rise may be huge or infinite
        direction[j] = -math.copysign(1.0, rises[j]) if abs(rises[j]) == largest else -rises[j] / largest
        squared_length += square(direction[j])
    for j in range(rises.size):
        direction[j] /= math.sqrt(squared_length)
    return True


@kernel
def move(ev: Evaluator, rng: Generator, tabu: TabuList, w: Walker, cost: float, step: float) -> float:
    """Go to the first better pattern point, or else to the best trial point, even uphill.

    Returns the new cost, or NaN if every trial point is tabu. The point left becomes tabu.
    """
    u = w.point
    trial = w.trial
    lowest = math.nan  # the cost of `w.chosen`
    turn_away(tabu, u, w.direction)
    make_tabu(tabu, u, cost)

    # The neighbourhood search: one point along each axis.
    copy(u, trial)
    for j in range(u.size):
        length = math.copysign(step * (0.75 + 0.5 * rng.random()), w.direction[j])
        if abs(clip(u[j] + length, 0.0, 1.0) - u[j]) <= tabu.radius:  # ours: turn round at a wall
            length = -length
        trial[j] = clip(u[j] + length, 0.0, 1.0)
        w.rises[j] = 0.0
        if not is_tabu(tabu, trial):
            found = cost_at(ev, trial, w.scratch)
            if found < cost:
                u[j] = trial[j]
                return found
            if found > cost:
                w.rises[j] = math.copysign(found - cost, length)
            if math.isnan(lowest) or found < lowest:
                lowest = found
                copy(trial, w.chosen)
        trial[j] = u[j]

    # The local search: a short and a long step along the approximate descent direction.
    if descent_direction(w.rises, w.direction):
        for spread in (-0.5, 0.5):
            length = step * (1 + spread * rng.random())
            for j in range(u.size):
                trial[j] = clip(u[j] + length * w.direction[j], 0.0, 1.0)
            if not is_tabu(tabu, trial):
                found = cost_at(ev, trial, w.scratch)
                if found < lowest:
                    lowest = found
                    copy(trial, w.chosen)
    if not math.isnan(lowest):
        copy(w.chosen, u)
    return lowest


@kernel
def search(
    ev: Evaluator,
    rng: Generator,
    tabu: TabuList,
    regions: Regions,
    w: Walker,
    s: Settings,
    best_point: Floats,
) -> tuple[float, int, bool]:
    """Explore and diversify in turn. Returns the best cost, the explorations, and whether it stalled."""
    best = math.inf
    explorations = 0
    idle_explorations = 0
    copy(w.point, best_point)
    while running(ev) and explorations < s.iterations and idle_explorations < s.patience:
        if explorations > 0:
            diversify(regions, rng, w.point, w.scratch)
        explorations += 1
        idle_explorations += 1
        for j in range(w.point.size):
            w.direction[j] = rng.random() - 0.5

        # Ours: a move's gain is judged against this exploration's record, not the run's.
        record = math.inf
        moves = 0
        idle_moves = 0
        cost = cost_at(ev, w.point, w.scratch)
        while not math.isnan(cost):
            visit(regions, w.point)
            if cost < record:
                record = cost
                idle_moves = 0
            if cost < best:
                best = cost
                idle_explorations = 0
                copy(w.point, best_point)
            if not running(ev) or moves == s.iterations or idle_moves == s.patience:
                break
            cost = move(ev, rng, tabu, w, cost, s.step)
            moves += 1
            idle_moves += 1
    return best, explorations, idle_explorations == s.patience


def dts(
    task: Task,
    rng: Generator,
    *,
    x0: object = None,
    step: float = 0.1,
    iterations: int | None = None,
    patience: int | None = None,
    tolerance: float = 1e-8,
) -> dict[str, Any]:
    """Run tabu searches, and then refine the best point by Nelder-Mead. `explorations` counts the searches.

    Its twin is `dts` in tests/twins/direct.py.

    Parameters
    ----------
    x0 : array_like, optional
        The first start; by default a random point.
    step : float
        The length of a move, and of the first simplex's edges (ours), as a share of each side.
    iterations : int, optional
        The most searches, and the most moves in each; 5n by default.
    patience : int, optional
        Either loop ends after so many turns without a gain; 2n by default.
    tolerance : float
        The size of the last simplex (ours).
    """
    task.require_box()
    ev = task.evaluator
    n = task.dimension
    s = Settings(
        step=real("step", step, 1e-12, 0.5),
        iterations=5 * n if iterations is None else whole("iterations", iterations, 1),
        patience=2 * n if patience is None else whole("patience", patience, 1),
    )
    tolerance = real("tolerance", tolerance, 1e-15, 1)
    start = (task.start(x0, rng) - task.lower) / (task.upper - task.lower)
    tabu = new_tabu_list(n, length=5 * n, elite=2 * n, radius=TABU_RADIUS * s.step)
    capacity = min(s.iterations * (s.iterations + 1), task.budget, MOST_REGIONS)
    regions = new_regions(n, capacity, REGION_RADIUS * s.step)

    walker = Walker(
        start, direction=np.empty(n), rises=np.empty(n), trial=np.empty(n), chosen=np.empty(n), scratch=np.empty(n)
    )
    point = np.empty(n)
    cost, explorations, stalled = search(ev, rng, tabu, regions, walker, s, point)
    skipped = () if running(ev) else ("the final Nelder-Mead search",)
    nelder_mead(ev, new_simplex(n), point, cost, s.step, tolerance)
    halt(ev, STALLED if stalled else ITERATIONS)
    return {"explorations": explorations, "skipped": skipped}
