from contextlib import suppress

import numpy as np
import pytest

from optrepro import problems
from optrepro.algorithms import METHODS, minimize

from . import binary, direct, strategies
from .functions import below_zero, beyond_a_plane, bowl, box, holes, named, ripples, slope, terraces, valley
from .layers import TWINS
from .replay import Run, Stop, match

cases = "method, function, n, budget, options"
SHORT = {"iterations": 2, "trials": 4}
SECANT = {"lower_bound": 0.0}
SMALL = {"popsize": 6, "iterations": 3, "trials": 4, "inner_polish": 2, "polish": 3}


def check(method, function, n, budget, options):
    match(TWINS[method], method, function, box(n), budget, **options)


def test_every_method_has_a_twin():
    named_twins = {*TWINS, *dir(binary), *dir(direct), *dir(strategies)}
    assert named_twins >= {*METHODS, "nsga"}


@pytest.mark.parametrize("method", TWINS)
def test_the_defaults_of_section_4_1_2(method):
    check(method, ripples, 3, 3500, {"lower_bound": -5.0})


@pytest.mark.parametrize("first_step", ["last", "one", "first_decrease"])
@pytest.mark.parametrize("direction", ["conjugate", "gradient"])
@pytest.mark.parametrize(("method", "options"), [("sd", {}), ("hb", {}), ("hb", {"scheme": "momentum"})], ids=named)
def test_the_line_searches(method, options, direction, first_step):
    options = options | {"direction": direction, "first_step": first_step, "trials": 9}
    check(method, valley, 3, 300, options)
    check(method, bowl, 2, 600, options)


@pytest.mark.parametrize(
    cases,
    [
        ("sd", valley, 70, 500, {}),
        ("sd", ripples, 1, 900, {}),
        ("sd", valley, 3, 300, {"trials": 2, "first_step": "one"}),
        ("hb", valley, 3, 300, {"trials": 2}),
        ("sd", valley, 4, 300, {"gradient": "central", "x0": 1.5}),
        ("sd", slope, 4, 900, {}),
        ("sd", slope, 4, 900, {"gradient": "central"}),
        ("sd", holes, 3, 400, {"layers": [9]}),
        ("sd", terraces, 3, 400, {}),
        ("sd", bowl, 3, 400, {"constraints": [beyond_a_plane], "x0": 2.0}),
        ("sd", valley, 3, 900, {"smallest_step": 2.0**-6}),
        ("sd", valley, 3, 900, {"smallest_step": 2.0**-6, "first_step": "one", "scaling": "unit"}),
        ("sd", slope, 4, 900, {"scaling": "box"}),
        ("sd", terraces, 3, 100, {"scaling": "unit"}),
        ("hb", valley, 3, 500, {"smallest_step": 0.01, "scaling": "box"}),
        ("hb", slope, 4, 500, {"eta": 0.6}),
        ("hb", terraces, 3, 400, {}),
        ("hb", ripples, 40, 500, {"eta": 0.6, "scheme": "momentum"}),
    ],
    ids=named,
)
def test_descents(method, function, n, budget, options):
    check(method, function, n, budget, options)


@pytest.mark.parametrize("method", ["ga", "crs", "de"])
def test_in_a_cube(method):
    match(TWINS[method], method, slope, [(-1.0, 2.0)] * 19, 400, popsize=12, polish=0)
    match(TWINS[method], method, slope, [(-1.0, 2.0)] * 4 + [(-1.0, 0.5)], 400, popsize=12, polish=0)


def test_uncounted_gradients():
    problem = problems.get("rosenbrock", 40)
    options = {"gradient": "uncounted", "iterations": 5}
    result = minimize(problem, method="sd", budget=500, seed=0, **options)
    run = Run(problem, problem.bounds, 500)
    with suppress(Stop), np.errstate(all="ignore"):
        TWINS["sd"](run, np.random.default_rng(0), **options)
    assert (result.nfev, result.fun, result.x.tolist()) == (run.count, run.best, run.best_x.tolist())


@pytest.mark.parametrize(
    cases,
    [
        ("sma1", ripples, 3, 900, SHORT | SECANT | {"layers": [7]}),
        ("sma1", terraces, 2, 300, SHORT | SECANT),
        ("sma2", terraces, 2, 300, SHORT | SECANT),
        ("sma2", terraces, 2, 300, SHORT | SECANT | {"tie": "stop"}),
        ("sma2", terraces, 2, 300, SHORT | {"layer_step": "random", "layers": [2, 3]}),
        ("sma2", holes, 3, 500, SHORT | SECANT),
        ("sma2", ripples, 3, 900, SHORT | {"layers": [2, 3]}),
        ("sma2", below_zero, 3, 600, SHORT | {"layers": [2, 3], "lower_bound": -40.0, "joins": "starts"}),
        ("sma3", ripples, 2, 900, SHORT | SECANT | {"layers": [1, 2, 3]}),
        ("sma3", ripples, 3, 600, SECANT | {"iterations": 0}),
        ("sma3", terraces, 3, 600, SECANT | {"iterations": 0}),
        ("hma", ripples, 3, 600, SHORT | {"layers": [2, 3]}),
        ("hma", ripples, 3, 600, SHORT | SECANT | {"velocities": "width", "ball_start": "fixed", "x0": 0.5}),
        ("hma", ripples, 3, 600, SHORT | SECANT | {"velocities": "box", "scheme": "momentum"}),
        ("hma", ripples, 3, 600, SHORT | SECANT | {"ball_start": "searched"}),
        ("hma", terraces, 2, 300, SHORT | SECANT | {"tie": "stop"}),
    ],
    ids=named,
)
def test_layers_around_a_point(method, function, n, budget, options):
    check(method, function, n, budget, options)


