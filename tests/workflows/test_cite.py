"""`optrepro cite`, and all that it promised in its first release."""

import csv
import dataclasses
import io
import json
import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from optrepro.tools.commands import cite as command
from optrepro.tools.commands.main import main
from optrepro.workflows.files import Stored
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.reports.tables.csv_views import grid_rows
from optrepro.workflows.reports.tables.table import Block, Table
from optrepro.workflows.reports.tables.views import MARKS, MEANINGS, VIEWS, grids, ours_text
from optrepro.workflows.study.loader import SHIPPED, load_study

RELEASED = json.loads((Path(__file__).parents[1] / "stored/v1/cite.json").read_text(encoding="utf-8"))
PAPER, TABLE, FIGURE = "montiel2012", "montiel2012/table1", "hansen2011/figure1"


@cache
def catalogue(paper):
    return shipped(load_study(paper))


@pytest.fixture
def cite(capsys, monkeypatch, tmp_path):
    """Run it in an empty folder, reading each catalogue only once: its output, or its error if it is to fail."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "shipped", lambda study: catalogue(study.name))

    def run(*words, status=0):
        found = main(["cite", *words])
        out, err = capsys.readouterr()
        assert found == status, err
        assert not (status and out)
        return err if status else out

    return run


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def floats(text):
    return set(re.findall(r"\\(?:begin|end)\{((?:table|figure)\*?)\}", text))


def markdown_rows(text):
    lines = [line.strip("|").split("|") for line in text.splitlines() if line.startswith("|")]
    heads = {k + step for k, line in enumerate(lines) if line[0] == "---" for step in (-1, 0)}
    return [line for k, line in enumerate(lines) if k not in heads]


@pytest.mark.parametrize("name", RELEASED["ids"])
def test_a_released_id_keeps_its_label_packages_and_columns(cite, name):
    released, text = RELEASED["ids"][name], cite(name, "--format", "latex")
    assert re.findall(r"\\label\{(.*?)\}", text) == [released["label"]]
    assert re.search(r"\\usepackage\{(.*?)\}", text)[1].split(",") == RELEASED["packages"]
    if "columns" in released:
        assert rows_of(cite(name, "--format", "csv"))[0] == released["columns"]
        assert "|---|" in cite(name)
    else:
        assert f"{{{released['file']}}}" in text
        assert f"({released['file']}.png)" in cite(name)


@pytest.mark.parametrize(("paper", "released"), [("ivorra2015", "as_written"), ("montiel2012", "textbook")])
def test_a_plain_id_is_as_described_and_an_older_id_keeps_its_label_and_file(cite, paper, released):
    plain, fitted = cite(f"{paper}/table1"), cite(f"{paper}/table1-fitted")
    assert "as described" in plain and "as fitted" in fitted
    assert markdown_rows(plain) != markdown_rows(fitted)
    assert cite(f"{paper}/table1-{released}") == plain
    older = cite(f"{paper}/table1-{released}", "--format", "latex", "--out", ".")
    assert f"\\label{{tab:{paper}-table1-{released}}}" in older
    assert Path(f"{paper}-table1-{released}.tex").is_file()


def test_the_released_flags_formats_and_bibtex_keys_stay(cite, capsys):
    with pytest.raises(SystemExit):
        main(["cite", "--help"])
    assert set(RELEASED["flags"]) <= set(re.findall(r"--\w+", capsys.readouterr().out))
    assert len({cite(TABLE, "--format", each) for each in RELEASED["formats"]}) == len(RELEASED["formats"])
    for paper, keys in RELEASED["bibtex"].items():
        assert re.findall(r"@\w+\{(.*?),", cite(*paper.split())) == keys


def test_ours_has_one_number_a_cell_in_the_papers_layout(cite):
    table, text = catalogue(PAPER).tables["table1"], cite(TABLE, "--view", "ours")
    expected = [[name, *map(ours_text, values)] for block in table.blocks for name, *values in block.rows]
    assert markdown_rows(text.replace("\\*", "*")) == expected
    assert "|---|--:|" in text
    assert "Marks" not in text


def test_both_is_the_default_and_marks_only_what_is_not_reproduced(cite):
    for form in ("latex", "markdown"):
        text = cite(TABLE, "--format", form, "--view", "both")
        assert cite(TABLE, "--format", form) == text
    values, cells = catalogue(PAPER).tables["table1"].verdicts, [c for row in markdown_rows(text) for c in row[1:]]
    assert cells[::2] == [each.published for each in values]
    assert [cell.partition(" ")[::2] for cell in cells[1::2]] == [(ours_text(v), MARKS[v.word]) for v in values]
    assert all(f"{MARKS[v.word]} {MEANINGS.get(v.word, v.word)}" in text for v in values if MARKS[v.word])


def test_a_csv_of_changed_methods_has_its_note_on_standard_error(cite, capsys):
    assert main(["cite", "ivorra2015/table5-fitted", "--format", "csv", "--view", "ours"]) == 0
    out, err = capsys.readouterr()
    assert "SD*" in rows_of(out)[0]
    assert err.startswith("* Not the method as published. In ")


@pytest.mark.parametrize("name", [TABLE, FIGURE])
def test_cite_names_the_keys_of_the_bibtex_entries(cite, name):
    keys = re.findall(r"@\w+\{(.*?),", cite(name, "--format", "bibtex"))
    assert re.findall(r"~\\cite\{(.*?)\}", cite(name, "--format", "latex", "--cite")) == keys[::-1]
    assert re.findall(r" \[@(.*?)\]", cite(name, "--cite")) == keys[::-1]
    assert "\\cite" not in cite(name, "--format", "latex")


@pytest.mark.parametrize("name", ["ivorra2015/table1", FIGURE])
def test_a_label_of_ones_own_stands_as_typed_in_every_reference(cite, name):
    text = cite(name, "--format", "latex", "--label", "my:rerun_1", "--width", "column")
    assert set(re.findall(r"\\(?:label|ref)\{(.*?)\}", text)) == {"my:rerun_1"}


@pytest.mark.parametrize(("name", "kind"), [("ivorra2015/table1", "table"), (FIGURE, "figure")])
def test_the_width_chooses_between_one_column_and_both(cite, name, kind):
    assert floats(cite(name, "--format", "latex", "--width", "page")) == {f"{kind}*"}
    assert floats(cite(name, "--format", "latex", "--width", "column")) == {kind}


def test_with_no_width_only_a_table_that_needs_both_columns_takes_them(cite):
    assert floats(cite("ivorra2015/table1", "--format", "latex")) == {"table*"}
    assert floats(cite(TABLE, "--format", "latex", "--view", "ours")) == {"table"}
    assert floats(cite(FIGURE, "--format", "latex")) == {"figure"}


def test_a_repaired_number_is_not_passed_off_as_the_papers(cite):
    repaired = [each for each in catalogue(PAPER).tables["table1"].verdicts if each.printed]
    assert f"{len(repaired)} garbled published value" in cite(TABLE)
    assert all(f"(printed {each.printed})" in cite(TABLE, "--view", "full") for each in repaired)


def test_full_has_a_row_a_value_with_its_interval_and_reason(cite):
    rows = list(csv.DictReader(io.StringIO(cite(TABLE, "--view", "full", "--format", "csv"))))
    for row, each in zip(rows, catalogue(PAPER).tables["table1"].verdicts, strict=True):
        assert row["verdict"] == each.word
        assert each.reason.lower() in row["why"].lower()
        assert json.loads(row["99% interval"]) == pytest.approx([each.low, each.high], rel=0.01)


@pytest.mark.parametrize("view", VIEWS)
def test_the_csv_of_a_view_is_one_rectangle_that_loses_no_cell(view):
    for table in (table for paper in SHIPPED for table in catalogue(paper).tables.values()):
        shown = grids(table, view)
        header, *rows = grid_rows(shown)
        assert all(len(row) == len(header) and row != header for row in rows), table.title
        texts = [text for grid in shown for row in grid.rows for cell in row[grid.keys :] for text in cell[:2] if text]
        assert sorted(text for row in rows for text in row[shown[0].keys :] if text) == sorted(texts), table.title


def test_the_parts_of_a_table_stand_side_by_side_in_a_csv():
    blocks = [Block(["f", "mean"], [["a", "1"], ["b", "2"]], "small"), Block(["f", "mean"], [["b", "3"]], "large")]
    rows = grid_rows(grids(Table("two parts", blocks), "ours"))
    assert rows == [["f", "mean, small", "mean, large"], ["a", "1", ""], ["b", "2", "3"]]


def test_a_column_is_narrower_than_a_page(cite):
    page = cite("ivorra2015/table1", "--format", "latex")
    column = cite("ivorra2015/table1", "--format", "latex", "--width", "column")
    assert column.count("\\toprule") > page.count("\\toprule")


@pytest.mark.parametrize(("form", "suffix"), [("markdown", "md"), ("latex", "tex"), ("csv", "csv")])
def test_out_writes_a_table_as_it_is_printed(cite, form, suffix):
    text = cite(TABLE, "--format", form, "--out", "a/b")
    assert Path(f"a/b/montiel2012-table1.{suffix}").read_text(encoding="utf-8") == text


@pytest.fixture
def figures(tmp_path, monkeypatch):
    """A copy of Hansen's stored figures, which a test may change."""
    study, stored = load_study("hansen2011"), Stored(tmp_path / "reference", "hansen2011")
    shutil.copytree(study.home.reference.figures, stored.figures)
    moved = dataclasses.replace(study, home=study.home._replace(reference=stored))
    monkeypatch.setattr(command, "load_study", lambda address: moved)
    return stored.figures


