"""Could one repeat of the paper's experiment have printed this table? docs/statistics.md has the reasoning."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics.intervals import LEVEL
from optrepro.workflows.statistics.simulation import DRAWS
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.estimates import Estimate
from optrepro.workflows.verdicts.quantities import MEANS, RATE, SD, Quantity
from optrepro.workflows.verdicts.record import CLOSE, INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED, REPRODUCED
from optrepro.workflows.verdicts.rules import Finding, Margin
from optrepro.workflows.verdicts.words import Range

MOVE = Margin(10, 1.5)  # the error that the test must be able to notice
POWER = 0.9  # and how often
TRIALS = 1000  # of the repeats, those that are moved to measure the power
MOST_FAR_MISSES = 0.1  # the share of the values that may be far off in a table that is close
# The repeats cannot show a chance below 1 in 10,000. A value beyond them all scores more for each margin, to a limit.
SCORE_PER_MARGIN = 10.0
MOST_MARGINS = 5.0
DOWN, UP = 0, 1

NOUNS = {
    RATE: ("success rates", "lower", "higher"),
    MEANS: ("savings", "smaller", "larger"),
    SD: ("deviations", "smaller", "larger"),
    "front_size": ("fronts", "smaller", "larger"),
    "evaluations": ("evaluation counts", "lower", "higher"),
    "successful_evaluations": ("evaluation counts", "lower", "higher"),
    "evaluations_to_success": ("evaluation counts", "lower", "higher"),
}


def moved(quantity: Quantity, values: Any, upward: bool, resolution: float = 0.0) -> Floats:
    """By the error that the test must notice. A value goes the other way rather than to where no run could."""
    if quantity.whole:
        least, most = 0.0, quantity.whole
        up = values + MOVE.points * most / 100
        down = values - MOVE.points * most / 100
    else:
        least, most = (0.0, math.inf) if quantity.kind == SD else quantity.reach
        distance = np.subtract(values, quantity.origin)
        up = quantity.origin + distance * MOVE.factor
        down = quantity.origin + distance / MOVE.factor
        # A value at the optimum can only leave it, and must pass the tolerance to differ at all.
        smallest = max(quantity.tolerance + quantity.floor, resolution, math.ulp(quantity.origin), 1e-300)
        away = quantity.origin + math.copysign(MOVE.factor * smallest, 1 if quantity.origin < most else -1)
        up, down = (np.where(np.abs(distance) <= smallest, away, each) for each in (up, down))
    first, second = (up, down) if upward else (down, up)
    return np.where((least <= first) & (first <= most) | (second < least) | (second > most), first, second)


class Tail:
    """Scores a number by how seldom a repeat prints one as far out on this side: minus the logarithm of that chance."""

    def __init__(self, quantity: Quantity, resolution: float, outcomes: Floats, side: int) -> None:
        self.quantity = quantity
        self.resolution = resolution
        self.sign = 1 if side == UP else -1
        order = np.argsort(self.sign * outcomes)
        self.ordered = self.sign * outcomes[order]
        self.of_repeats = np.empty(DRAWS, np.float32)
        self.of_repeats[order] = self.scores(outcomes[order])

    def scores(self, values: Any) -> Floats:
        outward = self.sign * np.atleast_1d(values)
        as_far = DRAWS - self.ordered.searchsorted(outward, "left")
        scores = -np.log((as_far + 1) / (DRAWS + 1))
        if (beyond := as_far == 0).any():
            ends = self.sign * outward[beyond], self.sign * self.ordered[-1]
            margins = rules.departure(self.quantity, *ends, MOVE, self.resolution)
            scores[beyond] += SCORE_PER_MARGIN * np.fmin(margins, MOST_MARGINS)
        return scores.astype(np.float32)


class Scores(NamedTuple):
    """Of one value. Each array has a row for the side DOWN and one for UP."""

    published: Floats
    repeats: Floats
    moved: tuple[Floats, Floats]  # of the first repeats, when moved down and when moved up

    @classmethod
    def of(cls, quantity: Quantity, claim: Range, found: Estimate) -> "Scores | None":
        if found.repeats is None:
            return None
        low, high = (Tail(quantity, claim.resolution, found.repeats[side], side) for side in (DOWN, UP))
        half_digit = (claim.high - claim.low) / 2 if math.isfinite(claim.high - claim.low) else 0.0

        def both(least: Any, most: Any) -> Floats:
            """Each side gives a value the benefit of its digits."""
            return np.array([low.scores(most), high.scores(least)])

        with np.errstate(all="ignore"):
            down, up = (moved(quantity, found.draws[:TRIALS], upward, claim.resolution) for upward in (False, True))
        return cls(
            both(claim.low, claim.high),
            np.array([low.of_repeats, high.of_repeats]),
            (both(down - half_digit, down + half_digit), both(up - half_digit, up + half_digit)),
        )


class Entry(NamedTuple):
    """One value of a table."""

    quantity: Quantity
    finding: Finding
    scores: Scores | None  # None where too few of our runs give the value to simulate it
    seen: bool  # its interval is narrow
    far: bool  # it lies outside its interval, and more than the margin of a narrow one from our estimate
    # Whether it is off by little. None if we cannot say, or it agrees on a bound and so could miss one way only.
    small: bool | None

    @classmethod
    def of(cls, quantity: Quantity, claim: Range, found: Estimate, finding: Finding) -> "Entry":
        if found.repeats is None:
            missed = finding.verdict == NOT_REPRODUCED
            return cls(quantity, finding, None, seen=False, far=missed, small=False if missed else None)
        ours = found.interval.estimate
        outside = not rules.meets(claim, *found.interval[1:])
        far = outside and bool(rules.miss(quantity, claim, ours, rules.SHARP) > 1)
        bounds = (0.0, quantity.whole) if quantity.whole else (quantity.origin,)
        agrees = rules.miss(quantity, claim, ours, MOVE) == 0
        on_bound = agrees and any(rules.miss(quantity, claim, bound, MOVE) == 0 for bound in bounds)
        small = None if on_bound else bool(rules.why_close(quantity, claim, found, MOVE))
        scores = Scores.of(quantity, claim, found)
        return cls(quantity, finding, scores, rules.is_sharp(quantity, claim, found), far, small)

    @property
    def group(self) -> tuple[str, tuple[str, str, str]]:
        """Its measure, and the words for it. In a group, all the values of a cell rise and fall with the same runs."""
        measure = self.quantity.series[0].measure
        return measure, NOUNS.get(self.quantity.kind) or NOUNS.get(measure) or ("results", "lower", "higher")


def _chances(sums: Floats, of_repeats: Floats) -> Floats:
    """The share of the repeats with as large a sum of scores; past the largest, that of a fitted gamma law."""
    ordered = np.sort(of_repeats)
    as_large = DRAWS - ordered.searchsorted(sums - 1e-4, "left")  # equal tables must tie, whatever the rounding
    chances = np.maximum(as_large, 1) / DRAWS
    mean, variance = ordered.mean(), ordered.var()
    if variance > 0:
        fitted = special.gammaincc(mean**2 / variance, sums * mean / variance)
        chances = np.where(as_large == 0, np.minimum(chances, fitted), chances)
    return chances


class Test:
    """Fisher's combination of the values' chances, for each group and side, with Bonferroni's correction over those."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.groups: dict[Any, list[tuple[int, Scores]]] = {}
        cells: dict[Any, int] = {}
        for entry in entries:
            if entry.scores:
                cell = cells.setdefault(tuple(entry.quantity.cells), len(cells))
                self.groups.setdefault(entry.group, []).append((cell, entry.scores))
        self.repeats = {
            group: np.sum([scores.repeats for _, scores in members], axis=0, dtype=float)
            for group, members in self.groups.items()
        }

    def _p_values(self, choose: Any) -> dict[tuple[Any, int], Floats]:
        """By group and side, for the scores that `choose(cell's number, scores)` takes of each value."""
        found = {}
        for group, members in self.groups.items():
            sums = np.sum([choose(*member) for member in members], axis=0, dtype=float)
            for side in (DOWN, UP):
                found[group, side] = 2 * len(self.groups) * _chances(sums[side], self.repeats[group][side])
        return found

    def _most_lean(self, words: tuple[str, str, str], side: int) -> bool:
        """Whether more of these published values lie on this side of our runs than on the other."""
        members = [scores for group, members in self.groups.items() if group[1] == words for _, scores in members]
        return sum(np.sign(each.published[side, 0] - each.published[1 - side, 0]) for each in members) > 0

    def published(self) -> tuple[float, str]:
        """The table's p-value, and in which directions it departs."""
        p_values = {key: float(p[0]) for key, p in self._p_values(lambda cell, scores: scores.published).items()}
        sides: dict[tuple[str, str, str], set[int]] = {}
        for ((_, words), side), p in p_values.items():
            if p <= LEVEL:
                sides.setdefault(words, set()).add(side)
        directions = []
        for (noun, lower, higher), found in sides.items():
            if len(found) == 2:
                directions.append(f"our {noun} depart in both directions")
            else:
                (side,) = found
                some = "" if self._most_lean((noun, lower, higher), side) else "some of "
                directions.append(f"{some}our {noun} are {lower if side == UP else higher}")
        return min(max(min(p_values.values()), 1 / DRAWS), 1.0), "; ".join(directions)

    def power(self) -> float:
        """The least of three: with every value moved down, moved up, and with the cells moved down and up in turn."""
        patterns = (
            lambda cell, scores: scores.moved[DOWN],
            lambda cell, scores: scores.moved[UP],
            lambda cell, scores: scores.moved[cell % 2],
        )
        return min(float((np.min(list(self._p_values(each).values()), axis=0) <= LEVEL).mean()) for each in patterns)


