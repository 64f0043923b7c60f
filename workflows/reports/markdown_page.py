"""A page as Markdown that reads well on a code host."""

import html
from collections.abc import Iterable

from optrepro.workflows.reports.page import FigureSection, Folded, Heading, Page, Section, TableSection
from optrepro.workflows.reports.tables.markdown import escape, narrow_markdown
from optrepro.workflows.reports.tables.views import grids


def _paragraphs(texts: Iterable[str]) -> str:
    return "\n\n".join(text.strip() for text in texts if text.strip())


def _heading(text: str, level: int, anchor: str = "") -> str:
    target = f'<a id="{anchor}"></a>' if anchor else ""
    return _paragraphs([target, f"{'#' * level} {escape(text)}" if level else ""])


def _table(section: TableSection) -> str:
    links = [f"[CSV]({section.name}.csv)", f"[LaTeX]({section.name}.tex)"]
    if section.cite:
        links.append(f"`{section.cite}`")
    return _paragraphs(
        [
            _heading(section.table.heading, section.level, section.name),
            section.lead,
            narrow_markdown(grids(section.table, section.view)),
            section.verdict,
            _section(Folded("Notes on this table", [section.notes])),
            " · ".join(links),
        ]
    )


def _figure(section: FigureSection) -> str:
    image = f"![{escape(section.title)}]({section.name}.png)"
    caption = escape(section.caption) + (f" `{section.cite}`" if section.cite else "")
    return _paragraphs([_heading(section.title, section.level, section.name), image, caption])


def _section(section: Section) -> str:
    if isinstance(section, Heading):
        return _heading(section.text, section.level)
    if isinstance(section, TableSection):
        return _table(section)
    if isinstance(section, FigureSection):
        return _figure(section)
    if isinstance(section, Folded):
        body = sections_markdown(section.sections)
        summary = html.escape(section.summary, quote=False)
        return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>" if body else ""
    return section


def sections_markdown(sections: Iterable[Section]) -> str:
    return _paragraphs(map(_section, sections))


def page_markdown(page: Page) -> str:
    return sections_markdown([Heading(page.title, 1), *page.sections]) + "\n"
