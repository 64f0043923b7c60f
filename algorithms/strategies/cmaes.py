"""The (mu/mu_w, lambda)-CMA-ES of Hansen 2011 (INRIA RR-7751). Equation numbers are its Table 1's.

`_search` is the loop, and each equation has a function above it. `cma_state` lists the symbols: `c` holds the
constants, `s` the state and `g` the generation. A prime marks a transpose, and i:lambda is the i-th best candidate.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from optrepro.algorithms.runtime.allocation import copy, with_room, zeros
from optrepro.algorithms.runtime.evaluator import STALLED, Evaluator, evaluate, halt, running
from optrepro.algorithms.runtime.ranking import best_of, rank_best, worst_of
from optrepro.algorithms.runtime.sampling import fill_normal
from optrepro.algorithms.runtime.task import Task
from optrepro.algorithms.strategies.cma_state import (
    Constants,
    Generation,
    State,
    constants,
    empty_generation,
    first_state,
    write_history,
)
from optrepro.algorithms.strategies.cma_stopping import degeneracy, scale_of, stands_still
from optrepro.algorithms.strategies.eigen import EXTRA_ROWS, decompose
from optrepro.algorithms.strategies.integer_mutation import Stairs, integer_steps, stair_widths, steers_step_size
from optrepro.algorithms.strategies.matrices import combine, combine_chosen
from optrepro.algorithms.strategies.repair import repair
from optrepro.common.arrays import Floats
from optrepro.common.elementary import exp, square
from optrepro.common.jit.compilation import kernel
from optrepro.common.jit.lanes import LANES, load, padded, store
from optrepro.common.jit.loops import independent, independent_short
from optrepro.common.validation import InputError, flag, known, positive, real, whole


@kernel
def _set_deviation(s: State, sigma: float, matrix_root: bool) -> None:
    """The diagonal of sigma C^(1/2), in either reading. The integer handling compares it with the stairs."""
    n = len(s.C)
    for j in range(n):
        if matrix_root:
            s.deviation[j] = 0.0
            for k in range(n):
                s.deviation[j] += sigma * s.D[k] * square(s.B[k, j])
        else:
            s.deviation[j] = sigma * math.sqrt(s.C[j, j])


@kernel
def _sample(rng: Generator, s: State, sigma: float, g: Generation) -> None:
    """Equation (1): x_i = m + sigma y_i + S^int R_i^int, where y_i = B' D z_i has the law N(0, C)."""
    n, width = s.C.shape
    fill_normal(rng, g.draws)
    for i in range(len(g.x)):
        draws = g.draws[i * n :]
        for j in independent_short(n):
            g.z[i, j] = draws[j]
            g.Dz[j] = s.D[j] * draws[j]
        combine(g.Dz, s.B, 0, g.y[i])
        for j in independent(width):
            g.x[i, j] = s.m[j] + sigma * g.y[i, j] + g.integer_steps[i, j]


@kernel
def _select(ev: Evaluator, stairs: Stairs, s: State, g: Generation) -> None:
    """Evaluate the candidates, and choose the best mu."""
    lower = ev.lower
    upper = ev.upper
    for i in range(len(g.x)):
        repair(g.x[i], lower, upper, stairs, g.evaluated[i])
    for i in range(len(g.x)):
        g.costs[i] = evaluate(ev, g.evaluated[i, : lower.size])
    rank_best(g.costs, g.chosen)
    copy(g.x[g.chosen[0]], s.last_best)


@kernel
def _update_paths(c: Constants, s: State, g: Generation, decay: float) -> float:
    """Equations (3) and (4). Returns h_sigma, for `decay` = (1 - c_sigma)^(2 (k + 1))."""
    n = len(s.C)
    combine_chosen(c.weights, g.y, g.chosen, g.y_w)
    combine_chosen(c.weights, g.z, g.chosen, g.z_w)
    combine(g.z_w, s.B, 0, g.whitened)  # C^(-1/2) y = B' z

    squared_length = 0.0
    for j in range(n):  # (3)
        s.p_sigma[j] = (1 - c.c_sigma) * s.p_sigma[j] + math.sqrt(c.c_sigma * (2 - c.c_sigma) * c.mu_w) * g.whitened[j]
        squared_length += square(s.p_sigma[j])

    # While p_sigma is long, sigma is still growing; h_sigma = 0 then keeps C from growing too.
    longest = math.sqrt(1 - decay) * (1.4 + 2 / (n + 1)) * c.expected_norm[n]
    h_sigma = 1.0 if math.sqrt(squared_length) < longest else 0.0
    for j in independent(s.p_c.size):  # (4)
        s.p_c[j] = (1 - c.c_c) * s.p_c[j] + h_sigma * math.sqrt(c.c_c * (2 - c.c_c) * c.mu_w) * g.y_w[j]
    return h_sigma


