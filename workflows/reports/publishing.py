"""Writes a study's folder of reports."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from optrepro.workflows.declaration import Study
from optrepro.workflows.files import write_file
from optrepro.workflows.reports.drawing import render
from optrepro.workflows.reports.evidence import Evidence
from optrepro.workflows.reports.pages import catalogue_of, page_of, text_files
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.scale import Scale
from optrepro.workflows.statistics.samples import Statistics
from optrepro.workflows.verdicts.judging import load_verdicts


def write_folder(folder: Path, files: Mapping[str, str | bytes]) -> None:
    for name, content in files.items():
        write_file(folder / name, content)


def publish_study(study: Study, scale: Scale, formats: Sequence[str]) -> None:
    verdicts = load_verdicts(scale.verdicts(study.name)) if study.source else []
    stored = StoredRuns(plan_jobs(study.cells, scale))
    ev = Evidence(study, Statistics.load(scale.statistics(study.name)), verdicts, stored)
    catalogue = catalogue_of(ev)
    files: dict[str, str | bytes] = dict(text_files(study, catalogue))
    for picture in page_of(study).pictures:
        drawn = render(partial(picture.draw, ev), formats, scale.quick)
        files |= {f"{picture.name}.{suffix}": content for suffix, content in drawn.items()}
    for name, each in ({each.name: each for each in catalogue.pictures} | dict(catalogue.tables)).items():
        write_file(
            scale.caption(study.name, name),
            re.sub(r"[*_|`\\]", r"\\\g<0>", f"{each.title}. {each.caption}\n"),
        )
    write_folder(scale.reports / study.name, files)
    write_file(scale.tables(study.name), catalogue.text())