class Result(NamedTuple):
    """The fields of a `TableVerdict` that the test gives."""

    cells: int
    p: float
    verdict: str
    reason: str
    direction: str = ""
    power: float = math.nan
    values: int = 0
    seen: int = 0

    @property
    def is_blind(self) -> bool:
        """Whether an error could have gone unnoticed."""
        return not (self.power >= POWER and 2 * self.seen > self.values)


def _failed(entries: Sequence[Entry]) -> tuple[str, str]:
    small = [each.small for each in entries if each.small is not None]
    far_misses = sum(each.far or each.finding.verdict == NOT_REPRODUCED for each in entries)
    if 2 * sum(small) < len(small):
        return NOT_REPRODUCED, "it departs from our runs, and most of its values are not near ours"
    if far_misses > MOST_FAR_MISSES * len(entries):
        return NOT_REPRODUCED, f"it departs from our runs, and is far off in {far_misses} of {len(entries)} values"
    return CLOSE, "it departs from our runs, but at least half of its values are off by little"


def _passed(entries: Sequence[Entry], result: Result) -> tuple[str, str]:
    agrees = "nothing in it contradicts our runs"
    far = sum(each.far for each in entries)
    if far:
        return (
            INCONCLUSIVE,
            f"it is far from our runs in {far} of {len(entries)} values, but rare runs could explain that",
        )
    seen = f"{result.seen} of {result.values} values"
    if 2 * result.seen <= result.values:
        return INCONCLUSIVE, f"{agrees}, but our interval is narrow enough to show an error in {seen}, which is too few"
    if result.is_blind:
        error = f"{MOVE.points:g} percentage points or a factor of {MOVE.factor:g}"
        return INCONCLUSIVE, f"{agrees}, but an error of {error} could go unseen"
    return REPRODUCED, f"it agrees with our runs, and the test could see an error in {seen}"


def judge_table(entries: Sequence[Entry]) -> Result:
    test = Test(entries)
    if not test.groups:
        return Result(0, math.nan, NOT_JUDGED, "none of its values is a usable number from a stated number of runs")
    p, direction = test.published()
    cells = len({key for each in entries for key in each.quantity.cells})
    seen = sum(each.seen for each in entries)
    result = Result(cells, float(f"{p:.3g}"), "", "", direction, test.power(), len(entries), seen)
    verdict, reason = _failed(entries) if p <= LEVEL else _passed(entries, result)
    return result._replace(verdict=verdict, reason=reason)
