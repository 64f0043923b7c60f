"""Turns evidence into a catalogue, and a catalogue into text files."""

import importlib
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from optrepro.workflows.declaration import DEFAULT, Study
from optrepro.workflows.files import csv_text
from optrepro.workflows.reports import common_tables
from optrepro.workflows.reports.catalogue import Caption, Catalogue, provenance_text
from optrepro.workflows.reports.evidence import Evidence, Page
from optrepro.workflows.reports.latex import table_latex
from optrepro.workflows.reports.markdown import escape, table_markdown
from optrepro.workflows.reports.table import LEGEND, Table
from optrepro.workflows.scale import MASTER_SEED

NOT_FOR_CITING = (
    "> **Quick scale: not for citing.** These pages rest on very few runs, and their verdicts are unreliable."
)
LAST = ("reading", "errata")  # these tables follow the figures


def page_of(study: Study) -> Page:
    return importlib.import_module(f"{study.package}.page").PAGE


def makers(study: Study) -> dict[str, tuple[str, Callable[[Evidence], Table]]]:
    """Each table's id, its reading and its function."""
    page = page_of(study)
    own = dict(page.tables) | ({"conclusions": common_tables.conclusions} if study.source else {})
    closing = {name: partial(getattr(common_tables, name), page=page) for name in LAST} if study.source else {}
    result = {name: (DEFAULT, make) for name, make in (own | dict(page.further) | closing).items()}
    for reading in list(study.readings)[1:]:
        result |= {f"{name}-{reading}": (reading, make) for name, make in own.items()}
    return result


def captioned(ev: Evidence, make: Callable[[Evidence], Table]) -> Table:
    """The table, its caption completed with the legend, the runs, the seed and the reading."""
    ev.used.clear()
    table = make(ev)
    sizes = sorted(set(ev.used) - {0})
    notes = [table.caption, LEGEND * table.judged]
    if sizes:
        runs = f"{sizes[0]:,}" if len(sizes) == 1 else f"{sizes[0]:,} to {sizes[-1]:,}"
        notes.append(f"Runs a cell: {runs}; master seed {ev.statistics.seed}; reading {ev.reading}.")
    notes.append("Quick scale: not for citing." * ev.statistics.quick)
    return table._replace(caption=" ".join(filter(None, notes)))


def catalogue_of(ev: Evidence) -> Catalogue:
    page, stats = page_of(ev.study), ev.statistics
    views = {reading: ev.under(reading) for reading in ev.study.readings}
    tables = {name: captioned(views[reading], make) for name, (reading, make) in makers(ev.study).items()}
    captions = [Caption(each.name, each.title, each.caption, list(each.figures)) for each in page.pictures]
    return Catalogue(stats.study, stats.seed, stats.quick, stats.provenance, page.findings(ev), captions, tables)


def banner(seed: int, quick: bool) -> list[str]:
    if quick:
        return [NOT_FOR_CITING]
    return [] if seed == MASTER_SEED else [f"> Master seed {seed}. The tables to cite have seed {MASTER_SEED}."]


def table_section(name: str, table: Table, study: str | None = None) -> list[str]:
    links = f"[CSV]({name}.csv) · [LaTeX]({name}.tex)" + (f" · `{study}/{name}`" if study else "")
    return [f"### {escape(table.title)}", table_markdown(table), links]


def table_files(tables: Mapping[str, Table], label: str) -> dict[str, str]:
    return {f"{name}.csv": csv_text(table.csv_rows()) for name, table in tables.items()} | {
        f"{name}.tex": table_latex(table, f"{label}-{name}") for name, table in tables.items()
    }


def document(paragraphs: Iterable[str]) -> str:
    return "\n\n".join(paragraphs) + "\n"


def text_files(study: Study, catalogue: Catalogue) -> dict[str, str]:
    """Every Markdown, CSV and LaTeX file of the study's folder, by name."""
    source, readings = study.source, {name: reading for name, (reading, _) in makers(study).items()}
    title = f"{source.short}: {study.subject}" if source else study.subject.capitalize()
    warning = banner(catalogue.seed, catalogue.quick)
    footer = ["## Provenance", provenance_text(catalogue.seed, catalogue.provenance)]

    def sections(names: Iterable[str]) -> list[str]:
        return [text for name in names for text in table_section(name, catalogue.tables[name], study.name)]

    main = [f"# {title}", *warning]
    if source:
        main.append(f"{'; '.join(source.authors)}. *{source.title}*. {source.venue}, {source.year}.")
    main += ["## Findings", *catalogue.findings, "## Tables"]
    main += [
        f"The same tables under the reading `{name}` are on [their own page]({name}.md)."
        for name in list(study.readings)[1:]
    ]
    main += sections(name for name, reading in readings.items() if reading == DEFAULT and name not in LAST)
    main.append("## Figures")
    for each in catalogue.pictures:
        main += [f"### {escape(each.title)}", f"![{escape(each.title)}]({each.name}.png)"]
        main.append(f"{escape(each.caption)} `{study.name}/{each.name}`")
    if source:
        main += ["## The reading, and errata", *sections(LAST)]
    files = {"README.md": document(main + footer)} | table_files(catalogue.tables, study.name)
    for reading in list(study.readings)[1:]:
        opening = [f"# {title}, under the reading `{reading}`", *warning]
        opening += ["The findings, and what this reading is, are on the [main page](README.md).", "## Tables"]
        files[f"{reading}.md"] = document(
            opening + sections(n for n, each in readings.items() if each == reading) + footer
        )
    return files


def file_names(study: Study, formats: Iterable[str]) -> list[str]:
    """What `text_files` and the figures will be called."""
    return [
        "README.md",
        *(f"{reading}.md" for reading in list(study.readings)[1:]),
        *(f"{name}.{suffix}" for name in makers(study) for suffix in ("csv", "tex")),
        *(f"{picture.name}.{suffix}" for picture in page_of(study).pictures for suffix in formats),
    ]
