import math

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.chances import DOWN, UP, MeanTail, Tail, far_chance
from optrepro.workflows.statistics.simulation import (
    DRAWS,
    Ends,
    Repeats,
    true_means,
    typical_rank,
    typical_set,
    unseen_chances,
)
from optrepro.workflows.statistics.unseen import Reach, far_places, fitted_places, possible_places


def ones(count, size):
    return (np.arange(size) < count).astype(float)


def quantiles(law, runs):
    return law.ppf((np.arange(runs) + 0.5) / runs)


@pytest.mark.parametrize(
    ("ours", "runs", "new"), [(0, 60, 30), (37, 100, 100), (100, 100, 100), (3, 200, 30), (1, 2, 9)]
)
def test_a_count_is_predicted_by_fishers_test(ours, runs, new):
    def kept(k):
        table = [[k, new - k], [ours, runs - ours]]
        return min(stats.fisher_exact(table, side).pvalue for side in ("less", "greater")) > 0.005

    counts = [k for k in range(new + 1) if kept(k)]
    assert intervals.predicted_counts(ours, runs, new) == (counts[0], counts[-1])


@pytest.mark.parametrize(("successes", "runs"), [(0, 20), (1, 20), (7, 20), (19, 20), (20, 20)])
def test_a_rate_gets_clopper_and_pearsons_interval(successes, runs):
    low, high = stats.binomtest(successes, runs).proportion_ci(0.99)
    assert intervals.rate(successes, runs) == pytest.approx((100 * successes / runs, 100 * low, 100 * high))


@pytest.mark.parametrize(("runs", "new"), [(5, 3), (30, 25), (12, 40)])
def test_the_urn_draws_each_ball_by_the_beta_binomial_law(runs, new):
    repeats, law = Repeats(np.arange(float(runs)), new), stats.betabinom(new, 1, runs)
    for counts in (
        repeats.unseen.astype(int),
        (repeats.balls == 0).sum(axis=0),
        (repeats.balls == runs - 1).sum(axis=0),
    ):
        shares = np.bincount(counts, minlength=new + 1) / DRAWS
        assert np.abs(shares.cumsum() - law.cdf(np.arange(new + 1))).max() < 0.02
    assert (repeats.balls.min(), repeats.balls.max()) == (0, runs)
    assert unseen_chances(runs, new) == pytest.approx(law.sf(np.arange(new + 1) - 1), abs=1e-12)


@pytest.mark.parametrize(("runs", "new"), [(7, 2), (3, 6), (20, 9)])
def test_each_repeats_statistics_are_those_of_its_runs_written_out(runs, new):
    ours = np.sort(np.random.default_rng(0).gamma(2, 3, runs))
    repeats, place = Repeats(ours, new), Ends(np.array(-40.0), np.array(50.0))
    low, high = (np.sort(np.append(ours, end)[repeats.balls.T], axis=1) for end in place)
    assert np.allclose(repeats.means(place)[0], [low.mean(axis=1), high.mean(axis=1)])
    for rank in range(new):
        assert np.array_equal(repeats.order_statistics(rank, place)[0], [low[:, rank], high[:, rank]])
    (deviations,) = repeats.deviations(place)
    widest, some_seen = np.maximum(low.std(axis=1, ddof=1), high.std(axis=1, ddof=1)), repeats.unseen < new
    assert np.allclose(deviations.high[some_seen], widest[some_seen], atol=1e-6)
    at_the_mean = np.where(repeats.balls == runs, repeats.means_of_seen, np.append(ours, 0)[repeats.balls]).T
    assert np.allclose(deviations.low, at_the_mean.std(axis=1, ddof=1), atol=1e-6)


def test_an_unseen_run_at_infinity_moves_only_the_repeats_that_draw_it():
    repeats = Repeats(np.full(9, 0.1), 4)
    (means,) = repeats.means(Ends(np.array(-math.inf), np.array(math.inf)))
    assert np.array_equal(means.high, np.where(repeats.unseen > 0, math.inf, 0.1))


