"""The rules for a claim in words, and the intervals that decide it, on made-up runs."""

import math

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.study.claims import Claim, Series, gain, of_means, of_medians, rate
from optrepro.workflows.verdicts import judging
from optrepro.workflows.verdicts.estimates import estimate
from optrepro.workflows.verdicts.judging import judge_claim, judge_reading

from .made_up_runs import ending, made_up, normal, succeeding

TWO_CELLS = [("0", "v"), ("1", "v")]


def only(centre):
    return centre


def limited(cells, least, most):
    return [Series(str(cell), "v", reach=Reach(least, most)) for cell in range(cells)]


def interval(quantity, *runs):
    return estimate(quantity, made_up([ending(each) for each in runs])).interval


@pytest.mark.parametrize(("count", "verdict"), [(90, "reproduced"), (53, "inconclusive"), (10, "not reproduced")])
def test_a_claimed_difference_must_be_shown_and_is_set_against_the_papers_own_tables(count, verdict):
    samples = made_up([succeeding(count, 100), succeeding(50, 100)])
    printed = {("0", "v", "success"): 0.2, ("1", "v", "success"): 0.3}
    better = Claim("a", "It is better", "points", gain([("0", "v")], [("1", "v")]), above=0)
    worse = Claim("a", "The other is worse", "points", gain([("1", "v")], [("0", "v")]), below=0)
    for claim, sign in ((better, 1), (worse, -1)):
        found = judge_claim(claim, samples, printed)
        assert (found.verdict, found.regenerated, found.own) == (verdict, sign * (count - 50), sign * -10)
        assert found.contradicted and not judge_claim(claim, samples, {}).contradicted


def test_a_verdict_that_our_own_choice_decides_is_inconclusive():
    samples, quantity = made_up([succeeding(10, 100)]), rate("0", "v")
    claims = [
        Claim("a", "", "", quantity, above=50),
        Claim("a", "", "", quantity.but(our_choice="the step size"), above=50),
        Claim("a", "", "", quantity, above=50, refutable=False),
        Claim("a", "", "", quantity, above=50, not_judged="it is about time"),
    ]
    found = [judge_claim(claim, samples, {}) for claim in claims]
    assert [each.verdict for each in found] == ["not reproduced", "inconclusive", "inconclusive", "not judged"]
    assert "the step size" in found[1].reason


def test_a_mean_has_no_end_where_a_run_has_none_and_none_beyond_the_optimum():
    mean = of_means(only, TWO_CELLS[:1])
    assert 0 <= interval(mean, np.r_[np.zeros(5), 100]).low < 0.1
    assert interval(mean, normal(10, 1)) == pytest.approx((10, 9.84, math.inf), abs=0.02)
    assert interval(mean, np.zeros(400)) == (0, 0, math.inf)
    assert interval(mean, [1, 2, 3, 4]) == pytest.approx((2.5, math.nan, math.nan), nan_ok=True)
    assert math.isfinite(interval(mean, [1, 2, 3, 4, 5]).low)


def test_the_mean_of_equal_runs_allows_for_as_many_at_the_limit_as_could_have_gone_unseen():
    unseen = 1 - 0.005 ** (1 / 30)
    assert interval(of_means(only, limited(1, 0, 4)), np.ones(30)) == pytest.approx(
        (1, 1 - unseen, 1 + 3 * unseen), rel=0.03
    )


def test_a_rare_local_minimum_wins_no_claim_on_means_and_medians_still_decide():
    # The first method would have the worse mean if one of its runs in 50 ended at 4. None of these 30 does.
    samples = made_up([ending(normal(1e-8, 1e-9, 30)), ending(normal(1e-2, 1e-3, 30))])
    for bound in ({"below": 1}, {"within": (0.9e-6, 1.1e-6)}):
        on_means, on_medians = (
            judge_claim(Claim("a", "", "", measure(np.divide, TWO_CELLS), **bound), samples, {})
            for measure in (of_means, of_medians)
        )
        assert (on_means.verdict, on_medians.verdict) == ("inconclusive", "reproduced")
        assert "how far a rare run could move a mean" in on_means.reason