@kernel
def _update_covariance(c: Constants, s: State, g: Generation, sigma: float, h_sigma: float) -> None:
    """Equation (5), the update of the covariance matrix.

        C <- (1 - c_1 - c_mu + (1 - h_sigma) c_1 c_c (2 - c_c)) C     what is kept of the old matrix
             + c_1 p_c p_c'                                           rank one: stretch C along the mean's recent path
             + c_mu (w_1 v_1 v_1' + ... + w_mu v_mu v_mu')            rank mu: and along this generation's best steps

    Here v_i = y_(i:lambda) + alpha s_(i:lambda), where s = S^int R^int / sigma is the integer mutation. By default
    alpha is 0, and (5) is the usual update. The term in h_sigma makes up for the variance that p_c loses in (4)
    when h_sigma is 0.
    """
    n, width = s.C.shape
    mu = g.chosen.size
    for i in range(mu):
        copy(g.y[g.chosen[i]], g.v[i])
        if c.alpha != 0:
            for j in independent(width):
                g.v[i, j] += c.alpha * g.integer_steps[g.chosen[i], j] / sigma

    kept = 1 - c.c_1 - c.c_mu + (1 - h_sigma) * c.c_1 * c.c_c * (2 - c.c_c)
    for a in range(n):
        # `load` and `store` take the entries b .. b + 15 of a row at once, so that the sum stays in registers.
        for b in range(0, n, LANES):
            entries = kept * load(s.C, (a, b))
            entries += c.c_1 * (s.p_c[a] * load(s.p_c, b))
            for i in range(mu):
                entries += c.c_mu * c.weights[i] * (g.v[i, a] * load(g.v, (i, b)))
            store(s.C, (a, b), entries)


@kernel
def _step_size_factor(c: Constants, stairs: Stairs, s: State) -> float:
    """Equation (6): sigma grows if p_sigma is longer than chance would make it, on the variables in I^sigma."""
    squared_length = 0.0
    steering = 0
    for j in range(len(s.C)):
        if not stairs.handling or steers_step_size(s.deviation[j], stairs.width[j], c.c_sigma):
            squared_length += square(s.p_sigma[j])
            steering += 1
    if steering == 0:
        return 1.0
    return exp(c.c_sigma / c.d_sigma * (math.sqrt(squared_length) / c.expected_norm[steering] - 1))


@kernel
def _decompose(ev: Evaluator, s: State, sigma: float, first_condition: float, work: Floats) -> None:
    """Set B and D from C, or stop the run if the distribution has degenerated."""
    n = len(s.C)
    decompose(s.C, s.D, s.B, work)
    halt(ev, degeneracy(s.D[:n], sigma, first_condition))
    if running(ev):
        for j in range(n):
            s.D[j] = math.sqrt(s.D[j])


