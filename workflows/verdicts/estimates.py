"""Our side of a quantity: its interval, that interval on resamples of our runs, and simulated repeats of the paper."""

import math
from typing import NamedTuple

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics import intervals, simulation
from optrepro.workflows.statistics.intervals import NOTHING, TAIL, Interval
from optrepro.workflows.statistics.simulation import DRAWS, STATISTICS, generator
from optrepro.workflows.verdicts.quantities import EXACT, GAIN, MEANS, RATE, SINGLE, Quantity, Samples

RESAMPLES = 200
MOMENT_TAIL = 0.001  # for a mean or deviation; the rest of the 1% is left for errors of the tails' model


class Estimate(NamedTuple):
    interval: Interval
    kind: str  # of interval, and its level
    resampled: Floats = np.zeros((0, 3))  # a row for each resample: the estimate, low and high
    draws: Floats | None = None  # what each simulated repeat would print
    leapt: Floats | None = None  # the same, if a run may leap
    leapt_interval: Interval = NOTHING

    @property
    def error(self) -> float:
        """The standard error of our estimate."""
        finite = self.resampled[np.isfinite(self.resampled[:, 0]), 0]
        return float(finite.std()) if finite.size else math.nan


def _name(quantity: Quantity) -> str:
    return "/".join(quantity.series[0][:2])


def _apart(draws: Floats, quantity: Quantity) -> Floats:
    """In an order of the cell's own: its statistics stay together, and cells are independent."""
    return draws.take(generator(_name(quantity)).permutation(DRAWS))


def _resamples(ours: Floats, quantity: Quantity) -> Floats:
    """Sorted, like `ours`."""
    return ours.take(np.sort(generator(_name(quantity)).integers(ours.size, size=(RESAMPLES, ours.size))))


def _counts(values: Floats, name: str) -> np.ndarray:
    """The successes: ours, and then those of each resample."""
    return np.r_[int(values.sum()), generator(name).binomial(values.size, values.mean(), RESAMPLES)]


def _from_rows(rows: Floats, kind: str, draws: Floats | None = None) -> Estimate:
    return Estimate(Interval(*rows[0].tolist()), kind, rows[1:], draws)


def _rate(quantity: Quantity, values: Floats) -> Estimate:
    counts, whole, runs = _counts(values, _name(quantity)), quantity.whole or 100, quantity.runs
    if runs is None:
        return _from_rows(intervals.rates(counts, values.size) * whole / 100, "confidence, exact")
    rows = np.c_[counts * whole / values.size, intervals.predicted_counts(values.size, runs)[counts] * whole / runs]
    draws = simulation.simulate_count(int(counts[0]), values.size, runs) * whole / runs
    return _from_rows(rows, f"prediction for {runs} runs, exact", _apart(draws, quantity))


def _gain(quantity: Quantity, found: list[Floats]) -> Estimate:
    counts = [_counts(values, "/".join(each[:2])) for each, values in zip(quantity.series, found, strict=True)]
    rows = intervals.weighted_rates(counts, [each.size for each in found], quantity.weights)
    return _from_rows(rows, "confidence, Newcombe's")


def _means(quantity: Quantity, found: list[Floats]) -> Estimate:
    named = [("/".join(each[:3]), values) for each, values in zip(quantity.series, found, strict=True)]
    ours, plain, draws = intervals.of_means(quantity.combine, named, quantity.runs or math.inf)
    kind = f"prediction for {quantity.runs} runs, bootstrap" if quantity.runs else "confidence, bootstrap"
    resampled = (plain[:RESAMPLES] - ours.estimate)[:, None] + np.array(ours)
    return Estimate(ours, kind, resampled, np.resize(draws, DRAWS) if quantity.runs and draws.size else None)


def _single(quantity: Quantity, ours: Floats) -> Estimate:
    rows, level = intervals.one_run(np.vstack([ours, _resamples(ours, quantity)]))
    return _from_rows(
        rows, f"prediction for 1 run, {100 * level:.1f}%", _apart(simulation.simulate_one(ours), quantity)
    )


def _interval(draws: Floats, estimate: float | None, tail: float) -> Interval:
    low, middle, high = np.quantile(draws, (tail, 0.5, 1 - tail)).tolist()
    slack = 1e-12 * max(abs(low), abs(high))  # rounding must not put a constant sample outside its own interval
    return Interval(middle if estimate is None else estimate, low - slack * (low != 0), high + slack)


def _carried(interval: Interval, ours: Floats, resamples: Floats, statistic: str) -> Floats:
    """The interval on each resample, without simulating it again.

    A moment's moves with the estimate and grows with the spread. An order statistic's keeps its ranks.
    """
    ends = np.array(interval)
    if statistic in ("mean", "sd"):
        spread = resamples.std(axis=1) / (ours.std() or 1.0) if ours.std() else np.ones(len(resamples))
        return STATISTICS[statistic](resamples, axis=1)[:, None] + spread[:, None] * (ends - ends[0])
    inside = ends.clip(ours[0], ours[-1])
    ranks = (ours.searchsorted(inside, "left") + ours.searchsorted(inside, "right")) // 2
    ranks = ranks.clip(max=ours.size - 1)
    return resamples[:, ranks] + (ends - ours[ranks])


def _statistic(quantity: Quantity, ours: Floats) -> Estimate:
    name, runs = quantity.kind, quantity.runs or 1
    moment, kind = name in ("mean", "sd"), f"prediction for {runs} runs"
    if moment:
        kind += f", {100 - 200 * MOMENT_TAIL:g}% if the tails are as modelled, so as to reach 99%"
    elif name != "median":
        kind += (
            f", 99% if the tails are as modelled; {100 * ours.size / (ours.size + runs) - 0.5:.0f}% whatever they are"
        )
    if ours.size < 2:
        return Estimate(NOTHING._replace(estimate=math.nan if name == "sd" else ours[0]), kind)
    draws, leapt = simulation.simulate(ours, name, runs, quantity.reach)
    # The estimate of a minimum or maximum is its median at the paper's runs: that of all ours would be too extreme.
    estimate = None if name in ("min", "max") else float(STATISTICS[name](ours))
    interval, wider = (_interval(each, estimate, MOMENT_TAIL if moment else TAIL) for each in (draws, leapt))
    resampled = _carried(interval, ours, _resamples(ours, quantity), name)
    if name != "sd":
        resampled = resampled.clip(min(quantity.reach.least, ours[0]), max(quantity.reach.most, ours[-1]))
    leaps = _apart(leapt, quantity) if any(quantity.reach.leaps) else None
    return Estimate(interval, kind, resampled, _apart(draws, quantity), leaps, wider)


def estimate(quantity: Quantity, samples: Samples) -> Estimate:
    found = [each.of(samples) for each in quantity.series]
    if quantity.kind == GAIN:
        return _gain(quantity, found)
    if quantity.kind == MEANS:
        return _means(quantity, found)
    if quantity.kind == RATE:
        return _rate(quantity, found[0])
    ours = np.sort(np.concatenate(found))
    if not (ours := ours[~np.isnan(ours)]).size:
        return Estimate(NOTHING, "none")
    if quantity.kind == EXACT:
        return Estimate(Interval(float(ours.mean()), ours[0], ours[-1]), "range of our runs")
    return _single(quantity, ours) if quantity.kind == SINGLE else _statistic(quantity, ours)
