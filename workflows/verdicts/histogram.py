"""The histogram that is stored with a verdict, for the site to show."""

import math
from typing import Any

import numpy as np

from optrepro.workflows.verdicts.estimates import Estimate
from optrepro.workflows.verdicts.facts import Experiment
from optrepro.workflows.verdicts.quantities import EXACT, GAIN, RATE, SD, Quantity

BINS = 24


def rounded(value: float) -> float:
    return float(f"{value:.7g}")


def histogram(quantity: Quantity, found: Estimate, samples: Experiment) -> list[Any]:
    """What it is of, its ends, whether it is logarithmic, and its counts.

    It shows our runs; or, for a number that no single run has, what repeats or resamples give.
    """
    if quantity.kind in (RATE, GAIN, SD) or len(quantity.series) > 1:
        what = "resamples" if found.repeats is None else "repeats"
        values = found.draws
        if quantity.kind not in (RATE, GAIN):  # a few draws from a fitted tail would squeeze the rest into one bin
            values = values[(found.interval.low <= values) & (values <= found.interval.high)]
    else:
        what, values = "runs", quantity.series[0].of(samples)
    values = values[np.isfinite(values)]
    if not values.size or quantity.kind == EXACT:
        return []
    low, high, bins = values.min(), values.max(), BINS
    logarithmic = bool(not quantity.whole and 0 < 100 * low < high)
    if quantity.kind == RATE and quantity.runs and quantity.whole:  # whole counts, so that no bin is empty by chance
        step = quantity.whole / quantity.runs
        per_bin = math.ceil(((high - low) / step + 1) / BINS)
        bins = math.ceil(round((high - low) / step + 1) / per_bin)
        low, high = low - step / 2, low + step * (bins * per_bin - 0.5)
    if rounded(low) == rounded(high):
        counts = [values.size]
    elif logarithmic:
        # The ends are left to numpy: another logarithm may round past the best or the worst run, which would be lost.
        counts = np.histogram(np.log10(values), bins)[0].tolist()
    else:
        counts = np.histogram(values, bins, (low, high))[0].tolist()
    return [what, rounded(low), rounded(high), logarithmic, counts]
