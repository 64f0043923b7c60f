"""Self-adaptive mutation (Montiel 2012, section 2). A strategy row holds the sigmas, then any angles."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.common.arrays import Floats
from optrepro.common.compilation import inlined, kernel
from optrepro.common.elementary import cos, exp, sin

BETA = math.radians(5)  # the textbook step of an angle; the report names correlated mutation only


class Mutation(NamedTuple):
    sigmas: int  # 1 or n
    angles: int  # 0, or n (n - 1) / 2 for correlated mutation
    tau: float
    tau_prime: float
    epsilon0: float
    largest_sigma: float
    wrap: bool


@inlined
def confine(x: float, low: float, high: float, wrap: bool) -> float:
    """A coordinate that leaves the box comes back in at the other side, or is put on the bound."""
    if wrap and (x < low or x > high):
        x -= (high - low) * np.floor((x - low) / (high - low))
    return min(max(x, low), high)


@kernel
def rotate(step: Floats, angles: Floats) -> None:
    """Turn `step` by one angle in each plane of two coordinates."""
    k = 0
    for i in range(step.size):
        for j in range(i + 1, step.size):
            c, s = cos(angles[k]), sin(angles[k])
            step[i], step[j] = c * step[i] - s * step[j], s * step[i] + c * step[j]
            k += 1


@kernel
def mutate(rng: Generator, m: Mutation, x: Floats, strategy: Floats, lower: Floats, upper: Floats) -> None:
    """Equations (5) and (6), on each row. One-step mutation has one sigma and no tau'."""
    size, n = x.shape

    # The sigmas. The exponentials are taken in one long loop, which vectorises.
    factors = np.empty(size * m.sigmas)
    for i in range(size):
        common = m.tau_prime * rng.standard_normal() if m.tau_prime > 0 else 0.0
        for j in range(m.sigmas):
            factors[i * m.sigmas + j] = common + m.tau * rng.standard_normal()
    for k in range(factors.size):
        factors[k] = exp(factors[k])

    for i in range(size):
        for j in range(m.sigmas):
            strategy[i, j] = max(min(strategy[i, j] * factors[i * m.sigmas + j], m.largest_sigma), m.epsilon0)

    # The points.
    step, one_step = np.empty(n), m.sigmas == 1
    for i in range(size):
        for j in range(n):
            step[j] = strategy[i, 0 if one_step else j] * rng.standard_normal()
        if m.angles > 0:
            for k in range(n, n + m.angles):
                strategy[i, k] = confine(strategy[i, k] + BETA * rng.standard_normal(), -math.pi, math.pi, True)
            rotate(step, strategy[i, n:])
        outside = 0
        for j in range(n):
            x[i, j] += step[j]
            outside += (x[i, j] < lower[j]) | (x[i, j] > upper[j])
        for j in range(n if outside else 0):
            x[i, j] = confine(x[i, j], lower[j], upper[j], m.wrap)
