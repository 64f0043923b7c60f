"""Random runs in many layouts, with stray columns and rows, give the clean result or a refusal, and nothing else."""

import numpy as np
import pandas as pd
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.judge.matching import cells_of, runs_for
from optrepro.workflows.published.record import Row
from optrepro.workflows.runs.readers.reading import read_runs
from optrepro.workflows.verdicts.facts import Facts

SEEDS = 12
HEADINGS = {
    "problem": ["problem", "Function", "func_id", "benchmark"],
    "value": ["value", "Best fitness", "error", "final_cost"],
    "run": ["run", "seed", "Rep"],
    "evaluations": ["evaluations", "FEs", "nfev", "iteration", "Generation"],
}
ODD_HEADINGS = ["config", "setting", "k", "tag", "pop", "stage"]


def clean_runs(rng):
    problems, runs = rng.integers(2, 5), rng.integers(12, 40)
    laws = [rng.lognormal(0, 8, (problems, runs)), rng.normal(-50, 3, (problems, runs))]
    values = laws[rng.integers(2)]
    names = np.repeat([f"F{number + 1}" for number in range(problems)], runs)
    return pd.DataFrame({"problem": names, "run": np.tile(np.arange(runs), problems), "value": values.ravel()})


def with_harmless_columns(runs, rng):
    size = len(runs)
    strays = {
        "time": rng.random(size).round(1),
        "x1": rng.normal(size=size),
        "NP": 50,
        "host": "a b",
        "q": rng.random(size),
    }
    return runs.assign(**{name: strays[name] for name in rng.choice(list(strays), rng.integers(4), replace=False)})


def as_a_log(runs, rng):
    steps = [runs.assign(evaluations=1000 * 10**-step, value=runs["value"] + step) for step in (2, 1, 0)]
    log = pd.concat(steps, ignore_index=True).astype({"evaluations": int})
    return log.sort_values(["problem", "run"], kind="stable") if rng.random() < 0.5 else log


def with_another_experiment(runs, rng):
    first, second = [("A", "B"), (10, 30), (0.5, 0.9)][rng.integers(3)]
    other = runs.assign(value=runs["value"] + rng.random(len(runs)), run=runs["run"] + 100 * rng.integers(2))
    heading = rng.choice(ODD_HEADINGS)
    return pd.concat([runs.assign(**{heading: first}), other.assign(**{heading: second})])


def with_steps_under_an_odd_heading(runs, rng):
    return as_a_log(runs, rng).rename(columns={"evaluations": rng.choice(ODD_HEADINGS)})


def with_restarted_numbers(runs, rng):
    joined = runs.assign(run=runs["run"] % 6)
    return joined.assign(evaluations=rng.integers(1000, 9000, len(runs))) if rng.random() < 0.5 else joined


def with_copies(runs, rng):
    return pd.concat([runs, runs.iloc[: rng.integers(10, len(runs) + 1)]])


def with_means(runs, rng):
    return pd.concat([runs, runs.groupby("problem", as_index=False)["value"].mean().assign(run="mean")])


def with_two_spellings(runs, rng):
    return runs.assign(algorithm=np.where(runs["run"] % 2, "DE", "de"))


HARMLESS = [lambda runs, rng: runs, as_a_log]
TRAPS = [
    with_another_experiment,
    with_steps_under_an_odd_heading,
    with_restarted_numbers,
    with_copies,
    with_means,
    with_two_spellings,
]


def written(runs, rng, folder):
    """In a random layout and format."""
    others = [name for name in runs if name not in ("problem", "value")]
    if rng.random() < 0.3 and runs.groupby("problem").size().nunique() == 1:
        columns = {name: rows["value"].to_numpy() for name, rows in runs.groupby("problem")}
        runs = runs.loc[runs["problem"] == "F1", others].assign(**columns)
    if rng.random() < 0.3:
        runs = runs.drop(columns="run")
    runs = with_harmless_columns(runs, rng)
    runs = runs[rng.permutation(runs.columns)].rename(columns={key: rng.choice(each) for key, each in HEADINGS.items()})
    if rng.random() < 0.2:
        return runs
    delimiter = rng.choice([",", ";", "\t", " "])
    decimal = "," if delimiter == ";" and rng.random() < 0.5 else "."
    text = runs.to_csv(sep=delimiter, decimal=decimal, index=rng.random() < 0.2 and delimiter != " ")
    (folder / "runs.csv").write_text(rng.choice(["", "# made today\n", "My runs\n\n"]) + text, encoding="utf-8")
    return folder / "runs.csv"


def results(runs, problems):
    log = read_runs(runs)
    rows = [Row("1", problem, "DE", "mean", "1") for problem in problems]
    table, _ = runs_for(rows, log, cells_of(log, "DE"), dict.fromkeys(problems, Facts()), "runs")
    return {problem: sorted(each["value"]) for problem, each in table.groupby("problem")}


@pytest.mark.parametrize("change", HARMLESS + TRAPS)
def test_the_result_is_that_of_the_clean_runs_or_a_refusal(tmp_path, change):
    for seed in range(SEEDS):
        rng = np.random.default_rng([seed, (HARMLESS + TRAPS).index(change)])
        clean = clean_runs(rng)
        expected = {problem: sorted(each["value"]) for problem, each in clean.groupby("problem")}
        try:
            found = results(written(change(clean, rng), rng, tmp_path), list(expected))
        except InputError as error:
            assert change in TRAPS or "If q is no problem" in str(error), seed
        else:
            assert found == expected, seed
