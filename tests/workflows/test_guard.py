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
from optrepro.workflows.compare import assert_no_regression, guard, guard_file
from optrepro.workflows.compare.guard_power import detectable_rate, detectable_shift
from optrepro.workflows.compare.labels import guard_label
from optrepro.workflows.compare.request import guest_cell
from optrepro.workflows.contrasts.scoring import Rule
from optrepro.workflows.contrasts.shifts import Baseline, examine, guard_design
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.study.loader import load_study

STORED = sorted(Path(__file__).parents[1].glob("stored/*/guard_*.json"))
pytestmark = pytest.mark.filterwarnings("ignore::optrepro.workflows.compare.guard.GuardNotice")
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
    with pytest.raises(InputError, match="runs must be at most 10000"):
        check(sampler, update=True, runs=10**9)
    assert not list(tmp_path.iterdir())


def test_a_guest_in_a_file_that_crashes_fails_one_test_only(check, tmp_path):
    (tmp_path / "mine.py").write_text("import os\ndef go(*given):\n    os._exit(5)\n", encoding="utf-8")
    with pytest.raises(AssertionError, match=r"it crashed the interpreter \(exit status 5\)"):
        check(f"{tmp_path / 'mine.py'}:go", update=True)


def test_updates_at_the_same_moment_lose_nothing(monkeypatch, tmp_path):
    """Each writer waits for the others between reading and writing, unless the lock keeps them out."""
    together, write = threading.Barrier(len(SMALL), timeout=0.3), guard_file.write_file

    def late_write(path, text):
        try:
            together.wait()
        except threading.BrokenBarrierError:
            pass
        write(path, text)

    (sample, *_), path = Statistics.load(STORED[0]).samples.values(), tmp_path / "mine.json"
    monkeypatch.setattr(guard_file, "write_file", late_write)
    with ThreadPoolExecutor(len(SMALL)) as pool:
        list(pool.map(lambda problem: guard_file.update(path, "ivorra2015", "mine", {problem: sample}), SMALL))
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


SEEDS = []


def counted(fun, bounds, budget, seed):
    SEEDS.append(seed)
    sampler(fun, bounds, budget, seed, 5)


def sometimes_fails(fun, bounds, budget, seed):
    hits_after(fun, bounds, budget, seed, 3, offset=1.0 if seed % 1000 < FAILING[0] else 0.0)


FAILING = [0]  # of a thousand runs


def test_unchanged_code_passes_on_the_bits_of_fifteen_runs(check):
    check(counted, update=True)
    stored = SEEDS.copy()
    SEEDS.clear()
    check(counted)
    assert len(stored) == 100 and SEEDS == stored[:15]


@pytest.mark.parametrize("worse_only", [False, True])
def test_it_notices_that_a_fifth_of_the_runs_fail_as_its_update_says(check, capsys, worse_only):
    FAILING[0] = 0
    with pytest.warns(guard.GuardNotice, match="Stored the results of"):
        check(sometimes_fails, update=True, worse_only=worse_only)
    assert 80 <= int(re.search(r"Bra +100 +from 100% to (\d+)% +0.\d standard", capsys.readouterr().out)[1]) < 90
    FAILING[0] = 200
    with pytest.raises(AssertionError) as failure:
        check(sometimes_fails, worse_only=worse_only)
    assert ("Bra", "success", "worse") in moved(failure)


@pytest.mark.parametrize("measure", ["success", "best"])
def test_the_changes_that_an_update_names_are_caught_about_as_often_as_it_says(measure):
    rng, rule = np.random.default_rng(5), Rule.of(guest_cell(load_study("ivorra2015"), "Bra").setup)

    def sample(runs, rate=100, shift=0.0):
        success = 100 * rng.random(runs) < rate
        bits = ["same" if each and not shift else "other" for each in success]
        return Sample(
            {"best": rng.normal(shift, size=runs), "evaluations": np.ones(runs), "success": 1.0 * success}, bits
        )

    def new_guard():
        return Baseline(sample(100), 1, 3, rule)

    first = new_guard()
    change = (
        {"rate": detectable_rate(first, None)} if measure == "success" else {"shift": detectable_shift(first, None)}
    )

    def draw(seed, numbers):
        return map(sample(len(numbers), **change).run, range(len(numbers)))

    caught = [bool(examine(new_guard(), guard_design(None, first.stored), draw).shifts) for _ in range(100)]
    assert 0.7 <= np.mean(caught) <= 0.97