def test_the_optimum_alone_can_refute_a_claim_on_a_mean():
    claim = Claim("a", "", "", of_means(only, TWO_CELLS[:1]), below=5)
    assert judge_claim(claim, made_up([ending(normal(10, 1))]), {}).verdict == "not reproduced"


def test_a_function_of_means_takes_each_to_the_side_that_matters():
    samples = made_up([ending(normal(20, 2)), ending(normal(10, 2))])
    found = estimate(of_means(np.subtract, limited(2, 0, 30)), samples)
    reach = stats.norm.ppf(0.995) * 2 * math.sqrt(2 / 400)
    assert reach < found.interval.high - 10 < 10 - found.interval.low < 1.5 * reach
    assert found.error == pytest.approx(2 * math.sqrt(2 / 400), rel=0.1)
    low, high = estimate(of_means(np.subtract, limited(2, 0, 1000)).but(runs=100), samples).possible
    assert 10 - low == pytest.approx(high - 10, rel=0.3) and 25 < high - 10 < 45


def test_a_mean_that_a_maximum_passes_over_still_moves_to_the_side_that_matters():
    runs, cells = (normal(10, 2, 20), normal(9.9, 2, 20)), limited(2, 0, 20)
    plain = interval(of_means(np.maximum, cells), *runs)
    negated = interval(of_means(lambda *means: -np.maximum(*means), cells), *runs)
    assert (negated.low, negated.high) == (-plain.high, -plain.low)


@pytest.mark.parametrize("step", [0, 1e-3])
def test_the_largest_of_nearly_equal_means_is_no_surer_than_one_of_them(step):
    runs = [normal(10 + step * cell, 2, 100) for cell in range(8)]
    one = interval(of_means(only, limited(1, 0, 20)), runs[0])
    largest = interval(of_means(lambda *means: np.max(means, axis=0), limited(8, 0, 20)), *runs)
    assert largest.low < one.low and largest.high > one.high


@pytest.mark.parametrize("runs", [8, 9, 30, 51, 400])
def test_a_median_gets_the_interval_of_the_sign_test(runs):
    ours = 10 ** normal(0, 2, runs)
    exact = stats.quantile_test(ours).confidence_interval(0.99)
    assert interval(of_medians(only, TWO_CELLS[:1]), ours) == (np.median(ours), *exact)


def test_seven_runs_set_a_median_no_limit():
    assert interval(of_medians(only, TWO_CELLS[:1]), np.arange(1, 8)) == (4, 0, math.inf)


def test_several_medians_are_taken_at_the_ends_of_intervals_that_hold_together():
    ours = np.arange(1.0, 101)
    low, high = stats.quantile_test(ours).confidence_interval(0.995)
    assert interval(of_medians(np.divide, TWO_CELLS), ours, 2 * ours) == (0.5, low / high / 2, high / low / 2)


def test_pooled_series_are_averaged_before_they_are_combined():
    runs = [normal(centre, 1, 100) for centre in (10, 30, 5, 15)]
    pooled = interval(of_means(np.divide, limited(4, 0, 40)).but(pooled=2), *runs)
    written_out = interval(of_means(lambda a, b, c, d: (a + b) / (c + d), limited(4, 0, 40)), *runs)
    assert pooled == pytest.approx(written_out) and pooled.estimate == pytest.approx(2)


def test_a_claim_is_set_against_the_printed_values_of_its_own_statistic(monkeypatch):
    claims = [Claim("a", "", "", measure(np.divide, TWO_CELLS), below=1) for measure in (of_means, of_medians)]
    monkeypatch.setattr(judging, "claims_of", lambda samples: claims)
    rows = [(0, "mean", 30), (1, "mean", 20), (0, "median", 10), (1, "median", 20)]
    verdicts = judge_reading(made_up([ending(normal(10, 1)), ending(normal(20, 1))], rows)).verdicts
    assert [(each.own, each.contradicted) for each in verdicts[-2:]] == [(1.5, True), (0.5, False)]


