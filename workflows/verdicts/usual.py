"""The usual statistics, known by their names. `NAME@COUNT` is a statistic of the results after so many evaluations."""

import re
from collections.abc import Iterable

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError, known
from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.intervals import predicted_counts
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.facts import Experiment, Facts
from optrepro.workflows.verdicts.quantities import MEAN, MEANS, SD, SINGLE, Quantity, Series, rate
from optrepro.workflows.verdicts.words import is_number

RATES = ("success_percent", "success_rate", "sr", "successes")
EXTREMES = ("min", "median", "max", "best", "worst")
OF_RESULTS = {name: name for name in (MEAN, SD, *EXTREMES)} | {"std": SD, "mbf": MEAN, "mean_final_value": MEAN}
COUNTS = ("mean_evaluations", "evaluations")
NAMES = (*RATES, *OF_RESULTS, *COUNTS)
ORDINAL = re.compile(r"([1-9]\d*)(?:st|nd|rd|th)")  # counted from the best run


def _split(statistic: str) -> tuple[str, str]:
    """Its name, and "@COUNT" or nothing."""
    name, at, count = statistic.partition("@")
    return name, at + count


def is_ordered(name: str) -> bool:
    return name in EXTREMES or ORDINAL.fullmatch(name) is not None


def is_usual(statistic: str, sample: Sample) -> bool:
    name, at = _split(statistic)
    return (name in (*NAMES, *sample.values) or is_ordered(name)) and f"best{at}" in sample.values


def is_measured(statistic: str, sample: Sample, facts: Facts) -> bool:
    """Whether the runs hold what this statistic is a statistic of."""
    name, at = _split(statistic)
    if name in COUNTS:
        return "evaluations" in sample.values and not np.isnan(sample.evaluations).all()
    return f"best{at}" in sample.values and (name not in RATES or facts.success is not None)


def _check_name(statistic: str, runs: int | None, facts: Facts, measures: Iterable[str]) -> None:
    name, at = _split(statistic)
    measures = list(measures)
    if ordinal := ORDINAL.fullmatch(name):
        if runs and int(ordinal[1]) > runs:
            raise InputError(f"there is no {name} of the paper's {runs} runs")
    else:
        known("statistic", name, dict.fromkeys([*NAMES, *measures]))
    if at and (name in COUNTS or (name not in NAMES and not ordinal)):
        raise InputError(f"{name} cannot be taken at a count of evaluations")
    if at and f"best{at}" not in measures:
        raise InputError(f"the runs have no result after {at[1:]} evaluations; a Setup lists those in `counts`")
    if name in RATES and facts.success is None:
        raise InputError(f"{name} needs a criterion: set success in the cell's Setup")
    if name == "successes" and runs is None:
        raise InputError("a count of successes needs the study's paper_runs")
    if (runs or 1) == 1 and name != "best" and (is_ordered(name) or OF_RESULTS.get(name) == SD):
        raise InputError(f"{name} needs the study's paper_runs, of 2 or more")


def check_names(study: Study, rows: Iterable[Row]) -> None:
    """Name every fault before any run, as far as can be: a `judge` or measures of its own may know other names."""
    if study.home.part("claims", "judge"):
        return
    faults = []
    for row in rows:
        if row[1:3] not in study.keys:
            continue  # it is listed as not run
        setup = study.cell(row.problem, row.variant).setup
        measures = [f"best@{count}" for count in setup.counts]
        measures += [_split(row.statistic)[0]] if setup.measures else ["success", "first_success"]
        try:
            _check_name(row.statistic, study.paper_runs, Facts(success=setup.success), measures)
        except InputError as error:
            faults.append(f"{study.home.published}, line {row.line}: {error}")
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))


def _whole(statistic: str, runs: int | None) -> float:
    return {"success_percent": 100, "successes": runs or 0}.get(statistic, 1)


def printed_successes(row: Row, samples: Experiment) -> int | None:
    """In this row's cell, by any rate that the paper prints for it."""
    runs = samples.paper_runs
    for name in RATES:
        other = samples.printed.get((row.problem, row.variant, name))
        if runs and other and is_number(other.value):
            return round(float(other.value) / _whole(name, runs) * runs)
    return None


