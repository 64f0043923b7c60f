"""The random simplex of controlled random search, and its centroid."""

from numpy.random import Generator

from optrepro.algorithms.runtime.allocation import copy
from optrepro.algorithms.runtime.sampling import fill_uniform, shuffle_by
from optrepro.common.arrays import Floats, Ints
from optrepro.common.jit.compilation import inlined, kernel
from optrepro.common.jit.loops import independent


@kernel
def _add_rows(x: Floats, rows: Ints, sign: float, total: Floats) -> None:
    """Add `sign` times each of these rows of x to `total`."""
    whole = rows.size - rows.size % 4
    for k in range(0, whole, 4):  # four rows a pass, in their order, to spare loads and stores
        a = x[rows[k]]
        b = x[rows[k + 1]]
        c = x[rows[k + 2]]
        d = x[rows[k + 3]]
        for j in independent(total.size):
            total[j] = total[j] + sign * a[j] + sign * b[j] + sign * c[j] + sign * d[j]
    for k in range(whole, rows.size):
        a = x[rows[k]]
        for j in independent(total.size):
            total[j] += sign * a[j]


@kernel
def sum_rows(x: Floats, rows: Ints, total: Floats) -> None:
    """Set `total` to the sum of these rows of x."""
    for j in independent(total.size):
        total[j] = 0.0
    _add_rows(x, rows, 1.0, total)


@kernel
def draw_simplex(rng: Generator, x: Floats, total: Floats, rows: Ints, draws: Floats, members: Floats) -> int:
    """Draw a simplex of n + 1 rows. Returns one of them, the pole, and sets `members` to the sum of the others.

    `total` is the sum of all rows. Where the simplex takes most of them, it is quicker to draw the rows that it leaves
    out. A population below n + 2 is taken whole, and `centroid` then needs no `members`.
    """
    size, n = x.shape
    others = min(n, size - 1)
    few = 2 * others <= size
    count = others + 1 if few else size - others  # the pole, and either the others or the rows left out
    fill_uniform(rng, draws[:count])
    shuffle_by(draws[:count], rows)
    if few:
        sum_rows(x, rows[1:count], members)
    elif count > 1:
        copy(total, members)
        _add_rows(x, rows[:count], -1.0, members)
    return rows[0]


@inlined
def centroid(size: int, total: Floats, members: Floats, pole: Floats, j: int) -> float:
    """Variable j of the centroid of the simplex without its pole. Storing it costs more than working it out twice."""
    n = total.size
    taken_whole = 2 < size <= n + 1
    sum_of_others = total[j] - pole[j] if taken_whole else members[j]
    return sum_of_others * (1 / min(n, size - 1))
