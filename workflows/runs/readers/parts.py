"""Brings the records of one file into the columns that all files share."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.names import key_of, with_dimension
from optrepro.workflows.published.numerals import whole_number
from optrepro.workflows.published.record import Faults, some
from optrepro.workflows.runs.readers import entries
from optrepro.workflows.runs.readers.columns import COUNTS, roles_of
from optrepro.workflows.runs.readers.records import Choices, Records, flag_text, is_same_name

SUMMARIES = re.compile(
    r"mean|average|avg|ave|median|std|sd|stdev|stddev|stdv|standarddeviation|var|variance|best|worst|min|max|total|sum"
)


class Part(NamedTuple):
    records: Records
    rows: pd.DataFrame  # problem, algorithm, run, step, evaluations and value
    unexplained: pd.DataFrame  # the columns without a role, on the same rows
    roles: Mapping[str, str]  # by the user's headings
    notes: Sequence[str]
    problem_columns: Sequence[str] = ()  # if there is a column for each problem


def _heading_for(typed: str, headings: Sequence[str], roles: Mapping[str, str]) -> str | None:
    """A column may be named by its heading, or by its role."""
    by_role = [heading for heading in headings if roles.get(heading) == typed]
    return next(iter([heading for heading in headings if is_same_name(typed, heading)] or by_role), None)


def _is_wanted(entry: str, wanted: Sequence[str]) -> bool:
    def number(text: str) -> float:
        return pd.to_numeric(text, errors="coerce")

    return any(entry.casefold() == each.strip().casefold() or number(entry) == number(each) for each in wanted)


def _selected(records: Records, roles: Mapping[str, str], choices: Choices, seen: dict[str, list[str]]) -> pd.DataFrame:
    """The rows that --where keeps. `seen` collects the entries of its columns, for the message if it keeps none."""
    rows = records.rows
    is_kept = pd.Series(True, rows.index)
    for typed, wanted in choices.where.items():
        heading = _heading_for(typed, list(rows), roles)
        if heading is None:
            raise InputError(f"--where names the column {typed}, but {records.source} has {some(list(rows), 12)}")
        column = entries.names(rows[heading])
        distinct = list(column.unique())
        seen.setdefault(typed, []).extend(distinct)
        kept = [each for each in distinct if each in wanted] if set(wanted) <= set(distinct) else []
        is_kept &= column.isin(kept or [each for each in distinct if _is_wanted(each, wanted)])
    return rows[is_kept]


def _without_summaries(rows: pd.DataFrame, roles: Mapping[str, str]) -> tuple[pd.DataFrame, list[str]]:
    """Leaves out a row that says "mean" or "std" where the other rows are numbered or say nothing."""
    notes = []
    for heading in rows:
        if roles.get(heading) not in ("run", "ignore", None) or rows[heading].dtype.kind != "O":
            continue
        column = rows[heading].astype(str)
        words = [entry for entry in column.dropna().unique() if not entry[-1:].isdigit() and letters(entry)]
        summaries = [entry for entry in words if SUMMARIES.fullmatch(letters(entry))]
        is_summary = column.isin(summaries)
        if summaries and not is_summary.all() and (roles.get(heading) == "run" or set(words) <= {*summaries, "nan"}):
            rows = rows[~is_summary]
            labels = some([entries.name_of(entry) for entry in summaries])
            notes.append(f"Left out, since they are no runs: the rows that have {labels} under {heading}.")
    return rows, notes


def _problem_columns(records: Records, rows: pd.DataFrame, roles: Mapping[str, str]) -> list[str]:
    """The columns of numbers, in a file that has neither a column of problems nor one of values."""
    have = {role: [heading for heading in roles if roles[heading] == role] for role in ("problem", "value")}
    if have["problem"] and have["value"]:
        return []
    others = [heading for heading in rows if heading not in roles and heading not in ("file", "sheet")]
    numeric = [heading for heading in others if any(map(entries.is_number, rows[heading].iloc[:20]))]
    has_header = not any(heading.startswith("column ") for heading in others)
    if numeric and has_header and not have["problem"] and not have["value"]:
        return numeric

    advice = []
    if not have["problem"]:
        part = "sheet" if records.sheet else "file"
        named = next((heading for heading in others if heading not in numeric or not has_header), part)
        advice.append(flag_text("column", named, "problem"))
    if not have["value"]:
        advice.append(flag_text("column", numeric[-1] if numeric else "NAME", "value"))
    missing = " and ".join(role for role in have if not have[role])
    message = (
        f"{records.source} has the columns {some(list(records.rows), 12)}, and none of them is known as the {missing}"
    )
    message += f"; say which, as in {' '.join(advice)}"
    if records.sheet:
        message += f", or choose the sheets of runs with {flag_text('where', 'sheet', 'NAME')}"
    raise InputError(message)


def _stacked(rows: pd.DataFrame, problems: list[str]) -> pd.DataFrame:
    """A row for each entry of the problems' columns. A column may end early, but may have no gap."""
    stacked = []
    for problem in problems:
        is_filled = entries.names(rows[problem]) != ""
        others = [heading for heading in rows if heading == problem or heading not in problems]
        own = rows[others].iloc[: np.flatnonzero(is_filled).max(initial=-1) + 1]
        own = own.set_axis([f"{line} under {problem}" for line in own.index])
        stacked.append(own.rename(columns={problem: "value"}).assign(problem=problem))
    return pd.concat(stacked)


