"""Each heading, caption and sheet of a table is understood or named, without a look at any runs."""

import csv
import io

import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from optrepro.common.validation import InputError
from optrepro.workflows.published.matching import matched
from optrepro.workflows.published.reading import read_table
from optrepro.workflows.published.record import Context
from optrepro.workflows.published.workbook import displayed


@pytest.fixture
def read(tmp_path):
    def published(text, **context):
        (tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "table.txt", Context(30, **context))

    return published


def values(published):
    return [" ".join(row[1:5]).replace(" algorithm", "") for row in published.rows]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("F,Mean (×10^-3),Std\nF1,4.10,0.5", ["F1 mean 4.10e-3", "F1 sd 0.5"]),
        ("F,Mean,Std\n,×10⁻³,\nF1,4.1e2,0.5", ["F1 mean 4.1e-1", "F1 sd 0.5"]),
        ("F,Mean\nF1 (x100),4.1\nF2,0.5", ["F1 mean 4.1e2", "F2 mean 0.5"]),
        ("F,Scale,Mean\nF1,×10^-3,4.1\nF2,,0.5", ["F1 mean 4.1e-3", "F2 mean 0.5"]),
        (",Mean\nF1 (×10^-3)\nDE,4.1\nF2\nDE,0.5", ["F1 DE mean 4.1e-3", "F2 DE mean 0.5"]),
        ("F,Mean\nF1,0.00\nF2,<0.1\nTable 1: errors (×10^-3)", ["F1 mean 0.00000", "F2 mean <0.1e-3"]),
        ("Table 1: after 3×10^5 FEs, or D×10^4\nF,Mean\nF1,4.1", ["F1 mean@300000 4.1"]),
    ],
)
def test_a_scale_is_applied_wherever_it_stands(read, text, expected):
    assert values(read(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "F,Mean × 1000\nF1,4.1",
        "F,Mean (1e-3)\nF1,4.1",
        "F,Mean (×103)\nF1,4.1",
        "F,Mean (×10^-3) ± Std\nF1,4.1 ± 0.5",
        "F,Scale,Mean\nF1,1e-3,4.1",
        "F,Mean\nF1,4.1\nNote: F1 is multiplied by 100",
        "# all ×10^-3\nF,Mean\nF1,4.1",
        "Table 1: errors, in units of 1e-3\nF,Mean\nF1,4.1",
        "Table 1: errors (×10^-3)\nF,Mean (×10^-2)\nF1,4.1",
        "Table 1: errors (×10^-3)\nF,Mean,SR (%)\nF1,4.1,90",
        "Errors (×10^-3)\ntable,problem,variant,statistic,value\n1,F1,DE,mean,4.1",
    ],
)
def test_a_scale_in_doubt_is_refused(read, text):
    with pytest.raises(InputError, match="scale"):
        read(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Problem,N,M,D,DE\nF1,100,3,7,1.5\n,100,5,9,2.5", ["F1 M=3 D=7 DE mean 1.5", "F1 M=5 D=9 DE mean 2.5"]),
        ("F,DE,PSO,Dim\nF1,1.5,2.5,30", ["F1 D=30 DE mean 1.5", "F1 D=30 PSO mean 2.5"]),
        ("F,Gen,DE\nF1,500,1.5\n,2000,2.5", ["F1 DE mean@50000 1.5", "F1 DE mean@200000 2.5"]),
        ("F,Iterations,DE\nF1,137.2,1.5", ["F1 DE mean 1.5"]),
        ("F,DE,,PSO,\n,Gen,Mean,Gen,Mean\nF1,500,1.5,900,2.5", ["F1 DE mean 1.5", "F1 PSO mean 2.5"]),
        (
            "FES,,1,2\n1e3,Mean,1.5,2.5\nTerm.,Mean,0.5,0.7",
            ["1 mean@1000 1.5", "2 mean@1000 2.5", "1 mean 0.5", "2 mean 0.7"],
        ),
        ("Table 1: after 500 generations\nF,DE\nF1,1.5", ["F1 DE mean@50000 1.5"]),
        ("F,FEs,,Error\n,Mean,Std,Mean\nF1,1234,56,1.5", ["F1 mean 1.5"]),
    ],
)
def test_counts_and_sizes_are_never_algorithms(read, text, expected):
    assert values(read(text, population=100, statistic="mean")) == expected


@pytest.mark.parametrize("bad", ["nan", "#REF!", "about 500"])
def test_a_bad_count_does_not_cost_the_others_their_meaning(read, bad):
    with pytest.raises(InputError, match=r"line 2: .* is not a whole number"):
        read(f"F,Gen,Mean\nF1,{bad},1.5\nF2,2000,2.5", population=100)


def test_generations_need_the_population_only_where_a_problem_has_several(read):
    found = read("F,Gen,Mean\nF1,500,1.5\nF2,2000,2.5")
    assert values(found) == ["F1 mean 1.5", "F2 mean 2.5"] and "--population" in found.notes[0]
    with pytest.raises(InputError, match=r"F1 after several counts of generations.*--population N"):
        read("F,Gen,Mean\nF1,500,1.5\n,2000,2.5")


