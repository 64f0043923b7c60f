"""Running times to a target. A hit is the evaluation that first reached it; NaN if none did."""

import math

import numpy as np

from optrepro.common.arrays import Floats, Ints


def expected_running_time(hits: Floats, evaluations: Floats) -> float:
    """The evaluations of all runs, each up to its hit or its end, divided by the number of hits.

    References
    ----------
    Hansen, Auger, Brockhoff, Tušar and Tušar (2016), COCO: performance assessment, arXiv:1605.03560.
    """
    reached = np.isfinite(hits)
    if not reached.any():
        return math.inf
    return float(np.where(reached, hits, evaluations).sum() / reached.sum())


def runtime_ecdf(hits: Floats, counts: Ints) -> Floats:
    """The percentage of these hits that come within each count of evaluations.

    It is of single runs. COCO's ECDF simulates restarts after each failed run, so its curves can rise higher.
    """
    return 100 * np.searchsorted(np.sort(hits), counts, side="right") / hits.size
