"""Self-adaptive mutation (Montiel 2012, section 2).

    (5), one step:  sigma'   = max(sigma e^(tau N), epsilon_0)                x_i' = x_i + sigma' N_i
    (6), n steps:   sigma_i' = max(sigma_i e^(tau' N + tau N_i), epsilon_0)   x_i' = x_i + sigma_i' N_i

Each N is a new standard normal draw. An individual's strategy is a row of its sigmas, and then of any angles.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.runtime.allocation import copy
from optrepro.algorithms.runtime.sampling import fill_normal
from optrepro.common.arrays import Floats
from optrepro.common.elementary import cos, exp, sin
from optrepro.common.jit.compilation import inlined, kernel
from optrepro.common.jit.loops import independent, independent_short

BETA = math.radians(5)  # the textbook step of an angle; the report names correlated mutation only
BATCH = 480  # about so many normal draws are made at a time, and stay in the fastest cache


class Mutation(NamedTuple):
    sigmas: int  # 1 or n
    angles: int  # 0, or n (n - 1) / 2 for correlated mutation
    tau: float
    tau_prime: float
    epsilon0: float
    largest_sigma: float
    wrap: bool  # see `confine`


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
            c = cos(angles[k])
            s = sin(angles[k])
            step[i], step[j] = c * step[i] - s * step[j], s * step[i] + c * step[j]
            k += 1


@kernel
def _mutate_sigmas(rng: Generator, m: Mutation, sigmas: Floats, draws: Floats, exponents: Floats) -> None:
    """The first line of (5) and (6), on the sigmas of some individuals, laid end to end."""
    if m.tau_prime > 0:
        individuals = sigmas.size // m.sigmas
        fill_normal(rng, draws[: individuals * (m.sigmas + 1)])
        for i in range(individuals):
            normal = draws[i * (m.sigmas + 1) :]  # N, and then each N_i
            exponent = exponents[i * m.sigmas :]
            common = m.tau_prime * normal[0]
            for j in independent_short(m.sigmas):
                exponent[j] = common + m.tau * normal[j + 1]
    else:
        fill_normal(rng, draws[: sigmas.size])
        for k in independent_short(sigmas.size):
            exponents[k] = m.tau * draws[k]
    for k in independent_short(sigmas.size):
        sigmas[k] = max(min(sigmas[k] * exp(exponents[k]), m.largest_sigma), m.epsilon0)


@kernel
def _draw_steps(rng: Generator, m: Mutation, strategy: Floats, n: int, draws: Floats, steps: Floats) -> None:
    """The steps sigma_i' N_i of the second line, laid end to end. Correlated mutation then turns each step."""
    fill_normal(rng, draws[: len(strategy) * (n + m.angles)])
    for i in range(len(strategy)):
        normal = draws[i * (n + m.angles) :]  # one for each variable, and then one for each angle
        step = steps[i * n : (i + 1) * n]
        if m.sigmas == 1:
            sigma = strategy[i, 0]
            for j in independent_short(n):
                step[j] = sigma * normal[j]
        else:
            for j in independent_short(n):
                step[j] = strategy[i, j] * normal[j]
        if m.angles > 0:
            for k in range(n, n + m.angles):
                strategy[i, k] = confine(strategy[i, k] + BETA * normal[k], -math.pi, math.pi, True)
            rotate(step, strategy[i, n:])


@kernel
def _move(x: Floats, steps: Floats, lower: Floats, upper: Floats, wrap: bool) -> None:
    """Add the steps to x, and bring back what leaves the box."""
    outside = False
    for k in independent(x.size):
        moved = x[k] + steps[k]
        x[k] = moved
        outside |= (moved < lower[k]) | (moved > upper[k])
    if outside:
        for k in independent(x.size):
            x[k] = confine(x[k], lower[k], upper[k], wrap)


@kernel
def mutate(rng: Generator, m: Mutation, x: Floats, strategy: Floats, lower: Floats, upper: Floats) -> None:
    """Mutate each row of `strategy`, and then each row of x, in place.

    Long loops vectorise best, so a batch of rows is treated as one long vector. With angles a batch is one row,
    since they would lie between the sigmas.
    """
    size, n = x.shape
    batch = 1 if m.angles > 0 else min(BATCH // n + 1, size)
    draws = np.empty(batch * (n + 1) + m.angles)
    exponents = np.empty(batch * n)
    steps = np.empty(batch * n)
    batch_lower = np.empty(batch * n)
    batch_upper = np.empty(batch * n)
    for i in range(batch):
        copy(lower, batch_lower[i * n :])
        copy(upper, batch_upper[i * n :])

    flat_strategy = strategy.reshape(strategy.size)
    for i in range(0, size, batch):
        first = i * strategy.shape[1]
        _mutate_sigmas(rng, m, flat_strategy[first : first + batch * m.sigmas], draws, exponents)

    flat_x = x.reshape(x.size)
    for i in range(0, size, batch):
        _draw_steps(rng, m, strategy[i : i + batch], n, draws, steps)
        _move(flat_x[i * n : (i + batch) * n], steps, batch_lower, batch_upper, m.wrap)
