"""A page, and its files, without any study."""

from optrepro.workflows.reports.figures.drawing import panels
from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.reports.page import FigureSection, Folded, Heading, Page, TableSection
from optrepro.workflows.reports.page_files import write_page
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.verdicts.record import NOT_REPRODUCED, Verdict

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
    write_page(page, tmp_path, ["png"])
    assert {path.name for path in tmp_path.iterdir()} == {"README.md", "values.csv", "values.tex", "spread.png"}
    text = (tmp_path / "README.md").read_text()
    assert text.index("7 ≠") < text.index("It misses.") < text.index("(values.tex)") < text.index("(spread.png)")
    assert "Means of 30 runs." in (tmp_path / "values.tex").read_text()
    assert (tmp_path / "values.csv").read_text().splitlines()[1] == "f1,2.5,7,≠"
