"""The committed reports against the reference, and the formats."""

import csv
import io
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from optrepro import reference
from optrepro.workflows import papers
from optrepro.workflows.files import csv_text, read_csv
from optrepro.workflows.reports import latex, markdown
from optrepro.workflows.reports.catalogue import shipped
from optrepro.workflows.reports.evidence import Evidence
from optrepro.workflows.reports.overview import overview_files
from optrepro.workflows.reports.pages import catalogue_of, file_names, text_files
from optrepro.workflows.reports.readme import with_figures
from optrepro.workflows.reports.table import Judged, Table, number
from optrepro.workflows.statistics.samples import Statistics
from optrepro.workflows.verdicts.judging import judge_paper, load_verdicts, verdicts_text
from optrepro.workflows.verdicts.published import published

ROOT = Path(__file__).parents[2]
REPORTS = ROOT / "reports"
AWKWARD = ["my_opt 5% | $x$", "=1+1", r"\input{x} & ~^#", "[a] *b* <i>_c_</i>", "naïve 優 λ"]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def read(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", papers.STUDIES)
def test_the_committed_reports_follow_from_the_reference(name):
    study, statistics = papers.study(name), Statistics.load(reference.statistics(name))
    verdicts = judge_paper(study, statistics) if study.source else []
    if verdicts:
        assert verdicts_text(verdicts) == read(reference.verdicts(name))
    catalogue = catalogue_of(Evidence(study, statistics, verdicts))
    assert catalogue.text() == read(reference.tables(name))
    for file, text in text_files(study, catalogue).items():
        assert text == read(REPORTS / name / file), file
    assert {path.name for path in (REPORTS / name).iterdir() if path.suffix != ".pdf"} == set(
        file_names(study, ["png"])
    )


def test_the_overview_and_the_readme_follow_from_the_reference():
    verdicts = [each for name in papers.PAPERS for each in load_verdicts(reference.verdicts(name))]
    for file, text in overview_files(verdicts, {name: shipped(name) for name in papers.PAPERS}).items():
        assert text == read(REPORTS / file), file
    readme = read(ROOT / "README.md")
    blank = re.sub(r"(<!-- generated: \S+ -->).*?(<!-- end -->)", r"\1\2", readme, flags=re.DOTALL)
    assert blank != readme == with_figures(blank, verdicts, {name: shipped(name) for name in papers.STUDIES})


@pytest.mark.parametrize("name", papers.PAPERS)
def test_the_peers_pages_have_todays_verdicts(name):
    """`make peers` rewrites them."""
    shared = [path for path in (REPORTS / "peers" / name).glob("*.csv") if (REPORTS / name / path.name).exists()]
    assert shared
    for path in shared:
        ours = read_csv(REPORTS / name / path.name)
        beside = [{column: row[column] for column in ours[0]} for row in read_csv(path)]
        assert [row for row in ours if row not in beside] == [], path.name


def test_every_published_value_has_one_verdict_for_each_reading():
    rows = [row for row in read_csv(REPORTS / "verdicts.csv") if row["table"] != "conclusions"]
    assert ",".join(rows[0]).startswith(
        "paper,table,problem,variant,statistic,reading,published,regenerated,low,high,runs,verdict"
    )
    expected = [
        (name, *row[:4], reading, row.value)
        for name in papers.PAPERS
        for reading in papers.paper(name).readings
        for row in published(name)
    ]
    assert [tuple(row.values())[:7] for row in rows] == expected
    assert {row[flag] for row in rows for flag in ("inferred", "wide")} == {"yes", "no"}
    assert all(row["note"] for row in rows if row["verdict"] == "not judged")


@pytest.mark.parametrize(
    ("name", "count"), [("hansen2011", 5), ("ivorra2015", 1), ("marco1999", 13), ("montiel2012", 32)]
)
def test_every_figure_of_a_paper_is_drawn_once(name, count):
    assert sorted(k for picture in shipped(name).pictures for k in picture.figures) == list(range(1, count + 1))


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


def test_text_stays_text_in_markdown_and_numbers_keep_their_digits():
    lines = markdown.table_markdown(
        Table.of("", "", ["a", "b"], [[AWKWARD[0], "8.10"], [AWKWARD[3], "1e5"]])
    ).splitlines()
    cells = [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines[-2:]]
    assert cells == [[r"my_opt 5% \| \$x\$", "8.10"], [r"[a] \*b\* \<i>\_c\_\</i>", "1e5"]]


def test_a_spreadsheet_finds_no_formula_but_keeps_negative_numbers():
    (row,) = csv.reader(io.StringIO(csv_text([["=1+1", "@x", "+cmd", "-1+1", "-3.5e-7", "8.10", "a,b"]])))
    assert row == ["'=1+1", "'@x", "'+cmd", "'-1+1", "-3.5e-7", "8.10", "a,b"]


def test_latex_keeps_hyphens_and_pairs_quotes():
    assert latex.escape('--set "a" 5% 1–2') == r"-{}-set ``a'' 5\% 1--2"


def compile_latex(folder, parts, more=""):
    body = "\n\\clearpage\n".join(parts)
    (folder / "all.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{booktabs,graphicx}}\\begin{{document}}\n{body}{more}\\end{{document}}",
        "ascii",
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"], cwd=folder, capture_output=True
    )
    assert done.returncode == 0, done.stdout[-1500:]
    return (folder / "all.log").read_text("latin-1")


@needs_latex
def test_every_table_and_figure_compiles_and_fits_a_page(optrepro, tmp_path):
    (tmp_path / "reports").symlink_to(REPORTS)
    ids = [
        f"{name}/{each}"
        for name in papers.STUDIES
        for each in [*shipped(name).tables, *(p.name for p in shipped(name).pictures)]
    ]
    parts = [optrepro("cite", each, "--format", "latex")[1] for each in ids]
    assert "[U+" not in "".join(parts)
    log = compile_latex(
        tmp_path, parts + [read(path) for path in REPORTS.glob("peers/*/*.tex") if path.stem != "tests"]
    )
    assert "Float too large" not in log
    assert max(map(float, re.findall(r"Overfull \\hbox \(([\d.]+)pt", log)), default=0) < 30


@needs_latex
def test_a_users_text_and_the_bibliography_compile(optrepro, tmp_path):
    table = Table.of(
        AWKWARD[0],
        AWKWARD[2],
        AWKWARD,
        [[name, Judged(name, name, "1", "2", "close"), *AWKWARD[2:]] for name in AWKWARD],
    )
    (tmp_path / "ours.bib").write_text(optrepro("cite")[1])
    compile_latex(
        tmp_path, [latex.table_latex(table, "x")], "\\nocite{*}\\bibliographystyle{plain}\\bibliography{ours}"
    )
    done = subprocess.run(["bibtex", "all"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Warning" not in done.stdout
    assert read(tmp_path / "all.bbl").count("\\bibitem") == len(papers.PAPERS) + 1
