"""Objectives for the twins' tests. None is symmetric, so that a mix-up of two variables shows."""

import math

import numpy as np


def box(n):
    return [(-2.0 - j % 3, 3.0 + 0.5 * (j % 4)) for j in range(n)]


def bowl(x):
    return float(np.arange(1, x.size + 1) @ (x - 0.7) ** 2) + 1


def ripples(x):
    return bowl(x) + 4 * float((1 - np.cos(5 * x)).sum())


def valley(x):
    return float((20 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2).sum())


def slope(x):
    """Its minimum lies on the upper bound of the first variable, and on the lower bound of the second."""
    return 30 - 2 * x[0] + x[1] + bowl(x[2:])


def terraces(x):
    """Many points tie."""
    return float(math.floor(bowl(x) / 4))


def holes(x):
    return math.nan if math.sin(3 * x[0] + x[-1]) > 0.6 else ripples(x)


def below_zero(x):
    return ripples(x) - 40


def beyond_a_plane(x):
    return 1.5 - x[0] - x[1]


def named(value):
    """A test's id."""
    if isinstance(value, dict):
        return ",".join(f"{name}={named(each)}" for name, each in value.items()) or "defaults"
    return named(value[0]) if isinstance(value, list) and callable(value[0]) else getattr(value, "__name__", str(value))
