"""Our side of a quantity: its estimate, its interval, and what repeats of the paper's experiment could print."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optrepro.common.arrays import Floats, Ints
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.intervals import NOTHING, Interval, central
from optrepro.workflows.statistics.simulation import (
    DRAWS,
    Ends,
    Repeats,
    generator,
    repeats_of,
    true_means,
    true_medians,
    true_rates,
)
from optrepro.workflows.statistics.unseen import Reach, fitted_places, possible_places
from optrepro.workflows.verdicts.combinations import Combination
from optrepro.workflows.verdicts.facts import Experiment
from optrepro.workflows.verdicts.quantities import EXACT, GAIN, MEAN, MEANS, MEDIANS, RATE, SD, Quantity, Series

FEWEST_RUNS = 5  # to which tails are fitted
QUARTILES_APART = 1.349  # in standard deviations of a normal law


class Estimate(NamedTuple):
    interval: Interval  # the one that is shown: in a prediction, a run unlike ours lies on a fitted tail
    kind: str  # of interval
    possible: tuple[float, float] = (math.nan, math.nan)  # the same, wherever such a run lies
    repeats: Ends | None = None  # the outcomes behind `possible`, if the paper's number of runs is known
    draws: Floats = np.zeros(0)  # one outcome of each repeat behind `interval`, or of each resample of our runs
    error: float = math.nan  # the standard error of our estimate
    deviation: float = 0.0  # of single runs, where the quantity is in their unit


@lru_cache(maxsize=64)
def _order(name: str) -> Ints:
    return generator(name).permutation(DRAWS)


def _shuffled(repeats: Ends, series: Series) -> Ends:
    """In an order of the cell's own: its statistics stay together, and cells are independent."""
    order = _order("/".join(series[:3]))
    return Ends(repeats.low.take(order), repeats.high.take(order))


def _either(repeats: Ends) -> Floats:
    """The low outcome of every other repeat, and the high one of the rest."""
    draws = repeats.low.copy()
    draws[1::2] = repeats.high[1::2]
    return draws


