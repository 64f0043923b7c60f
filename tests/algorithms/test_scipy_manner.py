"""`minimize` and `nsga` as people who know SciPy call them."""

import math
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint, NonlinearConstraint

from optrepro import problems
from optrepro.algorithms import METHODS, minimize, nsga

BOX = [(-5, 5)] * 2
every_method = pytest.mark.parametrize("method", METHODS)


def bowl(x, centre=0.75):
    return float(((x - centre) ** 2).sum())


def both(x, shift=2.0):
    return [x[0] ** 2 + x[-1] ** 2, (x[0] - shift) ** 2]


def test_args_reach_the_function_and_its_gradient():
    assert minimize(bowl, BOX, seed=0, args=(2,)).x == pytest.approx([2, 2], abs=1e-5)
    result = minimize(bowl, BOX, "hybrid_descent", seed=0, args=-1.0, jac=lambda x, centre: 2 * (x - centre))
    assert result.x == pytest.approx([-1, -1], abs=1e-8)


def test_other_spellings_give_the_same_run():
    plain = minimize(problems.get("rosenbrock"), None, "cmaes", 500, 7, popsize=8).fun
    for seeding in ({"rng": 7}, {"seed": np.random.SeedSequence(7)}, {"rng": np.random.default_rng(7)}):
        assert minimize(problems.get("Rosenbrock"), None, "CMA-ES", 500, options={"popsize": 8}, **seeding).fun == plain
    assert minimize(problems.get("Goldstein-Price"), method="DE", seed=0).fun == pytest.approx(3)


@every_method
def test_a_callback_sees_each_new_best_point_and_can_stop_the_run(method):
    values, seen = [], []

    def fun(x):
        values.append(bowl(x))
        return values[-1]

    result = minimize(fun, BOX, method, seed=0, callback=lambda x: seen.append(bowl(x)) or len(seen) == 3)
    assert seen == sorted(set(np.minimum.accumulate(values)), reverse=True) and len(seen) == 3
    assert (result.stop, result.success, result.fun, result.nfev) == ("callback", False, values[-1], len(values))


def test_a_callback_may_take_a_result_and_changes_nothing_on_a_problem():
    keane, seen = problems.get("keane", 5), []
    watched = minimize(keane, budget=900, seed=0, callback=lambda intermediate_result: seen.append(intermediate_result))
    assert watched.fun == seen[-1].fun == minimize(keane, budget=900, seed=0).fun
    assert all(keane.violation(each.x) == 0 for each in seen)

    def enough(intermediate_result):
        raise StopIteration

    assert minimize(bowl, BOX, callback=enough).nfev == 1
    assert nsga(both, BOX, callback=enough).nfev == 2


@every_method
def test_equal_bounds_fix_a_variable(method):
    seen = []
    result = minimize(lambda x: seen.append(x[1]) or bowl(x), [(-5, 5), (1, 1), (0, 2)], method, 5000, 0)
    assert set(seen) == {1} and result.x[1] == 1 and result.fun == bowl(result.x) < 0.25**2 + 0.1


def test_options_for_each_variable_keep_their_place_beside_a_fixed_one():
    result = minimize(bowl, [(1, 1), (-5, 5), (-5, 5)], seed=0, x0=[1, 3, 3], granularity=[0, 0, 1])
    assert result.x == pytest.approx([1, 0.75, 1], abs=1e-4)
    only = minimize(problems.get("sphere", 2), [(1, 1), (2, 2)])
    assert (only.x.tolist(), only.fun, only.nfev) == ([1, 2], 5, 1)
    assert set(nsga(both, [(-5, 5), (1, 1)], 600, 0).x[:, 1]) == {1}


@pytest.mark.parametrize(
    "constraints",
    [
        lambda x: x.sum() - 1,
        [lambda x: [x.sum() - 1, x[0] - 4]],
        {"type": "ineq", "fun": lambda x, most: most - x.sum(), "args": (1,)},
        ({"type": "ineq", "fun": lambda x: 1 - x.sum()}, lambda x: -1),
        {"type": "eq", "fun": lambda x: x.sum() - 1},
        NonlinearConstraint(np.sum, -np.inf, 1),
        NonlinearConstraint(lambda x: x, [-3, -3], [0.5, 0.5]),
        LinearConstraint([1, 1], ub=1),
        [LinearConstraint(sparse.csr_array([[-1.0, -1.0], [1, 0]]), [-1, -4], np.inf)],
    ],
)
def test_each_form_of_constraint_has_its_own_sign(constraints):
    assert minimize(bowl, BOX, budget=20_000, seed=0, constraints=constraints).x == pytest.approx([0.5, 0.5], abs=2e-3)


@pytest.mark.parametrize("method", ["cmaes", "es", "binary_ga", "hybrid_climb"])
@pytest.mark.parametrize("scale", [1e199, 1e250, 1e300])
def test_a_huge_feasible_value_beats_any_infeasible_one(method, scale):
    def run(scale):
        return minimize(lambda x: scale * (1 + bowl(x)), BOX, method, 600, 0, constraints=lambda x: x.sum() - 1)

    huge = run(scale)
    assert huge.success and huge.x.tolist() == run(1).x.tolist() and huge.fun == scale * (1 + bowl(huge.x))


