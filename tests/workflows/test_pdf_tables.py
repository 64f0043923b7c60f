"""Tables in PDFs: found by their captions, and read by the positions of their words."""

import shutil
import subprocess
import sys
from argparse import Namespace

import pytest

from optrepro.common.validation import InputError
from optrepro.tools.commands import table as table_command
from optrepro.workflows.published.reading import read_table
from optrepro.workflows.published.record import Context

from .made_up_pdfs import Page, write_pdf

ROWS = [["F", "DE", "PSO"], ["F1", "1.5 (0.4)", "6.1 (2.0)"], ["F2", "2.5 (0.9)", "8.3 (2.6)"]]
OTHER = [["F", "GA"], ["F3", "7.5 (0.1)"], ["F4", "9.5 (0.2)"]]
MEANS = {("F1", "DE"): "1.5", ("F1", "PSO"): "6.1", ("F2", "DE"): "2.5", ("F2", "PSO"): "8.3"}


@pytest.fixture
def read(tmp_path):
    def published(*pages, number="1", **context):
        return read_table(write_pdf(tmp_path / "paper.pdf", *pages), Context(30, number=number, **context))

    return published


def means(published):
    return {row[1:3]: row.value for row in published.rows if row.statistic == "mean"}


def test_a_table_in_one_of_two_columns(read):
    page = Page().prose(40, 20, 3).text(40, 53.6, "Table 1. It shows that the errors of DE are less")
    page.prose(40, 65, 20).text(330, 40, "TABLE I").text(330, 51, "Errors of the two methods")
    found = read(page.rows(330, 70, ROWS, 70).prose(330, 125, 10), number="I")
    assert means(found) == MEANS and found.titles == {"i": "Errors of the two methods"}
    assert found.notes[0] == "Table I is read from page 1."


def test_a_table_across_both_columns_with_a_short_caption(read):
    page = Page().text(40, 40, "Table 1").rows(40, 60, ROWS, 180).prose(40, 120, 5).prose(330, 120, 5)
    assert means(read(page)) == MEANS


def test_two_tables_side_by_side(read):
    page = Page().text(40, 40, "Table 1").rows(40, 60, ROWS, 70).text(330, 40, "Table 2").rows(330, 60, OTHER, 70)
    assert means(read(page)) == MEANS and set(means(read(page, number="2"))) == {("F3", "GA"), ("F4", "GA")}


@pytest.mark.parametrize("below", [False, True])
def test_stacked_tables_go_with_their_own_captions(read, below):
    page = Page().text(40, 80 if below else 20, "Table 1: first").rows(40, 40, ROWS, 70)
    page.text(40, 160 if below else 100, "Table 2: second").rows(40, 120, OTHER, 70)
    assert means(read(page)) == MEANS and set(means(read(page, number="2"))) == {("F3", "GA"), ("F4", "GA")}


def test_a_table_that_is_turned_sideways(read):
    page = Page(sideways=True).text(40, 40, "Table 1").rows(40, 60, ROWS, 70)
    assert means(read(page)) == MEANS


@pytest.mark.parametrize(
    ("cell", "values"),
    [
        ("−1.5E−03 ∓ 4.0E−04", ["-1.5e-3", "4.0e-4"]),
        ("1.5E﹣03 (4.0E﹣04)", ["1.5e-3", "4.0e-4"]),
        ("1.5 × 10^{−3} (4.0 × 10^{2})", ["1.5e-3", "4.0e2"]),
        ("1.5E + 03 ± 4.0E - 04 +", ["1.5e3", "4.0e-4"]),
        ("1.5 (0.4)◼", ["1.5", "0.4"]),
    ],
)
def test_signs_are_told_by_their_ink(read, cell, values):
    page = Page().text(40, 40, "Table 1").text(40, 60, "F").text(80, 60, "DE").text(40, 72, "F1")
    page.text(80, 72, cell)
    assert [row.value for row in read(page).rows] == values


@pytest.mark.parametrize("cell", ["◼1.5", "1.5E◼03", "1.5E 03", "197^{1}"])
def test_a_number_in_doubt_is_refused(read, cell):
    page = Page().text(40, 40, "Table 1").rows(40, 60, [["F", "Mean"], ["F1", "2.5"], ["F2", cell], ["F3", "3.5"]], 70)
    with pytest.raises(InputError, match=r"(?s)line 4.*--table 1 --cells"):
        read(page)


