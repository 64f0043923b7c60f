"""Verdicts as data, and their files."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.files import csv_text, json_text, read_json

# The five of the field `verdict`, which programs rely on.
REPRODUCED, CLOSE, NOT_REPRODUCED, INCONCLUSIVE, NOT_JUDGED = VERDICTS = (
    "reproduced",
    "close",
    "not reproduced",
    "inconclusive",
    "not judged",
)
# A reader sees `word`, which tells three more cases apart.
CONSISTENT = "consistent"  # a value or a table agrees, but a sizeable error could have gone unnoticed
OUTLYING = "outlying"  # a value lies outside our interval, but a rare run could explain it
EXCEPTIONS = "agrees with exceptions"  # a table agrees, but for a few clear misses
WORDS = (REPRODUCED, CONSISTENT, OUTLYING, EXCEPTIONS, CLOSE, NOT_REPRODUCED, INCONCLUSIVE, NOT_JUDGED)
AGREEING = (REPRODUCED, CONSISTENT)
FAILING = (EXCEPTIONS, CLOSE, NOT_REPRODUCED)

CONCLUSIONS = "conclusions"  # stands for the table, in the verdict on a claim
TOLERANCE = 1.5  # a table that agrees is reproduced if an error of this factor would have been noticed


def points_for(factor: float) -> float:
    """The percentage points in a rate that count as much as this factor: 10 for 1.5, and 20 for 2."""
    return min(round(20 * (factor - 1), 9), 50.0)  # a rate of 50% could move no farther


class Verdict(NamedTuple):
    """On a published value, or on a claim."""

    paper: str
    table: str
    problem: str
    variant: str
    statistic: str
    reading: str
    published: str
    regenerated: float = math.nan
    low: float = math.nan
    high: float = math.nan
    runs: int = 0
    verdict: str = NOT_JUDGED
    interval: str = ""
    inferred: bool = False
    wide: bool = False
    printed: str = ""
    note: str = ""

    reason: str = ""  # for the verdict
    error: float = math.nan  # the standard error of `regenerated`
    whole: float = math.nan  # what makes 100%, for a rate or for points
    origin: float = 0.0
    floor: float = 0.0  # distances below it count as equal
    claimed: Sequence[float] = ()  # the range that the published value stands for
    measure: str = ""
    cells: Sequence[Sequence[str]] = ()
    choices: Sequence[Sequence[Any]] = ()  # that it rests on: the point, the choice, and whether that is inferred
    spread: Sequence[Any] = ()  # a histogram: what of, its ends, whether it is logarithmic, and the counts
    says: str = ""  # a claim that is made of several cases, and this one's name
    case: str = ""
    own: float = math.nan  # a claim's measure, by the paper's own tables
    contradicted: bool = False  # by those
    needs_rare_run: bool = False  # it lies outside our interval, and only a run unlike any of ours would explain it
    erratum: str = ""  # why no sample could have printed it; it is then not judged
    inside: bool = False  # a published value lies in our interval, however wide that is
    by_chance: bool = False  # it misses, but by no more than chance would give among all the values of its table
    stuck: str = ""  # such as "97 of 100 runs end near 3.2e-5, and 3 near 118"

    @property
    def word(self) -> str:
        if self.verdict == INCONCLUSIVE and self.needs_rare_run:
            return OUTLYING
        if self.verdict == INCONCLUSIVE and self.inside:
            return CONSISTENT
        return self.verdict

    @property
    def cell(self) -> tuple[str, str]:
        return self.problem, self.variant

    @property
    def id(self) -> str:
        place = [self.table, self.problem, self.variant]
        if self.table != CONCLUSIONS:
            place.append(self.statistic)
        return "/".join([*place, self.reading])

    @property
    def ours(self) -> tuple[float, float, float]:
        return self.regenerated, self.low, self.high

    @property
    def released_word(self) -> str:
        """verdicts.csv has four words, and tells an inconclusive value by `wide`."""
        return NOT_JUDGED if self.verdict == INCONCLUSIVE else self.verdict


class TableVerdict(NamedTuple):
    """On a whole table, or on an algorithm's column."""

    paper: str
    table: str
    reading: str
    cells: int
    p: float
    verdict: str
    reason: str
    direction: str = ""
    family: str = ""  # of a column
    values: int = 0  # how many were tested
    # The smallest error in all its values that the test notices nine times in ten: a factor, or percentage points if
    # all are rates. It is infinite if there is none, and NaN if the table fails or is not judged.
    resolution: float = math.nan
    rates: int = 0  # how many of its values are rates
    exceptions: Sequence[str] = ()  # its few clear misses, such as "F16 (1,000 times higher)"
    # Written in the same way, for a table that agrees apart from its exceptions:
    chance_misses: Sequence[str] = ()  # the misses that chance could give among so many values
    outlying: Sequence[str] = ()  # the values that are far off, but that a rare run could explain

    @property
    def word(self) -> str:
        if self.exceptions:
            return EXCEPTIONS
        return CONSISTENT if self.verdict == INCONCLUSIVE else self.verdict

    @property
    def resolution_unit(self) -> str:
        if math.isnan(self.resolution):
            return ""
        return "percentage points" if self.rates == self.values else "factor"


