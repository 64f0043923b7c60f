"""Turns the text of one cell into published values. Both layouts read their cells here."""

import re
from collections.abc import Collection, Sequence
from decimal import Decimal

from optrepro.common.validation import InputError
from optrepro.workflows.published.labels import UNJUDGED
from optrepro.workflows.published.numerals import CROWDED, LOST_SUPERSCRIPT, Numeral, numerals_in, plain_number
from optrepro.workflows.published.record import Context, Row, some

MOST_VALUES = 20_000
RATES = ("success_percent", "success_rate", "sr", "successes")
OF_SEVERAL_RUNS = re.compile(r"sd|std|median|min|max|worst|\d+(st|nd|rd|th)")


def at_count(statistic: str, count: int | None) -> str:
    """The evaluations that runs took are of the whole run, so they have no count."""
    return statistic if count is None or "evaluations" in statistic else f"{statistic}@{count}"


def split_at_count(statistic: str) -> tuple[str, int | None]:
    name, _, count = statistic.partition("@")
    return (name, int(count)) if count.isdecimal() else (statistic, None)


def check_runs(statistic: str, context: Context) -> None:
    if context.is_only_shown:
        return
    paper_runs = context.paper_runs
    if OF_SEVERAL_RUNS.fullmatch(statistic) and (paper_runs or 1) == 1:
        raise InputError(f"{statistic} needs the number of the paper's runs, 2 or more")
    if statistic == "successes" and paper_runs is None:
        raise InputError("a count of successes needs the number of the paper's runs")


def _value(numeral: Numeral, statistic: str, marks: Collection[str]) -> str:
    if numeral.percent and "percent" not in statistic:
        raise InputError(f"{numeral.text}% is in percent, but the statistic is {statistic}; take success_percent")
    number = plain_number(numeral.text, marks, "evaluations" in statistic)
    if number is None:
        raise InputError(f"{numeral.text!r} is not a number")
    return numeral.prefix + number


def values_in(cell: str, statistics: Sequence[str], marks: Collection[str]) -> dict[str, str]:
    """The cell's value for each of the statistics that its headings name. A deviation may be left out."""
    numerals = numerals_in(cell)
    if numerals is None and (raised := re.fullmatch(r"(-?[\d.]+)\^(\d)", cell)):
        raise InputError(f"{raised[1]} has the superscript {raised[2]}, a footnote or a power; write the number alone")
    if numerals is None and CROWDED in cell:
        parts = " and ".join(map(repr, cell.split(CROWDED)))
        raise InputError(f"{parts} stand in one column; give each number a column and a heading of its own")
    if numerals is None and re.search(r"\d", cell):
        raise InputError(f"{cell!r} is not a number; correct it if it is misprinted, or write NA to leave it out")
    if numerals is None:
        raise InputError(f"{cell!r} is not a number; write NA where the paper prints no value")
    if len(numerals) > len(statistics):
        raise InputError(f"{cell!r} has two numbers, but its heading names one statistic; name both, as in Mean (Std)")
    pairs = zip(statistics, numerals, strict=False)
    return {statistic: _value(numeral, statistic, marks) for statistic, numeral in pairs if statistic != UNJUDGED}


def scaled(value: str, power: int) -> str:
    """Multiplied by a power of ten, with the same digits."""
    prefix, digits, own_power = re.split(r"(-?[\d.]+)e?", value, maxsplit=1)
    if float(digits) == 0:  # with an exponent it would be exactly 0
        return value if own_power else f"{prefix}{Decimal(digits).scaleb(power):f}"
    return f"{prefix}{digits}e{int(own_power or 0) + power}"


def superscript_notes(cells: Sequence[tuple[str, Row]]) -> list[str]:
    """`7.25×103` has lost its superscript on the way from a PDF."""
    lost = [f"{text} as {row.value}" for text, row in cells if LOST_SUPERSCRIPT.search(text)]
    return [f"The digits after ×10 are read as an exponent: {some(lost, 3)}."] if lost else []


def check_size(count: int, source: object) -> None:
    if count > MOST_VALUES:
        raise InputError(f"{source} has more than {MOST_VALUES:,} values, the limit for a table")
