"""Could one repeat of the paper's experiment have printed these values? And how large an error would show?

There are three tests, which Bonferroni's correction joins. One takes the most unusual value alone. One adds up the
values' scores, as in Fisher's method (Statistical Methods for Research Workers), and notices many small departures.
One counts the means that lie a hundred times beyond our runs, each of which a single stuck run could explain.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection

import numpy as np
from scipy import special

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics.chances import SIDES
from optrepro.workflows.statistics.intervals import LEVEL
from optrepro.workflows.statistics.simulation import DRAWS
from optrepro.workflows.verdicts.entries import TRIALS, Entry, Evidence, Group, Trials
from optrepro.workflows.verdicts.quantities import MEAN, SINGLE, Quantity

POWER = 0.9  # how often an error must be noticed
FEWEST_TRIED = 10  # fewer runs than these may look tight by chance, and would promise too fine a resolution
FACTORS = (1.01, 1.02, 1.05, 1.1, 1.2, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3, 5, 10, 30, 100, 1e3, 1e4, 1e6, 1e9, 1e12)


def _chances(sums: Floats, ordered: Floats) -> Floats:
    """The share of the repeats with as large a sum of scores; past the largest, that of a fitted gamma law."""
    as_large = DRAWS - ordered.searchsorted(sums - 1e-4, "left")  # equal tables must tie, whatever the rounding
    chances = np.maximum(as_large, 1) / DRAWS
    if (as_large == 0).any() and (variance := ordered.var()) > 0:
        mean = ordered.mean()
        fitted = special.gammaincc(mean**2 / variance, sums * mean / variance)
        chances = np.where(as_large == 0, np.minimum(chances, fitted), chances)
    return chances


def _can_be_far(quantity: Quantity) -> bool:
    return quantity.kind in (MEAN, SINGLE) and quantity.series[0].is_result


class Reference:
    """What repeats give for the values of one group. It takes the same room however many they are."""

    def __init__(self) -> None:
        self.sums = np.zeros((2, DRAWS))
        self.means = 0
        self.far_chance = 0.0

    def add(self, entry: Entry) -> None:
        for side in SIDES:
            self.sums[side] += entry.scores_of_repeats[side]
        if _can_be_far(entry.quantity):
            self.means += 1
            self.far_chance = max(self.far_chance, entry.odds.far_chance)


class Totals:
    """What the published values of one group give, or each of several trials."""

    def __init__(self, trials: int = 1) -> None:
        self.sums = np.zeros((2, trials))
        self.far = np.zeros((2, trials), int)

    def add(self, quantity: Quantity, evidence: Evidence) -> None:
        self.sums += evidence.scores
        if _can_be_far(quantity):
            self.far += evidence.are_far

    def chances(self, reference: Reference) -> Floats:
        """For each side and trial, the lesser of the chances of the sum and of the count."""
        of_sums = [_chances(self.sums[side], np.sort(reference.sums[side])) for side in SIDES]
        return np.minimum(of_sums, special.bdtrc(self.far - 1, reference.means, reference.far_chance))


class TableTest:
    def __init__(self, quantities: Collection[Quantity]) -> None:
        """They are those of all the table's values."""
        groups = {Group.of(each) for each in quantities}
        counted = {Group.of(each) for each in quantities if _can_be_far(each)}
        halves = 2 if len(quantities) > len(groups) else 1  # a group of one value needs no test of its own
        self.for_values = halves * len(SIDES) * len(quantities)
        self.for_groups = halves * len(SIDES) * (len(groups) + len(counted))
        self.totals: defaultdict[Group, Totals] = defaultdict(Totals)
        self.references: defaultdict[Group, Reference] = defaultdict(Reference)
        # The resolution is found on these values.
        self.trials: list[Trials] = []
        self.references_of_trials: defaultdict[Group, Reference] = defaultdict(Reference)

    def add(self, entry: Entry, is_tried: bool) -> None:
        group = Group.of(entry.quantity)
        self.totals[group].add(entry.quantity, entry.evidence)
        self.references[group].add(entry)
        if is_tried and entry.runs >= FEWEST_TRIED:
            self.trials.append(entry.trials)
            self.references_of_trials[group].add(entry)

    def p_alone(self, evidence: Evidence) -> Floats:
        """A value's p, after allowing for the number of values."""
        return self.for_values * evidence.chances.min(axis=0)

    def p_together(self) -> dict[tuple[Group, int], float]:
        """For each group and side, after allowing for their number."""
        return {
            (group, side): self.for_groups * float(chance)
            for group, totals in self.totals.items()
            for side, chance in enumerate(totals.chances(self.references[group]).ravel())
        }

    def _power(self, factor: float) -> float:
        """How often an error of this factor is noticed: upward or downward, whichever is harder."""
        noticed = np.zeros(2 * TRIALS, bool)
        totals = {group: Totals(2 * TRIALS) for group in self.references_of_trials}
        for trials in self.trials:
            evidence = trials.evidence(factor)
            noticed |= self.p_alone(evidence) <= LEVEL
            totals[Group.of(trials.quantity)].add(trials.quantity, evidence)
        for group, reference in self.references_of_trials.items():
            noticed |= self.for_groups * totals[group].chances(reference).min(axis=0) <= LEVEL
        return float(noticed.reshape(2, TRIALS).mean(axis=1).min())

    def resolution(self) -> float:
        """The smallest of the factors that is noticed nine times in ten."""
        place = bisect_left(FACTORS, True, key=lambda factor: self._power(factor) >= POWER)
        return float(FACTORS[place]) if place < len(FACTORS) else math.inf
