"""What `judge` writes, and the flags that give its facts for each problem."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from optrepro import judge
from optrepro.common.validation import InputError
from optrepro.workflows.judge.page import page_of
from optrepro.workflows.judge.spread import MOST_PANELS, panels_of, shown_panels, spread_figure
from optrepro.workflows.runs.table import samples_of

from .made_up_pdfs import Page, write_pdf

RNG = np.random.default_rng(1)
RUNS = {"F1": RNG.normal(10, 1, 200), "F2": RNG.normal(-200, 20, 200)}
TABLE = [["Table IV"], ["F", "DE"], ["F1", "10.1 (1.02)"], ["F2", "-199 (20.3)"]]
COMMAND = ("judge", "table.csv", "runs.csv", "--paper-runs", "30")


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("optrepro.workflows.reports.page_files.render", lambda *_: {"png": b""})  # drawing is slow
    Path("table.csv").write_text("\n".join(map(",".join, TABLE)), encoding="utf-8")
    pd.DataFrame(RUNS).to_csv("runs.csv", index=False)


def test_out_writes_its_own_files_again_but_never_the_users(optrepro, inputs):
    Path("mine").mkdir()
    Path("mine/verdicts.csv").write_text("my own", encoding="utf-8")
    status, _, error = optrepro(*COMMAND, "--out", "mine", "--junit", "judge.xml")
    assert status == 2 and "verdicts.csv was not written by optrepro" in error and not Path("judge.xml").exists()
    assert [path.read_text(encoding="utf-8") for path in Path("mine").iterdir()] == ["my own"]

    for flags in ([], ["--statistic", "mean"]):
        assert optrepro(*COMMAND, *flags, "--out", "new", "--junit", "judge.xml")[0] == 0
    assert r"\begin{tabular}" in Path("new/judged-table-iv.tex").read_text(encoding="utf-8")
    paragraph = Path("new/paragraph.txt").read_text(encoding="utf-8")
    assert all(paragraph[:40] in Path("new", name).read_text(encoding="utf-8") for name in ("README.md", "index.html"))


def test_from_a_pdf_and_a_folder_of_runs_to_a_paragraph(optrepro, inputs):
    page = Page()
    page.text(50, 100, "Table 4: Errors of 30 runs.")
    page.rows(50, 115, TABLE[1:])
    write_pdf(Path("paper.pdf"), page)
    Path("runs").mkdir()
    for problem, values in RUNS.items():
        pd.DataFrame({"problem": problem, "value": values}).to_csv(f"runs/{problem}.csv")
    assert optrepro("judge", "paper.pdf", "runs", "--table", "4", "--paper-runs", "30", "--out", "sent")[0] == 0
    paragraph = Path("sent/paragraph.txt").read_text(encoding="utf-8")
    assert "the 4 values in Table 4 of the paper" in paragraph and "Table 4 is reproduced" in paragraph


def test_the_folder_of_an_earlier_release_is_written_again(optrepro, inputs):
    Path("old").mkdir()
    Path("old/README.md").write_text("# table.csv, judged against runs.csv\n", encoding="utf-8")
    Path("old/verdicts.csv").write_text("paper,table,problem\n", encoding="utf-8")
    assert optrepro(*COMMAND, "--out", "old")[0] == 0
    assert "10.1" in Path("old/verdicts.csv").read_text(encoding="utf-8")


def test_control_characters_reach_no_output(optrepro, inputs):
    name = "D\x1b[2J\x07\x9b\u202eE"
    Path("table.csv").write_text(f"Table 1: {name}\nF,{name},x{name}\nF1,10.1 (1.0),5.5 (0.5)", encoding="utf-8")
    runs = pd.DataFrame({"problem": ["F1", name] * 100, "value": RUNS["F1"], "algorithm": name, name: 1})
    runs.to_csv("r\x1b.csv", index=False)
    status, out, _ = optrepro("judge", "table.csv", "r\x1b.csv", "--paper-runs", "30", "--out", "o", "--junit", "o/j")
    written = [path.read_text(encoding="utf-8") for path in Path("o").iterdir()]
    assert status == 0 and not re.search("[\x1b\x07\x9b\u202e]", "".join([out, *written]))


def test_the_paragraph_gives_the_runs_the_test_the_result_and_its_resolution():
    report = judge(TABLE, RUNS, 30)
    for part in ("the 4 values in Table IV", "30 runs of DE on F1 and F2", "a rerun of 200 runs", "1% level (p "):
        assert part in report.paragraph
    assert "Table IV is reproduced: it agrees with the rerun" in report.paragraph
    assert (
        f"an error of a factor of {report.tables[0].resolution:.3g} in all its values at once nine" in report.paragraph
    )
    failed = judge(TABLE[1:], {name: 2 * values for name, values in RUNS.items()}, 30).paragraph
    assert "in the published table" in failed and "The table is not reproduced" in failed and "Table 1" not in failed


def test_the_tolerance_parts_reproduced_from_consistent(optrepro, inputs):
    assert "Table IV is reproduced" in optrepro(*COMMAND)[1]
    status, out, _ = optrepro(*COMMAND, "--tolerance", "1.001", "--junit", "judge.xml")
    assert status == 0 and "Table IV is consistent with your runs" in out and "a factor of 1.1 " in out
    assert "<skipped" in Path("judge.xml").read_text(encoding="utf-8")


def test_a_few_clear_misses_are_named_and_fail():
    runs = {f"F{number}": RNG.normal(10, 1, 100) for number in range(1, 13)}
    rows = [["F", "DE"], *([name, "10.0 (1.0)"] for name in list(runs)[:-1]), ["F12", "0.0100 (0.0010)"]]
    report = judge(rows, runs, 30, optimum=0)
    assert not report.passed and "<failure" in report.junit()
    assert re.search(r"agrees with your runs, except on F12 \((1,000|990) times lower\)", str(report))


def test_a_problem_may_have_an_optimum_and_a_success_of_its_own(optrepro, inputs):
    status, _, error = optrepro(*COMMAND, "--optimum", "0")
    assert status == 2 and "F2: a run has" in error and "--optimum F8=" in error
    assert optrepro(*COMMAND, "--optimum", "0", "--optimum", "f_2=-400")[0] == 0
    report = judge(TABLE, RUNS, 30, optimum={"*": 0, "F2": -400}, success={"*": 10, "F2": -200})
    assert [each.origin for each in report.verdicts if each.statistic == "mean"] == [0, -400]
    assert report.runs["success"].tolist() == [*(RUNS["F1"] <= 10), *(RUNS["F2"] <= -200)]


def test_each_problems_runs_meet_the_row_of_their_own_generations():
    rows = [["F", "Gen", "DE"], ["F1", "500", "10.1 (1.02)"], ["F1", "2000", "0.1 (0.01)"], ["F2", "90", "-199 (20)"]]
    report = judge(rows, {"F1": {50_000: RUNS["F1"]}, "F2": {9_000: RUNS["F2"]}}, 30, population=100)
    assert {each.statistic for each in report.verdicts if each.runs} == {
        "mean@50000",
        "sd@50000",
        "mean@9000",
        "sd@9000",
    }
    assert report.passed and "no value there: F1 after 200,000 evaluations" in str(report)


def test_one_table_is_chosen_by_its_number():
    rows = [*TABLE, ["Table V"], ["F", "DE"], ["F1", "1.01 (0.1)"], ["F2", "-19 (2.0)"]]
    assert judge(rows, RUNS, 30, table_number="IV") and not judge(rows, RUNS, 30, table_number="V")


def test_one_algorithm_spelt_in_two_ways_is_refused_unless_the_table_has_both():
    runs = {("F1", "DE"): RUNS["F1"][:100], ("F1", "DE*"): RUNS["F1"][100:]}
    with pytest.raises(InputError, match=r"DE\* on F1: this may be DE on F1 too"):
        judge(TABLE, runs, 30, algorithm="DE")
    rows = [["F", "DE", "DE*"], ["F1", "10.1 (1.0)", "9.9 (1.0)"]]
    assert judge(rows, runs, 30).runs["algorithm"].unique().tolist() == ["DE", "DE*"]


def test_a_setting_among_the_problems_columns_is_asked_about():
    runs = pd.DataFrame(RUNS | {"NP": np.repeat([50, 100], 100)})
    with pytest.raises(InputError, match=r"NP is no problem of the table.*--where NP=50"):
        judge(TABLE, runs, 30)
    assert judge(TABLE, runs, 30, where={"NP": 100}).runs["value"].tolist() == [*RUNS["F1"][100:], *RUNS["F2"][100:]]


def test_the_figure_puts_each_published_value_on_its_runs():
    runs = RUNS | {"F3": np.append(0, 10 ** RNG.uniform(-20, -10, 99))}
    report = judge([*TABLE, ["F3", "1e-3 (1e-4)"]], runs, 30)
    first, _, third = page_of(report).figures[0].draw().axes
    dots, published, interval, rounding = first.lines
    mean = report.verdicts[0]
    assert sorted(dots.get_xdata()) == sorted(RUNS["F1"]) and list(published.get_xdata()) == [10.1]
    assert list(interval.get_xdata()) == [mean.low, mean.high] and published.get_marker() == "D"
    assert list(rounding.get_xdata()) == pytest.approx([10.05, 10.15])
    assert list(third.lines[1].get_xdata()) == [-3] and third.lines[1].get_marker() == "X"
    assert "0" in [label.get_text() for label in third.get_xticklabels()]

    samples = {key[:2]: sample for key, sample in samples_of(report.runs).items()}
    agreeing, _, missing = panels_of(report.verdicts, samples)
    assert shown_panels([agreeing] * MOST_PANELS + [missing])[-1] is missing
    assert len(spread_figure([missing]).axes) == 1


def test_a_notebook_shows_the_table():
    shown = judge([["F", "A<B"], *TABLE[2:]], RUNS, 30)._repr_html_()
    assert "<td>10.1</td>" in shown and "<td>reproduced</td>" in shown and "A&lt;B" in shown
