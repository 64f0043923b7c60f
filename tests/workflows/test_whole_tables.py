"""The test of a whole table, on made-up runs."""

import math

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.judging import judge_runs
from optrepro.workflows.verdicts.quantities import Quantity, Series, rate
from optrepro.workflows.verdicts.whole_tables import moved

ERRORS = Facts(optimum=0.0, success=1e-6)


def normal(mean, deviation, runs=400):
    return mean + deviation * stats.norm.ppf((np.arange(runs) + 0.5) / runs)


def judged(cells, paper_runs=30):
    """Each cell is our runs, and what the paper prints by the statistic's name."""
    samples = {
        (str(k), "v"): Sample({"best": runs, "success": 1.0 * (runs <= 1e-6)}) for k, (runs, _) in enumerate(cells)
    }
    rows = [Row("1", str(k), "v", name, str(value)) for k, (_, row) in enumerate(cells) for name, value in row.items()]
    return judge_runs("", rows, samples, paper_runs, ERRORS)


def table_of(means, deviation="20.0", runs=400):
    """Our runs of each cell are 100 ± 20."""
    return judged([(normal(100, 20, runs), {"mean": f"{mean:.2f}", "sd": deviation}) for mean in means]).tables[0]


def test_an_honest_table_is_reproduced():
    table = table_of(100 + 4 * np.linspace(-1, 1, 8))
    assert (table.verdict, table.cells, table.values, table.seen, table.runs_needed) == ("reproduced", 8, 16, 16, 0)
    assert table.direction == "" and table.power > 0.99


def test_weak_cells_are_strong_together():
    found = judged([(normal(100, 20), {"mean": "107.00", "sd": "20.0"})] * 8)
    assert {each.verdict for each in found.verdicts} == {"reproduced"}
    assert (found.tables[0].verdict, found.tables[0].direction) == ("close", "our results are lower")
    assert found.columns[0].p == found.tables[0].p < 0.001


@pytest.mark.parametrize(
    ("means", "deviation", "verdict", "direction"),
    [
        ([40] * 8, "20.0", "not reproduced", "our results are higher"),
        ([80, 120] * 4, "20.0", "close", "our results depart in both directions"),
        ([100] * 8, "10.0", "close", "our deviations are larger"),
        ([100] * 5 + [1e5] * 3, "20.0", "not reproduced", "our results are lower"),
        ([100] * 39 + [1e5], "20.0", "close", "our results are lower"),
    ],
)
def test_a_table_that_departs(means, deviation, verdict, direction):
    table = table_of(means, deviation)
    assert (table.verdict, table.direction) == (verdict, direction)


@pytest.mark.parametrize(("rank", "p"), [(10, 2 * 11 / 400), (389, 2 * 11 / 400), (200, 1)])
def test_the_p_value_of_one_run_is_twice_its_rank_among_ours(rank, p):
    table = judged([(1000 + np.arange(399.0), {"best": f"{1000 + rank - 0.5:.2f}"})], 1).tables[0]
    assert table.p == pytest.approx(p, abs=0.006)


def test_a_direction_that_rests_on_a_few_values_says_so():
    cells = [(normal(100, 20), {"sd": deviation}) for deviation in ("0.1", "300", "300", "300")]
    assert judged(cells).tables[0].direction == "some of our deviations are larger"


def test_the_chances_of_cells_are_combined_as_fisher_does():
    ranks = (30, 60, 100, 200)
    table = judged([(1000 + np.arange(999.0), {"best": f"{1000 + rank - 1.5:.2f}"}) for rank in ranks], 1).tables[0]
    assert table.p == pytest.approx(2 * stats.combine_pvalues(np.array(ranks) / 1000).pvalue, abs=0.005)


def test_many_counts_do_not_blind_the_test():
    counts = range(1, 61)
    sample = Sample({"best": normal(100, 20)} | {f"best@{count}": normal(100, 20) for count in counts})
    rows = [Row("1", "p", "v", f"median@{count}", "100" if count > 1 else "20") for count in counts]
    assert judge_runs("", rows, {("p", "v"): sample}, 30, ERRORS).tables[0].p <= 0.01