def _spread(draws: Floats) -> float:
    """A standard deviation that a few far draws do not move."""
    lower, upper = np.sort(draws)[[DRAWS // 4, -DRAWS // 4]]
    return float(upper - lower) / QUARTILES_APART


def _deviation(ours: Floats) -> float:
    return float(np.std(ours[np.isfinite(ours)], ddof=1)) if np.isfinite(ours).sum() > 1 else 0.0


def _resampled_rates(series: Series, ours: Floats) -> Floats:
    return generator("/".join(series[:3])).binomial(ours.size, ours.mean(), DRAWS) / ours.size


def _rate(quantity: Quantity, ours: Floats) -> Estimate:
    successes, whole, runs = int(ours.sum()), quantity.whole or 100, quantity.runs
    error = whole * float(ours.std()) / math.sqrt(ours.size)
    if runs is None:
        interval = Interval(*(end * whole / 100 for end in intervals.rate(successes, ours.size)))
        draws = whole * _resampled_rates(quantity.series[0], ours)
        return Estimate(interval, "confidence, exact", interval[1:], None, draws, error)
    least, most = intervals.predicted_counts(successes, ours.size, runs)
    interval = Interval(successes * whole / ours.size, least * whole / runs, most * whole / runs)
    (shares,) = repeats_of(ours, runs).means(possible_places(ours, Reach(0, 1)))
    repeats = _shuffled(Ends(*(np.rint(each * runs) * whole / runs for each in shares)), quantity.series[0])
    return Estimate(interval, f"prediction for {runs} runs, exact", interval[1:], repeats, _either(repeats), error)


def _gain(quantity: Quantity, found: Sequence[Floats], estimate: float) -> Estimate:
    """A weighted sum of true rates, worked out on each draw. A cell that occurs twice has the same draws both times."""
    low, high, draws = np.zeros((3, DRAWS))
    for weight, series, ours in zip(quantity.weights, quantity.series, found, strict=True):
        rates = 100 * weight * np.array(_shuffled(true_rates(int(ours.sum()), ours.size), series))
        low += rates.min(axis=0)
        high += rates.max(axis=0)
        draws += 100 * weight * _resampled_rates(series, ours)
    ends = central(Ends(low.round(10), high.round(10)))
    return Estimate(Interval(estimate, *ends), "confidence, distribution-free", ends, None, draws, float(draws.std()))


def _predicted_means(quantity: Quantity, found: Sequence[Floats], samples: Experiment, runs: int) -> Estimate:
    """A function of means that the paper printed, each over so many runs."""
    estimate, fewest = quantity.value(samples), min(each.size for each in found)
    kind = f"prediction for {runs} runs, with fitted tails"
    if fewest < FEWEST_RUNS:
        return Estimate(NOTHING._replace(estimate=estimate), kind)
    fitted_parts, possible_parts = [], []
    for series, ours in zip(quantity.series, found, strict=True):
        reach = series.reach_in(samples)
        fitted, possible = repeats_of(ours, runs).means(fitted_places(ours, reach), possible_places(ours, reach))
        fitted_parts.append(_shuffled(fitted, series))
        possible_parts.append(_shuffled(possible, series))
    fitted, possible = (Combination(quantity, found, parts).outcomes() for parts in (fitted_parts, possible_parts))
    draws = quantity.combine(*quantity.arguments([_either(each) for each in fitted_parts]))
    error = _spread(draws) * math.sqrt(runs / (runs + fewest))
    deviation = _deviation(found[0]) if len(found) == 1 else 0.0
    return Estimate(Interval(estimate, *central(fitted)), kind, central(possible), possible, draws, error, deviation)


def _true_centres(quantity: Quantity, found: Sequence[Floats], samples: Experiment) -> Estimate:
    """A function of true means or medians. No tail is fitted: a run unlike ours may lie anywhere that is possible."""
    estimate, kind = quantity.value(samples), "confidence, distribution-free"
    if min(each.size for each in found) < FEWEST_RUNS:
        return Estimate(NOTHING._replace(estimate=estimate), kind)
    true_centres = true_medians if quantity.kind == MEDIANS else true_means
    parts, resamples = [], []
    for series, ours in zip(quantity.series, found, strict=True):
        limits = Ends(*np.array(series.reach_in(samples).borne_out_by(ours)))
        parts.append(_shuffled(true_centres(ours, limits), series))
        resamples.append(_either(_shuffled(true_centres(ours, Ends(ours[0], ours[-1])), series)))
    ends = Combination(quantity, found, parts).confidence_interval()
    draws = quantity.combine(*quantity.arguments(resamples))
    deviation = _deviation(found[0]) if len(found) == 1 else 0.0
    return Estimate(Interval(estimate, *ends), kind, ends, None, draws, _spread(draws), deviation)


def _held_by(deviation: float, repeats: Repeats, means: Ends, at_our_extremes: Ends) -> Ends:
    """Runs that lie far out leave a large deviation, so a printed one limits how far they can have moved the mean.

    With k of m runs unseen, the mean lies within deviation * sqrt(k / (m - k)) of that of the others.
    """
    unseen, seen = repeats.unseen, repeats.new_runs - repeats.unseen
    shift = np.where(seen > 0, deviation * np.sqrt(unseen / seen), math.inf)
    others = repeats.means_of_seen
    lowest = np.minimum(others - shift, at_our_extremes.low)
    highest = np.maximum(others + shift, at_our_extremes.high)
    return Ends(np.maximum(means.low, lowest), np.minimum(means.high, highest))


def _outcomes(quantity: Quantity, ours: Floats, printed_deviation: float) -> list[Ends]:
    """The statistic in each repeat: with the unseen run on a fitted tail, and with it anywhere."""
    repeats = repeats_of(ours, quantity.runs or 1)
    places = fitted_places(ours, quantity.reach), possible_places(ours, quantity.reach)
    if quantity.kind == SD:
        return repeats.deviations(*places)
    if quantity.kind == MEAN:
        *means, at_our_extremes = repeats.means(*places, Ends(ours[0], ours[-1]))
        if math.isfinite(printed_deviation):
            return [_held_by(printed_deviation, repeats, each, at_our_extremes) for each in means]
        return means
    by_rank = [repeats.order_statistics(rank, *places) for rank in quantity.ranks]
    return [Ends(*each) for each in np.mean(by_rank, axis=0)]


def _statistic(quantity: Quantity, ours: Floats, estimate: float, printed_deviation: float) -> Estimate:
    runs = quantity.runs or 1
    kind = f"prediction for {runs} {'run' if runs == 1 else 'runs'}, with fitted tails"
    if ours.size < 2 or (quantity.kind in (MEAN, SD) and not np.isfinite(ours).all()):
        return Estimate(NOTHING._replace(estimate=estimate), kind)
    fitted, possible = (_shuffled(each, quantity.series[0]) for each in _outcomes(quantity, ours, printed_deviation))
    draws, deviation = _either(fitted), _deviation(ours)
    # Equal runs show no tail, and if they are fewer than the paper's, most repeats have a run in it.
    if ours.size < FEWEST_RUNS or (ours[0] == ours[-1] and ours.size < runs):
        fitted = possible
    if quantity.kind == MEAN:
        error = deviation / math.sqrt(ours.size)
    else:
        error = _spread(draws) * math.sqrt(runs / (runs + ours.size))
    return Estimate(Interval(estimate, *central(fitted)), kind, central(possible), possible, draws, error, deviation)


def deviations_beside(mean: Quantity, samples: Experiment) -> Floats:
    """The deviation in each of the repeats whose means are the `draws` of this quantity's estimate."""
    ours = mean.series[0].sorted(samples)
    (deviations,) = repeats_of(ours, mean.runs or 1).deviations(fitted_places(ours, mean.reach))
    return _either(_shuffled(deviations, mean.series[0]))


def estimate(quantity: Quantity, samples: Experiment, printed_deviation: float = math.inf) -> Estimate:
    """`printed_deviation` is the most that the paper allows for the deviation of the runs behind a mean."""
    found = [each.sorted(samples) for each in quantity.series]
    if min(each.size for each in found) == 0:
        return Estimate(NOTHING, "none")
    with np.errstate(all="ignore"):  # an unseen run may lie at infinity
        if quantity.kind == GAIN:
            return _gain(quantity, found, quantity.value(samples))
        if quantity.kind == MEANS and quantity.runs:
            return _predicted_means(quantity, found, samples, quantity.runs)
        if quantity.kind in (MEANS, MEDIANS):
            return _true_centres(quantity, found, samples)
        if quantity.kind == RATE:
            return _rate(quantity, found[0])
        if quantity.kind == EXACT:
            ours = np.concatenate(found)
            ends = float(ours.min()), float(ours.max())
            return Estimate(Interval(float(ours.mean()), *ends), "range of our runs", ends, error=0.0)
        return _statistic(quantity, found[0], quantity.value(samples), printed_deviation)
