"""A page with its figures and the exports of its tables, as files. It needs no study."""

from collections.abc import Sequence

from optrepro import __version__
from optrepro.workflows.reports.figures.drawing import render
from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.reports.page import Page, TableSection
from optrepro.workflows.reports.site.prose import plain_text
from optrepro.workflows.reports.tables.captions import counts_text
from optrepro.workflows.reports.tables.export import Export
from optrepro.workflows.reports.tables.numbers import capitalised


def _exports(section: TableSection) -> dict[str, str]:
    table = section.table
    verdicts = [plain_text(section.verdict), counts_text(table)]
    export = Export(table, section.view, f"{capitalised(table.title)}.", verdicts, f"Made with optrepro {__version__}.")
    return {f"{section.name}.csv": export.csv(), f"{section.name}.tex": export.latex(f"tab:{section.name}")}


def page_files(page: Page, formats: Sequence[str] = ("png", "pdf"), quick: bool = False) -> dict[str, str | bytes]:
    """The content of each file, by its name: the Markdown, each table as CSV and LaTeX, and each figure.

    A table's LaTeX has its title and verdict above it, and its `terms` and `caption` below. `quick` stamps the figures.
    """
    files: dict[str, str | bytes] = {f"{page.name}.md": page_markdown(page)}
    for table in page.tables:
        files.update(_exports(table))
    for figure in page.figures:
        if figure.draw is not None:
            drawn = render(figure.draw, formats, quick)
            files.update({f"{figure.name}.{suffix}": content for suffix, content in drawn.items()})
    return files
