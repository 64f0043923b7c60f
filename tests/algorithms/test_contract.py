"""What every method promises through `minimize`."""

import math

import numpy as np
import pytest
from scipy.optimize import Bounds, OptimizeResult

from optrepro import problems
from optrepro.algorithms import METHODS, minimize

BOX = [(-2.0, 3.0), (0.5, 4.0), (-1.0, 1.0)]
every_method = pytest.mark.parametrize("method", METHODS)


def bowl(x):
    return float(((x - 0.75) ** 2).sum()) + 1


class Spy:
    def __init__(self, function=bowl):
        self.function, self.points, self.values = function, [], []

    def __call__(self, x):
        self.points.append(x.copy())
        self.values.append(self.function(x))
        return self.values[-1]

    def stayed_in(self, box):
        lower, upper = np.transpose(box)
        return bool(((lower <= self.points) & (self.points <= upper)).all())


@every_method
@pytest.mark.parametrize("budget", [1, 2, 37, 1503])
def test_the_count_is_the_calls_made_and_within_the_budget(method, budget):
    spy = Spy()
    result = minimize(spy, BOX, method, budget, seed=0)
    assert isinstance(result, OptimizeResult)
    assert 1 <= result.nfev == len(spy.values) <= budget
    assert result.fun == min(spy.values) == bowl(result.x)
    assert spy.stayed_in(BOX)


@every_method
def test_it_finds_the_bottom_of_a_bowl(method):
    # The best of 20,000 uniform points lies about 1e-2 above it.
    assert np.median([minimize(bowl, BOX, method, 20_000, seed).fun for seed in range(3)]) < 1 + 1e-3


@every_method
def test_a_seed_gives_the_same_run_after_any_other_run(method):
    problem = problems.get("rastrigin", 4)
    first = minimize(problem, None, method, 3000, seed=0)
    for other in METHODS:
        minimize(problem, None, other, 300, seed=5)
    again, different = (minimize(problem, None, method, 3000, seed=seed) for seed in (0, 1))
    assert (first.fun, first.nfev, first.x.tolist()) == (again.fun, again.nfev, again.x.tolist())
    assert (first.nfev, first.x.tolist()) != (different.nfev, different.x.tolist()) or method == "cgr"


@every_method
def test_a_problem_and_the_same_function_in_python_give_the_same_run(method):
    problem = problems.get("shekel5")
    compiled, plain = (minimize(fun, problem.bounds, method, 2000, seed=3) for fun in (problem, lambda x: problem(x)))
    assert (compiled.fun, compiled.nfev) == (plain.fun, plain.nfev)


HOSTILE = {
    "constant": lambda x: 0.0,
    "nan": lambda x: math.nan,
    "inf": lambda x: math.inf,
    "minus_inf": lambda x: -math.inf,
    "half_nan": lambda x: math.nan if x[0] > 0 else float(x @ x),
    "half_minus_inf": lambda x: -math.inf if x[0] > 0 else float(x @ x),
    "huge": lambda x: 1e250 * (1 + float(x @ x)),
}


@every_method
@pytest.mark.parametrize("name", HOSTILE)
@pytest.mark.parametrize("box", [BOX, BOX[:1]], ids=["3d", "1d"])
def test_hostile_values_break_nothing(method, name, box):
    spy = Spy(HOSTILE[name])
    result = minimize(spy, box, method, 900, seed=2)
    assert result.nfev == len(spy.values) <= 900
    assert spy.stayed_in(box)
    assert result.stop != "target"
    usable = [value for value in spy.values if value < math.inf]
    assert result.fun == min(usable) if usable else math.isnan(result.fun) and not result.success


@every_method
@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), StopIteration("mine"), KeyboardInterrupt()])
def test_an_exception_reaches_the_user_and_ends_the_calls(method, error):
    def failing(x):
        if len(spy.points) == 7:
            raise error
        return bowl(x)

    spy = Spy(failing)
    with pytest.raises(type(error)) as caught:
        minimize(spy, BOX, method, 1000, seed=0)
    assert caught.value is error
    assert len(spy.points) == 7


@every_method
def test_a_target_ends_the_run(method):
    spy = Spy()
    result = minimize(spy, BOX, method, 20_000, seed=0, target=1.2)
    assert (result.success, result.stop) == (True, "target")
    assert spy.values[-1] <= 1.2 < min(spy.values[:-1], default=2)


@every_method
@pytest.mark.parametrize("name", ["branin", "hartmann3", "shekel10", "dejong5", "rosenbrock", "schwefel", "keane"])
def test_no_run_beats_a_known_optimum_or_leaves_the_box(method, name):
    problem = problems.get(name)
    result = minimize(problem, method=method, budget=5000, seed=4)
    lower, upper = np.transpose(problem.bounds)
    assert (lower <= result.x).all() and (result.x <= upper).all()
    assert result.fun == problem(result.x) and problem.violation(result.x) == 0
    assert result.fun >= problem.optimum - 1e-11 if problem.sense == "min" else 0 < result.fun <= problem.optimum


def test_a_function_may_change_its_argument():
    def scribble(x):
        value = bowl(x)
        x[:] = 99
        return value

    assert minimize(scribble, BOX, seed=0).fun == minimize(bowl, BOX, seed=0).fun


def test_constraints_are_kept():
    result = minimize(bowl, Bounds([-2, -2], [2, 2]), seed=0, constraints=[lambda x: x.sum() - 1])
    assert result.x.sum() <= 1
    assert result.fun == pytest.approx(1.125, abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "cmeas"}, "unknown method 'cmeas'; nearest: cmaes"),
        ({"popsiz": 8}, "unknown option of cmaes 'popsiz'; nearest: popsize"),
        ({"method": "gma", "tials": 8}, "nearest: trials"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"budget": 0}, "budget must be at least 1"),
        ({"budget": 10.5}, "budget must be a whole number"),
        ({"bounds": [(0, 1), (2, 1)]}, r"bounds\[1\] is \(2, 1\)"),
        ({"bounds": [(0, math.nan)]}, r"bounds\[0\]"),
        ({"bounds": None}, "one .* pair for each variable"),
        ({"bounds": []}, "one .* pair for each variable"),
        ({"bounds": [(0, None)], "method": "de"}, "finite bounds"),
        ({"x0": [9, 9, 9]}, "x0 lies outside"),
        ({"granularity": [0, 5, 0]}, r"bounds\[1\] holds no multiple"),
        ({"method": "sma2", "layer_step": "secant"}, "needs lower_bound"),
        ({"method": "sd", "gradient": "uncounted"}, "beyond the budget"),
        ({"fun": lambda x: x}, "one real number"),
        ({"fun": lambda x: None}, "one real number"),
        ({"fun": problems.get("poloni")}, "use optrepro.algorithms.nsga"),
        ({"fun": problems.get("branin")}, "2 variables, but there are 3 bounds"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        minimize(**{"fun": bowl, "bounds": BOX} | arguments)
