"""A published value, with what it measures and the range of numbers that its digits stand for."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from optrepro.workflows.published.of_study import UNREADABLE, Row
from optrepro.workflows.runs.samples import DIGITS
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.verdicts.errata import Printed, impossibilities
from optrepro.workflows.verdicts.facts import Experiment
from optrepro.workflows.verdicts.quantities import EXACT, MEAN, ORDERED, SD, Quantity
from optrepro.workflows.verdicts.words import Range, claimed_range, is_number

ROUNDING = 0.5 * 10.0 ** (1 - DIGITS)  # the relative error of a stored run
UNDERFLOW = 1e-160  # a smaller deviation has no square in double precision, and comes out as 0
NOT_RUN = "not run"


class Value(NamedTuple):
    row: Row
    quantity: Quantity | None  # None if nothing was run that it could be set against
    claim: Range | None  # None if it has no value
    erratum: str = ""  # why no sample could have printed it
    deviation: float = math.inf  # for a mean: the most that the deviation printed with it stands for

    @property
    def why_not_judged(self) -> str:
        if self.row.status in UNREADABLE:
            return UNREADABLE[self.row.status]
        if self.quantity is None:
            return NOT_RUN
        return f"the printed numbers cannot all be right: {self.erratum}" if self.erratum else ""

    @property
    def readable(self) -> bool:
        return not self.why_not_judged


def _bare_zero(row: Row, quantity: Quantity, samples: Experiment) -> Range:
    """A plain 0 shows no precision. It takes the finest of its column, or the paper's tolerance if that is wider."""
    unit = samples.finest_decimals.get((row.table, row.variant, row.statistic), 0.0)
    reach = max(unit / 2, quantity.tolerance if quantity.origin == 0 else 0.0)
    return Range(-reach, reach, unit)


def _widened(claim: Range, quantity: Quantity, samples: Experiment) -> Range:
    """By the paper's floor, and by digits that only rounding decides, as in a deviation of 1e-16 among equal runs."""
    error = ROUNDING * abs(claim.middle)
    if quantity.kind == SD:
        runs = quantity.series[0].sorted(samples)
        typical = float(np.median(runs)) if runs.size else math.nan
        mostly_equal = math.isfinite(typical) and np.isclose(runs, typical, rtol=ROUNDING, atol=0).mean() > 0.5
        error = ROUNDING * abs(typical) if mostly_equal else 0.0
        error = max(error, UNDERFLOW)
    if claim.high - claim.low < error:
        claim = Range(claim.low - error, claim.high + error, max(claim.resolution, error))
    return claim._replace(low=claim.low - quantity.floor, high=claim.high + quantity.floor)


def value_of(row: Row, quantity: Quantity | None, samples: Experiment) -> Value:
    claim = quantity.claim if quantity else None
    if claim is None and row.value and (row.status not in UNREADABLE or is_number(row.value)):
        claim = claimed_range(row.value, percent=bool(quantity and quantity.whole == 100))
        if quantity and row.value.lstrip("-") == "0" and not quantity.whole and quantity.kind != EXACT:
            claim = _bare_zero(row, quantity, samples)
        elif quantity and quantity.whole == 1 and row.value in ("0", "1"):  # no run or every run, not half of them
            half_a_run = 0.5 / (quantity.runs or 100)
            claim = Range(float(row.value) - half_a_run, float(row.value) + half_a_run)
    if quantity and claim and not quantity.whole:
        claim = _widened(claim, quantity, samples)
    return Value(row, quantity, claim)


def _checked(values: Sequence[Value], samples: Experiment) -> Callable[[Value], Value]:
    """For the statistics of one sample: what marks those that cannot be, and gives the mean its deviation."""
    printed = {}
    for row, quantity, claim, *_ in values:
        assert quantity and claim
        printed[row.statistic] = Printed(row.value, claim.low, claim.high, quantity.kind, quantity.ranks[0])
    quantity = values[0].quantity
    assert quantity and quantity.runs
    ours, reach = quantity.series[0].sorted(samples), quantity.reach
    if not quantity.series[0].is_result:  # the limits of other measures are the protocol's, which we may misread
        reach = Reach()
    elif ours.size:
        reach = reach.borne_out_by(ours)
    faults = {name: what for names, what in impossibilities(printed, quantity.runs, reach) for name in names}
    deviations = [each.high for name, each in printed.items() if each.kind == SD and name not in faults]

    def mark(value: Value) -> Value:
        if value.row.statistic in faults:
            return value._replace(erratum=faults[value.row.statistic])
        return value._replace(deviation=max(deviations, default=math.inf))

    return mark


def read_together(values: Sequence[Value], samples: Experiment) -> list[Value]:
    """The values, after those of each sample have been set against each other."""

    def sample_of(value: Value) -> Any:
        quantity = value.quantity
        if quantity and value.readable and is_number(value.row.value) and quantity.kind in (MEAN, SD, *ORDERED):
            return quantity.series[0][:3] if quantity.runs else None
        return None

    by_sample: dict[Any, list[Value]] = {}
    for value in values:
        by_sample.setdefault(sample_of(value), []).append(value)
    marks = {key: _checked(members, samples) for key, members in by_sample.items() if key}
    return [marks[key](value) if (key := sample_of(value)) else value for value in values]
