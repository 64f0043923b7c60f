"""Every table is compiled in a plain `article`, and the pages are measured."""

import dataclasses
import math
import re
import shutil
import subprocess
import unicodedata
from functools import cache

import pytest
from pypdf import PdfReader

from optrepro.tools.commands.main import main
from optrepro.workflows.reports.pages.catalogue import Place, shipped
from optrepro.workflows.reports.tables import latex
from optrepro.workflows.reports.tables.bibtex import bibtex
from optrepro.workflows.reports.tables.citing import Citation
from optrepro.workflows.reports.tables.table import Ours, Table
from optrepro.workflows.reports.tables.tex_characters import escape, in_tex
from optrepro.workflows.reports.tables.views import grids, mark_of, ours_text
from optrepro.workflows.study.loader import SHIPPED, load_study

HAS_TEX = shutil.which("pdflatex") and subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).stdout
needs_tex = pytest.mark.skipif(not HAS_TEX, reason="needs pdflatex and booktabs (Debian: texlive-latex-recommended)")

ONE_COLUMN, TWO_COLUMNS = "onecolumn", "twocolumn"
SMALLEST = 7  # points
TEX_POINT = 72 / 72.27
# LaTeX itself reports whatever is wider than the text, or taller than the page.
OVERFLOW = re.compile(r"(?:Overfull \\[hv]box|LaTeX Warning: Float too large|Missing character).*")


@cache
def citations():
    return [Citation(study, shipped(study)) for study in map(load_study, SHIPPED)]


@cache
def every_table(view, width):
    return {
        f"{each.study.name}/{name}": each.table(name, "latex", view, width)
        for each in citations()
        for name in each.catalogue.tables
    }


def compiled(parts, layout, folder):
    """The pages, and what LaTeX says of each part that does not fit."""
    body = "".join(f"\\typeout{{PART {name}}}\n{text}\\clearpage\n" for name, text in parts.items())
    (folder / "paper.tex").write_text(
        f"\\documentclass[{layout}]{{article}}\n"
        f"\\usepackage{{booktabs,graphicx}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n{body}\\end{{document}}\n",
        encoding="ascii",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="latin-1")
    assert done.returncode == 0, done.stdout[-1500:]
    logs = (folder / "paper.log").read_text(encoding="latin-1").split("\nPART ")[1:]
    assert len(logs) == len(parts)
    faults = {name: found for name, log in zip(parts, logs, strict=True) if (found := OVERFLOW.findall(log))}
    return PdfReader(folder / "paper.pdf").pages, faults


def type_sizes(pages):
    """In TeX's points. pdfTeX sets each size with Tf, and scales a box with cm."""
    sizes = set()
    for page in pages:
        content = page.get_contents().get_data().decode("latin-1")
        scales = [abs(float(each)) for each in re.findall(r"^(\S+) 0 0 \S+ \S+ \S+ cm", content, re.MULTILINE)]
        fonts = {float(size) for size in re.findall(r"/F\d+ (\S+) Tf", content)}
        sizes |= {round(size / TEX_POINT * math.prod(min(each, 1) for each in scales), 1) for size in fonts}
    return sizes


def without_superscripts(text):
    return re.sub(r"\$\^[^$]*\$", "", text)


@needs_tex
@pytest.mark.parametrize(("layout", "widths"), [(ONE_COLUMN, [None, "page"]), (TWO_COLUMNS, [None, "page", "column"])])
def test_every_table_fits_the_page_in_readable_type(layout, widths, tmp_path):
    exports = [(view, width) for view in ("ours", "both") for width in widths]
    exports.append(("full", "column" if layout == TWO_COLUMNS else None))  # it is long, and has one shape
    names = {text: f"{name} {export}" for export in exports for name, text in every_table(*export).items()}
    tables = {name: without_superscripts(text) for text, name in names.items()}
    pages, faults = compiled(tables, layout, tmp_path)
    assert not faults
    assert min(type_sizes(pages)) >= SMALLEST
    assert not [name for name, text in tables.items() if "[U+" in text], "a character has no LaTeX"


@needs_tex
def test_the_measures_notice_a_table_that_is_shrunk_too_wide_or_too_long(tmp_path):
    def table(body):
        return f"\\begin{{table}}{body}\\end{{table}}"

    parts = {
        "shrunk": table("\\scalebox{0.5}{text}"),
        "wide": table("\\begin{tabular}{l}" + "word " * 40 + "\\end{tabular}"),
        "long": table("\\begin{tabular}{l}" + "row\\\\" * 60 + "\\end{tabular}"),
    }
    pages, faults = compiled(parts, ONE_COLUMN, tmp_path)
    assert set(faults) == {"wide", "long"}
    assert min(type_sizes(pages)) == 5


def test_a_caption_does_not_number_the_table():
    for each in citations():
        for name in each.catalogue.tables:
            caption, _ = each.export(name).texts()
            assert not re.search(r"Table \d+:", caption), caption


@pytest.mark.parametrize("width", [None, "column"])
def test_a_table_that_is_split_keeps_every_value_and_takes_one_number(width):
    for each in citations():
        for name, table in each.catalogue.named("paper").items():
            text = each.table(name, "latex", "both", width)
            assert text.count("\\caption{") == text.count("\\label{") == 1
            lost = [value.id for value in table.verdicts if escape(value.published.lstrip("-")) not in text]
            assert not lost
            unmarked = len(re.findall(r"(?<=\d)\\makebox\[\d+pt\]\[l\]\{\}", text))
            assert unmarked == sum(not mark_of(value) for value in table.verdicts if ours_text(value)[-1].isdigit()), (
                name
            )


