"""A cell: one method with its settings on one problem, run many times."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.sources import inert
from optrepro.common.validation import InputError, real, whole

DEFAULT = "default"

Key = tuple[str, str]  # problem and variant


@dataclass(frozen=True)
class Setup:
    """All that decides how a run goes.

    Parameters
    ----------
    function : str or callable
        A name for `optrepro.problems.get`, or your own ``function(x, **parameters)``, plain or a `kernel`.
    dimension : int
        The number of variables.
    method : str or callable
        A name for `minimize`, or ``"nsga"``; or your own ``method(fun, bounds, budget, seed, **options)``, as for
        `compare`; or a `kernel`, ``method(run, rng, **options)``.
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

    @inert
    def __post_init__(self) -> None:
        whole("dimension", self.dimension, 1)
        whole("budget", self.budget, 1)
        for name in ("success", "optimum"):
            if getattr(self, name) is not None:
                real(name, getattr(self, name))
        if callable(self.function) and self.bounds is None:
            raise InputError("a function of your own needs bounds")
        if self.stop_at_success and self.success is None:
            raise InputError("stop_at_success needs success")

    @property
    def box(self) -> Any:
        """A pair for each variable, or None for the problem's own."""
        return [tuple(self.bounds)] * int(self.dimension) if np.ndim(self.bounds) == 1 else self.bounds

    def text(self) -> str:
        return json.dumps(vars(self), sort_keys=True, default=_plain)

    def with_options(self, **options: Any) -> "Setup":
        return replace(self, options={**self.options, **options})


@inert
def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if callable(value) and hasattr(value, "__qualname__"):
        cells = getattr(getattr(value, "py_func", value), "__closure__", None) or ()
        return [value.__qualname__, *(each.cell_contents for each in cells if each.cell_contents is not value)]
    raise InputError(f"a Setup holds numbers, text, lists, dicts and functions, not {value!r}")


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

    @property
    def key(self) -> str:
        return f"{self.problem}/{self.variant}/{self.reading}"
