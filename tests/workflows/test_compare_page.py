"""The contest's one rule, and the page."""

import math
import os
import pickle
import re
import shutil
from functools import partial
from pathlib import Path

import iohinspector
import numpy as np
import pytest

from optrepro import judge
from optrepro.common.validation import InputError
from optrepro.workflows import stages
from optrepro.workflows.compare import compare
from optrepro.workflows.compare.request import guest_cell
from optrepro.workflows.contrasts.terms import on_equal_terms, opponents_of
from optrepro.workflows.files import read_csv, write_folder
from optrepro.workflows.reports import page_files
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.runs.table import COLUMNS
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.loader import PAPERS, load_study

# Its methods are scripted, so that the fair outcome is known. `long` finds its best after a guest's budget.
STUDY = """
from optrepro.workflows.study import Setup, Source, Study

def height(x):
    return x[0]

def scripted(fun, bounds, budget, seed, points):
    for x in points:
        fun([x])

def one_draw(fun, bounds, budget, seed):
    fun([0.1 + seed % 1000 / 2000])

def define(problem, variant, choose):
    if problem == "noisy":
        return Setup(height, 1, one_draw, 10, bounds=(0, 1))
    if problem == "race":
        options = {"points": [0.9] * 4 + [0.0]}
        return Setup(height, 1, scripted, 100, options=options, bounds=(0, 1), success=0.1, stop_at_success=True)
    points = [1 / 3] * 100 + [0.0] * 900 * (variant == "long")
    return Setup(height, 1, scripted, len(points), options={"points": points}, bounds=(0, 1))

cells = [("noisy", "short"), ("race", "short"), ("depth", "short"), ("depth", "long")]
STUDY = Study("scripts", define, cells, source=Source("Toy 2031", ["Toy, A."], "Toy", 2031), paper_runs=10, runs=30)
"""


def sampler(fun, bounds, budget, seed, count=100):
    fun.rows(np.random.default_rng(seed).uniform(*np.transpose(bounds), (count, len(bounds))))


def scripted(fun, bounds, budget, seed, points):
    for x in points:
        fun([x])


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("papers") / "toy2031"
    folder.mkdir()
    (folder / "study.py").write_text(STUDY, encoding="utf-8")
    published = "table,problem,variant,statistic,value,status,note\n1,race,short,mean_evaluations,5,clear,\n"
    (folder / "published.csv").write_text(published, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder.parent)
        for job in plan_jobs(load_study(str(folder)).all_cells, Scale()):
            stages.run(Scale(), str(folder), job.name)
        stages.statistics(Scale(), str(folder))
        stages.verdicts(Scale(), str(folder))
        shutil.copytree(Scale().folder, folder / "reference")
    return folder


@pytest.fixture(autouse=True)
def drawn(monkeypatch):
    """What draws each figure. Drawing takes most of a small comparison's time, so a test must ask for it."""
    drawers = []
    monkeypatch.setattr(page_files, "render", lambda draw, *_: drawers.append(draw) or {"png": b""})
    return drawers


def table(result, name):
    return read_csv(result.page.with_name(f"{name}.csv"))


def test_a_method_with_a_larger_budget_is_cut_at_the_guests(toy, tmp_path, drawn):
    guests = [partial(scripted, points=[value]) for value in (0.2, 1 / 3, 0.4)]
    result = compare(guests, toy, name=["low", "same", "high"], problems=["depth"], runs=20, out=tmp_path)
    outcomes = [row["the optimiser is"] for row in table(result, "tests") if row["the paper's method"] == "long"]
    assert outcomes == ["better", "undecided", "worse"] and "Even 1,000 runs would not decide" in result.findings[1]
    assert max(max(line.get_xdata()) for line in drawn[-1]().axes[0].lines) == 100
    assert "Table 1" not in result.page.read_text(encoding="utf-8")


@pytest.mark.parametrize("paper", PAPERS)
def test_the_reference_holds_what_the_rule_needs(paper):
    study = load_study(paper)
    stored = Statistics.load(study.home.reference.statistics)
    for problem in study.terms:
        budget = guest_cell(study, problem).setup.budget
        for cell in opponents_of(study, problem):
            sample, mark = on_equal_terms(stored, cell.key)
            assert (mark or sample.evaluations.max()) <= budget
            assert "seen" in stored.extras[cell.key] or cell.setup.result == "best"
            assert "first_success" in sample.values or cell.setup.success is None


def test_the_plot_ends_both_sides_at_the_target(toy, tmp_path, drawn):
    result = compare(scripted, toy, options={"points": [0.5, 0.05]}, problems="race", runs=20, out=tmp_path)
    guest, rival, _ = drawn[-1]().axes[0].lines
    assert [tuple(line.get_xydata()[-1]) for line in (guest, rival)] == [(2, 0.1), (5, 0.1)]
    assert "scripted is better in 1 and worse in 0" in result.findings[0]