@pytest.mark.parametrize(("runs", "bounds"), [(200, (0, 199)), (400, (1, 398)), (190, (-math.inf, math.inf))])
def test_one_run_is_bounded_by_our_order_statistics_from_200_runs_on(runs, bounds):
    anywhere = Ends(np.array(-math.inf), np.array(math.inf))
    assert intervals.central(Repeats(np.arange(float(runs)), 1).order_statistics(0, anywhere)[0]) == bounds


def test_the_mean_of_a_normal_sample_gets_about_students_intervals():
    ours = quantiles(stats.norm(100), 200)
    place, student = fitted_places(ours, Reach()), stats.t.ppf(0.995, 199)
    low, high = intervals.central(Repeats(ours, 50).means(place)[0])
    assert (high - low) / 2 == pytest.approx(student * math.sqrt(1 / 200 + 1 / 50), rel=0.1)
    low, high = intervals.central(true_means(ours, Ends(np.array(100.0), np.array(100.0))))
    assert (100 - low, high - 100) == pytest.approx([student / math.sqrt(200)] * 2, rel=0.07)
    wider = intervals.central(true_means(ours, place))
    assert (100 - wider[0], wider[1] - 100) == pytest.approx([1.1 * student / math.sqrt(200)] * 2, rel=0.09)


def test_the_true_mean_of_zeros_and_ones_gets_clopper_and_pearsons_interval():
    found = intervals.central(true_means(ones(3, 20)[::-1], Ends(np.array(0.0), np.array(1.0))))
    assert 100 * np.array(found) == pytest.approx(intervals.rate(3, 20)[1:], rel=0.1)


@pytest.mark.parametrize(
    ("ours", "reach", "places"),
    [
        ([2, 3], Reach(1, 9), (1, 9)),
        ([2, 3, 10], Reach(1, 9), (1, math.inf)),
        ([2, 3], Reach(2.5, 2.6), (-math.inf, math.inf)),
        ([2, 3], Reach(2.000001, 2.999999), (2, 3)),
        ([2, 3], Reach(least=1), (1, math.inf)),
        ([2, 3], Reach(most=9), (-math.inf, 9)),
        (np.linspace(20, 21, 100), Reach(), (0, math.inf)),
        ([0, 0], Reach(), (0, math.inf)),
        (np.linspace(-21, -20, 100), Reach(), (-math.inf, 0)),
        ([-5, 0], Reach(), (-math.inf, math.inf)),
    ],
)
def test_where_an_unseen_run_may_lie(ours, reach, places):
    assert possible_places(np.array(ours, float), reach) == places


def test_a_run_may_change_sign_where_the_tail_of_ours_reaches_across_zero():
    ours = quantiles(stats.lognorm(math.log(10)), 30) - 450
    assert possible_places(ours, Reach()).high > 1e4 and possible_places(-ours[::-1], Reach()).low < -1e4


def test_a_tail_is_fitted_to_the_logarithms_of_the_distances_from_the_optimum():
    """Ten excesses that sum to s put the median of the next at s (2^(1/10) - 1)."""
    median = 55 * (2**0.1 - 1)
    low, high = fitted_places(7 + np.exp(np.arange(15.0)), Reach(least=7))
    assert np.median(np.log(high - 7)) == pytest.approx(14 + median, abs=0.2)
    assert np.median(np.log(np.maximum(low - 7, 1e-300))) == pytest.approx(-median, abs=0.2)
    mirrored = fitted_places(np.sort(-7 - np.exp(np.arange(15.0))), Reach(most=-7))
    assert np.allclose(mirrored.low, -high) and np.allclose(mirrored.high, -low)
    low, high = fitted_places(np.arange(-5.0, 6), Reach())
    assert (np.median(low), np.median(high)) == pytest.approx((-5 - median, 5 + median), abs=0.2)
    skewed = np.exp(np.arange(15.0)) - 5
    assert np.allclose(fitted_places(skewed - 450, Reach()).high + 450, fitted_places(skewed, Reach()).high)


def test_no_tail_is_made_up_beyond_a_pile_of_equal_runs_or_past_the_reach():
    low, high = fitted_places(np.r_[np.zeros(59), 500], Reach(0, 510))
    assert (low == 0).all() and high.min() > 500 and high.max() == 510


