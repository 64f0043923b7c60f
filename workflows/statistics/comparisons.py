"""Tests of whether samples differ. Each p-value is that of a permutation test, so it holds for few or tied runs."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special, stats

from optrepro.common.arrays import Bools, Floats, Ints

MOST_ADDITIONS = 4e8  # for the exact law of a rank sum; that takes about a twentieth of a second
RESAMPLES = 9999  # of Friedman's test, where there are more arrangements than that


class RankTest(NamedTuple):
    p: float  # twice the smaller tail
    larger: float  # the chance that a run of the first sample has the larger value; ties count half


def rate_test(first: Floats | Bools, second: Floats | Bools) -> Any:
    """Fisher's exact test on arrays of 0 and 1, as twice the smaller tail. Runs lie along the last axis."""
    count, size = first.sum(axis=-1), first.shape[-1]
    law = (size + second.shape[-1], count + second.sum(axis=-1), size)
    return np.minimum(2 * np.minimum(stats.hypergeom.cdf(count, *law), stats.hypergeom.sf(count - 1, *law)), 1.0)


@lru_cache(maxsize=8)
def _subset_sums(scores: tuple[int, ...], most: int) -> Floats:
    """Row k has the chances of each sum, 0, 1, 2 and so on, of k scores drawn from these, which ascend."""
    ways = np.zeros((most + 1, most * scores[-1] + 1))
    ways[0, 0] = 1
    for score in scores:
        reach = (most - 1) * score + 1  # no smaller subset has a sum beyond this yet
        ways[1:, score : score + reach] += ways[:-1, :reach]
    return ways / ways.sum(axis=1, keepdims=True)


def _exact_tail(scores: Ints, counts: Ints, size: int, observed: int) -> float | None:
    """The smaller tail of the sum of `size` runs' scores, or None if counting it would take too long.

    `counts` runs have each of the `scores`. Those with the commonest score need no counting: only their number matters.
    """
    commonest = scores[counts.argmax()]
    others = np.repeat(scores, counts * (scores != commonest))
    most = min(size, others.size)
    if others.size * most**2 * float(max(scores[-1], others.size)) > MOST_ADDITIONS:
        return None
    chances = _subset_sums(tuple(others.tolist()), most)
    drawn = np.arange(most + 1)[:, np.newaxis]  # how many of the sample's runs are among the others
    joint = stats.hypergeom.pmf(drawn, counts.sum(), others.size, size) * chances
    sums = np.arange(chances.shape[1]) + (size - drawn) * commonest
    return float(min(joint[sums <= observed].sum(), joint[sums >= observed].sum()))


def _saddlepoint_tail(scores: Ints, counts: Ints, size: int, observed: int) -> float:
    """The same tail by Skovgaard's approximation, which unlike the normal one holds far out and with many ties.

    Each run joins the sample by the toss of a coin, and the sum is conditioned on the sample's having its size.
    """
    runs = counts.sum()
    share = size / runs
    mean = counts @ scores / runs
    deviation = math.sqrt(counts @ (scores - mean) ** 2 / runs)
    excess = observed - size * mean
    distance = max(abs(excess) - 0.5, 0) / deviation  # half a step nearer, since the sum is a whole number
    null_variance = runs * share * (1 - share)
    if distance**2 < 0.01 * null_variance:  # the formula below is 0 / 0 at the mean
        return float(special.ndtr(-distance / math.sqrt(null_variance)))
    design = np.array([np.ones(scores.size), np.sign(excess) * (scores - mean) / deviation])
    totals = np.array([size, distance])

    def log_odds(tilt: Floats) -> Floats:
        return special.logit(share) + tilt @ design

    def exponent(tilt: Floats) -> float:
        return counts @ (np.logaddexp(0, log_odds(tilt)) + math.log1p(-share)) - tilt @ totals

    def gradient(tilt: Floats) -> Floats:
        return design @ (counts * special.expit(log_odds(tilt))) - totals

    def hessian(tilt: Floats) -> Floats:
        return (design * counts * special.expit(log_odds(tilt)) * special.expit(-log_odds(tilt))) @ design.T

    saddle = optimize.minimize(exponent, np.zeros(2), jac=gradient, hess=hessian, method="trust-exact").x
    w = math.sqrt(-2 * exponent(saddle))
    u = 2 * deviation * math.sinh(saddle[1] / deviation / 2) * math.sqrt(np.linalg.det(hessian(saddle)) / null_variance)
    return float(special.ndtr(-w - math.log(u / w) / w))


def rank_test(first: Floats, second: Floats) -> RankTest:
    """Mann and Whitney's test, given the ties. NaN ranks above all.

    The p-value is exact if a sample is small or most runs are tied. Otherwise it is a saddlepoint approximation.

    References
    ----------
    Mann and Whitney (1947), Annals of Mathematical Statistics 18, 50-60.
    Skovgaard (1987), Saddlepoint expansions for conditional distributions, Journal of Applied Probability 24, 875-887.
    """
    pooled = np.concatenate([first, second])
    _, places, counts = np.unique(np.where(np.isnan(pooled), math.inf, pooled), return_inverse=True, return_counts=True)
    doubled_ranks = 2 * np.cumsum(counts) - counts + 1  # tied runs share the mean of their ranks
    own, other = places[: first.size], places[first.size :]
    larger = float(doubled_ranks[own].sum() - own.size * (own.size + 1)) / (2 * own.size * other.size)
    if counts.size <= 2:  # with two values the rank sum is a count
        return RankTest(float(rate_test(own == 1, other == 1)), larger)

    scores = doubled_ranks - doubled_ranks[0]
    scores //= np.gcd.reduce(scores)
    smaller = min(own, other, key=len)
    law = (scores, counts, smaller.size, int(scores[smaller].sum()))
    tail = _exact_tail(*law)
    if tail is None:
        tail = _saddlepoint_tail(*law)
    return RankTest(min(2 * tail, 1.0), larger)


def signed_rank_test(differences: Floats) -> tuple[float, bool]:
    """Wilcoxon's test, exact given the ties: twice the smaller tail, and whether the positive ranks weigh more.

    Differences of 0 are left out.

    References
    ----------
    Wilcoxon (1945), Individual comparisons by ranking methods, Biometrics Bulletin 1, 80-83.
    """
    differences = differences[differences != 0]
    doubled_ranks = (2 * stats.rankdata(np.abs(differences))).astype(int)
    chances = np.ones(1)  # of each sum of the positive ranks, when a coin gives the signs
    for rank in doubled_ranks:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    positive, negative = doubled_ranks[differences > 0].sum(), doubled_ranks[differences < 0].sum()
    return min(2 * float(chances[: min(positive, negative) + 1].sum()), 1.0), bool(positive > negative)


def friedman_test(ranks: Floats) -> float:
    """The p-value for a row of ranks on each problem: by all permutations within rows, or by 9,999 seeded ones.

    References
    ----------
    Friedman (1937), Journal of the American Statistical Association 32, 675-701.
    """

    def spread(*columns: Floats, axis: int) -> Floats:
        """Friedman's statistic grows with this."""
        return np.sum([column.sum(axis=axis) ** 2 for column in columns], axis=0)

    test = stats.permutation_test(
        ranks.T, spread, permutation_type="samples", n_resamples=RESAMPLES, batch=1000, alternative="greater", rng=1
    )
    return float(test.pvalue)


def holm(p_values: Sequence[float]) -> Floats:
    """Holm's correction for the number of tests.

    References
    ----------
    Holm (1979), A simple sequentially rejective multiple test procedure, Scandinavian Journal of Statistics 6, 65-70.
    """
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0)