COLUMNS = (
    *("paper", "table", "problem", "variant", "statistic", "reading", "published", "regenerated", "low", "high"),
    *("runs", "verdict", "interval", "inferred", "wide", "printed", "note", "word"),
)
TABLE_COLUMNS = ("paper", "table", "reading", "cells", "p", "verdict", "word", "resolution", "resolution_unit")
# Formats 2 and 3 do not name the fields of a table's verdict. Format 2 has only the first ten.
UNNAMED_TABLE_FIELDS = (
    *("paper", "table", "reading", "cells", "p", "verdict", "reason", "direction", "power", "family"),
    *("values", "seen", "runs_needed"),
)


def _text(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ("" if math.isnan(value) else f"{value:.7g}") if isinstance(value, float) else value


def verdicts_csv(verdicts: Iterable[Verdict]) -> str:
    def row(each: Verdict) -> list[object]:
        reason = each.reason if each.released_word == NOT_JUDGED else ""
        note = "; ".join(filter(None, (reason, each.note)))
        released = {"verdict": each.released_word, "note": note}
        return [_text(released.get(name, getattr(each, name))) for name in COLUMNS]

    return csv_text([COLUMNS, *map(row, verdicts)])


def tables_csv(tables: Iterable[TableVerdict]) -> str:
    rows = [[_text(getattr(each, name)) for name in TABLE_COLUMNS] for each in tables]
    return csv_text([TABLE_COLUMNS, *rows])


def _to_json(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, list | tuple):
        return [_to_json(each) for each in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _from_json(kind: Any, names: Sequence[str], stored: Sequence[Any]) -> Any:
    """An older format lacks some fields, which get their defaults."""
    fields: dict[str, Any] = {}
    for name, value in zip(names, stored, strict=False):
        annotation = kind.__annotations__.get(name)
        if annotation is float:
            fields[name] = float(value)
        elif annotation == Sequence[float]:
            fields[name] = [float(each) for each in value]
        elif annotation is not None:
            fields[name] = value
    return kind(**fields)


@dataclass(frozen=True)
class Judgement:
    """All the verdicts on a paper, under every reading."""

    verdicts: Sequence[Verdict] = ()
    tables: Sequence[TableVerdict] = ()
    columns: Sequence[TableVerdict] = ()

    def text(self) -> str:
        head = {
            "fields": Verdict._fields,
            "table_fields": TableVerdict._fields,
            "tables": _to_json(self.tables),
            "columns": _to_json(self.columns),
        }
        return json_text(head, "verdicts", {each.id: _to_json(each) for each in self.verdicts})

    @classmethod
    def load(cls, path: Path) -> "Judgement":
        stored = read_json(path)
        try:
            names = stored.get("table_fields", UNNAMED_TABLE_FIELDS)
            return cls(
                [_from_json(Verdict, stored["fields"], each) for each in stored["verdicts"].values()],
                [_from_json(TableVerdict, names, each) for each in stored["tables"]],
                [_from_json(TableVerdict, names, each) for each in stored["columns"]],
            )
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{path} does not hold verdicts ({type(error).__name__}: {error})") from None
