"""Laws of a run's result on which the verdicts are calibrated. None comes from the four papers."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.common.arrays import Floats
from optrepro.workflows.verdicts.facts import Facts

DECADE = math.log(10)
CUT = 1e-8
ERRORS = Facts(optimum=0.0)
REAL_FUNCTIONS = ("rosenbrock", "rastrigin", "griewank", "schwefel")
REAL_DIMENSION, REAL_BUDGET, REAL_RUNS = 5, 4000, 3000


class Law(NamedTuple):
    draw: Callable[[Generator, int, int], Floats]  # of a stream, a number of runs and the number of the cell
    facts: Facts = ERRORS


def _made_up(draw: Callable[[Generator, int], Floats], facts: Facts = ERRORS) -> Law:
    return Law(lambda rng, runs, cell: draw(rng, runs), facts)


def _log_normal(decades: float) -> Law:
    return _made_up(lambda rng, runs: rng.lognormal(0, decades * DECADE, runs))


def _offset(rng: Generator, runs: int) -> Floats:
    return rng.lognormal(0, DECADE, runs) - 450


def _cut(rng: Generator, runs: int) -> Floats:
    values = CUT * rng.lognormal(0, DECADE, runs)
    return np.where(values <= CUT, 0.0, values)


def _rarely_stuck(rng: Generator, runs: int) -> Floats:
    return np.where(rng.random(runs) < 0.02, 4.0, rng.uniform(0.1 * CUT, CUT, runs))


def _two_modes(rng: Generator, runs: int) -> Floats:
    return np.where(rng.random(runs) < 0.3, 100.0, 1.0) * rng.gamma(25, 0.04, runs)


@cache
def real_errors(method: str, function: str, runs: int = REAL_RUNS) -> Floats:
    from optrepro import problems
    from optrepro.algorithms import minimize

    problem = problems.get(function, REAL_DIMENSION)
    results = [minimize(problem, method=method, budget=REAL_BUDGET, seed=seed).fun for seed in range(runs)]
    return np.maximum(np.array(results) - problem.optimum, 0.0)


def _real(method: str) -> Law:
    """Both sides are drawn, with replacement, from a pool of real runs. The cells take the functions in turn."""

    def pool(cell: int) -> Floats:
        return real_errors(method, REAL_FUNCTIONS[cell % len(REAL_FUNCTIONS)])

    return Law(lambda rng, runs, cell: rng.choice(pool(cell), runs))


NORMAL, SKEWED = "normal, 10 ± 2", "mildly skewed: gamma of shape 4"
LAWS = {
    NORMAL: _made_up(lambda rng, runs: np.abs(rng.normal(10, 2, runs))),
    "log-normal, 1 decade": _log_normal(1),
    "the same less 450, optimum unknown": _made_up(_offset, Facts()),
    "log-normal, 4 decades": _log_normal(4),
    "0, but 0.3% in a local minimum": _made_up(lambda rng, runs: np.where(rng.random(runs) < 0.003, 4.0, 0.0)),
    "below 1e-8, but 2% in a local minimum": _made_up(_rarely_stuck),
    SKEWED: _made_up(lambda rng, runs: rng.gamma(4, 1, runs)),
    "normal, 3 ± 1, optimum unknown": _made_up(lambda rng, runs: rng.normal(3, 1, runs), Facts()),
    "two modes, 100 times apart": _made_up(_two_modes),
    "Pareto, index 1.2": _made_up(lambda rng, runs: 1 + rng.pareto(1.2, runs)),
    "whole numbers: Poisson, mean 2": _made_up(lambda rng, runs: rng.poisson(2, runs).astype(float)),
    "log-normal, cut to 0 at 1e-8": _made_up(_cut, Facts(optimum=0.0, floor=CUT)),
    "real runs of DE": _real("de"),
    "real runs of CMA-ES": _real("cmaes"),
}