def test_two_guards_in_one_file_are_kept_apart(check, monkeypatch):
    good, poor = {"count": 250}, {"count": 10}
    for options in (good, poor):
        check(sampler, update=True, options=options)
    check(counted, update=True)
    for options in (good, poor):
        check(sampler, options=options)
    with pytest.raises(AssertionError, match=r"no reference .* from .*sampler\(count=7\), only from .*count=250"):
        check(sampler, options={"count": 7})

    def regressed(fun, bounds, budget, seed, count):
        fun.rows(np.random.default_rng(seed).uniform(*np.transpose(bounds), (10, len(bounds))))

    monkeypatch.setattr(sampler, "__code__", regressed.__code__)
    check(sampler, options=poor, worse_only=True)
    with pytest.raises(AssertionError, match="moved from those in"):
        check(sampler, options=good, worse_only=True)


def test_a_guard_that_borrows_the_only_results_says_so(check):
    check(sampler, update=True, options={"count": 5})
    with pytest.warns(guard.GuardNotice, match=r"no results of .*counted, so it was held to those of .*count=5"):
        check(counted)


class Search:
    def __init__(self, size):
        self.size, self.history = size, []

    def __call__(self, *terms):
        self.history.append(sampler(*terms, self.size))


def test_optimisers_of_every_kind_get_labels_that_differ_and_hold_no_address():
    def made(size):
        return lambda *terms: sampler(*terms, size)

    kinds = [made, Search, lambda size: Search(size).__call__, lambda size: partial(sampler, count=size)]
    optimisers = [kind(size) for kind in kinds for size in (1, 2)]
    optimisers += [sampler, counted, lambda *terms: sampler(*terms, 1), lambda *terms: sampler(*terms, 2)]
    labels = [guard_label(each, {"rule": object(), "step": made}, Path()) for each in optimisers]
    assert len(set(labels)) == len(labels) and not any("0x" in each for each in labels)
    endings = ["<lambda>[sampler](size=1)", ".Search(size=1)", ".Search(size=1).__call__", ".sampler(count=1)"]
    assert all(guard_label(kind(1), {}, Path()).endswith(end) for kind, end in zip(kinds, endings, strict=True))


def test_optimisers_that_no_label_tells_apart_need_names(check):
    def made(settings):
        return lambda *terms: sampler(*terms, **settings)

    check(made({"count": 3}), update=True)
    with pytest.raises(AssertionError, match="give each guard a name="):
        check(made({"count": 90}), update=True)
    check(made({"count": 90}), update=True, name="wide")
    check(made({"count": 3}))
    check(made({"count": 90}), name="wide")


def test_from_another_folder_it_names_the_path_that_it_tried(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(AssertionError, match=r"there is no such file.*Path\(__file__\)") as failure:
        assert_no_regression(sampler, "ivorra2015", "mine.json", problems=["Bra"])
    assert str(tmp_path / "mine.json") in str(failure.value)


def test_an_update_of_an_old_file_leaves_its_other_problems_as_they_were(check, tmp_path):
    (old,) = [path for path in STORED if path.parent.name == "v2" and "ivorra" in path.name]
    (tmp_path / "mine.json").write_bytes(old.read_bytes())
    check(sampler, update=True)
    before, after = (json.loads(path.read_bytes())["cells"] for path in (old, tmp_path / "mine.json"))
    assert list(after) == list(before) and after["Hm3"]["values"] == before["Hm3"]["values"]
    assert "guard" in after["Bra"] and "guard" not in after["Hm3"]
    check(sampler, problems=["Bra", "Hm3"])