def test_a_few_stuck_runs_are_not_taken_for_a_tail_of_many_powers_of_ten():
    stuck = [0.007, 0.01, 0.015]
    at_zero, near_zero = (
        fitted_places(np.r_[rest, stuck], Reach(0)).high for rest in (np.zeros(27), np.logspace(-20, -17, 27))
    )
    assert near_zero == pytest.approx(at_zero) and near_zero.max() < 0.1
    assert np.median(fitted_places(np.logspace(-63, -3, 30), Reach(0)).high) > 1


def test_a_typical_set_has_about_the_median_mean_whatever_the_order_of_the_runs():
    rng = np.random.default_rng(0)
    ours = rng.lognormal(0, 2, 200)
    chosen = typical_set(ours, 30)
    means = np.array([rng.choice(ours, 30, replace=False).mean() for _ in range(1000)])
    assert len(set(chosen)) == 30 and 0.35 < (means < ours[chosen].mean()).mean() < 0.65
    assert np.sort(ours)[typical_set(np.sort(ours), 30)].tolist() == ours[chosen].tolist()


def test_the_typical_best_and_worst_of_a_few_runs_are_their_medians():
    assert [typical_rank(rank, 1000, 10) for rank in (0, 9)] == [int(1000 * (1 - 0.5**0.1)), int(1000 * 0.5**0.1)]


@pytest.mark.parametrize(("side", "sign"), [(UP, 1), (DOWN, -1)])
def test_a_tail_counts_the_repeats_and_goes_on_beyond_them(side, sign):
    outcomes = np.random.default_rng(0).permutation(sign * quantiles(stats.expon, DRAWS))
    tail, scores = Tail.with_scores(outcomes, side, 1e-12)
    assert tail.chances(sign * np.array([-1, 1, 3, 5])) == pytest.approx(np.exp([0, -1, -3, -5]), rel=0.04)
    assert np.exp(-20) < tail.chances(sign * 20) < np.exp(-18) and tail.chances(sign * 50) == 1e-12
    assert scores == pytest.approx(-np.log(tail.chances(outcomes)), abs=1e-5)


@pytest.mark.parametrize(("side", "sign"), [(UP, 1), (DOWN, -1)])
def test_the_chance_of_a_mean_far_out_is_that_of_the_unseen_runs_which_its_deviation_needs(side, sign):
    """A mean of 1 with a deviation of 1.05 takes 12 runs of 25, and they must be the 12 farthest of all 51."""
    tail = MeanTail(Repeats(np.zeros(26), 25), sign * math.inf, side)
    assert tail.chances(sign, 1.05) == pytest.approx(math.comb(25, 12) / math.comb(51, 12))
    assert tail.chances(sign, 0.0) == pytest.approx(1 / math.comb(51, 25), rel=1e-9, abs=0)
    limited = MeanTail(Repeats(np.zeros(26), 25), sign * 10, side)  # three runs at the limit, at least
    assert limited.chances(sign, 99.0) == pytest.approx(math.comb(25, 3) / math.comb(51, 3))


def test_the_chance_of_a_mean_is_near_that_of_the_repeats_written_out():
    repeats, deviation = Repeats(quantiles(stats.gamma(4), 40), 25), 2.0
    unseen, others = repeats.unseen, repeats.means_of_seen
    farthest = others + unseen / 25 * (repeats.ours[-1] - others)
    outcomes = np.maximum(others + deviation * np.sqrt(unseen / (25 - unseen)), farthest)
    means = np.quantile(outcomes, [0.5, 0.9, 0.99])
    assert MeanTail(repeats, math.inf, UP).chances(means, deviation) == pytest.approx([0.5, 0.1, 0.01], rel=0.2)


@pytest.mark.parametrize(("runs", "new"), [(30, 30), (100, 25), (10, 51)])
def test_a_run_is_stuck_far_out_no_more_often_than_with_the_worst_local_minimum(runs, new):
    free = np.linspace(0, 1, 100_001)
    assert far_chance(runs, new) == pytest.approx((free**runs * (1 - free**new)).max(), rel=1e-4)
    assert far_places(np.array([2.0, 3]), Reach(least=1)) == (-97, 201)
