"""The three views of a table, as grids of plain text."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from optrepro.workflows.reports.tables.numbers import ABSENT, bracket, capitalised, number, supported
from optrepro.workflows.reports.tables.table import Block, Entry, Ours, Table, Theirs, WithDeviation
from optrepro.workflows.verdicts.record import (
    AGREEING,
    CLOSE,
    CONCLUSIONS,
    INCONCLUSIVE,
    NOT_JUDGED,
    NOT_REPRODUCED,
    OUTLYING,
    Verdict,
)
from optrepro.workflows.verdicts.sentences import ratio_text

VIEWS = OURS, BOTH, FULL = ("ours", "both", "full")
RERUN = "rerun"  # heads our numbers
MARKS = {OUTLYING: "!", CLOSE: "≈", NOT_REPRODUCED: "≠", INCONCLUSIVE: "?", NOT_JUDGED: "∘"} | dict.fromkeys(
    AGREEING, ""
)
MEANINGS = {OUTLYING: "off, but a rare run could explain it"}  # of a mark, where its word does not say enough
NUMERIC = re.compile(rf"|{ABSENT}|-?(inf|\d[\d.,]*(e-?\d+)?)( of [\d,]+| \[.*\]| \([\d.e{ABSENT}-]+\))?|\[.*\]")


class Text(NamedTuple):
    text: str
    mark: str = ""  # for a mean with its deviation, the mean's mark and then the other's in parentheses
    verdicts: Sequence[Verdict] = ()  # those behind a number of ours; a mean with its deviation has two


class Column(NamedTuple):
    head: str
    sub: str = ""  # "paper" or "ours", under a head that the two share
    right: bool = False


class Grid(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Text]]
    keys: int


def ours_text(verdict: Verdict) -> str:
    return supported(verdict.regenerated, verdict.error, not math.isnan(verdict.whole)) or ABSENT


def published_text(verdict: Verdict) -> str:
    """A repaired value, with what the paper prints."""
    if not verdict.printed:
        return verdict.published
    if verdict.printed.startswith("scanned"):
        return f"{verdict.published} (repaired)"
    return f"{verdict.published} (printed {verdict.printed})"


def mark_of(verdict: Verdict) -> str:
    """A value that agrees has none."""
    return MARKS[verdict.word]


def interval_text(verdict: Verdict) -> str:
    return bracket(number(verdict.low), number(verdict.high))


def remarks(verdict: Verdict) -> str:
    ratio = f"published: {ratio_text(verdict)}" if verdict.word == OUTLYING else ""
    return ". ".join(capitalised(text) for text in (ratio, verdict.reason, verdict.note) if text)


def entry_text(entry: Entry, intervals: bool = False) -> str:
    if isinstance(entry, Verdict):
        return ours_text(entry)
    if isinstance(entry, WithDeviation):
        return f"{ours_text(entry.mean)} ({ours_text(entry.deviation)})"
    if isinstance(entry, Ours):
        value = entry.value or ABSENT
        return f"{value} {bracket(entry.low, entry.high)}".strip() if intervals else value
    return entry.value if isinstance(entry, Theirs) else entry


def _text(entry: Entry, intervals: bool = False) -> Text:
    verdicts = [entry] if isinstance(entry, Verdict) else list(entry) if isinstance(entry, WithDeviation) else []
    return Text(entry_text(entry, intervals), verdicts=verdicts)


def _grid(title: str, heads: Sequence[tuple[str, str]], rows: Sequence[Sequence[Text]], keys: int) -> Grid:
    columns = []
    for j, (head, sub) in enumerate(heads):
        holds_numbers = bool(sub) or all(NUMERIC.fullmatch(row[j].text) for row in rows)
        columns.append(Column(head, sub, right=j >= keys and holds_numbers))
    return Grid(title, columns, rows, keys)


def is_value(entry: Entry) -> bool:
    return isinstance(entry, Verdict) and entry.table != CONCLUSIONS


def _claims(block: Block, keys: int, view: str) -> Grid:
    """Each row ends in a claim's verdict."""
    shown = {OURS: [RERUN], BOTH: [RERUN, "verdict"], FULL: [RERUN, "99% interval", "verdict", "why"]}[view]
    rows = []
    for *names, claim in block.rows:
        assert isinstance(claim, Verdict)
        found = {
            RERUN: _text(claim),
            "99% interval": Text(interval_text(claim)),
            "verdict": Text(claim.verdict),
            "why": Text(remarks(claim)),
        }
        rows.append([*map(_text, names), *(found[head] for head in shown)])
    return _grid(block.title, [(head, "") for head in (*block.headers[:-1], *shown)], rows, keys)


def _alone(block: Block, keys: int, intervals: bool) -> Grid:
    rows = [row for row in block.rows if not all(isinstance(entry, Theirs) for entry in row[keys:])]
    heads = [*block.headers[:keys], *(head or RERUN for head in block.headers[keys:])]
    texts = [[_text(entry, intervals) for entry in row] for row in rows]
    return _grid(block.title, [(head, "") for head in heads], texts, keys)


