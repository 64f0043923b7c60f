"""A page is one list of sections. It knows no format: `markdown_page` and the site's emitter spell it out."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.reports.tables.views import BOTH


class Heading(NamedTuple):
    text: str
    level: int = 2


class TableSection(NamedTuple):
    """A table under its heading. Then come `verdict`, `notes` and the links to its exports."""

    name: str  # its anchor, and the stem of its CSV and LaTeX files
    table: Table
    view: str = BOTH
    lead: str = ""  # Markdown, between the heading and the table
    verdict: str = ""  # Markdown: one sentence, and then whatever is needed to read the table
    notes: str = ""  # Markdown, folded away
    cite: str = ""  # its id for `optrepro cite`, if it has one
    level: int = 2  # of its heading; 0 for none


class FigureSection(NamedTuple):
    """A figure under its title, with its caption."""

    name: str  # its anchor, and the stem of its files
    title: str
    caption: str = ""  # plain text
    draw: Callable[[], Any] | None = None  # gives a matplotlib figure; None if its files are written elsewhere
    cite: str = ""
    level: int = 2


class Folded(NamedTuple):
    """What is shown only to a reader who asks for it."""

    summary: str
    sections: Sequence["Section"]


Section = str | Heading | TableSection | FigureSection | Folded  # a string is prose in Markdown, and may be empty


class Page(NamedTuple):
    title: str
    sections: Sequence[Section]
    name: str = "README"  # the stem of its file; prose links to another page as NAME.md
    reading: str | None = None  # if it shows one version of a paper's methods

    @property
    def tables(self) -> list[TableSection]:
        return [each for each in _unfolded(self.sections) if isinstance(each, TableSection)]

    @property
    def figures(self) -> list[FigureSection]:
        return [each for each in _unfolded(self.sections) if isinstance(each, FigureSection)]


def _unfolded(sections: Sequence[Section]) -> Iterator[Section]:
    for section in sections:
        if isinstance(section, Folded):
            yield from _unfolded(section.sections)
        else:
            yield section
