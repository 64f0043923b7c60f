"""What a guard's stored results let it detect, worked out from the tests that it will make."""

import bisect
import math
from collections.abc import Mapping

import numpy as np
from scipy import stats
from tabulate import tabulate

from optrepro.workflows.contrasts.shifts import Baseline, guard_design
from optrepro.workflows.statistics.comparisons import rate_test

POWER = 0.8  # a change counts as detectable if it is caught so often


def _fewest_failures(baseline: Baseline, runs: int, level: float) -> int:
    """How many of the new runs must fail for their success rate to test as lower; runs + 1 if none would do."""
    stored = baseline.stored.success == 1

    def is_lower(failures: int) -> bool:
        new = np.arange(runs) >= failures
        return bool(new.mean() < stored.mean() and rate_test(new, stored) < level)

    return bisect.bisect_left(range(runs + 1), True, key=is_lower)


def detectable_rate(baseline: Baseline, runs: int | None) -> int | None:
    """The highest success rate, in percent, to which a fall is detectable; None if there is none.

    It takes the hardest case, in which the runs that still succeed keep their bits.
    """
    design = guard_design(runs, baseline.stored)
    first, total = design.screen, design.confirmation
    early_failures = np.arange(_fewest_failures(baseline, first, design.screen_level), first + 1)
    needed = _fewest_failures(baseline, total, baseline.level)
    for percent in range(math.ceil(baseline.stored.percent) - 1, -1, -1):
        failing = 1 - percent / 100
        fall = (baseline.stored.percent - percent) / 100
        bits_differ = 1 - (1 - fall) ** design.repeats
        enough_later = stats.binom.sf(needed - early_failures - 1, total - first, failing)
        if bits_differ * (stats.binom.pmf(early_failures, first, failing) @ enough_later) >= POWER:
            return percent
    return None


def detectable_shift(baseline: Baseline, runs: int | None) -> float | None:
    """The smallest detectable shift of a normal measure, in standard deviations; None if there is none.

    This is Noether's approximation to the power of the rank test. It multiplies the chances of the screen and of
    the confirmation as if they were independent, which errs on the safe side.
    """
    design = guard_design(runs, baseline.stored)
    stored = len(baseline.stored)

    def chance(shift: float, new: int, level: float) -> float:
        deviation = math.sqrt((stored + new + 1) / (12 * stored * new))
        return float(
            stats.norm.cdf((stats.norm.cdf(shift / math.sqrt(2)) - 0.5) / deviation - stats.norm.isf(level / 2))
        )

    for tenths in range(1, 51):
        screen = chance(tenths / 10, design.screen, design.screen_level)
        if screen * chance(tenths / 10, design.confirmation, baseline.level) >= POWER:
            return tenths / 10
    return None


def _fall_in_words(baseline: Baseline, runs: int | None) -> str:
    if "success" not in baseline.measures:
        return "none: the problem has no target"
    if not baseline.stored.successes:
        return "none: no run succeeds"
    rate = detectable_rate(baseline, runs)
    if rate is None:
        return f"none from {baseline.stored.percent:.0f}%: store more runs"
    return f"from {baseline.stored.percent:.0f}% to {rate}%"


def power_text(baselines: Mapping[str, Baseline], runs: int | None) -> str:
    """A table of the smallest changes that the guard detects on each problem."""
    rows = []
    for problem, baseline in baselines.items():
        shift = detectable_shift(baseline, runs)
        shift_in_words = "none: store more runs" if shift is None else f"{shift:.1f} standard deviations"
        rows.append([problem, str(len(baseline.stored)), _fall_in_words(baseline, runs), shift_in_words])
    headers = ["problem", "runs", "fall of the success rate", "shift of a normally distributed result"]
    opening = f"It detects these changes about {POWER:.0%} of the time, and larger ones more often:"
    return f"{opening}\n\n{tabulate(rows, headers, disable_numparse=True)}"
