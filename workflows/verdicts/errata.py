"""Contradictions among a paper's printed numbers, found by arithmetic. Each allows for the digits printed."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from optrepro.workflows.published.of_study import Row
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.verdicts.record import Verdict
from optrepro.workflows.verdicts.words import is_number, printed_range

NAMES = {"mbf": "mean", "mean_final_value": "mean", "mean_evaluations": "evaluations", "std": "sd"}
WORDS = {"min": "minimum", "max": "maximum", "sd": "deviation"}
SLACK = 1 + 1e-9  # real samples attain these bounds, so the rounding of our own arithmetic must not break them

Fault = tuple[list[str], str]  # the statistics that the others rule out, and why


class Erratum(NamedTuple):
    where: str
    what: str


class Limits(NamedTuple):
    """What the paper's own protocol implies for a cell."""

    runs: int
    budget: float
    least: float = -math.inf  # papers give it, but results are set against the optimum of their Setup
    success: float | None = None  # a result up to this is a success
    cut: bool = False  # the paper drops digits instead of rounding


class Printed(NamedTuple):
    text: str
    low: float
    high: float
    kind: str = ""  # "mean", "sd", "min", "median", "max" or "order"
    rank: int = 0  # of the last four, among the sorted runs


def _as_printed(row: Row) -> str:
    """What only a scan garbled counts as repaired."""
    return row.value if row.printed.startswith("scanned") else row.printed or row.value


def printed_cells(rows: Iterable[Row]) -> dict[tuple[str, str], dict[str, str]]:
    """The plain numbers of each cell, as printed."""
    cells: dict[tuple[str, str], dict[str, str]] = {}
    for row in rows:
        if is_number(text := _as_printed(row)) and row.status not in ("doubtful", "quoted"):
            cells.setdefault((row.problem, row.variant), {}).setdefault(NAMES.get(row.statistic, row.statistic), text)
    return cells


def before_repair(rows: Sequence[Row]) -> list[Row]:
    """The cells in which we corrected a number, as the paper has them."""
    printed = [row._replace(value=_as_printed(row)) if is_number(_as_printed(row)) else row for row in rows]
    repaired = {(row.problem, row.variant) for row, other in zip(rows, printed, strict=True) if row != other}
    return [row for row in printed if (row.problem, row.variant) in repaired]


def _named(name: str, value: Printed) -> str:
    word = name.partition("@")[0] if value.kind == "order" else WORDS.get(value.kind, value.kind)
    return f"the {word}, {value.text},"


def _against_reach(values: Mapping[str, Printed], runs: int, reach: Reach) -> Iterator[Fault]:
    names = {value.kind: name for name, value in values.items()}
    for name, value in values.items():
        if value.kind == "sd":
            if float(value.text) < 0:
                yield [name], f"{_named(name, value)} is negative"
        elif value.high < reach.least:
            yield [name], f"{_named(name, value)} lies below the optimum"
        elif value.low > reach.most:
            yield [name], f"{_named(name, value)} lies above the optimum"
    if "mean" in names and "sd" in names:
        mean, sd = values[names["mean"]], values[names["sd"]]
        # The deviation is largest when one run carries the whole distance from the optimum.
        widest = min(mean.high - reach.least, reach.most - mean.low) * math.sqrt(runs)
        if 0 <= widest and sd.low > widest * SLACK:
            limit = f"{widest:.4g}, the most that a mean of {mean.text} allows when no run can pass the optimum"
            yield [names["sd"]], f"the deviation, {sd.text}, exceeds {limit}"


def _out_of_order(values: Mapping[str, Printed]) -> Iterator[Fault]:
    ordered = {name: value for name, value in values.items() if value.kind not in ("mean", "sd")}
    for (name, value), (other_name, other) in permutations(ordered.items(), 2):
        if value.rank < other.rank and value.low > other.high:
            yield [name, other_name], f"{_named(name, value)} lies above {_named(other_name, other).rstrip(',')}"


