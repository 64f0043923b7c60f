"""The rules for one value, on made-up runs."""

import math

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.files import write_file
from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.study.loader import load_study
from optrepro.workflows.verdicts.errata import errata_in
from optrepro.workflows.verdicts.estimates import estimate
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.judging import judge_reading, judge_runs, judge_value
from optrepro.workflows.verdicts.quantities import EXACT, Quantity, Samples, Series
from optrepro.workflows.verdicts.record import Judgement, verdicts_csv
from optrepro.workflows.verdicts.usual import check_names
from optrepro.workflows.verdicts.values import Value
from optrepro.workflows.verdicts.words import claimed_range, printed_range

from .made_up_runs import ending, made_up, normal, succeeding

ERRORS, UNKNOWN = Facts(optimum=0.0), Facts()


def verdict_on(sample, statistic, value, paper_runs=100):
    return judge_reading(made_up([sample], [(0, statistic, value)], paper_runs)).verdicts[0]


def judged(runs, printed, facts=ERRORS, paper_runs=30):
    """The verdicts on one cell's printed statistics, by their names."""
    rows = [Row("1", "p", "v", name, value) for name, value in printed.items()]
    found = judge_runs("", rows, {("p", "v"): ending(runs)}, paper_runs, facts)
    return {each.statistic: each for each in found.verdicts}


def test_what_a_printed_number_or_a_word_stands_for():
    assert printed_range("3.50e-7") == pytest.approx((3.495e-7, 3.505e-7, 0), abs=0)
    assert printed_range("0.99", cut=True) == (0.985, 1.0, 0.01)
    found = [
        claimed_range(text, percent=True)[:2] for text in ("about 20", "about 50", "<3", ">3", "high", "low", "100")
    ]
    assert found == [(15, 25), (40, 60), (-math.inf, 3), (3, math.inf), (80, 100), (0, 20), (99.5, 100.5)]
    assert [claimed_range(text).middle for text in ("about 80", "<3", "<-3", ">3")] == [80, 1.5, -3, 3]
    assert claimed_range("about 80")[:2] == (60, 100)


@pytest.mark.parametrize(
    ("published", "verdict"), [(100, "reproduced"), (93, "reproduced"), (91, "close"), (89, "not reproduced")]
)
def test_a_rate(published, verdict):
    found = verdict_on(succeeding(100, 100), "success_percent", published)
    assert (found.verdict, found.ours) == (verdict, (100, 93, 100))


def test_a_rate_in_any_unit():
    sample = succeeding(120, 400)
    percent, share, count = (
        verdict_on(sample, name, 0, 50) for name in ("success_percent", "success_rate", "successes")
    )
    assert percent.ours == pytest.approx((30, 14, 48)) and percent.error == pytest.approx(2.29)
    assert share.ours == pytest.approx((0.3, 0.14, 0.48)) and count.ours == pytest.approx((15, 7, 24))
    assert sum(count.spread[4]) == 10_000 and count.spread[1] % 1 == count.spread[2] % 1 == 0.5


@pytest.mark.parametrize("towards", [-math.inf, math.inf])
def test_a_histogram_on_a_log_scale_keeps_the_best_and_the_worst_runs(monkeypatch, towards):
    """On some processors numpy's logarithm differs from Python's in the last bit."""
    log10 = np.log10
    monkeypatch.setattr(np, "log10", lambda values: np.nextafter(log10(values), towards))
    *_, logarithmic, counts = judged([0.998] * 71 + [20] * 26 + [500] * 3, {"mean": "20"})["mean"].spread
    assert logarithmic and (counts[0], counts[-1], sum(counts)) == (71, 3, 100)


@pytest.mark.parametrize(
    ("claim", "verdict"), [("about 50", "close"), ("about 30", "reproduced"), (">35", "inconclusive")]
)
def test_a_rate_of_34_percent_against_words(claim, verdict):
    assert verdict_on(succeeding(340, 1000), "success_percent", claim, None).verdict == verdict


