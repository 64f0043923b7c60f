"""Rosenbrock's and Zakharov's functions, in any dimension, on their usual box."""

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.common.compilation import kernel
from optrepro.common.elementary import fold_sum
from optrepro.common.validation import whole
from optrepro.problems.problem import Compiled, Problem, cube


@kernel
def _rosenbrock(x: Floats, terms: Floats) -> float:
    for i in range(x.size - 1):
        terms[i] = 100 * (x[i + 1] - x[i] * x[i]) ** 2 + (x[i] - 1) ** 2
    return fold_sum(terms, x.size - 1)


def rosenbrock(n: int) -> Problem:
    whole("the dimension of rosenbrock", n, 2)
    return Problem("rosenbrock", cube(-5, 10, n), Compiled((_rosenbrock,), np.zeros(n)), 0.0, (1.0,) * n)


@kernel
def _zakharov(x: Floats, terms: Floats) -> float:
    for i in range(x.size):
        terms[i] = x[i] * x[i]
    squares = fold_sum(terms, x.size)
    for i in range(x.size):
        terms[i] = (i + 1) * x[i]
    weighted = 0.5 * fold_sum(terms, x.size)
    return squares + weighted**2 + weighted**4


def zakharov(n: int) -> Problem:
    return Problem("zakharov", cube(-5, 10, n), Compiled((_zakharov,), np.zeros(n)), 0.0, (0.0,) * n)
