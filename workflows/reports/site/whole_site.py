"""The site: the same pages as the Markdown ones, with a menu, links between the versions, and files to download."""

import posixpath
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from optrepro import __version__
from optrepro.common.validation import InputError
from optrepro.workflows.files import Stored
from optrepro.workflows.own_files import write_own_files
from optrepro.workflows.reports.page import Heading, Page, Section
from optrepro.workflows.reports.page_files import page_files
from optrepro.workflows.reports.pages.catalogue import Catalogue, ending
from optrepro.workflows.reports.pages.overview import overview_files, overview_page
from optrepro.workflows.reports.pages.paper_pages import study_pages
from optrepro.workflows.reports.pages.publishing import overview_picture
from optrepro.workflows.reports.pages.study_files import data_files
from optrepro.workflows.reports.site import libraries
from optrepro.workflows.reports.site.html_page import INDEX, SIGNATURE, Link, Setting, html_name, page_html
from optrepro.workflows.reports.site.prose import anchor
from optrepro.workflows.reports.site.value_details import StudyDetails
from optrepro.workflows.reports.tables.bibtex import bibtex
from optrepro.workflows.reports.tables.citing import as_shown
from optrepro.workflows.reports.tables.markdown import escape
from optrepro.workflows.reports.tables.numbers import capitalised
from optrepro.workflows.study.declaration import Study

LIBRARIES = "Today's libraries"


class Folder(NamedTuple):
    path: str  # from the site's root
    pages: Sequence[tuple[Page, Mapping[str, Any]]]  # each with the fields of its `Setting` that are its own
    files: Mapping[str, str | bytes]  # by their names among the Markdown pages
    in_menu: str = ""  # its name there

    def download(self, name: str) -> str:
        """A file's name begins with its folder's, so that two papers' tables can be told apart once they are saved."""
        return posixpath.join(self.path, "-".join([*filter(None, self.path.split("/")), name]))

    def link_from(self, other: "Folder") -> Link:
        href = quote(posixpath.relpath(posixpath.join("/", self.path, INDEX), f"/{other.path}"))
        return Link(self.in_menu, href, current=self.path == other.path.partition("/")[0])


def _downloads(folder: Path) -> dict[str, bytes]:
    return {
        path.name: path.read_bytes() for path in sorted(folder.glob("*")) if path.suffix in (".png", ".pdf", ".csv")
    }


def _version_links(study: Study, page: Page, pages: Sequence[Page]) -> dict[str, list[Link]]:
    """For each table of a page that shows one version: the same table in every version."""
    found: dict[tuple[str, str], list[Link]] = {}
    own = {}
    for other in pages:
        if other.reading is None:
            continue
        for section in other.tables:
            same = (section.name.removesuffix(ending(study, other.reading)), section.view)
            link = Link(study.version_of(other.reading), html_name(other) + anchor(section.name), other is page)
            found.setdefault(same, []).append(link)
            if other is page:
                own[section.name] = found[same]
    return {name: links for name, links in own.items() if len(links) > 1}


def _homes(study: Study, pages: Sequence[Page]) -> dict[str, str]:
    """The address of each value and table, on the first page that shows it, also by its name in earlier releases."""
    homes: dict[str, str] = {}
    for page in pages:
        for section in page.tables:
            address = html_name(page) + anchor(section.name)
            homes.setdefault(section.name, address)
            if page.reading:
                homes.setdefault(f"{section.name.removesuffix(ending(study, page.reading))}-{page.reading}", address)
                homes.setdefault(f"reading={page.reading}", html_name(page))
            for verdict in section.table.verdicts:
                homes.setdefault(verdict.id, html_name(page) + anchor(verdict.id))
    return homes


def _study_folder(study: Study, catalogue: Catalogue, stored: Stored, is_compared: bool) -> Folder:
    pages = study_pages(study, catalogue)
    verdicts = {each.id: each for each in catalogue.judgement.verdicts}
    homes = _homes(study, pages)
    addresses = {name: homes.get(name, INDEX + anchor(name)) for name in verdicts}
    shared: dict[str, Any] = {
        "bibtex": bibtex([study], __version__),
        "details": StudyDetails(study, catalogue, verdicts, addresses),
        "points": {point.name: [point.question, dict(point.choices)] for point in study.points},
    }
    about = catalogue.prose.get("about", "")
    against = f"[Its methods against today's libraries](../{libraries.FOLDER}/{study.name}/README.md)"
    settings = []
    for page in pages:
        footer = ["" if about in page.sections else about, against if is_compared else ""]
        settings.append(shared | {"footer": "\n\n".join(footer), "versions": _version_links(study, page, pages)})

    # A link to the front page reaches any value, wherever that stands now.
    settings[0]["unlisted"] = [each for name, each in verdicts.items() if name not in homes]
    settings[0]["elsewhere"] = {name: home for name, home in homes.items() if home != INDEX + anchor(name)}
    files = data_files(study, catalogue) | _downloads(stored.figures)
    return Folder(study.name, list(zip(pages, settings, strict=True)), files, capitalised(study.short))


