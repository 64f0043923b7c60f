"""A table as it is printed: the same values from every layout and spelling, and a refusal where it is ambiguous."""

# ruff: noqa: E501
import datetime

import openpyxl
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.published.matching import matched
from optrepro.workflows.published.reading import read_table
from optrepro.workflows.published.record import Context
from optrepro.workflows.published.workbook import displayed

CELLS = [(problem, algorithm) for problem in ("F1", "F2") for algorithm in ("DE", "PSO")]
ONLY_DE = [("F1", "DE"), ("F2", "DE")]


@pytest.fixture
def read(tmp_path):
    def published(text, cells=CELLS, paper_runs=25, **context):
        path = text
        if isinstance(text, str):
            path = tmp_path / "table.csv"
            path.write_text(text, encoding="utf-8")
        problems, algorithms = zip(*cells, strict=True)
        return matched(
            read_table(path, Context(paper_runs, problems=problems, algorithms=algorithms, **context)), cells
        )

    return published


def values(published):
    return {row[1:4]: row.value for row in published.rows}


EXPECTED = {
    ("F1", "DE", "mean"): "1.5e-3",
    ("F1", "DE", "sd"): "4.0e-4",
    ("F1", "PSO", "mean"): "0.61",
    ("F1", "PSO", "sd"): "0.20",
    ("F2", "DE", "mean"): "21.4",
    ("F2", "DE", "sd"): "3.3",
    ("F2", "PSO", "mean"): "-8.5",
    ("F2", "PSO", "sd"): "2.6",
}
LAYOUTS = {
    "problems down": "Function,DE,PSO\nF1,1.5E-03 (4.0E-04),0.61 (0.20)\nF2,21.4 (3.3),-8.5 (2.6)",
    "problems across": "Algorithm,f_1,F02\nde,1.5e-3 ± 4.0e-4,21.4±3.3\nPSO [12],0.61 ± 0.20,−8.5 ± 2.6",
    "numbered problems": "No.\tDE\tPSO\n1\t1.5e-3 (4.0e-4)\t0.61 (0.20)\n2\t21.4 (3.3)\t-8.5 (2.6)",
    "numbered problems across": "Algorithm,1,2\nDE,1.5e-3 (4.0e-4),21.4 (3.3)\nPSO,0.61 (0.20),-8.5 (2.6)",
    "two headings, decimal commas": ";DE;;PSO;\nProblem;Ave;Std.;Ave;Std.\nF1;1,5E-03;4,0E-04;0,61;0,20\nF2;21,4;3,3;-8,5;2,6",
    "statistics on top": ",Mean,,Std Dev,\n,DE,PSO,DE,PSO\nF1,1.5e-3,0.61,4.0e-4,0.20\nF2,21.4,-8.5,3.3,2.6",
    "two in one heading": "F,DE Mean,DE SD,PSO Mean,PSO SD\nF1,1.5e-3,4.0e-4,0.61,0.20\nF2,21.4,3.3,-8.5,2.6",
    "statistics in sub-rows": ",,DE,PSO\nF1,Mean,1.5e-3,0.61\n,Std,4.0e-4,0.20\n,Rank,1,2\nF2,Mean,21.4,-8.5\n,Std,3.3,2.6",
    "problems as sections": ",DE,PSO\nF1\nMean,1.5e-3,0.61\nStd,4.0e-4,0.20\nF2,,\nMean,21.4,-8.5\nStd,3.3,2.6",
    "algorithms in sub-rows": "Function,Method,Mean,SD\nF1,DE,1.5e-3,4.0e-4\n,PSO,0.61,0.20\nF2,DE,21.4,3.3\n,PSO,-8.5,2.6",
    "deviations on the next line": "F,DE,PSO\nF1,1.5e-3,0.61\n,(4.0e-4),(0.20)\nF2,21.4,-8.5\n,(3.3),(2.6)",
    "stacked": "F,DE,\n,Mean,Std\nF1,1.5e-3,4.0e-4\nF2,21.4,3.3\n\nF,PSO,\n,Mean,Std\nF1,0.61,0.20\nF2,-8.5,2.6",
    "stacked problems": ",F1\nDE,1.5e-3 (4.0e-4)\nPSO,0.61 (0.20)\n,F2\nDE,21.4 (3.3)\nPSO,-8.5 (2.6)",
    "side by side": "F,DE,PSO,F,DE,PSO\nF1,1.5e-3 (4.0e-4),0.61 (0.20),F2,21.4 (3.3),-8.5 (2.6)",
    "summary rows and descriptions": """Table 4. Errors, averaged over 25 runs
Function,Name,D,DE,,PSO,p-value
,,,Mean Error (Std Dev),,Mean Error (Std Dev),
Unimodal
F1,Sphere,30,1.5e-3 (4.0e-4),+,0.61 (0.20),0.01
F2,Ridge,30,21.4 (3.3),≈,-8.5 (2.6),0.3
+/=/-,,,1/1/0,,,
Average rank,,,1.5,,1.5,
Average,,,10.7,,-3.9,
Note: the best is bold, and + is significant""",
    "labels on the right, and remarks": "PSO,DE,Function,Remarks\n0.61 (0.20),1.5e-3 (4.0e-4),F1,checked\n-8.5 (2.6),21.4 (3.3),F2,",
    "full names": "F,DE,PSO\nf1 (Sphere),1.5e-3 (4.0e-4),0.61 (0.20)\nF2: Ridge,21.4 (3.3),-8.5 (2.6)",
    "markdown": "| F | DE | PSO |\n|---|--:|:-:|\n| F1 | **1.5e-3** (4.0e-4) | 0.61 (0.20) |\n| F2 | 21.4 (3.3) | -8.5 (2.6) |",
    "spaces": "Function DE PSO\nF1 1.5e-3 ± 4.0e-4 0.61 ± 0.20\nF2 21.4 (3.3) -8.5 (2.6)",
    "latex": r"""\begin{table}[t] \centering
\caption{Errors of both methods}\label{tab:x}
\begin{tabular}{l|cc@{}cc} \toprule
\multirow{2}{*}{Function} & \multicolumn{2}{c}{DE \cite{storn}} & \multicolumn{2}{c}{\textbf{PSO}} \\ \cmidrule(lr){2-3}
 & Mean & Std & Mean & Std \\ \midrule % the results
$f_{1}$ & $\mathbf{1.5 \times 10^{-3}}$ & $4.0\times10^{-4}$ & 0.61$^{\dagger}$ & 0.20 \\
$f_2$ & \cellcolor{gray!20}21.4 & 3.3 & {\bf $-$8.5} & 2.6 \\ \bottomrule
\end{tabular} \end{table}""",
    "long": "table,problem,variant,statistic,value\n1,F1,DE,Mean (Std),1.5e-3 (4.0e-4)\n1,f_1,pso,Average,0.61†\n"
    "1,F1,PSO,Std. Dev.,0.20\n1,F2,DE,mean,21.4\n1,F2,DE,sd,3.3\n1,F2,PSO,mean ± sd,-8.5 ± 2.6",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_values(read, layout):
    assert values(read(LAYOUTS[layout])) == EXPECTED


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("2.6×10−5", "2.6e-5"),
        ("2.6 × 10⁻⁵", "2.6e-5"),
        (r"$2.6 \cdot 10^{5}$", "2.6e5"),
        ("2.6E - 05", "2.6e-5"),
        ("2.6E-05-", "2.6e-5"),
        ("2.6E-05 (+)", "2.6e-5"),
        ("2.6e-5*", "2.6e-5"),
        ("*2.6e-5*", "2.6e-5"),
        ("<b>2.6e-5</b>", "2.6e-5"),
        ("2.60E+000", "2.60e0"),
        ("0.00E+00", "0e0"),
        ("0", "0"),
        ("0.00", "0.00"),
        ("10^-8", "1e-8"),
        ("< 1e-8", "<1e-8"),
        ("12 467.5", "12467.5"),
        ("N/A", ""),
        ("—", ""),
    ],
)
def test_a_cell_keeps_its_printed_digits(read, cell, value):
    assert read(f"Function,Mean\nF1,{cell}\nF2,1.5", ONLY_DE).rows[0].value == value


