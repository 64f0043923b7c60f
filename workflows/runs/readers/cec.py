"""The result files of the CEC competitions: ALGORITHM_FUNCTION_DIMENSION.txt, with a row for each checkpoint."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError
from optrepro.workflows.published.record import Faults
from optrepro.workflows.runs.readers.delimited import text_of
from optrepro.workflows.runs.readers.entries import is_number, numbers
from optrepro.workflows.runs.readers.records import Records

NAME = re.compile(r"(.+)_f?(\d+)_d?(\d+)d?\.(?:txt|dat|csv)", re.IGNORECASE)
EVALUATIONS_PER_VARIABLE = 10_000
TENTHS = tuple(range(10, 101, 10))
# In percent of the budget, by their number: those of CEC 2013, and those of CEC 2014 and 2017.
CHECKPOINTS = {11: (1, *TENTHS), 14: (1, 2, 3, 5, *TENTHS)}


def _entries(line: str) -> list[str]:
    return re.findall(r"[^\s,;]+", line)


def is_cec_file(path: Path) -> bool:
    """By its name, and by its first line, which holds only numbers."""
    if not NAME.fullmatch(path.name):
        return False
    with path.open("rb") as file:
        first = _entries(file.readline(10_000).decode("utf-8-sig", errors="replace"))
    return len(first) > 1 and all(map(is_number, first[:10]))


def _matrix(path: Path) -> Floats:
    faults = Faults(path)
    lines = [(number, _entries(line)) for number, line in enumerate(text_of(path).split("\n"), 1) if line.strip()]
    for number, entries in lines:
        if len(entries) != len(lines[0][1]):
            faults.add(f"line {number}", f"it has {len(entries)} numbers, and the first line {len(lines[0][1])}")
    faults.refuse_if_any()
    at = [number for number, entries in lines for _ in entries]
    column = pd.Series([entry for _, entries in lines for entry in entries], at, dtype=object, name="an error")
    values = numbers(column, {"."}, False, "line", faults)
    faults.refuse_if_any()
    return values.reshape(len(lines), -1)


def _falls_downwards(matrix: Floats) -> bool:
    """Whether each column could be one run's best errors. The rules let an error below 1e-8 be written as 0."""
    return bool((np.diff(matrix, axis=0) <= 1e-8).all())


def read_cec_file(path: Path) -> Records:
    name = NAME.fullmatch(path.name)
    assert name
    algorithm, function, dimension = name[1], int(name[2]), int(name[3])
    matrix = _matrix(path)
    notes = []
    if len(matrix) == 17 and _falls_downwards(matrix[:-1]) and not _falls_downwards(matrix):
        matrix = matrix[:-1]
        notes.append("The last of the 17 rows of a CEC file is taken for the count at which a run ended, as in 2022.")
    if not _falls_downwards(matrix):
        if not _falls_downwards(matrix.T):
            raise InputError(
                f"{path} is named as a result file of CEC, but its errors do not fall from one checkpoint to the next"
            )
        matrix = matrix.T  # some entrants wrote a row for each run

    checkpoints, runs = matrix.shape
    rows = pd.DataFrame({"run": np.tile(np.arange(runs), checkpoints), "value": matrix.ravel()})
    if checkpoints in CHECKPOINTS:
        budget = EVALUATIONS_PER_VARIABLE * dimension
        rows["evaluations"] = np.repeat(CHECKPOINTS[checkpoints], runs) * budget // 100
        notes.append(
            f"The runs are read as CEC result files, with {checkpoints} checkpoints from 1% to 100% of a budget of "
            f"{EVALUATIONS_PER_VARIABLE:,} evaluations for each variable."
        )
    else:
        rows = rows.tail(runs)
        notes.append(f"The runs are read as CEC result files. Only the last of their {checkpoints} rows is used.")
    rows = rows.assign(problem=f"F{function}", dimension=dimension, algorithm=algorithm)
    return Records(str(path), rows, notes=notes, place="entry")
