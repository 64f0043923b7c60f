import math
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

from optrepro.algorithms import nsga

from . import binary
from .functions import below_zero, beyond_a_plane, bowl, box, holes, named, ripples, slope, terraces, valley
from .replay import INFEASIBLE, Run, Stop, match, spied

FAST = {"popsize": 12, "mutation": 0.03}


def bowl_gradient(x):
    return 2 * np.arange(1, x.size + 1) * (x - 0.7)


def mostly_infeasible(x):
    return 5 - x.sum()


def dome(x):
    return -bowl(x)


@pytest.mark.parametrize(
    ("method", "function", "n", "budget", "options"),
    [
        ("binary_ga", ripples, 4, 600, {}),
        ("binary_ga", ripples, 1, 100, {"popsize": 2, "bits": 1, "mutation": 0.3}),
        ("binary_ga", ripples, 3, 300, {"popsize": 7, "bits": 52, "mutation": 0.02, "coding": "gray"}),
        ("binary_ga", slope, 3, 300, FAST | {"bits": 3, "generations": 15}),
        ("binary_ga", ripples, 3, 100, FAST | {"mutation": 0.0, "crossover": 1.0}),
        ("binary_ga", ripples, 3, 100, FAST | {"mutation": 1.0, "crossover": 0.0}),
        ("binary_ga", ripples, 3, 400, FAST | {"sigma_share": 2.0}),
        ("binary_ga", below_zero, 3, 400, FAST | {"sigma_share": 0.3, "distance": "unit_box"}),
        ("binary_ga", ripples, 21, 1200, {"popsize": 37, "sigma_share": 3.0, "bits": 10}),
        ("binary_ga", ripples, 50, 700, {"popsize": 18, "sigma_share": 0.3, "mutation": 0.001}),
        ("binary_ga", terraces, 3, 300, FAST),
        ("binary_ga", holes, 3, 300, FAST),
        ("binary_ga", bowl, 3, 300, FAST | {"constraints": [mostly_infeasible]}),
        ("binary_ga", bowl, 3, 300, FAST | {"constraints": [mostly_infeasible], "infeasible": "graded"}),
        ("binary_ga", bowl, 3, 900, FAST | {"target": 1.5}),
        ("hybrid_descent", ripples, 2, 900, {"popsize": 4}),
        ("hybrid_descent", valley, 4, 400, FAST | {"generations": 3, "iterations": 15}),
        ("hybrid_descent", dome, 3, 400, FAST | {"generations": 0, "iterations": 12}),
        ("hybrid_descent", terraces, 3, 400, FAST | {"generations": 1}),
        ("hybrid_descent", bowl, 5, 400, FAST | {"generations": 3, "jac": bowl_gradient}),
        ("hybrid_descent", bowl, 5, 70, FAST | {"generations": 3}),
        ("hybrid_descent", valley, 3, 200, FAST),
        ("hybrid_descent", bowl, 3, 100, FAST | {"jac": bowl_gradient}),
        ("hybrid_descent", bowl, 9, 100, FAST),
        ("hybrid_descent", ripples, 3, 400, FAST | {"generations": 2, "iterations": 5, "line_search": "long_first"}),
        ("hybrid_descent", ripples, 3, 400, FAST | {"generations": 2, "iterations": 5, "line_search": "long_each"}),
        ("hybrid_descent", dome, 3, 400, FAST | {"generations": 0, "line_search": "long_each"}),
        ("hybrid_descent", terraces, 3, 400, FAST | {"generations": 1, "line_search": "long_each"}),
        ("hybrid_climb", ripples, 2, 1700, {"popsize": 4}),
        ("hybrid_climb", ripples, 3, 300, FAST),
        ("hybrid_climb", ripples, 3, 300, FAST | {"generations": 10}),
        ("hybrid_climb", ripples, 4, 500, {"popsize": 17, "climb_start": 2, "generations": 9, "sigma_share": 1.0}),
        ("hybrid_climb", slope, 3, 400, FAST | {"climb_start": 0, "climbers": 3, "epsilon": 0.9, "coding": "gray"}),
        ("hybrid_climb", ripples, 3, 400, FAST | {"climb_start": 1, "climb_step": "uniform", "sweeps": "until_stuck"}),
        ("hybrid_climb", terraces, 3, 300, FAST | {"climb_start": 1, "climbers": 12}),
        ("hybrid_climb", bowl, 3, 300, FAST | {"climb_start": 0, "constraints": [mostly_infeasible]}),
    ],
    ids=named,
)
def test_one_objective(method, function, n, budget, options):
    match(getattr(binary, method), method, function, box(n), budget, **options)


def far_bowl(x):
    return bowl(x + 2)


def far_terraces(x):
    return terraces(x + 2)


@pytest.mark.parametrize(
    ("functions", "n", "budget", "options"),
    [
        ([ripples, far_bowl], 3, 700, {}),
        ([bowl, far_bowl], 30, 800, {"popsize": 35, "sigma_share": 6.0}),
        ([bowl, far_bowl], 1, 601, {"popsize": 7, "mutation": 0.1}),
        ([bowl, far_bowl, valley], 3, 900, FAST | {"generations": 20}),
        ([bowl, far_bowl], 3, 500, FAST | {"next_front": "minimum", "coding": "gray"}),
        ([bowl, far_bowl], 3, 500, FAST | {"next_front": "rank", "distance": "unit_box", "sigma_share": 0.4}),
        ([bowl, far_bowl], 3, 500, FAST | {"distance": "objectives", "sigma_share": 9.0}),
        ([terraces, far_terraces], 3, 500, FAST | {"sigma_share": 0.0, "generations": 15}),
        ([terraces, far_terraces, slope], 2, 500, FAST | {"bits": 3}),
        ([bowl, far_bowl], 3, 500, FAST | {"elitist_front": "archived"}),
        ([far_bowl, holes], 3, 500, FAST),
        ([bowl, far_bowl], 3, 500, FAST | {"constraints": [beyond_a_plane]}),
        ([bowl, far_bowl], 3, 500, FAST | {"constraints": [mostly_infeasible], "infeasible": "graded"}),
    ],
    ids=named,
)
def test_nsga(functions, n, budget, options):
    points = [[] for _ in functions]
    result = nsga(list(map(spied, functions, points)), box(n), budget=budget, seed=0, record=True, **options)

    options = dict(options)
    history = []
    constraints = options.pop("constraints", ())
    runs = [Run(f, box(n), math.inf, None, constraints, seen) for f, seen in zip(functions, points, strict=True)]
    runs[-1].budget = budget // len(runs)
    with suppress(Stop), np.errstate(all="ignore"):
        binary.nsga(runs, np.random.default_rng(0), history, **options)
    assert [run.count for run in runs] == list(map(len, points)) and result.nfev == sum(map(len, points))
    np.testing.assert_array_equal(
        result.history[: len(history)], np.where(np.less(history, INFEASIBLE), history, np.nan)
    )

    values = [tuple(run.cost(x) for run in runs) for x in points[0]]
    met = Counter(each for each in values if max(each) < INFEASIBLE)
    front = sorted(each for each in met if not any(binary.dominates(other, each) for other in met))
    assert list(map(tuple, result.fun)) == front
    assert result.x.tolist() == [points[0][values.index(each)].tolist() for each in front]
