"""Stores a full run as the reference, and says what that moves."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.contrasts.shifts import Baseline
from optrepro.workflows.contrasts.terms import statistics_of
from optrepro.workflows.files import json_text, write_file
from optrepro.workflows.regression.provenance import record_text
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.reports.pages.publishing import measured_times, publish_study
from optrepro.workflows.reports.pages.readme import with_figures
from optrepro.workflows.rules.files import Files
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.runs.kept import CAUSES, unrepeatable_cell
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study

FULL = Scale()


def _was_done(result: Path, stamp: Path) -> bool:
    """With today's code. The times of its inputs are not asked, since a copy of results/ need not keep them."""
    return stamp.exists() and result.exists() and result.stat().st_mtime >= stamp.stat().st_mtime


def full_run(study: Study) -> Statistics:
    """The statistics of the full run in this folder, if it is whole and of today's code."""
    files = Files(FULL, [study.home.address])
    stored = FULL.stored(study.name)
    advice = f"`optrepro reproduce {study.home.address}`"
    if not (
        all(path.exists() for path in files.run_files(study.name))
        and all(_was_done(result, stamp) for result, stamp in files.stamps(study.name).items())
        and statistics_of(study, FULL).text() == stored.statistics.read_text(encoding="utf-8")
    ):
        raise InputError(f"results/ has no full run of {study.name} with today's code; {advice} makes one")
    if study.name not in SHIPPED:
        with study.home.blamed():
            cell = unrepeatable_cell(files.jobs(study.name), FULL.seed)
        if cell:
            raise InputError(
                f"a kept run of {cell.problem}/{cell.variant} does not repeat: {CAUSES}. {advice} redoes the runs"
            )
    return Statistics.load(stored.statistics)


def _change(old: Sample, new: Sample) -> str:
    shift = min(Baseline(old, FULL.seed).shifts(new, level=math.inf), key=lambda each: each.p)
    measures = sorted(old.values.keys() ^ new.values.keys())
    if shift.before != shift.now:
        return shift.text
    return f"only one of the two records {', '.join(measures)}" if measures else "other bits, with the same statistics"


def differences(study: Study, fresh: Statistics) -> Iterator[str]:
    path = study.home.reference.statistics
    stored = Statistics.load(path).samples if path.exists() else {}
    for key in dict.fromkeys([*stored, *fresh.samples]):
        if key not in stored or key not in fresh.samples:
            yield f"{fresh.study}/{key}: {'removed' if key in stored else 'new'}"
        elif stored[key].document() != fresh.samples[key].document():
            yield f"{fresh.study}/{key}: {_change(stored[key], fresh.samples[key])}"


def _store_times(study: Study) -> None:
    """The page draws from the stored times, so it is written again with the new ones."""
    path = study.home.reference.times
    runs = StoredRuns(plan_jobs(study.all_cells, FULL))
    text = json_text({}, "seconds", measured_times(study, runs))
    if study.timed and not (path.exists() and path.read_text(encoding="utf-8") == text):
        write_file(path, text)
        write_file(Files(FULL, [study.home.address]).page_stamp(study.name), "")
        publish_study(study, FULL, ["png"])


def store(study: Study, fresh: Statistics) -> None:
    _store_times(study)
    ran = FULL.stored(study.name)
    kept = study.home.reference
    copies = {kept.statistics: ran.statistics, kept.tables: ran.tables}
    if study.source:
        copies[kept.verdicts] = ran.verdicts
    copies |= {kept.figures / path.name: path for path in ran.figures.glob("[!.]*")}
    files = {path: source.read_bytes() for path, source in copies.items()}
    for path, content in (files | {kept.provenance: record_text(study, fresh).encode()}).items():
        write_file(path, content)
    for path in set(kept.figures.glob("*")) - set(files):
        path.unlink()


def refresh_readme(studies: Sequence[Study], readme: Path) -> None:
    """Only that of our own checkout has such parts."""
    papers = [load_study(name) for name in PAPERS]
    ours = any(study.name in SHIPPED for study in studies) and all(
        each.home.reference.tables.exists() for each in papers
    )
    if ours and readme.exists():
        text = readme.read_text(encoding="utf-8")
        write_file(
            readme, with_figures(text, [(each, shipped(each)) for each in papers], FULL.reports / "peers/summary.csv")
        )