def test_out_writes_a_figures_pdf_and_png_and_the_code_points_to_them(cite, figures):
    (figures / "figure1.pdf").write_bytes(b"%PDF-1.4")
    assert "{figs/hansen2011-figure1}" in cite(FIGURE, "--format", "latex", "--out", "figs")
    assert "(figs/hansen2011-figure1.png)" in cite(FIGURE, "--out", "figs")
    written = {path.name: path.read_bytes() for path in Path("figs").iterdir()}
    assert written == {f"hansen2011-{path.name}": path.read_bytes() for path in figures.glob("figure1.*")}
    assert len(written) == 2


def test_a_figure_whose_files_are_lost_is_refused(cite, figures):
    shutil.rmtree(figures)
    assert "figure1.png is missing" in cite(FIGURE, "--out", "figs", status=2)
    assert not Path("figs").exists()


@pytest.mark.parametrize("paper", SHIPPED)
def test_every_figure_ships_as_pdf_and_png(cite, paper):
    if catalogue(paper).quick:
        pytest.skip("only a full run keeps its figures as PDF")
    for picture in catalogue(paper).pictures:
        cite(f"{paper}/{picture.name}", "--out", ".")
        assert Path(f"{paper}-{picture.name}.pdf").read_bytes().startswith(b"%PDF")
        assert Path(f"{paper}-{picture.name}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["montiel2021/table1"], "nearest: montiel2012"),
        (["montiel2012/tabel1"], "nearest: table1"),
        ([TABLE, "--format", "tex"], "unknown format 'tex'"),
        ([TABLE, "--view", "our"], "nearest: ours"),
        ([TABLE, "--view", ""], "unknown view ''"),
        ([TABLE, "--width", "7cm"], "valid: page, column"),
        ([PAPER, "--format", "latex"], "needs a table or a figure"),
        ([PAPER, "--view", "ours"], "--view is for a table"),
        ([FIGURE, "--view", "ours"], "--view is for a table"),
        ([TABLE, "--label", "tab:a"], "--label is for LaTeX"),
        ([TABLE, "--format", "latex", "--label", "a}b"], "--label takes letters"),
        ([TABLE, "--format", "latex", "--label", ""], "--label takes letters"),
        ([TABLE, "--format", "csv", "--cite"], "--cite is for the caption"),
        ([FIGURE, "--format", "csv"], "has no CSV"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cite, words, message):
    error = cite(*words, "--out", "out", status=2)
    assert message in error
    assert error.count("\n") == 1
    assert not Path("out").exists()


def test_out_may_not_be_a_file(cite):
    Path("taken").write_text("mine", encoding="utf-8")
    assert cite(TABLE, "--out", "taken", status=2) == "optrepro: taken is a file, and --out takes a folder\n"
    assert Path("taken").read_text(encoding="utf-8") == "mine"


def test_it_prints_utf_8_on_a_console_that_is_not(cite):
    program = "import sys; from optrepro.tools.commands.main import main; sys.exit(main())"
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-c", program, "cite", TABLE], env=env, capture_output=True, check=True)
    assert done.stdout.decode("utf-8").splitlines() == cite(TABLE).splitlines()
    assert "λ".encode() in done.stdout