def test_a_lost_superscript_is_read_and_said(read):
    found = read("Function,Mean\nF1,6.5×104", ONLY_DE)
    assert found.rows[0].value == "6.5e4" and "6.5×104 as 6.5e4" in found.notes[0]


def test_counts_and_order_statistics(read):
    down = "FES,,F1\n1.00E+03,1st (Best),1.5\n,7th,2.5\n,13th (Median),3.5\n1e4,25th (Worst),0.5"
    across = "FEs,1000,,,10^4\n,Best,7th,Median,Worst\nF1,1.5,2.5,3.5,0.5"
    expected = {"best@1000": "1.5", "7th@1000": "2.5", "median@1000": "3.5", "worst@10000": "0.5"}
    for text in (down, across):
        assert {row.statistic: row.value for row in read(text, ONLY_DE).rows} == expected


@pytest.mark.parametrize(
    ("title", "statistic"),
    [
        ("after 20,000 function evaluations", "mean@20000"),
        ("MaxFES = 3e5", "mean@300000"),
        ("MaxFES = 10000 × D", "mean"),
        ("after D × 10000 FEs", "mean"),
        ("after 500 generations", "mean"),
    ],
)
def test_a_title_may_give_the_count(read, title, statistic):
    (row,) = read(f"Table II: errors, {title}\nFunction,Mean\nF1,1.5", ONLY_DE).rows
    assert (row.table, row.statistic) == ("ii", statistic)


