"""The test of a whole table, on made-up runs."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.chances import DOWN, UP
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.verdicts import whole_tables
from optrepro.workflows.verdicts.entries import moved
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.judging import judge_runs
from optrepro.workflows.verdicts.quantities import Quantity, Series, rate
from optrepro.workflows.verdicts.record import tables_csv
from optrepro.workflows.verdicts.sentences import table_sentence

from .made_up_runs import normal

ERRORS = Facts(optimum=0.0, success=1e-6)


def judged(cells, paper_runs=30, facts=ERRORS, **options):
    """Each cell is our runs, and what the paper prints by the statistic's name."""
    samples = {
        (f"F{k}", "v"): Sample({"best": runs, "success": 1.0 * (runs <= 1e-6)}) for k, (runs, _) in enumerate(cells)
    }
    rows = [Row("1", f"F{k}", "v", name, str(value)) for k, (_, row) in enumerate(cells) for name, value in row.items()]
    return judge_runs("", rows, samples, paper_runs, facts, **options)


def table_of(means, deviation="20.0", **options):
    """Our runs of each cell are 100 ± 20."""
    cells = [(normal(100, 20), {"mean": f"{mean:.2f}", "sd": deviation}) for mean in means]
    return judged(cells, **options).tables[0]


def test_an_honest_table_is_reproduced():
    table = table_of(100 + 4 * np.linspace(-1, 1, 8))
    assert (table.word, table.verdict, table.cells, table.values) == ("reproduced", "reproduced", 8, 16)
    assert (table.direction, table.p, table.exceptions) == ("", 1, ())
    assert tables_csv([table]).splitlines() == [
        "paper,table,reading,cells,p,verdict,word,resolution,resolution_unit",
        ",1,default,8,1,reproduced,reproduced,1.1,factor",
    ]


@pytest.mark.parametrize(("cells", "resolution"), [(1, 1.2), (8, 1.1), (30, 1.05)])
def test_the_resolution_is_near_what_normal_theory_gives(cells, resolution):
    """The sum of the means has a power of 90% at (z(0.001) + z(0.1)) standard errors. The next step up is stated."""
    shift = (stats.norm.isf(0.001) + stats.norm.isf(0.1)) * 0.2 * math.sqrt((1 / 30 + 1 / 400) / cells)
    assert table_of([100] * cells).resolution == resolution and shift < resolution - 1 < 2 * shift


@pytest.mark.parametrize(("tolerance", "word"), [(1.09, "consistent"), (1.1, "reproduced")])
def test_the_tolerance_decides_between_reproduced_and_consistent(tolerance, word):
    table = table_of([100] * 8, tolerance=tolerance)
    assert (table.word, table.resolution) == (word, 1.1)
    assert table.verdict == {"consistent": "inconclusive"}.get(word, word)


@pytest.mark.parametrize("tolerance", [1, 0.5, math.inf, math.nan])
def test_a_tolerance_that_is_no_factor_is_refused(tolerance):
    with pytest.raises(ValueError, match="a factor above 1"):
        table_of([100], tolerance=tolerance)


def test_few_digits_coarsen_the_resolution_and_digits_with_an_exponent_move_with_the_value():
    def resolution(mean, text):
        return judged([(normal(mean, mean / 1000), {"median": text})]).tables[0].resolution

    assert [resolution(3, "3.000"), resolution(3, "3.0"), resolution(3, "3")] == [1.01, 1.02, 1.3]
    assert [resolution(3e-5, "3.000e-5"), resolution(3e-5, "3e-5")] == [1.01, 1.3]


def test_the_resolution_of_rates_is_in_percentage_points():
    halves = np.repeat([0.0, 1.0], 200)
    table = judged([(halves, {"success_percent": 50})] * 10, 100).tables[0]
    shift = (stats.norm.isf(0.0025) + stats.norm.isf(0.1)) * 50 * math.sqrt((1 / 100 + 1 / 400) / 10)
    assert (table.word, table.resolution_unit) == ("reproduced", "percentage points")
    assert shift < table.resolution <= 10
    assert judged([(halves, {"success_percent": 50})], 100).tables[0].word == "consistent"


def test_a_heavy_tailed_table_is_consistent_with_its_figure():
    wide = 10 ** normal(0, 1, 100)
    table = judged([(wide, {"mean": "1.0e1", "sd": "2.5e1"})] * 12).tables[0]
    assert (table.word, table.verdict) == ("consistent", "inconclusive") and 3 <= table.resolution <= 30


