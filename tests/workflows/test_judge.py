"""`optrepro judge` and its Python function."""

import math
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.files import csv_text, read_csv
from optrepro.workflows.judge import judge
from optrepro.workflows.judge.page import page_of
from optrepro.workflows.published.of_study import published
from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.study import Setup, Study
from optrepro.workflows.study.home import Home
from optrepro.workflows.verdicts.judging import judge_paper
from optrepro.workflows.verdicts.record import verdicts_csv

MEANS = {"F1": 10.0, "F2": 200.0, "F3": 3000.0, "F4": 0.4}


def results(runs=200, seed=1, factor=1.0, spread=0.1):
    rng = np.random.default_rng(seed)
    return {problem: factor * rng.normal(mean, spread * mean, runs) for problem, mean in MEANS.items()}


def table(**changes):
    cells = {problem: f"{x.mean():.2E} ({x.std(ddof=1):.2E})" for problem, x in results(30, 2, **changes).items()}
    return [["Function", "DE"], *map(list, cells.items())]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(rows, runs):
        Path("table.csv").write_text(csv_text(rows), encoding="utf-8")
        lines = [(problem, value) for problem, values in runs.items() for value in values]
        Path("runs.csv").write_text(csv_text([("problem", "value"), *lines]), encoding="utf-8")
        return "judge", "table.csv", "runs.csv", "--paper-runs", "30"

    return write