def _stored_folder(path: str, place: Path, cited: Sequence[Study]) -> Folder:
    page = libraries.stored_page(place)
    files = {name: each for name, each in page_files(page).items() if not name.endswith(".md")} | _downloads(place)
    return Folder(path, [(page, {"bibtex": bibtex(cited, __version__)})], files)


def _library_folders(studies: Sequence[Study]) -> list[Folder]:
    """The front page first. There are none if no comparison is stored, or if a study needs the folder's name."""
    places = [(study, study.home.reference.folder / libraries.FOLDER / study.name) for study in studies]
    places = [(study, place) for study, place in places if (place / libraries.FILE).is_file()]
    if not places or any(study.name == libraries.FOLDER for study in studies):
        return []
    front = _stored_folder(libraries.FOLDER, places[0][1].parent, [study for study, _ in places])
    others = [_stored_folder(f"{libraries.FOLDER}/{study.name}", place, [study]) for study, place in places]
    return [front._replace(in_menu=LIBRARIES), *others]


def _front_folder(loaded: Sequence[tuple[Study, Catalogue]], compared: Sequence[Folder]) -> Folder:
    """The overview of the papers, with the finding of each other study and of the comparison with libraries."""
    papers = [(study, catalogue) for study, catalogue in loaded if study.source and catalogue.judgement.verdicts]
    further: list[Section] = []
    if compared:
        page, _ = compared[0].pages[0]
        finding = next(each for each in page.sections if isinstance(each, str) and each)
        further += [Heading(page.title), f"{finding} [See the comparison]({libraries.FOLDER}/README.md)."]
    for study, catalogue in loaded:
        if all(study is not paper for paper, _ in papers):
            link = f"[{escape(capitalised(study.short))}]({study.name}/README.md)"
            further += [Heading(capitalised(study.subject)), f"{link}: {catalogue.prose['headline']}"]
    if not papers:
        return Folder("", [(Page("Results", further), {})], {}, "optrepro")
    page = overview_page(papers, further)
    files = {name: each for name, each in overview_files(papers).items() if not name.endswith(".md")}
    return Folder("", [(page, {})], files | overview_picture(papers, ["png"]), "optrepro")


def _site_files(folders: Sequence[Folder]) -> dict[str, str | bytes]:
    targets = {}
    files = {}
    for folder in folders:
        for name, content in folder.files.items():
            targets[posixpath.join(folder.path, name)] = folder.download(name)
            files[folder.download(name)] = content
        for page, _ in folder.pages:
            targets[posixpath.join(folder.path, f"{page.name}.md")] = posixpath.join(folder.path, html_name(page))
    for folder in folders:
        menu = [each.link_from(folder) for each in folders if each.in_menu]
        for page, own in folder.pages:
            setting = Setting(targets, folder.files, folder.path, menu, **own)
            files[posixpath.join(folder.path, html_name(page))] = page_html(page, setting)
    return files


def _check_room(folder: Path, names: Sequence[str]) -> None:
    for path in (folder / name for name in names):
        if path.is_dir():
            raise InputError(f"{path} is a folder, and a file must go there: choose another --out")
    for parent in dict.fromkeys(parent for name in names for parent in (folder / name).parents):
        if parent.exists() and not parent.is_dir():
            raise InputError(f"{parent} is a file, and a folder must go there: choose another --out")


def _from_earlier_release(path: Path) -> bool:
    """Its pages are signed. Of its other files, only the verdicts beside the front page have today's names."""
    page = path if path.suffix == ".html" else path.with_name(INDEX)
    is_signed = page.is_file() and SIGNATURE.encode() in page.read_bytes()
    return is_signed and (path == page or path.read_bytes().startswith(b"paper,table,"))


def write_site(studies: Sequence[tuple[Study, Stored]], folder: Path) -> None:
    """A front page, and a folder of pages for each study. No file that optrepro did not write is replaced."""
    names = [study.name for study, _ in studies]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two of these papers are called {twice[0]}, and a site can hold only one of them")
    loaded = [(study, as_shown(study, Catalogue.of(study, stored))) for study, stored in studies]
    compared = _library_folders([study for study, _ in studies])
    folders = [_front_folder(loaded, compared)]
    for (study, catalogue), (_, stored) in zip(loaded, studies, strict=True):
        is_compared = any(each.path == f"{libraries.FOLDER}/{study.name}" for each in compared)
        folders.append(_study_folder(study, catalogue, stored, is_compared))
    files = _site_files([*folders, *compared])
    _check_room(folder, list(files))
    write_own_files(folder, files, _from_earlier_release)
