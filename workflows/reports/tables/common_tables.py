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
    has_own_layout,
    offset_remark,
    statistic_text,
    table_label,
)
from optrepro.workflows.reports.tables.numbers import ABSENT, number
from optrepro.workflows.reports.tables.table import Block, Entry, Table
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import ALL, Point, Study
from optrepro.workflows.verdicts.record import TableVerdict, Verdict

Maker = Callable[[Evidence], Table]


def value_list(
    ev: Evidence, title: str, headers: Sequence[str], described: Sequence[tuple[Verdict, Sequence[str]]]
) -> Table:
    """For values that a paper gives in its text: a row for each, which begins with its description."""
    rows: list[list[Entry]] = [[*description, each, *ev.guests_on(each)] for each, description in described]
    return Table.of(title, [*headers, "", *(guest.name for guest in ev.guests)], rows, keys=len(headers))


def _as_published(name: str, ev: Evidence) -> Table:
    """The table in the layout of the user's file.

    If that has none, or guests need columns, each statistic gets a block, with a row for each problem and a column for
    each variant.
    """
    values = {
        (each.problem, each.variant, each.statistic): each
        for each in ev.judgement.verdicts
        if each.table == name and each.reading == ev.reading
    }
    printed = read_published(ev.study)
    if not ev.guests and has_own_layout(printed, values.values()):
        return as_printed(printed, name, list(values.values()))
    statistics = dict.fromkeys(each.statistic for each in values.values())
    blocks = []
    for statistic in statistics:
        own = [each for each in values.values() if each.statistic == statistic]
        variants = dict.fromkeys(each.variant for each in own)
        rows: list[list[Entry]] = []
        for problem in dict.fromkeys(each.problem for each in own):
            found = [values.get((problem, variant, statistic)) for variant in variants]
            guests = ev.guests_on(next(each for each in found if each))
            rows.append([problem, *(each or "" for each in found), *guests])
        headers = ["problem", *variants, *(guest.name for guest in ev.guests)]
        blocks.append(Block(headers, rows, statistic_text(statistic) if len(statistics) > 1 else ""))
    title = ", ".join(map(statistic_text, statistics))
    return Table(title, blocks, note=offset_remark(values.values()), label=table_label(name))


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


def column_name(each: TableVerdict) -> str:
    return each.table if each.family == ALL else f"{each.table} ({each.family})"


def whole_tables(ev: Evidence) -> Table:
    named = [(f"table {each.table}", each) for each in printed_tables(ev.study, ev.judgement, ev.reading)]
    named += [(column_name(each), each) for each in ev.columns.values()]
    rows = []
    for name, each in named:
        if not math.isnan(each.p):
            test = [str(each.cells), number(each.p, 2), f"{100 * each.power:.0f}"]
            rows.append([name, *test, each.verdict, each.direction, f"{each.seen} of {each.values}"])
    return Table.of(
        "whole tables, and each algorithm's values taken together",
        ["what", "cells", "p", "power (%)", "verdict", "how it departs", "values in which an error would show"],
        rows,
        note="p is the chance that a repeat of the experiment departs from the rerun at least as far as the published "
        "values do. It comes from 10,000 simulated repeats. The power is how often the test would notice an error of "
        "10 percentage points, or a factor of 1.5, in every value. An error shows in a value whose interval is narrow.",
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


def _choice_text(study: Study, point: Point, reading: str, meanings: bool) -> str:
    found = chosen(study, point, reading)
    texts = []
    for choice, families in found.items():
        text = point.choices[choice] if meanings else choice
        if len(found) > 1:
            text = f"{', '.join(families)}: {text}"
        if choice != point.first and study.is_inferred(point.name, choice, reading):
            text += " (inferred)"
        texts.append(text)
    return "; ".join(texts)


def _other_choices(point: Point, taken: Collection[str]) -> str:
    texts = []
    for name, meaning in point.choices.items():
        if name not in taken:
            text = name if name == meaning else f"{name}: {meaning}"
            texts.append(f"{text} (against the text)" if name in point.contrary else text)
    return "; ".join(texts)


def _basis(study: Study, point: Point, taken: Collection[str]) -> str:
    basis: str = point.basis
    if list(taken) != [point.first]:
        basis = "inferred" if DEFAULT in study.fitted else "ours"
    if any(choice in point.contrary for choice in taken):
        return f"{basis}. It goes against the text. {point.reason}"
    return f"{basis}. {point.reason}"


def reading(ev: Evidence) -> Table:
    """The choice at each open point, under every reading."""
    study = ev.study
    others = list(study.readings)[1:]
    rows = []
    for point in study.points:
        taken = chosen(study, point, DEFAULT)
        rows.append(
            [
                f"{point.question} ({point.name})",
                _choice_text(study, point, DEFAULT, meanings=True),
                _basis(study, point, taken),
                _other_choices(point, taken),
                *(_choice_text(study, point, name, meanings=False) for name in others),
            ]
        )
    for row in study.home.part("tables", "FIXED", ()):
        rows.append([*row, ABSENT, *(ABSENT for _ in others)])
    headers = ["point", "default", "basis", "other choices", *(f"reading {name}" for name in others)]
    return Table.of("our choices where the paper leaves a point open", headers, rows)
