"""The folders of IOHprofiler and COCO. In both, an index names data files, in which a header line begins each run."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from optrepro.common.validation import InputError
from optrepro.workflows.runs.readers.delimited import text_of
from optrepro.workflows.runs.readers.entries import name_of
from optrepro.workflows.runs.readers.records import Records

Points = list[tuple[int, float]]  # a run's values, each after its count of evaluations
IOH_RUN_FIELDS = ("instance", "evals", "best")


def is_ioh_index(path: Path) -> bool:
    return path.name.startswith("IOHprofiler") and path.suffix == ".json"


def is_coco_index(path: Path) -> bool:
    return path.suffix == ".info"


def _data_file(index: Path, name: str) -> Path:
    path = index.parent / name.replace("\\", "/")
    if not path.is_file():
        raise InputError(f"{index} names the data file {name}, which is missing")
    return path


def _runs_in(path: Path, header: str, column: int | str) -> list[Points]:
    """A line that begins with `header` begins a run. The values stand in `column`, which may be named there."""
    runs: list[Points] = []
    place = 0
    for number, line in enumerate(text_of(path).split("\n"), 1):
        entries = line.split()
        try:
            if line.startswith(header):
                runs.append([])
                place = entries.index(column) if isinstance(column, str) else column
            elif entries:
                runs[-1].append((int(entries[0]), float(entries[place])))
        except (ValueError, IndexError):
            raise InputError(f"{path}, line {number}: {line[:60]!r} is not a line of this format") from None
    return runs


def _check_count(listed: int, found: int, index: Path, data: Path) -> None:
    if listed != found:
        raise InputError(f"{index} lists {listed} runs, but {data} has {found}; the experiment may not have ended")


def _best_so_far(points: Points, maximised: bool) -> Points:
    best: dict[int, float] = {}
    so_far = None
    for count, value in sorted(points, key=lambda point: point[0]):
        so_far = value if so_far is None else (max if maximised else min)(so_far, value)
        best[count] = so_far
    return list(best.items())


def _ioh_rows(index: dict[str, Any], path: Path) -> list[dict[str, Any]]:
    problem = f"F{index['function_id']} ({index['function_name']})"
    if index.get("suite") == "optrepro":  # there the number is only the problem's place
        problem = index["function_name"]
    shared = {"problem": problem, "algorithm": index["algorithm"]["name"]}
    if index["algorithm"].get("info") not in (None, "", "algorithm_info"):
        shared["algorithm_info"] = index["algorithm"]["info"]
    for attribute in index.get("experiment_attributes", ()):
        shared |= attribute
    rows: list[dict[str, Any]] = []
    for scenario in index["scenarios"]:
        data = _data_file(path, scenario["path"])
        logged = _runs_in(data, "evaluations", "raw_y")
        _check_count(len(scenario["runs"]), len(logged), path, data)
        for run, points in zip(scenario["runs"], logged, strict=True):
            # The data file has only ten decimals, and the index all the digits of the best value.
            best = run["best"]
            points = [point for point in points if point[0] < best["evals"]]
            points = [*_best_so_far(points, index["maximization"]), (best["evals"], best["y"])]
            if run["evals"] > best["evals"]:
                points.append((run["evals"], best["y"]))
            names = shared | {name: entry for name, entry in run.items() if name not in IOH_RUN_FIELDS}
            names |= {"dimension": scenario["dimension"], "run": len(rows)}
            rows += [names | {"evaluations": count, "value": value} for count, value in points]
    return rows


def read_ioh(path: Path) -> Records:
    try:
        rows = _ioh_rows(json.loads(text_of(path)), path)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is not an index of IOHprofiler ({type(error).__name__}: {error})") from None
    if not rows:
        raise InputError(f"{path} lists no run")
    note = (
        "The runs are read as IOHprofiler's, with all instances of a problem together. Their value is raw_y, "
        "which is the distance from the optimum for BBOB, and wherever `optrepro compare` knows the optimum."
    )
    frame = pd.DataFrame(rows).rename(columns=name_of)
    roles = {name: name for name in ("problem", "algorithm", "dimension", "run", "evaluations", "value")}
    return Records(str(path), frame, roles, [note], "entry")


def _coco_runs(index: Path, line: str) -> list[Points]:
    """The .dat file has a line for each target that was reached, and the .tdat file one at fixed counts."""
    name, *listed = [entry.strip() for entry in line.split(",")]
    data = _data_file(index, name)
    runs: list[Points] = [[] for _ in listed]
    for path in filter(Path.is_file, (data, data.with_suffix(".tdat"))):
        logged = _runs_in(path, "%", 2)
        _check_count(len(listed), len(logged), index, path)
        runs = [known + more for known, more in zip(runs, logged, strict=True)]
    return [_best_so_far(points, maximised=False) for points in runs]


def read_coco(path: Path) -> Records:
    rows: list[tuple[Any, ...]] = []
    fields: dict[str, str] = {}
    for line in text_of(path).split("\n"):
        if line.startswith("%") or not line.strip():
            continue
        if "=" in line:
            fields = {name: value.strip("'") for name, value in re.findall(r"(\w+) = ('[^']*'|[^,]*)", line)}
        elif {"funcId", "DIM", "algId"} <= set(fields):
            cell = (f"F{fields['funcId']}", fields["DIM"], fields["algId"], fields.get("suite", ""))
            for points in _coco_runs(path, line):
                run = len(rows)
                rows += [(*cell, run, count, value) for count, value in points]
    if not rows:
        raise InputError(f"{path} is not an index of COCO's runs on one objective, or lists no run")
    note = (
        "The runs are read as COCO's, with all instances of a function together. Their value is the error, f − f*. "
        "Between the counts that COCO logs, a run keeps its last logged error."
    )
    columns = ["problem", "dimension", "algorithm", "suite", "run", "evaluations", "value"]
    return Records(str(path), pd.DataFrame(rows, columns=columns), notes=[note], place="entry")
