"""Verdicts in plain words, for every page, caption and terminal."""

import math
import re
from collections.abc import Sequence

from optrepro.workflows.verdicts.record import (
    CONSISTENT,
    EXCEPTIONS,
    REPRODUCED,
    TableVerdict,
    Verdict,
    points_for,
)

STATISTICS = {"sd": "deviation", "std": "deviation", "min": "minimum", "max": "maximum", "mbf": "mean"}
STATISTICS |= dict.fromkeys(("sr", "success_percent"), "success rate")
MOST_EXCEPTIONS = 10  # that a sentence names
MOST_NAMED = 3  # of other values


def plain(value: float, digits: int = 2) -> str:
    """As in 1.5, 118, 1,000 and 3.2e-5. A whole number keeps up to three digits."""
    if 10 ** (digits - 1) <= abs(value) < 1e6:
        return f"{round(float(f'{value:.3g}')):,}"
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def _exact(value: float) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.7g}")


def _listed(names: Sequence[str], most: int = MOST_NAMED) -> str:
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def statistic_text(statistic: str) -> str:
    name, _, count = statistic.partition("@")
    name = STATISTICS.get(name, name.replace("_", " "))
    return f"{name} after {int(count):,} evaluations" if count else name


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
        return f"{_exact(published)} against {_exact(ours)}"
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
        return f"{factor} (with {plain(points_for(table.resolution))} percentage points in the rates)"
    return factor


def _reservations(table: TableVerdict) -> str:
    parts = []
    if table.chance_misses:
        parts.append(f"it misses on {_listed(table.chance_misses)}, as chance could among {table.values:,} values")
    if table.outlying:
        parts.append(f"only a rare run would explain {_listed(table.outlying)}")
    return f"; {', and '.join(parts)}" if parts else ""


def _noticed(table: TableVerdict) -> str:
    if math.isnan(table.resolution):  # in a file of format 2 or 3
        return ""
    if math.isinf(table.resolution):
        return ", but even a large error could have gone unnoticed"
    if table.resolution_unit == "factor" and table.resolution == 1:
        return ", and both are at the optimum throughout"
    values = "all its values at once" if table.values > 1 else "its value"
    return f", and an error of {resolution_text(table)} in {values} would have been noticed"


def table_sentence(table: TableVerdict, subject: str = "The table", runs: str = "the rerun") -> str:
    """A table's verdict as one sentence. `runs` names what it was set against, such as "your runs"."""
    if table.word == REPRODUCED:
        return f"{subject} is reproduced: it agrees with {runs}{_noticed(table)}{_reservations(table)}."
    if table.word == CONSISTENT:
        return f"{subject} is consistent with {runs}{_noticed(table)}{_reservations(table)}."
    if table.word == EXCEPTIONS:
        exceptions = _listed(table.exceptions, MOST_EXCEPTIONS)
        return f"{subject} agrees with {runs}, except on {exceptions}{_reservations(table)}."
    return f"{subject} is {table.word}: {table.reason.replace('the rerun', runs)}."
