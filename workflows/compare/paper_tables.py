"""The paper's own tables, with a column or a row for each guest."""

from dataclasses import replace

from optrepro.workflows.compare.contest import Contest
from optrepro.workflows.reports.pages.build_catalogue import paper_tables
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


def tables_with_guests(contest: Contest) -> dict[str, Table]:
    """Those in which a guest has a number, by name."""
    study = contest.study
    results = contest.reference.statistics, contest.reference.judgement
    guests = [
        Guest(name, {problem: each.sample for problem, each in by_problem.items()})
        for name, by_problem in contest.guests.items()
    ]
    evidence = Evidence.of(study, *results, guests=guests)
    present = _WithoutIntervals.of(study, *results, guests=guests)
    absent = replace(present, guests=[each._replace(samples={}) for each in guests])
    with study.home.blamed():
        tables = {
            name: described(make(evidence), study, DEFAULT, contest.guests)
            for name, make in paper_tables(study).items()
            if make(absent).to_json() != make(present).to_json()
        }
    version = f", with the paper's methods {study.version_of(DEFAULT)}" if len(study.versions) > 1 else ""
    return {name: table._replace(title=table.title + version) for name, table in tables.items()}