@pytest.mark.parametrize("offset", [0, 11.2, 5.6])
def test_labels_stand_at_the_start_or_in_the_middle_of_their_rows(read, offset):
    statistics = ["Best", "Mean", "Std"] if offset != 5.6 else ["Mean", "Std"]
    rows = [[name, f"{problem}.{place}"] for problem in (1, 2) for place, name in enumerate(reversed(statistics))]
    page = Page().text(40, 40, "Table 1").text(140, 60, "DE").rows(90, 72, rows, 50)
    page.text(40, 72 + offset, "F1").text(40, 72 + 11.2 * len(statistics) + offset, "F2")
    found = read(page)
    assert means(found) == {("F1", "DE"): "1.1", ("F2", "DE"): "2.1"} and len(found.rows) == len(rows)


def test_a_heading_in_the_middle_of_its_columns(read):
    rows = [["F", *["Best", "Mean", "Std"] * 2], ["F1", "0.1", "1.5", "0.4", "0.2", "6.1", "2.0"]]
    page = Page().text(40, 40, "Table 1").text(135, 60, "DE").text(253, 60, "PSO").rows(40, 72, rows, 40, centred=True)
    assert means(read(page)) == {("F1", "DE"): "1.5", ("F1", "PSO"): "6.1"}


def test_headings_and_labels_that_are_wrapped(read):
    headings = [["", "", "DE/current-to-", "PSO (Mean"], ["", "", "best (Mean)", "Error)"]]
    rows = [["Robot", "D=2", "1.5", "6.1"], ["arm", "D=3", "2.5", "8.3"], ["", "D=4", "3.5", "9.3"]]
    rows += [["Beam", "D=2", "4.5", "7.1"], ["", "D=3", "5.5", "7.2"]]
    found = means(read(Page().text(40, 40, "Table 1").rows(40, 60, headings + rows, 80)))
    assert found["Robot arm D=3", "DE/current-to-best"] == "2.5" and found["Beam D=3", "PSO"] == "7.2"


def test_a_table_goes_on_in_the_middle_of_a_problem(read):
    heading = ["F", "", "DE"]
    first = [heading, ["F1", "Mean", "1.5"], ["", "Std", "0.4"], ["F2", "Mean", "2.5"]]
    second = [heading, ["", "Std", "0.9"], ["F3", "Mean", "3.5"], ["", "Std", "0.7"], ["F4", "Mean", "4.5"]]
    found = read(
        Page().text(40, 40, "Table 1").rows(40, 60, first, 50),
        Page().text(40, 40, "Table 1 (continued)").rows(40, 60, second, 50),
    )
    assert {row.problem: row.value for row in found.rows if row.statistic == "sd"} == {
        "F1": "0.4",
        "F2": "0.9",
        "F3": "0.7",
    }
    assert "pages 1, 2" in found.notes[0]


def test_a_table_goes_on_under_no_caption(read):
    first = Page().text(40, 40, "Table 1").rows(40, 60, ROWS[:2], 70)
    assert means(read(first, Page().rows(40, 40, ROWS[2:], 70))) == MEANS
    far_below = Page().text(40, 40, "Table 1").rows(40, 60, ROWS[:2], 70).rows(40, 160, [ROWS[0], ROWS[2]], 70)
    assert means(read(far_below)) == MEANS
    found = read(first, Page().text(40, 40, "Table 2").rows(40, 65, [ROWS[0], ROWS[2]], 70))
    assert {row.problem for row in found.rows} == {"F1"} and "no more of it was found" in found.notes[1]


def test_a_scale_in_the_small_print_is_not_lost(read):
    page = (
        Page().text(40, 40, "Table 1").rows(40, 60, ROWS, 70).text(40, 95, "all of the values are in units of 1e-3", 7)
    )
    with pytest.raises(InputError, match="seems to give a scale"):
        read(page)


