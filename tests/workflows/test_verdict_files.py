"""What is kept of a verdict: its fields, its histogram and its files."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from optrepro.workflows.files import json_text
from optrepro.workflows.published.of_study import Row
from optrepro.workflows.verdicts.judging import judge_reading
from optrepro.workflows.verdicts.quantities import rate
from optrepro.workflows.verdicts.record import Judgement, TableVerdict, Verdict, tables_csv, verdicts_csv
from optrepro.workflows.verdicts.values import value_of
from optrepro.workflows.verdicts.words import Range

from .made_up_runs import ending, made_up, normal, succeeding

VERDICT = Verdict("paper", "1", "p", "v", "mean", "default", "3")


def verdict_on(sample, statistic, value, paper_runs=30):
    return judge_reading(made_up([sample], [(0, statistic, value)], paper_runs)).verdicts[0]


def test_the_columns_of_the_csv_files():
    wide = VERDICT._replace(regenerated=1 / 3, runs=9, verdict="inconclusive", wide=True, inside=True, reason="why")
    assert verdicts_csv([VERDICT, wide._replace(note="n")]).splitlines() == [
        "paper,table,problem,variant,statistic,reading,published,regenerated,low,high,runs,verdict,interval,inferred,"
        "wide,printed,note,word",
        "paper,1,p,v,mean,default,3,,,,0,not judged,,no,no,,,not judged",
        "paper,1,p,v,mean,default,3,0.3333333,,,9,not judged,,no,yes,,why; n,consistent",
    ]
    table = TableVerdict("paper", "1", "default", 4, 0.001, "not reproduced", "", exceptions=["F1"])
    assert tables_csv([table]).splitlines()[1] == "paper,1,default,4,0.001,not reproduced,agrees with exceptions,,"


def test_a_verdict_says_nothing_that_was_not_found():
    flags = ("contradicted", "needs_rare_run", "inside", "by_chance", "origin", "floor")
    assert not any(getattr(VERDICT, name) for name in flags)
    assert VERDICT._replace(verdict="inconclusive").word == "inconclusive"
    assert (VERDICT.id, VERDICT._replace(table="conclusions").id) == ("1/p/v/mean/default", "conclusions/p/v/default")
    table = TableVerdict("paper", "1", "default", 0, math.nan, "not judged", "")
    assert (table.values, table.rates) == (0, 0)


@pytest.mark.parametrize("version", [2, 3])
def test_an_earlier_file_keeps_each_of_its_fields(version):
    path = Path(__file__).parents[1] / f"stored/v{version}/verdicts/hansen2011.json"
    written, again = json.loads(path.read_bytes()), json.loads(Judgement.load(path).text())
    for name, old in written["verdicts"].items():
        new = dict(zip(again["fields"], again["verdicts"][name], strict=True))
        assert [new[field] for field in written["fields"]] == old
    assert [each[:8] for each in again["tables"]] == [each[:8] for each in written["tables"]]


def test_a_table_of_format_3_keeps_its_family_and_its_number_of_values(tmp_path):
    table = ["paper", "GA", "default", 4, 0.5, "inconclusive", "why", "", 0.4, "small", 8, 2, 200]
    text = json_text({"fields": [], "tables": [], "columns": [table]}, "verdicts", {})
    (path := tmp_path / "verdicts.json").write_text(text, encoding="utf-8")
    (column,) = Judgement.load(path).columns
    assert (column.family, column.values, column.word) == ("small", 8, "consistent") and math.isnan(column.resolution)


def test_a_paper_may_say_what_its_value_stands_for_and_a_missing_one_stands_for_nothing():
    samples, row = made_up([succeeding(2, 4)]), Row("1", "0", "v", "success_percent", "50")
    assert value_of(row, rate("0", "v").but(claim=Range(40, 60)), samples).claim == Range(40, 60)
    assert value_of(row._replace(value=""), rate("0", "v"), samples).claim is None


def test_a_verdict_holds_what_a_page_needs():
    found = verdict_on(ending(np.linspace(4, 6, 60)), "mean", "5.00")
    assert (found.runs, found.measure, found.cells, found.cell) == (60, "best", [["0", "v"]], ("0", "v"))
    assert (found.claimed, found.floor, found.origin, found.inferred) == ([4.995, 5.005], 0.01, 0, False)
    assert math.isnan(found.whole) and found.interval == "prediction for 30 runs, with fitted tails"
    assert verdict_on(ending([4, 5, 6]), "best", "5", 1).interval == "prediction for 1 run, with fitted tails"


@pytest.mark.parametrize(
    ("runs", "spread"),
    [
        (np.arange(1.0, 25), ["runs", 1, 24, False, [1] * 24]),
        ([1, 100], ["runs", 1, 100, False, [1] + [0] * 22 + [1]]),
        (2.0 ** np.arange(24), ["runs", 1, 2**23, True, [1] * 24]),
        ([0, 1000], ["runs", 0, 1000, False, [1] + [0] * 22 + [1]]),
        ([7, 7, 7], ["runs", 7, 7, False, [3]]),
    ],
)
def test_the_histogram_of_runs(runs, spread):
    assert verdict_on(ending(runs), "median", "5").spread == spread


@pytest.mark.parametrize(("paper_runs", "width", "bins"), [(4, 25, 5), (23, 100 / 23, 24), (24, 200 / 24, 13)])
def test_the_histogram_of_a_rate_has_whole_counts_in_each_bin(paper_runs, width, bins):
    what, low, high, _, counts = verdict_on(succeeding(2, 4), "success_percent", 50, paper_runs).spread
    assert (what, len(counts), sum(counts)) == ("repeats", bins, 10_000)
    assert (low, high - low) == pytest.approx((-50 / paper_runs, bins * width))


def test_the_histogram_of_a_deviation_keeps_to_its_interval():
    found = verdict_on(ending(normal(10, 1)), "sd", "1.0")
    assert found.spread[0] == "repeats" and found.low <= found.spread[1] < found.spread[2] <= found.high
    assert 9800 < sum(found.spread[4]) < 10_000