def _paper_and_ours(entry: Entry) -> list[Text]:
    if isinstance(entry, Verdict):
        return [Text(entry.published or ABSENT), _text(entry)._replace(mark=mark_of(entry))]
    if isinstance(entry, WithDeviation):
        mean, deviation = entry
        marks = f"{mark_of(mean)}({mark_of(deviation)})".removesuffix("()")
        printed = f"{mean.published or ABSENT} ({deviation.published or ABSENT})"
        return [Text(printed), _text(entry)._replace(mark=marks)]
    if isinstance(entry, Theirs):
        return [Text(entry.value), Text("")]
    text = entry_text(entry)
    mark = "" if text in ("", ABSENT) else MARKS[NOT_JUDGED]  # it has no verdict, so it must not look reproduced
    return [Text(""), Text(text, mark)]


def _beside(block: Block, keys: int) -> Grid:
    heads: list[tuple[str, str]] = []
    rows: list[list[Text]] = [[] for _ in block.rows]
    for j, head in enumerate(block.headers):
        entries = [row[j] for row in block.rows]
        paired = any(isinstance(entry, Verdict | WithDeviation) for entry in entries)
        heads += [(head, "paper"), (head, "ours")] if paired else [(head, "")]
        for row, entry in zip(rows, entries, strict=True):
            row += _paper_and_ours(entry) if paired else [Text(entry_text(entry))]
    return _grid(block.title, heads, rows, keys)


def placed(table: Table) -> Iterator[tuple[list[str], str, Entry]]:
    """Each entry, after the names of its row and of its column. A mean and its deviation come one by one."""
    for headers, rows, title in table.blocks:
        for row in rows:
            names = [entry_text(entry) for entry in row[: table.keys]]
            for header, entry in zip(headers[table.keys :], row[table.keys :], strict=True):
                column = ", ".join(filter(None, (header, title)))
                if isinstance(entry, WithDeviation):
                    yield names, f"{column}, mean", entry.mean
                    yield names, f"{column}, sd", entry.deviation
                else:
                    yield names, column, entry


def _inferred_choices(verdict: Verdict) -> str:
    choices = ", ".join(f"{point}={choice}" for point, choice, inferred in verdict.choices if inferred)
    return "what is counted" if verdict.inferred and not choices else choices


def _in_full(entry: Entry) -> list[Text]:
    """The paper's value, ours, its interval, the verdict, its reason and the inferred choices."""
    if isinstance(entry, Verdict):
        judged = [interval_text(entry), entry.word, remarks(entry), _inferred_choices(entry)]
        return [Text(published_text(entry)), _text(entry), *map(Text, judged)]
    if isinstance(entry, Ours):
        texts = ["", entry.value, bracket(entry.low, entry.high)]
    else:
        texts = [entry.value, "", ""] if isinstance(entry, Theirs) else ["", entry_text(entry), ""]
    return [Text(text) for text in (*texts, "", "", "")]


def _long(table: Table) -> Grid:
    rows = [[*map(Text, names), Text(column), *_in_full(entry)] for names, column, entry in placed(table)]
    heads = [*table.blocks[0].headers[: table.keys], "", "paper", RERUN, "99% interval", "verdict", "why", "inferred"]
    kept = [j for j in range(len(heads)) if any(row[j].text for row in rows)]
    keys = sum(j <= table.keys for j in kept)
    return _grid("", [(heads[j], "") for j in kept], [[row[j] for j in kept] for row in rows], keys)


def grids(table: Table, view: str) -> list[Grid]:
    if not any(map(is_value, table.entries)):
        if table.verdicts:
            return [_claims(block, table.keys, view) for block in table.blocks]
        return [_alone(block, table.keys, view == FULL) for block in table.blocks]
    if view == FULL:
        return [_long(table)]
    return [_beside(block, table.keys) if view == BOTH else _alone(block, table.keys, False) for block in table.blocks]


def legend(shown: Sequence[Grid]) -> str:
    """Of the marks that stand in these grids."""
    used = "".join(text.mark for grid in shown for row in grid.rows for text in row)
    marks = "; ".join(f"{mark} {MEANINGS.get(word, word)}" for word, mark in MARKS.items() if mark and mark in used)
    if not marks:
        return ""
    explained = f"Marks: {marks}. A value without a mark agrees."
    return f"{explained} A mark in parentheses is that of the deviation." if "(" in used else explained


def value_notes(table: Table) -> list[str]:
    """A sentence with the ratio of each outlying value, and one on the runs that are stuck, if there are any."""
    outlying = []
    stuck: dict[tuple[str, str], str] = {}
    for names, column, entry in placed(table):
        if isinstance(entry, Verdict):
            place = ", ".join(filter(None, [*names, column]))
            if entry.word == OUTLYING:
                outlying.append(f"{place} ({ratio_text(entry)})")
            if entry.stuck:
                stuck.setdefault(entry.cell, f"{place} ({entry.stuck})")
    notes = {
        f"How far the published values marked {MARKS[OUTLYING]} lie from the rerun": outlying,
        "A few runs are stuck": list(stuck.values()),
    }
    return [f"{opening}: {'; '.join(items)}." for opening, items in notes.items() if items]
