"""What a guest may do with `fun`, and what it may not. These guests run in the test's own process."""

import copy
import math
import multiprocessing
import os
import random
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from optrepro import problems
from optrepro.algorithms.runtime.task import open_task
from optrepro.workflows.compare.one_run import Turn, run_guest, warm_up
from optrepro.workflows.runs.objective import ELSEWHERE, Account, Objective, Stop
from optrepro.workflows.runs.record import FAULT

BRANIN, OPTIMUM = problems.get("branin"), [math.pi, 2.275]
RASTRIGIN = {"paper": "marco1999", "problem": "rastrigin_n20"}
forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
alarms = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this system has no alarm signal")


def run_of(optimiser, paper="ivorra2015", problem="Bra", timeout=60, number=0, **options):
    warm_up(paper, problem)
    return next(run_guest([Turn(paper, problem, 1, number)], optimiser, options, timeout))


def spent(run):
    return run.values["evaluations"], run.stop


def test_a_guest_cannot_overspend_even_if_it_swallows_exceptions():
    budgets = []

    def greedy(fun, bounds, budget, seed):
        budgets.append(budget)
        while True:
            try:
                fun([1] * 20)
            except Exception:
                pass

    assert spent(run_of(greedy, **RASTRIGIN)) == (budgets[0], "budget")


def test_a_run_stops_at_the_papers_target():
    run = run_of(lambda fun, *_: [fun(x) for x in ([0, 0], OPTIMUM, [1, 1])])
    assert (*spent(run), run.values["success"], run.values["first_success"]) == (2, "target", 1, 2)


_inherited = []


def _call_inherited(x):
    return _inherited[-1](x)


def _in_a_pool(task):
    def guest(fun, bounds, budget, seed):
        _inherited.append(fun)
        fun([1, 1])
        with multiprocessing.get_context("fork").Pool(1) as pool:
            pool.map(task(fun), [[2, 2]] * 200)

    return guest


def _in_a_bare_fork(fun, bounds, budget, seed):
    fun([1, 1])
    if child := os.fork():
        os.waitpid(child, 0)
    else:
        fun([2, 2])


@forks
@pytest.mark.parametrize(
    "guest",
    [
        _in_a_pool(lambda fun: _call_inherited),
        _in_a_pool(lambda fun: fun),
        _in_a_bare_fork,
        lambda fun, bounds, *_: differential_evolution(fun, bounds, workers=2, updating="deferred"),
        lambda fun, bounds, *_: differential_evolution(lambda x: fun(x), bounds, workers=2, updating="deferred"),
    ],
    ids=["inherited", "sent", "bare fork", "SciPy's workers", "SciPy's workers on a lambda"],
)
def test_a_call_from_another_process_is_refused_with_the_cause(guest):
    assert run_of(guest).stop == FAULT + ELSEWHERE


def test_calls_from_threads_and_through_copies_are_counted():
    budgets = []

    def guest(fun, bounds, budget, seed):
        budgets.append(budget)
        with ThreadPoolExecutor(3) as pool:
            while True:
                list(pool.map(copy.deepcopy(fun), np.ones((500, 20))))

    assert spent(run_of(guest, **RASTRIGIN)) == (budgets[0], "budget")


def test_the_global_generators_are_seeded_for_each_run_and_restored():
    def guest(fun, *_):
        fun([np.random.uniform(), random.random()])

    before = random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]
    first, other = run_of(guest), run_of(guest, number=1)
    assert before == (random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2])
    random.random(), np.random.uniform()
    assert first.fingerprint == run_of(guest).fingerprint != other.fingerprint


@pytest.mark.parametrize("layout", [np.asarray, np.transpose], ids=["rows", "columns"])
def test_a_batch_gets_its_values_and_is_counted_in_order(layout):
    points, got = np.random.default_rng(1).uniform(0, 1, (50, 2)), []
    assert run_of(lambda fun, *_: got.append(fun(layout(points)))).values["evaluations"] == 50
    assert got[0].tolist() == BRANIN(points).tolist()
    points[16] = OPTIMUM
    assert spent(run_of(lambda fun, *_: fun(layout(points)))) == (17, "target")


def test_a_batch_is_cut_at_the_budget():
    budgets = []
    run = run_of(lambda fun, _, budget, seed: budgets.append(budget) or fun(np.ones((budget + 9, 20))), **RASTRIGIN)
    assert spent(run) == (budgets[0], "budget")


def test_a_square_batch_must_say_where_its_points_lie():
    square, got = np.array([[1.0, 2.0], [3.0, 4.0]]), []
    assert "call fun.rows or fun.columns" in run_of(lambda fun, *_: fun(square)).stop
    run_of(lambda fun, *_: got.extend([fun.rows(square).tolist(), fun.columns(square).tolist()]))
    assert got == [BRANIN(square).tolist(), BRANIN(square.T).tolist()]


