"""Runs in IOHprofiler's format: for each algorithm and problem, an index and a data file."""

import json
import re
from collections.abc import Sequence

import numpy as np

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.workflows.runs.record import Run
from optrepro.workflows.study.cells import Cell


def _improvements(run: Run, budget: int, sign: float) -> list[tuple[int, float]]:
    """The count and the best value at each mark of the trace where that had improved, and at the run's end.

    `sign` is -1 where larger is better.
    """
    spent = int(run.values["evaluations"])
    points: list[tuple[int, float]] = []
    for mark, value in zip(trace_marks(budget).tolist(), run.arrays["trace"].tolist(), strict=True):
        if not np.isnan(value) and (not points or sign * value < sign * points[-1][1] or mark >= spent):
            points.append((min(mark, spent), value))
        if mark >= spent:
            break
    return points


def iohprofiler_files(
    algorithm: str, cell: Cell, number: int, runs: Sequence[Run], sign: float, optimum: float | None
) -> dict[str, str]:
    """The text of each file, by its path in the algorithm's folder. `number` is the problem's.

    `raw_y` is the distance from the optimum or, if that is unknown, the value to be minimised. The format has no
    place for a run that found no value.
    """

    def raw_y(value: float) -> float:
        return sign * value if optimum is None else max(sign * (value - optimum), 0.0)

    lines, listed = [], []
    for run in runs:
        points = [(count, raw_y(value)) for count, value in _improvements(run, cell.setup.budget, sign)]
        if points:
            lines += ["evaluations raw_y\n", *(f"{count} {value!r}\n" for count, value in points)]
            best_at, best = min(points, key=lambda point: point[1])
            listed.append({"instance": 1, "evals": points[-1][0], "best": {"evals": best_at, "y": best, "x": []}})
    if not listed:
        return {}
    problem = re.sub(r"[^\w-]+", "_", cell.problem)
    data = f"data_f{number}_{problem}/IOHprofiler_f{number}_DIM{cell.setup.dimension}.dat"
    index = {
        "version": "0.3.3",
        "suite": "optrepro",
        "function_id": number,
        "function_name": cell.problem,
        "maximization": False,
        "algorithm": {"name": algorithm, "info": ""},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [{"dimension": cell.setup.dimension, "path": data, "runs": listed}],
    }
    return {data: "".join(lines), f"IOHprofiler_f{number}_{problem}.json": json.dumps(index)}