def test_too_few_runs_are_told_how_many_would_do(toy, tmp_path):
    def finding(runs):
        return compare(lambda fun, *_: fun([0.01]), toy, problems="noisy", runs=runs, out=tmp_path).findings[0]

    needed = re.search(r"1 is undecided. That is for want of runs: about (\d+) would decide", finding(1))
    assert "better in 1" in finding(int(needed[1]))


def test_a_rerun_that_differs_is_noted(toy, tmp_path):
    def unseeded(fun, bounds, budget, seed):
        fun([np.random.default_rng().uniform()])

    def global_generator(fun, bounds, budget, seed):
        fun([np.random.uniform()])

    result = compare([unseeded, global_generator], toy, problems="depth", runs=2, out=tmp_path)
    assert ["It does not repeat" in each for each in result.findings] == [True, False] and not result.faults


def test_a_guest_that_finds_nothing_still_gets_its_page(tmp_path, monkeypatch):
    monkeypatch.undo()  # with real figures
    result = compare(lambda *_: None, "marco1999", problems=["keane_n20", "poloni_n2"], runs=2, out=tmp_path)
    assert len(result.faults) == 2 and all("it never called fun" in each for each in result.faults)
    assert "Some runs went wrong" in result.page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("paper", "problems", "name"),
    [
        ("hansen2011", ["rotated_ellipsoid"], "claims"),
        ("ivorra2015", ["Bra"], "table2"),
        ("marco1999", ["keane_n20", "poloni_constrained_n2"], "results"),
        ("montiel2012", ["schwefel_d10"], "table4"),
    ],
)
def test_each_papers_tables_get_the_guest_and_its_name_stays_text(tmp_path, monkeypatch, paper, problems, name):
    monkeypatch.undo()  # with real figures
    result = compare(sampler, paper, name='<b>&"x 5% | $x$', problems=problems, runs=12, out=tmp_path)
    folder = result.page.parent

    def text(file):
        return (folder / file).read_text(encoding="utf-8")

    assert not result.faults and folder.parent == tmp_path / "results" / "compare"
    assert re.fullmatch(r"[\w-]+", folder.name) and (folder / "convergence.png").stat().st_size > 5000
    assert '<b>&""x 5% | $x$' in text(f"{name}.csv") and r"$<$b$>$\&''x" in text(f"{name}.tex")
    assert r'\<b>&"x 5% \| \$x\$' in text("README.md") and f"({name}.csv)" in text("README.md")
    assert "&lt;b&gt;&amp;" in text("index.html") and "<b>&" not in text("index.html")
    effects = [float(row["effect size"]) for row in table(result, "tests")]
    assert np.mean(effects) < 0.5


def test_a_paper_needs_stored_results_that_fit_it(toy, tmp_path):
    bare = shutil.copytree(toy, tmp_path / "bare", ignore=shutil.ignore_patterns("reference"))
    with pytest.raises(InputError, match="has no stored results yet"):
        compare(sampler, bare, out=tmp_path)
    edited = Path(shutil.copytree(toy, tmp_path / "edited" / toy.name))
    (edited / "study.py").write_text(STUDY.replace('"long")]', '"longer")]'), encoding="utf-8")
    with pytest.raises(InputError, match="do not fit its cell depth longer"):
        compare(sampler, edited, out=tmp_path)
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"optimiser": 3}, "an optimiser is a function"),
        ({"optimiser": []}, "at least one optimiser"),
        ({"paper": None}, "a name or a folder's path"),
        ({"problems": []}, "at least one problem"),
        ({"problems": ["Braa"]}, "nearest: Bra"),
        ({"name": " "}, "a line of text"),
        ({"options": ["count"]}, "a dict of keyword arguments"),
        ({"timeout": math.nan}, "timeout must be a finite number"),
    ],
)
def test_bad_arguments_are_named(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        compare(**{"optimiser": sampler, "paper": "ivorra2015", "out": tmp_path} | arguments)
    assert not list(tmp_path.iterdir())


def test_a_function_that_changes_the_folder_does_not_move_the_page(toy, tmp_path, monkeypatch):
    def wanders(fun, *_):
        os.chdir("elsewhere")
        fun([0.5])

    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path)
    result = compare(wanders, toy, problems="depth", runs=2)
    assert not result.faults and result.page.is_file() and Path.cwd() == tmp_path
    assert not list((tmp_path / "elsewhere").iterdir())