def _printed_extremes(row: Row, samples: Experiment) -> list[float]:
    """The order statistics that the paper prints for the same runs at the same count."""
    return [
        float(other.value)
        for other in samples.rows_by_cell.get((row.problem, row.variant), ())
        if is_number(other.value)
        if is_ordered(_split(other.statistic)[0]) and _split(other.statistic)[1] == _split(row.statistic)[1]
    ]


def _rate(row: Row, runs: int | None, facts: Facts) -> Quantity:
    name, at = _split(row.statistic)
    quantity = rate(row.problem, row.variant, runs, _whole(name, runs))
    if not at:
        return quantity

    def succeeded(sample: Sample) -> Floats:
        results = sample.measure(f"best{at}")
        level = facts.success or 0.0
        return (results >= level if facts.maximised else results <= level).astype(float)

    return quantity.but(series=(Series(row.problem, row.variant, f"success{at}", succeeded),))


def _of_results(row: Row, samples: Experiment, mean_kind: str) -> Quantity:
    name, at = _split(row.statistic)
    facts, runs = samples.facts(row.problem, row.variant), samples.paper_runs
    kind, rank = OF_RESULTS.get(name, "order"), 0
    if kind == MEAN or (runs or 1) == 1:
        kind = mean_kind
    elif kind in ("best", "worst"):
        kind = "max" if (kind == "best") == facts.maximised else "min"
    elif ordinal := ORDINAL.fullmatch(name):
        rank = (runs or 1) - int(ordinal[1]) if facts.maximised else int(ordinal[1]) - 1

    extremes, optimum = _printed_extremes(row, samples), facts.optimum or 0.0
    # A run that is printed below the floor shows that the paper did not apply it at this count.
    floor = 0.0 if any(0 < abs(each - optimum) < facts.floor for each in extremes) else facts.floor
    return Quantity(
        kind,
        (Series(row.problem, row.variant, f"best{at}"),),
        runs,
        origin=0.0 if kind == SD else optimum,
        known_origin=kind == SD or facts.optimum is not None,
        tolerance=max(facts.tolerance, floor),
        floor=floor,
        reach=facts.reach,
        rank=rank,
    )


def usual(row: Row, samples: Experiment) -> Quantity:
    """Say what a published value measures, by the name of its statistic.

    Parameters
    ----------
    row : Row
        A line of `published.csv`.
    samples : Samples

    Returns
    -------
    Quantity
    """
    has_extremes = (samples.paper_runs or 1) > 1 and bool(_printed_extremes(row, samples))
    return _measured(row, samples).but(beside_extremes=has_extremes)


def _measured(row: Row, samples: Experiment) -> Quantity:
    key, name = (row.problem, row.variant), _split(row.statistic)[0]
    facts, runs = samples.facts(*key), samples.paper_runs
    _check_name(row.statistic, runs, facts, samples(*key).values)
    mean_kind = MEANS if runs is None else SINGLE if runs == 1 else MEAN
    if name in RATES:
        return _rate(row, runs, facts)
    if name in OF_RESULTS or is_ordered(name):
        return _of_results(row, samples, mean_kind)
    if name not in COUNTS:
        return Quantity(mean_kind, (Series(*key, name),), runs, known_origin=False)
    if facts.success is None:
        return Quantity(mean_kind, (Series(*key, "evaluations"),), runs, reach=Reach(0, facts.budget))
    successes, ours = printed_successes(row, samples), samples(*key)
    behind_the_mean = successes or runs
    if successes is None and runs and ours.successes < len(ours):  # the paper may have had as few as ours allow
        behind_the_mean = max(predicted_counts(ours.successes, len(ours), runs)[0], 1)
    return Quantity(
        mean_kind,
        (Series(*key, "successful_evaluations"),),
        behind_the_mean,
        reach=Reach(0, facts.budget),
        among=None if successes is None else runs,
    )
