"""Every column and row of a file of runs is used, named or asked about."""

import gzip

import numpy as np
import pandas as pd
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.runs.readers.reading import read_runs
from optrepro.workflows.runs.readers.records import MOST_ROWS, Choices

RNG = np.random.default_rng(0)
VALUES = RNG.lognormal(size=200)


def results(log, count=np.inf):
    """Each cell's results."""
    best = log.best(False, count).groupby(log.rows.groupby("run")["cell"].first())
    return {cell if cell[1] else cell[0]: each.tolist() for cell, (_, each) in zip(log.cells, best, strict=True)}


@pytest.fixture
def read(tmp_path):
    def log(runs, columns=None, where=None, population=None):
        if isinstance(runs, str):
            (tmp_path / "runs.csv").write_text(runs, encoding="utf-8")
            runs = tmp_path / "runs.csv"
        return read_runs(runs, Choices.checked(columns, where, population))

    return log


def frame(**columns):
    return pd.DataFrame({"problem": "F1", "value": VALUES} | columns)


@pytest.mark.parametrize(
    "text",
    [
        "problem,run,evaluations,value\nF1,1,1000,4.5\nF1,2,2000,0.5\nF1,1,2000,1.5\nF1,2,1000,3.5",
        "My runs\n\nFunction;Seed;FEs;Best fitness\nF1;7;1.000;4,5\nF1;7;2.000;1,5\n\nF1;8;1.000;3,5\nF1;8;2.000;0,5",
        "func_id\tnfev\terror\ttime\nF1\t1e3\t4.5\t0\nF1\t2e3\t1.5\t0\nF1\t1e3\t3.5\t0\nF1\t2e3\t0.5\t0",
        "fun trial evals f\nF1 1 1 inf\nF1 1 900 4.5\nF1 1 1500 1.5\nF1 1 1600 9\nF1 2 30 3.5\nF1 2 1999 0.5",
        "| problem | run | FEs | value |\n|---|---|---|---|\n| F1 | 1 | 10 | 4.5 |\n| F1 | 1 | 2000 | 1.5 |\n"
        "| F1 | 2 | 20 | 3.5 |\n| F1 | 2 | 2000 | 0.5 |",
        "run,evaluations,F1\n1,1000,4.5\n1,2000,1.5\nrun,evaluations,F1\n# the second job\n2,1000,3.5\n2,2000,0.5",
    ],
)
def test_a_runs_value_at_a_count_is_its_best_so_far(read, text):
    log = read(text)
    assert results(log, 1000) == {"F1": [4.5, 3.5]} and results(log) == {"F1": [1.5, 0.5]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("problem,value\nF1,nan\nF1,1.5\n,2.5\nF1,\nF1,#DIV/0!", r"(?s)4 faults.*line 2.*line 5.*line 6.*line 4"),
        ("value,problem\n# a remark\n#DIV/0!,F1\n1.5,#N/A", r"(?s)2 faults.*line 3.*line 4"),
        ("problem,evaluations,value\nF1,20.000,1.5", "20.000 may be 20000 or"),
        ("problem,value\nF1,1,5", "line 2: it has more cells than the header"),
        ('problem,value\n"F1,1.5\nF1,2.5', "a quote that is not closed"),
        ("problem,error,fitness\nF1,1,5", "the value may be any of error, fitness; .* --column error=value"),
        ("problem,run,value\nF1,1,1.5\nF1,1,2.5", "F1: a run has several rows.*--column run=ignore"),
        ("problem,run,FEs,value\nF1,1,50,1.5\nF1,1,50,2.5", "F1: a run has two values where FEs is 50"),
        ("problem,evaluations,value\nF1,1,9\nF1,50,5\nF1,700,2\nF1,900,1", "add a column `run`"),
        ("problem,evaluations,value\nF1,1,9\nF1,50,5\nF1,1,8\nF1,900,1\nF1,1,7\nF1,70,3", "add a column `run`"),
        ("problem,score\nF1,2", "none of them is known as the value; .* --column score=value"),
        ("case,value\nF1,2", "none of them is known as the problem; .* --column case=problem"),
        ("1 2.5\n1 3.5", "--column 'column 1=problem' --column 'column 2=value'"),
        ("F1,F2\n1.5,2.5\n,3.5\n4.5,5.5", "line 3 under F1, value: it is empty"),
        ("problem,value\n", "no run under its header"),
        ("", "is empty"),
        pytest.param("problem,value\n" + "F,1\n" * (MOST_ROWS + 100), "beyond the limit", id="too long"),
    ],
)
def test_bad_runs_are_refused_by_name(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("entries", [["A", "B"], [0.5, 0.9], [10, 30], [True, False]])
def test_a_column_that_splits_a_problem_is_asked_about_and_each_answer_works(read, entries):
    runs = frame(config=np.tile(entries, 100), run=np.arange(200))
    with pytest.raises(InputError, match=f"--where config={entries[0]};.*--column config=algorithm.*config=ignore"):
        read(runs)
    assert results(read(runs, where={"config": entries[1]})) == {"F1": VALUES[1::2].tolist()}
    assert results(read(runs, columns={"config": "algorithm"}))["F1", str(entries[0])] == VALUES[::2].tolist()
    pooled = read(runs, columns={"config": "ignore"})
    assert results(pooled) == {"F1": VALUES.tolist()} and pooled.notes == ["Ignored columns of the runs: config."]


def test_a_column_that_is_called_file_is_like_any_other(read):
    runs = frame(file=np.arange(200) // 10, evaluations=np.arange(200) % 10 + 1)
    with pytest.raises(InputError, match="the column file splits"):
        read(runs)
    assert results(read(runs, {"file": "run"})) == {"F1": VALUES.reshape(20, 10).min(axis=1).tolist()}


def test_times_coordinates_and_constants_are_named_and_do_not_stop_it(read):
    strays = {"time": RNG.integers(1, 4, 200), "x1": RNG.integers(0, 2, 200), "NP": 50, "sigma": RNG.random(200)}
    log = read(frame(**strays, success=VALUES < 1, point=[[1, each] for each in VALUES]))
    assert results(log) == {"F1": VALUES.tolist()}
    assert log.notes == ["Ignored columns of the runs: NP, sigma, point, time, x1, success."]


def test_a_measure_of_whole_runs_does_not_split_their_log(read):
    runs = frame(run=np.arange(200) // 10, evaluations=np.arange(200) % 10 + 1, spent=VALUES[:20].repeat(10))
    assert results(read(runs)) == {"F1": VALUES.reshape(20, 10).min(axis=1).tolist()}


def test_dimensions_are_kept_apart_and_can_be_chosen_by_their_kind(read):
    runs = frame(ndim=np.repeat([10, 30], 100))
    assert results(read(runs)) == {"F1 D=10": VALUES[:100].tolist(), "F1 D=30": VALUES[100:].tolist()}
    assert list(results(read(runs, where={"dimension": "3e1"}))) == ["F1 D=30"]


def test_trials_beside_seeds_may_be_steps_or_runs(read):
    runs = frame(seed=np.arange(200) // 10, trial=np.arange(200) % 10)
    with pytest.raises(InputError, match=r"--column trial=step.*--column trial=run"):
        read(runs)
    assert results(read(runs, {"trial": "step"})) == {"F1": VALUES.reshape(20, 10).min(axis=1).tolist()}
    assert results(read(runs, {"trial": "run"})) == {"F1": VALUES.tolist()}
    assert results(read(runs.rename(columns={"seed": "instance"}))) == {"F1": VALUES.tolist()}


def test_generations_become_evaluations_with_the_populations_size(read):
    log = read("problem,run,gen,value\nF1,1,5,4.5\nF1,1,9,1.5\nF1,2,5,3.5\nF1,2,9,0.5", population=100)
    assert results(log, 500) == {"F1": [4.5, 3.5]}


@pytest.mark.parametrize("is_sorted", [False, True])
@pytest.mark.parametrize("jobs", [2, 4])
def test_run_numbers_that_start_again_are_refused(read, jobs, is_sorted):
    runs = frame(run=np.tile(np.arange(200 // jobs), jobs), evaluations=RNG.permutation(200) + 1000)
    with pytest.raises(InputError, match=r"start again.*--column run=ignore"):
        read(runs.sort_values(["run", "evaluations"]) if is_sorted else runs)
    assert results(read(runs, {"run": "ignore"})) == {"F1": VALUES.tolist()}


def test_steps_without_any_column_for_them_are_refused_but_sorted_runs_are_not(read):
    with pytest.raises(InputError, match="as the steps of a few runs do"):
        read(frame(value=-np.sort(-VALUES.reshape(20, 10)).ravel()))
    assert len(read(frame(value=np.sort(VALUES))).rows) == 200


@pytest.mark.parametrize("named", [{}, {"seed": np.arange(200)}])
def test_runs_at_two_budgets_are_not_pooled(read, named):
    with pytest.raises(InputError, match="--where budget=5000"):
        read(frame(budget=np.repeat([1000, 5000], 100), **named))


@pytest.mark.parametrize("rows", [np.r_[:100, :100], np.r_[:100, 40:50], np.arange(100).repeat(2)])
def test_pasted_copies_are_refused_or_left_out(read, rows):
    with pytest.raises(InputError, match="F1: the same results come again"):
        read(frame().iloc[rows])
    log = read(frame(run=np.arange(200)).iloc[rows])
    assert results(log) == {"F1": VALUES[:100].tolist()}
    assert log.notes == [f"Left out: {len(rows) - 100} rows of the runs that repeat an earlier row of the same run."]
    assert "check their seeds" in read(frame().iloc[rows].assign(run=np.arange(len(rows)))).notes[0]


def test_honest_runs_are_not_taken_for_copies_steps_or_means(read):
    rng = np.random.default_rng(1)
    laws = [
        lambda size: rng.integers(0, rng.integers(2, 40), size),
        lambda size: rng.poisson(2, size) * 0.99496,
        lambda size: rng.lognormal(0, 10, size),
        lambda size: rng.normal(size=size).round(1),
        lambda size: np.where(rng.random(size) < 0.03, 118, rng.normal(3e-5, 3e-6, size)),
    ]
    cells = [law(size) for law in laws for size in (5, 10, 30, 100, 1000) for _ in range(12)]
    runs = pd.concat(pd.DataFrame({"problem": f"F{at}", "value": each}) for at, each in enumerate(cells))
    assert list(results(read(runs)).values()) == [each.tolist() for each in cells]


def test_rows_of_means_are_left_out_if_they_say_so_and_otherwise_refused(read):
    log = read("Run,F1,F2\n1,1.5,10\n2,2.5,30\nMean,2.0,20\nStd.,0.7,10")
    assert results(log) == {"F1": [1.5, 2.5], "F2": [10, 30]} and "Mean, Std. under Run" in log.notes[0]
    columns = VALUES.reshape(50, 4)
    with_means = np.vstack([columns, columns.mean(axis=0), columns.std(axis=0)]).round(5)
    with pytest.raises(InputError, match="is the mean of the rows above it"):
        read(pd.DataFrame(with_means, columns=["F1", "F2", "F3", "F4"]))


def test_a_problems_column_may_end_early(read):
    assert results(read("F1;F2\n1,5;2,5\n3,5;4,5\n;6,5")) == {"F1": [1.5, 3.5], "F2": [2.5, 4.5, 6.5]}


def test_several_files_are_jobs_or_problems_or_algorithms(read, tmp_path):
    paths = [tmp_path / "DE" / "runs.csv", tmp_path / "PSO" / "runs.csv.gz"]
    halves = [frame(run=np.arange(200) % 100).iloc[part] for part in (slice(100), slice(100, None))]
    for path, half in zip(paths, halves, strict=True):
        path.parent.mkdir()
        half.to_csv(path, index=False)
    pooled = read(paths)
    assert results(pooled) == {"F1": VALUES.tolist()} and "pooled: DE, PSO" in pooled.notes[0]
    (tmp_path / "notes.md").write_text("mine", encoding="utf-8")
    assert read(tmp_path).notes[0].endswith("not read: notes.md.")
    assert results(read(paths, {"file": "algorithm"}))["F1", "PSO"] == VALUES[100:].tolist()

    halves[1].assign(value=VALUES[100:] * 10).to_csv(paths[1], index=False)
    with pytest.raises(InputError, match=r"differ clearly between the files DE, PSO.*--column file=algorithm"):
        read(paths)
    assert len(results(read(paths, {"file": "run"}))["F1"]) == 200

    paths[1].write_bytes(gzip.compress(paths[0].read_bytes()))
    with pytest.raises(InputError, match="the same results come again"):
        read(paths)
    with pytest.raises(InputError, match="--where config=A"):
        read([halves[0].assign(config="A"), halves[1].assign(config="B")])


def test_files_of_bare_numbers_take_their_problem_from_their_name(read, tmp_path):
    for name, values in {"F1": VALUES[:5], "F2": VALUES[5:9]}.items():
        np.savetxt(tmp_path / f"{name}.txt", values)
    log = read(tmp_path, {"file": "problem", "column 1": "value"})
    assert results(log) == {"F1": VALUES[:5].tolist(), "F2": VALUES[5:9].tolist()}


def test_the_sheets_of_a_workbook_are_read_or_chosen(read, tmp_path):
    path = tmp_path / "runs.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"F1": [1.234, 2.5e-30], "F2": [3, 4]}).to_excel(book, sheet_name="DE", index=False)
        pd.DataFrame({"name": ["NP"], "value": [50]}).to_excel(book, sheet_name="Settings", index=False)
        pd.DataFrame({"Read me": ["Runs of 2026"]}).to_excel(book, sheet_name="Notes", index=False)
    with pytest.raises(InputError, match=r"sheet Settings.*--where sheet=NAME"):
        read(path)
    log = read(path, {"sheet": "algorithm"}, {"sheet": "DE"})
    assert results(log) == {("F1", "DE"): [1.234, 2.5e-30], ("F2", "DE"): [3, 4]}
    assert log.notes[0] == "Sheets of runs.xlsx that are not read: Settings, Notes."
