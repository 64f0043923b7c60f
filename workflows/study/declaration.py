"""A study: its source, its cells, and the points that its paper leaves open."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from optrepro.common.validation import InputError, known, positive, whole
from optrepro.workflows.study.cells import DEFAULT, Cell, Key, Plan, Setup, is_kernel
from optrepro.workflows.study.home import Home

Choose = Callable[[str], str]  # gives a reading's choice at an open point
Reading = Mapping[str, str | Mapping[str, str]]  # by point: a choice, or one for each family of cells
ALL = "all"  # the family of every cell, in a study of one experiment
AS_DESCRIBED = "as described"
AS_FITTED = "as fitted"
MOST_CELLS = 10_000
MOST_RUNS = 1_000_000  # of one cell
MOST_RUNS_IN_ALL = 10_000_000


class Point(NamedTuple):
    """A point that a paper leaves open.

    Parameters
    ----------
    name : str
        For ``choose(name)`` and ``--set``.
    question : str
    choices : mapping
        The meaning of each choice, by its name. The first is taken unless a reading says otherwise.
    basis : {"stated", "standard", "ours", "inferred"}
        Of the first choice. It is inferred if the published results suggested it.
    reason : str
    contrary : tuple of str, optional
        The choices that contradict a sentence of the paper.
    """

    name: str
    question: str
    choices: Mapping[str, str]
    basis: Literal["stated", "standard", "ours", "inferred"] = "ours"
    reason: str = ""
    contrary: tuple[str, ...] = ()

    @property
    def first(self) -> str:
        return next(iter(self.choices))


class Source(NamedTuple):
    """A paper, for citing.

    Parameters
    ----------
    short : str
        As it is cited in a sentence, such as "Smith 2031".
    authors : sequence of str
        Each as "Last, First".
    title : str
    year : int
    kind : str, default "misc"
        The type of its BibTeX entry.
    fields : mapping, optional
        The other fields of that entry.
    venue : str, optional
    """

    short: str
    authors: Sequence[str]
    title: str
    year: int
    kind: str = "misc"
    fields: Mapping[str, str] = {}
    venue: str = ""


class Terms(NamedTuple):
    """A guest of `compare` gets this cell's problem, budget, runs and criterion of success."""

    problem: str
    variant: str
    budget: int | None = None  # where the cell itself stops by generations


def _one_family(problem: str, variant: str) -> str:
    return ALL


def _default_only(problem: str, variant: str) -> Sequence[str]:
    return (DEFAULT,)


def _as_it_is(problem: str) -> str:
    return problem


def _variant(problem: str, variant: str) -> str:
    return variant


