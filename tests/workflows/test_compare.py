import importlib.util
import math

import numpy as np
import pytest

from optrepro.workflows.compare import assert_no_regression, compare
from optrepro.workflows.compare.interface import run_here
from optrepro.workflows.compare.request import entrant_of, request_of
from optrepro.workflows.files import read_csv


def sampler(fun, bounds, budget, seed, count=300):
    for x in np.random.default_rng(seed).uniform(*np.transpose(bounds), (count, len(bounds))):
        fun(x)


def runs_of(optimiser, paper="ivorra2015", problem="Bra", runs=1):
    entrant = entrant_of(optimiser, paper, None, [problem])
    return run_here(request_of(paper, [entrant], runs, 1), entrant)[problem]


def test_an_optimiser_cannot_overspend_even_if_it_swallows_exceptions():
    def greedy(fun, bounds, budget, seed):
        while True:
            try:
                fun([1] * 20)
            except Exception:
                pass

    (run,) = runs_of(greedy, "marco1999", "rastrigin_n20")
    assert (run.values["evaluations"], run.stop) == (7574, "budget")


def test_a_run_stops_at_the_papers_target():
    (run,) = runs_of(lambda fun, *_: [fun(x) for x in ([0, 0], [math.pi, 2.275], [1, 1])])
    assert (run.values["evaluations"], run.values["success"], run.stop) == (2, 1, "target")


@pytest.mark.parametrize(
    ("optimiser", "account"),
    [
        (
            lambda fun, *_: fun([1, 1]) / 0 if fun([2, 2]) else None,
            "it raised ZeroDivisionError: float division by zero (test_compare.py",
        ),
        (lambda fun, *_: fun([2, 2]) and exit(3), "it raised SystemExit"),
        (lambda fun, *_: fun([2, 2]) + fun([1, 16]), "it left the box: x[1] = 16 is not in [0, 15]"),
        (lambda fun, *_: fun([2, 2]) + fun([1, math.nan]), "not 2 finite numbers"),
        (lambda fun, *_: fun([2, 2]) + fun("abc"), "it asked for 'abc'"),
        (lambda fun, *_: fun([2, 2]) and "done", "it returned 'done'"),
        (lambda fun, *_: fun([2, 2]) - 1, "it reported the value"),
        (lambda fun, *_: ([2, 2], int(fun([2, 2]))), "it reported the value 7,"),
        (lambda fun, *_: [fun([2, 2])] * 7, "it returned [7.78"),
    ],
)
def test_misbehaviour_gets_an_account_and_the_run_is_kept(optimiser, account):
    (run,) = runs_of(optimiser)
    assert account in run.stop and run.values["best"] == pytest.approx(7.7827046)


def test_fun_tells_what_a_problem_needs_known():
    told = []

    def spy(fun, bounds, budget, seed):
        told.append((fun, bounds, budget))
        told.append(fun([40.0] * 10) if not fun.bounded else fun([0.5] * fun.dimension))

    runs_of(spy, "hansen2011", "ellipsoid_int_2_5_8")
    (keane,), (poloni,) = runs_of(spy, "marco1999", "keane_n20"), runs_of(spy, "marco1999", "poloni_n2")
    (hansen, bounds, budget), _, (constrained, _, _), value, (double, _, calls), pair = told
    assert (np.flatnonzero(hansen.granularity).tolist(), hansen.x0[0], hansen.sigma0, bounds[0], budget) == (
        [1, 4, 7],
        1,
        10,
        (-30, 30),
        100_000,
    )
    assert (
        constrained.constrained
        and constrained.violation([0.5] * 20) > 0
        and value < -1
        and math.isnan(keane.values["best"])
    )
    assert (double.objectives, calls, poloni.values["evaluations"]) == (2, 2440, 2) and (
        poloni.arrays["front"] == [-pair]
    ).all()


