"""Stores a full run as the reference, and says what that moves."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from optrepro import reference
from optrepro.common.validation import InputError
from optrepro.workflows import papers
from optrepro.workflows.files import write_file
from optrepro.workflows.regression.statistical import largest_shift
from optrepro.workflows.reports.catalogue import Catalogue
from optrepro.workflows.reports.readme import with_figures
from optrepro.workflows.rules.plan import Plan
from optrepro.workflows.scale import Scale
from optrepro.workflows.statistics.samples import Statistics
from optrepro.workflows.statistics.summarise import summarise
from optrepro.workflows.verdicts.judging import load_verdicts

FULL = Scale()


def _is_current(plan: Plan, name: str) -> bool:
    needed = [path for path in plan.everything(name) if FULL.reports not in path.parents]
    return (
        all(path.exists() for path in needed)
        and summarise(papers.study(name).cells, FULL).text() == FULL.statistics(name).read_text()
    )


def full_run() -> list[Statistics]:
    """The statistics of the full run in this folder, if it is whole and of today's code."""
    plan, found = Plan(FULL), []
    for name in papers.STUDIES:
        if not _is_current(plan, name):
            raise InputError(
                f"results/ has no full run of {name} with today's code; `make reference` makes one and stores it"
            )
        found.append(Statistics.load(FULL.statistics(name)))
    return found


def differences(fresh: Statistics) -> Iterator[str]:
    path = reference.statistics(fresh.study)
    stored = Statistics.load(path).samples if path.exists() else {}
    for key in dict.fromkeys([*stored, *fresh.samples]):
        if key not in stored or key not in fresh.samples:
            yield f"{fresh.study}/{key}: {'removed' if key in stored else 'new'}"
        elif stored[key].document() != fresh.samples[key].document():
            yield f"{fresh.study}/{key}: {largest_shift(stored[key], fresh.samples[key]).text}"


def store(fresh: Sequence[Statistics], readme: Path) -> None:
    files = {reference.statistics(each.study): each.text() for each in fresh}
    catalogues = {each.study: Catalogue.load(FULL.tables(each.study)) for each in fresh}
    files |= {reference.tables(name): each.text() for name, each in catalogues.items()}
    verdicts = {name: load_verdicts(FULL.verdicts(name)) for name in papers.PAPERS}
    files |= {reference.verdicts(name): FULL.verdicts(name).read_text(encoding="utf-8") for name in verdicts}
    if readme.exists():
        everything = [each for name in verdicts for each in verdicts[name]]
        files[readme] = with_figures(readme.read_text(encoding="utf-8"), everything, catalogues)
    for path, text in files.items():
        write_file(path, text)
