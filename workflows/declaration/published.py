"""A paper's numbers, from its `published.csv`."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from optrepro.common.validation import InputError, known_loosely, letters
from optrepro.workflows.declaration.sheet import decimal_marks, plain_number, read_sheet
from optrepro.workflows.declaration.study import Study

# The statuses of a value that cannot be judged, and why.
UNREADABLE = {
    "missing": "the published value is missing",
    "none": "the paper prints no value",
    "doubtful": "the published value is doubtful",
    "inconsistent": "the paper contradicts itself",
    "quoted": "the paper quotes it for a method that it does not run or describe",
}
STATUSES = ("clear", "repaired", *UNREADABLE)
PREFIX = re.compile(r"(about |[<>]) ?(.*)", re.IGNORECASE)
DASHES = ("-", "–", "—")


class Row(NamedTuple):
    """One published value."""

    table: str
    problem: str
    variant: str
    statistic: str
    value: str  # a number with its printed digits, or a claim such as "about 20" or "high"
    status: str = "clear"
    note: str = ""
    printed: str = ""  # what the paper, or its scan, shows for a repaired value
    line: int = 0


def _declared(name: str, names: Iterable[str]) -> str:
    """The study's own spelling, if it has just one that fits."""
    names = set(names)
    fitting = {each for each in names if each.lower() == name.lower()} or {
        each for each in names if letters(each) == letters(name)
    }
    return fitting.pop() if len(fitting) == 1 else name


def _bare(value: str) -> tuple[str, str]:
    """Any word before the number, and the number."""
    prefixed = PREFIX.fullmatch(value)
    return (prefixed[1].lower(), prefixed[2]) if prefixed else ("", value)


def _value(text: str, statistic: str, marks: Collection[str]) -> str:
    if text.endswith("%") and "percent" not in statistic:
        raise InputError(f"{text} is in percent, but the statistic is {statistic}; take success_percent")
    prefix, rest = _bare(text.removesuffix("%").strip())
    number = plain_number(rest, marks, "evaluations" in statistic)
    return text.lower() if number is None else prefix + number


def _row(study: Study, line: int, cells: dict[str, str], marks: Collection[str]) -> Row:
    if empty := [name for name in Row._fields[:4] if not cells[name]]:
        raise InputError(f"the {empty[0]} is empty")
    problem = _declared(cells["problem"], (problem for problem, _ in study.keys))
    variant = _declared(cells["variant"], (variant for _, variant in study.keys))
    statistic = re.sub("[ -]", "_", cells["statistic"].lower())
    value = "" if cells["value"] in DASHES else _value(cells["value"], statistic, marks)
    usual = "clear" if value else "none" if cells["value"] else "missing"
    status = known_loosely("status", cells["status"] or usual, STATUSES)
    if not value and status not in UNREADABLE:
        raise InputError(f"the value is empty, but its status is {status}")
    table = re.sub(r"^table ?(?=\d)|\.0+$", "", cells["table"].lower().replace(",", "."))
    printed = plain_number(cells["printed"], marks, False) or cells["printed"]
    return Row(table, problem, variant, statistic, value, status, cells["note"], printed, line)


def published(study: Study) -> list[Row]:
    path = study.home.published
    lines = read_sheet(path, Row._fields[:5], Row._fields[5:8])
    marks = decimal_marks(_bare(cells["value"].removesuffix("%").strip())[1] for _, cells in lines)
    rows: dict[tuple[str, ...], Row] = {}
    for line, cells in lines:
        try:
            row = _row(study, line, cells, marks)
            if (first := rows.setdefault(row[:4], row)) is not row:
                raise InputError(f"this value is on line {first.line} already")
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    if not rows:
        raise InputError(f"{path} has no value under its header")
    return list(rows.values())
