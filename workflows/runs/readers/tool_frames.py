"""The frames of Optuna and benchopt, whose columns mean something else than their headings suggest."""

import pandas as pd

from optrepro.common.validation import letters
from optrepro.workflows.runs.readers.columns import candidates
from optrepro.workflows.runs.readers.entries import names
from optrepro.workflows.runs.readers.records import Choices, Records

OPTUNA_STATES = {"COMPLETE", "PRUNED", "FAIL", "RUNNING", "WAITING"}
BENCHOPT_METADATA = ("env-", "platform", "system-", "version-", "benchmark-git-tag", "run_date", "file_", "objective_")


def _optuna(records: Records, choices: Choices) -> Records | None:
    """`Study.trials_dataframe()` has a row for each trial, which is one evaluation. A study is a run."""
    rows = records.rows
    headings = {letters(name): name for name in rows}
    trial, state = headings.get("number") or headings.get("trial"), headings.get("state")
    if not trial or not state or choices.role_of(trial) or candidates(list(rows), choices)["evaluations"]:
        return None
    states = names(rows[state]).str.upper().str.removeprefix("TRIALSTATE.")
    numbers = pd.to_numeric(rows[trial], errors="coerce")
    if not set(states.unique()) <= OPTUNA_STATES or numbers.isna().any():
        return None

    roles = {name: "ignore" for name in rows if letters(name).startswith(("params", "systemattrs")) or name == state}
    roles[trial] = "evaluations"
    rows = rows.assign(**{trial: numbers + 1})
    notes = [
        *records.notes,
        "The runs are read as Optuna's studies: each is one run, and each of its trials one evaluation.",
    ]
    if not candidates(list(rows), choices, roles)["run"]:
        rows = rows.assign(study=(numbers.diff() <= 0).cumsum())  # the next study numbers its trials anew
        roles["study"] = "run"
    if left_out := (states != "COMPLETE").sum():
        notes.append(f"Trials that are not complete count as evaluations, but give no value ({left_out:,}).")
    rows = rows[states == "COMPLETE"].sort_values(trial, kind="stable")
    return records._replace(rows=rows, roles=roles, notes=notes)


def _benchopt(records: Records, choices: Choices) -> Records | None:
    """benchopt runs a solver anew for each `stop_val`, so the best of a repetition's rows would flatter it."""
    rows = records.rows
    if not {"idx_rep", "stop_val"} <= set(rows):
        return None
    roles = {name: "ignore" for name in rows if name.startswith(BENCHOPT_METADATA) and name != "objective_name"}
    roles["objective_value"] = "value"
    if not candidates(list(rows), choices)["problem"]:
        roles |= {name: "problem" for name in ("dataset_name", "data_name") if name in rows}
    if choices.role_of("stop_val") not in (None, "step"):
        return records._replace(roles=roles)
    if "sampling_strategy" in rows:  # a smaller tolerance is a later step
        steps = pd.to_numeric(rows["stop_val"], errors="coerce")
        rows = rows.assign(stop_val=steps.where(names(rows["sampling_strategy"]).str.lower() != "tolerance", -steps))
    note = "The runs are read as benchopt's: each repetition is one run, whose result is that of its last stop_val."
    return records._replace(rows=rows, roles=roles, notes=[*records.notes, note], last_row_counts=True)


def recognised(records: Records, choices: Choices) -> Records:
    return _optuna(records, choices) or _benchopt(records, choices) or records