@pytest.mark.parametrize(
    "text",
    [
        "Function,D,Mean\nF1,10,1.5\n,30,2.5",
        "D,Function,Mean\n10,F1,1.5\n30,F1,2.5",
        "Function,D=10,D=30\n,Mean,Mean\nF1,1.5,2.5",
        "Dim,10,30\n,Mean,Mean\nF1,1.5,2.5",
        "Function,Mean\nF1 (10D),1.5\nF1 (30D),2.5",
        "Function,Mean\nD = 10\nF1,1.5\nD = 30\nF1,2.5",
    ],
)
def test_dimensions_tell_problems_apart(read, text):
    assert values(read(text, [("f1_d30", "DE")])) == {("F1 D=10", "DE", "mean"): "1.5", ("f1_d30", "DE", "mean"): "2.5"}
    with pytest.raises(InputError, match="F1 in several dimensions, and the runs do not say theirs"):
        read(text, ONLY_DE)


def test_rates_costs_and_what_is_left_out(read):
    found = read("problem,n,step,FEs,SR,Time (s)\nF1,2,0.5,10091,95,1.2\nF2,3,0.1,53,100,0.4", ONLY_DE)
    assert [row[3:5] for row in found.rows[:2]] == [("mean_evaluations", "10091"), ("success_percent", "95")]
    assert "step, Time (s)" in found.notes[0]
    assert read("Function,SR\nF1,0.95\nF2,1", ONLY_DE).rows[0].statistic == "success_rate"


def test_a_name_that_was_not_run_stays_apart_from_one_that_was(read):
    found = read("F,DE,DE+,jDE,DE/best/1\nF1,1.5,2.5,3.5,4.5\nF10,1.5,,,", ONLY_DE, statistic="median")
    assert [row[1:3] for row in found.rows if row[1:3] in ONLY_DE] == [("F1", "DE")] and len(found.rows) == 5


def test_a_second_number_is_what_its_heading_says(read):
    assert values(read("F,Median (IQR)\nF1,1.5 (0.2)", ONLY_DE)) == {("F1", "DE", "median"): "1.5"}
    assert values(read("F,Mean ± SE\nF1,1.5 ± 0.2", ONLY_DE)) == {("F1", "DE", "mean"): "1.5"}


