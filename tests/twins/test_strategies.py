import math

import numpy as np
import pytest

from . import strategies
from .functions import beyond_a_plane, bowl, box, holes, named, ripples, slope, terraces, valley
from .replay import match

MIXED = {"granularity": [1, 0, 0.5, 0, 1], "x0": 1.0, "sigma0": 0.3}


@pytest.mark.parametrize(
    ("function", "n", "budget", "options"),
    [
        (valley, 10, 600, {}),
        (ripples, 1, 200, {}),
        (ripples, 2, 200, {"popsize": 5}),
        (ripples, 19, 300, {}),
        (bowl, 37, 200, {"x0": 0.5, "sigma0": 1e-3}),
        (bowl, 3, 700, {"popsize": 130}),
        (slope, 4, 300, {"sigma0": 30.0}),
        (holes, 3, 300, {}),
        (bowl, 3, 300, {"constraints": [beyond_a_plane]}),
        (bowl, 3, 900, {"target": 1.001}),
        (bowl, 5, 400, MIXED),
        (bowl, 5, 400, MIXED | {"integer_handling": False}),
        (bowl, 5, 400, MIXED | {"alpha": 1.0, "rounding": "floor"}),
        (bowl, 5, 900, MIXED | {"popsize": 25, "tenth": "up", "secondary": "same"}),
        (bowl, 5, 900, MIXED | {"popsize": 25, "deviation": "root"}),
        (bowl, 3, 400, {"granularity": 1.0, "popsize": 16}),
        (slope, 3, 300, {"granularity": 0.8}),
    ],
    ids=named,
)
def test_cmaes(function, n, budget, options):
    match(strategies.cmaes, "cmaes", function, box(n), budget, **options)


def ridge(x):
    return math.log(1e-300 + (x[0] - 0.7) ** 2 + 1e20 * x[1] ** 2)


def tiny(x):
    return 1e-6 * (bowl(x) - 1)


def high(x):
    return 1e6 + bowl(x)


@pytest.mark.parametrize(
    ("function", "stop"),
    [(bowl, "stalled"), (tiny, "stalled"), (high, "stalled"), (terraces, "stalled"), (ridge, "condition")],
    ids=named,
)
def test_cmaes_stops_and_records(function, stop):
    result, history = match(strategies.cmaes, "cmaes", function, box(2), 5000, record=True)
    assert result.stop == stop
    np.testing.assert_allclose(result.history, history, rtol=1e-6, atol=1e-9)


def test_cmaes_without_bounds():
    match(strategies.cmaes, "cmaes", valley, [(-math.inf, math.inf), (1.5, math.inf)], 200, x0=2.0, sigma0=3.0)


@pytest.mark.parametrize("selection", ["comma", "plus", "pool", "mutated_parents"])
@pytest.mark.parametrize("mutation", ["onestep", "nstep", "correlated"])
def test_es_schemes(selection, mutation):
    options = {"mu": 4, "popsize": 13, "selection": selection, "mutation": mutation, "generations": 8}
    result, history = match(strategies.es, "es", ripples, box(3), 1000, record=True, **options)
    assert result.history.tolist() == history and result.last == history[-1]


@pytest.mark.parametrize(
    ("function", "n", "budget", "options"),
    [
        (ripples, 20, 700, {}),
        (ripples, 2, 1300, {"selection": "pool", "mutation": "onestep"}),
        (ripples, 70, 150, {"mu": 3, "popsize": 20}),
        (ripples, 33, 150, {"mu": 3, "popsize": 20, "mutation": "onestep", "sigma0": 9.0}),
        (terraces, 3, 900, {"mu": 20, "popsize": 90, "selection": "plus"}),
        (slope, 4, 300, {"mu": 3, "popsize": 20, "sigma0": 20.0}),
        (slope, 4, 300, {"mu": 3, "popsize": 20, "boundary": "clip"}),
        (slope, 4, 200, {"mu": 3, "popsize": 20, "boundary": "clip", "tau": 9.0}),
        (bowl, 4, 300, {"mu": 3, "popsize": 20, "tau": 0.9, "tau_prime": 0.0, "epsilon0": 0.2}),
        (bowl, 4, 300, {"mu": 1, "popsize": 1, "selection": "plus", "tau_prime": 0.1}),
        (holes, 1, 200, {"mu": 5, "popsize": 5, "mutation": "correlated"}),
        (bowl, 3, 300, {"mu": 3, "popsize": 20, "constraints": [beyond_a_plane]}),
        (bowl, 3, 900, {"mu": 3, "popsize": 20, "target": 1.05}),
    ],
    ids=named,
)
def test_es(function, n, budget, options):
    match(strategies.es, "es", function, box(n), budget, **options)
