"""How `compare` scores, tests and ranks. These tests run no optimiser, so they are quick."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.compare import across_problems, contrasts
from optrepro.workflows.compare.across_problems import GUEST, Entrant, Result
from optrepro.workflows.compare.contrasts import Pair
from optrepro.workflows.compare.effect_sizes import effect_interval, mean_effect_interval
from optrepro.workflows.compare.paper_side import BASELINE, OWN, Opponent
from optrepro.workflows.compare.scoring import Rule, Side
from optrepro.workflows.reports.tables.methods import Method
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.runtimes import runtime_ecdf
from optrepro.workflows.study.cells import Setup

NAN = math.nan
SETUP = Setup("sphere", 2, "de", 100, success=0.1, stop_at_success=True)
RACE = Rule(SETUP, 1.0, False, 0.0)
DEPTH = Rule(replace(SETUP, stop_at_success=False), 1.0, False, 0.0)
MINE, THEIRS, OLD = Entrant("mine", "mine", GUEST), Entrant("new", "new", OWN), Entrant("old", "old", BASELINE)


def sample(best, hits=None, evaluations=100, **more):
    hits = np.full(len(best), NAN) if hits is None else np.array(hits, float)
    values = {"best": np.array(best, float), "evaluations": np.where(np.isnan(hits), evaluations, hits)}
    return Sample(values | {"success": np.isfinite(hits).astype(float), "first_success": hits}, **more)


def runs(values):
    trace = {"trace": np.array([9.0] * 10 + [5.0] + [0.0] * 10)}
    return [
        Run({"best": each, "evaluations": 100, "success": 0, "first_success": NAN}, "", "", 0, trace) for each in values
    ]


def opponent(results, name="new"):
    return Opponent(None, Method(name), name, [OWN], results)


def order(rule, hits, values):
    first, second = rule.scores(
        *(Side(np.array(hits[part]), np.array(values[part])) for part in (slice(2), slice(2, 9)))
    )
    return stats.rankdata(np.concatenate([first, second])).tolist()


def test_quick_successes_come_first_then_values_and_last_nothing():
    hits, values = [100, 20, 101, NAN, NAN, 20], [0.1, 0.1, 0.0, 0.5, NAN, 0.01]
    assert order(RACE, hits, values) == [3, 1.5, 4, 5, 6, 1.5]
    assert order(DEPTH, hits, values) == [3.5, 3.5, 1, 5, 6, 2]
    assert order(DEPTH._replace(sign=-1.0), hits, values) == [2.5, 2.5, 5, 1, 6, 4]


def test_a_guest_is_cut_at_the_count_at_which_the_other_side_is():
    cut = sample([0.0] * 20, seen=np.full(20, 4.0), seen_at=16)
    (pair,) = contrasts.with_paper({"p": [opponent(cut)]}, {"p": DEPTH}, {"mine": {"p": runs([0.0] * 20)}})
    assert (pair.within, pair.wins, pair.outcome) == (16, 0, "worse")


def test_outcomes_follow_the_tests_after_holms_correction():
    mine = np.arange(10.0)
    rivals = [opponent(sample(mine + shift)) for shift in (20, 4.5, -20)]
    pairs = contrasts.with_paper({"p": rivals}, {"p": DEPTH}, {"mine": {"p": runs(mine)}})
    plain = [stats.mannwhitneyu(mine, mine + shift, method="asymptotic").pvalue for shift in (20, 4.5)]
    assert [each.p for each in pairs] == pytest.approx([3 * plain[0], plain[1], 3 * plain[0]])
    assert [(each.wins, each.within) for each in pairs] == [(1, 100), (pytest.approx(0.85), 100), (0, 100)]
    assert [each.outcome for each in pairs] == ["better", "better", "worse"] and plain[1] > 0.009
    assert pairs[0]._replace(p=0.01).outcome == "undecided"
    (between,) = contrasts.with_each_other({"p": DEPTH}, {"a": {"p": runs(mine)}, "b": {"p": runs(mine + 20), "q": []}})
    assert (between.guest, between.rival, between.outcome) == ("a", "b", "better")


def test_the_runs_that_would_decide():
    pair = Pair("mine", "p", "new", 1, 1, (np.zeros(2), np.arange(1.0, 3)))
    assert contrasts.runs_needed([pair], 1, both_grow=True) == 5
    assert contrasts.runs_needed([pair], 100, both_grow=True) == 10
    assert contrasts.runs_needed([pair._replace(scores=(np.zeros(2), np.zeros(2)))], 1) is None


def test_running_times_count_only_hits_within_the_budget_and_take_the_best_setting():
    results = [Result(THEIRS, SETUP, sample([0, 0, 1], hits, 500)) for hits in ([10, 300, NAN], [10, 30, NAN])]
    results.append(Result(OLD, replace(SETUP, success=9.0), results[0].sample))
    assert across_problems.runtimes_on(RACE, results[:1])[THEIRS].expected == 210
    ((entrant, (hits, expected)),) = across_problems.runtimes_on(RACE, results).items()
    assert (entrant, expected) == (THEIRS, 70)
    assert runtime_ecdf(hits, np.array([9, 10, 100])).tolist() == pytest.approx([0, 100 / 3, 200 / 3])


def test_any_success_ranks_before_none_and_values_rank_the_rest():
    samples = {MINE: sample([5, 5, 0], [NAN, NAN, 90]), THEIRS: sample([2, 2, 2]), OLD: sample([1, 1, NAN])}
    results = [Result(entrant, SETUP, each) for entrant, each in samples.items()]
    race, depth = (across_problems.standings_on(rule, results) for rule in (RACE, DEPTH))
    assert sorted(race, key=race.get) == [MINE, OLD, THEIRS] and sorted(depth, key=depth.get) == [OLD, THEIRS, MINE]


def test_mean_ranks_take_the_problems_that_have_the_papers_own_methods():
    table = {"a": (1, 2, 3), "b": (2, 2, 3), "c": (1, 3, 2)}
    standings = {
        name: dict(zip((MINE, THEIRS, OLD), [(each, 0) for each in row], strict=True)) for name, row in table.items()
    }
    found = across_problems.ranking(standings | {"d": {MINE: (9, 0), OLD: (1, 0)}})
    assert found.problems == list(table) and list(found.mean_ranks) == [MINE, THEIRS, OLD]
    assert list(found.mean_ranks.values()) == pytest.approx([3.5 / 3, 6.5 / 3, 8 / 3])
    assert found.p == pytest.approx(stats.friedmanchisquare(*np.transpose(list(table.values()))).pvalue)
    assert across_problems.ranking({"a": standings["a"]}) is None
    assert across_problems.ranking({name: dict.fromkeys((MINE, THEIRS, OLD), (1, 0)) for name in "ab"}).p == 1


def test_signed_ranks_are_corrected_and_take_each_methods_best_setting():
    def pairs(name, effects):
        return [Pair("mine", str(k), name, 1, 1, None, opponent(None, name), each) for k, each in enumerate(effects)]

    ahead = np.linspace(0.55, 1, 10)
    given = pairs("weak", ahead) + pairs("strong", 1 - ahead) + pairs("strong", ahead) + pairs("same", [0.5] * 10)
    tests = across_problems.signed_rank_tests(given + pairs("once", [1.0]))
    assert [each.outcome for each in tests] == ["better", "worse", "undecided"]
    assert [each.p for each in tests] == pytest.approx([3 * 2 / 2**10, 3 * 2 / 2**10, 1])
    assert across_problems.signed_rank_tests(pairs("tied", [1.0] * 14))[0].p == pytest.approx(2 / 2**14)
    assert across_problems.problems_needed(3) == 10 and across_problems.problems_needed(1) == 8


@pytest.mark.parametrize("runs", [5, 15, 100])
@pytest.mark.parametrize(("shift", "spread"), [(0, 1), (2, 1), (3, 10), (0.5, 0.1)])
def test_the_interval_of_an_effect_size_covers_it_whatever_the_spreads(runs, shift, spread):
    rng = np.random.default_rng(runs)
    truth = stats.norm.cdf(shift / math.hypot(1, spread))
    ends = np.array([effect_interval(rng.normal(0, spread, runs), rng.normal(shift, 1, 400)) for _ in range(300)])
    assert np.mean((ends[:, 0] <= truth) & (truth <= ends[:, 1])) >= 0.97
    assert np.mean(ends[:, 1] - ends[:, 0]) < 2.6 / math.sqrt(runs)


@pytest.mark.parametrize("shape", [(0.1, 0.1), (3, 0.3), (5, 5)])
def test_the_interval_of_a_mean_effect_covers_it(shape):
    effects = np.random.default_rng(2).beta(*shape, (300, 14))
    ends = np.array([mean_effect_interval(each) for each in effects])
    assert np.mean((ends[:, 0] <= shape[0] / sum(shape)) & (shape[0] / sum(shape) <= ends[:, 1])) >= 0.97


def test_the_intervals_of_effects_are_wilsons_at_99_percent():
    def wilson(wins, trials):
        return pytest.approx(tuple(stats.binomtest(wins, trials).proportion_ci(0.99, "wilson")))

    assert effect_interval(np.arange(10.0), 20 + np.arange(30.0)) == wilson(10, 10)
    assert mean_effect_interval(np.linspace(0.49, 0.51, 10)) == wilson(15, 30)


def scores_of(ends, share, variance, runs):
    """At the ends of Wilson's interval the score statistic is at its critical values, which are Student's here."""
    ends = np.array(ends)
    return (share - ends) / np.sqrt(variance * ends * (1 - ends) / (share * (1 - share))) / stats.t.isf(0.005, runs - 1)


def test_the_width_of_an_effects_interval_follows_from_delongs_variance():
    first, second = np.arange(20.0), 3 + np.arange(30.0)
    wins = (first[:, None] < second) + 0.5 * (first[:, None] == second)
    variance = stats.sem(wins.mean(axis=1)) ** 2 + stats.sem(wins.mean(axis=0)) ** 2
    assert scores_of(effect_interval(first, second), wins.mean(), variance, 20) == pytest.approx([1, -1])


def test_the_width_of_a_mean_effects_interval_follows_from_its_standard_error():
    effects = np.linspace(0.2, 1, 10)
    assert scores_of(mean_effect_interval(effects), 0.6, stats.sem(effects) ** 2, 10) == pytest.approx([1, -1])


def test_one_objective_has_no_front_and_keeps_its_sense():
    rules = [Rule.of(Setup(name, 2, "de", 10)) for name in ("sphere", "keane", "poloni")]
    assert [(rule.has_front, rule.sign) for rule in rules] == [(False, 1), (False, -1), (True, -1)]


def test_draws_are_left_out_of_the_signed_ranks():
    found = across_problems._signed_ranks("guest", None, np.array([0.5, 0.5, 0.6, 0.7, 0.8, 0.9]))
    assert found[3:] == (True, pytest.approx(2 / 2**4))
    assert across_problems._signed_ranks("guest", None, np.array([0.5, 0.6, 0.7]))[3:] == (True, pytest.approx(0.5))
    assert across_problems._signed_ranks("guest", None, np.full(3, 0.5))[3:] == (False, 1)
