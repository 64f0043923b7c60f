"""Takes runs that are handed over in Python, and not in a file."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError, whole
from optrepro.workflows.judge.runs_file import Columns, Labels, checked_places, labels_of, places_of
from optrepro.workflows.judge.traces import Traces, traces_by_cell
from optrepro.workflows.published.record import cell_name
from optrepro.workflows.study.cells import Key

SOURCE = "runs"


def _numbers(values: Any, name: str) -> Floats:
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{SOURCE}: {name} must be a list of numbers") from None
    if numbers.ndim != 1 or not numbers.size:
        raise InputError(f"{SOURCE}: {name} must be a flat list of numbers, not of shape {numbers.shape}")
    if np.isnan(numbers).any():
        raise InputError(f"{SOURCE}: {name} has nan at index {np.flatnonzero(np.isnan(numbers))[0]}")
    return numbers


def _labels(column: Iterable[Any]) -> Labels:
    places: dict[str, int] = {}
    codes = np.array([places.setdefault(str(each), len(places)) for each in column])
    return labels_of(list(places), codes)


def _from_columns(table: Any) -> dict[Key, Traces]:
    header = list(table.keys())
    places = checked_places([str(name) for name in header], SOURCE)
    found = {column: [table[header[place]] for place in each] for column, each in places.items()}
    if len({np.size(each) for columns in found.values() for each in columns}) > 1:
        raise InputError(f"{SOURCE}: its columns differ in length")
    columns = Columns(
        SOURCE,
        _labels(found["problem"][0]),
        _numbers(found["value"][0], "the column of values"),
        _labels(found["algorithm"][0]) if found["algorithm"] else None,
        _labels(found["dimension"][0]) if found["dimension"] else None,
        [_labels(each) for each in found["run"]],
        _numbers(found["evaluations"][0], "the column of evaluations") if found["evaluations"] else None,
    )
    return traces_by_cell(columns)


def _cell(results: Any, name: str) -> Traces:
    if not isinstance(results, Mapping) or not results:
        values = _numbers(results, name)
        return Traces(values, np.arange(len(values)))
    by_count = {whole("a count of evaluations", count, 1): _numbers(each, name) for count, each in results.items()}
    counts = sorted(by_count)
    if len({len(each) for each in by_count.values()}) > 1:
        raise InputError(f"{SOURCE}: {name} must have the same runs at every count")
    values = np.column_stack([by_count[count] for count in counts])
    starts = np.arange(0, values.size, len(counts))
    return Traces(values.ravel(), starts, np.tile(np.array(counts, dtype=float), len(values)))


def traces_of(runs: Any) -> dict[Key, Traces]:
    """From columns, as in the CSV, or from the results of each problem, or of each problem and algorithm."""
    if not hasattr(runs, "keys") or not len(runs.keys()):
        raise InputError("runs must be a path, a data frame, or a dict with the results of each problem")
    if not isinstance(runs, Mapping) or places_of([str(name) for name in runs])["value"]:
        return _from_columns(runs)
    found = {}
    for name, results in runs.items():
        if isinstance(name, tuple) and len(name) != 2:
            raise InputError(f"{SOURCE}: a key is a problem, or a pair (problem, algorithm), not {name!r}")
        key = (str(name[0]), str(name[1])) if isinstance(name, tuple) else (str(name), "")
        found[key] = _cell(results, cell_name(key))
    return found