@dataclass(frozen=True)
class Study:
    """A paper's experiments. `study.py` holds one, as `STUDY`.

    Parameters
    ----------
    subject : str
        What the paper is about, in a few words.
    define : callable
        ``define(problem, variant, choose)`` gives a cell's `Setup`, or its `Plan`. ``choose(point)`` gives the choice
        at an open point.
    cells : sequence of (str, str)
        The problem and variant of each cell that the paper ran.
    source : Source
    paper_runs : int, optional
        The runs behind each published number; None if the paper does not say.
    runs : int, default 400
        Our runs in a cell whose `define` gives a `Setup`.
    points : sequence of Point, optional
    readings : mapping, optional
        For each further reading, and for ``"default"`` if need be, the choices that are not the first.
    extra_cells : sequence of (str, str), optional
        Cells of our own that test its claims, under the default reading unless `extra_readings` says otherwise.
    identifier : str, optional
        The name from which its seeds follow and under which its reference is stored, so that the folder can be
        renamed. By default it is that of the stored reference, or else the folder's.
    """

    subject: str
    define: Callable[[str, str, Choose], Setup | Plan]
    cells: Sequence[Key]
    _: KW_ONLY
    source: Source | None = None
    paper_runs: int | None = None
    runs: int = 400
    points: Sequence[Point] = ()
    readings: Mapping[str, Reading] = field(default_factory=dict)
    extra_cells: Sequence[Key] = ()
    identifier: str = ""

    described: str = ""  # the reading that follows the paper's text, if the default one is fitted
    fitted: Sequence[str] = ()  # readings whose every departure from a first choice is inferred
    # The readings under which an extra cell is run. If the default is not among them, the first stands in for it.
    extra_readings: Callable[[str, str], Sequence[str]] = _default_only
    family: Callable[[str, str], str] = _one_family  # a cell's experiment: its cells share every choice
    column: Callable[[str, str], str] = _variant  # the algorithm, by the name that the page gives it
    problem_name: Callable[[str], str] = _as_it_is  # a problem in the paper's words, such as "Rosenbrock, 5 variables"
    proposed: Sequence[str] = ()  # the columns that are the paper's own methods, if others are only its baselines
    recommended: Sequence[str] = ()  # those of them that its conclusion recommends
    repeats: Sequence[str] = ()  # published statistics that say again what another says; tallies skip them
    protocol: Mapping[str, Terms] | None = None  # by the name that `compare --problems` takes
    peers: Mapping[str, Sequence[str] | None] = field(default_factory=dict)  # examples, and their problems
    timed: Sequence[Key] = ()  # cells whose processor time a figure shows
    exports: Mapping[str, Callable[..., None]] = field(default_factory=dict)  # each writes a folder from the runs
    audit_repeats: int = 10  # nothing reads it; it is accepted so that a folder that sets it opens
    search_seconds: float = 0.15  # what a cell may cost in `explore`, and in the audit of sensitivity
    home: Home = field(default_factory=Home)  # set by the loader

    def __post_init__(self) -> None:
        object.__setattr__(self, "readings", {DEFAULT: {}, **self.readings})
        whole("runs", self.runs, 2, MOST_RUNS)
        cells = sum(len(each) for each in (self.cells, self.extra_cells) if isinstance(each, Sized))
        if cells > MOST_CELLS:
            raise InputError(f"a paper may have at most {MOST_CELLS:,} cells, and this one has {cells:,}")
        if self.paper_runs is not None:
            whole("paper_runs", self.paper_runs, 1, 10_000)
        for key in self.keys:
            if not (isinstance(key, tuple) and len(key) == 2 and all(isinstance(each, str) for each in key)):
                raise InputError(f"a cell is a pair of names, (problem, variant), not {key!r}")
        for key, count in Counter(self.keys).items():
            if "/" in key[0] or count > 1:
                raise InputError(f"the cell {key} must be listed once, and have no / in the name of its problem")
        if not self.cells:
            raise InputError("a study needs at least one cell")

    @property
    def name(self) -> str:
        return self.home.name

    @property
    def short(self) -> str:
        """As it is cited."""
        return self.source.short if self.source else self.name

    @cached_property
    def keys(self) -> list[Key]:
        return [*self.cells, *self.extra_cells]

    @cached_property
    def _key_set(self) -> set[Key]:
        return set(self.keys)

    @cached_property
    def families(self) -> dict[str, list[Key]]:
        found: dict[str, list[Key]] = {}
        for key in self.cells:
            found.setdefault(self.family(*key), []).append(key)
        return found

    @cached_property
    def terms(self) -> Mapping[str, Terms]:
        """The protocol; by default, that of each problem's first cell."""
        firsts = {problem: Terms(problem, variant) for problem, variant in reversed(self.cells)}
        return self.protocol or {problem: firsts[problem] for problem, _ in self.cells}

    @cached_property
    def point(self) -> dict[str, Point]:
        return {each.name: each for each in self.points}

    @cached_property
    def versions(self) -> dict[str, str]:
        """The reading that follows the paper's text, and any that was fitted to its numbers, by their labels."""
        described = self.described or DEFAULT
        if not self.described and len(self.readings) > 1:  # a folder of release 0.3 names it in claims.py
            described = self.home.part("claims", "DESCRIBED", DEFAULT)
        known(f"reading of {self.name}", described, self.readings)
        if described != DEFAULT:
            return {AS_DESCRIBED: described, AS_FITTED: DEFAULT}
        if DEFAULT in self.fitted:
            return {AS_FITTED: DEFAULT}
        if self.fitted:
            return {AS_DESCRIBED: DEFAULT, AS_FITTED: self.fitted[0]}
        return {AS_DESCRIBED: DEFAULT}

    @property
    def leading(self) -> str:
        """The reading that pages and plain ids show: the one that follows the paper's text, if there is one."""
        return next(iter(self.versions.values()))

    def version_of(self, reading: str) -> str:
        """What a reader is told of a reading: "as described", "as fitted", or else its own name."""
        return next((label for label, name in self.versions.items() if name == reading), reading)

    def reading_named(self, name: str) -> str:
        """The reading that a user means by its own name, or by "described" or "fitted"."""
        names = {label.removeprefix("as "): reading for label, reading in self.versions.items()}
        names |= {reading: reading for reading in self.readings}
        return names[known(f"version of {self.name}", name.removeprefix("as "), names)]

    def choices(
        self, reading: str = DEFAULT, changes: Mapping[str, str] | None = None, family: str = ALL
    ) -> dict[str, str]:
        chosen = {name: point.first for name, point in self.point.items()}
        stated: dict[str, Any] = dict(self.readings[known(f"reading of {self.name}", reading, self.readings)])
        for name, choice in (stated | dict(changes or {})).items():
            point = self.point[known(f"open point of {self.name}", name, self.point)]
            choice = choice.get(family, point.first) if isinstance(choice, Mapping) else choice
            chosen[name] = known(f"choice for {name}", choice, point.choices)
        return chosen

    def is_inferred(self, point: str, choice: str, reading: str) -> bool:
        first = choice == self.point[point].first
        return self.point[point].basis == "inferred" if first else reading in self.fitted

    def cell(
        self, problem: str, variant: str, reading: str = DEFAULT, changes: Mapping[str, str] | None = None
    ) -> Cell:
        if (problem, variant) not in self._key_set:
            known(f"problem of {self.name}", problem, dict.fromkeys(each for each, _ in self.keys))
            known(f"variant for {problem}", variant, [each for name, each in self.keys if name == problem])
        chosen = self.choices(reading, changes, self.family(problem, variant))
        used: dict[str, str] = {}

        def choose(point: str) -> str:
            return used.setdefault(point, chosen[known(f"open point of {self.name}", point, chosen)])

        with self.home.blamed():
            plan = self.define(problem, variant, choose)
            if not isinstance(plan, Setup | Plan):
                raise InputError(f"define must return a Setup or a Plan, not {plan!r}")
            setup, runs, seconds, detailed, others = plan if isinstance(plan, Plan) else Plan(plan, self.runs)
            seconds = _guess(setup) if seconds is None else positive("seconds", seconds)
            runs = whole("runs", runs if reading == DEFAULT else others or runs, 2, MOST_RUNS)
        inferred = tuple(point for point, choice in used.items() if self.is_inferred(point, choice, reading))
        cell = Cell(self.name, problem, variant, reading, setup, runs, seconds, detailed, used, inferred)
        return cell._replace(identifier=self.home.identifier, folder=self.home.folder if self.home.package else None)

    @cached_property
    def index(self) -> dict[tuple[str, str, str], Cell]:
        """The cell for a problem, variant and reading. A reading that changes nothing shares the default's."""
        cells = {(*key, DEFAULT): self.cell(*key) for key in self.cells}
        for key in self.extra_cells:
            for reading in self.extra_readings(*key):
                cells[*key, reading] = self.cell(*key, reading)
                cells.setdefault((*key, DEFAULT), cells[*key, reading])
        for reading in self.readings:
            if reading == DEFAULT:
                continue
            for key in self.cells:
                cell = self.cell(*key, reading)
                default = cells[*key, DEFAULT]
                cells[*key, reading] = default if cell.setup.text() == default.setup.text() else cell
        return cells

    @cached_property
    def all_cells(self) -> list[Cell]:
        cells = list({cell.key: cell for cell in self.index.values()}.values())
        runs = sum(cell.runs for cell in cells)
        if runs > MOST_RUNS_IN_ALL:
            raise InputError(f"a paper may have at most {MOST_RUNS_IN_ALL:,} runs in all, and {self.name} has {runs:,}")
        return cells


def _guess(setup: Setup) -> float:
    in_python = any(callable(each) and not is_kernel(each) for each in (setup.function, setup.method))
    in_python = in_python or str(setup.method).startswith("peers:")
    return setup.budget * (1e-5 if in_python else 1e-7 + 1e-8 * setup.dimension)
