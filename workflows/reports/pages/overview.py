"""The page that says at a glance what reproduces."""

from collections.abc import Sequence
from functools import partial

from optrepro.workflows.files import csv_text, write_folder
from optrepro.workflows.reports.figures import drawing
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.overview_picture import draw
from optrepro.workflows.reports.pages.tallies import Tally
from optrepro.workflows.reports.pages.templating import render
from optrepro.workflows.scale import MASTER_SEED, Scale
from optrepro.workflows.study.declaration import AS_FITTED, Study
from optrepro.workflows.verdicts.record import VERDICTS, tables_csv, verdicts_csv

Papers = Sequence[tuple[Study, Catalogue]]
LEVELS = ("claims", "tables", "values")
FILES = ("README.md", "verdicts.csv", "table_verdicts.csv", "overview.csv")


def tallied(papers: Papers) -> list[tuple[Study, Catalogue, Tally]]:
    return [(study, catalogue, Tally.of(study, catalogue.judgement)) for study, catalogue in papers]


def _side_by_side(papers: Papers) -> list[tuple[str, Tally]]:
    """Each paper's counts as described and, if it has a fitted reading, as fitted."""
    found = []
    for study, catalogue in papers:
        readings = study.versions
        for label, reading in readings.items():
            name = f"{study.short}, {label}" if AS_FITTED in readings else study.short
            found.append((name, Tally.of(study, catalogue.judgement, reading)))
    return found


def overview_files(papers: Papers) -> dict[str, str]:
    rows: list[Sequence[object]] = [["paper", "reading", "level", *VERDICTS, "reproduced under inferred choices"]]
    for study, catalogue in papers:
        for reading in study.readings:
            tally = Tally.of(study, catalogue.judgement, reading)
            for level in LEVELS:
                counts = [getattr(tally, level)[each] for each in VERDICTS[:-1]]
                only_of_values = (tally.unreadable, tally.inferred) if level == "values" else ("", "")
                rows.append([study.name, reading, level, *counts, *only_of_values])
    texts = [
        render(
            "overview.md",
            papers=tallied(papers),
            counted=_side_by_side(papers),
            catalogue=papers[0][1],
            usual_seed=MASTER_SEED,
        ),
        verdicts_csv(each for _, catalogue in papers for each in catalogue.judgement.verdicts),
        tables_csv(each for _, catalogue in papers for each in catalogue.judgement.tables),
        csv_text(rows),
    ]
    return dict(zip(FILES, texts, strict=True))


def overview_picture(papers: Papers, formats: Sequence[str]) -> dict[str, bytes]:
    drawn = drawing.render(partial(draw, papers), formats, papers[0][1].quick)
    return {f"overview.{suffix}": content for suffix, content in drawn.items()}


def publish_overview(studies: Sequence[Study], scale: Scale, formats: Sequence[str]) -> None:
    papers = [(study, Catalogue.load(scale.stored(study.name))) for study in studies]
    write_folder(scale.reports, {**overview_files(papers), **overview_picture(papers, formats)})
