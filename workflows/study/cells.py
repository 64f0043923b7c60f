"""A cell: one method with its settings on one problem, run many times."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.validation import InputError, flag, real, whole
from optrepro.workflows.study.setting_text import functions_in, value_text

DEFAULT = "default"
MOST_VARIABLES = 1_000_000

Key = tuple[str, str]  # problem and variant


@dataclass(frozen=True)
class Setup:
    """All that decides how a run goes.

    Parameters
    ----------
    function : str or callable
        A name for `optrepro.problems.get`, or your own ``function(x, **parameters)``: any callable, or a `kernel`.
    dimension : int
        The number of variables.
    method : str or callable
        A name for `minimize`, or ``"nsga"``; or your own ``method(fun, bounds, budget, seed, **options)``, as for
        `compare`; or a `kernel`, ``method(run, rng, **options)``; or an example of `compare`, as ``"peers:scipy_de"``.
    budget : int
        The most evaluations.
    parameters, options : mapping, optional
        Those of the function, and of the method.
    bounds : (float, float) or sequence of them, optional
        One pair for all variables, or one for each. A built-in problem has its own.
    success : float, optional
        A result as good as this is a success.
    stop_at_success : bool, default False
        Whether the run ends there.
    optimum : float, optional
        From where distances are measured: by default a built-in problem's best known value, or 0.
    drawn : tuple of str, optional
        Parameters that are seeds, drawn anew for each run.
    result : str, default "best"
        Or the name of a detail of the method that counts as the run's result, such as the ES's ``"last"``.
    ladder : tuple of float, optional
        Falling distances from the optimum, whose first hits are kept.
    measures : callable, optional
        ``measures(problem, outcome)`` gives further numbers of a run, by name.
    counts : sequence of int, optional
        Numbers of evaluations after which the best value so far is kept, as the measure ``best@COUNT``. A run that
        stopped earlier keeps its last value.
    errors : bool, default False
        Whether results are errors: f - `optimum`, or the reverse if f is maximised. `success` is then an error too.
    floor : float, default 0
        An error below this counts as 0 in the verdicts. It changes no run.
    """

    function: str | Callable[..., Any]
    dimension: int
    method: str | Callable[..., Any]
    budget: int
    parameters: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    bounds: Any = None
    success: float | None = None
    stop_at_success: bool = False
    optimum: float | None = None
    drawn: tuple[str, ...] = ()
    result: str = "best"
    ladder: tuple[float, ...] = ()
    measures: Callable[..., Mapping[str, float]] | None = None
    counts: Sequence[int] = ()
    errors: bool = False
    floor: float = 0.0

    def __post_init__(self) -> None:
        whole("dimension", self.dimension, 1, MOST_VARIABLES)
        budget = whole("budget", self.budget, 1)
        for name in ("success", "optimum"):
            if getattr(self, name) is not None:
                real(name, getattr(self, name))
        if callable(self.function) and self.bounds is None:
            raise InputError("a function of your own needs bounds")
        if self.stop_at_success and self.success is None:
            raise InputError("stop_at_success needs success")
        if flag("errors", self.errors) and self.success is not None and self.success < 0:
            raise InputError(f"with errors=True, success is an error and cannot be negative, as {self.success} is")
        real("floor", self.floor, 0)
        if np.ndim(self.counts) != 1:
            raise InputError(f"counts must be a list of numbers of evaluations, not {self.counts!r}")
        counts = sorted({whole("each of counts", count, 1) for count in self.counts})
        if counts and counts[-1] > budget:
            raise InputError(f"counts has {counts[-1]}, which is beyond the budget of {budget}")
        object.__setattr__(self, "budget", budget)
        object.__setattr__(self, "counts", tuple(counts))

    @property
    def box(self) -> Any:
        """A pair for each variable, or None for the problem's own."""
        return [tuple(self.bounds)] * int(self.dimension) if np.ndim(self.bounds) == 1 else self.bounds

    @property
    def own_functions(self) -> list[Callable[..., Any]]:
        """The functions that it holds, at any depth, as opposed to those that it names."""
        return list(functions_in(vars(self), set()))

    @property
    def has_own_code(self) -> bool:
        """Whether it runs anything but our own methods on our own problems."""
        return bool(self.own_functions) or str(self.method).startswith("peers:")

    def text(self) -> str:
        return value_text(vars(self))

    def with_options(self, **options: Any) -> "Setup":
        return replace(self, options={**self.options, **options})


def is_kernel(function: object) -> bool:
    """Whether it is a `kernel`, or compiled by numba in another way."""
    return hasattr(function, "py_func")


class Plan(NamedTuple):
    """A setup, and how much of it to run.

    Parameters
    ----------
    setup : Setup
    runs : int
    seconds : float, optional
        A rough cost of one run, which only sizes jobs and checks. By default it is guessed from the budget.
    detailed : int, default 0
        How many of the first runs get the option ``record=True``, for a figure.
    other_runs : int, optional
        The runs under a reading other than the default, if they are to be fewer.
    """

    setup: Setup
    runs: int
    seconds: float | None = None
    detailed: int = 0
    other_runs: int | None = None


def parts_of(key: str) -> tuple[str, str, str]:
    """The problem, variant and reading in a cell's key. Only the variant may hold a slash, as DE/rand/1/bin does."""
    problem, _, rest = key.partition("/")
    variant, _, reading = rest.rpartition("/")
    return problem, variant, reading


class Cell(NamedTuple):
    study: str
    problem: str
    variant: str
    reading: str
    setup: Setup
    runs: int
    seconds: float
    detailed: int = 0
    choices: Mapping[str, str] = {}  # at the open points that it rests on
    inferred: tuple[str, ...] = ()  # those of them whose choice was inferred from the published results
    identifier: str = ""  # the study's name for its seeds, which outlasts a renaming of its folder
    folder: Path | None = None  # the study's, whose data files the setup's own functions may read

    @property
    def stream_name(self) -> str:
        """What its random numbers follow from. The readings of one cell share them."""
        return f"{self.identifier or self.study}/{self.problem}/{self.variant}"

    @property
    def key(self) -> str:
        return f"{self.problem}/{self.variant}/{self.reading}"
