"""Tests of a guest against one of the paper's methods, or against another guest, on one problem."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.contrasts.scoring import Rule, Setting
from optrepro.workflows.contrasts.terms import seen_by
from optrepro.workflows.statistics.comparisons import holm, rank_test
from optrepro.workflows.statistics.intervals import LEVEL

OUTCOMES = BETTER, WORSE, UNDECIDED = ("better", "worse", "undecided")
SUGGESTED_RUNS = (5, 10, 15, 20, 30, 50, 100, 200, 500, 1000)


def outcome_of(p: float, guest_leads: bool) -> str:
    if p >= LEVEL:
        return UNDECIDED
    return BETTER if guest_leads else WORSE


class Pair(NamedTuple):
    problem: str
    guest: Setting
    opponent: Setting
    scores: tuple[Floats, Floats]
    wins: float  # the chance that a run of the guest is the better one
    plain_p: float
    p: float  # corrected for the number of pairs

    @property
    def outcome(self) -> str:
        return outcome_of(self.p, self.wins > 0.5)

    @property
    def within(self) -> int:
        """The evaluations after which both sides' values are taken."""
        return self.opponent.mark or self.guest.setup.budget


def pair_of(problem: str, rule: Rule, guest: Setting, opponent: Setting) -> Pair:
    sample = guest.sample
    if opponent.mark is not None:
        sample = sample.with_best(seen_by(guest.runs, guest.setup.budget, opponent.mark))
    scores = rule.scores(sample, opponent.sample)
    test = rank_test(*scores)
    return Pair(problem, guest, opponent, scores, 1 - test.larger, test.p, test.p)


def corrected(pairs: Sequence[Pair]) -> list[Pair]:
    return [pair._replace(p=p) for pair, p in zip(pairs, holm([each.plain_p for each in pairs]), strict=True)]


def _stretched(scores: Floats, size: int) -> Floats:
    """So many scores with the same distribution."""
    return np.quantile(scores, (np.arange(size) + 0.5) / size, method="inverted_cdf")


def runs_needed(pairs: Sequence[Pair], tests: int) -> int | None:
    """With how many runs the clearest of these pairs, among `tests`, would be decided if it went on as it began."""
    clearest = min(pairs, key=lambda pair: pair.plain_p)
    own, theirs = clearest.scores
    for size in SUGGESTED_RUNS:
        grown = _stretched(theirs, size) if clearest.opponent.runs else theirs  # the paper's runs are given
        if size > len(own) and tests * rank_test(_stretched(own, size), grown).p < LEVEL:
            return size
    return None
