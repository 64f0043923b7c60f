"""`assert_no_regression`, as a library's tests use it."""

import json
import math
import os
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.compare import assert_no_regression, guard
from optrepro.workflows.statistics.samples import Statistics

STORED = sorted(Path(__file__).parents[1].glob("stored/*/guard_*.json"))
SMALL = ["Bra", "Eas", "Hm3", "Shu"]


def sampler(fun, bounds, budget, seed, count=300):
    """The guest of the stored files."""
    fun.rows(np.random.default_rng(seed).uniform(*np.transpose(bounds), (count, len(bounds))))


def hits_after(fun, bounds, budget, seed, calls, offset=0.0):
    fun.rows(np.ones((calls + seed % 5, 2)))
    fun([math.pi, 2.275 + offset])


@pytest.fixture(autouse=True)
def not_updating(monkeypatch):
    monkeypatch.delenv(guard.UPDATE, raising=False)


@pytest.fixture
def check(tmp_path, monkeypatch):
    def run(optimiser, paper="ivorra2015", problems=("Bra",), update=False, **more):
        with monkeypatch.context() as patch:
            patch.setenv(guard.UPDATE, str(int(update)))
            assert_no_regression(optimiser, paper, tmp_path / "mine.json", problems=problems, **more)

    return run


def moved(failure):
    """The table's problem, measure and direction."""
    rows = [re.split(r"\s{2,}", line) for line in str(failure.value).split("\n\n")[1].splitlines()]
    assert rows[0] == ["problem", "measure", "before", "now", "direction", "p"]
    return [(row[0], row[1], row[4]) for row in rows[2:]]


def test_a_missing_reference_fails_and_an_update_keeps_the_other_problems(check):
    with pytest.raises(AssertionError, match="no reference for ivorra2015 Bra"):
        check(sampler)
    for problem in ("Bra", "Hm3"):
        check(sampler, problems=[problem], update=True, options={"count": 20})
    check(lambda fun, bounds, budget, seed: sampler(fun, bounds, budget, seed + 1, 20), problems=["Bra", "Hm3"])
    with pytest.raises(AssertionError, match="give marco1999 a file of its own"):
        check(sampler, "marco1999", ["keane_n20"], update=True)


@pytest.mark.parametrize(("paper", "problem"), [("ivorra2015", "Hm3"), ("marco1999", "keane_n20")], ids=["min", "max"])
def test_a_failure_has_a_table_and_worse_only_welcomes_better_values(check, paper, problem):
    check = partial(check, sampler, paper, [problem])
    check(update=True, options={"count": 15})
    with pytest.raises(AssertionError) as failure:
        check(options={"count": 250})
    assert moved(failure) == [(problem, "best", "better"), (problem, "evaluations", "up")]
    check(options={"count": 250}, worse_only=True)
    with pytest.raises(AssertionError) as failure:
        check(options={"count": 1}, worse_only=True)
    assert moved(failure) == [(problem, "best", "worse")]


def test_worse_only_minds_the_speed_of_a_success_and_not_its_margin(check):
    check(hits_after, update=True, options={"calls": 20})
    check(hits_after, options={"calls": 5, "offset": 1e-3}, worse_only=True)
    with pytest.raises(AssertionError) as failure:
        check(hits_after, options={"calls": 40}, worse_only=True)
    assert moved(failure) == [("Bra", "first_success", "worse")]
    with pytest.raises(AssertionError) as failure:
        check(hits_after, options={"calls": 5, "offset": 1.0}, worse_only=True)
    assert ("Bra", "success", "worse") in moved(failure)


def test_a_run_that_goes_wrong_fails_at_once_and_stores_nothing(check, tmp_path):
    with pytest.raises(AssertionError, match=r"In run 1 it was still running after the timeout of 0\.1 s"):
        check(lambda *_: threading.Event().wait(), update=True, timeout=0.1)
    with pytest.raises(InputError, match="runs must be at least 20"):
        check(sampler, update=True, runs=5)
    assert not list(tmp_path.iterdir())


def test_a_guest_in_a_file_that_crashes_fails_one_test_only(check, tmp_path):
    (tmp_path / "mine.py").write_text("import os\ndef go(*given):\n    os._exit(5)\n", encoding="utf-8")
    with pytest.raises(AssertionError, match=r"it crashed the interpreter \(exit status 5\)"):
        check(f"{tmp_path / 'mine.py'}:go", update=True)


def test_updates_at_the_same_moment_lose_nothing(monkeypatch, tmp_path):
    """Each writer waits for the others between reading and writing, unless the lock keeps them out."""
    together, write = threading.Barrier(len(SMALL), timeout=0.3), guard.write_file

    def late_write(path, text):
        try:
            together.wait()
        except threading.BrokenBarrierError:
            pass
        write(path, text)

    (sample, *_), path = Statistics.load(STORED[0]).samples.values(), tmp_path / "mine.json"
    monkeypatch.setattr(guard, "write_file", late_write)
    with ThreadPoolExecutor(len(SMALL)) as pool:
        list(pool.map(lambda problem: guard._update(path, "ivorra2015", {problem: sample}), SMALL))
    assert list(Statistics.load(path).samples) == SMALL and list(tmp_path.iterdir()) == [path]


@pytest.mark.slow
def test_xdist_workers_update_one_file(tmp_path):
    pytest.importorskip("xdist")
    (tmp_path / "test_mine.py").write_text(
        "import pytest\nfrom optrepro.workflows.compare import assert_no_regression\n"
        f"@pytest.mark.parametrize('problem', {SMALL})\ndef test_it(problem):\n"
        "    guest = lambda fun, bounds, budget, seed: fun([low for low, _ in bounds])\n"
        "    assert_no_regression(guest, 'ivorra2015', 'mine.json', problems=[problem])\n",
        encoding="utf-8",
    )
    command, env = [sys.executable, "-m", "pytest", "-n", "2"], os.environ | {guard.UPDATE: "1"}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and list(Statistics.load(tmp_path / "mine.json").samples) == SMALL, done.stdout


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_stored_file_of_any_format_opens_whole_and_still_guards(path):
    document, stored = json.loads(path.read_bytes()), Statistics.load(path)
    assert path.parent.name == f"v{document['format']}"
    assert {key: each.document()["values"] for key, each in stored.samples.items()} == {
        key: each["values"] for key, each in document["cells"].items()
    }
    terms = {"problems": list(stored.samples), "runs": 20}
    assert_no_regression(sampler, stored.study, path, **terms, worse_only=document["format"] == 1)
    with pytest.raises(AssertionError, match="moved from those in"):
        assert_no_regression(sampler, stored.study, path, **terms, options={"count": 1})


@pytest.mark.parametrize("path", [path for path in STORED if path.parent.name == "v1"], ids=lambda path: path.stem)
def test_a_guest_gets_the_seeds_that_the_released_version_gave_it(check, tmp_path, path):
    old = Statistics.load(path)
    check(sampler, old.study, list(old.samples), update=True, runs=20)
    new = Statistics.load(tmp_path / "mine.json")
    for problem, sample in old.samples.items():
        assert new.samples[problem].values.keys() == sample.values.keys()
        for name, values in sample.values.items():
            np.testing.assert_allclose(new.samples[problem].values[name], values, rtol=1e-7)
