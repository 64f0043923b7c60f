"""The stochastic hill climbing of section 4.2."""

import math
from typing import NamedTuple

from numpy.random import Generator

from optrepro.algorithms.binary.coding import decode_gene, encode
from optrepro.algorithms.binary.operators import Breeding, perceived
from optrepro.algorithms.runtime.evaluator import Evaluator, evaluate, running
from optrepro.algorithms.runtime.ranking import indices
from optrepro.algorithms.runtime.sampling import shuffle_front
from optrepro.common.arrays import Floats, Ints
from optrepro.common.jit.compilation import kernel


class Climbing(NamedTuple):
    """The settings of the hill climbing. With the defaults, nobody climbs."""

    climbers: int = 0  # how many of the best climb in each generation
    start: int = 0  # the generations that pass before the first climb
    epsilon: float = 0.0
    uniform: bool = False  # the step is uniform within epsilon, not exactly epsilon
    until_stuck: bool = False  # as the text has it; the published counts allow one sweep only


@kernel
def climb(ev: Evaluator, rng: Generator, b: Breeding, c: Climbing, genes: Ints, x: Floats, cost: float) -> float:
    """Perturb each variable in random order, and keep what helps. Changes `genes` and x, and returns the new cost."""
    order = indices(x.size)
    coding = b.coding
    while True:
        before = cost
        shuffle_front(rng, order, order.size)
        for k in range(x.size):
            j = order[k]
            step = c.epsilon * (2 * rng.random() - 1)
            if not c.uniform:
                step = math.copysign(c.epsilon, step)
            old_gene = genes[j]
            old_value = x[j]
            genes[j] = encode(coding, j, old_value + step)
            x[j] = decode_gene(coding, j, genes[j])
            trial = perceived(evaluate(ev, x), b.graded)
            if trial < cost:
                cost = trial
            else:
                genes[j] = old_gene
                x[j] = old_value
        if not (c.until_stuck and cost < before and running(ev)):
            return cost