@pytest.mark.parametrize(
    ("runs", "facts", "published", "verdict"),
    [
        (normal(20.9, 0.05), UNKNOWN, "11.0", "not reproduced"),
        (normal(20.9, 0.05), ERRORS, "11.0", "not reproduced"),
        (normal(-12401, 50), UNKNOWN, "-6900", "not reproduced"),
        (normal(10, 2), ERRORS, "10.2", "reproduced"),
        (normal(10, 2), ERRORS, "6.2", "close"),  # within two deviations
        (normal(10, 2), ERRORS, "5.8", "not reproduced"),
        (normal(10, 3), ERRORS, "4.8", "not reproduced"),  # within two deviations, but not within a factor of 2
    ],
)
def test_close_is_a_small_miss(runs, facts, published, verdict):
    assert judged(runs, {"mean": published}, facts)["mean"].verdict == verdict


@pytest.mark.parametrize(
    ("facts", "published", "verdict"),
    [
        (ERRORS, "109.0", "close"),
        (ERRORS, "111.0", "not reproduced"),
        (UNKNOWN, "109.0", "not reproduced"),
        (Facts(optimum=80.0), "101.9", "close"),
        (Facts(optimum=80.0), "102.2", "not reproduced"),
    ],
)
def test_a_tenth_of_the_distance_is_close_only_from_a_known_optimum(facts, published, verdict):
    assert judged(normal(100, 0.1), {"mean": published, "sd": "0.10"}, facts)["mean"].verdict == verdict


def test_a_miss_at_the_edge_of_close_is_still_a_miss():
    found = [judged(normal(10, 2, 60), {"mean": f"{mean:.2f}"})["mean"].verdict for mean in np.linspace(5.8, 6.2, 9)]
    assert set(found) == {"close", "not reproduced"}


def test_what_one_rare_run_would_explain_is_inconclusive_unless_the_deviation_rules_it_out():
    alone = judged(normal(10, 1), {"mean": "22.0"})["mean"]
    assert (alone.verdict, alone.needs_rare_run) == ("inconclusive", True) and alone.high < 11
    rare = judged(normal(10, 1), {"mean": "22.0", "sd": "65.7", "worst": "370"})
    assert {each.verdict for each in rare.values()} == {"inconclusive"}
    assert judged(normal(10, 1), {"mean": "22.0", "sd": "2.0"})["mean"].verdict == "not reproduced"
    assert judged(normal(10, 1), {"median": "22.0"})["median"].verdict == "not reproduced"
    assert judged(np.zeros(400), {"mean": "1.33e-1", "sd": "7.30e-1"})["mean"].verdict == "inconclusive"


@pytest.mark.parametrize("side", [1, -1])
def test_a_deviation_limits_the_mean_as_far_as_the_unseen_runs_could_take_it(side):
    """Of 30 runs, two or more are unlike 300 of ours in 0.8% of the repeats, and three or more in 0.07%."""
    limit = 1000 + side * 100 * math.sqrt(2 / 28)
    means = (f"{limit + side * step:.2f}" for step in (-0.1, 0.1))
    found = [judged(np.full(300, 1000), {"mean": mean, "sd": "100.00"})["mean"].verdict for mean in means]
    assert found == ["inconclusive", "close"]


def test_the_budget_limits_what_a_rare_run_can_explain():
    found = [verdict_on(succeeding(400, 400), "mean_evaluations", count).verdict for count in (300, 315, 400)]
    assert found == ["reproduced", "inconclusive", "not reproduced"]