@pytest.mark.parametrize(
    ("text", "cells", "message"),
    [
        ("F,DE,PSO\nF1,1.5,2.5", CELLS, "no heading says what statistic"),
        ("F,DE,PSO\nF1,1.5 (1),2.5 (2)", CELLS, "may be ranks"),
        ("Table 1: median errors, with IQR in brackets\nF,DE\nF1,1.5 (0.5)", CELLS, "title speaks of 'median'"),
        ("F,Mean\nF1,1.5 (0.5)", ONLY_DE, "has two numbers"),
        ("F,Mean,Std Error\nF1,1.5,0.5", ONLY_DE, "a deviation or a standard error"),
        ("F,30th (Worst)\nF1,1.5", ONLY_DE, "needs 30 runs"),
        ("F,20th (Worst)\nF1,1.5", ONLY_DE, "does not fit the paper's runs"),
        ("F,Success\nF1,20", ONLY_DE, "a count or a percentage"),
        ("F,Mean\nF1,1.5", CELLS, "names no algorithm, and the runs are of DE, PSO"),
        ("F,DE,PSO\nF1,1.5 (0.5),2.5 (0.5)", [("F1", "")], "algorithms DE, PSO, and the runs name none"),
        ("F,GA\nF1,1.5 (0.5)", ONLY_DE, "algorithms GA, and the runs are of DE"),
        ("Function,Mean\nSphere,1.5", ONLY_DE, r"none of the runs' problems \(F1, F2\); its own are Sphere"),
        ("F,Mean\nf_1,1.5", [("F1", "DE"), ("f01", "DE")], "may be any of F1, f01"),
        ("F,10,30\nF1,1.5 (0.5),2.5 (0.5)", ONLY_DE, "may be dimensions or counts"),
        ("F,Mean\nF1,1.5\nF1,2.5", ONLY_DE, "line 3, under Mean: this is the mean of F1, and so is line 2"),
        ("Table 1: DE, tuned\nF,Mean\nF1,1.5\nTable 2: plain\nF,Mean\nF1,2.5", ONLY_DE, "and so is line 3"),
        (",,DE,,,PSO,\nF,Best,Mean,SD,Best,Mean,SD\nF1,1.5,2.5,0.5,1.5,2.5,0.5", CELLS, "no algorithm is named"),
        (",,DE\n,Best,1.5\nF1,Mean,2.5\n,Best,1.5\nF2,Mean,2.5", CELLS, "no problem is named"),
        ("F,Mean,Std\nF1,1,5,0,5", ONLY_DE, "more cells than the headings"),
        ("F,Best,Mean,Std\nF1,1.5,0.5", ONLY_DE, "fewer cells than the headings"),
        ('F,Mean\nF1,"1,200"', ONLY_DE, "1,200 may be 1200 or 1.200"),
        ("F1,1.5,0.5\nF2,2.5,0.5", ONLY_DE, "no headings above them"),
        ("F Mean Std\nF1 1.5\nF2 2.5 0.5", ONLY_DE, "only spaces part its cells"),
        ("F,Mean\nF1,1e999", ONLY_DE, "too large"),
        ("", ONLY_DE, "holds no table"),
    ],
)
def test_what_is_ambiguous_is_refused_by_name(read, text, cells, message):
    with pytest.raises(InputError, match=message):
        read(text, cells)


@pytest.mark.parametrize(
    "text",
    [
        "F,Mean,Std\nF1,#DIV/0!,nan\nF2,1.2.3,oops",
        "F,Mean,Std\nF1,1.5,0.5\nF2,#DIV/0!,nan\nF3,1.2.3,oops",
        "F,,DE,PSO\nF1,Mean,#DIV/0!,nan\n,Std,1.2.3,oops",
        "table,problem,variant,statistic,value\n1,F1,DE,mean,#DIV/0!\n1,F1,DE,sd,nan\n1,F2,DE,mean,1.2.3\n1,F2,DE,sd,oops",
    ],
)
def test_all_bad_cells_are_reported_together(read, text):
    with pytest.raises(InputError, match="has 4 faults") as raised:
        read(text, ONLY_DE)
    assert all(f"'{bad}' is not a number" in str(raised.value) for bad in ("#DIV/0!", "nan", "1.2.3", "oops"))


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (0.00123456, "0.00E+00", "1.23e-3"),
        (0.125, "0.00", "0.13"),
        (1234.5, "#,##0", "1235"),
        (2, "0.000", "2.000"),
        (0.955, "0.0%", "95.5%"),
        (0.1 + 0.2, "General", "0.3"),
        (-1.5, "0.00_);[Red]\\(0.00\\)", "-1.50"),
    ],
)
def test_a_workbook_cell_has_the_digits_that_it_displays(value, number_format, text):
    assert displayed(value, number_format) == text


def test_a_workbook_with_merged_headings(read, tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, "DE"], ["F", "Mean", "Std"], ["F1", 0.00149, 0], ["F2", 1.234, "3.3†"]):
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    book.active["B3"].number_format = book.active["C3"].number_format = "0.0E+00"
    book.save(tmp_path / "table.xlsx")
    assert [row.value for row in read(tmp_path / "table.xlsx").rows] == ["1.5e-3", "0e0", "1.234", "3.3"]

    book.active["B4"] = datetime.date(2026, 5, 1)  # what a spreadsheet makes of 1.5
    book.active["C4"] = "=B3/2"
    book.save(tmp_path / "table.xlsx")
    with pytest.raises(InputError, match=r"(?s)line 4.*the date 2026-05-01.*line 4.*a formula"):
        read(tmp_path / "table.xlsx")


def test_a_file_beyond_the_limit_or_damaged_is_refused(read, tmp_path):
    with pytest.raises(InputError, match="larger than 5 MB"):
        read("F1,1.5\n" * 1_000_000)
    with pytest.raises(InputError, match="more than 20,000 values"):
        read("F,Mean\n" + "F1,1.5\n" * 20_001)
    (tmp_path / "table.xlsx").write_bytes(b"PK\x03\x04 and no more")
    with pytest.raises(InputError, match=r"not a readable \.xlsx"):
        read(tmp_path / "table.xlsx")