def test_one_mean_alone_has_no_resolution():
    table = judged([(normal(100, 20), {"mean": "100.0"})]).tables[0]
    assert (table.word, table.resolution) == ("consistent", math.inf) and ",inf,factor" in tables_csv([table])


@pytest.mark.parametrize(("runs", "word"), [(9, "consistent"), (10, "reproduced")])
def test_a_resolution_takes_ten_runs(runs, word):
    assert judged([(normal(100, 1, runs), {"mean": "100.0", "sd": "1.0"})] * 4).tables[0].word == word


def test_a_table_of_zeros_is_reproduced_by_enough_runs_at_the_optimum():
    def table(runs, *others):
        return judged([(np.zeros(runs), {"mean": "0e0", "sd": "0e0"})] * 4 + [*others], facts=Facts(0.0)).tables[0]

    assert (table(200).word, table(200).resolution) == ("reproduced", 1)
    assert (table(10).word, table(10).resolution) == ("consistent", math.inf)
    assert table(200, (normal(10, 2), {"median": "10.0"})).resolution > 1.1  # zeros show no factor


def test_a_large_table_takes_its_resolution_from_some_cells(monkeypatch):
    four = table_of([100] * 4).resolution
    monkeypatch.setattr(whole_tables, "MOST_TRIED", 8)
    assert table_of([100] * 30).resolution == four


def test_the_repeats_of_a_table_are_not_kept(monkeypatch):
    def peak(cells):
        tracemalloc.start()
        judged([(normal(100, 20, 30), {"median": "100.0"})] * cells)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    monkeypatch.setattr(whole_tables, "MOST_TRIED", 2)
    few = peak(70)
    assert peak(110) - few < 40 * 8000  # one value's repeats take 160,000 bytes


def test_weak_cells_are_strong_together():
    found = judged([(normal(100, 20), {"mean": "107.00", "sd": "20.0"})] * 8)
    assert {each.verdict for each in found.verdicts} == {"reproduced"}
    assert (found.tables[0].word, found.tables[0].direction) == ("close", "the published results are higher")
    assert found.columns[0].p == found.tables[0].p < 0.001 and math.isnan(found.tables[0].resolution)


@pytest.mark.parametrize(
    ("means", "deviation", "word", "direction"),
    [
        ([40] * 8, "20.0", "not reproduced", "the published results are lower"),
        ([80, 120] * 4, "20.0", "close", "the published results depart in both directions"),
        ([100] * 8, "10.0", "close", "the published deviations are smaller"),
        ([100] * 5 + [1e5] * 3, "20.0", "not reproduced", "the published results are higher"),
        ([107] * 11 + [1e5], "20.0", "not reproduced", "the published results are higher"),
        ([100] * 6 + [1e5] * 2, "20.0", "agrees with exceptions", "some published results are higher"),
        ([107] * 11 + [88], "20.0", "close", "the published results depart in both directions"),
    ],
)
def test_a_table_that_departs(means, deviation, word, direction):
    table = table_of(means, deviation)
    assert (table.word, table.direction) == (word, direction) and table.p <= 0.01


@pytest.mark.parametrize(("other", "how"), [("1.00e-8", "only where"), ("8.0e0", "only by little, or where")])
def test_a_table_that_is_close_only_below_the_papers_tolerance_says_so(other, how):
    ours = normal(7e-8, 1e-8)
    cells = [(ours, {"median": "2.37e-7"}), (normal(10, 2) if other == "8.0e0" else ours, {"median": other})]
    assert f"is close: it departs from the rerun, but it misses {how} both values lie within 1e-6 of the optimum" in (
        table_sentence(judged(cells).tables[0])
    )
    assert judged(cells, facts=Facts(optimum=0.0)).tables[0].word == "not reproduced"


def test_a_few_clear_misses_are_named_with_their_ratios():
    cells = [(normal(100, 20, 26), {"mean": "100.0", "sd": "20.0"})] * 16
    cells += [(normal(100, 20, 26), {"mean": mean, "sd": sd}) for mean, sd in [("1.0e5", "2.0e4"), ("10.0", "2.0")]]
    found = judged(cells, 25)
    assert table_sentence(found.tables[0]) == (
        "The table agrees with the rerun, except on F16 (1,000 times higher) and F17 (10 times lower)."
    )
    assert found.tables[0].p == 1e-4  # the least that is stated
    assert found.tables[0].verdict == "not reproduced" and not any(each.by_chance for each in found.verdicts)
    assert table_of([100] * 7 + [135]).verdict == "close"  # its one exception is small


