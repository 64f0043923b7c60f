"""What a reader is told, and what it gives back."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from optrepro.common.validation import InputError, known, letters
from optrepro.workflows.published.markup import cleaned

ROLES = (
    "problem",
    "value",
    "algorithm",
    "dimension",
    "objectives",
    "run",
    "evaluations",
    "generation",
    "step",
    "ignore",
)
CELL = ["problem", "algorithm"]
MOST_ROWS = 2_000_000
MOST_BYTES = 200_000_000


class Records(NamedTuple):
    """The rows of one file, sheet or frame, under its own headings."""

    source: str  # its name in a message
    rows: pd.DataFrame  # the index is the number by which a message names a row
    roles: Mapping[str, str] = {}  # of the columns that its format explains
    notes: Sequence[str] = ()  # sentences on what was assumed or left out
    place: str = "line"  # what the index counts
    last_row_counts: bool = False  # a run's result is its last row, and not its best
    file: str = ""  # what tells its file from the others
    sheet: str = ""  # its name, in a workbook


class Choices(NamedTuple):
    """What the user says of the runs."""

    columns: Mapping[str, str] = {}  # the role of a column, by its heading
    where: Mapping[str, Sequence[str]] = {}  # the rows to keep: those with one of these entries in that column
    population: int | None = None  # the evaluations of one generation

    @classmethod
    def checked(cls, columns: Any, where: Any, population: int | None) -> "Choices":
        for name, given in (("columns", columns), ("where", where)):
            if given is not None and not isinstance(given, Mapping):
                raise InputError(f"{name} must be a dict by the columns' names, not {given!r}")
        roles = {cleaned(str(name)): known("kind of column", role, ROLES) for name, role in (columns or {}).items()}
        wanted = {}
        for name, given in (where or {}).items():
            entries = given if isinstance(given, list | tuple | set) else [given]
            wanted[cleaned(str(name))] = [cleaned(str(entry)) for entry in entries]
        return cls(roles, wanted, population)

    def role_of(self, heading: str) -> str | None:
        return next((role for name, role in self.columns.items() if is_same_name(name, heading)), None)


def is_same_name(typed: str, heading: str) -> bool:
    return typed == heading or letters(typed) == letters(heading) != ""


def flag_text(flag: str, name: object, value: object) -> str:
    """As it is typed in a shell."""
    return f"--{flag} {shlex.quote(f'{name}={value}')}"


def beyond_the_limit(source: object) -> InputError:
    return InputError(
        f"{source} is beyond the limit for runs, {MOST_ROWS:,} rows and {MOST_BYTES // 10**6} MB; "
        "keep only the counts of evaluations that the table has"
    )
