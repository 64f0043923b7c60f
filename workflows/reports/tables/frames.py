"""A table as a pandas data frame, in the paper's layout."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from optrepro.common.validation import known
from optrepro.workflows.reports.tables.csv_views import without_marks
from optrepro.workflows.reports.tables.numbers import ABSENT
from optrepro.workflows.reports.tables.table import Entry, Table, Theirs, WithDeviation
from optrepro.workflows.reports.tables.views import BOTH, OURS, RERUN, entry_text
from optrepro.workflows.verdicts.record import Verdict


def _number(text: str) -> float | str:
    """Words, such as "about 20", stay as they are."""
    if text in ("", ABSENT):
        return math.nan
    try:
        return float(text)
    except ValueError:
        return text


def _parts(entry: Entry) -> dict[str, Any]:
    if isinstance(entry, Verdict):
        return {"paper": _number(entry.published), RERUN: entry.regenerated, "verdict": entry.word}
    return {"paper" if isinstance(entry, Theirs) else RERUN: _number(entry_text(entry))}


def _cells(table: Table) -> Iterator[tuple[tuple[Any, ...], str, Entry]]:
    """Each entry, after its row and its column. A row ends in a count, which tells equal names apart."""
    has_titles = any(block.title for block in table.blocks)
    for headers, rows, title in table.blocks:
        met: Counter[tuple[str, ...]] = Counter()
        for row in rows:
            names = tuple(map(entry_text, [title, *row[: table.keys]] if has_titles else row[: table.keys]))
            met[names] += 1
            for header, entry in zip(headers[table.keys :], row[table.keys :], strict=True):
                if isinstance(entry, WithDeviation):
                    yield (*names, met[names]), f"{header}, mean", entry.mean
                    yield (*names, met[names]), f"{header}, sd", entry.deviation
                else:
                    yield (*names, met[names]), header, entry


def table_frame(table: Table, view: str = OURS) -> pd.DataFrame:
    """The table's rows and columns, with numbers as numbers. A judged value of ours keeps all its digits.

    In the view "ours" a cell holds the rerun's number. In "both", each column has the parts "paper", "rerun" and
    "verdict". Blocks with titles stand one below the other, with the title as the index's first level; others stand
    side by side. Names carry no star: ``attrs["changes"]`` says which methods are not as published.
    """
    known("view of a data frame", view, (OURS, BOTH))
    rows: dict[tuple[Any, ...], dict[Any, Any]] = {}
    for row, header, entry in _cells(table.reworded(lambda text: without_marks(text, table))):
        parts = _parts(entry)
        if view == BOTH:
            rows.setdefault(row, {}).update({(header or "value", part): each for part, each in parts.items()})
        elif RERUN in parts:
            rows.setdefault(row, {})[header or RERUN] = parts[RERUN]
    frame = pd.DataFrame(list(rows.values()))
    if rows and view == BOTH:
        frame.columns = pd.MultiIndex.from_tuples(list(frame.columns))
    if rows and table.keys:
        levels = ["block"] * any(block.title for block in table.blocks) + list(table.blocks[0].headers[: table.keys])
        index = pd.MultiIndex.from_tuples([row[:-1] for row in rows], names=levels)
        frame.index = index if len(levels) > 1 else index.get_level_values(0)
    frame.attrs = {"title": table.heading, "caption": table.caption, "terms": table.terms, "changes": table.changes}
    return frame
