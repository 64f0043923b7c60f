"""The rules for one value, one claim and one whole table, on made-up runs."""

import math

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.declaration.published import Row
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.statistics.simulation import Reach
from optrepro.workflows.study import Setup, Study
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.claims import Claim
from optrepro.workflows.verdicts.estimates import estimate
from optrepro.workflows.verdicts.judging import Value, judge_claim, judge_reading, judge_value
from optrepro.workflows.verdicts.quantities import EXACT, Quantity, Samples, Series, gain
from optrepro.workflows.verdicts.record import verdicts_csv
from optrepro.workflows.verdicts.words import claimed_range, printed_range

SETUP = Setup(sum, 2, "de", 10**6, bounds=(0, 1), success=1e-6, optimum=0.0)


def succeeding(count, runs):
    success = (np.arange(runs) < count).astype(float)
    return Sample({"best": 1 - success, "evaluations": np.linspace(290, 310, runs), "success": success})


def ending(values):
    return Sample({"best": np.array(values), "evaluations": np.ones(len(values)), "success": np.zeros(len(values))})


def made_up(cells, rows=(), paper_runs=100):
    """`cells` are samples; each row is a cell's number, a statistic and a value."""
    study = Study("", lambda *_: SETUP, [(str(k), "v") for k in range(len(cells))], paper_runs=paper_runs)
    stored = {f"{k}/v/default": each for k, each in enumerate(cells)}
    return Samples(study, stored, rows=[Row("1", str(k), "v", statistic, str(value)) for k, statistic, value in rows])


def verdict_on(sample, statistic, value, paper_runs=100):
    return judge_reading(made_up([sample], [(0, statistic, value)], paper_runs)).verdicts[0]


def test_what_a_printed_number_or_a_word_stands_for():
    assert printed_range("3.50e-7")[:2] == pytest.approx((3.495e-7, 3.505e-7), abs=0)
    assert printed_range("0.99", cut=True)[:2] == (0.985, 1.0)
    found = [claimed_range(text, percent=True)[:2] for text in ("about 20", "about 50", "<3", "high", "100")]
    assert found == [(15, 25), (40, 60), (-math.inf, 3), (80, 100), (99.5, 100.5)]


@pytest.mark.parametrize(
    ("published", "verdict"), [(100, "reproduced"), (93, "reproduced"), (91, "close"), (89, "not reproduced")]
)
def test_a_rate(published, verdict):
    assert verdict_on(succeeding(100, 100), "success_percent", published).verdict == verdict


def test_about_50_percent_against_34_is_close():
    assert verdict_on(succeeding(340, 1000), "success_percent", "about 50", None).verdict == "close"


@pytest.mark.parametrize(
    ("published", "verdict"),
    [(10, "reproduced"), (19, "close"), (6, "close"), (22, "not reproduced"), (4, "not reproduced")],
)
def test_close_is_a_factor_of_two_in_the_distance_from_the_optimum(published, verdict):
    assert verdict_on(ending(np.linspace(9, 11, 60)), "mean", published, 30).verdict == verdict


def test_a_wide_interval_earns_no_tick_and_the_csv_keeps_its_four_words():
    wide, narrow = (verdict_on(ending(each), "best", 5, 1) for each in (np.logspace(0, 2, 200), np.linspace(4, 6, 200)))
    assert (wide.verdict, wide.wide, narrow.verdict, narrow.wide) == ("inconclusive", True, "reproduced", False)
    assert ",not judged," in (line := verdicts_csv([wide]).splitlines()[1]) and ",yes," in line and wide.reason in line
    assert verdict_on(succeeding(2, 4), "successes", 15, 30).verdict == "inconclusive"


def test_distances_below_the_tolerance_count_as_equal():
    assert verdict_on(ending(np.logspace(-12, -7, 200)), "best", "3e-9", 1).verdict == "reproduced"


def test_an_exponent_sets_no_floor_but_a_last_decimal_does():
    ours = ending(np.linspace(9e-6, 11e-6, 60))
    exponent, decimals = (verdict_on(ours, "mean", text, 30) for text in ("1e-2", "0.01"))
    assert (exponent.verdict, decimals.verdict) == ("not reproduced", "close")
    assert "last digit" in decimals.reason and "factor" not in decimals.reason


def test_a_verdict_that_other_runs_could_turn_is_inconclusive():
    found = [verdict_on(succeeding(50, 100), "success_percent", value) for value in range(66, 73)]
    assert any(each.verdict == "inconclusive" and "resamples" in each.reason for each in found)