def test_a_miss_that_chance_could_give_is_reported_as_that():
    def found(others):
        return judged([(normal(100, 20), {"median": each}) for each in ["86.00"] + ["100.00"] * others])

    assert found(0).tables[0].word == "close" and not found(0).verdicts[0].by_chance
    assert [each.by_chance for each in found(19).verdicts] == [True] + [False] * 19
    assert found(19).tables[0].word == "reproduced"
    assert "misses on F0 (1.2 times lower), as chance could among 20 values" in table_sentence(found(19).tables[0])


@pytest.mark.parametrize(("far", "word"), [(1, "consistent"), (4, "consistent"), (5, "not reproduced")])
def test_one_mean_far_beyond_our_runs_fails_no_table_but_five_of_five_do(far, word):
    """Each has a chance of one in four."""
    means = ["1.0e6"] * far + ["1.00"] * (5 - far)
    table = judged([(normal(1, 0.2, 30), {"mean": mean}) for mean in means]).tables[0]
    assert table.word == word
    if far == 5:
        assert table.p == pytest.approx(8 * 0.25**5, rel=0.01)
    else:
        assert table.outlying == [f"F{k} (1e6 times higher)" for k in range(far)]


def test_means_that_are_less_than_a_hundred_times_our_worst_run_are_not_counted():
    assert judged([(np.linspace(1, 2, 30), {"mean": "199"})] * 5).tables[0].word == "consistent"


def test_a_table_whose_values_are_all_far_within_wide_intervals_is_not_close():
    found = judged([(10 ** normal(0, 1), {"median": "2.5"})] * 12)
    assert {each.word for each in found.verdicts} == {"consistent"}
    assert found.tables[0].word == "not reproduced" and "12 of 12 values are not near" in found.tables[0].reason


@pytest.mark.parametrize(("rank", "p"), [(10, 2 * 11 / 400), (389, 2 * 11 / 400), (200, 1)])
def test_the_p_value_of_one_run_is_twice_its_rank_among_ours(rank, p):
    table = judged([(1000 + np.arange(399.0), {"best": f"{1000 + rank - 0.5:.2f}"})], 1).tables[0]
    assert table.p == pytest.approx(p, abs=0.006)


@pytest.mark.parametrize(("runs", "words"), [(190, ["outlying", "consistent"]), (200, ["close", "close"])])
def test_a_table_of_one_value_fails_when_its_value_does(runs, words):
    found = judged([(np.linspace(1000, 1001, runs), {"best": "999.0"})], 1)
    assert [found.verdicts[0].word, found.tables[0].word] == words


@pytest.mark.parametrize("printed", ["1", "1000"])
def test_no_median_is_less_likely_than_that_half_the_papers_runs_lie_beyond_all_of_ours(printed):
    cells = [(np.full(26, 100.0), {"median": each}) for each in [printed] + ["100"] * 9]
    chance = math.comb(25, 13) / math.comb(51, 13)
    assert judged(cells, 25).tables[0].p == pytest.approx(2 * 2 * 10 * chance, rel=0.01)


def test_a_direction_that_rests_on_a_few_values_says_so():
    cells = [(normal(100, 20), {"sd": deviation}) for deviation in ("0.1", "0.1", "22", "22", "22")]
    assert judged(cells).tables[0].direction == "some published deviations are smaller"


def test_the_chances_of_cells_are_combined_as_fisher_does():
    """Two sides of a sum and of a count make four tests, which share their half of the level."""
    ranks = (30, 60, 100, 100)
    table = judged([(1000 + np.arange(999.0), {"best": f"{1000 + rank - 1.5:.2f}"}) for rank in ranks], 1).tables[0]
    assert table.p == pytest.approx(8 * stats.combine_pvalues(np.array(ranks) / 1000).pvalue, abs=0.012)