def test_an_honest_table_passes_and_gets_its_files(optrepro, files):
    rows = [[*row, "PSO" if row[0] == "Function" else "1.5 (0.5)"] for row in table()]
    status, out, _ = optrepro(*files(rows, results()), "--algorithm", "de", "--out", "page", "--junit", "ci/judge.xml")
    assert status == 0 and "The tested part of Table 1 (8 of its 16 values) is reproduced" in out
    assert "Algorithms not run: PSO." in out
    assert out.startswith("table.csv has 16 values: 4 problems, 2 algorithms, 2 statistics (mean, sd).")
    verdicts = read_csv(Path("page/verdicts.csv"))
    assert {(each["verdict"], each["note"]) for each in verdicts if each["variant"] == "PSO"} == {
        ("not judged", "not run")
    }
    assert [each["verdict"] for each in read_csv(Path("page/table_verdicts.csv"))] == ["reproduced"]
    mean, sd = (each["published"] for each in verdicts[:2])
    assert f"|F1|{mean} ({sd})|" in Path("page/README.md").read_text(encoding="utf-8")
    suite = ElementTree.parse("ci/judge.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "skipped")] == ["1", "0", "0"]


def test_a_table_that_departs_fails_with_its_worst_miss_first(optrepro, files):
    runs = results(factor=1.2)
    runs["F3"] *= 10
    status, out, _ = optrepro(*files(table(), runs), "--junit", "judge.xml")
    assert status == 1 and out.split("prediction intervals:\n")[1].startswith("  DE on F3, mean: published")
    assert "F3" in ElementTree.parse("judge.xml").find("testsuite/testcase/failure").text


def test_a_pass_without_power_is_not_conclusive():
    report = judge(table(spread=0.3), results(runs=4, spread=0.3), 30, optimum=0)
    assert report and not report.conclusive and "Table 1 is consistent with your runs" in str(report)
    assert "<skipped" in report.junit()


def test_it_says_when_only_the_deviations_differ():
    rows = [["F", "Mean", "Std"], *([name, f"{x.mean():.3e}", f"{x.std() / 5:.3e}"] for name, x in results().items())]
    report = judge(rows, results(), 30)
    assert not report and "\n\nAll 4 means that were judged in Table 1 agree with the runs." in str(report)
    page = page_markdown(page_of(report))
    assert page.index("All 4 means") < page.index("**Table 1 ")
    assert "All the means agree. The deviation does not for F1, F2, F3, F4." in page
    assert "means that were judged" not in str(judge(rows, results(factor=2), 30))


@pytest.mark.parametrize("maximise", [False, True])
def test_best_is_the_best_of_the_papers_runs(maximise):
    pick = np.max if maximise else np.min
    rows = [["F", "Best"], *([name, f"{pick(x):.3e}"] for name, x in results(30, 2).items())]
    assert judge(rows, results(), 30, maximise=maximise)
    assert not judge(rows, results(), 30, maximise=not maximise)


def test_rates_need_a_criterion_and_nothing_judged_is_no_pass():
    rows = [["F", "SR (%)"], ["F1", "50"]]
    (verdict,) = judge(rows, {"F1": np.arange(200)}, 100, success=99.5).verdicts
    assert (verdict.regenerated, verdict.verdict) == (50, "reproduced")
    with pytest.raises(ValueError, match="--success"):
        judge(rows, {"F1": np.arange(200)}, 100)


@pytest.mark.parametrize("optimum", [-450, 390])
def test_errors_against_raw_values_are_noticed(optimum):
    rows = [["F", "Mean"], ["F1", "0.0139"]]
    raw = {"F1": optimum + np.random.default_rng(0).exponential(0.014, 100)}
    assert "One side may hold errors" in str(judge(rows, raw, 25))
    with pytest.raises(InputError, match="looks like an error"):
        judge(rows, raw, 25, optimum=optimum)
    assert "One side" not in str(judge(rows, {"F1": raw["F1"] - optimum + 3.98}, 25))  # a local minimum


def test_the_function_takes_arrays_columns_and_paths_alike(files):
    runs = results(runs=50)
    files(table(), runs)
    columns = {"function": np.repeat(list(runs), 50), "error": np.concatenate(list(runs.values()))}
    by_cell = {(problem, "DE"): values for problem, values in runs.items()}
    found = [verdicts_csv(judge("table.csv", each, 30).verdicts) for each in ("runs.csv", runs, columns, by_cell)]
    assert len(set(found)) == 1


def test_two_spellings_of_one_name_in_the_runs_are_refused():
    with pytest.raises(InputError, match="f01: this may be F1 too"):
        judge([["F", "Mean"], ["F1", "1.5"]], {"F1": [1, 2], "f01": [3, 4]}, 25)


def test_the_workflow_gives_the_same_verdicts(tmp_path):
    rng = np.random.default_rng(3)
    runs = {problem: {1000: 5 + rng.lognormal(3, 1, 80), 5000: rng.random(80)} for problem in ("F1", "F2")}
    rows = [["FEs", "", "F1", "F2"], ["1000", "Best", "7.9", "30.1"], ["", "7th", "15.2", "40.3"]]
    rows += [["", "Mean", "38.0", "55.2"], ["", "Std", "41.0", "9.5"], ["5000", "Mean", "0.52", "0.00E+00"]]
    rows += [["", "SR (%)", "12", "100"]]
    path = tmp_path / "published.csv"
    path.write_text(csv_text(rows), encoding="utf-8")
    setup = Setup("sphere", 2, "de", 5000, counts=(1000, 5000), errors=True, success=0.1, floor=1e-8)
    study = Study("", lambda *_: setup, [(problem, "DE") for problem in runs], paper_runs=25)
    study = replace(study, home=Home("published", tmp_path, published=path))
    samples = {
        f"{problem}/DE/default": Sample(
            {f"best@{count}": values for count, values in at.items()}
            | {"best": at[5000], "evaluations": np.full(80, 5000.0), "success": (at[5000] <= 0.1).astype(float)}
        )
        for problem, at in runs.items()
    }
    workflow = judge_paper(study, Statistics("published", 1, False, {}, samples))
    report = judge(path, runs, 25, optimum=0, success=0.1, floor=1e-8, algorithm="DE")
    assert replace(report.judgement, columns=()).text() == replace(workflow, columns=()).text()
    assert len({verdict.verdict for verdict in report.verdicts}) > 2


def test_nearly_equal_runs_get_the_workflows_verdicts(tmp_path):
    rng = np.random.default_rng(4)
    runs = {f"F{digits}": 1000 + rng.normal(0, 10.0**-digits, 80) for digits in (5, 6, 7, 12)}
    rows = [["F", "Mean", "Std"], *([name, f"{x.mean():.13f}", f"{x.std():.2e}"] for name, x in runs.items())]
    path = tmp_path / "published.csv"
    path.write_text(csv_text(rows), encoding="utf-8")
    study = Study("", lambda *_: Setup("sphere", 2, "de", 5000), [(name, "DE") for name in runs], paper_runs=25)
    study = replace(study, home=Home("published", tmp_path, published=path))
    unknown = np.full(80, math.nan)
    samples = {
        f"{name}/DE/default": Sample({"best": x, "evaluations": unknown, "success": unknown})
        for name, x in runs.items()
    }
    stored = tmp_path / "statistics.json"
    stored.write_text(Statistics("published", 1, False, {}, samples).text(), encoding="utf-8")
    workflow = judge_paper(study, Statistics.load(stored))
    report = judge(path, runs, 25, optimum=0, algorithm="DE")
    assert replace(report.judgement, columns=()).text() == replace(workflow, columns=()).text()


def test_a_folder_names_a_count_that_its_runs_will_not_record(tmp_path):
    path = tmp_path / "published.csv"
    study = Study("", lambda *_: Setup("sphere", 2, "de", 5000), [("F1", "DE")], paper_runs=25)
    study = replace(study, home=Home(folder=tmp_path, published=path))
    path.write_text("Table 1: after 5000 evaluations\nF,DE,PSO\nF1,1.5 (0.5),2.5 (0.5)", encoding="utf-8")
    assert [row.statistic for row in published(study) if row.variant == "DE"] == ["mean", "sd"]
    path.write_text("F,1000,5000\n,Mean,Mean\nF1,1.5,nan", encoding="utf-8")
    with pytest.raises(InputError, match=r"(?s)'nan' is not a number.*needs 1000 among the counts"):
        published(study)


def test_it_imports_neither_numba_nor_snakemake(files):
    words = [*files(table(), results(runs=20)), "--junit", "judge.xml"]
    code = (
        f"import sys; from optrepro.tools.commands.main import main; assert main({words}) == 0; "
        "assert not {'numba', 'llvmlite', 'snakemake', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--floor", "1e-8"], "needs --optimum"),
        (["--optimum", "5"], "better than the optimum"),
        (["--optimum", "-4.5e2", "--success", "-500"], "better than --optimum"),
        (["--optimum", "nan"], "finite"),
        (["--statistic", "mode"], "unknown statistic"),
        (["--junit", "runs.csv"], "overwrite the input"),
        (["--out", "runs.csv"], "is a file"),
        (["--out", "."], "README.md was not written by optrepro"),
        (["--junit", "README.md"], "README.md was not written by `optrepro judge`"),
        (["--optimum", "F9=1"], "names the problem F9, but the table has F1"),
        (["--optimum", "F1=0", "--floor", "1e-8"], "needs --optimum on F2"),
        (["--optimum", "0", "--optimum", "F1=-5", "--success", "1"], "needs its own --success F1=X"),
        (["--column", "value=colour"], "unknown kind of column 'colour'"),
        (["--column", "host=ignore"], "names the column host, but runs.csv has problem, value"),
        (["--where", "problem=F9"], "keeps no row of runs.csv: problem has F1, F2, F3, F4"),
        (["--population", "0"], "at least 1"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(optrepro, files, flags, message):
    Path("README.md").write_text("# My project", encoding="utf-8")
    status, out, error = optrepro(*files(table(), results(runs=5)), *flags)
    assert (status, out) == (2, "") and message in error
    assert sorted(path.name for path in Path().iterdir()) == ["README.md", "runs.csv", "table.csv"]


def test_a_count_that_the_runs_do_not_reach_is_not_judged():
    rows = [["F", "1000", "5000"], ["", "Mean", "Mean"], ["F1", "0.5", "0.00E+00"]]
    values = np.linspace(0.1, 0.9, 50)

    def judged(runs, **facts):
        return [each.verdict != "not judged" for each in judge(rows, {"F1": runs}, 25, **facts).verdicts]

    assert judged({1000: values}) == [True, False]
    assert judged({1000: values, 2000: values * 1e-9}, optimum=0, floor=1e-8) == [True, True]  # they stopped, solved
    assert judged({500: values, 5000: values / 2}) == [False, True]
    assert judged({1010: values, 5010: values / 2}) == [True, True]
    with pytest.raises(InputError, match="add a column `evaluations`"):
        judged(values)
    with pytest.raises(InputError, match="add --maximise"):
        judged({1000: values, 5000: values * 2})
    with pytest.raises(InputError, match="the result inf"):
        judged({1000: values + math.inf, 5000: values})
