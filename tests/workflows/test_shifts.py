"""The engine behind `check` and the guard, on made-up runs."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from optrepro.workflows.contrasts.scoring import Rule
from optrepro.workflows.contrasts.shifts import (
    Baseline,
    Design,
    check_design,
    describe,
    examine,
    guard_design,
    old_guard_design,
)
from optrepro.workflows.runs.kept import first_change
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study import Setup

NAN = math.nan
LOWER = Rule(Setup("sphere", 2, "de", 100), 1.0, False, 0.0)
HIGHER = LOWER._replace(sign=-1.0)


def sample(best, successes=None, bits=(), **more):
    success = np.full(len(best), NAN) if successes is None else 1.0 * (np.arange(len(best)) < successes)
    return Sample(
        {name: np.array(each, float) for name, each in {"best": best, "success": success, **more}.items()}, bits
    )


def run(best=1.0, bits="same", **more):
    return Run({"best": best, "evaluations": 9, **more}, "", bits, 0.0, {})


class Runs:
    """Made-up runs, which are 0, 1, 2 and so on under any seed, but for a shift. It notes each that is made."""

    def __init__(self, shift=0.0, changed=()):
        self.shift, self.changed, self.made = shift, changed, {}

    def __call__(self, seed, numbers):
        for number in numbers:
            self.made.setdefault(seed, []).append(number)
            yield run(number * 7 % 40 + self.shift, "other" if number in self.changed else "same")


BASELINE = Baseline(sample(range(40), bits=["same"] * 40, evaluations=[9] * 40), seed=1)


def made(design, **terms):
    runs = Runs(**terms)
    change, shifts = examine(BASELINE, design, runs)
    return change and change.number, [each.measure for each in shifts], runs.made


def test_unchanged_bits_end_it_only_where_they_suffice():
    design = Design(3, 6, 20, seed=50)
    assert made(design) == (None, [], {1: [0, 1, 2], 50: [*range(6)]})
    assert made(design._replace(bits_suffice=True), shift=99) == (None, [], {1: [0, 1, 2]})
    assert made(design._replace(bits_suffice=True), changed=[1]) == (1, [], {1: [0, 1], 50: [*range(6)]})
    assert made(design._replace(screen=0), changed=[0], shift=99) == (0, [], {1: [0]})


def test_a_confirmation_takes_fresh_runs_or_adds_to_those_of_the_screen():
    design = Design(0, 6, 20, seed=50)
    assert made(design, shift=99) == (None, ["best"], {50: [*range(6)], 51: [*range(20)]})
    assert made(design._replace(keeps_screen=True), shift=99) == (None, ["best"], {50: [*range(20)]})


def test_what_only_the_screen_suspects_is_no_shift():
    assert made(Design(0, 6, 20, screen_level=1.1), shift=3)[1:] == ([], {10**6: [*range(6)], 10**6 + 1: [*range(20)]})


@pytest.mark.parametrize(("seconds", "runs"), [(10, (3, 20)), (0.01, (12, 200)), (1e-6, (100, 400))])
def test_the_numbers_of_the_check(seconds, runs):
    assert check_design(seconds, sample(range(100), bits="ab")) == (2, *runs, 0.02, False, False, 10**6)


def test_the_numbers_of_the_guard():
    stored = sample(range(100), bits=["a"] * 100)
    assert guard_design(None, stored) == (15, 30, 100, 0.15, True, True, 10**6)
    assert [guard_design(runs, stored)[:3] for runs in (20, 41, 500)] == [(10, 20, 20), (20, 30, 41), (100, 30, 500)]
    assert old_guard_design(None) == (0, 15, 30, 0.02, False, False, 10**6)
    assert old_guard_design(41)[:3] == (0, 20, 41)


def test_a_rate_gets_fishers_test_corrected_for_the_measures_and_the_cells():
    baseline, new = Baseline(sample(range(20), 18), 1), sample(range(20), 6)
    fisher = 2 * stats.fisher_exact([[18, 2], [6, 14]], "greater").pvalue
    (shift,) = baseline.shifts(new, 1.001 * fisher)
    assert shift == ("success", "90.0% (20 runs)", "30.0% (20 runs)", "down", pytest.approx(2 * fisher))
    assert shift.text == "success went from 90.0% (20 runs) to 30.0% (20 runs), p = 0.0005"
    assert not baseline.shifts(new, 0.999 * fisher) and not baseline.shifts(baseline.stored, 1)
    assert [each.p for each in baseline.shifts(baseline.stored, math.inf)] == [1, 1]
    assert (baseline.level, baseline._replace(cells=50).level) == pytest.approx((0.005, 0.0001))
    assert Baseline(sample(range(20)), 1).level == 0.01  # it has no rate


def test_values_get_the_exact_rank_test_and_a_measure_that_is_gone_has_shifted():
    old, new = np.arange(20.0), np.arange(8) + 12.5
    best, spread = Baseline(sample(old, spread=old), 1).shifts(sample(new), 1)
    assert best.p == pytest.approx(2 * stats.mannwhitneyu(new, old, method="exact").pvalue)
    assert (spread.measure, spread.now, spread.p) == ("spread", "none (8 runs)", pytest.approx(4 / math.comb(28, 8)))
    assert describe("best", sample([1, 2, 4, NAN])) == "median 2, mean 2.33333 (4 runs)"


def test_the_direction_follows_the_problems_sense_and_finding_nothing_is_worse():
    def directions(rule, best, successes, count, worse_only=False):
        old = sample(range(20), 10, first_success=[5] * 20, evaluations=[5] * 20)
        new = sample(best, successes, first_success=[count] * 20, evaluations=[count] * 20)
        return [each.direction for each in Baseline(old, 1, 1, rule, worse_only).shifts(new, 0.01)]

    assert directions(LOWER, [99] * 20, 0, 9) == ["worse", "worse", "worse", "up"]
    assert directions(HIGHER, [99] * 20, 20, 1) == ["better", "better", "better", "down"]
    assert directions(None, [99] * 20, 0, 9) == ["up", "down", "up", "up"]
    assert directions(LOWER, [NAN] * 20, 10, 5) == directions(HIGHER, [NAN] * 20, 10, 5) == ["worse"]
    assert [directions(rule, [99] * 20, 0, 9, worse_only=True) for rule in (LOWER, HIGHER)] == [["worse"], []]


@settings(max_examples=30)
@given(st.integers(0, 2**32), st.sampled_from([1e-9, 3.0, 1e12]), st.sampled_from([0, 1, 3]))
def test_units_sign_and_order_change_no_finding(seed, unit, shift):
    rng = np.random.default_rng(seed)
    old, new = rng.integers(6, size=25), rng.integers(6, size=9) + shift

    def found(rule, old, new):
        return [each[3:] for each in Baseline(sample(old), 1, 1, rule).shifts(sample(new), 0.2)]

    expected = [(direction, pytest.approx(p)) for direction, p in found(LOWER, old, new)]
    assert found(LOWER, unit * rng.permutation(old), unit * rng.permutation(new)) == expected
    assert found(HIGHER, -old, -new) == expected


def test_false_alarms_stay_below_the_level_on_skewed_and_tied_runs():
    rng = np.random.default_rng(1)

    def runs(count):
        return sample(np.floor(rng.pareto(1.5, count)))

    assert 3 <= sum(bool(Baseline(runs(30), 1).shifts(runs(6), 0.1)) for _ in range(200)) <= 20


def test_a_repeated_run_is_held_to_its_bits_and_if_asked_to_every_measure():
    def text(old, new, **terms):
        change = first_change({0: run(), 6: old}, [run(), new], **terms)
        return change and (change.number, change.text)

    bits = "the bits changed: run 7 gave 1 in 9 evaluations, and now gives 2.5 in 9 evaluations"
    assert text(run(), run(2.5, "other")) == (6, bits)
    assert text(run(), run(more=1)) is text(run(bits=""), run(2.5)) is None
    assert text(run(bits=""), run(2.5), every_measure=True) == (6, "best of run 7 was 1, and is now 2.5")
    assert text(run(), run(more=1), every_measure=True) == (6, "the measure more is new")
    assert text(run(more=1), run(), every_measure=True) == (6, "the measure more is gone")
    assert text(run(0.333333333, more=NAN), run(1 / 3, more=NAN), every_measure=True) is None
    with pytest.raises(ValueError, match="shorter"):
        first_change({0: run()}, [])
