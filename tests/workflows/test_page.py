"""A page, and its files, without any study."""

import pytest

from optrepro.workflows.files import write_folder
from optrepro.workflows.reports.figures.drawing import panels
from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.reports.page import FigureSection, Folded, Heading, Page, TableSection
from optrepro.workflows.reports.page_files import page_files
from optrepro.workflows.reports.tables.frames import table_frame
from optrepro.workflows.reports.tables.markdown import MOST_COLUMNS
from optrepro.workflows.reports.tables.table import Block, Ours, Table, WithDeviation
from optrepro.workflows.reports.tables.views import grids, legend, value_notes
from optrepro.workflows.verdicts.record import INCONCLUSIVE, NOT_REPRODUCED, Verdict

MISS = Verdict("p", "1", "f1", "A", "mean", "default", "2.5", 7.0, 6.0, 8.0, 30, NOT_REPRODUCED)
TABLE = Table.of("final values", ["problem", "A"], [["f1", MISS]], caption="Means of 30 runs.")


def test_the_sections_stand_in_their_order_and_empty_ones_leave_nothing():
    page = Page("A | B", ["First.", "", Heading("Next"), Folded("None", [""]), Folded("a < b", ["Because."])])
    assert page_markdown(page) == (
        "# A \\| B\n\nFirst.\n\n## Next\n\n<details><summary>a &lt; b</summary>\n\nBecause.\n\n</details>\n"
    )


def test_a_page_is_written_with_its_figures_and_exports_even_if_they_are_folded(tmp_path):
    figure = FigureSection("spread", "The spread", draw=lambda: panels(1, 1)[0])
    page = Page("Title", [TableSection("values", TABLE, verdict="It misses."), Folded("More", [figure])])
    write_folder(tmp_path, page_files(page, ["png"]))
    assert {path.name for path in tmp_path.iterdir()} == {"README.md", "values.csv", "values.tex", "spread.png"}
    text = (tmp_path / "README.md").read_text()
    assert text.index("7 ≠") < text.index("It misses.") < text.index("(values.tex)") < text.index("(spread.png)")
    assert "Means of 30 runs." in (tmp_path / "values.tex").read_text()
    assert (tmp_path / "values.csv").read_text().splitlines()[1] == "f1,2.5,7,≠"


def wide(columns, entry=MISS):
    return Table.of("wide", ["problem", *(f"M{k}" for k in range(columns))], [["f1", *[entry] * columns]])


@pytest.mark.parametrize("table", [wide(4), wide(7), wide(15), wide(23, "1.5")])
def test_a_wide_table_fits_a_code_host_and_loses_nothing(table):
    text = page_markdown(Page("Title", [TableSection("wide", table)]))
    assert max(line.count("|") - 1 for line in text.splitlines()) <= MOST_COLUMNS
    assert all(f"|{name}" in text for name in table.blocks[0].headers)
    assert text.count("2.5") == text.count("≠") == len(table.verdicts)


def test_a_frame_has_the_papers_layout_and_numbers():
    blocks = [
        Block(["problem", "A*"], [["f1", MISS._replace(regenerated=7.12345)], ["f2", "–"]]),
        Block(["problem", "B"], [["f1", WithDeviation(MISS, MISS._replace(regenerated=0.5))], ["f2", ""]]),
    ]
    frame = table_frame(Table("t", blocks, changed=["A"]))
    assert list(frame.index) == ["f1", "f2"] and frame.index.name == "problem"
    assert frame.loc["f1", ["A", "B, mean", "B, sd"]].tolist() == [7.12345, 7.0, 0.5]
    assert frame.loc["f2"].isna().all()
    assert table_frame(TABLE, "both").loc["f1", "A"].to_dict() == {
        "paper": 2.5,
        "rerun": 7.0,
        "verdict": NOT_REPRODUCED,
    }


def test_titled_blocks_stand_one_below_the_other_in_a_frame():
    blocks = [Block(["scheme", "mean"], [["plus", Ours(value)]], title) for title, value in (("a", "1"), ("b", "2e-3"))]
    assert table_frame(Table("t", blocks))["mean"].to_dict() == {("a", "plus"): 1.0, ("b", "plus"): 0.002}


def test_a_value_that_agrees_has_no_mark_and_an_outlying_one_has_its_own_with_its_ratio():
    wide_interval = MISS._replace(verdict=INCONCLUSIVE, inside=True, stuck="29 of 30 runs end near 0, and 1 near 118")
    outlying = MISS._replace(problem="f2", published="7000", claimed=(7000, 7000), verdict=INCONCLUSIVE)
    table = Table.of("t", ["problem", "A"], [["f1", wide_interval], ["f2", outlying._replace(needs_rare_run=True)]])
    (grid,) = grids(table, "both")
    assert [row[2].mark for row in grid.rows] == ["", "!"] and "rare run" in legend([grid])
    ratios, stuck = value_notes(table)
    assert "f2, A (1,000 times higher)" in ratios and "f1, A (29 of 30 runs end near 0, and 1 near 118)" in stuck
