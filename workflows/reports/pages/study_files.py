"""Turns a catalogue into a study's Markdown, CSV and LaTeX files."""

from collections.abc import Iterable

from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.reports.pages.build_catalogue import makers, pictures_of
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.paper_pages import page_names, study_pages
from optrepro.workflows.reports.tables.citing import Citation
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import tables_csv, verdicts_csv

VERDICT_FILES = ("verdicts.csv", "table_verdicts.csv")


def data_files(study: Study, catalogue: Catalogue) -> dict[str, str]:
    """The CSV and LaTeX files of the study's folder, by name."""
    files = Citation(study, catalogue).files()
    if study.source:
        judgement = catalogue.judgement
        files |= zip(VERDICT_FILES, (verdicts_csv(judgement.verdicts), tables_csv(judgement.tables)), strict=True)
    return files


def text_files(study: Study, catalogue: Catalogue) -> dict[str, str]:
    pages = {f"{page.name}.md": page_markdown(page) for page in study_pages(study, catalogue)}
    return pages | data_files(study, catalogue)


def file_names(study: Study, formats: Iterable[str]) -> list[str]:
    """What `text_files` and the figures will be called."""
    tables = list(makers(study))
    if study.source:
        tables.append("errata")
    return [
        *(f"{name}.md" for name in page_names(study)),
        *(VERDICT_FILES if study.source else ()),
        *(f"{name}.{suffix}" for name in tables for suffix in ("csv", "tex")),
        *(f"{picture.name}.{suffix}" for picture in pictures_of(study) for suffix in formats),
    ]