def test_what_cannot_be_read_is_refused_with_its_cause(read, tmp_path, monkeypatch):
    text = Page().text(40, 40, "Table 1").rows(40, 60, ROWS, 70).text(40, 140, "Table 2").rows(40, 160, OTHER, 70)
    for pages, number, message in [
        ([Page().text(40, 40, "Table 1").picture(40, 50, 200, 100)], "1", "is a picture, with no text"),
        ([Page().picture(0, 0, 600, 600)], "1", "only pictures of its pages"),
        ([Page().picture(0, 0, 600, 600).text(40, 40, "Table 1").rows(40, 60, ROWS, 70)], "1", "was recognised by a"),
        ([Page().text(40, 40, "Table 1").prose(40, 70, 9)], "1", "no rows of numbers"),
        ([text], None, "has the tables 1, 2; say which"),
        ([text], "7", "no caption Table 7"),
    ]:
        with pytest.raises(InputError, match=message):
            read(*pages, number=number)
    (tmp_path / "cut.pdf").write_bytes(b"%PDF-1.4\n1 0 obj")
    with pytest.raises(InputError, match="not a readable PDF"):
        read_table(tmp_path / "cut.pdf", Context())
    monkeypatch.setitem(sys.modules, "pdfplumber", None)
    with pytest.raises(InputError, match="needs pdfplumber: pip install"):
        read(text)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_paper_that_latex_has_set(tmp_path):
    prose = "The errors of both methods are shown in Table 1, for 30 runs of each. " * 60
    (tmp_path / "paper.tex").write_text(
        rf"""\documentclass[twocolumn]{{article}} \begin{{document}} {prose}
        \begin{{table}}[t] \centering \scriptsize \begin{{tabular}}{{lcccc}} \hline
        & \multicolumn{{2}}{{c}}{{DE/rand/1}} & \multicolumn{{2}}{{c}}{{PSO}} \\ & Mean & Std & Mean & Std \\ \hline
        $f_{{1}}$ & $1.5\times10^{{-3}}$ & 0.40 & $\mathbf{{-6.1}}^\dagger$ & 2.0 \\
        $f_{{12}}$ & $2.5\times10^{{3}}$ & 0.90 & 8.3e$-$05 & 2.6 \\ \hline
        \end{{tabular}} \caption{{Errors in dimension $D=10$.}} \end{{table}} {prose} \end{{document}}"""
    )
    subprocess.run(["pdflatex", "-interaction=batchmode", "paper.tex"], cwd=tmp_path, check=True, capture_output=True)
    assert means(read_table(tmp_path / "paper.pdf", Context(30))) == {
        ("f1 D=10", "DE/rand/1"): "1.5e-3",
        ("f1 D=10", "PSO"): "-6.1",
        ("f12 D=10", "DE/rand/1"): "2.5e3",
        ("f12 D=10", "PSO"): "8.3e-5",
    }


@pytest.mark.parametrize("form", ["({})", "±{}"])
def test_deviations_under_their_means_are_read_to_the_last_line(read, form):
    rows = [["F/mean (sd)", "DE", "PSO", "GA"]]
    for problem in (1, 2, 3):
        rows += [[f"F{problem}", *[f"{problem}.5E+00"] * 3], ["", *[form.format(f"{problem}.1E-01")] * 3]]
    found = read(Page().text(40, 40, "Table 1").rows(40, 60, rows, 70))
    assert len(found.rows) == 18 and found.rows[-1][1:5] == ("F3", "GA", "sd", "3.1e-1")


def test_lines_of_numbers_next_to_a_table_are_named(read):
    page = Page().text(40, 40, "Table 1").rows(40, 60, ROWS, 70).rows(110, 115, [["(7.7)", "(8.8)"]], 70)
    found = read(page)
    assert means(found) == MEANS
    assert "These lines of numbers next to the table, on page 1, are not read: '(7.7) (8.8)'." in found.notes
    page = Page().text(40, 40, "Table 1").rows(40, 60, ROWS, 70).text(40, 115, "5.4 Results")
    assert not any("not read" in note for note in read(page).notes)


def test_a_row_that_lacks_a_statistic_is_named(read):
    found = read(Page().text(40, 40, "Table 1").rows(40, 60, [*ROWS, ["F3", "3.5", "NA"]], 70))
    assert "No sd was found for DE on F3, although other rows have one." in found.notes


def test_wrapped_headings_beside_others_at_half_their_height(read):
    page = Page().text(40, 40, "Table 1").rows(40, 60, [["", "", "15^{th}", "", "Success"]], 60)
    page.rows(40, 66, [["Func", "1^{st}(Min)", "", "Mean", ""]], 60).rows(
        40, 72, [["", "", "(Median)", "", "rate"]], 60
    )
    page.rows(40, 86, [["1", "0.5", "1.5", "1.6", "100%"], ["2", "0.7", "2.5", "2.6", "40%"]], 60)
    found = read(page)
    values = {row.statistic: row.value for row in found.rows if row.problem == "2"}
    assert values == {"min": "0.7", "15th": "2.5", "mean": "2.6", "success_percent": "40"}
    assert "1st(Min)" in found.layouts[0].column_headings


