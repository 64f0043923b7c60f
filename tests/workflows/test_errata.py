import pytest

from optrepro.workflows.published.of_study import Row
from optrepro.workflows.verdicts.errata import Limits, before_repair, contradictions, printed_cells
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.judging import judge_runs

from .made_up_runs import ending

SOUND = {"min": "0.00", "mean": "59.22", "max": "236.88", "sd": "80.81", "successes": "18", "sr": "0.60"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, None),
        ({"mean": "300.00"}, "outside the range"),
        ({"sd": "110.00"}, "the most that this mean and range allow"),
        ({"sd": "20.00"}, "the least that this range allows"),
        ({"sd": "45.00"}, "needs a deviation of at least"),
        ({"min": "11.00"}, "but the minimum is 11.00"),
        ({"successes": "0"}, "but the minimum is 0.00"),
        ({"successes": "30"}, "but the maximum is 236.88"),
        ({"successes": "28"}, "caps the mean"),
        ({"min": "-1.00"}, "below the optimum"),
        ({"sr": "0.70"}, "not a rate of 0.70"),
        ({"evaluations": "50001"}, "exceed the 50,000"),
    ],
)
def test_errata_come_from_arithmetic(change, words):
    printed = SOUND | change
    rows = [Row("1", "p", "v", name, printed[name]) for name in ("min", "mean", "max", "sd")]
    verdicts = judge_runs("", rows, {("p", "v"): ending([1, 2])}, 30, Facts(optimum=0.0)).verdicts
    found = " ".join(
        [*contradictions(printed, Limits(30, 50_000, 0, 10, cut=True)), *(each.erratum for each in verdicts)]
    )
    found = found.strip()
    assert words in found if words else not found


def test_errata_are_worked_out_on_what_was_printed():
    rows = [
        Row("1", "p", "v", "mean", "2", "repaired", "", "3"),
        Row("1", "p", "v", "max", "1e-6", "repaired", "", "scanned badly"),
    ]
    assert printed_cells(rows) == {("p", "v"): {"mean": "3", "max": "1e-6"}}
    assert [row.value for row in before_repair([*rows, Row("1", "q", "v", "mean", "5")])] == ["3", "1e-6"]


@pytest.mark.parametrize(("deviation", "is_erratum"), [("101.70", True), ("101.72", False)])
def test_the_least_deviation_is_that_of_runs_at_the_level_and_runs_at_one_other_value(deviation, is_erratum):
    # 15 runs at 10 and 15 at 210 have a mean of 110 and a deviation of 101.7095.
    printed = {"mean": "110.0000", "sd": deviation, "successes": "15"}
    assert bool(list(contradictions(printed, Limits(30, 50_000, 0, 10)))) == is_erratum


@pytest.mark.parametrize(("deviation", "is_erratum"), [("5.77", False), ("5.79", True)])
def test_the_largest_deviation_is_that_of_runs_at_the_two_ends_of_the_range(deviation, is_erratum):
    # Two runs at 10 and two at 20 have a deviation of 5.7735.
    printed = {"min": "10.000", "mean": "15.000", "max": "20.000", "sd": deviation}
    rows = [Row("1", "p", "v", *each) for each in printed.items()]
    verdicts = judge_runs("", rows, {("p", "v"): ending([1, 2])}, 4, Facts(optimum=0.0)).verdicts
    assert any(each.erratum for each in verdicts) == is_erratum
