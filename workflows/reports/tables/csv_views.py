"""A table as the rows of a CSV: in one of the views, or in the released columns."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from optrepro.workflows.reports.tables.methods import CHANGED
from optrepro.workflows.reports.tables.numbers import ABSENT, number
from optrepro.workflows.reports.tables.table import Entry, Table, WithDeviation
from optrepro.workflows.reports.tables.views import (
    RERUN,
    Grid,
    entry_text,
    interval_text,
    is_value,
    placed,
    published_text,
)
from optrepro.workflows.verdicts.record import CLOSE, INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED, REPRODUCED, Verdict

SIGNS = {REPRODUCED: "✓", CLOSE: "≈", NOT_REPRODUCED: "✗", NOT_JUDGED: "?"}  # each stands before its word


def _numbered(names: Iterable[Hashable]) -> list[tuple[Any, int]]:
    """Tells equal names apart."""
    counters: dict[Hashable, Iterator[int]] = defaultdict(itertools.count)
    return [(name, next(counters[name])) for name in names]


def _fields(grid: Grid) -> Iterator[tuple[str, list[str]]]:
    """The heading and the texts of each column after the keys. Marks get columns of their own."""
    for j, column in enumerate(grid.columns[grid.keys :], grid.keys):
        heading = ["ours" if column.head == RERUN else column.head, grid.title]  # as released
        yield ", ".join(filter(None, [*heading, column.sub])), [row[j].text for row in grid.rows]
        if column.sub == "ours":
            yield ", ".join(filter(None, [*heading, "mark"])), [row[j].mark for row in grid.rows]


def grid_rows(shown: Sequence[Grid]) -> list[Sequence[str]]:
    """For a CSV of a view: one header, with the parts side by side."""
    lines: dict[tuple[Any, int], dict[tuple[Any, int], str]] = {}
    for grid in shown:
        fields = list(_fields(grid))
        heads = _numbered(head for head, _ in fields)
        names = _numbered(tuple(cell.text for cell in row[: grid.keys]) for row in grid.rows)
        for i, name in enumerate(names):
            lines.setdefault(name, {}).update(zip(heads, (texts[i] for _, texts in fields), strict=True))
    first = shown[0]
    if not lines:
        return [[column.head for column in first.columns]]
    heads = list(dict.fromkeys(head for line in lines.values() for head in line))
    header = [*(column.head for column in first.columns[: first.keys]), *(name for name, _ in heads)]
    return [header, *([*names, *(line.get(head, "") for head in heads)] for (names, _), line in lines.items())]


def _flags(verdict: Verdict) -> str:
    if verdict.verdict == INCONCLUSIVE:
        return "°"
    return "†" if verdict.inferred and verdict.verdict == REPRODUCED else ""


def _spelt_out(entry: Entry) -> list[str]:
    if not isinstance(entry, Verdict):
        return [entry_text(entry, True)]
    ours = f"{number(entry.regenerated) or ABSENT} {interval_text(entry)}".strip()
    verdict = f"{SIGNS[entry.released_word]} {entry.released_word}{_flags(entry)}"
    return [entry.published, ours, verdict] if is_value(entry) else [ours, verdict]


def _is_list(table: Table) -> bool:
    """Whether it is one block, with any verdicts in a column that has no heading."""
    (headers, rows, _), *others = table.blocks
    judged = (j for row in rows for j, entry in enumerate(row) if isinstance(entry, Verdict | WithDeviation))
    return not others and not any(headers[j] for j in judged)


def _list_rows(table: Table) -> list[Sequence[str]]:
    headers, rows, _ = table.blocks[0]
    spelt = ["ours [99% interval]", "verdict"]
    if any(map(is_value, table.entries)):
        spelt.insert(0, "published")
    names = [name for header in headers for name in (spelt if table.verdicts and not header else [header])]
    return [
        [without_marks(name, table) for name in names],
        *([text for entry in row for text in _spelt_out(entry)] for row in rows),
    ]


def without_marks(text: str, table: Table) -> str:
    for name in table.changed or ():
        text = text.replace(name + CHANGED, name)
    return text


def csv_rows(table: Table) -> list[Sequence[str]]:
    """The released columns. A list of values, or a plain table, keeps its rows; any other has a line for each cell.

    Scripts look a line up by its row and column, so there the mark of a changed method stands among the flags.
    """
    if table.csv:
        return list(table.csv)
    if _is_list(table):
        return _list_rows(table)
    lines: list[Sequence[str]] = [["row", "column", "published", "regenerated", "low", "high", "verdict", "flags"]]
    for names, column, entry in placed(table):
        place = [without_marks(names[0], table), without_marks(column, table)]
        changed = "" if place == [names[0], column] else CHANGED
        if isinstance(entry, Verdict):
            numbers = [published_text(entry), *map(number, entry.ours)]
            lines.append([*place, *numbers, entry.released_word, _flags(entry) + changed])
        else:
            lines.append([*place, "", entry_text(entry, True), "", "", "", changed])
    return lines
