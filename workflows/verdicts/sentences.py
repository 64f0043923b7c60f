"""Verdicts in plain words, for every page, caption and terminal."""

import math
from collections.abc import Sequence

from optrepro.workflows.verdicts.record import (
    CLOSE,
    CONSISTENT,
    EXCEPTIONS,
    NOT_JUDGED,
    REPRODUCED,
    TableVerdict,
    Verdict,
    points_for,
)

MOST_NAMED = 3  # of the values that a rare run could explain


def plain(value: float, digits: int = 2) -> str:
    """As in 1.5, 118, 1,000 and 3.2e-5. A whole number keeps up to three digits."""
    if 10 ** (digits - 1) <= abs(value) < 1e6:
        return f"{round(float(f'{value:.3g}')):,}"
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def _listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def ratio_text(verdict: Verdict) -> str:
    """Where a published value lies from ours, as in "1,000 times higher" or "35 percentage points lower".

    A ratio is one of distances from the optimum. Where there is none, as with a 0, both numbers are given.
    """
    ours = verdict.regenerated
    if math.isnan(ours) or not verdict.claimed:
        return "no run gives it"
    try:
        published = float(verdict.published)
    except ValueError:  # a claim in words, such as "about 20"
        published = min(max(ours, verdict.claimed[0]), verdict.claimed[1])
    side = "higher" if published > ours else "lower"
    if not math.isnan(verdict.whole):
        return f"{plain(abs(published - ours) * 100 / verdict.whole)} percentage points {side}"
    near, far = sorted((published - verdict.origin, ours - verdict.origin), key=abs)
    if near == 0 or not 1.05 <= far / near < math.inf:
        return f"{verdict.published} against {ours:.6g}"
    times = f"{plain(float(f'{far / near:.2g}'))} times"
    if verdict.origin == 0 and far > 0:
        return f"{times} {side}"
    is_farther = abs(published - verdict.origin) > abs(ours - verdict.origin)
    return f"{times} {'farther from' if is_farther else 'nearer to'} {'the optimum' if verdict.origin else '0'}"


def resolution_text(table: TableVerdict) -> str:
    """As in "a factor of 30" or "8 percentage points". It is empty if the table has no finite resolution."""
    if not math.isfinite(table.resolution):
        return ""
    if table.rates == table.values:
        return f"{plain(table.resolution)} percentage points"
    factor = f"a factor of {plain(table.resolution, 3)}"
    if table.rates:
        return f"{factor} ({plain(min(points_for(table.resolution), 50))} percentage points in the rates)"
    return factor


def _agreement(table: TableVerdict, runs: str) -> str:
    if table.word == REPRODUCED:
        text = f"is reproduced: it agrees with {runs}"
    else:
        text = f"is consistent with {runs}"
    if table.outlying:
        names = list(table.outlying[:MOST_NAMED])
        if len(table.outlying) > MOST_NAMED:
            names.append(f"{len(table.outlying) - MOST_NAMED} more")
        text += f", though only a rare run would explain {_listed(names)}"
    if table.chance_misses:
        misses = "1 value misses" if table.chance_misses == 1 else f"{table.chance_misses} values miss"
        text += f" ({misses}, which chance would give among {table.values:,})"
    if math.isfinite(table.resolution):
        values = "all its values" if table.values > 1 else "its value"
        text += f"; an error of {resolution_text(table)} in {values} would have been noticed"
    elif math.isinf(table.resolution):
        text += "; but an error of any size could have gone unnoticed"
    return text


def table_sentence(table: TableVerdict, subject: str = "The table", runs: str = "the rerun") -> str:
    """A table's verdict as one sentence. `runs` names what it was set against, such as "your runs"."""
    if table.word in (REPRODUCED, CONSISTENT):
        return f"{subject} {_agreement(table, runs)}."
    if table.word == EXCEPTIONS:
        return f"{subject} agrees with {runs}, except on {_listed(table.exceptions)}."
    if table.word == CLOSE:
        return f"{subject} is close: it departs from {runs} by more than chance, but no value misses by much."
    reason = table.reason.replace("the rerun", runs)
    if table.word == NOT_JUDGED:
        return f"{subject} is not judged: {reason}."
    return f"{subject} is not reproduced: {reason}."
