"""`minimize`, the public way to run a method."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from optrepro.algorithms.methods import method_named
from optrepro.algorithms.outcome import Outcome
from optrepro.common.validation import InputError, whole

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

MESSAGES = {
    "target": "The target was reached.",
    "budget": "The budget of evaluations is spent.",
    "iterations": "The method ran all its iterations.",
    "stalled": "The search stood still.",
    "condition": "The covariance matrix became too ill-conditioned.",
}


def generator(seed: int | np.random.Generator | None) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.Generator(np.random.PCG64(None if seed is None else whole("seed", seed, 0, math.inf)))


def solve(
    fun: Any,
    bounds: Any,
    method: str,
    budget: int,
    rng: np.random.Generator,
    options: dict[str, Any],
    target: float | None = None,
    constraints: Sequence[Callable[..., float]] = (),
    ladder: Sequence[float] = (),
) -> Outcome:
    """One run. `minimize` and the workflow both come through here."""
    from optrepro.algorithms.task import open_task  # loads numba, which listing the methods need not

    run = method_named(method, options)
    if getattr(fun, "objectives", 1) != 1 and hasattr(fun, "_compiled"):
        raise InputError(f"{fun.name} has {fun.objectives} objectives; use optrepro.algorithms.nsga")
    with open_task(fun, bounds, budget, target, constraints, ladder=ladder) as task:
        return task.outcome(run(task, rng, **options))


def minimize(
    fun: Callable[..., Any],
    bounds: Any = None,
    method: str = "cmaes",
    budget: int = 10_000,
    seed: int | np.random.Generator | None = None,
    *,
    target: float | None = None,
    constraints: Sequence[Callable[..., float]] = (),
    **options: Any,
) -> "OptimizeResult":
    """Minimise a function of an array within `bounds`, in at most `budget` calls.

    A problem from `optrepro.problems.get` is optimised in its own sense and, unless `bounds` is
    given, on its own box. The run ends early at a value as good as `target`. Each of `constraints`
    is at most 0 at a feasible point. docs/library.md lists the methods' options and the result's fields.
    """
    from scipy.optimize import OptimizeResult

    outcome = solve(fun, bounds, method, budget, generator(seed), options, target, constraints)
    found = not math.isnan(outcome.best)
    return OptimizeResult(
        x=outcome.x,
        fun=outcome.best,
        nfev=outcome.evaluations,
        success=found and (target is None or outcome.stop == "target"),
        stop=outcome.stop,
        message=MESSAGES[outcome.stop] if found else "No feasible point with a finite value was found.",
        **outcome.details,
    )