def test_a_wide_interval_earns_no_tick_and_the_csv_keeps_its_four_words():
    wide, narrow = (verdict_on(ending(each), "best", 5, 1) for each in (np.logspace(0, 2, 200), np.linspace(4, 6, 200)))
    assert (wide.verdict, wide.wide, narrow.verdict, narrow.wide) == ("inconclusive", True, "reproduced", False)
    assert ",not judged," in (line := verdicts_csv([wide]).splitlines()[1]) and ",yes," in line and wide.reason in line
    assert narrow.ours == (5, 4, 6) and narrow.reason not in verdicts_csv([narrow])
    assert narrow.spread[:4] == ["runs", 4, 6, False] and sum(narrow.spread[4]) == 200
    assert verdict_on(succeeding(2, 4), "successes", 15, 30).verdict == "inconclusive"


def test_distances_below_the_tolerance_count_as_equal():
    assert verdict_on(ending(np.logspace(-12, -7, 200)), "best", "3e-9", 1).verdict == "reproduced"


def test_an_exponent_sets_no_floor_but_a_last_decimal_does():
    ours = ending(np.linspace(9e-6, 11e-6, 60))
    exponent, decimals = (verdict_on(ours, "median", text, 30) for text in ("1e-2", "0.01"))
    assert (exponent.verdict, decimals.verdict) == ("not reproduced", "close")
    assert "last digit" in decimals.reason and "factor" not in decimals.reason


@pytest.mark.parametrize(
    ("runs", "facts", "verdict"),
    [
        (np.linspace(0.001, 0.002, 100), ERRORS, "not reproduced"),
        (np.zeros(100), ERRORS, "reproduced"),
        (np.linspace(1e-9, 9e-9, 100), ERRORS, "not reproduced"),
        (np.linspace(1e-9, 9e-9, 100), Facts(optimum=0.0, floor=1e-8), "reproduced"),
        (np.linspace(1e-7, 9e-7, 100), Facts(optimum=0.0, floor=1e-8), "not reproduced"),
    ],
)
@pytest.mark.parametrize("zero", ["0.00e0", "0e0", "0"])
def test_a_printed_zero_is_exact_or_below_the_floor(runs, facts, verdict, zero):
    assert judged(runs, {"mean": zero}, facts)["mean"].verdict == verdict


def test_a_floor_is_not_applied_where_the_paper_prints_a_run_below_it():
    found = judged(normal(5e-9, 1e-9), {"median": "1.2e-11"}, Facts(optimum=0.0, floor=1e-8))
    assert found["median"].verdict == "not reproduced"


@pytest.mark.parametrize(
    ("column", "facts", "reach"),
    [
        (["12", "3"], ERRORS, 0.5),
        (["12.5", "0.031"], ERRORS, 0.0005),
        (["12.5", "3.1e-2"], ERRORS, 0),
        (["0"], Facts(optimum=0.0, success=1e-3), 1e-3),
    ],
)
def test_a_bare_zero_takes_its_precision_from_its_column_or_the_tolerance(column, facts, reach):
    rows = [Row("1", str(k), "v", "mean", value) for k, value in enumerate(["0", *column])]
    rows.append(Row("1", "0", "another column", "mean", "0.0000001"))
    (zero, *_) = judge_runs("", rows, {("0", "v"): ending(normal(0.4, 0.01))}, 30, facts).verdicts
    assert zero.claimed == [-reach, reach] and (zero.verdict == "reproduced") == (reach > 0.4)


@pytest.mark.parametrize(("maximised", "expected"), [(False, (1, 7, 25)), (True, (25, 19, 1))])
def test_best_worst_and_seventh_follow_the_sense(maximised, expected):
    found = judged(1 + np.arange(25), dict.fromkeys(("best", "7th", "worst"), "9"), Facts(maximised=maximised), 25)
    assert tuple(each.regenerated for each in found.values()) == expected
    assert all(each.low <= each.regenerated <= each.high for each in found.values())


def test_a_median_of_an_even_number_of_runs_is_the_mean_of_the_middle_two():
    median = judged(normal(100, 1), {"median": "100"}, paper_runs=4)["median"]
    assert 100 - median.low == pytest.approx(median.high - 100, rel=0.1)


