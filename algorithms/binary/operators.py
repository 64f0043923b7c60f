"""The operators that the GA, its hybrids and NSGA share (the tables of sections 2.2, 3.3 and 4.3)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.binary.coding import Coding
from optrepro.algorithms.runtime.costs import INFEASIBLE
from optrepro.algorithms.runtime.sampling import index
from optrepro.algorithms.runtime.task import Task
from optrepro.common.arrays import Floats, Ints
from optrepro.common.jit.compilation import inlined, kernel
from optrepro.common.jit.loops import independent_short
from optrepro.common.validation import known, probability, real, whole


class Breeding(NamedTuple):
    coding: Coding
    popsize: int
    crossover: float  # p_c
    mutation: float  # p_m, for each bit
    sigma_share: float  # 0 is no sharing
    scale: Floats  # turns the variables into the space where distances are taken
    graded: bool  # infeasible points are told apart by their violation


def breeding(
    task: Task,
    *,
    popsize: int = 50,
    crossover: float = 0.85,
    mutation: float = 0.003,
    bits: int = 16,
    coding: str = "binary",
    sigma_share: float = 0.0,
    distance: str = "variables",
    infeasible: str = "lose",
) -> Breeding:
    """Check the options that the binary-coded methods share.

    Parameters
    ----------
    popsize : int
        The size of the population.
    crossover, mutation : float
        The chances p_c, for a pair, and p_m, for each bit.
    bits : int
        The bits for each variable, up to 52.
    coding : {"binary", "gray"}
        The code of a variable's level.
    sigma_share : float
        The radius of a niche; 0 is no sharing.
    distance : {"variables", "unit_box"}
        That radius is a length, or a share of each side.
    infeasible : {"lose", "graded"}
        Infeasible points all tie, or the smaller violation wins.
    """
    task.require_box()
    unit_box = known("distance", distance, ("variables", "unit_box")) == "unit_box"
    gray = known("coding", coding, ("binary", "gray")) == "gray"
    return Breeding(
        coding=Coding(whole("bits", bits, 1, 52), gray, task.lower, task.upper),
        popsize=whole("popsize", popsize, 2),
        crossover=probability("crossover", crossover),
        mutation=probability("mutation", mutation),
        sigma_share=real("sigma_share", sigma_share, 0),
        scale=1 / (task.upper - task.lower) if unit_box else np.ones(task.dimension),
        graded=known("infeasible", infeasible, ("lose", "graded")) == "graded",
    )


@inlined
def perceived(cost: float, graded: bool) -> float:
    """The cost as the GA sees it. Unless they are graded, all infeasible points tie."""
    return cost if graded else min(cost, INFEASIBLE)


@kernel
def random_genes(rng: Generator, b: Breeding) -> Ints:
    """The first population: a row of random genes for each individual."""
    genes = np.empty((b.popsize, b.coding.lower.size), np.int64)
    for i in range(b.popsize):
        for j in range(genes.shape[1]):
            genes[i, j] = index(rng, 1 << b.coding.bits)
    return genes


@inlined
def tournament(rng: Generator, fitness: Floats) -> int:
    """The lower fitness of two random individuals wins."""
    first = index(rng, fitness.size)
    second = index(rng, fitness.size)
    return second if fitness[second] < fitness[first] else first


@inlined
def splice(genes: Ints, head: int, tail: int, cut: int, bits: int, children: Ints, row: int) -> None:
    """One-point crossover: the first `cut` bits of one parent, then the rest of the other."""
    split = cut // bits  # the gene in which the cut falls
    for j in independent_short(genes.shape[1]):
        from_head = -1 if j < split else 0  # a mask of all bits or none: an `if` on the genes slows the GA by 9%
        children[row, j] = (genes[head, j] & from_head) | (genes[tail, j] & ~from_head)
    if split < genes.shape[1]:
        after_cut = (1 << (bits - cut % bits)) - 1
        children[row, split] = (genes[head, split] & ~after_cut) | (genes[tail, split] & after_cut)


@kernel
def flip_bits(rng: Generator, genes: Ints, bits: int, rate: float) -> None:
    """Flip each bit with probability `rate`. Drawing the gaps between flips takes one draw a flip."""
    if rate == 0:
        return
    flat = genes.reshape(genes.size)
    scale = -1 / math.log1p(-rate) if rate < 1 else 0.0  # an exponential draw times this, rounded down, is geometric
    place = -1.0  # of the last flip, among all the bits of the population
    while True:
        place += 1 + np.floor(scale * rng.standard_exponential())
        if place >= flat.size * bits:
            return
        gene = np.uint64(place) // np.uint64(bits)  # unsigned, which divides faster
        flat[gene] ^= 1 << (int(place) - np.int64(gene) * bits)


@kernel
def breed(rng: Generator, b: Breeding, genes: Ints, fitness: Floats, children: Ints) -> None:
    """Fill `children` from the parents' `genes`, by binary tournament, one-point crossover and mutation of bits."""
    bits = b.coding.bits
    length = bits * genes.shape[1]
    for i in range(0, b.popsize, 2):
        mother = tournament(rng, fitness)
        father = tournament(rng, fitness)
        crossed = rng.random() < b.crossover
        cut = 1 + index(rng, length - 1) if crossed else length
        splice(genes, mother, father, cut, bits, children, i)
        if i + 1 < b.popsize:
            splice(genes, father, mother, cut, bits, children, i + 1)
    flip_bits(rng, children, bits, b.mutation)
