"""The committed reports against the reference, and the formats."""

import csv
import io
import math
import re
from pathlib import Path

import pytest

from optrepro.workflows.files import csv_text, read_csv
from optrepro.workflows.published.of_study import published
from optrepro.workflows.reports.pages.build_catalogue import catalogue_of
from optrepro.workflows.reports.pages.catalogue import ending, shipped
from optrepro.workflows.reports.pages.evidence import Evidence
from optrepro.workflows.reports.pages.overview import overview_files
from optrepro.workflows.reports.pages.readme import with_figures
from optrepro.workflows.reports.pages.study_files import file_names, text_files
from optrepro.workflows.reports.tables import markdown
from optrepro.workflows.reports.tables.numbers import number, supported
from optrepro.workflows.reports.tables.table import Ours
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study
from optrepro.workflows.verdicts.judging import judge_paper

ROOT = Path(__file__).parents[2]
REPORTS = ROOT / "reports"


def read(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", SHIPPED)
def test_the_stored_verdicts_and_tables_follow_from_the_stored_runs(name):
    study = load_study(name)
    stored, statistics = study.home.reference, Statistics.load(study.home.reference.statistics)
    judgement = judge_paper(study, statistics) if study.source else shipped(study).judgement
    assert not study.source or judgement.text() == read(stored.verdicts)
    assert catalogue_of(Evidence.of(study, statistics, judgement), statistics).text() == read(stored.tables)


@pytest.mark.parametrize("name", SHIPPED)
def test_the_committed_reports_follow_from_the_reference(name):
    study = load_study(name)
    assert shipped(study).digest == Statistics.load(study.home.reference.statistics).digest
    for file, text in text_files(study, shipped(study)).items():
        assert text == read(REPORTS / name / file), file
    files = {path.name for path in (REPORTS / name).iterdir() if path.suffix != ".pdf"}
    assert files == set(file_names(study, ["png"]))
    assert all(
        path.read_bytes() == (REPORTS / name / path.name).read_bytes()
        for path in study.home.reference.figures.glob("*.png")
    )


def test_the_overview_and_the_readme_follow_from_the_reference():
    papers = [(study, shipped(study)) for study in map(load_study, PAPERS)]
    for file, text in overview_files(papers).items():
        assert text == read(REPORTS / file), file
    readme = read(ROOT / "README.md")
    blank = re.sub(r"(<!-- generated: \S+ -->).*?(<!-- end -->)", r"\1\2", readme, flags=re.DOTALL)
    assert blank != readme == with_figures(blank, papers, REPORTS / "peers/summary.csv")


@pytest.mark.parametrize("name", PAPERS)
def test_the_peers_pages_have_todays_verdicts(name):
    """`make peers` rewrites them. The libraries meet the default reading, which may be the fitted one."""
    version = ending(load_study(name), DEFAULT)
    shared = [path for path in (REPORTS / "peers" / name).glob("*.csv") if (REPORTS / name / path.name).exists()]
    assert shared
    for path in shared:
        ours = read_csv(REPORTS / name / f"{path.stem}{version}.csv")
        beside = [{column: row[column] for column in ours[0]} for row in read_csv(path)]
        assert [row for row in ours if row not in beside] == [], path.name
        assert ("methods as fitted" in read(path.with_suffix(".tex"))) == bool(version)


def test_every_published_value_has_one_verdict_for_each_reading():
    rows = [row for row in read_csv(REPORTS / "verdicts.csv") if row["table"] != "conclusions"]
    assert ",".join(rows[0]).startswith(
        "paper,table,problem,variant,statistic,reading,published,regenerated,low,high,runs,verdict"
    )
    expected = [
        (name, *row[:4], reading, row.value)
        for name in PAPERS
        for reading in load_study(name).readings
        for row in published(load_study(name))
    ]
    assert [tuple(row.values())[:7] for row in rows] == expected
    assert {row["verdict"] for row in rows} == {"reproduced", "close", "not reproduced", "not judged"}
    assert read(REPORTS / "table_verdicts.csv").startswith("paper,table,reading,cells,p,verdict,word,")
    assert {row[flag] for row in rows for flag in ("inferred", "wide")} == {"yes", "no"}
    assert all(row["note"] for row in rows if row["verdict"] == "not judged")


@pytest.mark.parametrize(
    ("name", "count"), [("hansen2011", 5), ("ivorra2015", 1), ("marco1999", 13), ("montiel2012", 32)]
)
def test_every_figure_of_a_paper_is_drawn_once(name, count):
    assert sorted(k for picture in shipped(load_study(name)).pictures for k in picture.figures) == list(
        range(1, count + 1)
    )


def test_the_reports_are_small():
    assert sum(path.stat().st_size for path in REPORTS.rglob("*") if path.suffix != ".pdf") < 20e6


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.998004, "0.998"),
        (3.5e-7, "3.50e-7"),
        (40125.4, "40125"),
        (8.1, "8.10"),
        (30, "30"),
        (2.3e9, "2.30e9"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("value", "error", "is_rate", "text"),
    [
        (23456.7, 800, False, "23500"),
        (0.12345, 0.002, False, "0.123"),
        (34.26, 1.5, True, "34"),
        (25 / 3, 1e-15, True, "8.333"),
        (30, math.nan, True, "30"),
    ],
)
def test_digits_that_the_runs_support(value, error, is_rate, text):
    assert supported(value, error, is_rate) == text


def test_text_stays_text_in_markdown():
    assert markdown.escape("my_opt 5% | $x$") == r"my_opt 5% \| \$x\$"
    assert markdown.escape("[a] *b* <i>_c_</i>") == r"[a] \*b\* \<i>\_c\_\</i>"


def test_a_spreadsheet_finds_no_formula_but_keeps_negative_numbers():
    (row,) = csv.reader(io.StringIO(csv_text([["=1+1", "@x", "+cmd", "-1+1", "-3.5e-7", "8.10", "a,b"]])))
    assert row == ["'=1+1", "'@x", "'+cmd", "'-1+1", "-3.5e-7", "8.10", "a,b"]


def test_an_interval_without_an_end_is_shown():
    assert Ours.of((2.5, 1.0, float("inf")), 10) == ("2.50", "1", "inf", 10)
