"""Makes a method of `optimiser(fun, bounds, budget, seed)`: a paper's own in plain Python, or a guest's."""

import os
import pickle
import random
import traceback
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from optrepro.algorithms.methods import Method
from optrepro.algorithms.runtime.evaluator import ITERATIONS, halt, running
from optrepro.algorithms.runtime.task import Task
from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError
from optrepro.workflows.runs.objective import ELSEWHERE, Account, Objective, Stop
from optrepro.workflows.runs.record import FAULT
from optrepro.workflows.runs.timeout import Timeout

Optimiser = Callable[..., Any]


def _misreport(returned: Any, account: Account) -> str:
    """What it returns is never used, but a value that is too good is a sign of a bug."""
    pair = isinstance(returned, tuple) and len(returned) == 2 and not np.isscalar(returned[0])
    value = returned[1] if pair else getattr(returned, "fun", returned)
    if isinstance(value, Real) and float(value) < account.lowest - 1e-9 * abs(account.lowest):
        return f"it reported the value {float(value):.6g}, but the best that fun gave it is {account.lowest:.6g}"
    return ""


def _unsendable(error: BaseException | None) -> bool:
    """Whether a pool of processes could not take a function. SciPy raises another error from that one."""
    if error is None:
        return False
    local = isinstance(error, AttributeError) and "local object" in str(error)
    if local or isinstance(error, pickle.PicklingError):
        files = [Path(each.filename) for each in traceback.extract_tb(error.__traceback__)]
        return any({"multiprocessing", "concurrent"} & set(file.parts) for file in files)
    return _unsendable(error.__cause__)


def _raised(error: BaseException) -> str:
    if _unsendable(error):
        return ELSEWHERE
    place = traceback.extract_tb(error.__traceback__)[-1]
    message = " ".join(str(error).split())[:200]
    return f"it raised {type(error).__name__}: {message} ({Path(place.filename).name}, line {place.lineno})"


def _front(batches: Sequence[Floats], objectives: int, sign: float) -> dict[str, Floats]:
    """The non-dominated rows among all these values, and how often each was met."""
    import moocore

    values, counts = np.unique(np.concatenate([np.empty((0, objectives)), *batches]), axis=0, return_counts=True)
    kept = moocore.is_nondominated(values) if len(values) > 1 else slice(None)
    return {"front": sign * values[kept], "met": counts[kept]}


def _fault(tasks: Sequence[Task], account: Account, returned: Any, raised: str) -> str:
    """What the optimiser did wrong in a finished run; empty if nothing."""
    called = tasks[0].evaluations > 0
    if account.forked[0] or (account.pickled and (raised or not called)):
        return ELSEWHERE
    if account.fault or raised:
        return account.fault or raised
    if not called:
        return "it never called fun"
    return _misreport(returned, account) if len(tasks) == 1 else ""


def host(
    optimiser: Optimiser,
    task: Task | list[Task],
    rng: np.random.Generator,
    keywords: Mapping[str, Any],
    told: Mapping[str, Any],
    timeout: float | None,
) -> dict[str, Any]:
    """One run. `told` become attributes of `fun`. If it misbehaves, `stop` gives an account."""
    tasks = task if isinstance(task, list) else [task]
    goal = tasks[0].goal
    seed = int(rng.integers(1, 2**31))
    account = Account(goal.lower.size)
    fun = Objective(tasks, account)
    for name, value in told.items():
        setattr(fun, name, value)
    box = list(zip(goal.lower.tolist(), goal.upper.tolist(), strict=True))
    if goal.problem and not fun.bounded:  # some methods need a box even so
        box = list(goal.problem.bounds)
    returned = None
    raised = ""
    random.seed(seed)  # for an optimiser that ignores its seed; `run_cell` puts these generators back afterwards
    np.random.seed(seed)
    try:
        with Timeout(account, timeout, tasks[0].budget, lambda: running(tasks[0].evaluator)):
            returned = optimiser(fun, box, tasks[0].budget, seed, **keywords)
    except Stop:
        pass
    except (Exception, SystemExit) as error:
        raised = "" if account.refusals else _raised(error)  # a library may wrap the exception that ends it
    finally:
        if os.getpid() != account.process:  # a fork of the optimiser must not go on as a second copy of us
            os._exit(1)
    halt(tasks[0].evaluator, ITERATIONS)
    details: dict[str, Any] = {}
    if len(tasks) > 1:
        details |= _front(account.feasible_values, len(tasks), goal.sign)
    if fault := _fault(tasks, account, returned, raised):
        details["stop"] = FAULT + fault
    return details


def own_method(optimiser: Optimiser) -> Method:
    """Make a method of a paper's own optimiser. Its misbehaviour is an error, not a result."""

    def method(task: Task | list[Task], rng: np.random.Generator, **options: Any) -> dict[str, Any]:
        details = host(optimiser, task, rng, options, {}, None)
        if "stop" in details:
            raise InputError(f"the method {optimiser.__name__} went wrong: {details['stop'].removeprefix(FAULT)}")
        return details

    return method
