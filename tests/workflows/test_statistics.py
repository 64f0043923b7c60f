import math

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.comparisons import holm, rank_test, rate_test
from optrepro.workflows.statistics.simulation import STATISTICS, Reach, simulate
from optrepro.workflows.verdicts.estimates import MOMENT_TAIL


def ones(count, size):
    return (np.arange(size) < count).astype(float)


def predicted(ours, statistic, runs, reach=Reach()):  # noqa: B008
    """The interval without leaps, and that with them."""
    tail = MOMENT_TAIL if statistic in ("mean", "sd") else intervals.TAIL
    return [np.quantile(draws, (tail, 1 - tail)) for draws in simulate(np.sort(ours), statistic, runs, reach)]


@pytest.mark.parametrize(("ours", "runs", "new"), [(0, 60, 30), (37, 100, 100), (100, 100, 100), (3, 200, 30)])
def test_a_count_is_predicted_by_fishers_test(ours, runs, new):
    def kept(k):
        table = [[k, new - k], [ours, runs - ours]]
        return min(stats.fisher_exact(table, side).pvalue for side in ("less", "greater")) > 0.005

    counts = [k for k in range(new + 1) if kept(k)]
    assert intervals.predicted_counts(runs, new)[ours].tolist() == [counts[0], counts[-1]]


@pytest.mark.parametrize("statistic", ["mean", "sd", "min", "max"])
@pytest.mark.parametrize("law", [stats.norm(10), stats.expon()], ids=["normal", "exponential"])
def test_predictions_cover_about_99_percent(statistic, law):
    rng, covered = np.random.default_rng(0), []
    for _ in range(80):
        low, high = predicted(law.rvs(60, random_state=rng), statistic, 30)[0]
        new = STATISTICS[statistic](law.rvs((300, 30), random_state=rng), axis=1)
        covered.append(((low <= new) & (new <= high)).mean())
    assert (0.975 if statistic in ("min", "max") else 0.99) < np.mean(covered) < 0.9999


@pytest.mark.parametrize("statistic", ["mean", "sd", "max"])
def test_a_declared_leap_covers_a_rare_outcome_that_our_runs_missed(statistic):
    def coverage(known):
        rng, covered = np.random.default_rng(0), []
        for _ in range(60):
            ours, new = (rng.normal(10, 1, size) + 100 * (rng.random(size) < 0.01) for size in (60, (300, 30)))
            low, high = predicted(ours, statistic, 30, known)[1]
            found = STATISTICS[statistic](new, axis=1)
            covered.append(((low <= found) & (found <= high)).mean())
        return np.mean(covered)

    assert coverage(Reach()) < 0.9
    assert coverage(Reach(leaps=(0, 100))) > 0.98


def test_the_mean_of_a_normal_sample_gets_students_interval():
    values = stats.norm.ppf((np.arange(100) + 0.5) / 100)
    low, high = predicted(values, "mean", 100)[0]
    assert (high - low) / 2 == pytest.approx(stats.t.ppf(1 - MOMENT_TAIL, 99) * math.sqrt(2 / 100), rel=0.08)


def test_no_tail_is_made_up_beyond_a_pile_of_equal_runs():
    assert [predicted(np.r_[np.zeros(59), 500], each, 30)[0][0] for each in ("sd", "min")] == [0, 0]


@pytest.mark.parametrize(
    ("runs", "bounds", "level"), [(200, (0, 199), 199 / 201), (400, (1, 398), 397 / 401), (19, (0, 18), 0.9)]
)
def test_one_run_is_bounded_by_order_statistics_at_the_level_that_they_reach(runs, bounds, level):
    interval, reached = intervals.one_run(np.arange(float(runs)))
    assert (tuple(interval[1:]), reached) == (bounds, pytest.approx(level))


def test_the_bootstrap_holds_its_level_on_few_runs_and_gives_no_interval_on_fewer():
    rng = np.random.default_rng(0)
    found = [intervals.mean(rng.normal(size=6)) for _ in range(1000)]
    assert np.mean([low <= 0 <= high for _, low, high in found]) > 0.97
    assert intervals.mean(np.array([900.0])) == pytest.approx((900, math.nan, math.nan), nan_ok=True)


def test_a_difference_of_rates_has_an_error_even_at_0_and_100_percent():
    estimate, low, high = intervals.weighted_rates(np.array([30, 30, 0, 30]), [30] * 4, [0.5, 0.5, -0.5, -0.5])
    half = (100 - intervals.rate(30, 30).low) / 2
    assert (estimate, low, high) == pytest.approx((50, 50 - half * math.sqrt(3), 50 + half))


def test_the_tests_are_scipys():
    rng = np.random.default_rng(0)
    first, second = rng.normal(0.5, 1, 40), rng.normal(0, 1, 70)
    theirs = stats.mannwhitneyu(first, second, method="asymptotic")
    assert rank_test(first, second) == pytest.approx((theirs.pvalue, theirs.statistic / 2800))
    tied = ones(38, 40), ones(15, 70)
    assert rank_test(*tied).p == pytest.approx(stats.mannwhitneyu(*tied).pvalue, abs=0) and rank_test(*tied).p < 1e-12
    assert rank_test(np.full(5, math.nan), np.ones(5)).larger == 1
    assert rate_test(ones(2, 20), ones(60, 100)) == pytest.approx(
        2 * stats.fisher_exact([[2, 18], [60, 40]], "less").pvalue
    )
    assert rate_test(ones(5, 5), ones(9, 9)) == 1
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])
