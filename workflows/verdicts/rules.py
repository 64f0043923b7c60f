"""The rules that give one value or claim its verdict. docs/statistics.md has the reasoning."""

import math
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.verdicts.estimates import Estimate
from optrepro.workflows.verdicts.quantities import EXACT, MEANS, Quantity
from optrepro.workflows.verdicts.record import CLOSE, INCONCLUSIVE, NOT_REPRODUCED, REPRODUCED
from optrepro.workflows.verdicts.words import Range


class Margin(NamedTuple):
    points: float  # percentage points, for a rate
    factor: float  # for a count, or a distance from the optimum

    def text(self, quantity: Quantity) -> str:
        return f"{self.points:g} percentage points" if quantity.whole else f"a factor of {self.factor:g}"


SHARP = Margin(20, 2)  # an interval is narrow if both its ends lie within this of our estimate
NEAR = Margin(10, 2)  # no miss beyond this is close
CLOSE_DEVIATIONS = 2  # of single runs
CLOSE_SHARE = 0.1  # of the distance from a known optimum
OPEN_MEAN = "no limit is known to how far a rare run could move a mean, so the interval has no end"


class Finding(NamedTuple):
    verdict: str
    reason: str
    wide: bool = False
    needs_rare_run: bool = False
    inside: bool = False


def departure(quantity: Quantity, first: Any, second: Any, margin: Margin, resolution: float = 0.0) -> Floats:
    """How far apart two values are, in margins. Distances that are both below the tolerance or resolution are equal."""
    with np.errstate(all="ignore"):
        if quantity.whole:
            return np.round(np.abs(first - second) * 100 / quantity.whole / margin.points, 9)
        one = np.subtract(first, quantity.origin)
        other = np.subtract(second, quantity.origin)
        opposite = np.sign(one) * np.sign(other) < 0
        apart = np.where(opposite, math.inf, np.abs(np.log(np.abs(one / other))) / math.log(margin.factor))
        equal = (one == other) | (np.maximum(np.abs(one), np.abs(other)) <= max(quantity.tolerance, resolution))
        return np.where(equal, 0.0, apart)


def miss(quantity: Quantity, claim: Range, ours: Any, margin: Margin) -> Floats:
    """From our estimate to the nearest number that the published value stands for, in margins."""
    return departure(quantity, ours, np.clip(ours, claim.low, claim.high), margin, claim.resolution)


def meets(claim: Range, low: float, high: float) -> bool:
    return claim.low <= high and low <= claim.high


def is_sharp(quantity: Quantity, claim: Range, found: Estimate) -> bool:
    estimate, *ends = found.interval
    return bool(departure(quantity, estimate, np.array(ends), SHARP, claim.resolution).max() <= 1)


def why_close(quantity: Quantity, claim: Range, found: Estimate) -> str:
    """The rule for "close": what makes this a small miss, or nothing if it is none."""
    ours = found.interval.estimate
    gap = abs(ours - min(max(ours, claim.low), claim.high))
    margins = miss(quantity, claim, ours, NEAR)
    if not margins <= 1:
        return ""
    if quantity.whole:
        return f"it is within {NEAR.text(quantity)} of the rerun"
    if margins == 0 and gap > 0:
        return "it and the rerun are both within the paper's tolerance or last digit"
    if quantity.known_origin and gap <= CLOSE_SHARE * abs(ours - quantity.origin):
        return f"it is within {CLOSE_SHARE:.0%} of the rerun" + (
            ", measured from the optimum" if quantity.origin else ""
        )
    if gap <= CLOSE_DEVIATIONS * found.deviation:
        return f"it is within {NEAR.text(quantity)} of the rerun, and within two deviations of single runs"
    return ""


def _missed(quantity: Quantity, claim: Range, found: Estimate) -> Finding:
    wide = not is_sharp(quantity, claim, found)
    if reason := why_close(quantity, claim, found):
        return Finding(CLOSE, f"it lies outside the rerun's interval, but {reason}", wide)
    if miss(quantity, claim, found.interval.estimate, NEAR) <= 1:
        distance = "farther from the rerun than the scatter of single runs would explain"
    else:
        distance = f"more than {NEAR.text(quantity)} from the rerun"
    return Finding(NOT_REPRODUCED, f"it lies outside the rerun's interval, and {distance}", wide)


def _no_interval(found: Estimate) -> Finding:
    if math.isnan(found.interval.estimate):
        return Finding(INCONCLUSIVE, "no run gives this value", True)
    return Finding(INCONCLUSIVE, "too few runs give this value for an interval", True)


def _is_open_mean(quantity: Quantity, found: Estimate) -> bool:
    return quantity.kind == MEANS and quantity.runs is None and not np.isfinite(found.interval[1:]).all()


def within(quantity: Quantity, claim: Range, found: Estimate) -> Finding:
    """A published number, or a claim that something lies in a range."""
    estimate, low, high = found.interval
    if math.isnan(low):
        return _no_interval(found)
    if quantity.kind == EXACT and low < high:
        verdict = CLOSE if why_close(quantity, claim, found) else NOT_REPRODUCED
        return Finding(verdict, "the runs do not all give this count")
    if not meets(claim, *found.possible):
        return _missed(quantity, claim, found)
    if not meets(claim, low, high):
        reason = "it lies outside the rerun's interval, but a rare run could explain it"
        return Finding(INCONCLUSIVE, reason, True, needs_rare_run=True)
    if _is_open_mean(quantity, found):
        return Finding(INCONCLUSIVE, OPEN_MEAN, True)
    if not is_sharp(quantity, claim, found):
        reason = f"it lies in the rerun's interval, but that reaches more than {SHARP.text(quantity)} to one side"
        return Finding(INCONCLUSIVE, reason, True, inside=quantity.runs is not None)
    if quantity.runs is None and not meets(claim, estimate, estimate):  # the interval is only our own error
        reason = "the rerun's estimate lies outside the claimed range, but its interval reaches into it"
        return Finding(INCONCLUSIVE, reason, True)
    if quantity.kind == EXACT:
        return Finding(REPRODUCED, "every run gives it")
    if quantity.runs is None:
        return Finding(REPRODUCED, "the rerun's estimate lies in the claimed range, and its interval is narrow")
    return Finding(REPRODUCED, "it lies in the rerun's interval, which is narrow", inside=True)


def beyond(quantity: Quantity, level: float, sign: int, found: Estimate) -> Finding:
    """A claim that something lies above a level or, with a sign of -1, below it."""
    if math.isnan(found.interval.low):
        return _no_interval(found)
    side = f"{'above' if sign > 0 else 'below'} {level:g}"
    ends_on_its_side = [sign * (end - level) > 0 for end in found.interval[1:]]
    if all(ends_on_its_side):
        return Finding(REPRODUCED, f"the rerun's whole interval lies {side}")
    if not any(ends_on_its_side):
        return Finding(NOT_REPRODUCED, f"no part of the rerun's interval lies {side}")
    if _is_open_mean(quantity, found):
        return Finding(INCONCLUSIVE, OPEN_MEAN, True)
    return Finding(INCONCLUSIVE, f"the rerun does not show whether it lies {side}", True)


def unless_our_choice(quantity: Quantity, finding: Finding) -> Finding:
    """A verdict that a choice of ours decides says nothing of the paper."""
    if not quantity.our_choice:
        return finding
    return Finding(INCONCLUSIVE, f"this depends on a detail that the paper does not give: {quantity.our_choice}", True)
