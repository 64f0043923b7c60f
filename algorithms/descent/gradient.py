"""Gradients by finite differences, inside the box."""

import math

from optrepro.algorithms.evaluator import Evaluator, evaluate, evaluate_uncounted, running
from optrepro.common.arrays import Floats
from optrepro.common.compilation import kernel

GRADIENTS = ("forward", "central", "uncounted")
FORWARD, CENTRAL, UNCOUNTED = range(len(GRADIENTS))

# Relative steps: about the square root and the cube root of the machine's precision.
FORWARD_STEP = 1e-8
CENTRAL_STEP = 6e-6


@kernel
def differentiate(ev: Evaluator, x: Floats, cost: float, kind: int, gradient: Floats) -> None:
    """Set `gradient`. A slope that is not finite, or that leads out of the box, counts as 0."""
    lower, upper = ev.lower, ev.upper
    for j in range(x.size):
        here = x[j]
        h = (CENTRAL_STEP if kind == CENTRAL else FORWARD_STEP) * max(1.0, abs(here))
        ahead, behind = min(here + h, upper[j]), max(here - h, lower[j])
        if kind == CENTRAL:
            x[j] = behind
            base, base_cost = behind, evaluate(ev, x)
            x[j] = ahead
        else:
            base, base_cost = here, cost
            x[j] = ahead if ahead - here > 0.5 * (here - behind) else behind
        moved_cost = evaluate_uncounted(ev, x) if kind == UNCOUNTED else evaluate(ev, x)
        slope = (moved_cost - base_cost) / (x[j] - base)
        x[j] = here
        blocked = here == (lower[j] if slope > 0 else upper[j])
        gradient[j] = slope if math.isfinite(slope * slope) and not blocked else 0.0
        if not running(ev):
            return
