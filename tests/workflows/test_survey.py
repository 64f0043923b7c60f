import math

import iohinspector
import numpy as np
import pytest

from optrepro.algorithms import METHODS
from optrepro.tools.survey.measures import expected_running_time
from optrepro.tools.survey.study import ALGORITHMS, PROBLEMS, STUDY, export, left_out
from optrepro.workflows.runs.execution import run_cell
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study.loader import PAPERS, load_study


def test_it_has_every_method_and_every_small_single_objective_problem_of_the_papers():
    assert {method for method, _ in ALGORITHMS.values()} == set(METHODS)
    setups = [cell.setup for name in PAPERS for cell in load_study(name).all_cells]
    wanted = {(each.function, each.dimension) for each in setups if each.dimension <= 50 and each.method != "nsga"}
    assert wanted == {(cell.setup.function, cell.setup.dimension) for cell in STUDY.all_cells}
    assert all(
        ((problem, each) in STUDY.keys) != bool(left_out(problem, each)) for problem in PROBLEMS for each in ALGORITHMS
    )


def test_expected_running_time_charges_failures_to_the_successes():
    sample = Sample(
        {
            "first_1e-02": np.array([100, math.nan, 300]),
            "first_1e-08": np.full(3, math.nan),
            "evaluations": np.array([900, 1000, 900]),
        }
    )
    assert (expected_running_time(sample, 1e-2), expected_running_time(sample, 1e-8)) == (700, math.inf)


def test_iohinspector_reads_the_export(tmp_path):
    cells = [STUDY.cell(problem, method) for problem in ("Bra", "keane_n20") for method in ("cmaes", "binary_ga")]
    runs = {cell.key: list(run_cell(cell, 0, range(3))) for cell in cells}
    export(cells, runs, tmp_path)
    manager = iohinspector.DataManager()
    manager.add_folder(str(tmp_path))
    rows = manager.load(monotonic=True, include_meta_data=True).to_dicts()
    for cell, optimum in zip(cells, [5 / (4 * math.pi)] * 2 + [0.803619] * 2, strict=True):
        mine = [row for row in rows if (row["algorithm_name"], row["function_name"]) == (cell.variant, cell.problem)]
        ends = {row["run_id"]: row for row in sorted(mine, key=lambda row: row["evaluations"])}
        assert [ends[k]["raw_y"] for k in sorted(ends)] == pytest.approx(
            [abs(run.values["best"] - optimum) for run in runs[cell.key]], abs=1e-12
        )
        assert [ends[k]["evals"] for k in sorted(ends)] == [run.values["evaluations"] for run in runs[cell.key]]
