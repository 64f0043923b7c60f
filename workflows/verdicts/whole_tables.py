"""Could one repeat of the paper's experiment have printed this table? docs/statistics.md has the reasoning."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics.simulation import DRAWS
from optrepro.workflows.verdicts.estimates import Estimate
from optrepro.workflows.verdicts.quantities import Quantity
from optrepro.workflows.verdicts.record import CLOSE, INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED, REPRODUCED
from optrepro.workflows.verdicts.rules import Margin, departure, miss
from optrepro.workflows.verdicts.words import Range

LEVEL = 0.01
MOVE = Margin(10, 1.5)
POWER = 0.9
TRIALS = 1000  # of the simulated repeats, those that are moved to measure the power
# A value beyond every simulated repeat scores so much more for each margin, up to a limit.
SCORE_PER_MARGIN, MOST_MARGINS = 3.0, 5.0

NOUNS = {
    "rate": ("success rates", "lower", "higher"),
    "means": ("savings", "smaller", "larger"),
    "sd": ("deviations", "smaller", "larger"),
    "front_size": ("fronts", "smaller", "larger"),
    "evaluations": ("evaluation counts", "lower", "higher"),
}


def moved(quantity: Quantity, values: Any, upward: bool, margin: Margin = MOVE) -> Floats:
    """By one margin. A value goes the other way rather than to where no run could."""
    if quantity.whole:
        step, least, most = margin.points * quantity.whole / 100, 0.0, quantity.whole
        up, down = values + step, values - step
    else:
        least, most = (0.0, quantity.reach.most / 2) if quantity.kind == "sd" else quantity.reach[:2]
        up, down = (quantity.origin + (values - quantity.origin) * by for by in (margin.factor, 1 / margin.factor))
    first, second = (up, down) if upward else (down, up)
    return np.where((least <= first) & (first <= most) | (second < least) | (second > most), first, second)


class Law:
    """What repeats of the experiment print for one value, as normal scores."""

    def __init__(self, quantity: Quantity, claim: Range, draws: Floats) -> None:
        self.quantity, self.claim, self.draws, self.ordered = quantity, claim, draws, np.sort(draws)
        self.width = claim.high - claim.low if math.isfinite(claim.high - claim.low) else 0.0

    def _between(self, low: Any, high: Any) -> Floats:
        share = (self.ordered.searchsorted(low, "left") + self.ordered.searchsorted(high, "right") + 1) / (
            2 * DRAWS + 2
        )
        ends, scores = self.ordered[[0, -1]], special.ndtri(share)
        for sign, end, value in ((-1, ends[0], high), (1, ends[1], low)):
            if np.any(outside := sign * value > sign * end):
                beyond = departure(self.quantity, value, end, MOVE, self.claim.resolution)
                scores = scores + np.where(outside, sign * SCORE_PER_MARGIN * np.fmin(beyond, MOST_MARGINS), 0.0)
        return scores

    def scores(self, values: Floats) -> Floats:
        """Each is first rounded as the published value is."""
        if self.width:
            values = self.claim.low + self.width * np.floor((values - self.claim.low) / self.width)
        return self._between(values, values + self.width).astype(np.float32)

    @cached_property
    def null(self) -> Floats:
        return self.scores(self.draws)

    def observed(self, claim: Range) -> Floats:
        return np.atleast_1d(self._between(claim.low, claim.high))


class Entry(NamedTuple):
    """One value of a table."""

    quantity: Quantity
    plain: Law
    leapt: Law
    moves: tuple[Floats, Floats]  # the scores of the first repeats, moved down and up
    ours: float

    @classmethod
    def of(cls, quantity: Quantity, claim: Range, found: Estimate) -> "Entry":
        """Where too few of our runs give the value, a repeat would print none, which no number comes near."""
        draws = np.full(DRAWS, math.inf) if found.draws is None else found.draws
        plain = Law(quantity, claim, draws)
        down, up = (plain.scores(moved(quantity, draws[:TRIALS], upward)) for upward in (False, True))
        leapt = plain if found.leapt is None else Law(quantity, claim, found.leapt)
        return cls(quantity, plain, leapt, (down, up), math.inf if found.draws is None else found.interval.estimate)

    @property
    def noun(self) -> tuple[str, str, str]:
        measure = self.quantity.series[0].measure
        other = NOUNS["evaluations"] if "evaluations" in measure else ("results", "lower", "higher")
        return NOUNS.get(self.quantity.kind) or NOUNS.get(measure) or other


class Test:
    """Two statistics of the scores, each ranked among the simulated repeats: their scatter, and their drift."""

    def __init__(self, entries: Sequence[Entry], laws: Sequence[Law]) -> None:
        self.groups = {entry.noun: [each.noun == entry.noun for each in entries] for entry in entries}
        null = np.array([law.null for law in laws])
        # Not the mean: a repeat can leave 100% one way only, so that many rates which stay there would be a drift.
        self.centres = np.median(null, axis=1, keepdims=True).astype(float)
        self.scales = [(null[rows] - self.centres[rows]).sum(axis=0).std() or 1.0 for rows in self.groups.values()]
        self.usual_drifts = np.quantile(np.abs(self.drifts(null)), 1 - LEVEL, axis=1)
        self.ordered = np.sort(self._statistics(null), axis=1)
        self.extremes = np.sort(self._extreme(null))

    def drifts(self, scores: Floats) -> Floats:
        """For each kind of value, the sum of its scores, in standard deviations."""
        sums = [(scores[rows] - self.centres[rows]).sum(axis=0) for rows in self.groups.values()]
        return np.array(sums) / np.array(self.scales)[:, None]

    def _statistics(self, scores: Floats) -> Floats:
        both = [np.square(scores, dtype=float).sum(axis=0), np.square(self.drifts(scores)).sum(axis=0)]
        return np.round(both, 4)  # so that equal tables tie

    def _extreme(self, scores: Floats) -> Any:
        """How many repeats are less extreme, by the statistic that puts the most of them below."""
        pairs = zip(self.ordered, self._statistics(scores), strict=True)
        return np.max([null.searchsorted(found, "left") for null, found in pairs], axis=0)

    def p(self, scores: Floats) -> Floats:
        return (DRAWS + 1 - self.extremes.searchsorted(self._extreme(scores), "left")) / (DRAWS + 1)


class Result(NamedTuple):
    cells: int
    p: float
    verdict: str
    reason: str
    direction: str = ""
    power: float = math.nan


class WholeTable:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries, self.cells = entries, len({key for each in entries for key in each.quantity.cells})

    @cached_property
    def plain(self) -> Test:
        return Test(self.entries, [each.plain for each in self.entries])

    @cached_property
    def leapt(self) -> Test:
        return Test(self.entries, [each.leapt for each in self.entries])

    @cached_property
    def power(self) -> float:
        """The least of three: with every value moved down, up, and up and down in turn."""
        patterns = ([side(k) for k in range(len(self.entries))] for side in (lambda k: 0, lambda k: 1, lambda k: k % 2))
        tables = (
            np.array([each.moves[side] for each, side in zip(self.entries, sides, strict=True)]) for sides in patterns
        )
        return min(float((self.plain.p(table) < LEVEL).mean()) for table in tables)

    def _directions(self, scores: Floats) -> Iterator[str]:
        drifts = zip(self.plain.groups, self.plain.drifts(scores), self.plain.usual_drifts, strict=True)
        for (noun, lower, higher), (drift,), usual in drifts:
            if abs(drift) > usual:
                yield f"our {noun} are {lower if drift > 0 else higher}"

    def _typical(self, claims: Sequence[Range]) -> float:
        """The median departure in margins, without the values that agree on a bound and so could miss one way only."""
        found = []
        for each, claim in zip(self.entries, claims, strict=True):
            quantity, apart = each.quantity, float(miss(each.quantity, claim, each.ours, MOVE))
            bounds = (0.0, quantity.whole) if quantity.whole else (quantity.origin,)
            if apart > 0 or all(miss(quantity, claim, bound, MOVE) > 0 for bound in bounds):
                found.append(apart)
        return float(np.median(found or [0.0]))

    def judge(self, claims: Sequence[Range]) -> Result:
        if not self.entries:
            return Result(0, math.nan, NOT_JUDGED, "it has no readable value from a stated number of runs")
        pairs = list(zip(self.entries, claims, strict=True))
        scores = np.array([each.plain.observed(claim) for each, claim in pairs])
        p, margins = float(self.plain.p(scores)[0]), f"{MOVE.points:g} points or a factor of {MOVE.factor:g}"
        direction = "" if p >= LEVEL else "; ".join(self._directions(scores)) or "it departs in both directions"
        if p >= LEVEL and self.power >= POWER:
            verdict, reason = REPRODUCED, "a repeat of the experiment could have printed it"
        elif p >= LEVEL:
            verdict, reason = INCONCLUSIVE, f"a repeat could have printed it, but an error of {margins} could go unseen"
        elif self.leapt.p(np.array([each.leapt.observed(claim) for each, claim in pairs]))[0] >= LEVEL:
            verdict, reason = (
                INCONCLUSIVE,
                "it departs from our runs, but a rare run unlike any of ours would explain that",
            )
        elif self._typical(claims) < 1:
            verdict, reason = CLOSE, f"it departs from our runs, but typically by less than {margins}"
        else:
            verdict, reason = NOT_REPRODUCED, f"it departs from our runs, typically by more than {margins}"
        return Result(self.cells, float(f"{p:.3g}"), verdict, reason, direction, self.power)