@pytest.mark.parametrize("is_scanned", [False, True])
def test_the_cells_of_a_refused_table_are_given(tmp_path, capsys, is_scanned):
    rows = [["F", "Best", "Mean", "Std", "Worst"], ["F1", "0.1", "1.5", "0.4", "6.1"]]
    page = Page().picture(0, 0, 600, 600) if is_scanned else Page()
    page.text(40, 40, "Table 1").rows(40, 60, [["", "", "", "DE", "PSO"]], 60).rows(40, 72, rows, 60)
    path = write_pdf(tmp_path / "paper.pdf", page)
    with pytest.raises(InputError, match=r"(?s)is not read: .*--cells"):
        read_table(path, Context(30))
    assert table_command.run(Namespace(file=path, table="1", cells=True)) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[1:] == [",,,DE,PSO", *map(",".join, rows)] and "is not read" in err


@pytest.mark.parametrize(
    ("cell", "message"),
    [("3.42+01", "'3.42.01' is not a number; correct it if it is misprinted"), ("1, | 0", "'1,' and '0' stand in one")],
)
def test_the_advice_on_a_cell_fits_its_fault(cell, message):
    with pytest.raises(InputError, match=message):
        read_table([["F", "Mean"], ["F1", "2.5"], ["F2", cell], ["F3", "3.5"]], Context(30))


def test_marks_that_are_passed_over_are_named():
    found = read_table([["F", "DE"], ["F1", "9.8e-9T (1.0e-9)"], ["F2", "2.5 (0.5)†"]], Context(30))
    assert "Marks after numbers are passed over: “T”, “†”." in found.notes


def deviations(published):
    return {row.problem: row.value for row in published.rows if row.statistic == "sd"}


@pytest.mark.parametrize("ditto", ["-", "–", "—", '"'])
def test_a_dash_under_a_problem_repeats_it(read, ditto):
    rows = [["Function", "", "DE"], ["Ackley", "Avg", "1.5"], [ditto, "Std", "0.4"]]
    rows += [["Levy", "Avg", "2.5"], [ditto, "Std", "0.9"]]
    assert deviations(read(Page().text(40, 40, "Table 1").rows(40, 60, rows, 70))) == {"Ackley": "0.4", "Levy": "0.9"}


def test_a_row_labelled_with_a_dash_is_left_out_only_if_it_counts(read):
    found = read(Page().text(40, 40, "Table 1").rows(40, 60, [*ROWS, ["-", "2", "0"], ["+", "0", "2"]], 70))
    assert means(found) == MEANS
    assert "Left out (4 of 8 cells), as no result that can be judged: -, +." in found.notes
    with pytest.raises(InputError, match="labelled with a dash, but seems to hold results"):
        read(Page().text(40, 40, "Table 1").rows(40, 60, [*ROWS, ["-", "3.5 (0.7)", "9.3 (2.8)"]], 70))


def test_a_problem_that_is_named_with_its_first_statistic(read):
    rows = [["", "DE"], ["CF1: Mean", "1.5"], ["Std.", "0.4"], ["CF2: Mean", "2.5"], ["Std.", "0.9"]]
    found = read(Page().text(40, 40, "Table 1").rows(40, 60, rows, 70))
    assert means(found) == {("CF1", "DE"): "1.5", ("CF2", "DE"): "2.5"}
    assert deviations(found) == {"CF1": "0.4", "CF2": "0.9"}


def test_an_index_as_large_as_its_letter(read):
    rows = [["", "DE"], ["Mean", "1.5"], ["Std", "0.4"], ["Mean", "2.5"], ["Std", "0.9"]]
    page = Page().text(40, 40, "Table 1").rows(90, 60, rows, 50)
    page.text(40, 76.8, "f").text(44.8, 79.4, "9").text(40, 99.2, "f").text(44.8, 101.8, "10")
    assert deviations(read(page)) == {"f9": "0.4", "f10": "0.9"}


def test_problems_whose_rows_are_in_doubt_are_refused_by_name(read):
    rows = [[name, "1.5"] for name in ["Mean", "Worst", "Best", "Std"] * 2]
    page = Page().text(40, 40, "Table 1").text(40, 60, "Function").rows(100, 60, [["", "DE"], *rows], 50)
    page.text(40, 75, "TNK").text(40, 93.6, "[0,0,0]").text(40, 120, "SRN").text(40, 138.4, "[0,1,1]")
    with pytest.raises(InputError, match="does not show which rows TNK"):
        read(page)
