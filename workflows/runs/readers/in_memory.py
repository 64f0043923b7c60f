"""Runs that are handed over in Python: a data frame, columns, or the results of each problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError, whole
from optrepro.workflows.published.record import cell_name
from optrepro.workflows.runs.readers.columns import candidates, with_numbers
from optrepro.workflows.runs.readers.entries import name_of
from optrepro.workflows.runs.readers.records import Choices, Records


def frame_records(frame: pd.DataFrame, source: str) -> Records:
    """An index counts as a column if it has a name."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    rows = (frame.reset_index(named) if named else frame).reset_index(drop=True)
    if rows.empty:
        raise InputError(f"{source} has no rows")
    return Records(source, rows.set_axis(with_numbers([name_of(name) for name in rows]), axis="columns"), place="row")


def _from_columns(columns: Mapping[Any, Any], source: str) -> Records:
    try:
        frame = pd.DataFrame({name: list(column) for name, column in columns.items()})
    except (TypeError, ValueError):
        raise InputError(f"{source}: its columns must be lists of one length") from None
    return frame_records(frame, source)


def _numbers(values: Any, name: str) -> Floats:
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of numbers") from None
    if numbers.ndim != 1 or not numbers.size:
        raise InputError(f"{name} must be a flat list of numbers, not of shape {numbers.shape}")
    if np.isnan(numbers).any():
        raise InputError(f"{name} has nan at index {np.flatnonzero(np.isnan(numbers))[0]}")
    return numbers


def _by_count(results: Any, name: str) -> dict[int | None, Floats]:
    if not isinstance(results, Mapping) or not results:
        return {None: _numbers(results, name)}
    found: dict[int | None, Floats] = {
        whole("a count of evaluations", count, 1): _numbers(each, name) for count, each in results.items()
    }
    if len({len(each) for each in found.values()}) > 1:
        raise InputError(f"{name} must have the same runs at every count")
    return found


def _from_results(runs: Mapping[Any, Any], source: str) -> list[Records]:
    """One set of records for each layout, since some problems may come with an algorithm or counts and some not."""
    layouts: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for name, results in runs.items():
        if isinstance(name, tuple) and len(name) != 2:
            raise InputError(f"{source}: a key is a problem, or a pair (problem, algorithm), not {name!r}")
        problem, algorithm = (str(name[0]), str(name[1])) if isinstance(name, tuple) else (str(name), "")
        for count, values in _by_count(results, f"{source}: {cell_name((problem, algorithm))}").items():
            size = len(values)
            part = {"problem": np.full(size, problem, dtype=object), "run": np.arange(size), "value": values}
            if algorithm:
                part["algorithm"] = np.full(size, algorithm, dtype=object)
            if count:
                part["evaluations"] = np.full(size, count)
            layouts.setdefault(tuple(part), []).append(part)
    return [
        frame_records(pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in names}), source)
        for names, parts in layouts.items()
    ]


def read_object(runs: Any, source: str, choices: Choices) -> list[Records]:
    if isinstance(runs, pd.DataFrame):
        return [frame_records(runs, source)]
    if hasattr(runs, "get_columns"):  # polars, whose own conversion would need pyarrow
        columns = {column.name: column.to_list() for column in runs.get_columns()}
        return [_from_columns(columns, source)]
    if isinstance(runs, np.ndarray) and runs.dtype.names:
        return [frame_records(pd.DataFrame(runs), source)]
    if not hasattr(runs, "keys") or not len(runs.keys()):
        raise InputError(
            "runs must be a path, a data frame, a dict with the results of each problem, or a list of such"
        )
    columns = {name: runs[name] for name in runs.keys()}
    if candidates([str(name) for name in columns], choices)["value"]:
        return [_from_columns(columns, source)]
    return _from_results(columns, source)
