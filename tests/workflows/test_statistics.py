import math

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.simulation import DRAWS, Ends, Repeats, true_means, typical_sample
from optrepro.workflows.statistics.unseen import Reach, fitted_places, possible_places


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
    for counts in (repeats.unseen, (repeats.balls == 0).sum(axis=1), (repeats.balls == runs - 1).sum(axis=1)):
        shares = np.bincount(counts, minlength=new + 1) / DRAWS
        assert np.abs(shares.cumsum() - law.cdf(np.arange(new + 1))).max() < 0.02
    assert (repeats.balls.min(), repeats.balls.max()) == (0, runs)


@pytest.mark.parametrize(("runs", "new"), [(7, 2), (3, 6), (20, 9)])
def test_each_repeats_statistics_are_those_of_its_runs_written_out(runs, new):
    ours = np.sort(np.random.default_rng(0).gamma(2, 3, runs))
    repeats, place = Repeats(ours, new), Ends(np.array(-40.0), np.array(50.0))
    low, high = (np.sort(np.append(ours, end)[repeats.balls], axis=1) for end in place)
    assert np.allclose(repeats.means(place)[0], [low.mean(axis=1), high.mean(axis=1)])
    for rank in range(new):
        assert np.array_equal(repeats.order_statistics(rank, place)[0], [low[:, rank], high[:, rank]])
    (deviations,) = repeats.deviations(place)
    widest, some_seen = np.maximum(low.std(axis=1, ddof=1), high.std(axis=1, ddof=1)), repeats.unseen < new
    assert np.allclose(deviations.high[some_seen], widest[some_seen], atol=1e-6)
    at_the_mean = np.where(repeats.balls == runs, repeats.means_of_seen()[:, None], np.append(ours, 0)[repeats.balls])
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
    low, high = intervals.central(true_means(ours, place))
    assert (100 - low, high - 100) == pytest.approx([student / math.sqrt(200)] * 2, rel=0.15)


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


def test_a_typical_sample_keeps_our_mean():
    assert typical_sample(np.array([0.0, 2, 4, 10]), 2).tolist() == [1, 7]
    assert typical_sample(np.array([0.0, 3, 9]), 2).tolist() == [1, 7]
    assert typical_sample(np.array([0.0, 6]), 3).tolist() == [0, 3, 6]
