"""Sorts rows into runs, and says what a run's value is at a count of evaluations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optrepro.common.arrays import Floats, Ints
from optrepro.common.validation import InputError
from optrepro.workflows.judge.runs_file import Columns
from optrepro.workflows.published.names import key_of, with_dimension
from optrepro.workflows.published.numerals import whole_number
from optrepro.workflows.published.record import cell_name
from optrepro.workflows.study.cells import Key

SLACK = 0.02  # of a count: a log that is kept by generations seldom falls on it exactly
MOST_CELLS = 10_000


class Traces(NamedTuple):
    """The runs of one algorithm on one problem. The rows are in the order of the runs, and then of their counts."""

    values: Floats
    starts: Ints  # the first row of each run
    counts: Floats | None = None

    @property
    def ends(self) -> Ints:
        return np.append(self.starts[1:], len(self.values)) - 1

    def best(self, maximised: bool, count: float = np.inf) -> Floats:
        """Each run's best value among its rows up to this count; NaN for a run that has none."""
        values = self.values if self.counts is None else np.where(self.counts <= count, self.values, np.nan)
        return (np.fmax if maximised else np.fmin).reduceat(values, self.starts)

    def latest(self, count: float) -> Floats:
        """The count of each run's last row up to this one; NaN for a run that has none."""
        assert self.counts is not None
        return np.fmax.reduceat(np.where(self.counts <= count, self.counts, np.nan), self.starts)

    def usable_count(self, count: int, solved: Floats) -> float | None:
        """Up to which count rows are taken for `count`, or None if the runs do not show their values there.

        Runs that end, or last improve, at different counts keep their values from there on. If all have their last
        row at the same earlier count, that was their budget or their last checkpoint, and what came later is unknown.
        """
        for limit in (count, count * (1 + SLACK)):
            latest = self.latest(limit)
            if np.isnan(latest).any():
                continue
            open_runs = latest[~(solved <= limit)]
            is_shared = open_runs.size > 1 and np.ptp(open_runs) <= SLACK * open_runs.max()
            if not is_shared or open_runs.max() >= count * (1 - SLACK):
                return limit
        return None

    def first_count(self, reached: np.ndarray) -> Floats:
        """The count of each run's first row among those marked; NaN for a run that has none."""
        assert self.counts is not None
        return np.fmin.reduceat(np.where(reached, self.counts, np.nan), self.starts)


def _combined(columns: Sequence[Ints]) -> Ints:
    """One code for each combination."""
    codes = columns[0]
    for column in columns[1:]:
        codes = np.unique(codes * (int(column.max()) + 1) + column, return_inverse=True)[1]
    return codes


def _runs_without_names(counts: Floats, name: str) -> Ints:
    """Which rows belong to one run, where no column says."""
    _, inverse, sizes = np.unique(counts, return_inverse=True, return_counts=True)
    if sizes.min() == sizes.max() > 1:  # the same checkpoints in every run: the k-th row at each is the k-th run's
        runs = np.empty(len(counts), dtype=np.int64)
        runs[np.argsort(inverse, kind="stable")] = np.arange(len(counts)) % sizes[0]
        return runs
    is_spread = counts.max() > counts.min() * (1 + 2 * SLACK)
    steps = np.diff(counts)
    if is_spread and ((steps >= 0).mean() > 0.9 or (steps > 0).mean() > 0.75 or sizes[0] > 0.1 * len(counts) > 1):
        raise InputError(f"the rows of {name} may be separate runs or steps of the same runs; add a column `run`")
    return np.arange(len(counts))


def _traces(values: Floats, runs: Ints | None, counts: Floats | None, name: str) -> Traces:
    if counts is None:
        if runs is not None and len(np.unique(runs)) < len(runs):
            raise InputError(
                f"a run of {name} has several rows; add a column `evaluations`, `algorithm` or `dimension` "
                "that tells them apart"
            )
        return Traces(values, np.arange(len(values)))
    is_named = runs is not None
    runs = _runs_without_names(counts, name) if runs is None else runs
    order = np.lexsort((counts, runs))
    values, counts = values[order], counts[order]
    same_run = np.diff(runs[order]) == 0
    twice = same_run & (np.diff(counts) == 0) & (values[1:] != values[:-1])
    if twice.any():
        raise InputError(
            f"a run of {name} has two values after {counts[1:][twice][0]:,.0f} evaluations; add a column "
            "`algorithm` or `dimension` that tells them apart"
        )
    rises, falls = (same_run & (values[1:] > values[:-1])).any(), (same_run & (values[1:] < values[:-1])).any()
    if not is_named and rises and falls:
        raise InputError(f"the rows of {name} cannot be sorted into runs; add a column `run`")
    return Traces(values, np.flatnonzero(np.append(True, ~same_run)), counts)


def _dimension(text: str) -> int:
    dimension = whole_number(key_of(text).strip("d<>") if "d" in text.lower() else text)
    if dimension is None:
        raise InputError(f"the dimension {text!r} is not a whole number")
    return dimension


def traces_by_cell(columns: Columns) -> dict[Key, Traces]:
    """By problem and algorithm. The algorithm is "" if the runs name none."""
    counts = columns.evaluations
    if counts is not None and not (valid := np.isfinite(counts) & (counts >= 0) & (counts == np.round(counts))).all():
        raise InputError(f"{columns.source}: {counts[~valid][0]:g} is not a count of evaluations")
    problem = columns.problem
    algorithm = columns.algorithm
    dimension = columns.dimension
    cells = _combined([each.codes for each in (problem, algorithm, dimension) if each])
    runs = _combined([each.codes for each in columns.run]) if columns.run else None
    order = np.argsort(cells, kind="stable")
    starts = np.flatnonzero(np.diff(cells[order])) + 1
    if len(starts) >= MOST_CELLS:
        raise InputError(f"{columns.source} has more than {MOST_CELLS:,} pairs of a problem and an algorithm")
    found = {}
    for rows in np.split(order, starts):
        problem_name = problem.names[problem.codes[rows[0]]]
        algorithm_name = algorithm.names[algorithm.codes[rows[0]]] if algorithm else ""
        try:
            if dimension:
                problem_name = with_dimension(problem_name, _dimension(dimension.names[dimension.codes[rows[0]]]))
            found[problem_name, algorithm_name] = _traces(
                columns.value[rows],
                None if runs is None else runs[rows],
                None if counts is None else counts[rows],
                cell_name((problem_name, algorithm_name)),
            )
        except InputError as error:
            raise InputError(f"{columns.source}: {error}") from None
    return found
