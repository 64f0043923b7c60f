"""What `judge` answers to a table pasted without its blank cells, to a part of a table, and to the wrong files."""

import numpy as np
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.judge import judge
from optrepro.workflows.judge.paragraph import p_text
from optrepro.workflows.published.reading import read_table
from optrepro.workflows.published.record import Context

ROWS = "F1 10.1 1.02 7.5 0.5\nF2 199 20.3 8.5 0.6"
RUNS = {"F1": np.random.default_rng(1).normal(10, 1, 200), "F2": np.random.default_rng(2).normal(200, 20, 200)}


@pytest.fixture
def read(tmp_path):
    def published(text):
        path = tmp_path / "table.txt"
        path.write_text(text, encoding="utf-8")
        return read_table(path, Context(30))

    return published


def parted(text, delimiter):
    return text.replace(" ", delimiter).replace("_", "")


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "headings",
    ["F DE PSO\nAve Std Ave Std", "DE PSO\nFunction Ave Std Ave Std", "DE PSO\nAve Std Ave Std"],
)
def test_headings_without_their_blank_cells_are_read(read, headings, delimiter):
    found = read("Table 5\nResults of 30 runs.\n" + parted(f"{headings}\n{ROWS}", delimiter))
    assert found.rows == read("Table 5\n\n" + parted(f"F DE _ PSO _\n_ Ave Std Ave Std\n{ROWS}", ",")).rows
    assert found.notes == ["Each of the headings DE, PSO is read as spanning 2 columns: Ave, Std."]


@pytest.mark.parametrize(
    "text",
    [
        parted(f"F DE _ PSO\nAve Std Ave Std\n{ROWS}", "\t"),
        parted(f"F DE PSO _ _\nAve Std Ave Std _\n{ROWS}", ","),
        parted(f"F DE PSO\n_ Ave Std Ave Std\n{ROWS}", ","),
        f"| F DE | | PSO |\n| --- | --- | --- |\n| Ave | Std | Ave Std |\n{ROWS}",
        f"Unimodal functions\nF DE PSO\nAve Std Ave Std\n{ROWS}",
        "F Ave Std\nDE PSO DE PSO\nF1 10.1 7.5 1.02 0.5\nF2 199 8.5 20.3 0.6",
    ],
)
def test_each_value_comes_under_its_own_headings(read, text):
    found = {row[2:4]: row.value for row in read(text).rows if row.problem == "F2"}
    assert found == {("DE", "mean"): "199", ("DE", "sd"): "20.3", ("PSO", "mean"): "8.5", ("PSO", "sd"): "0.6"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"F DE\nAve Std Ave Std\n{ROWS}", "line 1: its names .DE. .* 2 repeats"),
        (f"GA DE PSO\nAve Std Ave Std\n{ROWS}", "line 1: its names .GA, DE, PSO. .* 2 repeats"),
        (f"F DE PSO GA\nAve Std Ave Std Ave Std\n{ROWS}", "line 1: .* make 7 columns, but the rows have 5"),
        (f"F D=10 D=30\nDE PSO\nAve Std Ave Std\n{ROWS}", "line 2: three rows of headings"),
        (f"F DE PSO\nAve Std Ave Std\n{ROWS}\nF3 1.5 0.5", "line 5: only spaces part its cells"),
        (
            parted(f"F Mean Std\n{ROWS}", "\t"),
            r"line 2 \(and 3\): it has more cells than the headings; [^\n]* spans it$",
        ),
        ("F,Mean,Std\nF1,1.5,0.5\nF2 2.5 0.5", "line 3: only spaces part its cells, but ','"),
        ("F Mean\nF1 1.5E(cid:4)3\nF2 2.5E(cid:4)3", r"line 2: \(cid:4\) stands for a sign"),
    ],
)
def test_headings_in_doubt_are_refused_once(read, text, message):
    with pytest.raises(InputError, match=f"table.txt, {message}"):
        read(text)


@pytest.mark.parametrize(
    "rows",
    [
        [["F", "Ave", "Std"], ["F1", "10.1", "0.01"], ["F2", "199", "0.2"]],
        [["F", "DE"], ["F1", "10.1 (0.01)"], ["F2", "199 (0.2)"]],
        [
            ["table", "problem", "variant", "statistic", "value"],
            ["1", "F1", "DE", "mean", "10.1"],
            ["1", "F1", "DE", "std", "0.01"],
        ],
    ],
)
def test_a_statistic_is_judged_alone(rows):
    report = judge(rows, RUNS, 30, statistic="mean")
    assert report.passed and {each.statistic for each in report.verdicts} == {"mean"}
    assert "Left out by --statistic: sd." in str(report) and "10.1" in report._repr_html_()
    assert not judge(rows, RUNS, 30, statistic="sd").passed


def test_a_statistic_that_the_table_lacks_is_refused():
    with pytest.raises(InputError, match="asks for median, but the headings of table give mean"):
        judge([["F", "Ave"], ["F1", "10.1"]], RUNS, 30, statistic="median")


def test_a_table_that_is_not_judged_is_no_conclusive_pass():
    runs = RUNS | {"F3": RUNS["F2"]}
    impossible = [["Table 2"], ["F", "DE"], ["F2", "-5.5 (-1.5)"]]
    report = judge(
        [["Table 1"], ["F", "DE"], ["F1", "10.1 (1.02)"], ["F3", "199 (20.3)"], *impossible], runs, 30, optimum=0
    )
    assert [table.verdict for table in report.tables] == ["reproduced", "not judged"]
    assert report.passed and not report.conclusive
    with pytest.raises(InputError, match=r"nothing in table can be judged.*F2: The mean, -5.5, lies below the optimum"):
        judge(impossible, RUNS, 30, optimum=0)


def test_a_broken_optimiser_fails_although_the_deviations_are_impossible():
    report = judge([["F", "Ave", "Std"], ["F1", "2.5e-20", "0.04"]], {"F1": 1000.0 + np.arange(40)}, 30, optimum=0)
    assert not report.passed and "One side may hold errors" in str(report)


def test_what_was_not_run_is_named_and_counted_apart():
    rows = [["F", "DE", "PSO"], ["F1", "10.1", "3.5"], ["F2", "199", "4.5"], ["F3", "1.5", "5.5"]]
    text = str(judge(rows, RUNS, 30, algorithm="DE", statistic="mean"))
    assert "Algorithms not run: PSO. Problems not run: F3." in text
    assert "Its values: 2 reproduced; 1 on problems that were not run; 3 of other algorithms." in text


def test_a_deviation_is_not_told_to_get_a_deviation():
    text = str(judge([["F", "Ave", "Std"], ["F1", "10.1", "25.0"]], {"F1": RUNS["F1"][:40]}, 30))
    assert "More runs would show whether" in text


def test_the_ends_of_a_p_value_are_not_given_as_exact():
    assert [p_text(p) for p in (1.0, 0.074, 0.0001)] == ["p > 0.5", "p = 0.074", "p ≤ 0.0001"]


@pytest.mark.parametrize("table", ["F,DE\nF1,10.1 (1.0)", "F,Best,Mean\nF1,8.1,10.1"])
def test_swapped_files_are_named(tmp_path, table):
    files = {"table": table, "runs": "problem,value\nF1,9.5\nF1,10.5\nF1,11.5"}
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="give the table first"):
        judge(tmp_path / "runs", tmp_path / "table", 30)