@pytest.mark.parametrize(("mean", "reach"), [(0.6, Reach(most=0.8)), (-6000, Reach(-8380))])
def test_a_ratio_has_no_interval_if_its_divisor_may_be_zero(mean, reach):
    ratio = of_means(np.divide, [Series(*cell, reach=reach) for cell in TWO_CELLS])
    runs = mean * normal(1.25, 0.01, 100), mean * normal(1, 0.01, 100)
    assert interval(ratio, *runs) == pytest.approx((1.25, -math.inf, math.inf))
    assert interval(of_medians(np.divide, TWO_CELLS), *runs) == pytest.approx((1.25, 1.25, 1.25), rel=0.01)
    assert interval(of_medians(np.divide, TWO_CELLS), runs[0], normal(0.3, 1, 30))[1:] == (-math.inf, math.inf)


def test_a_function_that_rises_and_falls_has_no_interval():
    distance = of_medians(lambda first, second: np.abs(first - second), TWO_CELLS)
    assert interval(distance, normal(10, 1), normal(10.01, 1))[1:] == (-math.inf, math.inf)
    assert interval(distance, normal(10, 1), normal(20, 1)) == pytest.approx((10, 9.6, 10.4), abs=0.05)


def test_a_median_that_is_infinite_or_tiny_still_moves_to_the_side_that_matters():
    mostly_never, always = np.r_[np.full(14, 100.0), np.full(16, math.inf)], np.full(30, 200.0)
    assert interval(of_medians(np.divide, TWO_CELLS), mostly_never, always) == (math.inf, 0.5, math.inf)
    mostly_solved = np.r_[np.full(16, 1e-20), np.full(14, 2.0)]
    assert interval(of_medians(np.subtract, TWO_CELLS), np.ones(30), mostly_solved) == (1, -1, 1)


def test_a_ratio_that_a_maximum_passes_over_counts_at_both_ends():
    largest = of_medians(lambda a, b, c, d: np.maximum(a / b, c / d), [(str(cell), "v") for cell in range(4)])
    steady, scattered = np.full(30, 10.0), np.r_[np.full(14, 5.0), np.full(16, 20.0)]
    assert interval(largest, steady, steady, steady, scattered) == (1, 1, 2)


def test_a_claim_does_not_assume_that_runs_keep_their_sign():
    mean = of_means(only, [Series("0", "v", reach=Reach())])
    assert interval(mean, normal(-100, 1, 30))[1:] == (-math.inf, math.inf)


def test_two_measures_of_the_same_runs_are_not_taken_to_be_independent():
    samples = made_up([succeeding(70, 100)] * 2)
    apart, together = (
        estimate(of_means(np.subtract, [("0", "v", "success"), Series(cell, "v", reach=Reach(0, 1))]), samples).interval
        for cell in "10"
    )
    assert together.low < apart.low - 0.03 and together.high > apart.high + 0.03


@pytest.mark.parametrize("failures", [0, 1, 7, 14])
def test_an_average_of_rates_near_100_percent_is_no_surer_than_their_pooled_runs(failures):
    samples = made_up([succeeding(100 - (cell < failures), 100) for cell in range(14)])
    _, low, high = estimate(gain([(str(cell), "v") for cell in range(14)]), samples).interval
    pooled = stats.binomtest(1400 - failures, 1400).proportion_ci(0.99)
    assert 96.5 < low < 100 * pooled.low and 100 * pooled.high - 0.01 < high <= 100


def test_one_cell_has_clopper_and_pearsons_interval_however_often_it_is_named():
    samples, exact = made_up([succeeding(30, 50)]), stats.binomtest(30, 50).proportion_ci(0.99)
    for times in (1, 4):
        found = estimate(gain([("0", "v")] * times), samples).interval
        assert found == pytest.approx((60, 100 * exact.low, 100 * exact.high), abs=0.05)


def test_a_difference_of_rates_has_an_error_even_at_0_and_100_percent():
    cells = [(str(cell), "v") for cell in range(4)]
    samples = made_up([succeeding(count, 30) for count in (30, 30, 0, 30)])
    found = estimate(gain(cells[:2], cells[2:]), samples).interval
    assert found.estimate == 50 and 35 < found.low < 40
    assert found.high == pytest.approx(50 + 50 * (1 - 0.005 ** (1 / 30)), abs=0.05)


def test_only_a_single_result_lacks_a_known_origin():
    """The optimum of a result is not known here, whereas a count or a ratio is measured from 0."""
    series = [TWO_CELLS[:1], TWO_CELLS, [("0", "v", "evaluations")]]
    assert [of_means(only, each).known_origin for each in series] == [False, True, True]
