"""The one way in: from files, folders or frames to a log of runs, with every column and row accounted for."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.record import some
from optrepro.workflows.runs.readers.columns import COUNTS
from optrepro.workflows.runs.readers.distinct import check_distinct, check_parts
from optrepro.workflows.runs.readers.log import Log, has_raw_values, sorted_into_runs
from optrepro.workflows.runs.readers.parts import Part, part_of
from optrepro.workflows.runs.readers.records import CELL, Choices, Records, flag_text, is_same_name
from optrepro.workflows.runs.readers.sources import read_sources, source_name
from optrepro.workflows.runs.readers.unexplained import question_on

MOST_CELLS = 10_000


def _with_names_as_columns(records: Records, choices: Choices) -> Records:
    """The name of a file or a sheet is a column like any other, once a flag names it."""
    names = {"file": records.file, "sheet": records.sheet}
    wanted = [kind for kind in (*choices.columns, *choices.where) if names.get(kind) and kind not in records.rows]
    return records._replace(rows=records.rows.assign(**{kind: names[kind] for kind in wanted}))


def _parts(found: Sequence[Records], choices: Choices, source: str) -> list[Part]:
    found = [_with_names_as_columns(records, choices) for records in found]
    headings = list(dict.fromkeys(heading for records in found for heading in records.rows))
    for typed in choices.columns:
        if not any(is_same_name(typed, heading) for heading in headings):
            raise InputError(f"--column names the column {typed}, but {source} has {some(headings, 12)}")
    seen: dict[str, list[str]] = {}
    parts = [part for records in found if (part := part_of(records, choices, seen))]
    if not parts:
        present = "; ".join(f"{name} has {some(entries)}" for name, entries in seen.items())
        raise InputError(f"--where keeps no row of {source}: {present}" if seen else f"{source} has no run")
    return parts


def _joined(parts: Sequence[Part]) -> pd.DataFrame:
    """Each file numbers its runs on its own."""
    frames = [
        part.rows.assign(part=number, last_row_counts=part.records.last_row_counts) for number, part in enumerate(parts)
    ]
    rows = pd.concat(frames, ignore_index=True)
    rows["is_named"] = rows["run"] >= 0
    rows["cell"] = rows.groupby(CELL, sort=False).ngroup()
    rows["run"] = rows.groupby(["cell", "part", "run"], sort=False).ngroup().where(rows["is_named"], -1)
    if rows["cell"].max() >= MOST_CELLS:
        raise InputError(f"it has more than {MOST_CELLS:,} pairs of a problem and an algorithm")
    if len(set(rows["algorithm"] == "")) > 1:
        raise InputError("some of its runs name their algorithm, and some do not")
    return rows


def _doubts(rows: pd.DataFrame, problem_columns: Sequence[str]) -> dict[str, str]:
    """A column that was taken for a problem may be a setting instead. Only the table can tell."""
    doubts: dict[str, str] = {}
    for heading in problem_columns:
        own = rows[(rows["problem"] == heading) | rows["problem"].str.startswith(f"{heading} D=")]
        if not own.empty and (question := question_on(heading, own["value"], own.assign(problem="each problem"))):
            doubts |= dict.fromkeys(own["problem"].unique(), f"{heading} is no problem of the table, and {question}")
    return doubts


def _column_notes(roles: dict[str, str], unexplained: Sequence[str], choices: Choices) -> list[str]:
    notes = []
    if choices.where:
        kept = " and ".join(f"{name} is {' or '.join(entries)}" for name, entries in choices.where.items())
        notes.append(f"Only the rows where {kept} are used.")
    if used := [
        f"{heading} as the {role}" for heading, role in roles.items() if role not in ("ignore", letters(heading))
    ]:
        notes.append(f"Columns of the runs: {', '.join(used)}.")
    if "generation" in roles.values() and choices.population:
        notes.append(f"A generation of the runs counts as {choices.population:,} evaluations.")
    ignored = [*unexplained, *(heading for heading, role in roles.items() if role == "ignore")]
    if ignored := [name for name in ignored if not any(is_same_name(typed, name) for typed in choices.where)]:
        notes.append(f"Ignored columns of the runs: {some(ignored, 40)}.")
    return notes


def _log(parts: Sequence[Part], choices: Choices, are_pooled: bool) -> Log:
    rows = _joined(parts)
    roles = {heading: role for part in parts for heading, role in part.roles.items()}
    unexplained = pd.concat([part.unexplained for part in parts], ignore_index=True)
    for heading in unexplained:
        column = unexplained[heading]
        if question := question_on(heading, column.astype(str) if column.dtype == object else column, rows):
            raise InputError(question)
    notes = [note for part in parts for note in part.notes] + _column_notes(roles, list(unexplained), choices)
    doubts = _doubts(rows, list(dict.fromkeys(name for part in parts for name in part.problem_columns)))

    is_copy = rows["is_named"] & rows.duplicated(["run", "step", "value"])
    if is_copy.any():
        rows = rows[~is_copy]
        notes.append(f"Left out: {is_copy.sum():,} rows of the runs that repeat an earlier row of the same run.")
    headings = {"step" if role in COUNTS else role: heading for heading, role in roles.items()}
    if doubts:  # a setting's own column would fail the checks below for the wrong cause
        rows = rows.assign(is_named=rows["is_named"] | rows["problem"].isin(doubts))
    rows = sorted_into_runs(rows, headings)
    rows = rows[~(rows["last_row_counts"] & rows.duplicated("run", keep="last"))].reset_index(drop=True)
    if has_raw_values(rows):
        notes.append("Values get both better and worse within a run, so the best so far is taken.")
    notes += check_distinct(rows)
    notes += check_parts(rows, [part.records for part in parts], are_pooled)
    return Log(rows[[*CELL, "cell", "run", "evaluations", "value"]], list(dict.fromkeys(notes)), doubts)


def read_runs(runs: Any, choices: Choices | None = None) -> Log:
    """From a path, a data frame, a dict of results, or a list of these."""
    choices = choices or Choices()
    source = source_name(runs)
    found, notes = read_sources(runs, choices)
    # To call the files or the sheets runs, or to ignore them, is to pool them. A real column of that name goes first.
    pooled = [
        kind
        for kind in ("file", "sheet")
        if choices.columns.get(kind) in ("run", "ignore") and not any(kind in records.rows for records in found)
    ]
    choices = choices._replace(columns={name: role for name, role in choices.columns.items() if name not in pooled})
    parts = _parts(found, choices, source)
    try:
        log = _log(parts, choices, bool(pooled))
    except InputError as error:
        advice = ""
        if (heading := str(error).partition(":")[0]) in parts[0].problem_columns:
            advice = f". If {heading} is no problem, add {flag_text('column', heading, 'ignore')}"
        raise InputError(f"{source}: {error}{advice}") from None
    return log._replace(notes=[*notes, *log.notes])