def _whole(column: pd.Series, role: str, source: str) -> pd.Series:
    found = {}
    for text in column.unique():
        found[text] = whole_number(key_of(text).strip("d<>") if "d" in text.lower() else text)
        if found[text] is None:
            raise InputError(f"{source}: the {role} {text!r} is not a whole number")
    return column.map(found)


def _problems(names: dict[str, pd.Series], source: str) -> pd.Series:
    """With their dimension and their number of objectives, where the runs give those."""
    sizes = {role: _whole(names[role], role, source) for role in ("dimension", "objectives") if role in names}
    if not sizes:
        return names["problem"]
    codes, distinct = pd.factorize(pd.MultiIndex.from_arrays([names["problem"], *sizes.values()]))
    spelt = []
    for problem, *numbers in distinct:
        given = dict(zip(sizes, map(int, numbers), strict=True))
        spelt.append(with_dimension(problem, given.get("dimension"), given.get("objectives")))
    return pd.Series(np.array(spelt, dtype=object)[codes], names["problem"].index, dtype=object)


def _check_trials(run_names: dict[str, pd.Series], problems: pd.Series, choices: Choices, source: str) -> None:
    """Beside a seed or a run's number, a trial may be one more repetition or one evaluation."""
    trials = [name for name in run_names if letters(name).startswith("trial") and not choices.role_of(name)]
    others = [name for name in run_names if name not in trials and not letters(name).startswith(("instance", "iid"))]
    if trials and others:
        table = pd.DataFrame({"problem": problems, **run_names}).reset_index(drop=True)
        if table.groupby(["problem", *others])[trials[0]].nunique().max() > 1:
            raise InputError(
                f"{source}: each {others[0]} has several rows that differ in {trials[0]}. If they are the steps of "
                f"one run, add {flag_text('column', trials[0], 'step')}; if each is a run, "
                f"add {flag_text('column', trials[0], 'run')}"
            )


def _typed(records: Records, rows: pd.DataFrame, roles: Mapping[str, str], choices: Choices) -> pd.DataFrame:
    """The columns that have a role, as names and numbers. All their faults are refused at once."""
    faults = Faults(records.source)
    numeric = {role: heading for heading, role in roles.items() if role in ("value", *COUNTS)}
    marks = entries.marks_of(rows[heading] for heading in numeric.values() if rows[heading].dtype.kind == "O")
    numbers = {
        role: entries.numbers(rows[heading], marks, role in ("evaluations", "generation"), records.place, faults)
        for role, heading in numeric.items()
    }
    names, run_names = {}, {}
    for heading, role in roles.items():
        if role not in (*numeric, "ignore"):
            column = entries.checked_names(rows[heading], records.place, faults)
            if role == "run":
                run_names[heading] = column
            else:
                names[role] = column
    faults.refuse_if_any()

    counts = numbers.get("evaluations", np.full(len(rows), np.nan))
    if (
        "evaluations" in numbers
        and (odd := counts[~np.isfinite(counts) | (counts < 0) | (counts != counts.round())]).size
    ):
        raise InputError(f"{records.source}: {odd[0]:g} is not a count of evaluations")
    if "generation" in numbers and choices.population:
        counts = numbers["generation"] * choices.population
    steps = next((numbers[role] for role in COUNTS if role in numbers), counts)
    problems = _problems(names, records.source)
    if np.isnan(steps).all():
        _check_trials(run_names, problems, choices, records.source)
    runs = pd.factorize(pd.MultiIndex.from_arrays(list(run_names.values())))[0] if run_names else -1
    columns = {"problem": problems.to_numpy(), "algorithm": np.asarray(names.get("algorithm", ""), dtype=object)[()]}
    return pd.DataFrame(columns | {"run": runs, "step": steps, "evaluations": counts, "value": numbers["value"]})


def part_of(records: Records, choices: Choices, seen: dict[str, list[str]]) -> Part | None:
    """None if --where keeps none of its rows."""
    roles = roles_of(list(records.rows), choices, records.roles, records.source)
    rows = _selected(records, roles, choices, seen)
    if rows.empty:
        return None
    for heading, role in roles.items():
        is_empty = not entries.name_of(rows[heading].iloc[0]) and (entries.names(rows[heading]) == "").all()
        if is_empty and role not in ("problem", "value"):
            roles[heading] = "ignore"
    rows, notes = _without_summaries(rows, roles)
    own_roles = dict(roles)
    if problems := _problem_columns(records, rows, roles):
        rows = _stacked(rows, problems)
        roles |= {"problem": "problem", "value": "value"}
        notes.append(f"Each of these columns is taken for a problem: {some(problems)}.")
    unexplained = rows[[heading for heading in rows if heading not in roles]].reset_index(drop=True)
    typed = _typed(records, rows, roles, choices)
    return Part(records, typed, unexplained, own_roles, [*records.notes, *notes], problems)
