"""Finds what cannot be distinct runs of one experiment: copies, rows of means, and files that disagree."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError
from optrepro.workflows.published.record import cell_name, some
from optrepro.workflows.runs.readers.records import CELL, Records, flag_text

# Results can be equal by chance, as where runs end in a few local minima. These make that less likely than 1e-5.
COPIED_IN_A_ROW = 8  # different results, which all come again in the same order
COPIED_ANYWHERE = 20  # different results, which all come twice, or all three times
FALSE_ALARMS = 1e-5
SUMMARY_ROWS = 5  # at the end of a problem's runs: the best, worst, median, mean and deviation


def _has_copies(results: Floats) -> bool:
    _, codes, sizes = np.unique(results, return_inverse=True, return_counts=True)
    if len(sizes) == len(results):
        return False
    if len(sizes) >= COPIED_ANYWHERE and np.gcd.reduce(sizes) > 1:
        return True
    order = np.argsort(codes, kind="stable")
    since_last = np.zeros(len(results), dtype=int)  # how many rows ago the same result stood
    since_last[order[1:]] = np.where(np.diff(codes[order]) == 0, np.diff(order), 0)
    stretches = np.split(since_last, np.flatnonzero(np.diff(since_last)) + 1)
    return any(min(len(stretch), stretch[0]) >= COPIED_IN_A_ROW for stretch in stretches)


def _distance_from_mean(results: Floats) -> float:
    """The least distance of one of the last rows from the mean of those above it, in units of their spread."""
    distances = [np.inf]
    for place in range(max(len(results) - SUMMARY_ROWS, 4), len(results)):
        above = np.sort(results[:place])
        lower, median, upper = above[[place // 4, place // 2, 3 * place // 4]]
        # Not the deviation, which one stuck run makes so large that all the others seem near the mean.
        spread = max(upper - lower, abs(above.mean() - median))
        if spread > 0 and results[place] not in above:
            distances.append(abs(results[place] - above.mean()) / spread)
    return min(distances)


def _check_means(results: dict[str, Floats]) -> None:
    """Refuses the runs if half of the problems end in a row that is nearer to their mean than chance allows.

    A run lies within a distance d of the mean with a chance of about d. There are fewer than 4 ** half ways to choose
    half of the problems.
    """
    distances = {
        name: _distance_from_mean(values)
        for name, values in results.items()
        if values.min() < values.max() and np.abs(values).max() < 1e150
    }
    half = max(1, math.ceil(len(distances) / 2))
    near = FALSE_ALARMS ** (1 / half) / (4 * SUMMARY_ROWS)
    with_mean = [name for name, distance in distances.items() if distance < near]
    if len(with_mean) >= half:
        raise InputError(
            f"one of the last rows of {some(with_mean, 3)} is the mean of the rows above it; "
            "delete the rows that are not runs"
        )


def check_distinct(rows: pd.DataFrame) -> list[str]:
    """Refuses copies and means among rows that have no names of runs. Gives sentences on what is only suspect."""
    finals = rows.drop_duplicates("run", keep="last")
    values, is_named, parts = (finals[name].to_numpy() for name in ("value", "is_named", "part"))
    cells = finals[CELL].to_numpy()
    unnamed = {}
    suspects = []
    for places in finals.groupby("cell").indices.values():
        name = cell_name(cells[places[0]])
        if not is_named[places[0]]:
            unnamed[name] = values[places]
        if not _has_copies(values[places]):
            continue
        if not is_named[places[0]] or len(set(parts[places])) > 1:
            raise InputError(
                f"{name}: the same results come again, as if they were pasted twice or had the same seeds; "
                "delete the copies"
            )
        suspects.append(name)
    _check_means(unnamed)
    if suspects:
        return [f"Warning. On {some(suspects, 5)}, runs of different names repeat the same results: check their seeds."]
    return []


def check_parts(rows: pd.DataFrame, parts: Sequence[Records], are_pooled: bool) -> list[str]:
    """Runs of one problem from several files, or sheets, are pooled if the user says so or if they are alike."""
    finals = rows.drop_duplicates("run", keep="last")
    mixed = finals[finals.groupby("cell")["part"].transform("nunique") > 1]
    if mixed.empty:
        return []
    from scipy.stats import kruskal

    kind = "sheet" if len({part.file for part in parts}) == 1 else "file"

    def names(runs: pd.DataFrame) -> str:
        return some([getattr(parts[number], kind) for number in runs["part"].unique()], 5)

    cells = mixed.groupby("cell")
    for _, runs in () if are_pooled else cells:
        results = [values for _, values in runs.groupby("part")["value"]]
        if runs["value"].nunique() > 1 and kruskal(*results).pvalue < FALSE_ALARMS / len(cells):
            raise InputError(
                f"the results of {cell_name(runs[CELL].iloc[0])} differ clearly between the {kind}s {names(runs)}. "
                f"Judge one of them alone; or say what they are, as in {flag_text('column', kind, 'algorithm')}; "
                f"or pool them with {flag_text('column', kind, 'run')}"
            )
    return [f"A problem's runs from several {kind}s are pooled: {names(mixed)}."]
