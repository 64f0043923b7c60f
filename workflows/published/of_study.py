"""A paper's numbers, from the `published.csv` or `published.xlsx` of its folder."""

from functools import partial

from optrepro.common.validation import InputError
from optrepro.workflows.published.matching import renamed, with_runs_names
from optrepro.workflows.published.names import Names
from optrepro.workflows.published.reading import understood
from optrepro.workflows.published.record import STATUSES, UNREADABLE, Context, Faults, Published, Row
from optrepro.workflows.published.values import RATES, split_at_count
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study

__all__ = ["STATUSES", "UNREADABLE", "Published", "Row", "published", "read_published"]


def _check_against_setup(study: Study, row: Row) -> None:
    """Refuse a value that the cell's runs will not record."""
    cell = study.index.get((row.problem, row.variant, DEFAULT))
    if cell is None or row.status == "quoted":
        return
    name, count = split_at_count(row.statistic)
    if count is not None and count != cell.setup.budget and count not in cell.setup.counts:
        raise InputError(f"a value after {count:,} evaluations needs {count} among the counts of its Setup")
    if name in RATES and cell.setup.success is None and not study.home.part("claims", "judge"):
        raise InputError(f"{name} needs a criterion: set success in the Setup of {row.problem} {row.variant}")


def _final_if_at_budget(study: Study, row: Row) -> Row:
    """The results at the budget are the final ones, which every run records."""
    cell = study.index.get((row.problem, row.variant, DEFAULT))
    name, count = split_at_count(row.statistic)
    if cell and count == cell.setup.budget and count not in cell.setup.counts:
        return row._replace(statistic=name)
    return row


def read_published(study: Study) -> Published:
    """The values, with the layout in which they are printed."""
    has_measures = any(cell.setup.measures for cell in study.all_cells)
    own_statistics = has_measures or bool(study.home.part("claims", "judge"))
    names = Names(study.keys)
    context = Context(
        study.paper_runs,
        problems=names.problems,
        algorithms=names.algorithms,
        in_folder=True,
        own_statistics=own_statistics,
    )
    path = study.home.published
    faults = Faults(path)
    found = understood(path, context, faults)
    if found.rows:
        found = with_runs_names(found, names, context, faults)
    for row in found.rows:
        with faults.at(f"line {row.line}"):
            _check_against_setup(study, row)
    faults.refuse_if_any()
    if not any(row[1:3] in study.keys for row in found.rows):
        raise InputError(f"{path} has no value for any cell of the study")
    return renamed(found._replace(source=path.name), partial(_final_if_at_budget, study))


def published(study: Study) -> list[Row]:
    return list(read_published(study).rows)
