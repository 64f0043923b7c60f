"""Sorts rows into runs, and says what each run's value is at a count of evaluations.

The rows have the columns problem, algorithm, `cell` (a number for each such pair), `run` (a number that no other cell
has; -1 while it is unknown), `step` (whatever puts a run's rows in order), evaluations and value. The step and the
evaluations may be NaN.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from optrepro.common.arrays import Floats, Ints
from optrepro.common.validation import InputError
from optrepro.workflows.published.record import cell_name
from optrepro.workflows.runs.readers.records import CELL, flag_text

SLACK = 0.02  # of a count: a log that is kept by generations seldom falls on it exactly
SIGMAS = 5  # a random order strays this far once in two million times
FEWEST_AT_A_BUDGET = 5  # runs that share their last count, before that is taken for a budget


class Log(NamedTuple):
    """Anyone's runs, with a row for each value that they recorded, in the order of the runs and of their steps."""

    rows: pd.DataFrame
    notes: Sequence[str] = ()  # sentences on how they were read
    doubts: Mapping[str, str] = {}  # what to ask if the table lacks the problem that a column was taken for

    @property
    def cells(self) -> list[tuple[str, str]]:
        """The algorithm is "" if the runs name none."""
        return list(self.rows.drop_duplicates("cell")[CELL].itertuples(index=False, name=None))

    def best(self, maximised: bool, count: float = np.inf) -> pd.Series:
        """Each run's best value among its rows up to this count; NaN for a run that has none."""
        values = self.rows["value"].mask(self.rows["evaluations"] > count)
        return values.groupby(self.rows["run"]).agg("max" if maximised else "min")

    def best_at(self, count: int, maximised: bool, is_solved: pd.Series) -> tuple[pd.Series, pd.Series]:
        """Each run's value after `count` evaluations, and whether it was taken a little later.

        The value is NaN in a cell whose runs do not show it. `is_solved` marks the rows at which a run may stop.
        """
        on_time, late = (self._shows(count, limit, is_solved) for limit in (count, count * (1 + SLACK)))
        late &= ~on_time
        later_values = self.best(maximised, count * (1 + SLACK)).where(late)
        return self.best(maximised, count).where(on_time, later_values), late

    def _shows(self, count: int, limit: float, is_solved: pd.Series) -> pd.Series:
        """For each run, whether the rows up to `limit` give the values of all its cell's runs at `count`.

        Runs that end, or last improve, at different counts keep their values from there on. If all the unsolved ones
        have their last row at the same earlier count, that was their budget or their last checkpoint, and what came
        later is unknown.
        """
        rows = self.rows
        is_in_time = rows["evaluations"] <= limit
        cell = rows.groupby("run")["cell"].first()
        latest = rows["evaluations"].where(is_in_time).groupby(rows["run"]).max()
        unsolved = latest.mask((is_solved & is_in_time).groupby(rows["run"]).any()).groupby(cell)
        first, last = unsolved.transform("min"), unsolved.transform("max")
        end_together = (unsolved.transform("count") > 1) & (last - first <= SLACK * last)
        end_early = end_together & (last < count * (1 - SLACK))
        return latest.notna().groupby(cell).transform("all") & ~end_early


def trend(numbers: Floats) -> int:
    """1 or -1 if they rise or fall from one to the next far more often than in a random order; otherwise 0.

    This is the difference-sign test of Moore and Wallis (1943), "Time series significance tests based on signs of
    differences", Journal of the American Statistical Association 38.
    """
    rises, falls = (numbers[1:] > numbers[:-1]).sum(), (numbers[1:] < numbers[:-1]).sum()
    is_clear = abs(rises - falls) > SIGMAS * np.sqrt((rises + falls + 2) / 3)
    return int(np.sign(rises - falls)) if is_clear else 0


def _goes_both_ways(values: Floats, is_same_run: np.ndarray) -> bool:
    return bool((is_same_run & (values[1:] > values[:-1])).any() and (is_same_run & (values[1:] < values[:-1])).any())


