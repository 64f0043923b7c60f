"""Contradictions among a paper's printed numbers, found by arithmetic. Each allows for the digits printed."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from optrepro.workflows.declaration.published import Row
from optrepro.workflows.verdicts.words import is_number, printed_range

NAMES = {"mbf": "mean", "mean_final_value": "mean", "mean_evaluations": "evaluations", "std": "sd"}


class Erratum(NamedTuple):
    where: str
    what: str


class Limits(NamedTuple):
    """What the paper's own protocol implies for a cell."""

    runs: int
    budget: float
    least: float = -math.inf  # no result lies below this
    success: float | None = None  # a result up to this is a success
    cut: bool = False  # the paper drops digits instead of rounding


class Printed(NamedTuple):
    text: str
    low: float
    high: float


def printed_cells(rows: Iterable[Row]) -> dict[tuple[str, str], dict[str, str]]:
    """The plain numbers of each cell, as printed. What only a scan garbled counts as repaired."""
    cells: dict[tuple[str, str], dict[str, str]] = {}
    for row in rows:
        text = row.value if row.printed.startswith("scanned") else row.printed or row.value
        if is_number(text) and row.status not in ("doubtful", "quoted"):
            cells.setdefault((row.problem, row.variant), {}).setdefault(NAMES.get(row.statistic, row.statistic), text)
    return cells


def _successes(texts: dict[str, str], runs: int) -> int | None:
    if "successes" in texts:
        return int(texts["successes"])
    return round(float(texts["success_percent"]) * runs / 100) if "success_percent" in texts else None


def _widest_sd(low: float, mean: tuple[float, float], high: float, runs: int) -> float:
    """Bhatia and Davis's bound, at the most favourable mean."""
    centre = min(max((low + high) / 2, mean[0]), mean[1])
    return math.sqrt(max((high - centre) * (centre - low), 0) * runs / (runs - 1))


def _spread(least: Printed, mean: Printed, most: Printed, sd: Printed, runs: int) -> Iterator[str]:
    if mean.low > most.high or mean.high < least.low:
        yield f"the mean, {mean.text}, lies outside the range from {least.text} to {most.text}"
    elif sd.low > (widest := _widest_sd(least.low, mean[1:], most.high, runs)):
        yield f"the deviation, {sd.text}, exceeds {widest:.4g}, the most that this mean and range allow"
    elif sd.high < (narrowest := (most.low - least.high) / math.sqrt(2 * (runs - 1))):
        yield f"the deviation, {sd.text}, is below {narrowest:.4g}, the least that this range allows"


def _against_successes(values: dict[str, Printed], count: int, limits: Limits, level: float) -> Iterator[str]:
    runs, failures = limits.runs, limits.runs - count
    least, mean, most, sd = (values.get(name) for name in ("min", "mean", "max", "sd"))
    said = f"{count} of {runs} runs are said to succeed, which we read as a result of at most {level:.7g}"
    if least and count > 0 and least.low > level:
        yield f"{said}, but the minimum is {least.text}"
    elif least and count == 0 and least.high <= level:
        yield f"{said}, but the minimum is {least.text}"
    elif most and (most.low > level if failures == 0 else most.high <= level):
        yield f"{said}, but the maximum is {most.text}"
    elif mean and (most or failures == 0):
        ceiling = (count * level + failures * (most.high if most else 0)) / runs
        if mean.low > ceiling:
            yield f"{said}; that caps the mean at {ceiling:.4g}, but it is {mean.text}"
    if mean and sd and 0 < count < runs and mean.low > level:
        floor = (mean.low - level) * math.sqrt(count / failures * runs / (runs - 1))
        if sd.high < floor:
            yield f"{said}; that with this mean needs a deviation of at least {floor:.4g}, but it is {sd.text}"


def contradictions(texts: dict[str, str], limits: Limits) -> Iterator[str]:
    """What cannot be true at once of one cell's printed statistics."""
    values = {name: Printed(text, *printed_range(text, limits.cut)[:2]) for name, text in texts.items()}
    if {"min", "mean", "max", "sd"} <= values.keys():
        yield from _spread(values["min"], values["mean"], values["max"], values["sd"], limits.runs)
    for name in ("min", "mean", "max"):
        if name in values and values[name].high < limits.least:
            yield f"the {name}, {values[name].text}, lies below the optimum"
    count = _successes(texts, limits.runs)
    if count is not None and limits.success is not None:
        yield from _against_successes(values, count, limits, limits.success)
    if count is not None and "sr" in values and not values["sr"].low <= count / limits.runs <= values["sr"].high:
        yield f"{count} of {limits.runs} is not a rate of {values['sr'].text}"
    if "evaluations" in values and values["evaluations"].low > limits.budget:
        yield f"{values['evaluations'].text} evaluations exceed the {limits.budget:,.0f} that the protocol allows"
    if "evaluations" in values and count == 0:
        yield "a mean over successful runs is given, but no run succeeded"


def arithmetic_errata(
    rows: Iterable[Row], limits: Callable[[str, str], Limits | None], name: Callable[[str, str], str] = "{}, {}".format
) -> list[Erratum]:
    """The contradictions in each cell for which `limits`, given its problem and variant, has any."""
    return [
        Erratum(name(*cell), f"{what[0].upper()}{what[1:]}.")
        for cell, texts in printed_cells(rows).items()
        if (allowed := limits(*cell))
        for what in contradictions(texts, allowed)
    ]
