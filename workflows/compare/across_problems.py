"""One answer across problems: running times, mean ranks with Friedman's test, and signed-rank tests.

A method that the paper runs in several settings on a problem counts there with the best of them.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.common.arrays import Floats
from optrepro.workflows.compare.contrasts import BETTER, LEVEL, UNDECIDED, WORSE, Pair
from optrepro.workflows.compare.effect_sizes import mean_effect_interval
from optrepro.workflows.compare.paper_side import BASELINE, OWN, Opponent
from optrepro.workflows.compare.scoring import Rule, first_hits, stored_side
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.comparisons import friedman_test, holm, signed_rank_test
from optrepro.workflows.statistics.runtimes import expected_running_time
from optrepro.workflows.study.cells import Setup

GUEST = "guest"
DIGITS = 7  # of the stored traces


class Entrant(NamedTuple):
    """A guest, or one of the paper's methods."""

    name: str
    shown: str  # with the mark of a changed method
    group: str  # GUEST, OWN or BASELINE

    @classmethod
    def of(cls, opponent: Opponent) -> "Entrant":
        return cls(opponent.method.name, opponent.method.shown, OWN if OWN in opponent.groups else BASELINE)


class Result(NamedTuple):
    """An entrant's runs on one problem, in one setting."""

    entrant: Entrant
    setup: Setup
    sample: Sample


class Runtimes(NamedTuple):
    hits: Floats  # NaN for a run that did not reach the target within a guest's budget
    expected: float


class Ranking(NamedTuple):
    problems: Sequence[str]
    mean_ranks: Mapping[Entrant, float]  # the best first
    p: float | None  # of Friedman's test, which needs three entrants


class SignedRanks(NamedTuple):
    """A guest against one method, over the problems that they share."""

    guest: str
    method: Entrant
    effects: Floats  # one for each problem
    guest_leads: bool  # by the sum of the signed ranks
    p: float

    @property
    def interval(self) -> tuple[float, float]:
        return mean_effect_interval(self.effects)

    @property
    def outcome(self) -> str:
        if self.p >= LEVEL:
            return UNDECIDED
        return BETTER if self.guest_leads else WORSE


def _runtimes(rule: Rule, sample: Sample) -> Runtimes:
    budget = rule.setup.budget
    hits = np.where(first_hits(sample) <= budget, first_hits(sample), math.nan)
    return Runtimes(hits, expected_running_time(hits, np.minimum(sample.evaluations, budget)))


def runtimes_on(rule: Rule, results: Sequence[Result]) -> dict[Entrant, Runtimes]:
    """Those of each entrant that had the guests' target; none if the problem has no target."""
    found: dict[Entrant, Runtimes] = {}
    if rule.setup.success is None or rule.setup.ladder or rule.has_front:
        return found
    for entrant, setup, sample in results:
        if setup.success == rule.setup.success:
            runtimes = _runtimes(rule, sample)
            if entrant not in found or runtimes.expected < found[entrant].expected:
                found[entrant] = runtimes
    return found


def _median_value(rule: Rule, result: Result, mark: int | None) -> float:
    """After `mark` evaluations or at the end, as a number to be minimised."""
    if mark is None or result.sample.quartiles is None:
        values = rule.sign * stored_side(result.sample).values
    else:
        place = np.searchsorted(trace_marks(result.setup.budget), min(mark, result.setup.budget))
        values = rule.sign * result.sample.quartiles[1, [place]]
    return float(f"{np.median(np.where(np.isnan(values), math.inf, values)):.{DIGITS}g}")


def standings_on(rule: Rule, results: Sequence[Result]) -> dict[Entrant, tuple[float, float]]:
    """What ranks the entrants on a problem, lowest first: the expected running time, and then the median value.

    The first counts only where runs stop at a success, and the second only for those with no such time.
    """
    mark = min((each.sample.seen_at for each in results if each.sample.seen_at), default=None)
    found: dict[Entrant, tuple[float, float]] = {}
    for result in results:
        time = _runtimes(rule, result.sample).expected if rule.setup.stop_at_success else math.inf
        standing = (time, 0.0 if time < math.inf else _median_value(rule, result, mark))
        found[result.entrant] = min(standing, found.get(result.entrant, standing))
    return found


def common_ground(entrants: Mapping[str, Sequence[Entrant]]) -> tuple[list[str], list[Entrant]]:
    """Problems, and the entrants that ran on all of them.

    A paper may run a method on some problems only. Those that have all of its own methods are taken, if two do.
    """
    everyone = list(dict.fromkeys(each for own in entrants.values() for each in own))
    wanted = {each for each in everyone if each.group == OWN}
    problems = [problem for problem, own in entrants.items() if wanted <= set(own)]
    if len(problems) < 2:
        problems = list(entrants)
    return problems, [each for each in everyone if all(each in entrants[problem] for problem in problems)]


def ranking(standings: Mapping[str, Mapping[Entrant, tuple[float, float]]]) -> Ranking | None:
    """None unless two problems have a guest and one of the paper's methods in common."""
    problems, entrants = common_ground({problem: list(own) for problem, own in standings.items()})
    if len(problems) < 2 or all(each.group == GUEST for each in entrants):
        return None
    rows = []
    for problem in problems:
        own = [standings[problem][each] for each in entrants]
        rows.append(stats.rankdata([sorted(own).index(standing) for standing in own]))
    ranks = np.array(rows)
    p = None
    if len(entrants) > 2:
        p = friedman_test(ranks)
    means = dict(zip(entrants, ranks.mean(axis=0).tolist(), strict=True))
    return Ranking(problems, dict(sorted(means.items(), key=lambda item: item[1])), p)


def _signed_ranks(guest: str, method: Entrant, effects: Floats) -> SignedRanks:
    """Wilcoxon's test of the effect sizes against a draw. Unlike values or counts, they compare across problems."""
    p, guest_leads = signed_rank_test(np.round(effects - 0.5, 12))
    return SignedRanks(guest, method, effects, guest_leads, p)


def signed_rank_tests(pairs: Sequence[Pair]) -> list[SignedRanks]:
    """Each guest against each method that it met on two problems or more, with Holm's correction."""
    effects: dict[tuple[str, Entrant], dict[str, float]] = {}
    for pair in pairs:
        assert pair.opponent is not None
        own = effects.setdefault((pair.guest, Entrant.of(pair.opponent)), {})
        own[pair.problem] = min(pair.wins, own.get(pair.problem, 1.0))
    tests = [_signed_ranks(*key, np.array(list(own.values()))) for key, own in effects.items() if len(own) > 1]
    if not tests:
        return []
    return [test._replace(p=p) for test, p in zip(tests, holm([each.p for each in tests]), strict=True)]


def problems_needed(tests: int) -> int:
    """The fewest problems with which a signed-rank test, among so many, can decide anything."""
    return math.floor(math.log2(2 * tests / LEVEL)) + 1
