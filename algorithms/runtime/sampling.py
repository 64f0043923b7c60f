"""Random choices and points, which several methods need."""

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.runtime.evaluator import Evaluator
from optrepro.common.arrays import Floats, Ints
from optrepro.common.jit.compilation import inlined, kernel
from optrepro.common.jit.loops import independent


@kernel
def fill_uniform(rng: Generator, out: Floats) -> None:
    """`rng.random(out=out)`, which numba does not take."""
    for i in range(out.size):
        out[i] = rng.random()


@kernel
def fill_normal(rng: Generator, out: Floats) -> None:
    """`rng.standard_normal(out=out)`, which numba does not take."""
    for i in range(out.size):
        out[i] = rng.standard_normal()


@inlined
def index(rng: Generator, n: int) -> int:
    """Uniform on 0 .. n - 1, at a quarter of the cost of `rng.integers`."""
    return int(rng.random() * n)


@kernel
def shuffle_front(rng: Generator, items: Ints, count: int) -> None:
    """Make the first `count` items a uniform sample of all, without replacement."""
    for i in range(count):
        j = i + index(rng, items.size - i)
        items[i], items[j] = items[j], items[i]


@kernel
def shuffle_by(draws: Floats, items: Ints) -> None:
    """`shuffle_front`, with its uniform draws made beforehand, which is quicker for many. Overwrites `draws`."""
    for i in independent(draws.size):
        draws[i] = i + np.floor(draws[i] * (items.size - i))
    for i in range(draws.size):
        j = np.uint64(np.int64(draws[i]))  # unsigned: numba then skips its test for a negative index
        items[i], items[j] = items[j], items[i]


@kernel
def draw_point(rng: Generator, lower: Floats, upper: Floats, x: Floats) -> None:
    """Set x to a uniform point of the box."""
    fill_uniform(rng, x)
    for j in independent(x.size):
        x[j] = lower[j] + x[j] * (upper[j] - lower[j])


@kernel
def draw_population(ev: Evaluator, rng: Generator, size: int) -> Floats:
    """A new matrix with a uniform point of the box in each row."""
    population = np.empty((size, ev.lower.size))
    for i in range(size):
        draw_point(rng, ev.lower, ev.upper, population[i])
    return population