@pytest.mark.parametrize(
    cases,
    [
        ("ga", ripples, 37, 400, {"popsize": 21, "mutation": 0.4, "crossover": 0.8}),
        ("ga", ripples, 3, 400, {"popsize": 2} | SECANT),
        ("ga", below_zero, 3, 400, {"popsize": 9, "lower_bound": -10.0}),
        ("ga", terraces, 3, 400, {"popsize": 10}),
        ("ga", holes, 3, 400, {"popsize": 10} | SECANT),
        ("ga", bowl, 3, 400, {"popsize": 10, "constraints": [beyond_a_plane]}),
        ("crs", ripples, 1, 100, {"popsize": 2, "iterations": 12}),
        ("crs", ripples, 6, 600, {"popsize": 12, "iteration": "population", "iterations": 20}),
        ("crs", ripples, 6, 600, {"popsize": 11, "iteration": "one_trial", "iterations": 150}),
        ("crs", ripples, 11, 600, {"popsize": 18, "iteration": "one_replacement", "iterations": 90}),
        ("crs", ripples, 37, 500, {"popsize": 90}),
        ("crs", ripples, 70, 300, {"popsize": 30}),
        ("crs", slope, 3, 500, {"popsize": 20, "success_rate": 0.9}),
        ("crs", terraces, 3, 300, {"popsize": 15, "success_rate": 0.1, "iterations": 60}),
        ("crs", holes, 3, 300, {"popsize": 15}),
        ("de", ripples, 1, 100, {}),
        ("de", ripples, 3, 400, {"donors": "shuffled"}),
        ("de", ripples, 3, 200, {"donors": "shuffled", "popsize": 4}),
        ("de", slope, 3, 400, {"donors": "shuffled", "outside": "keep"}),
        ("dma", slope, 3, 600, SMALL | SECANT | {"layers": [2, 2], "outside": "keep"}),
        ("de", bowl, 3, 2000, {"iterations": 5, "polish_target": 1.001}),
        ("ga", bowl, 3, 2000, {"popsize": 9, "iterations": 5, "polish_target": 1.001, "target": 1.5}),
        ("de", ripples, 70, 300, {"popsize": 7}),
        ("de", ripples, 70, 300, {"popsize": 7, "block": "geometric"}),
        ("de", ripples, 300, 100, {"popsize": 5, "crossover": 0.5, "polish": 0}),
        ("de", slope, 5, 300, {"popsize": 4, "mutation": 1.3, "crossover": 0.3}),
        ("de", terraces, 4, 300, {"block": "geometric", "crossover": 0.6}),
        ("de", holes, 4, 200, {"crossover": 1.0}),
        ("de", bowl, 4, 100, {"crossover": 0.0}),
        ("de", bowl, 4, 100, {"crossover": 0.0, "block": "geometric"}),
    ],
    ids=named,
)
def test_population_cores(method, function, n, budget, options):
    check(method, function, n, budget, options)


@pytest.mark.parametrize(
    "options",
    [
        SECANT | {"layers": [3, 2]},
        SECANT | {"layers": [2, 2, 2], "step_from": "individual", "inner_polish": 0},
        SECANT | {"layers": [3, 3], "outer_population": "anew"},
        {"layers": [2, 2]},
        {"layers": [2, 2], "step_from": "individual"},
        {"layers": [2, 2], "layer_step": "random", "polish": 0},
        SECANT | {"phase_share": 0.3, "polish": None},
        SECANT | {"phase_share": 1.0},
        SECANT | {"phase_target": 12.0, "iterations": 0},
    ],
    ids=named,
)
@pytest.mark.parametrize("method", ["gma", "crs_multilayer", "dma"])
def test_layers_around_a_population(method, options):
    check(method, ripples, 3, 450, SMALL | options)


@pytest.mark.parametrize("target_test", ["evaluation", "iteration", "core_run"])
@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("sma1", {"iterations": 6, "target": 1.01}),
        ("hma", {"iterations": 6, "target": 1.01}),
        ("gma", SMALL | {"target": 1.01}),
        *(
            (core, {"popsize": 9, "iterations": 25, "target": 1.001, "phase_target": 4.0})
            for core in ("ga", "crs", "de")
        ),
        ("de", {"iterations": 25, "target": 3.0, "phase_target": 1.0}),
    ],
    ids=named,
)
def test_when_the_target_is_tested(method, options, target_test):
    check(method, bowl, 3, 2000, options | SECANT | {"target_test": target_test})
