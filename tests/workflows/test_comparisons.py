"""The tests of whether samples differ, against counting by hand and against SciPy."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from optrepro.workflows.statistics import comparisons
from optrepro.workflows.statistics.comparisons import friedman_test, holm, rank_test, rate_test, signed_rank_test

few_tied = st.lists(st.integers(-3, 3), min_size=1, max_size=6).map(lambda values: np.array(values, float))


def ones(count, size):
    return (np.arange(size) < count).astype(float)


def twice_the_smaller_tail(law, observed):
    law = np.array(law)
    return min(2 * min(np.mean(law <= observed), np.mean(law >= observed)), 1)


@given(few_tied, few_tied)
def test_a_rank_test_of_tied_runs_counts_every_way_to_split_them(first, second):
    ranks = stats.rankdata(np.concatenate([first, second]))
    sums = [sum(chosen) for chosen in itertools.combinations(ranks, first.size)]
    larger = np.mean((first[:, None] > second) + 0.5 * (first[:, None] == second))
    assert rank_test(first, second) == pytest.approx((twice_the_smaller_tail(sums, ranks[: first.size].sum()), larger))


@pytest.mark.parametrize(("runs", "others", "shift"), [(1, 400, 2), (5, 400, -1), (15, 100, 1), (30, 30, 2)])
def test_without_ties_it_is_scipys_exact_test(runs, others, shift):
    rng = np.random.default_rng(runs)
    first, second = rng.normal(shift, 1, runs), rng.normal(0, 1, others)
    assert rank_test(first, second).p == pytest.approx(
        stats.mannwhitneyu(first, second, method="exact").pvalue, 1e-9, 0
    )


def test_one_run_cannot_be_rarer_than_one_in_all_runs():
    others = np.concatenate([np.ones(390), np.arange(2.0, 12)])  # the normal approximation gives p = 1e-9
    assert rank_test(np.zeros(1), others).p == pytest.approx(2 / 401)


def test_large_samples_that_are_mostly_tied_are_counted_exactly():
    first, second = np.repeat([0.0, 1, 2], [390, 7, 3]), np.repeat([0.0, 1, 2], [398, 1, 1])
    ranks, law = np.unique(stats.rankdata(np.concatenate([first, second]))), [788, 8, 4]
    splits = np.array([[400 - ones - twos, ones, twos] for ones in range(9) for twos in range(5)])
    tail = stats.multivariate_hypergeom.pmf(splits, law, 400)[splits @ ranks >= [390, 7, 3] @ ranks].sum()
    assert rank_test(first, second).p == pytest.approx(2 * tail)


@pytest.mark.parametrize("shift", [0, 0.1, -0.6, 1.2, -2])
@pytest.mark.parametrize(("floor", "tolerance"), [(-9, 0.01), (0, 0.05)], ids=["no ties", "half tied"])
def test_the_approximation_for_large_samples_holds_far_out(monkeypatch, shift, floor, tolerance):
    first, second = (stats.norm.ppf((np.arange(size) + 0.5) / size) for size in (36, 50))
    first, second = np.maximum(first + shift + 0.003, floor), np.maximum(second, floor)
    exact = rank_test(first, second).p
    monkeypatch.setattr(comparisons, "MOST_ADDITIONS", 0)
    approximate = rank_test(first, second).p
    assert approximate != exact or exact == 1
    assert approximate == pytest.approx(exact, rel=tolerance if first.max() > floor + 0.5 else 0.5, abs=0)


def test_samples_that_do_not_overlap_get_a_finite_p_however_large():
    assert 0.5 < rank_test(np.arange(400.0), 400 + np.arange(400.0)).p * math.comb(800, 400) / 2 < 2


def test_a_run_without_a_value_ranks_above_all():
    assert rank_test(np.full(5, math.nan), np.arange(5.0)) == pytest.approx((2 / 252, 1))
    assert rank_test(np.full(5, math.nan), np.full(3, math.inf)) == (1, 0.5)


def test_rates_get_fishers_test():
    fisher = stats.fisher_exact([[2, 18], [60, 40]], "less").pvalue
    assert rate_test(ones(2, 20), ones(60, 100)) == pytest.approx(2 * fisher)
    assert rank_test(5 + ones(2, 20), 5 + ones(60, 100)).p == pytest.approx(2 * fisher)
    assert rate_test(ones(5, 5), ones(9, 9)) == 1


@given(few_tied)
def test_a_signed_rank_test_counts_every_choice_of_signs(differences):
    kept = differences[differences != 0]
    ranks = stats.rankdata(np.abs(kept))
    sums = [ranks @ signs for signs in itertools.product([-1, 1], repeat=kept.size)]
    observed = ranks @ np.sign(kept)
    assert signed_rank_test(differences) == (pytest.approx(twice_the_smaller_tail(sums, observed)), observed > 0)


def test_sixteen_wins_and_four_losses_of_one_size_get_the_sign_test():
    assert signed_rank_test(ones(16, 20) - 0.5) == (pytest.approx(stats.binomtest(16, 20).pvalue), True)


def test_friedmans_test_counts_every_order_of_few_problems_and_samples_those_of_many():
    ranks = np.array([[1, 2, 3], [1.5, 1.5, 3], [1, 3, 2], [1, 2, 3]])
    tables = np.array(list(itertools.product(*(itertools.permutations(row) for row in ranks))))
    law = stats.friedmanchisquare(*tables.transpose(2, 0, 1), axis=1).statistic
    assert friedman_test(ranks) == pytest.approx(np.mean(law >= stats.friedmanchisquare(*ranks.T).statistic - 1e-9))
    many = stats.rankdata(np.random.default_rng(0).normal(np.arange(5) / 5, size=(40, 5)), axis=1)
    assert friedman_test(many) == pytest.approx(stats.friedmanchisquare(*many.T).pvalue, abs=0.01)
    assert friedman_test(np.tile(np.arange(5.0), (40, 1))) == 1e-4


def test_holms_correction():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])
    assert holm([0.6, 0.7]).tolist() == [1, 1]
