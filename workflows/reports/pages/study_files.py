"""Turns a catalogue into a study's Markdown, CSV and LaTeX files."""

from collections.abc import Iterable

from optrepro.workflows.files import read_json
from optrepro.workflows.reports.pages.build_catalogue import makers, pictures_of
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.templating import render
from optrepro.workflows.reports.tables.citing import Citation
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import tables_csv, verdicts_csv

VERDICT_FILES = ("verdicts.csv", "table_verdicts.csv")


def _pages(study: Study) -> dict[str, tuple[str, str]]:
    """Each page's template and reading, by its file."""
    if not study.source:
        return {"README.md": ("study.md", DEFAULT)}
    pages = {"README.md": ("paper.md", DEFAULT), "intervals.md": ("intervals.md", DEFAULT)}
    for reading in list(study.readings)[1:]:
        pages |= {f"{reading}.md": ("reading.md", reading), f"intervals-{reading}.md": ("intervals.md", reading)}
    further = ["choices.md", "errata.md"]
    if study.home.part("tables", "MORE"):
        further.append("more.md")
    if study.home.reference.search.exists():
        further.append("search.md")
    return pages | {name: (name, DEFAULT) for name in further}


def text_files(study: Study, catalogue: Catalogue) -> dict[str, str]:
    """Every Markdown, CSV and LaTeX file of the study's folder, by name."""
    pages = _pages(study)
    search = study.home.reference.search
    context = {"study": study, "catalogue": catalogue, "pages": pages, "usual_seed": MASTER_SEED}
    context["search"] = read_json(search) if search.exists() else None
    files = {name: render(template, reading=reading, **context) for name, (template, reading) in pages.items()}
    if study.source:
        judgement = catalogue.judgement
        files |= zip(VERDICT_FILES, (verdicts_csv(judgement.verdicts), tables_csv(judgement.tables)), strict=True)
    return files | Citation(study, catalogue).files()


def file_names(study: Study, formats: Iterable[str]) -> list[str]:
    """What `text_files` and the figures will be called."""
    tables = list(makers(study))
    if study.source:
        tables.append("errata")
    return [
        *_pages(study),
        *(VERDICT_FILES if study.source else ()),
        *(f"{name}.{suffix}" for name in tables for suffix in ("csv", "tex")),
        *(f"{picture.name}.{suffix}" for picture in pictures_of(study) for suffix in formats),
    ]
