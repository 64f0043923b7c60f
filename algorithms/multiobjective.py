"""`nsga`, the public way to optimise several objectives at once."""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import numpy as np

from optrepro.algorithms.interface import MESSAGES, generator
from optrepro.algorithms.methods import MULTIOBJECTIVE, method_named
from optrepro.algorithms.outcome import Outcome
from optrepro.common.validation import InputError, whole

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def solve_front(
    objectives: Any,
    bounds: Any,
    method: str,
    budget: int,
    rng: np.random.Generator,
    options: dict[str, Any],
    constraints: Sequence[Callable[..., float]] = (),
) -> Outcome:
    """One run. Each objective counts as one evaluation, and has an equal share of the budget."""
    from optrepro.algorithms.task import open_task  # loads numba, which listing the methods need not

    run = method_named(method, options, MULTIOBJECTIVE)
    whole_problem = hasattr(objectives, "_compiled")
    functions = [objectives] * objectives.objectives if whole_problem else objectives
    if not isinstance(functions, list | tuple) or len(functions) < 2:
        raise InputError("objectives must be a list of two or more functions, or a problem that has two")
    if not whole_problem:  # a problem in a list is a function like any other
        functions = [each.__call__ if hasattr(each, "_compiled") else each for each in functions]
    share = whole("budget", budget, len(functions)) // len(functions)
    with ExitStack() as stack:
        tasks = [
            stack.enter_context(open_task(function, bounds, share, None, () if m else constraints, m))
            for m, function in enumerate(functions)
        ]
        details = run(tasks, rng, **options)
        outcomes = [task.outcome(details) for task in tasks]
    return outcomes[0]._replace(best=math.nan, evaluations=sum(each.evaluations for each in outcomes))


def nsga(
    objectives: Any,
    bounds: Any = None,
    budget: int = 30_120,
    seed: int | np.random.Generator | None = None,
    *,
    constraints: Sequence[Callable[..., float]] = (),
    **options: Any,
) -> "OptimizeResult":
    """Minimise a list of functions at once, or optimise a problem of two objectives in its own sense.

    Each of `constraints` is at most 0 at a feasible point. The result's `fun` has a row for each
    distinct non-dominated feasible point met in the run, and `x` has the points.
    """
    from scipy.optimize import OptimizeResult

    outcome = solve_front(objectives, bounds, "nsga", budget, generator(seed), options, constraints)
    found = len(outcome.details["front"]) > 0
    return OptimizeResult(
        x=outcome.details["points"],
        fun=outcome.details["front"],
        nfev=outcome.evaluations,
        success=found,
        stop=outcome.stop,
        message=MESSAGES[outcome.stop] if found else "No feasible point with finite values was found.",
        **({"history": outcome.details["history"]} if "history" in outcome.details else {}),
    )
