"""The tables that every paper has."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from functools import partial

from optrepro.workflows.published.of_study import published, read_published
from optrepro.workflows.reports.pages.evidence import Evidence
from optrepro.workflows.reports.pages.tallies import printed_tables
from optrepro.workflows.reports.tables.as_printed import (
    as_printed,
)
from optrepro.workflows.reports.tables.numbers import ABSENT, number
from optrepro.workflows.reports.tables.table import Block, Entry, Table, WithDeviation
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import ALL, Point, Study
from optrepro.workflows.verdicts.record import TableVerdict, Verdict
from optrepro.workflows.verdicts.sentences import resolution_text

Maker = Callable[[Evidence], Table]
SAME = "the same"


def value_list(
    ev: Evidence, title: str, headers: Sequence[str], described: Sequence[tuple[Verdict, Sequence[str]]]
) -> Table:
    """For values that a paper gives in its text: a row for each, which begins with its description."""
    rows: list[list[Entry]] = [[*description, each, *ev.guests_on(each)] for each, description in described]
    return Table.of(title, [*headers, "", *(guest.name for guest in ev.guests)], rows, keys=len(headers))


def _guests_beside(row: Sequence[Entry], ev: Evidence) -> list[str]:
    """What each guest would have printed in a row that holds one statistic, or a mean with its deviation."""
    entry = next(each for each in row if isinstance(each, Verdict | WithDeviation))
    if isinstance(entry, Verdict):
        return ev.guests_on(entry)
    return [f"{mean} ({sd})" for mean, sd in zip(*map(ev.guests_on, entry), strict=True)]


def _as_published(name: str, ev: Evidence) -> Table:
    """The table in the layout of the user's file. If guests need columns, each statistic gets a block."""
    values = [each for each in ev.judgement.verdicts if each.table == name and each.reading == ev.reading]
    printed = read_published(ev.study)
    if not ev.guests:
        return as_printed(printed, name, values)
    table = as_printed(printed._replace(layouts=[]), name, values)
    names = [guest.name for guest in ev.guests]
    blocks = [
        Block([*headers, *names], [[*row, *_guests_beside(row, ev)] for row in rows], title)
        for headers, rows, title in table.blocks
    ]
    return table._replace(blocks=blocks)


def plain_tables(study: Study) -> dict[str, Maker]:
    """The tables of a paper whose folder does not lay out its own."""
    names = dict.fromkeys(row.table for row in published(study))
    return {"table" + re.sub(r"[^a-z0-9]+", "_", name): partial(_as_published, name) for name in names}


def conclusions(ev: Evidence) -> Table:
    return Table.of(
        "its claims, tested",
        ["claim", "what we measure", ""],
        [[each.published, each.statistic, each] for each in ev.claims.values()],
        note="The claims are paraphrased. A claimed difference is reproduced if the whole 99% confidence interval of "
        "the rerun lies on the claimed side.",
        terms=ev.study.home.part("tables", "TERMS", ""),
    )


def _column_name(each: TableVerdict) -> str:
    return each.table if each.family == ALL else f"{each.table} ({each.family})"


def whole_tables(ev: Evidence) -> Table:
    named = [(f"table {each.table}", each) for each in printed_tables(ev.study, ev.judgement, ev.reading)]
    named += [(_column_name(each), each) for each in ev.columns.values()]
    rows = []
    for name, each in named:
        if not math.isnan(each.p):
            resolution = "none" if math.isinf(each.resolution) else resolution_text(each) or ABSENT
            departure = "; ".join(filter(None, [each.direction, *each.exceptions]))
            rows.append([name, str(each.values or each.cells), number(each.p, 2), each.word, resolution, departure])
    return Table.of(
        "whole tables, and each algorithm's values taken together",
        ["what", "values", "p", "verdict", "resolution", "how it departs"],
        rows,
        caption="p is the chance that a repeat of the experiment departs from the rerun at least as far as the "
        "published values do. The resolution is the smallest error in all the values that would have been noticed.",
        runs=sorted({each.runs for each in ev.values()}),
    )


def chosen(study: Study, point: Point, reading: str) -> dict[str, list[str]]:
    """The families of cells that take each choice, among those that it bears on."""
    found: dict[str, list[str]] = {}
    for family, keys in study.families.items():
        choice = study.choices(reading, family=family)[point.name]
        if len(study.families) == 1 or any(point.name in study.index[*key, DEFAULT].choices for key in keys):
            found.setdefault(choice, []).append(family)
    return found or {point.first: []}


def _basis(study: Study, point: Point, choice: str, reading: str) -> str:
    if choice == point.first:
        basis: str = point.basis
    elif study.is_inferred(point.name, choice, reading):
        basis = "inferred"
    elif point.first in point.contrary and choice not in point.contrary:
        basis = "keeps to the text"
    else:
        basis = "ours"
    return f"{basis}, against the text" if choice in point.contrary else basis


def _choice_text(study: Study, point: Point, reading: str) -> str:
    found = chosen(study, point, reading)
    texts = []
    for choice, families in found.items():
        where = f"{', '.join(families)}: " if len(found) > 1 else ""
        texts.append(f"{where}{point.choices[choice]} ({_basis(study, point, choice, reading)})")
    return "; ".join(texts)


def _other_choices(point: Point, taken: Collection[str]) -> str:
    texts = []
    for name, meaning in point.choices.items():
        if name not in taken:
            text = name if name == meaning else f"{name}: {meaning}"
            texts.append(f"{text} (against the text)" if name in point.contrary else text)
    return "; ".join(texts)


def _choices_csv(study: Study) -> list[list[str]]:
    """In the released columns, which name the readings as `run` does."""
    others = [name for name in study.readings if name != DEFAULT]
    rows = [["point", DEFAULT, "basis", "other choices", *(f"reading {name}" for name in others)]]
    for point in study.points:
        taken = chosen(study, point, DEFAULT)
        bases = "; ".join(dict.fromkeys(_basis(study, point, choice, DEFAULT) for choice in taken))
        row = [f"{point.question} ({point.name})", _choice_text(study, point, DEFAULT), f"{bases}. {point.reason}"]
        rows.append([*row, _other_choices(point, taken), *("; ".join(chosen(study, point, name)) for name in others)])
    return rows + [[*row, ABSENT, *[ABSENT] * len(others)] for row in study.home.part("tables", "FIXED", ())]


def reading(ev: Evidence) -> Table:
    """The choice at each open point, in every version."""
    study = ev.study
    readings = list(dict.fromkeys([study.leading, *study.readings]))
    rows = []
    for point in study.points:
        first, *others = (_choice_text(study, point, each) for each in readings)
        choices = [first, *(SAME if each == first else each for each in others)]
        untaken = _other_choices(point, {choice for each in readings for choice in chosen(study, point, each)})
        rows.append([f"{point.question} ({point.name})", *choices, point.reason, untaken])
    for question, choice, why in study.home.part("tables", "FIXED", ()):
        basis, _, reason = why.partition(". ")
        rows.append([question, f"{choice} ({basis.removesuffix('.')})", *[SAME] * (len(readings) - 1), reason, ""])
    versions = map(study.version_of, readings) if len(readings) > 1 else ["choice"]
    headers = ["point", *versions, "remarks", "other choices"]
    return Table.of("the choices made where the paper leaves a point open", headers, rows, csv=_choices_csv(study))
