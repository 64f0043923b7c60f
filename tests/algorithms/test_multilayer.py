"""The cores and layers of Ivorra et al. 2015."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from optrepro import problems
from optrepro.algorithms import minimize
from optrepro.algorithms.descent.descend import turn
from optrepro.algorithms.descent.dichotomy import Limits, dichotomy
from optrepro.algorithms.descent.gradient import CENTRAL, FORWARD, differentiate
from optrepro.algorithms.population.de import block_cdf, three_others
from optrepro.algorithms.population.ga import selection_wheel
from optrepro.algorithms.population.simplex import centroid, draw_simplex
from optrepro.algorithms.runtime.task import open_task

NO_DESCENT = {"polish": 0, "inner_polish": 0, "phase_share": 1}


def height(x):
    return ((x - 1) ** 2).sum(axis=-1)


def visited(method, n=2, budget=10**6, function=height, reach=100, **options):
    """The points that a run evaluates, in order."""
    points = []
    minimize(lambda x: points.append(x) or function(x), [(-reach, reach)] * n, method, budget, 0, **options)
    return np.array(points)


@pytest.mark.parametrize(("kind", "calls", "error"), [(FORWARD, 3, 1e-4), (CENTRAL, 6, 1e-7)])
def test_gradients_are_right_and_counted(kind, calls, error):
    x, gradient = np.array([0.3, -1.2, 0.7]), np.empty(3)
    with open_task(optimize.rosen, [(-2, 2)] * 3, 100) as task:
        differentiate(task.evaluator, x, optimize.rosen(x), kind, gradient)
        assert task.outcome({}).evaluations == calls
    assert gradient == pytest.approx(optimize.rosen_der(x), abs=error)


@pytest.mark.parametrize("bottom", [0.01, 1.3, 37.0])
def test_the_dichotomy_finds_a_short_or_a_long_step(bottom):
    with open_task(lambda x: (x[0] - bottom) ** 2, [(-100, 100)], 100) as task:
        found = dichotomy(task.evaluator, np.zeros(1), bottom**2, np.ones(1), 1.0, Limits(20), np.empty(1))
    assert found.step == pytest.approx(bottom, rel=0.02)


@pytest.mark.parametrize("first_step", ["one", "last", "first_decrease"])
@pytest.mark.parametrize(("method", "options"), [("sd", {}), ("hb", {}), ("hb", {"scheme": "momentum"})])
def test_a_descent_leaves_a_start_that_is_too_steep_for_all_its_trials(method, options, first_step):
    """Here a step must be below 2^-30 to lead down. Twenty halvings from 1 are not enough."""
    problem = problems.get("zakharov", 50)
    options = options | {"x0": 4.0, "iterations": 1, "first_step": first_step}
    result = minimize(problem, [(-5, 10)] * 50, method, 1000, 0, **options)
    assert result.fun < 0.99 * problem(np.full(50, 4.0))


def test_a_line_search_with_no_way_down_ends_when_its_step_no_longer_changes_the_point():
    with open_task(lambda x: abs(x[0]), [(-100, 100)], 1000) as task:
        found = dichotomy(task.evaluator, np.zeros(1), 0.0, np.ones(1), 1.0, Limits(20), np.empty(1))
        assert (found.step, task.outcome({}).evaluations) == (0, 48)  # 2^-47 is the first step below 1e-14


@pytest.mark.parametrize("seed", range(20))
def test_a_ball_that_rolls_uphill_is_not_taken_for_one_at_rest(seed):
    """Among the shortest steps, rounding may show a decrease that moves nothing."""
    result = minimize(problems.get("rosenbrock", 5), [(-5, 10)] * 5, "hb", 5000, seed)
    assert result.nfev == 5000 or result.fun < 1e-3 or result.fun == pytest.approx(3.93, abs=0.01)


def test_a_line_search_from_outside_the_box_ends_too():
    """DE may leave the box, and hand such a point to the descent. Every trial is projected, and so differs from it."""
    with open_task(lambda x: -x[0], [(-1, 1)], 1000) as task:
        found = dichotomy(task.evaluator, np.full(1, 2.0), -2.0, np.ones(1), 1.0, Limits(20), np.empty(1))
        assert (found.step, task.outcome({}).evaluations) == (0, 20)


def test_a_descent_step_costs_n_plus_21():
    assert len(visited("sd", 5, function=optimize.rosen, reach=2, iterations=3)) == 1 + 3 * (5 + 20)


def test_the_direction_is_polak_and_ribieres_or_restarts():
    last, direction = np.array([2.0, 0]), np.array([-2.0, 0])
    assert not turn(np.array([0.5, 1]), last, direction, True, np.empty(2))
    assert direction == pytest.approx([-0.5 - 2 * (1.25 - 1) / 4, -1])
    assert turn(np.array([1.0, 0]), last, direction, True, np.empty(2))
    assert direction.tolist() == [-1, 0]


def test_the_ball_follows_system_9():
    """With one trial of duration 1 on a gentle slope, each step is one Euler step."""
    path = visited(
        "hb", 1, function=lambda x: -0.5 * x[0], x0=0, iterations=4, trials=1, direction="gradient", eta=0.1
    )[::2, 0]
    velocity, expected = 0, [0]
    for _ in range(4):
        velocity = (0.1 * velocity + 0.5) / 1.1
        expected.append(expected[-1] + velocity)
    assert path == pytest.approx(expected, abs=1e-6)


def test_layer_a_is_the_secant_method_from_the_lower_bound():
    v = visited("sd", iterations=0, layers=[4], lower_bound=-50)
    h = height(v) + 50
    assert len(v) == 6
    for k in range(4):
        assert v[k + 2] == pytest.approx(
            np.clip(v[k + 1] - h[k + 1] * (v[k + 1] - v[k]) / (h[k + 1] - h[k]), -100, 100)
        )


@pytest.mark.parametrize("joins", ["starts", "ends"])
def test_an_outer_layer_sees_the_best_of_each_inner_run(joins):
    def noise(x):
        return 1 + np.sin(1e3 * x).sum(axis=-1) ** 2

    runs = visited("sd", 8, function=noise, iterations=0, layers=[3, 1], lower_bound=0.9, joins=joins).reshape(3, 5, 8)
    costs = noise(runs) - 0.9
    (h1, h2, _), (v1, v2, _) = (
        costs.min(axis=1),
        runs[range(3), costs.argmin(axis=1) if joins == "ends" else 0],
    )
    assert runs[2, 0] == pytest.approx(np.clip(v2 - h2 * (v2 - v1) / (h2 - h1), -100, 100))


def test_a_tie_ends_a_layer_but_the_outermost_may_redraw():
    stopped, redrawn = (
        len(visited("sd", function=lambda x: 1, iterations=0, layers=[5, 5], lower_bound=0, tie=tie))
        for tie in ("stop", "redraw")
    )
    assert (stopped, redrawn) == (2 * 2, 2 * 7)


@pytest.mark.parametrize("origin", ["best", "individual"])
def test_layer_b_is_step_1_2(origin):
    first, second = visited(
        "de", popsize=6, iterations=0, layers=[2], lower_bound=0, step_from=origin, **NO_DESCENT
    ).reshape(2, 6, 2)
    o = first[height(first).argmin()]
    for x, moved in zip(first, second, strict=True):
        step = 0 if (x == o).all() else height(o) * (o - x) / (height(o) - height(x))
        assert moved == pytest.approx(np.clip((o if origin == "best" else x) - step, -100, 100))


@pytest.mark.parametrize("method", ["sma2", "hma", "gma", "dma", "crs_multilayer"])
def test_without_a_lower_bound_the_layers_use_remark_1_and_ignore_a_shift(method):
    plain, shifted = (
        visited(method, budget=30_000, function=lambda x, c=c: np.floor(abs(x).sum()) + c) for c in (0, -1024)
    )
    assert np.array_equal(plain, shifted)
    assert not np.array_equal(
        plain, visited(method, budget=30_000, function=lambda x: np.floor(abs(x).sum()), lower_bound=-1)
    )


@pytest.mark.parametrize(
    ("layered", "core", "options"),
    [
        ("sma3", "sd", {"iterations": 10}),
        ("hma", "hb", {"iterations": 10}),
        ("gma", "ga", {"popsize": 10, "iterations": 10, "crossover": 0.55, "mutation": 0.5}),
        ("crs_multilayer", "crs", {"popsize": 60, "iterations": 300}),
        ("dma", "de", {"popsize": 10, "iterations": 100, "crossover": 0.95, "mutation": 0.9}),
    ],
)
def test_zero_layers_are_the_core(layered, core, options):
    bare, alone, wrapped = (
        minimize(problems.get("shekel5"), None, method, 9000, 1, **more)
        for method, more in ((layered, {"layers": ()}), (core, options), (layered, {}))
    )
    assert (bare.nfev, bare.x.tolist()) == (alone.nfev, alone.x.tolist()) and wrapped.nfev > bare.nfev


def test_the_evolutionary_phase_leaves_its_share_to_the_descent():
    points = visited("ga", budget=1000)
    assert np.abs(points[800] - points[height(points[:800]).argmin()]).max() < 1e-5


@pytest.mark.parametrize(
    ("costs", "floor", "weights"),
    [
        ([1, 2, 4], 0, [4, 2, 1]),
        ([-1, 0, 2], -2, [4, 2, 1]),
        ([0, 5, 0], 0, [1, 0, 1]),
        ([0, 0, 0], 0, [1, 1, 1]),
        ([3, 3, 3], 0, [1, 1, 1]),
        ([3, 3, 3], math.nan, [1, 1, 1]),
        ([1, math.inf, 2], 0, [2, 0, 1]),
        ([math.inf] * 3, math.nan, [1, 1, 1]),
        ([-math.inf, -math.inf, 1], math.nan, [1, 1, 0]),
        ([1e-320, 1, 1], 0, [1, 0, 0]),
    ],
)
def test_selection_goes_by_one_over_the_cost_and_copes_with_zero_and_equal_costs(costs, floor, weights):
    wheel = np.empty(3)
    selection_wheel(np.array(costs, dtype=float), float(floor), wheel)
    assert wheel / wheel[-1] == pytest.approx(np.cumsum(weights) / sum(weights))


def test_the_ga_keeps_its_elite():
    """With the floor at the best cost, the elite is every parent; half of the children are mutated away."""
    start = np.array(visited("ga", popsize=2, iterations=0, **NO_DESCENT))
    elite, function = start[height(start).argmin()], lambda x: 0.0 if (x == elite).all() else 1.0
    points = visited(
        "ga",
        function=function,
        popsize=2,
        iterations=200,
        crossover=0,
        mutation=0.5,
        lower_bound=0,
        **NO_DESCENT,
    )
    assert (points[-100:] == elite).all(axis=1).mean() == pytest.approx(0.5, abs=0.2)


@pytest.mark.parametrize("rate", [0.0, 0.5, 0.95, 1.0])
def test_the_block_lengths(rate):
    assert block_cdf(1000, rate, True) == pytest.approx(stats.binom.cdf(np.arange(1001), 1000, rate), abs=1e-9)
    assert block_cdf(5, rate, False) == pytest.approx([1 - rate**k for k in range(5)] + [1])


def test_de_draws_three_other_rows():
    rng = np.random.default_rng(0)
    assert len({three_others(rng, 4, 2) for _ in range(200)}) == 6
    assert all(sorted(three_others(rng, 4, 2)) == [0, 1, 3] for _ in range(200))


def test_a_de_trial_is_rand_1():
    first, trials = visited("de", 3, popsize=4, iterations=1, crossover=1, **NO_DESCENT).reshape(2, 4, 3)
    for i, trial in enumerate(trials):
        rows = np.delete(first, i, axis=0)
        mutants = [rows[a] + 0.5 * (rows[b] - rows[3 - a - b]) for a in range(3) for b in range(3) if a != b]
        assert any(np.allclose(trial, np.clip(mutant, -100, 100)) for mutant in mutants)


@pytest.mark.parametrize(("size", "n"), [(12, 3), (12, 9), (5, 12)])
def test_the_simplex_has_n_rows_and_another_as_its_pole(size, n):
    x, rng = np.zeros((size, n)), np.random.default_rng(0)
    x[:, 0], sums, inside = 2.0 ** np.arange(size), np.empty(n), min(n, size - 1)
    for _ in range(30):
        pole = draw_simplex(rng, x, x.sum(axis=0), np.arange(size), np.empty(size), sums)
        members = round(centroid(size, x.sum(axis=0), sums, x[pole], 0) * inside)
        assert members.bit_count() == inside and not members >> pole & 1


def test_crs_reflects_and_then_tries_midway():
    a, b, *trials = visited("crs", 1, function=lambda x: 1.0, popsize=2, iterations=20, **NO_DESCENT)[:, 0]
    assert set(trials) == {each for each in (2 * a - b, 2 * b - a) if abs(each) <= 100} | {(a + b) / 2}