def test_a_row_with_extremes_is_one_that_real_runs_gave_and_is_judged_with_all_runs():
    runs = 2.0 ** np.arange(12)  # the sum of any of them shows which they are
    printed = {"best": "1", "mean": "300", "worst": "1000", "sd": "400"}
    row = judged(runs, printed, paper_runs=4)
    chosen = np.array([run for run in runs if round(4 * row["mean"].regenerated) & int(run)])
    expected = [chosen.min(), chosen.mean(), chosen.max(), chosen.std(ddof=1)]
    assert chosen.size == 4
    assert [each.regenerated for each in row.values()] == pytest.approx(expected)
    plain = judged(runs, {"mean": "300", "sd": "400"}, paper_runs=4)
    assert (plain["mean"].regenerated, plain["sd"].regenerated) == pytest.approx((runs.mean(), runs.std(ddof=1)))
    assert plain["mean"].error == pytest.approx(stats.sem(runs), rel=0.01)
    assert (row["mean"].low, row["mean"].high) == (plain["mean"].low, plain["mean"].high)


def test_the_successes_and_the_extremes_of_a_row_are_of_the_same_runs():
    sample = Sample({"best": np.r_[0.0, np.full(199, 5)], "success": np.r_[1.0, np.zeros(199)]})
    found = judge_reading(made_up([sample], [(0, "min", "5.0"), (0, "successes", 0)], 30)).verdicts
    assert [each.regenerated for each in found] == [5, 0]


def test_a_value_in_a_wide_interval_is_consistent_and_one_far_beyond_it_is_outlying():
    runs = 0.063 * np.exp(normal(-0.1, 0.45, 51))
    found = judged(runs, {"mean": "6.2e-2", "sd": "3.3e-2"}, paper_runs=51)
    assert [each.word for each in found.values()] == ["reproduced", "consistent"]
    far = judged(10 ** normal(-73, 0.5, 50), {"mean": "1.4e-30"})["mean"]
    assert (far.word, far.verdict, far.released_word) == ("outlying", "inconclusive", "not judged")
    assert verdicts_csv([far]).splitlines()[1].endswith(",outlying")


@pytest.mark.parametrize(
    ("runs", "facts", "remark"),
    [
        ([3.2e-5] * 97 + [118] * 3, ERRORS, "97 of 100 runs end near 3.2e-5, and 3 near 118"),
        ([3.2e-5] * 97 + [118] * 3, UNKNOWN, "97 of 100 runs end near 3.2e-5, and 3 near 118"),
        ([0] * 8 + [4, 400], ERRORS, "8 of 10 runs end at 0, and 2 from 4 to 400"),
        ([0] * 7 + [4] * 3, ERRORS, ""),
        ([1] * 9 + [100], ERRORS, ""),
        ([1] * 9 + [101], ERRORS, "9 of 10 runs end near 1, and 1 near 101"),
        ([-1] * 9 + [-101], Facts(0.0, maximised=True), "9 of 10 runs end near -1, and 1 near -101"),
        ([-1] * 9 + [-101], UNKNOWN, ""),
        ([7] * 9 + [10], Facts(7.0), "9 of 10 runs end at the optimum, and 1 at least 3 from it"),
        ([6.99] * 9 + [4], Facts(7.0, True), "9 of 10 runs end within 0.01 of the optimum, and 1 at least 3 from it"),
        ([*np.logspace(-9, -5, 9), 4], ERRORS, "9 of 10 runs end from 1e-9 to 1e-5, and 1 near 4"),
        (np.logspace(-60, -30, 10), ERRORS, ""),
    ],
)
def test_a_few_stuck_runs_are_remarked_on(runs, facts, remark):
    assert judged(runs, {"mean": "1"}, facts)["mean"].stuck == remark


