"""Writes a study's folder of reports, and the overview of all papers."""

import re
import statistics
from collections.abc import Sequence
from functools import partial

from optrepro.workflows.files import read_json, write_file, write_folder
from optrepro.workflows.reports.figures import overview
from optrepro.workflows.reports.figures.drawing import render
from optrepro.workflows.reports.pages.build_catalogue import catalogue_of, pictures_of
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.evidence import Evidence
from optrepro.workflows.reports.pages.overview import Papers, overview_files, side_by_side
from optrepro.workflows.reports.pages.study_files import text_files
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import Judgement


def measured_times(study: Study, runs: StoredRuns) -> dict[str, float]:
    keys = [study.index[*key, study.leading].key for key in study.timed]
    return {key: float(f"{statistics.median(run.seconds for run in runs[key]):.3g}") for key in keys}


def _times(study: Study, runs: StoredRuns) -> dict[str, float]:
    """The stored times where there are any, so that a full run on another machine draws the same figure."""
    path = study.home.reference.times
    return measured_times(study, runs) | (read_json(path)["seconds"] if path.exists() else {})


def kept_formats(scale: Scale, formats: Sequence[str]) -> Sequence[str]:
    """The formats of the figures that are kept beside the results. A reference needs both, for `cite --out`."""
    return ("png", "pdf") if scale.official else formats


def publish_study(study: Study, scale: Scale, formats: Sequence[str]) -> None:
    stored = scale.stored(study.name)
    runs = StoredRuns(plan_jobs(study.all_cells, scale))
    found = Statistics.load(stored.statistics)
    judgement = Judgement.load(stored.verdicts) if study.source else Judgement()
    ev = Evidence.of(study, found, judgement, stored_runs=runs, times=_times(study, runs))
    catalogue = catalogue_of(ev, found)
    figures: dict[str, bytes] = {}
    for picture in pictures_of(study):
        with study.home.blamed():
            drawn = render(partial(picture.draw, ev.under(study.leading)), kept_formats(scale, formats), scale.quick)
        figures |= {f"{picture.name}.{suffix}": content for suffix, content in drawn.items()}
    captions = {each.name: f"{each.title}. {each.caption}" for each in catalogue.pictures}
    for name, table in catalogue.tables.items():
        parts = (f"{table.heading}.", table.caption, table.terms, table.note, table.changes)
        captions[name] = " ".join(filter(None, parts))
    for name, text in captions.items():
        write_file(scale.caption(study.name, name), re.sub(r"[*_|`\\]", r"\\\g<0>", f"{text}\n"))
    shown = {name: content for name, content in figures.items() if name.endswith(tuple(formats))}
    write_folder(scale.reports / study.name, {**text_files(study, catalogue), **shown})
    stored.figures.mkdir(parents=True, exist_ok=True)
    write_folder(stored.figures, figures)
    write_file(stored.tables, catalogue.text())


def overview_picture(papers: Papers, formats: Sequence[str]) -> dict[str, bytes]:
    values = {name: tally.values for name, tally in side_by_side(papers).items()}
    drawn = render(partial(overview.draw, values), formats, papers[0][1].quick)
    return {f"overview.{suffix}": content for suffix, content in drawn.items()}


def publish_overview(studies: Sequence[Study], scale: Scale, formats: Sequence[str]) -> None:
    papers = [(study, Catalogue.of(study, scale.stored(study.name))) for study in studies]
    write_folder(scale.reports, {**overview_files(papers), **overview_picture(papers, formats)})
