"""The paper's own tables, with a column or a row for each guest."""

from contextlib import suppress
from dataclasses import fields, replace

from optrepro.common.validation import InputError
from optrepro.workflows.compare.contest import Contest
from optrepro.workflows.reports.pages.build_catalogue import paper_tables
from optrepro.workflows.reports.pages.catalogue import PAPERS, Catalogue, ending
from optrepro.workflows.reports.pages.evidence import Evidence, Guest
from optrepro.workflows.reports.tables.methods import described
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.statistics.intervals import Interval
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.verdicts.quantities import Quantity


class _WithoutIntervals(Evidence):
    """For finding out which tables show a guest. Simulating their intervals would take seconds."""

    def interval(self, quantity: Quantity) -> Interval:
        value = quantity.value(self)
        return Interval(value, value, value)


def _stored_tables(contest: Contest) -> dict[str, Table]:
    """Those that were made from the same results; none if they are missing."""
    with suppress(InputError):
        catalogue = Catalogue.of(contest.study, contest.study.home.reference)
        if catalogue.digest == contest.reference.statistics.digest:
            suffix = ending(contest.study, DEFAULT)
            return {name.removesuffix(suffix): table for name, table in catalogue.named(PAPERS).items()}
    return {}


def tables_with_guests(contest: Contest, note: str) -> tuple[dict[str, Table], list[str]]:
    """The tables by name, and the names of those in which no guest has a number."""
    study = contest.study
    results = contest.reference.statistics, contest.reference.judgement
    guests = [Guest(name, samples) for name, samples in contest.samples.items()]
    makers = paper_tables(study)

    evidence = Evidence.of(study, *results, guests=guests)
    present = _WithoutIntervals(**{each.name: getattr(evidence, each.name) for each in fields(evidence)})
    absent = replace(present, guests=[each._replace(samples={}) for each in guests])
    with study.home.blamed():
        idle = [name for name, make in makers.items() if make(absent).to_json() == make(present).to_json()]

    stored = _stored_tables(contest)
    tables = {}
    for name, make in makers.items():
        if name in idle and name in stored:
            table = stored[name]
        else:
            with study.home.blamed():
                table = make(evidence)
            table = table._replace(note=f"{table.note} {note}".strip())
        tables[name] = described(table, study, DEFAULT, list(contest.samples))
    return tables, idle
