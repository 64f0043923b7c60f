"""What `judge` says of the part of a table that it tested, and of the values that miss."""

import numpy as np
import pytest

from optrepro.workflows.judge import judge
from optrepro.workflows.judge.spread import grid_of, panels_of, shown_panels
from optrepro.workflows.runs.table import samples_of

RNG = np.random.default_rng(3)
RUNS = {f"F{number}": RNG.normal(10, 1, 100) for number in range(1, 9)}


@pytest.mark.parametrize(("maximise", "worth"), [(False, "worse"), (True, "better")])
def test_a_verdict_on_a_part_names_that_part(maximise, worth):
    rows = [["Table 3"], ["F", "DE"], ["F1", "20.0 (1.0)"], ["F2", "50.0 (1.0)"], ["F9", "7.5 (1.0)"]]
    report = judge(rows, RUNS, 30, maximise=maximise)
    for text in (report.paragraph, str(report)):
        assert "The tested part of Table 3 (4 of its 6 values) is not reproduced" in text
    assert "of 30 runs of DE on F1 and F2." in report.paragraph
    assert f"a higher result is a {worth} one" in report.paragraph
    assert report.paragraph.index("the mean on F2") < report.paragraph.index("the mean on F1")
    assert [row[0] for row in report.as_printed(report.tables[0]).blocks[0].rows] == ["F1", "F2"]


def test_all_misses_of_a_table_that_agrees_are_counted_and_the_largest_named():
    report = judge([["F", "Mean"], *([name, f"{runs.mean():.1f}"] for name, runs in RUNS.items())], RUNS, 30)
    assert report.passed and "Taken singly" not in report.paragraph
    by_chance = {"verdict": "close", "by_chance": True}
    rare = {"verdict": "inconclusive", "needs_rare_run": True}
    for place, (factor, changes) in enumerate([(1.1, by_chance), (1.2, by_chance), (1.3, rare), (1.5, rare)]):
        value = report.verdicts[place]
        ours = value.claimed[0] / factor
        report.verdicts[place] = value._replace(regenerated=ours, **changes)
    text = report.paragraph
    assert "4 of the 8 values lie outside their intervals. This is not evidence enough against the table" in text
    assert "The 3 largest differences are, in order of size: the mean on F4" in text and "the mean on F1" not in text


def test_an_extreme_of_one_set_of_runs_is_called_so():
    runs = {"F1": np.linspace(9, 11, 26)}  # nearly every set of 25 holds the highest
    report = judge([["F", "Mean", "Max"], ["F1", "5.0", "5.5"]], runs, 25)
    assert "one set of 25 of the runs 11" in str(report) and "(also the highest of all 26)" in str(report)
    assert "from one set of 25 of its runs" in report.paragraph
    assert "one set" not in str(judge([["F", "Mean"], ["F1", "5.0"]], runs, 25))


def test_a_row_of_the_figure_holds_the_counts_of_one_problem():
    problems = ["F1", "F2", "F3"]
    rows = [["FES", "", *problems], ["1000", "Mean", *["20.0"] * 3], ["2000", "Mean", *["10.0"] * 3]]
    report = judge(rows, {name: {1000: RUNS[name] + 10, 2000: RUNS[name]} for name in problems}, 30)
    samples = {key[:2]: sample for key, sample in samples_of(report.runs).items()}
    grid = grid_of(shown_panels(panels_of(report.verdicts, samples)))
    titles = [[f"{name}, after {count} evaluations" for count in ("1,000", "2,000")] for name in problems]
    assert [[panel.title for panel in row] for row in grid] == titles
