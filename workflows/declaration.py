"""The terms in which a paper is declared. Plain data: reading a declaration compiles nothing."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from optrepro.common.validation import known

DEFAULT = "default"

Basis = Literal["stated", "standard", "ours", "inferred"]
Choose = Callable[[str], str]  # gives a reading's choice at an open point


class Point(NamedTuple):
    """A point that a paper leaves open."""

    name: str
    question: str
    choices: Mapping[str, str]  # name: meaning; the first is the default
    basis: Basis  # of the default
    reason: str

    @property
    def default(self) -> str:
        return next(iter(self.choices))


@dataclass(frozen=True)
class Setup:
    """All that decides how a run goes."""

    function: str  # a name for `problems.get`
    dimension: int
    method: str
    budget: int
    parameters: Mapping[str, Any] = field(default_factory=dict)
    drawn: tuple[str, ...] = ()  # parameters that are seeds, drawn anew for each run
    reach: float | None = None  # the box is [-reach, reach] in place of the problem's own
    options: Mapping[str, Any] = field(default_factory=dict)
    success: float | None = None  # a result as good as this is a success
    stop_at_success: bool = False
    result: str = "best"  # or the detail of the method that counts as the run's result
    ladder: tuple[float, ...] = ()  # distances from the optimum whose first hits are kept

    def text(self) -> str:
        return json.dumps(vars(self), sort_keys=True)

    def with_options(self, **options: Any) -> "Setup":
        return replace(self, options={**self.options, **options})


class Plan(NamedTuple):
    """A setup, and how much of it to run."""

    setup: Setup
    runs: int
    seconds: float  # a rough cost of one run; it only sizes jobs and checks
    detailed: int = 0  # how many of the first runs record their history


class Cell(NamedTuple):
    study: str
    problem: str
    variant: str
    reading: str
    setup: Setup
    runs: int
    seconds: float
    detailed: int = 0
    inferred: bool = False  # it rests on a choice that was inferred from the published results

    @property
    def key(self) -> str:
        return f"{self.problem}/{self.variant}/{self.reading}"


class Source(NamedTuple):
    """A paper, for citing."""

    short: str
    authors: tuple[str, ...]
    title: str
    year: int
    kind: str  # of BibTeX entry
    fields: Mapping[str, str]
    venue: str


class Terms(NamedTuple):
    """A user's optimiser gets this cell's problem, budget, runs and criterion of success."""

    problem: str
    variant: str
    budget: int | None = None  # where the cell itself stops by generations


Key = tuple[str, str]  # problem and variant


@dataclass(frozen=True)
class Study:
    """A paper, or a study of our own. Its folder also holds `judge` (papers only) and `page`."""

    name: str
    package: str
    subject: str
    define: Callable[[str, str, Choose], Plan]
    keys: Sequence[Key]  # cells that are run under every reading
    extra_keys: Sequence[Key] = ()  # cells that test its conclusions, under the default reading only
    points: Sequence[Point] = ()
    readings: Mapping[str, Mapping[str, str]] = field(default_factory=lambda: {DEFAULT: {}})
    source: Source | None = None
    repeats: Sequence[str] = ()  # published statistics that say again what another says; tallies skip them
    protocol: Mapping[str, Terms] = field(default_factory=dict)  # by the name that `compare --problems` takes

    def choices(self, reading: str = DEFAULT, changes: Mapping[str, str] | None = None) -> dict[str, str]:
        points = {point.name: point for point in self.points}
        chosen = {name: point.default for name, point in points.items()}
        chosen |= self.readings[known(f"reading of {self.name}", reading, self.readings)]
        for name, choice in (changes or {}).items():
            point = points[known(f"open point of {self.name}", name, points)]
            chosen[name] = known(f"choice for {name}", choice, point.choices)
        return chosen

    def cell(
        self, problem: str, variant: str, reading: str = DEFAULT, changes: Mapping[str, str] | None = None
    ) -> Cell:
        keys = [*self.keys, *self.extra_keys]
        known(f"problem of {self.name}", problem, dict.fromkeys(each for each, _ in keys))
        known(f"variant for {problem}", variant, [each for name, each in keys if name == problem])
        chosen, asked = self.choices(reading, changes), set()

        def choose(point: str) -> str:
            asked.add(point)
            return chosen[point]

        plan = self.define(problem, variant, choose)
        inferred = any(p.basis == "inferred" and p.name in asked and chosen[p.name] == p.default for p in self.points)
        return Cell(self.name, problem, variant, reading, *plan, inferred=inferred)

    @cached_property
    def index(self) -> dict[tuple[str, str, str], Cell]:
        """The cell for a problem, variant and reading. A reading that changes nothing shares the default's."""
        cells = {(*key, DEFAULT): self.cell(*key) for key in [*self.keys, *self.extra_keys]}
        for reading in self.readings:
            for key in self.keys if reading != DEFAULT else ():
                cell, default = self.cell(*key, reading), cells[*key, DEFAULT]
                cells[*key, reading] = default if cell.setup == default.setup else cell
        return cells

    @property
    def cells(self) -> list[Cell]:
        return list({cell.key: cell for cell in self.index.values()}.values())
