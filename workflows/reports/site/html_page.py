"""A page as one file of HTML, which opens from a folder with no server and no network."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from optrepro.workflows.reports.page import Page
from optrepro.workflows.reports.pages.templating import FOLDER, environment
from optrepro.workflows.reports.site.prose import Prose, anchor
from optrepro.workflows.reports.site.value_details import details_of
from optrepro.workflows.reports.tables.views import grids, mark_of, ours_text, placed
from optrepro.workflows.verdicts.record import WORDS, Verdict

INDEX = "index.html"
SIGNATURE = '<meta name="generator" content="optrepro">'
CONTROLS = ("content", "missing", "verdict", "filter", "shown", "detail", "why", "other", "chart", "choices")  # ids


class Link(NamedTuple):
    text: str
    href: str
    current: bool = False


class Setting(NamedTuple):
    """What surrounds a page. All but the first two are for the site."""

    targets: Mapping[str, str]  # the path of each file in HTML, by its path among the Markdown pages
    files: Mapping[str, str | bytes]  # those beside the page, by their names there
    folder: str = ""
    menu: Sequence[Link] = ()
    footer: str = ""  # Markdown
    bibtex: str = ""
    versions: Mapping[str, Sequence[Link]] = {}  # to a table in each version, by its name
    details: Callable[[Verdict, str, str], dict[str, Any]] = details_of  # for the panel on a value
    points: Mapping[str, Any] = {}  # the question and the choices of each open point
    unlisted: Sequence[Verdict] = ()  # that a link may open here, though no table shows them
    elsewhere: Mapping[str, str] = {}  # the address of each value or table that a link may name, and another page has


def html_name(page: Page) -> str:
    return INDEX if page.name == "README" else f"{page.name}.html"


def _values(page: Page, setting: Setting) -> dict[str, dict[str, Any]]:
    values = {each.id: setting.details(each, "", "") for each in setting.unlisted}
    for section in page.tables:
        for row, column, entry in placed(section.table):
            if isinstance(entry, Verdict) and entry.id not in values:
                place = " · ".join(filter(None, (*row, column)))
                values[entry.id] = setting.details(entry, section.table.heading, place) | {"terms": section.table.terms}
    return values


def page_html(page: Page, setting: Setting) -> str:
    ids = {*CONTROLS, *(table.name for table in page.tables), *(figure.name for figure in page.figures)}
    prose = Prose(setting.targets, setting.folder, ids)
    shown = {verdict.word for section in page.tables for verdict in section.table.verdicts}
    html = environment().get_template("site/page.html.j2")
    return html.render(
        page=page,
        setting=setting,
        data={"values": _values(page, setting), "points": setting.points, "elsewhere": setting.elsewhere},
        signature=Markup(SIGNATURE),
        words=WORDS,
        shown_words=[word for word in WORDS if word in shown],
        anchor=anchor,
        asset=lambda name: Markup((FOLDER / "site" / name).read_text(encoding="utf-8")),
        file=prose.address,
        grids=grids,
        kind=lambda section: type(section).__name__,
        mark_of=mark_of,
        new_id=prose.new_id,
        ours_text=ours_text,
        prose=prose,
    )


def html_files(page: Page, files: Mapping[str, str | bytes]) -> dict[str, str]:
    """The page on its own. `files` are those beside it, as `page_files` gives them; a link to any other is dropped."""
    return {html_name(page): page_html(page, Setting({name: name for name in files}, files))}
