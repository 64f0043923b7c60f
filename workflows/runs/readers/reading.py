"""The one way in: from files, folders or frames to a log of runs, with every column and row accounted for."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.record import some
from optrepro.workflows.runs.readers.columns import COUNTS
from optrepro.workflows.runs.readers.distinct import check_distinct, check_parts
from optrepro.workflows.runs.readers.entries import name_of
from optrepro.workflows.runs.readers.log import Log, has_raw_values, sorted_into_runs
from optrepro.workflows.runs.readers.parts import Part, part_of
from optrepro.workflows.runs.readers.records import CELL, Choices, Records, flag_text, is_same_name
from optrepro.workflows.runs.readers.sources import read_sources, source_name
from optrepro.workflows.runs.readers.unexplained import question_on

MOST_CELLS = 10_000


def _with_file_column(label: str, records: Records, choices: Choices) -> Records:
    """A file's name is a column like any other, once a flag names it."""
    if "file" in (*choices.columns, *choices.where) and "file" not in records.rows:
        return records._replace(rows=records.rows.assign(file=label))
    return records


def _parts(found: Sequence[tuple[str, Records]], choices: Choices, source: str) -> list[tuple[str, Records, Part]]:
    found = [(label, _with_file_column(label, records, choices)) for label, records in found]
    headings = list(dict.fromkeys(heading for _, records in found for heading in records.rows))
    for typed in choices.columns:
        if not any(is_same_name(typed, heading) for heading in headings):
            raise InputError(f"--column names the column {typed}, but {source} has {some(headings, 12)}")
    seen: dict[str, list[str]] = {}
    parts = [(label, records, part) for label, records in found if (part := part_of(records, choices, seen))]
    if not parts:
        present = "; ".join(f"{name} has {some(entries)}" for name, entries in seen.items())
        raise InputError(f"--where keeps no row of {source}: {present}" if seen else f"{source} has no run")
    return parts


def _joined(parts: Sequence[tuple[str, Records, Part]]) -> pd.DataFrame:
    """Each file numbers its runs on its own."""
    frames = []
    for number, (label, records, part) in enumerate(parts):
        label = name_of(records.rows["sheet"].iloc[0] if "sheet" in records.rows else label)
        frames.append(part.rows.assign(part=number, label=label, last_row_counts=records.last_row_counts))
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
    accounted_for = [*choices.where, "file", "sheet"]
    if ignored := [name for name in ignored if not any(is_same_name(typed, name) for typed in accounted_for)]:
        notes.append(f"Ignored columns of the runs: {some(ignored, 40)}.")
    return notes


def _log(parts: Sequence[tuple[str, Records, Part]], choices: Choices) -> Log:
    rows = _joined(parts)
    roles = {heading: role for _, _, part in parts for heading, role in part.roles.items()}
    unexplained = pd.concat([part.unexplained for _, _, part in parts], ignore_index=True)
    kind = "sheet" if "sheet" in unexplained or "sheet" in roles else "file"
    for heading in unexplained.columns.drop(kind, errors="ignore"):
        column = unexplained[heading]
        if question := question_on(heading, column.astype(str) if column.dtype == object else column, rows):
            raise InputError(question)
    notes = [note for _, _, part in parts for note in part.notes] + _column_notes(roles, list(unexplained), choices)
    doubts = _doubts(rows, list(dict.fromkeys(name for _, _, part in parts for name in part.problem_columns)))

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
    if kind not in choices.columns:
        notes += check_parts(rows, kind)
    elif choices.columns[kind] in ("run", "ignore"):
        notes.append(f"The runs of all {kind}s are pooled, as {flag_text('column', kind, choices.columns[kind])} says.")
    return Log(rows[[*CELL, "cell", "run", "evaluations", "value"]], list(dict.fromkeys(notes)), doubts)


def read_runs(runs: Any, choices: Choices | None = None) -> Log:
    """From a path, a data frame, a dict of results, or a list of these."""
    choices = choices or Choices()
    source = source_name(runs)
    found, notes = read_sources(runs, choices)
    parts = _parts(found, choices, source)
    try:
        log = _log(parts, choices)
    except InputError as error:
        advice = ""
        if (heading := str(error).partition(":")[0]) in parts[0][2].problem_columns:
            advice = f". If {heading} is no problem, add {flag_text('column', heading, 'ignore')}"
        raise InputError(f"{source}: {error}{advice}") from None
    return log._replace(notes=[*notes, *log.notes])