@pytest.mark.parametrize(
    "text",
    [
        "F,DE\nF1,1.5 (0.2)\nMedian (IQR)",
        "F,DE\nF1,1.5 (0.2)\nTable 1. Median and interquartile range",
        "F DE\nF1 1.5 (0.2)\nMedian (IQR) of the error",
        "\\begin{table}\\begin{tabular}{ll}\nF & DE \\\\\nF1 & $1.5_{0.2}$ \\\\\n"
        "\\end{tabular}\\caption{EP. Median (IQR)}\\end{table}",
        "<table><tr><th>F<th>DE<tr><td>F1<td>1.5<sub>0.2</sub></table><p>Table 1: Median (IQR)</p>",
    ],
)
def test_a_caption_counts_below_as_above(read, text):
    assert values(read(text)) == ["F1 DE median 1.5"]


def test_titles_below_go_with_the_tables_above_them(read):
    text = "F,Mean\nF1,1.5\nTable I: D=10\nF,Mean\nF1,2.5\nTable II: D=30\nF,Mean\nF1,oops\nTable III"
    assert values(read(text, number="2")) == ["F1 D=30 mean 2.5"]
    with pytest.raises(InputError, match="no Table 4; its tables are I, II, III"):
        read(text, number="4")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("F,DE\nF1,1.5 (0.2)\nNote: standard errors are in brackets", "speaks of 'standard errors'"),
        ("Table 1: For each problem, the number of FEs (mean) to reach 1e-8\nF,Mean\nF1,1234", "speaks of 'number of"),
        ("Table 7: Number of FES to achieve the accuracy\nF,Mean,Std\nF1,1234,56", "speaks of 'Number of FES'"),
    ],
)
def test_a_caption_that_casts_doubt_on_the_numbers_is_heeded(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_is_passed_over_is_named(read):
    found = read("# typed in May\nType,F,Our methods,,Rank\n,,Mean,%SD,\nUnimodal\neasy,F1,1.5,12,1\nSource: page 3")
    notes = " ".join(found.notes)
    assert all(text in notes for text in ("typed in May", "Type", "%SD", "Rank", "Unimodal", "page 3"))


def test_the_long_layout_names_its_other_columns_and_lines(read):
    found = read("D=10\ntable,problem,variant,statistic,value,page\n1,F1,DE,mean,1.5,7")
    assert found.notes == ["Columns left out: page.", "Nothing is taken from “D=10”."]


def test_names_in_two_rows_of_headings_are_matched_by_a_part_only_if_it_is_alone(read):
    found = read("F,rand/1,,best/1\n,DE,jDE,DE\nF1,1.5,2.5,3.5", statistic="mean")
    assert values(matched(found, [("F1", "jDE")]))[1] == "F1 jDE mean 2.5"
    assert values(matched(found, [("F1", "best/1 DE")]))[2] == "F1 best/1 DE mean 3.5"
    with pytest.raises(InputError, match="DE may be any of rand/1, DE; best/1, DE"):
        matched(found, [("F1", "DE")])


def test_a_starred_name_stays_apart_from_the_plain_one(read):
    found = matched(read("F,DE*,DE\nF1,1.5,2.5\nF1*,3.5,4.5", statistic="mean"), [("f1", "de")])
    assert values(found) == ["f1 DE* mean 1.5", "f1 de mean 2.5", "F1* DE* mean 3.5", "F1* de mean 4.5"]


def test_the_runs_names_settle_which_axis_holds_the_problems(read):
    text = ",Beam,Truss\nFoo,1.5,2.5\nBar,3.5,4.5"
    assert "The rows are taken to be of problems" in read(text, statistic="mean").notes[0]
    assert values(read(text, statistic="mean", problems=["Truss"]))[1] == "Truss Foo mean 2.5"
    best = read("F,rand,best\nF1,1.5 (0.2),2.5 (0.3)", algorithms=["best"])
    assert values(best)[2] == "F1 best mean 2.5"


@pytest.mark.parametrize(
    "title",
    ["errors below (1e-8) are 0", "MaxFES = dimension × 10000", "budget (D+1) × 1000", "DE x10", "success of DE"],
)
def test_what_only_looks_like_a_scale_or_a_rate_changes_nothing(read, title):
    assert values(read(f"Table 1: {title}\nF,DE\nF1,1.5 (0.2)")) == ["F1 DE mean 1.5", "F1 DE sd 0.2"]


def test_short_captions_name_what_the_labels_do_not(read):
    assert values(read("DE\nF,Mean\nF1,1.5\nPSO\nF,Mean\nF1,2.5")) == ["F1 DE mean 1.5", "F1 PSO mean 2.5"]
    found = read(",DE\nBeam\nMean,1.5\nTruss\nMean,2.5", problems=["Truss"])
    assert values(found) == ["Beam DE mean 1.5", "Truss DE mean 2.5"]


def test_a_pasted_table_with_words_in_its_headings(read):
    text = """TABLE IV
RESULTS OF 30-DIMENSIONAL PROBLEMS
Gen
DE w/o archive DE/rand/1/bin
Mean (Std Dev) Mean (Std Dev)
f1 1500 1.5 (0.1) 2.5 (0.2)
f2
100 3.5 (0.3) 4.5 (0.4)
900 5.5 (0.5) 6.5 (0.6)"""
    found = values(read(text, population=10))
    assert found[0] == "f1 D=30 DE w/o archive mean@15000 1.5" and found[-1] == "f2 D=30 DE/rand/1/bin sd@9000 0.6"
    with pytest.raises(InputError, match="only spaces part"):  # a name between its rows
        read(text.replace("f2\n100 3.5 (0.3) 4.5 (0.4)", "100 3.5 (0.3) 4.5 (0.4)\nf2"), population=10)


def test_a_web_page(read):
    found = read("""<html><head><style>td {}</style></head><body><h2>Results</h2><p>Table 2</p><p>D = 10</p>
<table><thead><tr><th rowspan=2>Function</th><th colspan="2">DE</th></tr><tr><th>Mean</th><th>Std</th></tr></thead>
<tr><td><i>f</i><sub>1</sub></td><td><b>1.5&nbsp;&times; 10<sup>&minus;3</sup></b></td>
<td><math><msup><mn>10</mn><mn>2</mn></msup><annotation>10^2</annotation></math></td></tr></table></body></html>""")
    assert values(found) == ["f1 D=10 DE mean 1.5e-3", "f1 D=10 DE sd 1e2"] and found.rows[0].table == "2"


def test_data_frames():
    polars = pytest.importorskip("polars")
    runs = pd.DataFrame({"problem": ["F1"] * 4, "algorithm": ["DE", "DE", "GA", "GA"], "error": [1, 2, 4, 7]})
    summary = runs.groupby(["problem", "algorithm"])["error"].agg(["mean", "max"])
    saved = pd.read_csv(io.StringIO("F,DE,,GA,\n,mean,max,mean,max\nF1,1.5,2,5.5,7"))
    for frame in (
        summary,
        summary.unstack(),
        summary.reset_index(),
        saved,
        polars.DataFrame(summary.reset_index().to_dict("list")),
    ):
        found = {row[1:4]: float(row.value) for row in read_table(frame, Context(30)).rows}
        assert found == {
            ("F1", "DE", "mean"): 1.5,
            ("F1", "DE", "max"): 2,
            ("F1", "GA", "mean"): 5.5,
            ("F1", "GA", "max"): 7,
        }


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (3.2e-5, "[>=0.01]0.00;0.00E+00", "3.20e-5"),
        (18.74, "[>=0.01]0.0;0.00E+00", "18.7"),
        (-1234.5, "0.0;-0.0E+0", "-1.2e+3"),
        (0.004, "[>1]0.0;0.00;0.0E+0", "0.004"),
        (1234.5, "0.0,", "1234.5"),
        (0.0123, "##0.0E+0", "0.0123"),
        (0.3, "# ?/?", "0.3"),
        (0.126, '0.00" s"', "0.13"),
    ],
)
def test_a_number_format_is_followed_or_else_the_stored_value_is_used(value, number_format, text):
    assert displayed(value, number_format) == text