def test_scipys_vectorized_gives_the_run_that_single_calls_give():
    def guest(fun, bounds, budget, seed, vectorized):
        differential_evolution(fun, bounds, rng=seed, updating="deferred", vectorized=vectorized)

    batched, single = (run_of(guest, vectorized=each) for each in (True, False))
    assert batched.stop == "target" and batched.fingerprint == single.fingerprint


def _sleeps(fun, *_):
    fun([2, 2])
    threading.Event().wait()


def _sleeps_through_exceptions(fun, *_):
    fun([2, 2])
    while True:
        try:
            time.sleep(1000)
        except:  # noqa: E722
            pass


def _calls_through_exceptions(fun, *_):
    while True:
        try:
            fun([2, 2])
        except:  # noqa: E722
            pass


@alarms
@pytest.mark.parametrize("guest", [_sleeps, _sleeps_through_exceptions, _calls_through_exceptions])
def test_a_run_that_would_never_end_is_ended_with_what_it_had(guest):
    before = sys.gettrace(), signal.getsignal(signal.SIGALRM), signal.getsignal(signal.SIGINT)
    run = run_of(guest, timeout=0.2)
    assert run.stop.startswith(FAULT) and ("timeout of 0.2 s" in run.stop or "bare `except:`" in run.stop)
    assert run.values["best"] == BRANIN([2, 2])
    assert before == (sys.gettrace(), signal.getsignal(signal.SIGALRM), signal.getsignal(signal.SIGINT))


def test_a_bare_except_is_named_without_any_timeout_unless_its_loop_ends():
    def guest(fun, bounds, budget, seed, rounds):
        for _ in range(rounds * budget):
            try:
                fun(np.ones(20))
            except:  # noqa: E722
                pass

    assert run_of(guest, **RASTRIGIN, timeout=None, rounds=2).stop == "budget"
    assert "a bare `except:`" in run_of(guest, **RASTRIGIN, timeout=None, rounds=10**9).stop


def test_ctrl_c_reaches_a_guest_that_never_calls_fun_again():
    def guest(fun, *_):
        signal.raise_signal(signal.SIGINT)
        went_on.append(True)

    went_on = []
    with pytest.raises(KeyboardInterrupt):
        run_of(guest)
    assert not went_on


@pytest.mark.parametrize("result", [([2, 2], 9.0, [1, 2, 3]), {"x": [2, 2]}, "done", [[1], [1, 2]], None])
def test_what_a_guest_returns_is_not_used(result):
    run = run_of(lambda fun, *_: fun([2, 2]) and result)
    assert not run.stop.startswith(FAULT) and run.values["best"] == BRANIN([2, 2])


def test_a_point_a_rounding_error_outside_is_evaluated_on_the_bound():
    corner = np.array(BRANIN.bounds)[:, 1]
    run = run_of(lambda fun, *_: fun(np.nextafter(corner, math.inf)))
    assert not run.stop.startswith(FAULT) and run.values["best"] == BRANIN(corner)


@pytest.mark.parametrize(
    ("then", "account"),
    [
        (lambda fun: 1 / 0, "it raised ZeroDivisionError: division by zero (test_compare_fun.py"),
        (lambda fun: sys.exit(3), "it raised SystemExit"),
        (lambda fun: fun([1, 15 + 1e-9]), "it left the box: x[1] = 15.000000001"),
        (lambda fun: fun([1, math.nan]), "not 2 finite numbers"),
        (lambda fun: fun("abc"), "it asked for 'abc'"),
        (lambda fun: fun(np.ones((3, 3))), "not 2 finite numbers, nor rows of as many"),
        (lambda fun: -1.0, "it reported the value -1,"),
        (lambda fun: ([2, 2], 7), "it reported the value 7,"),
    ],
)
def test_misbehaviour_gets_an_account_and_the_run_counts(then, account):
    run = run_of(lambda fun, *_: fun([2, 2]) and then(fun))
    assert account in run.stop and run.values["best"] == BRANIN([2, 2])


def test_fun_tells_what_a_guest_must_know_of_the_problem():
    def spy(paper, problem, point):
        told = []
        run = run_of(lambda fun, *terms: told.extend([fun, *terms, fun([point] * fun.dimension)]), paper, problem)
        return run, *told

    _, fun, bounds, *_ = spy("hansen2011", "ellipsoid_int_2_5_8", 40.0)
    assert np.flatnonzero(fun.granularity).tolist() == [1, 4, 7] and not fun.bounded and bounds[0][1] < 40
    assert (fun.x0.tolist(), fun.sigma0, fun.lower_bound) == ([1] * 10, 10, None)
    run, fun, *_, value = spy("marco1999", "keane_n20", 0.5)
    assert fun.constrained and fun.violation([0.5] * 20) > 0 and math.isnan(run.values["best"])
    assert value == -problems.get("keane", 20)([0.5] * 20)
    run, fun, *_, pair = spy("marco1999", "poloni_n2", 0.5)
    assert (fun.objectives, run.values["evaluations"], run.arrays["front"].tolist()) == (2, 2, [(-pair).tolist()])
    _, fun, *_ = spy("ivorra2015", "Bra", 0.5)
    assert fun.lower_bound < BRANIN.optimum and fun.x0 is None and fun.bounded


