"""A remark on a few runs that end far from all the others, and so decide a mean or a deviation."""

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics.unseen import FAR
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.sentences import plain

FEW = 0.2  # the largest share of the runs that can be called stuck
NEAR = 10  # runs are near their median if the middle half of them lie within this factor of each other


def _where(errors: Floats, facts: Facts, are_stuck: bool) -> str:
    """`errors` is sorted."""
    lower, median, upper = errors[[errors.size // 4, errors.size // 2, 3 * errors.size // 4]]
    if errors[-1] == 0:
        return "at the optimum" if facts.optimum else "at 0"
    if facts.optimum:
        return f"at least {plain(errors[0])} from it" if are_stuck else f"within {plain(errors[-1])} of the optimum"
    sign = -1 if facts.maximised else 1
    if 0 < upper <= NEAR * lower:
        return f"near {plain(sign * median)}"
    return f"from {plain(sign * errors[0])} to {plain(sign * errors[-1])}"


def stuck_remark(ours: Floats, facts: Facts) -> str:
    """As in "97 of 100 runs end near 3.2e-5, and 3 near 118". It is empty unless a gap sets a few runs far apart."""
    if facts.maximised and facts.optimum is None:
        return ""
    errors = np.sort(((facts.optimum or 0.0) - ours) if facts.maximised else (ours - (facts.optimum or 0.0)))
    if facts.optimum:
        errors = np.maximum(errors, 0.0)  # rounding may put a run beyond it
    most_stuck = int(FEW * errors.size)
    if not most_stuck or errors[0] < 0 or not np.isfinite(errors[-1]):
        return ""
    for count in range(errors.size - most_stuck, errors.size):
        last, first_stuck, median = errors[count - 1], errors[count], errors[count // 2]
        # Runs that spread over many powers of ten have wide gaps too, so a gap must be wider than their spread.
        if first_stuck > FAR * last and (median == 0 or first_stuck * median > last * last):
            good, stuck = _where(errors[:count], facts, False), _where(errors[count:], facts, True)
            return f"{count:,} of {errors.size:,} runs end {good}, and {errors.size - count:,} {stuck}"
    return ""
