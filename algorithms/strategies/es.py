"""The self-adaptive evolution strategy of Montiel 2012. Equation and step numbers are the report's."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.evaluator import ITERATIONS, Evaluator, evaluate, halt, running
from optrepro.algorithms.options import code
from optrepro.algorithms.ranking import rank_best
from optrepro.algorithms.sampling import draw_population, index
from optrepro.algorithms.strategies.mutation import Mutation, mutate
from optrepro.algorithms.task import Task
from optrepro.common.arrays import Floats
from optrepro.common.compilation import inlined, kernel
from optrepro.common.validation import LARGEST_COUNT, flag, known, positive, real, whole

# Who joins the children before the best mu are chosen:
SELECTIONS = ("comma", "plus", "pool", "mutated_parents")
COMMA = 0  # nobody
PLUS = 1  # the mu parents, unchanged, as in the textbooks
POOL = 2  # a mutated copy of both parents of each child
MUTATED_PARENTS = 3  # a mutated copy of each of the mu parents

# Ours. A large tau lets sigma overflow; long before this many box widths a step is uniform anyway.
WIDEST_STEP = 1e6


class Settings(NamedTuple):
    mu: int
    children: int  # lambda
    selection: int
    mutation: Mutation
    sigma0: float
    generations: int


@kernel
def recombine(rng: Generator, x: Floats, sigma: Floats, pool_x: Floats, pool_sigma: Floats, s: Settings) -> None:
    """Fill the pool: children of random parents (discrete in x, intermediate in sigma), then any parents."""
    n = x.shape[1]
    for i in range(s.children):
        parents = (index(rng, s.mu), index(rng, s.mu))
        for start in range(0, n, 32):  # one draw tosses 32 coins
            coins = index(rng, 2**32)
            for k in range(min(32, n - start)):
                at = np.uint64(start + k)  # unsigned: numba then skips its test for a negative index
                first, second = x[parents[0], at], x[parents[1], at]
                pool_x[i, at] = second if (coins >> k) & 1 else first
        for j in range(sigma.shape[1]):
            pool_sigma[i, j] = 0.5 * (sigma[parents[0], j] + sigma[parents[1], j])
        if s.selection == POOL:
            for k in range(2):
                _clone(x, sigma, parents[k], pool_x, pool_sigma, s.children + 2 * i + k)
    if s.selection == PLUS or s.selection == MUTATED_PARENTS:
        for i in range(s.mu):
            _clone(x, sigma, i, pool_x, pool_sigma, s.children + i)


@inlined
def _clone(x: Floats, sigma: Floats, source: int, to_x: Floats, to_sigma: Floats, place: int) -> None:
    for j in range(x.shape[1]):
        to_x[place, j] = x[source, j]
    for j in range(sigma.shape[1]):
        to_sigma[place, j] = sigma[source, j]


@kernel
def _search(ev: Evaluator, rng: Generator, s: Settings, record: bool) -> tuple[float, Floats]:
    x, sigma = draw_population(ev, rng, s.mu), np.zeros((s.mu, s.mutation.sigmas + s.mutation.angles))
    sigma[:, : s.mutation.sigmas] = s.sigma0
    costs = np.empty(s.mu)
    for i in range(s.mu):
        costs[i] = evaluate(ev, x[i])
    size = s.children + (0, s.mu, 2 * s.children, s.mu)[s.selection]
    mutated = s.children if s.selection == PLUS else size
    pool_x, pool_sigma, pool_costs = (
        np.empty((size, x.shape[1])),
        np.empty((size, sigma.shape[1])),
        np.empty(size),
    )
    survivors = np.empty(s.mu, np.int64)
    history = [costs.min()]

    # Section 3.2, step 5.
    for _ in range(s.generations):
        if not running(ev):
            break
        recombine(rng, x, sigma, pool_x, pool_sigma, s)
        mutate(rng, s.mutation, pool_x[:mutated], pool_sigma[:mutated], ev.lower, ev.upper)
        for i in range(size):
            pool_costs[i] = evaluate(ev, pool_x[i]) if i < mutated else costs[i - mutated]
        rank_best(pool_costs, survivors)
        for i in range(s.mu):
            _clone(pool_x, pool_sigma, survivors[i], x, sigma, i)
            costs[i] = pool_costs[survivors[i]]
        if record:
            history.append(costs[0])
    halt(ev, ITERATIONS)
    return costs.min(), np.array(history)


def es(
    task: Task,
    rng: Generator,
    *,
    mu: int = 30,
    popsize: int = 200,
    selection: str = "comma",
    mutation: str = "nstep",
    tau: float | None = None,
    tau_prime: float | None = None,
    epsilon0: float | None = None,
    sigma0: float | None = None,
    boundary: str = "wrap",
    generations: int | None = None,
    record: bool = False,
) -> dict[str, Any]:
    """`last` is the best survivor of the last generation; with `record`, `history` has each generation's."""
    task.require_box()
    n, side = task.dimension, float((task.upper - task.lower).max())
    scheme = code("selection", selection, SELECTIONS)
    nstep = known("mutation", mutation, ("onestep", "nstep", "correlated")) != "onestep"
    if tau is None:  # the textbook rates
        tau = 1 / math.sqrt(2 * math.sqrt(n) if nstep else n)
    common = 1 / math.sqrt(2 * n) if tau_prime is None else real("tau_prime", tau_prime, 0, 100)
    mu = whole("mu", mu, 1)
    rule = Mutation(
        n if nstep else 1,
        n * (n - 1) // 2 if mutation == "correlated" else 0,
        real("tau", tau, 0, 100),
        common if nstep else 0.0,
        1e-12 * side if epsilon0 is None else real("epsilon0", epsilon0, 0, WIDEST_STEP * side),
        WIDEST_STEP * side,
        known("boundary", boundary, ("wrap", "clip")) == "wrap",
    )
    settings = Settings(
        mu,
        whole("popsize", popsize, mu if scheme in (COMMA, POOL) else 1),
        scheme,
        rule,
        0.05 * side if sigma0 is None else positive("sigma0", sigma0),
        LARGEST_COUNT if generations is None else whole("generations", generations, 0),
    )
    last, history = _search(task.evaluator, rng, settings, flag("record", record))
    return {"last": float(task.values(last))} | ({"history": task.values(history)} if record else {})