def test_a_run_cannot_change_the_options_of_the_next():
    def guest(fun, bounds, budget, seed, start):
        start[0] += 1
        fun(start)

    start = [0.0, 0.0]
    first, second = run_guest([Turn("ivorra2015", "Bra", 1, 0)] * 2, guest, {"start": start}, 60)
    assert first.fingerprint == second.fingerprint and start == [0, 0]


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, np.atleast_2d], ids=["array", "list", "batch"])
def test_a_float32_point_on_the_bound_is_evaluated_on_the_bound(form):
    problem = problems.get("rastrigin", 3)
    box, corner = [(-0.1, 0.1)] * 3, np.array([0.1, -0.1, 0.1])
    single = corner.astype(np.float32)
    assert float(single[0]) > 0.1
    with fun_of(problem, box) as (fun, account, _):
        assert fun(form(single)) == problem(corner)
        with pytest.raises(Stop):
            fun(form(single * np.float32(1.0001)))
    assert "it left the box: x[0]" in account.fault


@contextmanager
def fun_of(function, bounds, budget=100):
    with open_task(function, bounds, budget) as task:
        account = Account(len(bounds))
        yield Objective([task], account), account, task


def test_every_kind_of_array_gives_the_same_value():
    x = np.array([1.0, 2.0])
    frozen = x.copy()
    frozen.flags.writeable = False
    kinds = [x, frozen, np.array([2.0, 9.0, 1.0])[::-2], x.astype(">f8"), x.astype(int), x.astype(object), (1, 2)]
    with fun_of(BRANIN, BRANIN.bounds) as (fun, _, task):
        assert [fun(each) for each in kinds] == [BRANIN(x)] * len(kinds)
        assert fun(np.zeros((0, 2))).shape == (0,) and task.evaluations == len(kinds)


@pytest.mark.parametrize("function", [BRANIN, lambda x: BRANIN(x)], ids=["compiled", "Python"])
@pytest.mark.parametrize("bad", [[1, 99], [math.inf, 1], [1, 1, 1]])
def test_a_bad_point_ends_the_run_after_those_before_it(function, bad):
    with fun_of(function, BRANIN.bounds) as (fun, account, task):
        with pytest.raises(Stop):
            fun.rows([[1, 1], [2, 2], [3, 3]])
            fun.rows([[4, 4], bad, [5, 5]]) if len(bad) == 2 else fun(np.array(bad, float))
        with pytest.raises(Stop):
            fun(np.ones(2))
        assert account.fault and task.evaluations == (4 if len(bad) == 2 else 3)


def test_a_python_function_is_counted_and_cannot_change_the_best_point():
    def spoils(x):
        value = x.sum()
        x[:] = -7
        return value

    mine = np.array([0.25, 0.5])
    with fun_of(spoils, [(0, 1)] * 2, budget=3) as (fun, _, task):
        assert [fun(mine), *fun.rows([[1, 1], [0.5, 0.5]])] == [0.75, 2, 1]
        with pytest.raises(Stop):
            fun([0, 0])
        outcome = task.outcome({})
    assert (outcome.x.tolist(), outcome.best, outcome.stop) == ([0.25, 0.5], 0.75, "budget")
    assert mine.tolist() == [0.25, 0.5]


@pytest.mark.parametrize("nothing", [math.nan, np.ma.masked], ids=["NaN", "masked"])
def test_a_python_function_without_a_value_loses(nothing):
    with fun_of(lambda x: nothing if x[0] < 0.5 else x[0], [(0, 1)]) as (fun, _, task):
        assert [fun([0.75]), fun([0.1])] == [0.75, math.inf] and task.outcome({}).best == 0.75


def test_what_a_python_function_raises_comes_out_after_the_run():
    with fun_of(lambda x: 1 // int(x[0]), [(0, 1)]) as (fun, account, task):
        with pytest.raises(Stop):
            fun.rows([[0], [1]])
        with pytest.raises(ZeroDivisionError):
            task.outcome({})
    assert not account.fault


def test_a_batch_of_two_objectives_gives_the_run_that_single_calls_give():
    rows, got = np.random.default_rng(1).uniform(-3, 3, (3000, 2)), []
    terms = {"paper": "marco1999", "problem": "poloni_constrained_n2"}
    batched = run_of(lambda fun, *_: [got.append(fun(each)) for each in (rows[:100], rows[100:].T)], **terms)
    single = run_of(lambda fun, *_: [got.append(fun(x)) for x in rows], **terms)
    assert batched.stop == "budget" and batched.fingerprint == single.fingerprint
    assert got[0].tolist() == np.array(got[1:101]).tolist()
