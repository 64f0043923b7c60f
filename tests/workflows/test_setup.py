"""What a `Setup` can ask for: counts, errors, a peer, a noisy function; and what it is refused."""

import random
from functools import partial

import numpy as np
import pytest

from optrepro import problems
from optrepro.common.validation import InputError
from optrepro.workflows.runs.execution import run_cell
from optrepro.workflows.runs.jobs import identity
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study import Cell, Plan, Setup, Study, evaluate, kernel, running
from optrepro.workflows.study.cells import parts_of


def cell_of(setup):
    return Cell("test", "problem", "variant", "default", setup, 2, 1.0)


def runs_of(setup, numbers=(0,)):
    return list(run_cell(cell_of(setup), 1, numbers))


def approach(fun, bounds, budget, seed):
    """Its k-th point is (1 / k, 0)."""
    for k in range(1, budget + 1):
        fun([1 / k, 0.0])


def biased(x):
    return x[0] - 450


def test_counts_hold_the_best_value_at_exactly_that_evaluation_and_change_nothing_else():
    (plain,) = runs_of(Setup("sphere", 2, approach, 100))
    (run,) = runs_of(Setup("sphere", 2, approach, 100, counts=[37, 1e2, 10]))
    assert [run.values[f"best@{k}"] for k in (10, 37, 100)] == [(1 / k) * (1 / k) for k in (10, 37, 100)]
    assert run.fingerprint == plain.fingerprint and np.array_equal(run.arrays["trace"], plain.arrays["trace"])


def test_a_run_that_stopped_before_a_count_keeps_its_last_value():
    (run,) = runs_of(Setup("sphere", 2, approach, 100, success=1 / 16, stop_at_success=True, counts=(3, 77)))
    assert (run.values["evaluations"], run.values["best@77"]) == (4, 1 / 16)


def test_errors_keep_digits_that_the_stored_values_would_lose():
    def near(fun, bounds, budget, seed):
        fun([1.0, 0.0])
        fun([1.25e-9, 0.0])
        fun([0.0, 0.0])

    limits = {"success": 1e-8, "stop_at_success": True, "counts": (1,)}
    runs = runs_of(Setup(biased, 2, near, 10, bounds=(0, 1), optimum=-450, errors=True, **limits))
    sample = Sample.of(runs)
    assert sample.best[0] == pytest.approx(1.25e-9, rel=1e-4) == runs[0].arrays["trace"][-1]
    assert (sample.successes, sample.evaluations[0], sample.values["best@1"][0]) == (1, 2, 1)


def test_the_error_of_a_maximised_problem_is_positive():
    def once(fun, bounds, budget, seed):
        fun([2.0] * 20)

    value, error = (runs_of(Setup("keane", 20, once, 5, optimum=1, errors=each))[0] for each in (False, True))
    assert 0 < value.values["best"] == pytest.approx(1 - error.values["best"])


def test_a_floor_reruns_nothing():
    assert identity(cell_of(Setup("sphere", 2, "es", 9))) == identity(cell_of(Setup("sphere", 2, "es", 9, floor=1e-8)))


def test_a_peer_is_a_method():
    setup = Setup("sphere", 2, "peers:scipy_de", 2000, success=1e-6, stop_at_success=True)
    first, again = runs_of(setup, [0, 0])
    assert first.values["success"] == 1 and first.fingerprint == again.fingerprint
    with pytest.raises(InputError, match="nearest: scipy_de"):
        identity(cell_of(Setup("sphere", 2, "peers:scipy_d", 10)))


def noisy(x):
    return np.random.rand() + random.random()


@kernel
def blind(run, rng):
    while running(run):
        evaluate(run, run.lower)


@pytest.mark.parametrize("function", [noisy, kernel(noisy)], ids=["plain", "compiled"])
@pytest.mark.parametrize("method", ["es", approach, blind], ids=["ours", "plain", "compiled"])
def test_a_noisy_function_repeats_on_its_seed(function, method):
    state = random.getstate()
    first, second, again = runs_of(Setup(function, 2, method, 20, bounds=(-1, 1)), [0, 1, 0])
    assert first.values["best"] == again.values["best"] != second.values["best"]
    assert random.getstate() == state


