"""Eigenvalues and eigenvectors of a symmetric matrix: Householder reduction, then implicit QL.

LAPACK's last bits depend on the BLAS kernel, and a CMA-ES run would magnify them.
"""

import math

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.common.compilation import kernel

EPSILON = 2.0**-53
MOST_SWEEPS = 60


@kernel
def _tridiagonalise(a: Floats, basis: Floats, diagonal: Floats, beside: Floats) -> None:
    """Reflect `a` to tridiagonal form, column by column, and turn the rows of `basis` with it."""
    n = len(a)
    v, w = np.empty(n), np.empty(n)
    for k in range(n - 2):
        below = 0.0
        for i in range(k + 2, n):
            below += a[k, i] * a[k, i]
        if below == 0:
            continue
        length = math.copysign(math.sqrt(below + a[k, k + 1] ** 2), a[k, k + 1])
        first = np.uint64(k + 1)  # unsigned: numba then skips its test for a negative index
        rest = range(first, np.uint64(n))
        for i in rest:
            v[i] = a[k, i]
        v[first] += length
        beta = 1 / (length * v[first])  # the reflection is I - beta v v'
        a[k, first] = -length

        shift = 0.0
        for i in rest:
            total = 0.0
            for j in rest:
                total += a[i, j] * v[j]
            w[i] = beta * total
            shift += 0.5 * beta * w[i] * v[i]
        for i in rest:
            w[i] -= shift * v[i]
        for i in rest:
            v_i, w_i = v[i], w[i]
            for j in rest:
                a[i, j] -= v_i * w[j] + w_i * v[j]

        w.fill(0.0)
        for i in rest:
            v_i = v[i]
            for j in range(n):
                w[j] += v_i * basis[i, j]
        for j in range(n):
            w[j] *= beta
        for i in rest:
            v_i = v[i]
            for j in range(n):
                basis[i, j] -= w[j] * v_i
    for k in range(n):
        diagonal[k] = a[k, k]
        beside[k] = a[k, k + 1] if k < n - 1 else 0.0


@kernel
def _diagonalise(d: Floats, e: Floats, basis: Floats) -> None:
    """Rotate the off-diagonal `e` away with Wilkinson's shift, and turn the rows of `basis` with it."""
    n = d.size
    for top in range(n - 1):
        for _ in range(MOST_SWEEPS):
            end = top
            while end < n - 1 and abs(e[end]) > EPSILON * (abs(d[end]) + abs(d[end + 1])):
                end += 1
            if end == top:
                break
            gap = (d[top + 1] - d[top]) / (2 * e[top])
            g = d[end] - d[top] + e[top] / (gap + math.copysign(math.sqrt(gap * gap + 1), gap))
            sine, cosine, carried = 1.0, 1.0, 0.0
            for i in range(end - 1, top - 1, -1):
                f, b = sine * e[i], cosine * e[i]
                e[i + 1] = radius = math.sqrt(f * f + g * g)
                sine, cosine = (f / radius, g / radius) if radius > 0 else (0.0, 1.0)
                g = d[i + 1] - carried
                r = (d[i] - g) * sine + 2 * cosine * b
                carried = sine * r
                d[i + 1] = g + carried
                g = cosine * r - b
                row, next_row = np.uint64(i), np.uint64(i + 1)
                for j in range(n):
                    first, second = basis[row, j], basis[next_row, j]
                    basis[row, j] = cosine * first - sine * second
                    basis[next_row, j] = sine * first + cosine * second
            d[top] -= carried
            e[top], e[end] = g, 0.0


@kernel
def eigen(matrix: Floats) -> tuple[Floats, Floats]:
    """The eigenvalues, unsorted, and the eigenvectors as rows."""
    n = len(matrix)
    values, beside, basis = np.empty(n), np.empty(n), np.zeros((n, n))
    for i in range(n):
        basis[i, i] = 1.0
    _tridiagonalise(matrix.copy(), basis, values, beside)
    _diagonalise(values, beside, basis)
    return values, basis