def test_the_summaries_and_the_runs_of_a_known_contest(toy, tmp_path):
    guests = [partial(scripted, points=[0.9, 0.05]), partial(scripted, points=[0.95])]
    result = compare(guests, toy, name=["quick", "poor"], runs=3, out=tmp_path)
    ranks = {row["optimiser"]: float(row["mean rank"]) for row in table(result, "ranks")}
    assert ranks == {"quick": 1, "short": 2, "poor": 3}
    assert "Friedman's test gives p = 0.028" in result.page.read_text(encoding="utf-8")  # 6 orders in 6**3
    tests = table(result, "signed_ranks")
    assert [(row["mean effect size"], row["the optimiser is"]) for row in tests] == [
        ("1.00", "undecided"),
        ("0.00", "undecided"),
    ]
    assert {row["optimiser"]: row["race"] for row in table(result, "ert")} == {
        "quick": "2",
        "poor": "inf",
        "short": "5",
    }
    assert result.page.with_name("ecdf.png").is_file()

    runs = [row for row in table(result, "guest_runs") if (row["algorithm"], row["problem"]) == ("quick", "race")]
    assert [tuple(row.values())[2:] for row in runs[:3]] == [("1", "1", "0.9"), ("1", "2", "0.05"), ("2", "1", "0.9")]
    manager = iohinspector.DataManager()
    manager.add_folder(str(result.page.with_name("iohprofiler")))
    logged = manager.load(monotonic=True, include_meta_data=True).to_dicts()
    own = {
        (r["evaluations"], r["raw_y"]) for r in logged if (r["algorithm_name"], r["function_name"]) == ("quick", "race")
    }
    assert own == {(1, 0.9), (2, 0.05)}
    for name in ("iohprofiler", "guest_runs.csv"):  # `judge` reads both
        read = judge([["F", "quick"], ["race", "0.05 (0.00)"]], result.page.with_name(name), 10, algorithm="quick").runs
        assert read["value"].tolist() == [0.05] * (len(runs) // 2) and set(read["evaluations"]) == {2}

    compare(guests, toy, name=["quick", "poor"], problems="depth", runs=3, out=tmp_path)
    assert not result.page.with_name("ecdf.png").exists() and not list(result.page.parent.rglob("*race*"))


def test_the_papers_own_methods_are_counted_apart_and_changed_ones_are_marked(tmp_path):
    result = compare(
        lambda fun, *_: fun([math.pi, 2.275]), "ivorra2015", name="x", problems="Bra", runs=20, out=tmp_path
    )
    (finding,) = result.findings
    assert "Of 7 comparisons with the paper's own methods (SMA1*, " in finding
    assert "The paper favours SMA2* and SMA3*: of 2 comparisons" in finding
    assert "our reconstruction of the paper's methods, as fitted" in finding
    roles = {row["the paper's method"]: row["the method's role"] for row in table(result, "tests")}
    assert (roles["SD*"], roles["GMA*"]) == ("baseline", "the paper's own") and "SD" not in roles
    (row,) = table(result, "runs")
    assert (int(row["better"]), int(row["baselines: better"])) == (7, len(roles) - 7)
    page = result.page.read_text(encoding="utf-8")
    assert "conjugate" in page and "CGR is left out on Bra" in page


def test_the_result_holds_its_runs_and_tests_as_frames_and_still_unpacks(toy, tmp_path):
    guests = [partial(scripted, points=[0.9, 0.05]), partial(scripted, points=[0.95])]
    result = compare(guests, toy, name=["<quick>", "poor"], problems="race", runs=8, out=tmp_path)
    page, findings, faults = result
    assert page.is_file() and len(findings) == 2 and faults == []
    assert list(result.runs.columns[:7]) == COLUMNS and len(result.runs) == 16
    assert result.runs.groupby("algorithm")["success"].mean().to_dict() == {"<quick>": 1, "poor": 0}
    assert result.tests[["algorithm", "opponent", "role", "effect_size", "outcome"]].to_numpy().tolist() == [
        ["<quick>", "short", "own", 1, "better"],
        ["poor", "short", "own", 0, "worse"],
        ["<quick>", "poor", "guest", 1, "better"],
    ]
    assert result.tests["p"].tolist() == pytest.approx([4 / math.comb(38, 8)] * 2 + [2 / math.comb(16, 8)], 1e-9, 0)
    assert "<table" in result._repr_html_() and "<quick>" not in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).tests.equals(result.tests)


def test_a_file_of_the_users_is_never_replaced_and_is_named_before_any_run(toy, tmp_path):
    calls = []

    def mine(fun, *_):
        calls.append(fun([0.5]))

    again = partial(compare, mine, toy, problems="depth", runs=2, out=tmp_path)
    folder = tmp_path / "results" / "compare" / "toy2031-mine"
    write_folder(folder, {"runs.csv": "mine", "notes.txt": "mine"})
    with pytest.raises(InputError, match=r"runs\.csv was not written by optrepro"):
        again()
    assert not calls and (folder / "runs.csv").read_bytes() == b"mine"

    write_folder(folder, {"README.md": "## Provenance\n\nThe paper's methods: results digest"})  # as releases wrote it
    assert again().page.parent == folder and (folder / "notes.txt").read_bytes() == b"mine"
    write_folder(folder, {"tests.tex": "edited"})
    with pytest.raises(InputError, match=r"tests\.tex was changed after optrepro wrote it"):
        again(runs=3)
    assert (folder / "tests.tex").read_bytes() == b"edited"
