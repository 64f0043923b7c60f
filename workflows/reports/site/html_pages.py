"""Static HTML that opens from a folder, with no server and no network."""

import posixpath
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from optrepro.common.validation import InputError
from optrepro.workflows.files import Stored, write_folder
from optrepro.workflows.reports.pages.catalogue import BEHIND, MORE, Catalogue
from optrepro.workflows.reports.pages.tallies import Tally
from optrepro.workflows.reports.pages.templating import FOLDER, environment, render
from optrepro.workflows.reports.site import libraries
from optrepro.workflows.reports.site.prose import Prose
from optrepro.workflows.reports.site.value_details import anchor, search_words, values_script
from optrepro.workflows.reports.tables.captions import repaired_text, whole_verdict
from optrepro.workflows.reports.tables.citing import Citation, as_shown
from optrepro.workflows.reports.tables.methods import changes_note, methods_of, with_marks
from optrepro.workflows.reports.tables.table import Ours, Theirs, WithDeviation
from optrepro.workflows.reports.tables.views import NUMERIC, entry_text, published_text
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import Verdict, tables_csv, verdicts_csv

Files = dict[str, str | bytes]
INDEX, VALUES = "index.html", "optrepro-values.js"
ASSETS = ("optrepro.css", "optrepro-chart.js", "optrepro-detail.js", "optrepro-tables.js")
SIGNATURE = '<meta name="generator" content="optrepro">'


def _kind(entry: object) -> str:
    return {Verdict: "verdict", WithDeviation: "with deviation", Ours: "ours", Theirs: "theirs"}.get(
        type(entry), "text"
    )


def _html(template: str, **context: Any) -> str:
    helpers = {
        "anchor": anchor,
        "changes_note": changes_note,
        "definitions": Prose({})(render("definitions.md")),
        "entry_text": entry_text,
        "is_number": lambda entry: not isinstance(entry, str) or bool(NUMERIC.fullmatch(entry)),
        "kind": _kind,
        "methods_of": methods_of,
        "published_text": published_text,
        "repaired_text": repaired_text,
        "search_words": search_words,
        "usual_seed": MASTER_SEED,
        "whole_verdict": whole_verdict,
        "with_marks": with_marks,
    }
    return environment().get_template(f"site/{template}.html.j2").render(helpers | context) + "\n"


def _assets() -> Files:
    return {name: (FOLDER / "site" / name).read_bytes() for name in ASSETS}


def _write(folder: Path, files: Files) -> None:
    """Everything is checked before anything is written."""
    for path in (folder / name for name in files):
        if path.is_dir():
            raise InputError(f"{path} is a folder, and a file must go there: choose another --out")
    for parent in dict.fromkeys(parent for name in files for parent in (folder / name).parents):
        if parent.exists() and not parent.is_dir():
            raise InputError(f"{parent} is a file, and a folder must go there: choose another --out")
    for path in (folder / name for name in files if name.endswith(".html")):
        if path.exists() and SIGNATURE.encode() not in path.read_bytes():
            raise InputError(f"{path} was not written by optrepro, and would be lost: move it, or choose another --out")
    write_folder(folder, files)


def _page_names(study: Study, catalogue: Catalogue) -> list[str]:
    """Of those behind a paper's front page, in the order of its menu."""
    present = {
        "intervals": "conclusions" in catalogue.named(BEHIND),
        "choices": "reading" in catalogue.tables,
        "search": study.home.reference.search.exists(),
        "more": bool(catalogue.named(MORE)),
        "errata": "errata" in catalogue.tables,
    }
    return [name for name, found in present.items() if found and _is_judged(study, catalogue)]


def _is_judged(study: Study, catalogue: Catalogue) -> bool:
    return bool(study.source and catalogue.judgement.verdicts)


def _readings(catalogue: Catalogue) -> list[str]:
    return list(dict.fromkeys([DEFAULT, *(place.reading for place in catalogue.places.values())]))


def _downloads(study: Study, catalogue: Catalogue, stored: Stored) -> Files:
    files: Files = {**Citation(study, catalogue).files(), VALUES: values_script(study, catalogue, citable=True)}
    if _is_judged(study, catalogue):
        files["verdicts.csv"] = verdicts_csv(catalogue.judgement.verdicts)
        files["table_verdicts.csv"] = tables_csv(catalogue.judgement.tables)
    for picture in catalogue.pictures:
        png, pdf = (stored.figures / f"{picture.name}.{suffix}" for suffix in ("png", "pdf"))
        files |= {path.name: path.read_bytes() for path in (png, pdf) if path.is_file()}
    return files


def _targets(study: Study, catalogue: Catalogue) -> dict[str, str]:
    """Where the site has what each Markdown page says."""
    pages = {"README.md": INDEX} | {f"{name}.md": f"{name}.html" for name in _page_names(study, catalogue)}
    for reading in _readings(catalogue)[1:]:
        ending = anchor(f"reading={reading}")
        pages |= {f"{reading}.md": INDEX + ending, f"intervals-{reading}.md": f"intervals.html{ending}"}
    return pages