@needs_tex
@pytest.mark.parametrize(("width", "layout"), [("page", ONE_COLUMN), ("column", TWO_COLUMNS)])
def test_a_users_odd_names_and_long_texts_compile_and_fit(width, layout, tmp_path):
    odd = [
        '<b>&"x',
        "50% $a_b^c$ #1 {~} \\end{table}",
        "[first]",
        "*star",
        "Désidéri ß 日本 −1",
        "a_very_long_name" * 6,
    ]
    rows = [[name, Ours("-1.5e-7"), "many words " * 40] for name in odd]
    tables = {"odd": Table.of("x_y & z", ["name_of", "my_own_optimiser" * 3, "why"], rows, caption="100%")}
    study, catalogue = citations()[0]
    citation = Citation(study, catalogue._replace(tables=tables, places={"odd": Place("paper")}))
    pages, faults = compiled({"odd": citation.table("odd", "latex", "both", width)}, layout, tmp_path)
    assert not faults
    assert "<b>&" in "".join(page.extract_text() for page in pages).replace(" ", "")


def test_a_minus_is_set_as_one_and_a_dash_stays_a_dash():
    table = Table.of("signs", ["name", "value"], [["a-1", Ours("-2")], ["b", Ours("")]])
    text = latex.table_latex(grids(table, "ours"), "", "", "signs")
    assert "a-1 & $-$2 \\\\" in text
    assert "b & -- \\\\" in text


@needs_tex
def test_a_table_of_more_floats_than_latex_can_hold_compiles(tmp_path):
    table = Table.of("long", ["row", "value"], [[f"r{k}", "1"] for k in range(2500)])
    pages, faults = compiled({"long": latex.table_latex(grids(table, "ours"), "", "", "long")}, ONE_COLUMN, tmp_path)
    assert not faults
    assert "r2499" in pages[-1].extract_text()


@needs_tex
def test_a_cited_figure_compiles_from_its_folder(tmp_path, monkeypatch, capsys):
    study, catalogue = citations()[0]
    monkeypatch.chdir(tmp_path)
    assert main(["cite", f"{study.name}/{catalogue.pictures[0].name}", "--format", "latex", "--out", "my figs"]) == 0
    (page,), faults = compiled({"figure": capsys.readouterr().out}, ONE_COLUMN, tmp_path)
    assert not faults
    assert page["/Resources"]["/XObject"]
    assert "Figure 1:" in page.extract_text()


def test_each_float_of_a_split_table_explains_its_marks():
    floats = every_table("both", "column")["ivorra2015/table1"].split("\\begin{table}")[1:]
    assert len(floats) > 1 and all("not reproduced" in each.rpartition("\\end{tabular}")[2] for each in floats)


@needs_tex
@pytest.mark.parametrize(("layout", "blocks"), [(ONE_COLUMN, 2), (TWO_COLUMNS, 1)])
def test_the_width_of_a_page_is_used_before_a_table_breaks_into_blocks(layout, blocks, tmp_path):
    names = ["ivorra2015/table2", "montiel2012/table4"]
    tables = {name: every_table("ours", "page")[name] for name in names}
    (ivorra, montiel), _ = compiled(tables, layout, tmp_path)
    assert ivorra.extract_text().count("Rb10") == blocks
    assert montiel.extract_text().count("scheme") == blocks


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Michał Øksendal", r"Micha{\l} {\O}ksendal"),
        ("Åström", r"{\AA}str{\"{o}}m"),
        ("Erdoğan, Erdős", r"Erdo{\u{g}}an, Erd{\H{o}}s"),
        ("Dvořák, Martí", r"Dvo{\v{r}}{\'{a}}k, Mart{\'{\i}}"),
        ("Nguyễn", r"Nguy{\~{\^{e}}}n"),
    ],
)
def test_a_name_is_spelt_with_latexs_own_accents(name, expected):
    assert escape(name) == escape(unicodedata.normalize("NFD", name)) == expected


@needs_tex
def test_the_letters_of_european_and_vietnamese_names_pass_through_bibtex_and_latex(tmp_path):
    letters = "ßæÆœŒøØłŁđĐðÐþÞąĄęĘįųğĞşŞçÇİőŐűŰůŮčďěňřšťžżźńśćėāēīūģķļņșțñãõåÅäöüéèêëíîïýươảễệ"
    assert not [char for char in letters if not in_tex(char)]
    study = citations()[0].study
    fields = {"institution": "Łódź & Tromsø", "url": "https://example.invalid/a%20b"}
    source = study.source._replace(authors=[f"X{letters}, Ann"], title=letters, fields=fields)
    entries = bibtex([dataclasses.replace(study, source=source)], "1")
    assert r"{{\L}{\'{o}}d{\'{z}} \& Troms{\o}}" in entries and "a%20b" in entries
    (tmp_path / "refs.bib").write_text(entries, encoding="ascii")
    table = latex.table_latex(grids(Table.of("t", ["name", "n"], [[letters[:30], "1"]]), "ours"), "", "", "t")
    parts = {"references": r"\nocite{*}\bibliographystyle{plain}\bibliography{refs}", "table": table}
    compiled(parts, ONE_COLUMN, tmp_path)
    subprocess.run(["bibtex", "paper"], cwd=tmp_path, capture_output=True, check=True)
    pages, faults = compiled(parts, ONE_COLUMN, tmp_path)
    assert not [fault for found in faults.values() for fault in found if "Missing character" in fault]
    assert "Tromsø" in pages[0].extract_text()


def test_a_name_in_another_script_stays_whole_in_bibtex():
    study = citations()[0].study
    assert "Колмогоров" in bibtex(
        [dataclasses.replace(study, source=study.source._replace(authors=["Колмогоров"]))], "1"
    )
