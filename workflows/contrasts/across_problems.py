"""One answer across problems: running times, mean ranks with Friedman's test, and signed-rank tests.

A method that the paper runs in several settings on a problem counts there with the best of them.

References
----------
Demšar (2006), Statistical comparisons of classifiers over multiple data sets, JMLR 7, 1-30.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.common.arrays import Floats
from optrepro.workflows.contrasts.pairs import Pair, outcome_of
from optrepro.workflows.contrasts.scoring import GUEST, OWN, Algorithm, Rule, Setting, first_hits
from optrepro.workflows.runs.samples import TRACE_DIGITS, Sample
from optrepro.workflows.statistics.comparisons import friedman_test, holm, signed_rank_test
from optrepro.workflows.statistics.intervals import LEVEL
from optrepro.workflows.statistics.runtimes import expected_running_time


class Runtimes(NamedTuple):
    hits: Floats  # NaN for a run that did not reach the target within a guest's budget
    expected: float


class Ranking(NamedTuple):
    problems: Sequence[str]
    mean_ranks: Mapping[Algorithm, float]  # the best first
    p: float | None  # of Friedman's test, which needs three algorithms


class SignedRanks(NamedTuple):
    """A guest against one method, over the problems that they share."""

    guest: str
    method: Algorithm
    effects: Floats  # one for each problem
    p: float
    outcome: str


def _runtimes(rule: Rule, sample: Sample) -> Runtimes:
    budget = rule.setup.budget
    hits = np.where(first_hits(sample) <= budget, first_hits(sample), math.nan)
    return Runtimes(hits, expected_running_time(hits, np.minimum(sample.evaluations, budget)))


def runtimes_on(rule: Rule, settings: Sequence[Setting]) -> dict[Algorithm, Runtimes]:
    """Those of each algorithm that had the guests' target; none if the problem has no target."""
    found: dict[Algorithm, Runtimes] = {}
    if rule.setup.success is None or rule.setup.ladder or rule.has_front:
        return found
    for each in settings:
        if each.setup.success == rule.setup.success:
            runtimes = _runtimes(rule, each.sample)
            if each.algorithm not in found or runtimes.expected < found[each.algorithm].expected:
                found[each.algorithm] = runtimes
    return found


def _median_cost(rule: Rule, setting: Setting, mark: int | None) -> float:
    """After `mark` evaluations or at the end, to the digits that a stored trace has."""
    values = setting.sample.best
    if mark is not None and setting.sample.quartiles is not None:
        place = np.searchsorted(trace_marks(setting.setup.budget), min(mark, setting.setup.budget))
        values = setting.sample.quartiles[1, [place]]
    return float(f"{np.median(rule.costs(values)):.{TRACE_DIGITS}g}")


def standings_on(rule: Rule, settings: Sequence[Setting]) -> dict[Algorithm, tuple[float, ...]]:
    """What ranks the algorithms on a problem, lowest first: the expected running time, and then the median value.

    The first counts only where runs stop at a success, and the second only for those with no such time.
    """
    mark = min((each.mark for each in settings if each.mark), default=None)
    found: dict[Algorithm, tuple[float, ...]] = {}
    for each in settings:
        time = _runtimes(rule, each.sample).expected if rule.setup.stop_at_success else math.inf
        standing = (time,) if time < math.inf else (time, _median_cost(rule, each, mark))
        found[each.algorithm] = min(standing, found.get(each.algorithm, standing))
    return found


def common_ground(by_problem: Mapping[str, Mapping[Algorithm, object]]) -> tuple[list[str], list[Algorithm]]:
    """Problems, and the algorithms that ran on all of them.

    A paper may run a method on some problems only. Those that have all of its own methods are taken, if two do.
    """
    everyone = list(dict.fromkeys(each for own in by_problem.values() for each in own))
    wanted = {each for each in everyone if each.is_in(OWN)}
    problems = [problem for problem, own in by_problem.items() if wanted <= set(own)]
    if len(problems) < 2:
        problems = list(by_problem)
    return problems, [each for each in everyone if all(each in by_problem[problem] for problem in problems)]


def ranking(standings: Mapping[str, Mapping[Algorithm, tuple[float, ...]]]) -> Ranking | None:
    """None unless two problems have a guest and one of the paper's methods in common."""
    problems, algorithms = common_ground(standings)
    if len(problems) < 2 or all(each.role == GUEST for each in algorithms):
        return None
    rows = []
    for problem in problems:
        own = [standings[problem][each] for each in algorithms]
        rows.append(stats.rankdata([sorted(own).index(standing) for standing in own]))
    ranks = np.array(rows)
    means = dict(zip(algorithms, ranks.mean(axis=0).tolist(), strict=True))
    p = friedman_test(ranks) if len(algorithms) > 2 else None
    return Ranking(problems, {each: means[each] for each in sorted(means, key=means.__getitem__)}, p)


def signed_rank_tests(pairs: Sequence[Pair]) -> list[SignedRanks]:
    """Each guest against each method that it met on two problems or more, with Holm's correction.

    The effect sizes are tested against a draw. Unlike values or counts, they compare across problems.
    """
    met: dict[tuple[str, Algorithm], dict[str, float]] = {}
    for pair in pairs:
        own = met.setdefault((pair.guest.label, pair.opponent.algorithm), {})
        own[pair.problem] = min(pair.wins, own.get(pair.problem, pair.wins))
    effects = {key: np.array(list(own.values())) for key, own in met.items() if len(own) > 1}
    tests = [signed_rank_test(np.round(each - 0.5, 12)) for each in effects.values()]  # so that 0.3 ties with 0.7
    return [
        SignedRanks(guest, method, effects[guest, method], p, outcome_of(p, guest_leads))
        for (guest, method), (_, guest_leads), p in zip(effects, tests, holm([p for p, _ in tests]), strict=True)
    ]


def problems_needed(tests: int) -> int:
    """The fewest problems with which a signed-rank test, among so many, can decide anything."""
    return math.floor(math.log2(2 * tests / LEVEL)) + 1
