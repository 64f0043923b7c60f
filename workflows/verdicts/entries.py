"""One value's part in the test of a whole table: how unusual it is, and how unusual it would be with an error in it."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.arrays import Bools, Floats
from optrepro.workflows.statistics.chances import DOWN, SIDES, UP, MeanTail, Tail, far_chance, scores
from optrepro.workflows.statistics.simulation import generator, repeats_of, unseen_chances
from optrepro.workflows.statistics.unseen import far_places, possible_places
from optrepro.workflows.verdicts.estimates import Estimate, deviations_beside
from optrepro.workflows.verdicts.facts import Experiment
from optrepro.workflows.verdicts.quantities import MEAN, MEANS, ORDERED, RATE, SD, Quantity
from optrepro.workflows.verdicts.record import points_for
from optrepro.workflows.verdicts.words import Range

TRIALS = 200  # of the repeats, those that are given an error to find the resolution

Words = tuple[str, str, str]  # what some values are, and what they are if they lie on either side

NOUNS = {
    RATE: ("success rates", "lower", "higher"),
    MEANS: ("savings", "smaller", "larger"),
    SD: ("deviations", "smaller", "larger"),
    "front_size": ("fronts", "smaller", "larger"),
    "evaluations": ("evaluation counts", "lower", "higher"),
    "successful_evaluations": ("evaluation counts", "lower", "higher"),
    "evaluations_to_success": ("evaluation counts", "lower", "higher"),
}


class Group(NamedTuple):
    """Values that are tested together. In a group, all those of a cell rise and fall with the same runs."""

    measure: str
    words: Words

    @classmethod
    def of(cls, quantity: Quantity) -> "Group":
        measure = quantity.series[0].measure
        return cls(measure, NOUNS.get(quantity.kind) or NOUNS.get(measure) or ("results", "lower", "higher"))


def moved(quantity: Quantity, values: Floats, side: int, factor: float, luck: Any = 0.0) -> Floats:
    """With an error of this factor. A value goes the other way rather than to where no run could.

    A rate moves by whole runs, and `luck`, from 0 to 1, decides whether a fraction of one counts.
    """
    if quantity.whole:
        least, most, runs = 0.0, quantity.whole, quantity.runs or 1
        step = np.floor(points_for(factor) / 100 * runs + luck) * most / runs
        up, down = values + step, values - step
    else:
        least, most = (0.0, math.inf) if quantity.kind == SD else quantity.reach
        distance = values - quantity.origin
        up, down = quantity.origin + distance * factor, quantity.origin + distance / factor
    first, second = (up, down) if side == UP else (down, up)
    first_is_possible = (least <= first) & (first <= most)
    second_is_possible = (least <= second) & (second <= most)
    return np.where(second_is_possible & ~first_is_possible, second, first)


def _least_chance(quantity: Quantity, runs: int, side: int) -> float:
    """That of so many unseen runs that they alone would explain any value on this side."""
    needed = paper_runs = quantity.runs or 1
    if quantity.kind in ORDERED:
        needed = paper_runs - quantity.ranks[-1] if side == UP else quantity.ranks[0] + 1
    return float(unseen_chances(runs, paper_runs)[needed])


class Odds:
    """The chances of any number that could have been printed in a value's place."""

    def __init__(self, quantity: Quantity, tails: Sequence[Tail], ours: Floats, has_deviation: bool) -> None:
        runs = quantity.runs or 1
        self.tails = tails
        self.mean_tails = []
        if has_deviation:
            limits = possible_places(ours, quantity.reach)
            self.mean_tails = [MeanTail(repeats_of(ours, runs), float(limits[side]), side) for side in SIDES]
        self.extremes = (ours[0], ours[-1]) if quantity.kind in ORDERED else (-math.inf, math.inf)
        self.far = far_places(ours, quantity.reach)
        self.far_chance = far_chance(ours.size, runs)

    def chances(self, side: int, values: Any, deviations: Any) -> Floats:
        if self.mean_tails:
            return self.mean_tails[side].chances(values, deviations)
        tail = self.tails[side]
        # A ranked run that lies beyond all of ours has an exact chance, which may be too small for the repeats.
        is_beyond = tail.sign * values > tail.sign * self.extremes[side]
        return np.minimum(tail.chances(values), np.where(is_beyond, tail.least_chance, 1.0))

    def are_far(self, low: Any, high: Any) -> Bools:
        """Whether values with these ranges lie a hundred times beyond our runs. There is a row for each side."""
        return np.array([high < self.far.low, low > self.far.high])


class Evidence(NamedTuple):
    """Against the published value, or against each of several trials. There is a row for each side."""

    chances: Floats
    scores: Floats
    are_far: Bools


class Trials(NamedTuple):
    """What some repeats would print in a value's place."""

    quantity: Quantity
    claim: Range
    odds: Odds
    values: Floats
    deviations: Floats  # those beside them, if the value is a mean that is printed with one
    luck: Floats
    centre: float  # our estimate

    def _half_digit(self, values: Floats) -> Any:
        """How far the numbers that would print as these reach to either side."""
        claim, floor = self.claim, self.quantity.floor
        half = (claim.high - claim.low) / 2
        if not math.isfinite(half):
            return 0.0
        if claim.resolution or claim.middle == 0:
            return half
        return floor + (half - floor) * np.abs(values / claim.middle)  # with an exponent, the digits move too

    def evidence(self, factor: float) -> Evidence:
        """With an error of this factor. The trials are moved down, and then all moved up."""
        values = np.concatenate([moved(self.quantity, self.values, side, factor, self.luck) for side in SIDES])
        deviations = np.concatenate([self.deviations / factor, self.deviations * factor]) + self.quantity.floor
        half, centre = self._half_digit(values), self.centre
        chances = np.ones((2, values.size))
        for side, nearest, leans in ((DOWN, values + half, values < centre), (UP, values - half, values > centre)):
            chances[side, leans] = self.odds.chances(side, nearest[leans], deviations[leans])
        return Evidence(chances, scores(chances), self.odds.are_far(values - half, values + half))


class Entry:
    def __init__(self, quantity: Quantity, claim: Range, deviation: float, found: Estimate, samples: Experiment):
        """`deviation` is the most that the one printed beside a mean stands for."""
        assert found.repeats is not None
        self.quantity, self.claim, self.found, self.samples = quantity, claim, found, samples
        ours, outcomes = quantity.series[0].sorted(samples), found.repeats
        self.runs = ours.size
        tails, of_repeats = zip(
            *(Tail.with_scores(outcomes[side], side, _least_chance(quantity, ours.size, side)) for side in SIDES),
            strict=True,
        )
        self.odds = Odds(quantity, tails, ours, quantity.kind == MEAN and math.isfinite(deviation))
        nearest = (claim.high, claim.low)  # each side gives a value the benefit of its digits
        self.evidence = Evidence(
            np.array([self.odds.chances(side, nearest[side], deviation) for side in SIDES]),
            scores(np.array([tails[side].chances(nearest[side]) for side in SIDES])),
            self.odds.are_far(np.array([claim.low]), np.array([claim.high])),
        )
        self.scores_of_repeats = of_repeats

    @cached_property
    def trials(self) -> Trials:
        quantity, deviations = self.quantity, np.zeros(TRIALS)
        if self.odds.mean_tails:
            deviations = deviations_beside(quantity, self.samples)[:TRIALS].copy()
        luck = generator(f"luck {quantity.cells}").random(TRIALS)
        values = self.found.draws[:TRIALS].copy()  # a slice would keep all the draws alive
        return Trials(quantity, self.claim, self.odds, values, deviations, luck, self.found.interval.estimate)
