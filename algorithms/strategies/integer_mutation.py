"""The integer handling of Hansen 2011 (INRIA RR-7751), section 2."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.runtime.sampling import shuffle_front
from optrepro.common.arrays import Floats, Ints
from optrepro.common.jit.compilation import inlined, kernel
from optrepro.common.jit.loops import independent
from optrepro.common.validation import InputError
from optrepro.common.vectors import granularities


class Stairs(NamedTuple):
    """The granularity of the variables, and how it is handled."""

    width: Floats  # the diagonal of S^int
    offset: float  # 0.5 rounds to the nearest stair, 0 rounds down
    handling: bool
    tenth: int  # lambda / 10, as a whole number
    spread_secondary: bool  # R'' acts on all of I^R, not only on the variable of R'
    matrix_root: bool  # "diagonal of C^(1/2)" is that of the matrix root, not sqrt(C_jj)


def stair_widths(granularity: object, lower: Floats, upper: Floats) -> Floats:
    """The diagonal of S^int, once each variable is found to have a stair between its bounds."""
    width = granularities(granularity, lower.size)
    for j in np.flatnonzero(width):
        if np.ceil(lower[j] / width[j] - 1e-9) > np.floor(upper[j] / width[j] + 1e-9):
            raise InputError(f"bounds[{j}] holds no multiple of the granularity {width[j]:g}")
    return width


@inlined
def stair(x: float, width: float, offset: float) -> float:
    """[x / s]: the number of the stair that x is on."""
    return np.floor(x / width + offset)


@inlined
def mutant_count(masked: int, n: int, popsize: int, tenth: int) -> int:
    """lambda^int, the number of candidates that get an integer mutation, for |I^R| = `masked`."""
    if masked == 0:
        return 0
    if masked == n:
        return popsize // 2
    return min(tenth + masked + 1, popsize // 2 - 1)


@kernel
def integer_steps(
    rng: Generator, stairs: Stairs, deviation: Floats, mean: Floats, last_best: Floats, steps: Floats, room: Ints
) -> None:
    """Set row i of `steps` to S^int R_i^int. `deviation` is the diagonal of sigma C^(1/2)."""
    popsize = len(steps)
    width = stairs.width
    n = width.size
    for i in range(popsize):
        for j in independent(steps.shape[1]):
            steps[i, j] = 0.0

    # I^R: the variables that vary too little to leave their stair.
    size = 0
    for j in range(n):
        if 2 * deviation[j] < width[j]:
            room[size] = j
            size += 1
    masked = room[:size]
    mutants = mutant_count(masked.size, n, popsize, stairs.tenth)
    if mutants == 0:
        return

    p = 0.7 ** (1 / masked.size)
    for i in range(mutants):
        # R' takes the variables in turn, so that their counts differ by one at most.
        turn = i % masked.size
        if turn == 0:
            shuffle_front(rng, masked, masked.size)
        for place in range(masked.size):
            j = masked[place]
            r = 1 if place == turn else 0  # R'
            if r == 1 or stairs.spread_secondary:
                while rng.random() >= p:  # R'', geometric from 0
                    r += 1
            if r > 0:  # I^(+-1), a random sign
                steps[i, j] = width[j] * (r if rng.random() < 0.5 else -r)

    # R_lambda: the last candidate takes the stairs of the previous best.
    for k in range(n):
        if width[k] > 0:
            jump = stair(last_best[k], width[k], stairs.offset) - stair(mean[k], width[k], stairs.offset)
            steps[popsize - 1, k] = width[k] * jump


@inlined
def steers_step_size(deviation: float, width: float, c_sigma: float) -> bool:
    """One element of I^sigma: whether a variable varies enough to have a say in the step size."""
    return deviation / math.sqrt(c_sigma) >= 0.2 * width
