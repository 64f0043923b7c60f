"""The usual statistics, known by their names."""

import math
from collections.abc import Iterable

from optrepro.common.validation import InputError, known
from optrepro.workflows.declaration.cells import Setup
from optrepro.workflows.declaration.published import Row
from optrepro.workflows.declaration.study import Study
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.statistics.simulation import STATISTICS, Reach
from optrepro.workflows.verdicts.quantities import MEANS, SINGLE, Quantity, Samples, Series, rate
from optrepro.workflows.verdicts.words import is_number

RATES = ("success_percent", "success_rate", "sr", "successes")
OF_RESULTS = {name: name for name in STATISTICS} | {"std": "sd", "mbf": "mean", "mean_final_value": "mean"}
COUNTS = {"mean_evaluations": "successful_evaluations", "evaluations": "successful_evaluations"}


def is_usual(statistic: str, sample: Sample) -> bool:
    return statistic in (*RATES, *OF_RESULTS, *COUNTS, *sample.values)


def check_names(study: Study, rows: Iterable[Row]) -> None:
    """Before any run, as far as can be: a `judge` of its own, or measures of its own, may know other names."""
    for row in () if study.home.part("claims", "judge") else rows:
        try:
            if row.status != "quoted" and not study.cell(row.problem, row.variant).setup.measures:
                known("statistic", row.statistic, [*RATES, *OF_RESULTS, *COUNTS, "best"])
        except InputError as error:
            raise InputError(f"{study.home.published}, line {row.line}: {error}") from None


def _whole(statistic: str, runs: int | None) -> float:
    if statistic == "successes" and runs is None:
        raise InputError("a count of successes needs the study's paper_runs")
    return {"success_percent": 100, "successes": runs or 0}.get(statistic, 1)


def printed_successes(row: Row, samples: Samples) -> int | None:
    """In this row's cell, by any rate that the paper prints for it."""
    runs = samples.study.paper_runs
    for name in RATES if runs else ():
        if (other := samples.printed.get((row.problem, row.variant, name))) and is_number(other.value):
            return round(float(other.value) / _whole(name, runs) * (runs or 0))
    return None


def _optimum(setup: Setup) -> tuple[float, Reach]:
    """From where distances are measured, and between what a result lies."""
    optimum, maximised = setup.optimum, False
    if isinstance(setup.function, str):
        from optrepro import problems  # loads numba

        problem = problems.get(setup.function, setup.dimension, **setup.parameters)
        optimum, maximised = problem.optimum if optimum is None else optimum, problem.sense == "max"
    if optimum is None:
        return 0.0, Reach()
    return optimum, Reach(most=optimum) if maximised else Reach(least=optimum)


def usual(row: Row, samples: Samples) -> Quantity:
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
    key, setup, runs = row[1:3], samples.cell(row.problem, row.variant).setup, samples.study.paper_runs
    name = known("statistic", row.statistic, dict.fromkeys([*RATES, *OF_RESULTS, *COUNTS, *samples(*key).values]))
    if name in RATES:
        if setup.success is None:
            raise InputError(f"{name} needs a criterion: set success in the Setup of {row.problem} {row.variant}")
        return rate(*key, runs, _whole(name, runs))
    kind = OF_RESULTS.get(name, "mean")
    if kind != "mean" and (runs or 1) == 1:
        raise InputError(f"{name} needs the study's paper_runs, of 2 or more")
    kind = MEANS if runs is None else SINGLE if runs == 1 else kind
    if name in COUNTS:
        series, reach = Series(*key, "evaluations" if setup.success is None else COUNTS[name]), Reach(0, setup.budget)
        successes = printed_successes(row, samples) if setup.success is not None else None
        return Quantity(kind, (series,), successes or runs, reach=reach, among=runs if successes is not None else None)
    if name != "best" and name not in OF_RESULTS:
        return Quantity(kind, (Series(*key, name),), runs)
    optimum, reach = _optimum(setup)
    tolerance = 0.0 if setup.success is None or reach == Reach() else math.fabs(setup.success - optimum)
    return Quantity(kind, (Series(*key),), runs, None, 0.0 if kind == "sd" else optimum, tolerance, reach)
