"""The rules that give one value or claim its verdict. Each is applied to our runs, and to every resample of them."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.arrays import Bools, Floats
from optrepro.workflows.verdicts.estimates import Estimate
from optrepro.workflows.verdicts.quantities import EXACT, Quantity
from optrepro.workflows.verdicts.record import CLOSE, INCONCLUSIVE, NOT_REPRODUCED, REPRODUCED
from optrepro.workflows.verdicts.words import Range


class Margin(NamedTuple):
    points: float  # for a rate
    factor: float  # for a count, or a distance from the optimum

    def text(self, quantity: Quantity) -> str:
        return f"{self.points:g} points" if quantity.whole else f"a factor of {self.factor:g}"


SHARP, NEAR = Margin(20, 2), Margin(10, 2)
MOST_TURNS = 0.2  # the share of the resamples in which a verdict may turn


class Finding(NamedTuple):
    verdict: str
    reason: str
    wide: bool = False


def departure(quantity: Quantity, first: Any, second: Any, margin: Margin, resolution: float = 0.0) -> Floats:
    """How far apart two values are, in margins. Distances that are both below the tolerance or resolution are equal."""
    with np.errstate(all="ignore"):
        if quantity.whole:
            return np.round(np.abs(first - second) * 100 / quantity.whole / margin.points, 9)
        one, other = np.subtract(first, quantity.origin), np.subtract(second, quantity.origin)
        apart = np.where(one * other < 0, math.inf, np.abs(np.log(np.abs(one / other))) / math.log(margin.factor))
        equal = (one == other) | (np.maximum(np.abs(one), np.abs(other)) <= max(quantity.tolerance, resolution))
        return np.where(equal, 0.0, apart)


def miss(quantity: Quantity, claim: Range, ours: Any, margin: Margin) -> Floats:
    """From our estimate to the nearest number that the published value stands for, in margins."""
    return departure(quantity, ours, np.clip(ours, claim.low, claim.high), margin, claim.resolution)


def _meets(claim: Range, low: Any, high: Any) -> Bools:
    return (claim.low <= high) & (low <= claim.high)


def _is_sharp(quantity: Quantity, rows: Floats, resolution: float) -> Bools:
    return departure(quantity, rows[:, :1], rows[:, 1:], SHARP, resolution).max(axis=1) <= 1


def _steady(rule: Callable[[Floats], Any], found: Estimate, reasons: dict[str, str], wide: bool) -> Finding:
    """The rule's verdict on our runs, unless it turns in too many resamples of them."""
    verdict, *others = rule(np.vstack([found.interval, found.resampled])).tolist()
    turned = [each for each in others if each != verdict]
    if verdict != INCONCLUSIVE and len(turned) > MOST_TURNS * len(others):
        reason = (
            f"our runs give {verdict}, but {len(turned) / len(others):.0%} of their resamples give another verdict, "
            f"mostly {max(dict.fromkeys(turned), key=turned.count)}"
        )
        return Finding(INCONCLUSIVE, reason, True)
    return Finding(verdict, reasons[verdict], wide or verdict == INCONCLUSIVE)


def within(quantity: Quantity, claim: Range, found: Estimate) -> Finding:
    """A published number, or a claim that something lies in a range."""
    ours, near = found.interval, NEAR.text(quantity)
    if math.isnan(ours.low):
        cause = "none of our runs gives" if math.isnan(ours.estimate) else "too few of our runs give"
        return Finding(INCONCLUSIVE, f"{cause} this value for an interval", True)
    if quantity.kind == EXACT and ours.low < ours.high:  # every run must give it
        verdict = CLOSE if miss(quantity, claim, ours.estimate, NEAR) <= 1 else NOT_REPRODUCED
        return Finding(verdict, "our runs do not all give this count")

    def rule(rows: Floats) -> Any:
        agrees = _is_sharp(quantity, rows, claim.resolution)
        if quantity.runs is None:  # our interval is only our own error: touching the range is not being in it
            agrees &= _meets(claim, rows[:, 0], rows[:, 0])
        missed = np.where(miss(quantity, claim, rows[:, 0], NEAR) <= 1, CLOSE, NOT_REPRODUCED)
        return np.where(_meets(claim, rows[:, 1], rows[:, 2]), np.where(agrees, REPRODUCED, INCONCLUSIVE), missed)

    wide = not _is_sharp(quantity, np.array([ours]), claim.resolution)[0]
    if not _meets(claim, *ours[1:]) and _meets(claim, *found.leapt_interval[1:]):
        return Finding(
            INCONCLUSIVE, "it lies outside our interval, but one rare run unlike any of ours would give it", True
        )
    nearest = min(max(ours.estimate, claim.low), claim.high)
    tiny = departure(quantity.but(tolerance=0.0), ours.estimate, nearest, NEAR) > 1
    reasons = {
        REPRODUCED: "every run gives it" if quantity.kind == EXACT else "it lies in our interval, which is narrow",
        CLOSE: "it lies outside our interval, but it and ours are both within the paper's tolerance or last digit"
        if tiny
        else f"it lies outside our interval, but within {near} of our estimate",
        NOT_REPRODUCED: f"it lies outside our interval, and more than {near} from our estimate",
        INCONCLUSIVE: f"it lies in our interval, but that reaches more than {SHARP.text(quantity)} from our estimate"
        if wide
        else "our estimate lies outside the claimed range, but our interval reaches into it",
    }
    return _steady(rule, found, reasons, wide)


def beyond(level: float, sign: int, found: Estimate) -> Finding:
    """A claim that something lies above a level or, with a sign of -1, below it."""

    def rule(rows: Floats) -> Any:
        ends = sign * (rows[:, 1:] - level)
        return np.where(
            (ends > 0).all(axis=1), REPRODUCED, np.where((ends <= 0).all(axis=1), NOT_REPRODUCED, INCONCLUSIVE)
        )

    side = f"{'above' if sign > 0 else 'below'} {level:g}"
    reasons = {
        REPRODUCED: f"our whole interval lies {side}",
        NOT_REPRODUCED: f"no part of our interval lies {side}",
        INCONCLUSIVE: f"our runs do not show whether it lies {side}",
    }
    return _steady(rule, found, reasons, False)