def test_many_counts_do_not_blind_the_test():
    counts = range(1, 61)
    sample = Sample({"best": normal(100, 20)} | {f"best@{count}": normal(100, 20) for count in counts})
    rows = [Row("1", "p", "v", f"median@{count}", "100" if count > 1 else "20") for count in counts]
    assert judge_runs("", rows, {("p", "v"): sample}, 30, ERRORS).tables[0].p <= 0.01


@pytest.mark.parametrize(("ours", "agrees", "departs", "side"), [(0, 100, 98, "lower"), (1, 0, 2, "higher")])
def test_many_rates_that_agree_on_a_bound_are_no_drift(ours, agrees, departs, side):
    good, bad = (judged([(np.full(400, ours), {"success_percent": p})] * 40, 100).tables[0] for p in (agrees, departs))
    assert (good.verdict, good.p) == ("reproduced", 1)
    assert (bad.verdict, bad.direction) == ("close", f"the published success rates are {side}")


def test_values_that_agree_on_a_bound_do_not_make_a_miss_small():
    table = judged([(np.zeros(400), {"success_percent": percent}) for percent in [100] * 38 + [20, 30]], 100).tables[0]
    assert table.verdict == "not reproduced"
    assert table.exceptions == ["F38 (80 percentage points lower)", "F39 (70 percentage points lower)"]


def test_a_value_with_no_interval_is_counted_and_not_tested():
    cells = [(normal(10, 2), {"median": "10.0"})] + [(np.r_[normal(10, 2), math.inf], {"mean": "10.0"})] * 2
    assert judged(cells).tables[0].values == 3 and judged(cells[1:]).tables[0].verdict == "not judged"


def test_a_table_with_no_runs_is_not_judged():
    table = judge_runs("", [Row("1", "p", "v", "mean", "1")], {}, 30, ERRORS).tables[0]
    assert (table.verdict, table.cells) == ("not judged", 0) and math.isnan(table.p)


def test_each_algorithm_is_tested_apart_and_named_in_its_table():
    keys = [(f"F{k}", name) for name in "AB" for k in range(4)]
    rows = [Row("1", *key, "median", "1.0000" if key == ("F2", "B") else "10.00") for key in keys]
    found = judge_runs("", rows, dict.fromkeys(keys, Sample({"best": normal(10, 2, 4000)})), 30, ERRORS)
    assert found.tables[0].exceptions == ["F2, B (10 times lower)"]
    assert [(each.table, list(each.exceptions)) for each in found.columns] == [
        ("A", []),
        ("B", ["F2 (10 times lower)"]),
    ]


def test_rates_results_and_deviations_have_their_own_words():
    runs = np.r_[np.zeros(200), normal(100, 10, 200)]
    table = judged([(runs, {"success_percent": 10, "sd": "10.0"})] * 4, 100).tables[0]
    assert table.direction == "the published deviations are smaller; the published success rates are lower"
    assert (table.rates, table.values, table.resolution_unit) == (4, 8, "")
    assert table.reason == (
        "all 8 distinct values that could be tested miss the rerun widely, most of all F0 (published success rate 40 "
        "percentage points lower)"
    )


def test_a_table_that_departs_names_a_miss_before_an_outlying_value():
    table = judged([(normal(100, 20, 30), {"mean": mean}) for mean in ("10.0", "20.0", "1.0e6")]).tables[0]
    assert table.reason == (
        "2 of the 3 distinct values that could be tested miss the rerun widely, most of all F0 (published 10 times "
        "lower)"
    )


def test_a_value_that_says_again_what_another_says_is_tested_once():
    table = judged([(normal(100, 20), {"mean": "100.0", "mbf": "100.0", "7th": "85", "8th": "87"})]).tables[0]
    assert table.values == 3


def test_the_error_that_must_be_noticed_stays_where_a_run_could():
    percent, values = rate("p", "v", 100), np.array([0.0, 50, 95])
    assert [moved(percent, values, side, 1.5).tolist() for side in (UP, DOWN)] == [[10, 60, 85], [10, 40, 85]]
    assert moved(rate("p", "v", 20), values[:2], UP, 1.1, np.array([0.5, 0.7])).tolist() == [0, 55]  # by 0.4 runs
    result = Quantity("mean", (Series("p", "v"),), 30, origin=10, reach=Reach(10, 100))
    values = np.array([10.0, 40, 100])
    assert [moved(result, values, side, 1.5).tolist() for side in (UP, DOWN)] == [[10, 55, 70], [10, 30, 70]]
