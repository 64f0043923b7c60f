"""The pages that compare the papers' methods with today's libraries, as a reference stores them for the site."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from optrepro.workflows.files import json_text, read_json
from optrepro.workflows.reports.page import FigureSection, Folded, Heading, Page, Section, TableSection
from optrepro.workflows.reports.tables.table import Table

FOLDER = "peers"  # in a reference, and on the site
FILE = "README.json"


def _to_json(sections: Sequence[Section]) -> list[Any]:
    stored: list[Any] = []
    for section in sections:
        if isinstance(section, str):
            stored.append(section)
        elif isinstance(section, Folded):
            stored.append({"summary": section.summary, "sections": _to_json(section.sections)})
        elif isinstance(section, FigureSection):
            stored.append(section._replace(draw=None)._asdict())
        elif isinstance(section, Heading):
            stored.append(section._asdict())
        elif not section.table.verdicts:
            stored.append(section._asdict() | {"table": section.table.to_json()})
    return stored


def _from_json(stored: Any) -> Section:
    if isinstance(stored, str):
        return stored
    if "summary" in stored:
        return Folded(stored["summary"], [_from_json(each) for each in stored["sections"]])
    if "table" in stored:
        return TableSection(**stored | {"table": Table.from_json(stored["table"], {})})
    return FigureSection(**stored) if "draw" in stored else Heading(**stored)


def page_json(page: Page) -> str:
    """Without the paper's own tables, which the site has already and which need its verdicts."""
    sections = {str(k): each for k, each in enumerate(_to_json(page.sections))}
    return json_text({"title": page.title}, "sections", sections)


def stored_page(folder: Path) -> Page:
    stored = read_json(folder / FILE)
    return Page(stored["title"], [_from_json(each) for each in stored["sections"].values()])