@pytest.mark.parametrize(("ours", "agrees", "departs", "side"), [(0, 100, 98, "higher"), (1, 0, 2, "lower")])
def test_many_rates_that_agree_on_a_bound_are_no_drift(ours, agrees, departs, side):
    good, bad = (judged([(np.full(400, ours), {"success_percent": p})] * 40, 100).tables[0] for p in (agrees, departs))
    assert (good.verdict, good.p) == ("reproduced", 1)
    assert (bad.verdict, bad.direction) == ("close", f"our success rates are {side}")


def test_values_that_agree_on_a_bound_do_not_make_a_miss_small():
    cells = [(np.zeros(400), {"success_percent": percent}) for percent in [100] * 38 + [20, 30]]
    assert judged(cells, 100).tables[0].verdict == "not reproduced"


def test_a_table_of_zeros_is_reproduced_by_runs_at_the_optimum():
    assert (
        judged([(np.zeros(200), {"mean": "0e0", "sd": "0e0", "median": "0e0"})] * 4).tables[0].verdict == "reproduced"
    )


def test_the_power_of_one_tight_cell_earns_no_tick():
    wide = 10 ** normal(0, 3)
    cells = [(normal(100, 1), {"median": "100.0"})] + [(wide, {"mean": "1e6"})] * 4 + [(wide, {"mean": "1e8"})] * 3
    table = judged(cells).tables[0]
    assert (table.verdict, table.seen, table.values, table.runs_needed) == ("inconclusive", 1, 8, 0)
    assert table.power > 0.9 and "in 1 of 8 values, which is too few" in table.reason


@pytest.mark.parametrize(("tight", "verdict"), [(4, "inconclusive"), (5, "reproduced")])
def test_a_tick_needs_most_values_to_be_seen(tight, verdict):
    cells = [(normal(100, 1), {"median": "100.0"})] * tight + [(10 ** normal(0, 3), {"mean": "1e6"})] * (8 - tight)
    table = judged(cells).tables[0]
    assert table.verdict == verdict and f"{tight} of 8 values" in table.reason


def test_a_value_far_outside_its_narrow_interval_withholds_the_tick():
    table = judged([(normal(100, 20), {"mean": mean}) for mean in ["100"] * 7 + ["100000"]]).tables[0]
    assert table.verdict == "inconclusive" and "in 1 of 8 values" in table.reason


def test_wide_values_that_are_wrong_a_thousandfold_withhold_the_tick():
    cells = [(normal(10, 2), {"mean": "10.0"})] * 5 + [(10 ** normal(0, 1), {"mean": "1.4e4"})] * 3
    assert judged(cells).tables[0].verdict == "inconclusive"


def test_a_table_of_which_half_is_far_off_is_not_close():
    assert (
        judged([(normal(10, 2), {"mean": mean}) for mean in ("9.0", "1.0e4") * 6]).tables[0].verdict == "not reproduced"
    )


def test_a_value_with_no_interval_counts_as_unseen():
    cells = [(normal(10, 2), {"median": "10.0"})] + [(np.r_[normal(10, 2), math.inf], {"mean": "10.0"})] * 2
    table = judged(cells).tables[0]
    assert (table.verdict, table.seen, table.values) == ("inconclusive", 1, 3)


def test_a_pass_without_power_says_how_many_runs_would_do():
    def table(runs):
        return judged([(normal(100, 10, runs), {"mean": "100.0"})] * 8, 100).tables[0]

    few = table(15)
    assert few.verdict == "inconclusive" and few.power < 0.9 and few.runs_needed == 120
    assert (table(60).verdict, table(120).verdict) == ("inconclusive", "reproduced")


def test_a_table_with_no_runs_is_not_judged():
    table = judge_runs("", [Row("1", "p", "v", "mean", "1")], {}, 30, ERRORS).tables[0]
    assert (table.verdict, table.cells) == ("not judged", 0) and math.isnan(table.p)


def test_the_error_that_must_be_noticed_stays_where_a_run_could():
    percent, values = rate("p", "v", 100), np.array([0.0, 50, 95])
    assert (moved(percent, values, True).tolist(), moved(percent, values, False).tolist()) == (
        [10, 60, 85],
        [10, 40, 85],
    )
    result = Quantity("mean", (Series("p", "v"),), 30, origin=10, tolerance=1, reach=Reach(10, 100))
    values = np.array([10.0, 40, 100])
    assert (moved(result, values, True).tolist(), moved(result, values, False).tolist()) == (
        [11.5, 55, 70],
        [11.5, 30, 70],
    )
