"""How `compare` scores, tests and ranks. These tests run no optimiser, so they are quick."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.workflows.contrasts import across_problems, terms
from optrepro.workflows.contrasts.effect_sizes import effect_interval, mean_effect_interval
from optrepro.workflows.contrasts.pairs import Pair, corrected, outcome_of, pair_of, runs_needed
from optrepro.workflows.contrasts.scoring import BASELINE, GUEST, OWN, RECOMMENDED, Algorithm, Rule, Setting
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.scale import Scale
from optrepro.workflows.statistics import summarise
from optrepro.workflows.statistics.runtimes import runtime_ecdf
from optrepro.workflows.study import Setup, Source, Study, Terms

NAN = math.nan
SETUP = Setup("sphere", 2, "de", 100, success=0.1, stop_at_success=True)
RACE = Rule(SETUP, 1.0, False, 0.0)
DEPTH = Rule(replace(SETUP, stop_at_success=False), 1.0, False, 0.0)
MINE, THEIRS, OLD = Algorithm("mine", "mine", GUEST), Algorithm("new", "new", OWN), Algorithm("old", "old", BASELINE)


def sample(best, hits=None, evaluations=100, **more):
    hits = np.full(len(best), NAN) if hits is None else np.array(hits, float)
    values = {"best": np.array(best, float), "evaluations": np.where(np.isnan(hits), evaluations, hits)}
    return Sample(values | {"success": np.isfinite(hits).astype(float), "first_success": hits}, **more)


def guest(values):
    """Its best value is 5 after 16 evaluations, higher before and lower after."""
    trace = {"trace": 21.0 - trace_marks(SETUP.budget)}
    return Setting(MINE, "mine", SETUP, sample(values), runs=[Run({}, "", "", 0, trace)] * len(values))


def setting(results, algorithm=THEIRS, setup=SETUP, mark=None):
    return Setting(algorithm, algorithm.name, setup, results, mark)


def order(rule, hits, values):
    first, second = rule.scores(*(sample(values[part], hits[part]) for part in (slice(2), slice(2, 9))))
    return stats.rankdata(np.concatenate([first, second])).tolist()


def test_quick_successes_come_first_then_values_and_last_nothing():
    hits, values = [100, 20, 101, NAN, NAN, 20], [0.1, 0.1, 0.0, 0.5, NAN, 0.01]
    assert order(RACE, hits, values) == [3, 1.5, 4, 5, 6, 1.5]
    assert order(DEPTH, hits, values) == [3.5, 3.5, 1, 5, 6, 2]
    assert order(DEPTH._replace(sign=-1.0), hits, values) == [2.5, 2.5, 5, 1, 6, 4]
    assert order(RACE, [100, 100, 99], [0.1, 0.0, 0.1]) == [2.5, 2.5, 1]


def test_a_first_hit_counts_whenever_the_method_notices_it():
    late = Sample(sample([0.0], [10]).values | {"evaluations": np.array([90.0])})
    unstored = Sample({name: each for name, each in sample([0.0], [20]).values.items() if name != "first_success"})
    assert RACE.scores(late, unstored) == (10, 20)


@settings(max_examples=30)
@given(st.integers(0, 2**32), st.sampled_from([1e-9, 3.0, 1e12]), st.sampled_from([RACE, DEPTH]))
def test_a_pair_counts_the_duels_of_its_runs_whatever_the_units_sign_or_order(seed, unit, rule):
    rng = np.random.default_rng(seed)
    sides = [np.array([rng.choice([1, 2, 3, NAN], n), rng.choice([5, 100, 101, NAN], n)]).T for n in (6, 9)]

    def merit(value, hit):
        return (0, hit) if rule is RACE and hit <= 100 else (1, math.inf if math.isnan(value) else value)

    def pair(rule, factor, first, second):
        return pair_of("p", rule, *(setting(sample(factor * each[:, 0], each[:, 1])) for each in (first, second)))

    duels = [(merit(*a) < merit(*b)) + (merit(*a) == merit(*b)) / 2 for a in sides[0] for b in sides[1]]
    plain = pair(rule, 1, *sides)
    assert plain.wins == pytest.approx(np.mean(duels))
    assert pair(rule._replace(sign=-1.0), -unit, *map(rng.permutation, sides))[4:] == pytest.approx(plain[4:])
    swapped = pair(rule, 1, *sides[::-1])
    assert (1 - swapped.wins, swapped.p) == pytest.approx((plain.wins, plain.p))


def test_a_guest_is_cut_at_the_count_at_which_the_other_side_is():
    pairs = [pair_of("p", DEPTH, guest([0.0] * 20), setting(sample([each] * 20), mark=16)) for each in (4, 5, 6)]
    assert [(each.within, each.outcome) for each in pairs] == [(16, "worse"), (16, "undecided"), (16, "better")]


def test_an_opponent_that_spends_more_than_a_guest_is_also_stored_at_the_guests_budget(monkeypatch, tmp_path):
    setups = {
        "equal": Setup("sphere", 2, "de", 100),
        "dear": Setup("sphere", 2, "de", 1000),
        "last": Setup("sphere", 2, "es", 100, result="last"),
        "larger": Setup("sphere", 3, "de", 1000),
        "racing": replace(SETUP, budget=1000),
    }
    study = Study(
        "",
        lambda problem, variant, choose: setups[variant],
        [*(("p", name) for name in setups), ("q", "dear")],
        source=Source("A", ["A, B"], "T", 2031),
        protocol={"p": Terms("p", "equal")},
    )
    stored = {}
    for cell in study.all_cells:
        trace = {"trace": -1.0 * trace_marks(cell.setup.budget)}
        stored[cell.key] = [Run({"best": 0, "evaluations": cell.setup.budget, "success": NAN}, "", "", 0, trace)]
    for module in (summarise, terms):
        monkeypatch.setattr(module, "plan_jobs", lambda *_: [])
        monkeypatch.setattr(module, "StoredRuns", lambda jobs: stored)

    def met(study):
        (tmp_path / "stored.json").write_text(terms.statistics_of(study, Scale()).text(), encoding="utf-8")
        statistics = Statistics.load(tmp_path / "stored.json")
        assert all(each.quartiles is not None and each.best == [0] for each in statistics.samples.values())
        return [(each.best[0], mark) for each, mark in (terms.on_equal_terms(statistics, key) for key in stored)]

    assert [cell.variant for cell in terms.opponents_of(study, "p")] == ["equal", "dear", "last"]
    assert met(study) == [(0, None), (-100, 100), (-100, None), *[(0, None)] * 3]
    assert met(replace(study, protocol={"p": Terms("p", "equal", 90)}))[:3] == [(-79, 79)] * 3
    assert met(replace(study, source=None)) == [(0, None)] * 6


def test_outcomes_follow_the_exact_tests_after_holms_correction():
    mine = np.arange(10.0)
    pairs = corrected([pair_of("p", DEPTH, guest(mine), setting(sample(mine + shift))) for shift in (20, 4.5, -20)])
    plain = [2 / math.comb(20, 10), stats.mannwhitneyu(mine, mine + 4.5, method="exact").pvalue]
    assert [each.p for each in pairs] == pytest.approx([3 * plain[0], plain[1], 3 * plain[0]])
    assert [(each.wins, each.within) for each in pairs] == [(1, 100), (pytest.approx(0.85), 100), (0, 100)]
    assert [each.outcome for each in pairs] == ["better", "better", "worse"]
    assert (outcome_of(0.01, True), pairs[0]._replace(wins=0.51).outcome) == ("undecided", "better")


def test_one_run_wins_nothing_among_many_tests():
    pair = pair_of("p", RACE, setting(sample([0], [7]), MINE), setting(sample([1.0] * 399 + [2.0])))
    assert pair.p == pytest.approx(2 / 401) and {each.outcome for each in corrected([pair] * 3)} == {"undecided"}


@pytest.mark.parametrize("tests", [1, 100, 10**4, 10**6, 10**12])
def test_the_runs_that_would_decide_a_clear_difference(tests):
    def fewest(opponents):
        return next(
            (
                n
                for n in (5, 10, 15, 20, 30, 50, 100, 200, 500, 1000)
                if 2 * tests / math.comb(n + opponents(n), n) < 0.01
            ),
            None,
        )

    level = pair_of("p", DEPTH, guest([0, 1]), guest([0, 1]))
    assert runs_needed([level, pair_of("p", DEPTH, guest([0, 1]), guest([2, 3]))], tests) == fewest(lambda n: n)
    assert runs_needed([pair_of("p", DEPTH, guest([0]), setting(sample([2] * 4)))], tests) == fewest(lambda n: 4)
    assert runs_needed([level], tests) is None


def test_the_runs_that_would_decide_are_more_than_there_are_and_keep_the_overlap():
    assert runs_needed([pair_of("p", DEPTH, guest([0] * 5), setting(sample([1] * 30)))], 1) == 10
    pair = pair_of("p", DEPTH, guest([0, 0, 0, 1, 1]), guest([0, 0, 1, 1, 1]))
    p = {n: 2 * stats.hypergeom.sf(0.6 * n - 1, 2 * n, n, n) for n in (50, 100)}  # Fisher's, of 60% against 40%
    assert p[50] > 0.01 > p[100] and runs_needed([pair], 1) == 100


def test_running_times_count_only_hits_within_the_budget_and_take_the_best_setting():
    results = [setting(sample([0, 0, 1], hits, 500)) for hits in ([10, 300, NAN], [10, 100, 30], [90, 90, 90])]
    results.append(setting(results[0].sample, OLD, replace(SETUP, success=9.0)))
    assert across_problems.runtimes_on(RACE, results[:1])[THEIRS].expected == 210
    ((algorithm, (hits, expected)),) = across_problems.runtimes_on(RACE, results).items()
    assert (algorithm, expected) == (THEIRS, 140 / 3)
    assert runtime_ecdf(hits, np.array([9, 10, 99])).tolist() == pytest.approx([0, 100 / 3, 200 / 3])


def test_running_times_need_one_target():
    for setup in (Setup("sphere", 2, "de", 100), replace(SETUP, ladder=(1.0,))):
        assert not across_problems.runtimes_on(RACE._replace(setup=setup), [setting(sample([0]), setup=setup)])
    assert not across_problems.runtimes_on(RACE._replace(has_front=True), [setting(sample([0]))])


def test_any_success_ranks_before_none_and_values_rank_the_rest():
    samples = {MINE: sample([5, 5, 0], [NAN, NAN, 90]), THEIRS: sample([2, 2, 2]), OLD: sample([1, 1, NAN])}
    results = [setting(each, algorithm) for algorithm, each in samples.items()] + [setting(sample([7]))]
    race, depth = (across_problems.standings_on(rule, results) for rule in (RACE, DEPTH))
    assert race == {MINE: (290,), THEIRS: (math.inf, 2), OLD: (math.inf, 1)}
    assert sorted(depth, key=depth.get) == [OLD, THEIRS, MINE]


def test_standings_are_taken_at_the_earliest_count_at_which_a_method_is_cut():
    def traced(budget, algorithm, mark=None):
        quartiles = np.outer([1, 1 / 3, 9], trace_marks(budget))
        return setting(sample([0], quartiles=quartiles), algorithm, replace(SETUP, budget=budget), mark)

    results = [traced(100, MINE), traced(1000, THEIRS, 79), traced(1000, THEIRS, 100), traced(30, OLD)]
    found = across_problems.standings_on(DEPTH._replace(sign=-1.0), results)
    assert [cost for _, cost in found.values()] == [-26.33333, -26.33333, -10]
    assert across_problems.standings_on(DEPTH, results[:1]) == {MINE: (math.inf, 0)}
    assert across_problems.standings_on(DEPTH, [setting(sample([4]), mark=79)]) == {THEIRS: (math.inf, 4)}


def standings(*algorithms, **rows):
    return {name: {each: (cost,) for each, cost in zip(algorithms, row, strict=False)} for name, row in rows.items()}


def test_mean_ranks_take_the_problems_that_have_the_papers_own_methods():
    whole = standings(OLD, MINE, THEIRS, a=(3, 1, 2), b=(3, 2, 2), c=(2, 1, 3))
    found = across_problems.ranking(whole | standings(OLD, MINE, d=(1, 9)))
    assert found.problems == list(whole) and list(found.mean_ranks) == [MINE, THEIRS, OLD]
    assert list(found.mean_ranks.values()) == pytest.approx([3.5 / 3, 6.5 / 3, 8 / 3])
    assert across_problems.ranking(standings(MINE, THEIRS, OLD, a=(1, 2, 3), b=(1, 2, 3))).p == pytest.approx(1 / 6)
    assert across_problems.ranking(standings(MINE, THEIRS, OLD, a=(1, 1, 1), b=(1, 1, 1))).p == 1


def test_a_ranking_needs_two_problems_and_one_of_the_papers_methods():
    assert across_problems.ranking(standings(MINE, THEIRS, a=(1, 2))) is None
    assert across_problems.ranking(standings(MINE, THEIRS, a=(1, 2), b=(1,))) is None
    assert across_problems.ranking(standings(MINE, OLD, THEIRS, a=(1, 2, 3), b=(1, 2))) == (
        ["a", "b"],
        {MINE: 1, OLD: 2},
        None,
    )
    two_of_three = standings(MINE, THEIRS._replace(role=RECOMMENDED), a=(1, 2), b=(1, 2), c=(1,))
    assert across_problems.ranking(two_of_three).problems == ["a", "b"]


def test_a_recommended_method_is_among_the_papers_own():
    groups = (OWN, RECOMMENDED, BASELINE)
    assert [[Algorithm("", "", role).is_in(group) for group in groups] for role in groups] == [
        [1, 0, 0],
        [1, 1, 0],
        [0, 0, 1],
    ]


def signed_ranks(**effects):
    pairs = [
        Pair(str(problem), guest([]), setting(None, Algorithm(name[0], "", OWN)), None, wins, 1, 1)
        for name, own in effects.items()
        for problem, wins in enumerate(own)
    ]
    return [(each.p, each.outcome) for each in across_problems.signed_rank_tests(pairs)]


def test_signed_ranks_are_corrected_and_take_each_methods_best_setting():
    ahead = np.linspace(0.55, 1, 10)
    found = signed_ranks(weak=ahead, strong=1 - ahead, strong_but_untuned=ahead, level=[0.5] * 10, once=[1.0])
    assert found == [(3 * 2 / 2**10, "better"), (3 * 2 / 2**10, "worse"), (1, "undecided")]
    assert across_problems.problems_needed(3) == 10 and across_problems.problems_needed(1) == 8


def test_signed_ranks_leave_out_draws_and_see_ties_through_rounding_errors():
    assert signed_ranks(a=[0.5, 0.5, 0.6, 0.7, 0.8, 0.9]) == [(2 / 2**4, "undecided")]
    assert signed_ranks(a=[0.6, 0.7]) == [(0.5, "undecided")]
    assert signed_ranks(a=[0.7] * 16 + [0.3] * 4) == [(pytest.approx(stats.binomtest(16, 20).pvalue), "undecided")]


def test_what_can_get_worse():
    runs = sample([0.0, 0.05, 3], [10, 20, NAN])
    assert {name: each[1] for name, each in RACE.what_can_worsen(runs).values.items()} == {
        "best": 0.1,
        "success": 1,
        "first_success": 20,
    }
    assert RACE._replace(sign=-1.0).what_can_worsen(runs).best.tolist() == [0, 0.05, 0.1]
    assert DEPTH.what_can_worsen(runs).best.tolist() == [0, 0.05, 3]
    assert list(DEPTH._replace(setup=Setup("sphere", 2, "de", 9)).what_can_worsen(runs).values) == ["best"]


def test_a_rule_knows_the_problems_sense_and_optimum():
    def rule(function, **more):
        return Rule.of(Setup(function, 2, "de", 10, **more))[1:]

    assert [rule("sphere"), rule("poloni"), rule(sum, bounds=(0, 1))] == [
        (1, False, 0),
        (-1, True, None),
        (1, False, None),
    ]
    assert [rule("keane", optimum=2), rule("keane", optimum=2, errors=True)] == [(-1, False, 2), (1, False, 0)]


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


def test_an_interval_stays_between_0_and_1_whatever_the_rounding():
    for runs in range(1, 60):
        low, high = np.arange(runs), 100.0 + np.arange(runs)
        assert 0 <= effect_interval(high, low)[0] < 1e-12 and 1 - 1e-12 < effect_interval(low, high)[1] <= 1
