"""Dominance, ranking by fronts, and the archive (section 3.2). All objectives are costs here."""

import numpy as np

from optrepro.common.arrays import Floats, Ints
from optrepro.common.compilation import inlined, kernel

NEITHER, DOMINATES, DOMINATED, EQUAL = range(4)  # two bits: no worse, and no better


@kernel
def rank_fronts(costs: Floats) -> Ints:
    """The front of each row, from 0: one more than the highest front among those that dominate it."""
    size = len(costs)
    order, ranks = np.empty(size, np.int64), np.zeros(size, np.int64)
    for i in range(size):  # in lexicographic order, no row dominates an earlier one
        place = i
        while place > 0 and _precedes(costs, i, order[place - 1]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = i
    columns, relations = costs.T.copy(), np.empty(size, np.int64)
    for place in range(size):
        i = order[place]
        relate(costs, i, columns, size, relations)
        rank = 0
        for k in range(size):
            rank = max(rank, (ranks[k] + 1) * (relations[k] == DOMINATED))
        ranks[i] = rank
    return ranks


@inlined
def _precedes(costs: Floats, i: int, k: int) -> bool:
    m = 0
    while m < costs.shape[1] - 1 and costs[i, m] == costs[k, m]:
        m += 1
    return costs[i, m] < costs[k, m]


@inlined
def relate(costs: Floats, i: int, columns: Floats, size: int, relations: Ints) -> None:
    """How row i stands to each of the first `size` columns, in loops that vectorise."""
    for k in range(size):
        relations[k] = EQUAL
    for m in range(costs.shape[1]):
        cost = costs[i, m]
        for k in range(size):
            relations[k] &= DOMINATES * (cost <= columns[m, k]) + DOMINATED * (cost >= columns[m, k])


@kernel
def archive_add(archive: Floats, size: int, costs: Floats, i: int, x: Floats, relations: Ints) -> int:
    """Offer individual i to the archive, and give its new size. It must have a column to spare.

    A column holds the costs, the number of times that they were met, and the point.
    """
    objectives, found = costs.shape[1], 0
    relate(costs, i, archive, size, relations)
    for k in range(size):
        found |= relations[k]
    if found == EQUAL:  # members do not dominate each other, so one of them is equal
        for k in range(size):
            archive[objectives, k] += relations[k] == EQUAL
    if found & DOMINATED:
        return size
    for k in range(size - 1 if found else -1, -1, -1):
        if relations[k] == DOMINATES:
            size -= 1
            for j in range(len(archive)):
                archive[j, k] = archive[j, size]
    for m in range(objectives):
        archive[m, size] = costs[i, m]
    archive[objectives, size] = 1
    for j in range(x.shape[1]):
        archive[objectives + 1 + j, size] = x[i, j]
    return size + 1
