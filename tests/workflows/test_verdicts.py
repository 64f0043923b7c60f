import math

import numpy as np
import pytest

from optrepro import problems
from optrepro.workflows import papers
from optrepro.workflows.papers.ivorra2015 import declaration as ivorra
from optrepro.workflows.papers.ivorra2015.imp import derived_imp
from optrepro.workflows.papers.marco1999.declaration import BEST_KNOWN
from optrepro.workflows.papers.montiel2012 import declaration as montiel
from optrepro.workflows.statistics.intervals import Interval, Outcomes
from optrepro.workflows.statistics.samples import Sample, Statistics
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.errata import Limits, contradictions, printed_cells
from optrepro.workflows.verdicts.judging import Samples, judge_rows
from optrepro.workflows.verdicts.published import Row, claimed_range, printed_range


def succeeding(count, runs):
    return Sample({"best": np.zeros(runs), "success": (np.arange(runs) < count).astype(float)})


def test_what_a_printed_number_or_a_word_stands_for():
    assert printed_range("3.50e-7") == pytest.approx((3.495e-7, 3.505e-7), abs=0)
    assert printed_range("0.99", cut=True) == (0.985, 1.0)
    assert [claimed_range(text) for text in ("about 20", "<3", "high", "100")] == [
        (15, 25),
        (-math.inf, 3),
        (80, 100),
        (99.5, 100.5),
    ]


@pytest.mark.parametrize(
    ("published", "verdict"),
    [("100", "reproduced"), ("93", "reproduced"), ("91", "close"), ("89", "not reproduced")],
)
def test_a_rate(published, verdict):
    assert rules.successes(printed_range(published), succeeding(100, 100), 100, 100).verdict == verdict


@pytest.mark.parametrize(
    ("published", "verdict"),
    [
        ("110", "reproduced"),
        ("119", "close"),
        ("106", "close"),
        ("122", "not reproduced"),
        ("104", "not reproduced"),
    ],
)
def test_close_is_a_factor_of_two_in_the_distance_from_the_optimum(published, verdict):
    assert (
        rules.statistic(printed_range(published), np.linspace(109, 111, 60), "mean", 30, Outcomes(100)).verdict
        == verdict
    )


def test_a_mean_that_no_run_gives_is_not_reproduced_and_says_why():
    finding = rules.statistic((10, 11), np.zeros(0), "mean", 30, Outcomes())
    assert (finding.verdict, finding.note) == ("not reproduced", rules.NO_VALUE)
    assert rules.statistic((10, 11), np.array([10.5]), "mean", 30, Outcomes())[2::3] == ("close", rules.TOO_FEW)
    assert rules.statistic(None, np.ones(9), "mean", 30, Outcomes()).verdict == "not judged"


def test_a_count_must_be_exact_in_every_run():
    assert [rules.exactly(10, np.array(runs)).verdict for runs in ([10.0, 10], [9.0, 11], [30.0, 30])] == list(
        rules.VERDICTS[:3]
    )


def test_a_claimed_difference_must_be_shown_not_merely_unrefuted():
    found = [rules.above(0, Interval(*each), 9).verdict for each in ((2, 1, 3), (1, -1, 3), (0, 0, 0), (math.nan,) * 3)]
    assert found == list(rules.VERDICTS)


def test_a_wide_interval_is_marked():
    assert (
        rules.single_run((5, 5), np.logspace(0, 2, 200)).wide
        and not rules.single_run((5, 5), np.linspace(4, 6, 200)).wide
    )
    assert rules.successes((2, 2), succeeding(2, 4), 30, 30).wide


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
    found = " ".join(contradictions(SOUND | change, Limits(30, 50_000, 0, 10, cut=True)))
    assert words in found if words else not found


def test_errata_are_worked_out_on_what_was_printed():
    rows = [
        Row("1", "p", "v", "mean", "2", "repaired", "", "3"),
        Row("1", "p", "v", "max", "1e-6", "repaired", "", "scanned badly"),
    ]
    assert printed_cells(rows) == {("p", "v"): {"mean": "3", "max": "1e-6"}}


def test_imp_derived_from_the_papers_own_tables():
    assert [round(derived_imp("3", each), 1) for each in ivorra.CORE_OF] == [
        50.7,
        93.7,
        92.8,
        33.5,
        57.5,
        39.8,
        50.2,
    ]
    assert [round(derived_imp("7", each), 1) for each in ("SMA3", "GMA", "CMA", "DMA")] == [
        29.3,
        4.5,
        2.1,
        16.3,
    ]


def test_the_declared_optima_are_the_problems():
    for function in ivorra.FUNCTIONS.values():
        assert function.optimum == pytest.approx(problems.get(function.name, function.dimension).optimum, rel=1e-9)
    assert montiel.OPTIMUM["dejong"] == pytest.approx(problems.get("dejong5").optimum, rel=1e-9)
    assert list(BEST_KNOWN.values()) == [problems.get("keane", n).optimum for n in (20, 50)]


@pytest.mark.parametrize("name", papers.PAPERS)
def test_every_choice_of_every_open_point_changes_some_cell(name):
    study = papers.paper(name)
    for point in study.points:
        for choice in list(point.choices)[1:]:
            assert any(
                study.cell(*key, changes={point.name: choice}).setup != study.cell(*key).setup for key in study.keys
            ), point.name


def test_as_written_rests_on_no_inferred_choice():
    cells = [cell for cell in papers.paper("ivorra2015").cells if cell.reading == "as_written"]
    assert len(cells) > 200 and not any(cell.inferred for cell in cells)
    assert {cell.setup.options["joins"] for cell in cells if cell.setup.method.startswith("sma")} == {"starts"}


def test_agreement_that_needs_an_unseen_outcome_is_marked():
    values, known = np.linspace(0.1, 0.3, 60), Outcomes(leaps=(0, 100))
    near, leapt, beyond = (rules.statistic((x, x), values, "mean", 30, known) for x in (0.2, 3.5, 50))
    assert (near.verdict, near.note) == ("reproduced", "")
    assert (leapt.verdict, leapt.note, leapt.wide) == ("reproduced", rules.BY_A_LEAP, True)
    assert beyond.verdict == "not reproduced"


@pytest.mark.parametrize(("rate", "verdict"), [("2", "not judged"), ("90", "not reproduced")])
def test_a_mean_over_no_successes_is_refuted_only_if_the_rate_is(rate, verdict):
    failures = Sample({"best": np.ones(100), "evaluations": np.full(100, 50_000.0), "success": np.zeros(100)})
    samples = Samples(ivorra.STUDY, Statistics("ivorra2015", 1, False, {}, {"Eas/SD/default": failures}))
    rows = [
        Row("1", "Eas", "SD", "mean_evaluations", "300", "clear", "", ""),
        Row("2", "Eas", "SD", "success_percent", rate, "clear", "", ""),
    ]
    assert judge_rows(samples, rows)[0].verdict == verdict