def test_a_leap_only_softens_a_miss():
    samples = made_up([ending(np.linspace(0.1, 0.3, 60))])
    plain = Quantity("mean", (Series("0", "v"),), 30)
    leaping = plain.but(reach=Reach(leaps=(0, 100)))
    found = [rules.within(leaping, printed_range(x), estimate(leaping, samples)) for x in ("0.20", "3.50", "50.0")]
    assert [each.verdict for each in found] == ["reproduced", "inconclusive", "not reproduced"]
    assert estimate(leaping, samples).interval == estimate(plain, samples).interval


def test_a_count_must_be_exact_in_every_run():
    value = Value(Row("1", "0", "v", "best", "10"), Quantity(EXACT, (Series("0", "v"),)), printed_range("10"))
    found = [judge_value(value, made_up([ending(runs)]))[0].verdict for runs in ([10.0, 10], [9.0, 11], [30.0, 30])]
    assert found == ["reproduced", "close", "not reproduced"]


@pytest.mark.parametrize(("rate", "verdict"), [(2, "inconclusive"), (90, "not reproduced")])
def test_a_mean_over_no_successes_is_refuted_only_if_the_rate_is(rate, verdict):
    rows = [(0, "mean_evaluations", 300), (0, "success_percent", rate)]
    assert judge_reading(made_up([succeeding(0, 100)], rows)).verdicts[0].verdict == verdict


@pytest.mark.parametrize(("count", "verdict"), [(90, "reproduced"), (53, "inconclusive"), (10, "not reproduced")])
def test_a_claimed_difference_must_be_shown_and_is_set_against_the_papers_own_tables(count, verdict):
    claim = Claim("a", "It is better", "points", gain([("0", "v")], [("1", "v")]), above=0)
    printed = {("0", "v", "success"): 0.2, ("1", "v", "success"): 0.3}
    found = judge_claim(claim, made_up([succeeding(count, 100), succeeding(50, 100)]), printed)
    assert (found.verdict, found.own, found.contradicted) == (verdict, -10, True)


def table_of(means, spread=0.3):
    """Our runs of each cell have a mean of 100."""
    runs = ending(100 * (1 + spread * stats.norm.ppf((np.arange(200) + 0.5) / 200)).clip(0.001))
    rows = [(k, "mean", f"{mean:.2f}") for k, mean in enumerate(means)]
    judgement = judge_reading(made_up([runs] * len(means), rows, 30))
    return judgement.tables[0], {each.verdict for each in judgement.verdicts}


def test_weak_cells_are_strong_together():
    assert table_of(100 + 5 * np.linspace(-1, 1, 8))[0].verdict == "reproduced"
    table, values = table_of([110] * 8)
    assert (values, table.verdict, table.direction) == ({"reproduced"}, "close", "our results are lower")
    assert table_of([40] * 8)[0].verdict == "not reproduced"


@pytest.mark.parametrize(("ours", "agrees", "departs", "side"), [(400, 100, 98, "higher"), (0, 0, 2, "lower")])
def test_many_rates_that_agree_on_a_bound_are_no_drift(ours, agrees, departs, side):
    def table(value):
        rows = [(k, "success_percent", value) for k in range(150)]
        return judge_reading(made_up([succeeding(ours, 400)] * 150, rows)).tables[0]

    assert table(agrees).verdict == "reproduced" and table(agrees).p > 0.5
    assert (table(departs).verdict, table(departs).direction) == ("close", f"our success rates are {side}")


def test_a_table_that_passes_without_power_is_inconclusive():
    table, _ = table_of([125], spread=1.5)
    assert table.p > 0.01 and table.power < 0.9 and table.verdict == "inconclusive"


@pytest.mark.parametrize(
    ("printed", "verdict"), [("1e-16", "reproduced"), ("9e-16", "reproduced"), ("1e-3", "not reproduced")]
)
def test_the_deviation_of_equal_runs_is_a_rounding_error_whose_size_does_not_count(printed, verdict):
    judged = judge_reading(made_up([ending([0.9980038377944498] * 60)], [(0, "sd", printed)], 30))
    assert judged.verdicts[0].verdict == verdict
    assert (judged.tables[0].p > 0.01) == (verdict == "reproduced")


@pytest.mark.parametrize("statistic", ["mean", "sd"])
def test_our_huge_values_do_not_blur_a_published_one(statistic):
    assert verdict_on(ending(np.linspace(4e22, 5e22, 60)), statistic, 83642, 30).claimed == [83641.5, 83642.5]
