"""A page with its figures and the exports of its tables, as files. It needs no study."""

from collections.abc import Sequence
from pathlib import Path

from optrepro.workflows.files import csv_text, write_folder
from optrepro.workflows.reports.figures.drawing import render
from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.reports.page import Page, TableSection
from optrepro.workflows.reports.tables.captions import sentences
from optrepro.workflows.reports.tables.csv_views import grid_rows
from optrepro.workflows.reports.tables.latex import table_latex
from optrepro.workflows.reports.tables.page_fit import WIDTHS
from optrepro.workflows.reports.tables.views import grids, legend


def _exports(section: TableSection) -> dict[str, str]:
    table = section.table
    shown = grids(table, section.view)
    caption = sentences(f"{table.heading}.", table.caption)
    note = sentences(table.changes, legend(shown), table.note)
    return {
        f"{section.name}.csv": csv_text(grid_rows(shown)),
        f"{section.name}.tex": table_latex(shown, caption, note, section.name, WIDTHS["page"]),
    }


def page_files(page: Page, formats: Sequence[str] = ("png", "pdf"), quick: bool = False) -> dict[str, str | bytes]:
    """The content of each file, by its name: the Markdown, each table as CSV and LaTeX, and each figure.

    A table's LaTeX has its heading and `caption` above it, and its `note` below. `quick` stamps the figures.
    """
    files: dict[str, str | bytes] = {f"{page.name}.md": page_markdown(page)}
    for table in page.tables:
        files.update(_exports(table))
    for figure in page.figures:
        if figure.draw is not None:
            drawn = render(figure.draw, formats, quick)
            files.update({f"{figure.name}.{suffix}": content for suffix, content in drawn.items()})
    return files


def write_page(page: Page, folder: Path, formats: Sequence[str] = ("png", "pdf")) -> None:
    write_folder(folder, page_files(page, formats))