def test_results_and_rates_at_a_count_of_evaluations():
    sample = Sample({"best": np.zeros(400), "best@100": normal(10, 1)})
    printed = {"mean@100": "10.1", "success_percent@100": "16", "mean": "0e0", "mean@50": "3", "mean_evaluations": "9"}
    rows = [Row("1", "p", "v", *each) for each in printed.items()] + [Row("1", "p", "other", "mean", "1")]
    found = judge_runs("", rows, {("p", "v"): sample}, 100, Facts(0.0, success=9.0)).verdicts
    assert [each.verdict for each in found[:3]] == ["reproduced"] * 3
    assert [(each.verdict, each.reason) for each in found[3:]] == [("not judged", "not run")] * 3


def test_a_column_that_was_not_run_is_no_error_for_a_papers_own_judge(tmp_path):
    study = 'STUDY = Study("", lambda *_: Setup(sum, 2, "de", 9, bounds=(0, 1)), [("p", "v")], paper_runs=30)'
    write_file(tmp_path / "toy/study.py", f"from optrepro.workflows.study import Setup, Study\n{study}\n")
    write_file(tmp_path / "toy/claims.py", "from optrepro.workflows.study.claims import usual as judge\n")
    samples = Samples(load_study(str(tmp_path / "toy")), {}, rows=[Row("1", "p", "other", "mean", "1")])
    assert judge_reading(samples).verdicts[0].reason == "not run"


def test_all_unknown_statistics_are_named_before_any_run():
    samples = made_up(
        [None], [(0, name, 1) for name in ("mean", "maen", "31st", "30th", "mean@100", "evaluations@5")], 30
    )
    with pytest.raises(ValueError) as error:
        check_names(samples.study, samples.rows)
    causes = ("nearest: mean", "no 31st", "no result after 100", "cannot be taken at a count")
    assert all(cause in line for cause, line in zip(causes, str(error.value).splitlines(), strict=True))


@pytest.mark.parametrize(
    ("printed", "impossible", "words"),
    [
        ({"mean": "10.0", "sd": "-1.0"}, ["sd"], "The deviation, -1.0, is negative."),
        ({"mean": "1.00", "sd": "5.52"}, ["sd"], "the most that a mean of 1.00 allows"),
        ({"mean": "1.00", "sd": "5.50"}, [], ""),
        ({"best": "9.0", "median": "8.0", "mean": "10"}, ["best", "median"], "9.0, lies above the median, 8.0."),
        ({"best": "8", "median": "8", "worst": "9"}, [], ""),
        ({"mean": "-3.0"}, ["mean"], "lies below the optimum"),
    ],
)
def test_impossible_numbers_are_errata_and_no_misses(printed, impossible, words):
    found = judged(normal(10, 1), printed)
    assert [name for name, each in found.items() if each.verdict == "not judged"] == impossible
    errata = errata_in(found.values())
    assert len(errata) == bool(words) and all(words in each.what for each in errata)


def test_an_optimum_that_our_runs_beat_makes_no_erratum():
    assert judged(normal(-3, 1), {"mean": "-3.0"})["mean"].verdict == "reproduced"
    assert judged(normal(1, 1), {"best": "-2.9"})["best"].verdict == "inconclusive"


def test_a_rate_printed_as_0_or_1_is_no_run_or_every_run():
    cases = ((30, "1"), (50, "1"), (20, "0"), (0, "0"))
    found = [verdict_on(succeeding(count, 50), "success_rate", text, 50).verdict for count, text in cases]
    assert found == ["not reproduced", "reproduced"] * 2


def test_a_deviation_that_underflows_is_no_erratum():
    found = judged(1e-200 * normal(10, 1), {"best": "8e-200", "mean": "1.0e-199", "worst": "1.2e-199", "sd": "0e0"})
    assert {each.verdict for each in found.values()} == {"reproduced"}


def test_a_mean_over_successes_whose_number_is_not_printed_may_rest_on_few():
    assert "for 3 runs" in verdict_on(succeeding(80, 400), "mean_evaluations", 300, 50).interval