def test_huge_values_keep_their_front_and_an_infeasible_point_reaches_no_target():
    huge = nsga(lambda x: [1e250 * (1 + each) for each in both(x)], BOX, 1200, 0, constraints=lambda x: -x[0])
    assert len(huge.x) > 5 and huge.fun.tolist() == [[1e250 * (1 + each) for each in both(x)] for x in huge.x]
    assert not minimize(bowl, BOX, budget=50, target=1e250, constraints=lambda x: 1).success


def test_one_function_may_return_all_the_objectives():
    calls = []
    joint = nsga(lambda x, shift: calls.append(x) or both(x, shift), BOX, 1200, 0, args=(3,))
    apart = nsga([lambda x: both(x, 3)[0], lambda x: both(x, 3)[1]], BOX, 1200, 0)
    assert joint.fun.tolist() == apart.fun.tolist() and joint.nfev == apart.nfev == 2 * len(calls)
    assert nsga(lambda x: (*both(x), -x[0]), BOX, 1200, 0).fun.shape[1] == 3


@pytest.mark.parametrize("name", ["branin", "keane", "poloni"])
def test_a_problem_takes_an_array_of_points(name):
    problem = problems.get(name)
    rows = np.random.default_rng(0).uniform(*np.transpose(problem.bounds), (2, problem.dimension))
    assert problem(rows).tolist() == [np.asarray(problem(row)).tolist() for row in rows]
    assert problem.violation(np.asfortranarray(rows)).tolist() == [problem.violation(row) for row in rows]


@pytest.mark.parametrize("budget", [1000, 5000, 10_000])
@pytest.mark.parametrize("method", ["hybrid_climb", "hybrid_descent"])
def test_a_hybrid_reaches_its_second_phase_within_the_budget(method, budget):
    def points(method):
        seen = []
        assert minimize(lambda x: seen.append(tuple(x)) or bowl(x), BOX * 3, method, budget, 0).skipped == ()
        return seen

    hybrid = points(method)
    assert hybrid != points("binary_ga")[: len(hybrid)]


@pytest.mark.parametrize(
    ("method", "options", "phase"),
    [
        ("hybrid_climb", {"climb_start": 130}, "The hill climbing"),
        ("hybrid_descent", {"generations": 150}, "The descent"),
        ("dts", {}, "The final Nelder-Mead search"),
        ("dma", {}, "The layers' line search"),
        ("sma2", {}, "The layers' line search"),
        ("de", {"phase_share": 1}, "The final descent"),
    ],
)
def test_a_phase_that_did_not_run_is_named(method, options, phase):
    result = minimize(problems.get("rastrigin"), None, method, 300, 0, **options)
    assert f"{phase} did not run" in result.message and len(result.skipped) == 1


@pytest.mark.parametrize("fun", [bowl, problems.get("rastrigin", 2)], ids=["python", "compiled"])
def test_ctrl_c_ends_a_run_that_would_go_on_for_ever(fun):
    minimize(fun, BOX, "es", 10)
    sender = "import os, sys, time\nfor line in sys.stdin: time.sleep(float(line)); os.kill(os.getppid(), 2)"
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
    with subprocess.Popen([sys.executable, "-c", sender], stdin=subprocess.PIPE, encoding="utf-8") as process:
        for k in range(20):
            with pytest.raises(KeyboardInterrupt):
                print(0.02 + k / 1000, file=process.stdin, flush=True)
                minimize(fun, BOX, "es", 10**15)
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler


def test_ctrl_c_does_not_wait_for_a_slow_function_and_a_thread_may_run_a_method():
    def waits(x):
        os.kill(os.getpid(), signal.SIGINT)
        threading.Event().wait()

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        minimize(waits, BOX)
    signal.signal(signal.SIGINT, usual)
    found = []
    thread = threading.Thread(target=lambda: found.append(minimize(bowl, BOX, seed=0).fun))
    thread.start()
    thread.join()
    assert found == [minimize(bowl, BOX, seed=0).fun]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": 1, "rng": 1}, "not both"),
        ({"options": {"popsize": 8}, "popsize": 8}, "both in options and as a keyword"),
        ({"options": {"maxiter": 8}}, "`budget` limits"),
        ({"callback": 3}, "callback must be a function"),
        ({"constraints": {"type": "less", "fun": np.sum}}, "valid: ineq, eq"),
        ({"constraints": [3]}, "a constraint must be"),
        ({"constraints": lambda x: x.sum() < 1}, "a constraint must return a real number"),
        ({"constraints": LinearConstraint([1, 1, 1], 0)}, "3 columns, for 2 variables"),
        ({"bounds": [(0, 1), (math.inf, math.inf)]}, "holds no number"),
        ({"bounds": [(0, 1), (1, 1)], "x0": [0, 0]}, "x0 lies outside"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        minimize(**{"fun": bowl, "bounds": BOX} | arguments)