@pytest.mark.parametrize(
    ("paper", "problems", "table"),
    [
        ("hansen2011", ["rotated_ellipsoid"], "claims"),
        ("ivorra2015", ["Bra", "Gr50"], "table2"),
        ("marco1999", ["keane_n20", "poloni_constrained_n2"], "results"),
        ("montiel2012", ["schwefel_d10"], "table4"),
    ],
)
def test_each_papers_tables_get_the_optimiser(tmp_path, paper, problems, table):
    result = compare(sampler, paper, name="my_opt 5% | $x$", problems=problems, runs=12, out=tmp_path)
    folder = result.page.parent
    assert (
        not result.faults and folder.parent == tmp_path / "results" / "compare" and not set(folder.name) & set(" %|$")
    )
    assert (
        "my_opt 5% | $x$" in (folder / f"{table}.csv").read_text()
        and r"my\_opt 5\%" in (folder / f"{table}.tex").read_text()
    )
    assert r"my_opt 5% \| \$x\$" in result.page.read_text() and (folder / "convergence.png").stat().st_size > 5000
    outcomes = [row["the optimiser is"] for row in read_csv(folder / "tests.csv")]
    assert outcomes.count("worse") > len(outcomes) / 2


def test_the_command_runs_a_file_through_the_workflow_and_keeps_its_runs(optrepro, monkeypatch, tmp_path):
    folder = tmp_path / "mes idées; $(touch x)"
    folder.mkdir()
    monkeypatch.chdir(folder)
    (folder / "helper.py").write_text("POINT = [3.14159265, 2.275]\n")
    (folder / "mine.py").write_text("from helper import POINT\ndef go(fun, bounds, budget, seed):\n    fun(POINT)\n")
    words = [
        "compare",
        "mine.py:go",
        "--paper",
        "ivorra2015",
        "--runs",
        "20",
        "--name",
        "=1+1",
        "--problems",
        "Bra",
    ]
    status, out, _ = optrepro(*words)
    assert status == 0 and "=1+1 is better in 15 and worse in 0" in out
    kept = {path: path.stat().st_mtime_ns for path in folder.rglob("*.npz")}
    status, _, error = optrepro(*words, "Hm3")
    assert status == 1 and "Hm3: 20 of 20 runs went wrong" in error and "Traceback" not in error
    assert kept and all(path.stat().st_mtime_ns == time for path, time in kept.items())
    assert read_csv(next(folder.rglob("runs.csv")))[0]["optimiser"] == "'=1+1" and not list(tmp_path.rglob("x"))
    (folder / "helper.py").write_text("POINT = [0, 0]\n")
    assert "better in 0" in optrepro(*words)[1]


def test_a_library_can_guard_its_optimiser(monkeypatch, tmp_path):
    terms = {"paper": "ivorra2015", "reference": tmp_path / "mine.json", "problems": ["Bra", "Hm3"]}
    with pytest.raises(AssertionError, match="no reference"):
        assert_no_regression(sampler, **terms)
    with monkeypatch.context() as patch:
        patch.setenv("OPTREPRO_UPDATE", "1")
        for problem in terms["problems"]:  # an update keeps the other problems
            assert_no_regression(sampler, **terms | {"problems": [problem]})
    assert_no_regression(lambda fun, bounds, budget, seed: sampler(fun, bounds, budget, seed + 1), **terms)
    with pytest.raises(AssertionError, match="Hm3: best went from"):
        assert_no_regression(
            lambda fun, bounds, budget, seed: sampler(fun, [(0, 0.4)] * len(bounds), budget, seed), **terms
        )


@pytest.mark.parametrize(
    ("name", "library", "paper", "problem"),
    [
        ("scipy_de", "scipy", "ivorra2015", "Hm3"),
        ("scipy_lbfgsb", "scipy", "ivorra2015", "Sk5"),
        ("pycma", "cma", "hansen2011", "ellipsoid_int_2_5_8"),
        ("cma_margin", "cmaes", "hansen2011", "ellipsoid_int_2_5_8"),
        ("pymoo_nsga2", "pymoo", "marco1999", "poloni_constrained_n2"),
    ],
)
def test_the_shipped_examples_work(name, library, paper, problem):
    if not importlib.util.find_spec(library):
        pytest.skip(f"{library} is not installed; it is in the extra `peers`")
    (run,) = runs_of(f"peers:{name}", paper, problem)
    assert (
        run.stop == "target"
        if paper != "marco1999"
        else (run.values["evaluations"], run.values["best"] > 0.9) == (4880, True)
    )
