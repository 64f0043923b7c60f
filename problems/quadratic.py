"""The sphere (Montiel 2012, equation 1) and the ellipsoid (Hansen 2011, equation 7)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from optrepro.common.arrays import Floats
from optrepro.common.compilation import kernel
from optrepro.common.validation import whole
from optrepro.common.vectors import granularities
from optrepro.problems.problem import Compiled, Problem, cube


@kernel
def _sphere(x: Floats, data: Floats) -> float:
    total = 0.0
    for i in range(x.size):
        total += x[i] * x[i]
    return total


def sphere(n: int) -> Problem:
    return Problem("sphere", cube(-10, 10, n), Compiled((_sphere,)), 0.0, (0.0,) * n)


@kernel
def _ellipsoid(x: Floats, data: Floats) -> float:
    """`data` holds the weights, the granularities, room for the rounded point, and any rotation."""
    n = x.size
    for j in range(n):
        s = data[n + j]
        data[2 * n + j] = s * np.floor(x[j] / s + 0.5) if s > 0 else x[j]
    total = 0.0
    for i in range(n):
        v = data[2 * n + i]
        if data.size > 3 * n:
            v = 0.0
            for j in range(n):
                v += data[(3 + i) * n + j] * data[2 * n + j]
        total += data[i] * v * v
    return total


@kernel
def orthonormalise(rows: Floats) -> Floats:
    """Gram-Schmidt, in place. Normal draws become a uniformly random orthogonal matrix."""
    for i in range(len(rows)):
        for j in range(i):
            rows[i] -= np.sum(rows[i] * rows[j]) * rows[j]
        rows[i] /= math.sqrt(np.sum(rows[i] * rows[i]))
    return rows


def ellipsoid(n: int, *, granularity: ArrayLike = 0.0, rotation: int | None = None) -> Problem:
    """Variables are rounded to their granularity first, then turned by the matrix of seed `rotation`.

    The report has no box; the one here serves methods that need one.
    """
    stairs = granularities(granularity, n)
    parts = [np.array([10 ** (6 * i / max(n - 1, 1)) for i in range(n)]), stairs, np.zeros(n)]
    if rotation is not None:
        rng = np.random.Generator(np.random.PCG64(whole("rotation", rotation, 0)))
        parts.append(orthonormalise(rng.standard_normal((n, n))).ravel())
    compiled = Compiled((_ellipsoid,), np.concatenate(parts))
    return Problem("ellipsoid", cube(-30, 30, n), compiled, 0.0, (0.0,) * n, granularity=tuple(stairs.tolist()))