def test_a_kernel_takes_an_array_as_a_parameter():
    shifted = kernel(lambda x, shift: x[0] - shift[0])
    setups = [Setup(shifted, 2, approach, 1, {"shift": np.full(2, k)}, bounds=(0, 1)) for k in (3.0, 5.0)]
    assert [runs_of(setup)[0].values["best"] for setup in setups] == [-2, -4]


def test_functions_that_share_a_name_are_told_apart():
    functions = [lambda x: x[0], lambda x: x[1], *(lambda x, k=k: x[k] for k in (0, 1))]
    functions += [partial(np.linalg.norm, ord=k) for k in (1, 2)]
    assert len({Setup(function, 2, "es", 9, bounds=(0, 1)).text() for function in functions}) == 6


def test_a_function_may_have_any_object_as_a_default():
    thing = object()
    assert identity(cell_of(Setup(lambda x, thing=thing: x[0], 2, "es", 9, bounds=(0, 1))))


def study_of(define=None, cells=1, **more):
    return Study("limits", define, [(str(k), "es") for k in range(cells)], **more)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Setup("sphere", 2, "es", 100, counts=(101,)), "beyond the budget of 100"),
        (lambda: Setup("sphere", 2, "es", 100, counts=50), "counts must be a list"),
        (lambda: Setup("sphere", 2, "es", 100, floor=-1), "floor must be at least 0"),
        (lambda: Setup("sphere", 2, "es", 100, errors=True, success=-449.99), "success is an error"),
        (lambda: runs_of(Setup("poloni", 2, "nsga", 100, errors=True)), "for one objective"),
        (lambda: Setup(biased, 10**10, "es", 100, bounds=(0, 1)), "dimension must be at most 1000000"),
        (lambda: study_of(runs=10**9), "runs must be at most 1000000"),
        (lambda: study_of(lambda *_: Plan(Setup("sphere", 2, "es", 9), 10**9)).all_cells, "runs must be at most"),
        (lambda: study_of(lambda *_: Setup("sphere", 2, "es", 9), 11, runs=10**6).all_cells, "10,000,000 runs in all"),
        (lambda: study_of(cells=10_001), "at most 10,000 cells"),
    ],
)
def test_what_cannot_be_run_is_refused_by_name(make, message):
    with pytest.raises(InputError, match=message):
        make()


class Shifted:
    def __init__(self, shift):
        self.shift = shift
        self.calls = 0

    def __call__(self, x):
        self.calls += 1
        return x[0] - self.shift

    def doubled(self, x):
        return 2 * self(x)


def of_function(function):
    return Setup(function, 2, approach, 10, bounds=(-1, 1))


def test_a_callable_object_is_known_by_its_attributes_as_they_first_were():
    setup = of_function(Shifted(3))
    before = identity(cell_of(setup))
    assert runs_of(setup)[0].values["best"] == 0.1 - 3 and setup.function.calls == 10
    assert identity(cell_of(setup)) == before == identity(cell_of(of_function(Shifted(3))))
    assert identity(cell_of(of_function(Shifted(4)))) != before


def test_a_bound_method_is_known_by_its_object():
    assert of_function(Shifted(3).doubled).text() != of_function(Shifted(4).doubled).text()


def test_a_problem_of_ioh_is_a_function():
    ioh = pytest.importorskip("ioh")
    setups = [of_function(ioh.get_problem(1, instance=number, dimension=2)) for number in (1, 1, 2)]
    first, same, other = (identity(cell_of(setup)) for setup in setups)
    assert first == same != other
    problem = ioh.get_problem(1, instance=1, dimension=2)
    assert runs_of(setups[0])[0].values["best"] == min(problem([1 / k, 0.0]) for k in range(1, 11))


def test_one_of_our_problems_keeps_its_sense_and_constraints_when_it_is_given_as_an_object():
    named, given = (Setup(each, 4, "es", 300, bounds=(0, 10)) for each in ("keane", problems.get("keane", 4)))
    assert runs_of(given)[0].fingerprint == runs_of(named)[0].fingerprint
    assert identity(cell_of(given)) != identity(cell_of(named))


def test_a_method_may_be_named_as_it_is_printed():
    study = Study("DE", lambda problem, variant, choose: of_function(biased), [("F1", "DE/rand/1/bin")])
    assert parts_of(study.all_cells[0].key) == ("F1", "DE/rand/1/bin", "default")