@pytest.mark.parametrize(("runs", "verdict"), [(29, "inconclusive"), (30, "reproduced")])
def test_a_few_equal_runs_earn_no_tick(runs, verdict):
    assert judged([10] * runs, {"mean": "10.0"})["mean"].verdict == verdict


def test_a_count_must_be_exact_in_every_run():
    value = Value(Row("1", "0", "v", "best", "10"), Quantity(EXACT, (Series("0", "v"),)), printed_range("10"))
    found = [judge_value(value, made_up([ending(runs)]), "", "")[0].verdict for runs in ([10, 10], [9, 11], [30, 30])]
    assert found == ["reproduced", "close", "not reproduced"]


@pytest.mark.parametrize(("percent", "verdict"), [(7, "inconclusive"), (8, "not reproduced")])
def test_a_mean_over_no_successes_is_refuted_only_if_the_rate_is(percent, verdict):
    rows = [(0, "mean_evaluations", 300), (0, "success_percent", percent)]
    assert judge_reading(made_up([succeeding(0, 100)], rows)).verdicts[0].verdict == verdict


def test_one_run_gives_an_estimate_of_a_mean_but_no_deviation():
    found = judged([7.0], {"mean": "7.0", "sd": "1.0"})
    assert found["mean"].regenerated == 7 and math.isnan(found["sd"].regenerated)
    assert {each.verdict for each in found.values()} == {"inconclusive"}


@pytest.mark.parametrize(
    ("printed", "verdict"), [("1e-16", "reproduced"), ("9e-16", "reproduced"), ("1e-3", "inconclusive")]
)
def test_the_deviation_of_equal_runs_is_a_rounding_error_whose_size_does_not_count(printed, verdict):
    assert verdict_on(ending([0.9980038377944498] * 60), "sd", printed, 30).verdict == verdict


@pytest.mark.parametrize("others", [[21.697793], np.linspace(30.1, 170.1, 15)])
def test_runs_that_are_all_at_one_of_our_values_have_no_deviation(others):
    found = judged(np.r_[others, np.full(26 - len(others), 100.3)], {"sd": "0.00e0"}, paper_runs=4)["sd"]
    assert (found.low, found.inside) == (0, True)


def test_digits_beyond_those_that_we_store_do_not_count():
    assert verdict_on(ending([0.998003838] * 60), "median", "0.9980038377944", 30).verdict == "reproduced"
    assert verdict_on(ending([0.998003838] * 60), "median", "0.9980038277944", 30).verdict == "close"


@pytest.mark.parametrize(("runs", "verdict"), [(4, "inconclusive"), (5, "reproduced")])
def test_no_tail_is_fitted_to_fewer_than_five_runs(runs, verdict):
    assert judged(normal(10, 0.1, runs), {"mean": "10.0"})["mean"].verdict == verdict


def test_a_small_deviation_does_not_bring_the_unseen_run_inside_our_range():
    samples, mean = made_up([ending(np.r_[np.zeros(2), np.ones(7), 2, 2])]), Quantity("mean", (Series("0", "v"),), 30)
    assert estimate(mean, samples, 0.0).possible == estimate(mean.but(reach=Reach(0, 2)), samples).possible


@pytest.mark.parametrize("statistic", ["mean", "sd"])
def test_our_huge_values_do_not_blur_a_published_one(statistic):
    assert verdict_on(ending(np.linspace(4e22, 5e22, 60)), statistic, 83642, 30).claimed == [83641.5, 83642.5]


def test_verdicts_come_back_from_their_file(tmp_path):
    found = judge_reading(made_up([ending(normal(10, 1))], [(0, "mean", "<11"), (0, "sd", "-1")], 30))
    (path := tmp_path / "verdicts.json").write_text(found.text(), encoding="utf-8")
    loaded = Judgement.load(path)
    assert loaded.text() == found.text() and loaded.verdicts[0].claimed == [-math.inf, 11]
