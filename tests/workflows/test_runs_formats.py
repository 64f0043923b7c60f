"""Runs as other tools write them. `logs/README.md` says which tool wrote each stored file."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.judge import judge
from optrepro.workflows.runs.readers.reading import read_runs
from optrepro.workflows.runs.readers.records import Choices

LOGS = Path(__file__).with_name("logs")


def finals(log, maximised=False):
    return log.best(maximised).tolist()


def test_the_folder_of_ioh_gives_all_digits_of_each_runs_best(tmp_path):
    ioh = pytest.importorskip("ioh")
    rng = np.random.default_rng(0)
    logger = ioh.logger.Analyzer(root=str(tmp_path), folder_name="log", algorithm_name="RS", store_positions=True)
    errors = []
    for function in (1, 3):
        problem = ioh.get_problem(function, 1, 2)
        problem.attach_logger(logger)
        for _ in range(20):
            points = [*rng.uniform(-5, 5, (20, 2)), problem.optimum.x + rng.normal(0, 1e-6, 2), [4.0, 4.0]]
            errors.append([problem(point) - problem.optimum.y for point in points])
            problem.reset()
    logger.close()
    errors = np.array(errors)

    log = read_runs(tmp_path / "log")
    assert log.cells == [("F1 (Sphere) D=2", "RS"), ("F3 (Rastrigin) D=2", "RS")]
    assert finals(log) == pytest.approx(errors.min(axis=1), abs=1e-12) and min(finals(log)) > 0
    assert log.best(False, 10).tolist() == pytest.approx(errors[:, :10].min(axis=1))
    table = [["F", "Mean after 10 FEs"], ["Sphere", f"{errors[:20, :10].min(axis=1).mean():.3g}"]]
    assert judge(table, tmp_path / "log", 20, optimum=0).verdicts[0].runs == 20

    data = next(tmp_path.rglob("*.dat"))
    data.write_text(data.read_text(encoding="utf-8") + "evaluations raw_y\n1 5.0\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"lists 20 runs, but .* has 21"):
        read_runs(tmp_path / "log")


def test_the_folder_of_coco_gives_the_errors_that_its_index_lists():
    log = read_runs(LOGS / "coco")
    assert log.cells == [("F1 D=2", "RS")] and finals(log) == [0.9897420831, 1.533904238, 1.306881214]
    assert log.best(False, 3).tolist() == [6.470644253, 1.533904238, 9.561277876]


def test_an_optuna_study_is_one_run_and_a_pruned_trial_has_no_value():
    best_values = [0.2382758165662949, 0.15067388386873673, 0.4096652551811675]  # as the studies gave them
    frame = pd.read_csv(LOGS / "optuna.csv", index_col=0)
    studies = [frame.iloc[start : start + 6] for start in (0, 6, 12)]
    for runs in (LOGS / "optuna.csv", frame, studies, frame.assign(seed=np.arange(18) // 6)[::-1]):
        log = read_runs(runs)
        assert sorted(finals(log)) == pytest.approx(sorted(best_values))
        assert log.rows["evaluations"].max() == 6


def test_a_repetition_of_benchopt_ends_with_its_last_row():
    log = read_runs(LOGS / "benchopt.csv")
    assert log.cells == [("F1", "RS")] and finals(log) == [4.089472150029845, 9.180326548486475, 14.256924884433122]
    frame = pd.read_csv(LOGS / "benchopt.csv")
    assert finals(read_runs(frame[frame["stop_val"] < 3]))[0] == pytest.approx(6.572380861330829)  # and not 4.13


def test_the_indicators_of_jmetal_are_not_pooled():
    with pytest.raises(InputError, match="--where IndicatorName="):
        read_runs(LOGS / "jmetal.csv")
    log = read_runs(LOGS / "jmetal.csv", Choices(where={"IndicatorName": ["HV"]}))
    assert log.cells == [("ZDT1", "RS")] and finals(log) == [13.433071950630687, 12.788868402372167, 12.81761574219646]


@pytest.mark.parametrize("name", ["write_table.txt", "write_csv2.csv"])
def test_the_files_of_r(name):
    log = read_runs(LOGS / name)
    assert log.cells == [("F1", ""), ("F 2", "")] and finals(log) == [1.5, 2.5e-30, 3, 1e5, 5, 6]


@pytest.mark.parametrize(("header", "delimiter"), [("problem value", " "), ("problem,value", ","), ("fid,f", " ")])
def test_the_files_of_savetxt(tmp_path, header, delimiter):
    np.savetxt(tmp_path / "runs.txt", [[1, 0.1], [1, 0.2], [10, 0.3]], header=header, delimiter=delimiter)
    log = read_runs(tmp_path / "runs.txt")
    assert log.cells == [("1", ""), ("10", "")] and finals(log) == [0.1, 0.2, 0.3]


def test_the_exponents_of_fortran(tmp_path):
    text = "   func   error\n      1   0.1500D+01\n      1   0.2500-100\n      1  -0.3000d-02\n"
    (tmp_path / "runs.dat").write_text(text, encoding="utf-8")
    assert finals(read_runs(tmp_path / "runs.dat")) == [1.5, 0.25e-100, -0.003]


@pytest.mark.parametrize(("checkpoints", "at_a_tenth"), [(11, 1), (14, 4)])
def test_a_folder_of_cec_files_has_its_competitions_checkpoints(tmp_path, checkpoints, at_a_tenth):
    errors = -np.sort(-np.random.default_rng(0).lognormal(size=(checkpoints, 25)), axis=0)
    np.savetxt(tmp_path / "L_SHADE_3_10.txt", errors)
    np.savetxt(tmp_path / "L_SHADE_3_30.txt", errors.T * 2, delimiter=",")
    log = read_runs(tmp_path)
    assert log.cells == [("F3 D=10", "L_SHADE"), ("F3 D=30", "L_SHADE")]
    assert finals(log) == [*errors[-1], *errors[-1] * 2]
    assert log.best(False, 10_000).tolist()[:25] == errors[at_a_tenth].tolist()
    assert log.rows.groupby("problem")["evaluations"].max().tolist() == [100_000, 300_000]


def test_the_last_row_of_cec_2022_is_no_error(tmp_path):
    errors = -np.sort(-np.random.default_rng(0).lognormal(size=(16, 30)), axis=0)
    np.savetxt(tmp_path / "DE_1_10.txt", np.vstack([errors, np.full(30, 200_000)]))
    assert finals(read_runs(tmp_path)) == errors[-1].tolist()
    np.savetxt(tmp_path / "DE_1_10.txt", np.random.default_rng(0).random((11, 30)))
    with pytest.raises(InputError, match="do not fall"):
        read_runs(tmp_path)


def test_frames_of_pandas_and_polars_and_parquet_files(tmp_path):
    polars = pytest.importorskip("polars")
    columns = {"function": [1, 1, 2], "error": [0.1, 0.2, 0.3]}
    polars.DataFrame(columns).write_parquet(tmp_path / "runs.parquet")
    frames = [polars.DataFrame(columns), pd.DataFrame(columns).set_index("function"), tmp_path / "runs.parquet"]
    for runs in (*frames, pd.DataFrame(columns).to_records(index=False), pd.DataFrame(columns).convert_dtypes()):
        log = read_runs(runs)
        assert log.cells == [("1", ""), ("2", "")] and finals(log) == [0.1, 0.2, 0.3]
    with pytest.raises(InputError, match="row 1, error"):
        read_runs(polars.DataFrame(columns | {"error": [0.1, None, 0.3]}))