def _runs_without_names(values: Floats, steps: Floats, headings: Mapping[str, str]) -> Ints:
    """Which rows belong to one run, where no column says."""
    each_its_own = np.arange(len(values))
    if np.isnan(steps).all():
        is_sorted = not _goes_both_ways(values, np.ones(len(values) - 1, dtype=bool))
        if trend(values) and not is_sorted:
            raise InputError(
                "its values improve from row to row and then start again, as the steps of a few runs do; "
                "add a column `run`, and one of the `evaluations`"
            )
        return each_its_own

    _, checkpoint, sizes = np.unique(steps, return_inverse=True, return_counts=True)
    if sizes.min() == sizes.max() > 1:  # the same checkpoints in every run: the k-th row at each is the k-th run's
        runs = np.empty(len(steps), dtype=np.int64)
        runs[np.argsort(checkpoint, kind="stable")] = each_its_own % sizes[0]
        order = np.lexsort((steps, runs))
        if _goes_both_ways(values[order], np.diff(runs[order]) == 0):
            raise InputError(
                "its rows cannot be sorted into runs; add a column `run`, or judge one budget with "
                + flag_text("where", headings["step"], f"{steps.max():.0f}")
            )
        return runs

    is_one_budget = steps.max() <= steps.min() * (1 + 2 * SLACK)
    falls_only_to_the_start = (steps[1:][np.diff(steps) < 0] == steps.min()).all()
    if not is_one_budget and (falls_only_to_the_start or trend(steps)):
        raise InputError(
            "its rows may be separate runs or steps of the same runs; add a column `run`, "
            f"or {flag_text('column', headings['step'], 'ignore')} if each row is a run"
        )
    return each_its_own


def _check_named_runs(values: Floats, steps: Floats, runs: Ints, headings: Mapping[str, str]) -> None:
    """Refuses rows that share a run's name, but cannot be of one run. They come in the order of their file."""
    order = np.lexsort((steps, runs))
    is_same_run = np.diff(runs[order]) == 0
    if not is_same_run.any():
        return
    advice = (
        f"If each row is a run of its own, add {flag_text('column', headings['run'], 'ignore')}; "
        "otherwise give each job's runs as a file of their own, or add the column that tells them apart"
    )
    if np.isnan(steps).all():
        raise InputError(f"a run has several rows, and no column of evaluations or steps. {advice}")
    values, sorted_steps = values[order], steps[order]
    twice = is_same_run & (np.diff(sorted_steps) == 0) & (values[1:] != values[:-1])
    if twice.any():
        raise InputError(
            f"a run has two values where {headings['step']} is {sorted_steps[1:][twice][0]:,.10g}. {advice}"
        )
    if _goes_both_ways(values, is_same_run):  # so it is no log of the best so far, and must be one of raw values
        begins, ends = sorted_steps[np.append(True, ~is_same_run)], sorted_steps[np.append(~is_same_run, True)]
        one_begins_after_another_ends = begins.max() > ends[ends > begins].min()
        goes_back = (np.diff(steps[np.argsort(runs, kind="stable")]) < 0)[is_same_run].any()
        if one_begins_after_another_ends or goes_back:
            raise InputError(f"its run numbers seem to start again, as in jobs that were joined. {advice}")


def _check_budgets(steps: Floats, runs: Ints, headings: Mapping[str, str]) -> None:
    """Equal numbers of runs at a few counts were planned so, and are separate experiments."""
    budgets, sizes = np.unique(steps[~np.isnan(steps)], return_counts=True)
    is_planned = len(budgets) > 1 and sizes.min() == sizes.max() >= FEWEST_AT_A_BUDGET
    if is_planned and budgets[-1] > budgets[0] * (1 + 2 * SLACK) and len(np.unique(runs)) == len(runs):
        raise InputError(
            f"its runs have {len(budgets)} different budgets; judge one of them with "
            + flag_text("where", headings["step"], f"{budgets[-1]:.0f}")
        )


def sorted_into_runs(rows: pd.DataFrame, headings: Mapping[str, str]) -> pd.DataFrame:
    """`headings` are the user's own for the run and the step."""
    values, steps, runs = (rows[name].to_numpy(copy=True) for name in ("value", "step", "run"))
    unused = runs.max() + 1
    for places in rows.groupby("cell").indices.values():
        try:
            if len(set(np.isnan(steps[places]))) > 1 or len(set(runs[places] < 0)) > 1:
                raise InputError("its files differ in whether they name the runs and their evaluations")
            if runs[places[0]] < 0:
                runs[places] = unused + _runs_without_names(values[places], steps[places], headings)
                unused += len(places)
            else:
                _check_named_runs(values[places], steps[places], runs[places], headings)
                _check_budgets(steps[places], runs[places], headings)
        except InputError as error:
            raise InputError(f"{cell_name(rows[CELL].iloc[places[0]])}: {error}") from None
    rows = rows.assign(run=pd.factorize(runs)[0])
    return rows.sort_values(["cell", "run", "step"], kind="stable").reset_index(drop=True)


def has_raw_values(rows: pd.DataFrame) -> bool:
    """Whether the values of sorted rows get both better and worse within a run."""
    return _goes_both_ways(rows["value"].to_numpy(), np.diff(rows["run"].to_numpy()) == 0)