def test_the_sheets_and_superscripts_of_a_workbook(tmp_path):
    def raised(text, power):
        return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), power))

    book = openpyxl.Workbook()
    book.active.append(["NP", 50])
    for name, cell in (("D=10", raised("1.5×10", "2")), ("D=30", raised("2.5", "a")), ("Draft", 9.5)):
        sheet = book.create_sheet(name)
        sheet.append(["F", "Mean"])
        sheet.append(["F1", cell])
    sheet.sheet_state = "hidden"
    book.save(tmp_path / "table.xlsx")
    found = read_table(tmp_path / "table.xlsx", Context(30))
    assert values(found) == ["F1 D=10 mean 1.5e2", "F1 D=30 mean 2.5"] and found.notes[0].endswith("Sheet, Draft.")

    book["D=10"]["B2"] = raised("197", "1")
    book.save(tmp_path / "table.xlsx")
    with pytest.raises(InputError, match="197 has the superscript 1"):
        read_table(tmp_path / "table.xlsx", Context(30))


def test_the_command_prints_what_is_read_back(optrepro, tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("Table IV: D=30\nF,Gen,DE/rand/1,jDE,Rank\nF1,500,-1.50 (0.2),NA,1\nF2,900,<1e-8,2.5 (0.3),2")
    status, out, error = optrepro("table", str(table), "--population", "100")
    assert status == 0 and "Rank" in error
    assert list(csv.reader(io.StringIO(out)))[1][:5] == ["iv", "F1 D=30", "DE/rand/1", "mean@50000", "-1.50"]
    (tmp_path / "understood.csv").write_text(out)
    cells = [("f1", "DE/rand/1"), ("f2", "DE/rand/1")]
    first = matched(read_table(table, Context(30, population=100)), cells)
    again = matched(read_table(tmp_path / "understood.csv", Context(30)), cells)
    assert [row[:8] for row in again.rows] == [row[:8] for row in first.rows]
    assert optrepro("table", str(table), "--cells")[1].endswith("\nF2,900,<1e-8,2.5 (0.3),2\n")