def _search(study: Study, catalogue: Catalogue) -> str:
    # Imported here because it loads Matplotlib.
    from optrepro.workflows.reports.pages.study_files import text_files

    return text_files(study, catalogue)["search.md"]


def _study_pages(study: Study, catalogue: Catalogue, **context: Any) -> Files:
    names = _page_names(study, catalogue)
    context |= {"study": study, "catalogue": catalogue, "readings": _readings(catalogue), "pages": names, "root": "../"}
    context["citable"] = True
    context["search"] = _search(study, catalogue) if "search" in names else ""
    front = _html("paper" if _is_judged(study, catalogue) else "study", page="index", **context)
    return {INDEX: front, **{f"{name}.html": _html(name, page=name, **context) for name in names}}


def _library_downloads(found: libraries.Libraries) -> Files:
    files: Files = {f"{libraries.FOLDER}/summary.csv": found.summary}
    for study, catalogue, figures in found.comparisons:
        own: Files = {**figures, VALUES: values_script(study, catalogue, citable=False)}
        files |= {f"{libraries.FOLDER}/{study.name}/{name}": content for name, content in own.items()}
    return files


def _library_folders(found: libraries.Libraries) -> list[str]:
    return [libraries.FOLDER, *(f"{libraries.FOLDER}/{each.study.name}" for each in found.comparisons)]


def _library_pages(found: libraries.Libraries, targets: Mapping[str, str], **context: Any) -> Files:
    front, *folders = _library_folders(found)
    context["in_libraries"] = True
    text = Prose(targets, front, front)(found.front_page)
    files: Files = {f"{front}/{INDEX}": _html("libraries", text=text, root="../", **context)}
    for folder, (study, catalogue, figures) in zip(folders, found.comparisons, strict=True):
        own = {"study": study, "catalogue": catalogue, "files": set(figures), "prose": Prose(targets, folder, folder)}
        files[f"{folder}/{INDEX}"] = _html("single", links=(), root="../../", **own, **context)
    return files


def _check_names(names: Sequence[str]) -> None:
    if not names:
        raise InputError("a site needs at least one paper")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two of these papers are called {twice[0]}, and a site can hold only one of them")


def write_site(studies: Sequence[tuple[Study, Stored]], folder: Path) -> None:
    """An index, and a folder of pages for each study. Other files in `folder` are left alone."""
    menu = [study for study, _ in studies]
    _check_names([study.name for study in menu])
    loaded = [(study, as_shown(study, Catalogue.of(study, stored))) for study, stored in studies]
    papers = [(study, each, Tally.of(study, each.judgement)) for study, each in loaded if _is_judged(study, each)]
    compared = libraries.stored_libraries(menu)

    # The downloads come first, so that the pages know what they can link to.
    files = _assets()
    targets = {"README.md": INDEX}
    for (study, catalogue), (_, stored) in zip(loaded, studies, strict=True):
        files |= {f"{study.name}/{name}": each for name, each in _downloads(study, catalogue, stored).items()}
        targets |= {f"{study.name}/{old}": f"{study.name}/{new}" for old, new in _targets(study, catalogue).items()}
    files["verdicts.csv"] = verdicts_csv(each for _, found, _ in papers for each in found.judgement.verdicts)
    files["table_verdicts.csv"] = tables_csv(each for _, found, _ in papers for each in found.judgement.tables)
    if compared:
        files |= _library_downloads(compared)
        targets |= {f"{each}/README.md": f"{each}/{INDEX}" for each in _library_folders(compared)}
    targets |= {name: name for name in files}

    shared = {"menu": menu, "compared": [each.study.name for each in compared.comparisons] if compared else []}
    for study, catalogue in loaded:
        own = {posixpath.basename(name) for name in files if posixpath.dirname(name) == study.name}
        pages = _study_pages(study, catalogue, files=own, prose=Prose(targets, study.name, study.name), **shared)
        files |= {f"{study.name}/{name}": page for name, page in pages.items()}
    if compared:
        files |= _library_pages(compared, targets, **shared)
    files[INDEX] = _html(
        "index",
        papers=papers,
        others=[each for each in loaded if not _is_judged(*each)],
        catalogues=[catalogue for _, catalogue in loaded],
        prose_of={study.name: Prose(targets, study.name, "") for study in menu},
        root="",
        **shared,
    )
    _write(folder, files)


def write_page(
    study: Study,
    catalogue: Catalogue,
    figures: Mapping[str, bytes],
    folder: Path,
    links: Sequence[tuple[str, str]] = (),
) -> None:
    """One page, `index.html`, with all of a catalogue.

    `figures` holds each picture's PNG by its file name, and `links` the text and address of each further file. A
    relative link in the prose is kept if it leads to one of these, or to a file that is in `folder` already.
    """
    files: Files = {**_assets(), **figures, VALUES: values_script(study, catalogue, citable=False)}
    present = [path.name for path in folder.iterdir()] if folder.is_dir() else []
    targets = {name: name for name in (*present, *figures, *(href for _, href in links))}
    context = {"study": study, "catalogue": catalogue, "links": links, "files": set(targets), "root": ""}
    files[INDEX] = _html("single", prose=Prose(targets), **context)
    _write(folder, files)