def _against_range(values: Mapping[str, Printed], runs: int) -> Iterator[Fault]:
    names = {value.kind: name for name, value in values.items()}
    least, mean, most, sd = (values.get(names.get(kind, "")) for kind in ("min", "mean", "max", "sd"))
    if not (least and mean and most) or least.low > most.high:
        return
    involved = [names["min"], names["mean"], names["max"]]
    if mean.low > most.high or mean.high < least.low:
        yield involved, f"the mean, {mean.text}, lies outside the range from {least.text} to {most.text}"
    elif sd and sd.high >= 0:
        # Bhatia and Davis's bound, at the most favourable mean; and the deviation with all other runs in the middle.
        centre = min(max((least.low + most.high) / 2, mean.low), mean.high)
        widest = math.sqrt(max((most.high - centre) * (centre - least.low), 0) * runs / (runs - 1))
        narrowest = (most.low - least.high) / math.sqrt(2 * runs)
        involved = [names["sd"]]
        if sd.low > widest * SLACK:
            yield involved, f"the deviation, {sd.text}, exceeds {widest:.4g}, the most that this mean and range allow"
        elif sd.high * SLACK < narrowest:
            yield involved, f"the deviation, {sd.text}, is below {narrowest:.4g}, the least that this range allows"


def impossibilities(values: Mapping[str, Printed], runs: int, reach: Reach) -> Iterator[Fault]:
    """What no sample of so many runs could have printed. The values are its statistics, by the paper's names."""
    yield from _against_reach(values, runs, reach)
    yield from _out_of_order(values)
    if runs > 1:
        yield from _against_range(values, runs)


def _successes(texts: dict[str, str], runs: int) -> int | None:
    if "successes" in texts:
        return round(float(texts["successes"]))
    return round(float(texts["success_percent"]) * runs / 100) if "success_percent" in texts else None


def _against_successes(values: dict[str, Printed], count: int, runs: int, level: float) -> Iterator[str]:
    failures = runs - count
    least, mean, most, sd = (values.get(name) for name in ("min", "mean", "max", "sd"))
    said = f"{count} of {runs} runs are said to succeed, which we read as a result of at most {level:.7g}"
    if least and (least.low > level if count > 0 else least.high <= level):
        yield f"{said}, but the minimum is {least.text}"
        return
    if most and (most.low > level if failures == 0 else most.high <= level):
        yield f"{said}, but the maximum is {most.text}"
        return
    if mean and (most or failures == 0):
        ceiling = (count * level + failures * (most.high if most else 0)) / runs
        if mean.low > ceiling:
            yield f"{said}; that caps the mean at {ceiling:.4g}, but it is {mean.text}"
    if mean and sd and 0 < count < runs and mean.low > level:
        floor = (mean.low - level) * math.sqrt(count / failures * runs / (runs - 1))
        if sd.high < floor:
            yield f"{said}; that with this mean needs a deviation of at least {floor:.4g}, but it is {sd.text}"


def contradictions(texts: dict[str, str], limits: Limits) -> Iterator[str]:
    """What the paper's protocol rules out in one cell: its budget, and what it counts as a success."""
    runs, values = limits.runs, {}
    for name, text in texts.items():
        low, high, _ = printed_range(text, limits.cut)
        values[name] = Printed(text, low, high)
    # An exact zero is left out: it may stand for anything below a floor, which the limits do not know.
    results = {name: each for name, each in values.items() if name in ("mean", *WORDS) and each.low < each.high}
    count = _successes(texts, runs)
    if count is not None and limits.success is not None:
        yield from _against_successes(results, count, runs, limits.success)
    if count is not None and "sr" in values and not values["sr"].low <= count / runs <= values["sr"].high:
        yield f"{count} of {runs} is not a rate of {values['sr'].text}"
    if "evaluations" in values and values["evaluations"].low > limits.budget:
        yield f"{values['evaluations'].text} evaluations exceed the {limits.budget:,.0f} that the protocol allows"
    if "evaluations" in values and count == 0 and float(texts["evaluations"]) > 0:
        yield "a mean over successful runs is given, but no run succeeded"


def _sentence(what: str) -> str:
    return f"{what[0].upper()}{what[1:]}."


def arithmetic_errata(
    rows: Iterable[Row], limits: Callable[[str, str], Limits | None], name: Callable[[str, str], str] = "{}, {}".format
) -> list[Erratum]:
    """The contradictions in each cell for which `limits`, given its problem and variant, has any."""
    return [
        Erratum(name(*cell), _sentence(what))
        for cell, texts in printed_cells(rows).items()
        if (allowed := limits(*cell))
        for what in contradictions(texts, allowed)
    ]


def errata_in(verdicts: Iterable[Verdict], name: Callable[[str, str], str] = "{}, {}".format) -> list[Erratum]:
    """The impossible numbers that kept these values from being judged, each once."""
    found = []
    for each in verdicts:
        if each.erratum:
            count = each.statistic.partition("@")[2]
            after = f", after {int(count):,} evaluations" if count else ""
            found.append(Erratum(name(each.problem, each.variant) + after, _sentence(each.erratum)))
    return list(dict.fromkeys(found))
