"""A quick part of `python -m audit calibration` and `coverage`, on a seed of its own."""

import pytest

from audit import coverage
from audit.calibration import ALARMS, Design, moved_designs, trials
from audit.laws import LAWS, NORMAL, SKEWED

SEED = "test"


def test_honest_tables_and_values_seldom_fail():
    sizes = [("mean (sd)", 400, 25), ("mean alone", 100, 10), ("mean (sd)", 30, 51)]
    designs = [Design(law, *each, cells=8) for law in LAWS if "real" not in law for each in sizes]
    found = trials(designs, 3, SEED)
    values = [verdict for each in found for verdict in each.values]
    assert sum(each.table in ALARMS for each in found) <= 0.02 * len(found) + 1
    assert sum(verdict in (*ALARMS, "not judged") for verdict in values) <= 0.02 * len(values)


@pytest.mark.parametrize("law", [NORMAL, SKEWED])
def test_moved_tables_are_noticed(law):
    found = trials(moved_designs(law, "mean (sd)", 400), 1, SEED)
    assert sum(each.table in ALARMS for each in found) >= 0.9 * len(found)


def test_the_intervals_of_claims_hold_where_a_rare_run_lies_far_out():
    laws = ["below 1e-8, but 2% in a local minimum", "Pareto, index 1.2", "log-normal, cut to 0 at 1e-8"]
    found = [coverage.misses(law, 30, number, SEED) for law in laws for number in range(30)]
    misses = {name: sum(each[name] for each in found) for name in found[0]}
    assert max(misses.values()) <= 3, misses  # an interval that holds has more once in 75 times, at the worst
