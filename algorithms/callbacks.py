"""Lets compiled code call a user's Python functions. Kernels find them by a number kept in `data`."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np

from optrepro.common.arrays import Floats
from optrepro.common.compilation import kernel
from optrepro.common.validation import InputError

UserFunction = Callable[[Floats], Any]


@dataclass
class Callback:
    objective: UserFunction
    constraints: Sequence[UserFunction]
    halt: Callable[[], None] = lambda: None
    error: BaseException | None = None


_active: dict[int, Callback] = {}
_numbers = itertools.count()


@contextmanager
def registered(callback: Callback) -> Iterator[Floats]:
    """Give the `data` for the kernels below."""
    number = next(_numbers)
    _active[number] = callback
    try:
        yield np.array([float(number)])
    finally:
        del _active[number]


def _number(function: UserFunction, x: Floats) -> float:
    value = function(x.copy())  # the function may keep or change its argument
    if isinstance(value, float):
        return value
    array = np.asarray(value)
    if array.size != 1 or array.dtype.kind not in "fiub":
        raise InputError(f"the function must return one real number, not {value!r}")
    return float(array.item())


def _call(number: float, x: Floats, constraints: bool) -> float:
    callback = _active[int(number)]
    if callback.error is None:
        try:
            if constraints:
                return float(np.maximum([_number(each, x) for each in callback.constraints], 0).sum())
            return _number(callback.objective, x)
        except BaseException as error:  # unwinding through compiled frames would leak their arrays
            callback.error = error
            callback.halt()
    return math.nan


@kernel
def python_objective(x: Floats, data: Floats) -> float:
    with numba.objmode(value="float64"):
        value = _call(data[0], x, False)
    return value


@kernel
def python_violation(x: Floats, data: Floats) -> float:
    with numba.objmode(value="float64"):
        value = _call(data[0], x, True)
    return value
