from types import SimpleNamespace

import moocore
import numpy as np
import pytest

from optrepro import problems
from optrepro.algorithms import nsga
from optrepro.papers.marco1999.fronts import measures, true_front, unevenness

CASES = [problems.get("poloni"), problems.get("poloni", 4, constrained=True), problems.get("quagliarella", 2)]


@pytest.mark.parametrize("problem", CASES, ids=["poloni", "constrained", "quagliarella"])
def test_a_long_run_comes_near_the_true_front_and_does_not_pass_it(problem):
    front = nsga(problem, budget=200_000, seed=0, mutation=0.03).fun
    found = measures(problem, SimpleNamespace(details={"front": front, "met": np.ones(len(front))}))
    assert 0.95 < found["best"] < 1.005
    assert found["igd"] < 0.05
    assert moocore.is_nondominated(true_front(problem), maximise=problem.sense == "max").all()


def test_quagliarellas_front_ends_at_the_two_optima():
    problem = problems.get("quagliarella")
    front = true_front(problem)
    assert front[0] == pytest.approx(problem([0] * 30), abs=0.01)
    assert front[-1] == pytest.approx(problem([1.5] * 30), abs=0.01)


def test_unevenness():
    assert unevenness(np.array([[0, 3], [2, 1], [1, 2], [3, 0.0]])) == pytest.approx(0)
    assert unevenness(np.array([[0, 4], [1, 3], [4, 0.0]])) == pytest.approx(np.std([1, 1, 3]) / np.mean([1, 1, 3]))
