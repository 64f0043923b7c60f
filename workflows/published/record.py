"""What the reader is told, and what it gives back."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from optrepro.common.validation import InputError

# The statuses of a value that cannot be judged, and why.
UNREADABLE = {
    "missing": "the published value is missing",
    "none": "the paper prints no value",
    "doubtful": "the published value is doubtful",
    "inconsistent": "the paper contradicts itself",
    "quoted": "the paper quotes it for a method that it does not run or describe",
}
STATUSES = ("clear", "repaired", *UNREADABLE)
UNNAMED = "algorithm"  # the variant, where neither the table nor the runs name it
UNNAMED_PROBLEM = "the problem"  # of a table that has only one
LEVELS = ", "  # between the parts of a name that stands in several rows of headings
MOST_LISTED = 100  # faults in one message


class Row(NamedTuple):
    """One published value."""

    table: str
    problem: str
    variant: str
    statistic: str  # NAME, or NAME@COUNT for the results after COUNT evaluations
    value: str  # a number with its printed digits, or a claim such as "about 20" or "high"
    status: str = "clear"
    note: str = ""
    printed: str = ""  # what the paper, or its scan, shows for a repaired value
    line: int = 0


class Context(NamedTuple):
    """What is known of the experiment, besides the table."""

    paper_runs: int | None = None
    statistic: str = ""  # the only ones to read, and what the cells hold where no heading says
    number: str | None = None  # in the caption of the only table to read
    population: int | None = None  # the evaluations of one generation
    # The runs' names only settle which labels are of problems and which of algorithms, where the table does not show.
    problems: Sequence[str] = ()
    algorithms: Sequence[str] = ()
    in_folder: bool = False  # a paper's folder has no flags to advise
    own_statistics: bool = False  # the paper's code may know other statistics, and values in words

    @property
    def is_only_shown(self) -> bool:
        """Whether the table is read without a thought of judging it, so that the paper's runs may be unknown."""
        return self.paper_runs is None and not self.in_folder


class Layout(NamedTuple):
    """One block of a table, as it is printed. Each cell holds the values that are printed in it."""

    table: str
    title: str
    row_headings: Sequence[str]  # of the columns that name a row
    column_headings: Sequence[str]
    row_labels: Sequence[Sequence[str]]
    cells: Sequence[Sequence[Sequence[Row]]]


class Published(NamedTuple):
    """All that a file says."""

    rows: Sequence[Row]
    layouts: Sequence[Layout] = ()  # none for the long layout
    titles: Mapping[str, str] = {}  # by table
    notes: Sequence[str] = ()  # sentences on what was left out or assumed
    source: str = ""  # its name in a message


class Faults:
    """Collects what is wrong with a file, so that all of it is reported at once."""

    def __init__(self, source: object) -> None:
        self.source = source
        self.advice = ""  # a last line of the message
        self.found: dict[str, None] = {}

    def add(self, place: str, fault: str) -> None:
        self.found[f"{place}: {fault}"] = None

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Note an `InputError` of the block, and go on after it."""
        try:
            yield
        except InputError as error:
            self.add(place, str(error))

    def refuse_if_any(self) -> None:
        faults = list(self.found)
        if len(faults) == 1:
            raise InputError(f"{self.source}, {faults[0]}\n{self.advice}".strip())
        if faults:
            lines = [f"{self.source} has {len(faults):,} faults:", *faults[:MOST_LISTED]]
            if len(faults) > MOST_LISTED:
                lines.append(f"and {len(faults) - MOST_LISTED:,} more")
            raise InputError("\n".join(["\n  ".join(lines), self.advice]).strip())


def cell_name(key: Sequence[str]) -> str:
    problem, algorithm = key
    return problem if algorithm in ("", UNNAMED) else f"{algorithm} on {problem}"


def some(names: Sequence[object], most: int = 8) -> str:
    """A list for a message, cut short if it is long."""
    distinct = [str(name) for name in dict.fromkeys(names)]
    text = ", ".join(distinct[:most])
    return text if len(distinct) <= most else f"{text} and {len(distinct) - most:,} more"