@kernel
def _search(
    ev: Evaluator, rng: Generator, c: Constants, stairs: Stairs, mean: Floats, sigma: float, axes: Floats, record: bool
) -> Floats:
    """Table 1, for generations k = 0, 1, ... until the run stops. Returns the history."""
    n = mean.size
    s = first_state(mean, axes)
    g = empty_generation(n, c.popsize, c.weights.size)
    variables = np.empty(n, np.int64)  # room for I^R
    work = zeros(n + EXTRA_ROWS, padded(n))
    history = np.empty((0, 3 + 3 * n))
    recent = np.empty(10 + math.ceil(30 * n / c.popsize))  # the best costs of the last generations
    first_condition = square(axes[worst_of(axes)] / axes[best_of(axes)])
    scale = math.nan
    decay = 1.0
    k = 0
    while running(ev):
        _set_deviation(s, sigma, stairs.matrix_root)
        if stairs.handling:
            integer_steps(rng, stairs, s.deviation, s.m, s.last_best, g.integer_steps, variables)
        _sample(rng, s, sigma, g)  # (1)
        _select(ev, stairs, s, g)
        if record:
            history = with_room(history, k)
            write_history(s, g, sigma, ev.count, history[k])

        combine_chosen(c.weights, g.x, g.chosen, s.m)  # (2): m is the sum of w_i x_(i:lambda)
        decay *= square(1 - c.c_sigma)
        h_sigma = _update_paths(c, s, g, decay)  # (3) and (4)
        _update_covariance(c, s, g, sigma, h_sigma)  # (5)
        sigma *= _step_size_factor(c, stairs, s)  # (6)
        _decompose(ev, s, sigma, first_condition, work)

        if math.isnan(scale):
            scale = scale_of(g.costs)
        recent[k % recent.size] = g.costs[g.chosen[0]]
        k += 1
        # With integer handling a standstill is no end: the next integer mutation may leave the stair.
        if not stairs.handling and k >= recent.size and stands_still(recent, scale):
            halt(ev, STALLED)
    return history[:k]


def cmaes(
    task: Task,
    rng: Generator,
    *,
    x0: ArrayLike | None = None,
    sigma0: float | None = None,
    popsize: int | None = None,
    granularity: ArrayLike | None = None,
    integer_handling: bool = True,
    alpha: float = 0.0,
    rounding: str = "nearest",
    tenth: str = "down",
    secondary: str = "all",
    deviation: str = "variance",
    record: bool = False,
) -> dict[str, Any]:
    """Run the CMA-ES, with the report's handling of variables that have stairs.

    Its twin is `cmaes` in tests/twins/strategies.py.

    Parameters
    ----------
    x0 : array_like, optional
        The first mean; by default a random point of the box.
    sigma0 : float, optional
        The first step size; by default 0.3 of each side. With it and `x0`, the box may be unbounded.
    popsize : int, optional
        The candidates in a generation, lambda; by default 4 + 3 ln n.
    granularity : array_like, optional
        The stair width of each variable, 0 for a continuous one; by default the problem's own.
    integer_handling : bool
        Whether variables with stairs get the integer mutation, and can drop out of the step size's update.
    alpha : float
        The weight of the integer mutation in the update of C, (5).
    rounding : {"nearest", "floor"}
        Which stair a variable is on.
    tenth : {"down", "up"}
        How lambda / 10 is rounded in the number of integer mutants.
    secondary : {"all", "same"}
        The secondary mutation R'' acts on every masked variable, or only on that of R'.
    deviation : {"variance", "root"}
        The diagonal of C^(1/2) is the root of C's diagonal, or the diagonal of the matrix root.
    record : bool
        Add `history`, with a row for each generation: the evaluations, the best cost, sigma, and then n columns
        each for the mean, the axis lengths of C and the variables' deviations.
    """
    n = task.dimension
    popsize = 4 + int(3 * math.log(n)) if popsize is None else whole("popsize", popsize, 4)
    if granularity is None:
        granularity = task.goal.granularity or 0.0
    width = stair_widths(granularity, task.lower, task.upper)
    stairs = Stairs(
        width=width,
        offset=0.5 if known("rounding", rounding, ("nearest", "floor")) == "nearest" else 0.0,
        handling=flag("integer_handling", integer_handling) and bool(width.any()),
        tenth=popsize // 10 if known("tenth", tenth, ("down", "up")) == "down" else math.ceil(popsize / 10),
        spread_secondary=known("secondary", secondary, ("all", "same")) == "all",
        matrix_root=known("deviation", deviation, ("variance", "root")) == "root",
    )
    sides = task.upper - task.lower
    if (x0 is None or sigma0 is None) and not np.isfinite(sides).all():
        raise InputError("cmaes needs finite bounds, or both x0 and sigma0")
    if sigma0 is None:
        sigma = 0.3 * sides.max()
        axes = sides / sides.max()
    else:
        sigma = positive("sigma0", sigma0)
        axes = np.ones(n)
    c = constants(n, popsize, real("alpha", alpha))
    history = _search(task.evaluator, rng, c, stairs, task.start(x0, rng), sigma, axes, flag("record", record))
    if not record:
        return {}
    history[:, 3 + n : 3 + 2 * n].sort()
    return {"history": history}
