"""What Directed Tabu Search remembers: the multi-ranked tabu list and the visited regions."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.runtime.allocation import copy
from optrepro.common.arrays import Floats, Ints
from optrepro.common.elementary import exp, square
from optrepro.common.jit.compilation import inlined, kernel

GAMMA = 0.25  # the most by which frequent visits widen a region
DRAWS = 100  # ours: the regions may cover the whole cube, so the search for a gap has to end


class TabuList(NamedTuple):
    """Points to keep away from. A point stays on the list for being recent, or for having a low cost."""

    points: Floats
    costs: Floats
    recency: Ints  # ranks, 0 for the newest
    merit: Ints  # ranks, 0 for the lowest cost
    size: Ints  # one number, in an array so that kernels can change it
    elite: int  # how many points their cost can keep on the list
    radius: float  # of a tabu region; a semi-tabu region has twice this


class Regions(NamedTuple):
    """Balls that the search has been in, and how often. A new exploration starts away from them."""

    centres: Floats
    visits: Ints
    size: Ints
    radius: float


def new_tabu_list(n: int, length: int, elite: int, radius: float) -> TabuList:
    return TabuList(
        points=np.empty((length, n)),
        costs=np.empty(length),
        recency=np.zeros(length, np.int64),
        merit=np.zeros(length, np.int64),
        size=np.zeros(1, np.int64),
        elite=elite,
        radius=radius,
    )


def new_regions(n: int, capacity: int, radius: float) -> Regions:
    return Regions(np.empty((capacity, n)), np.empty(capacity, np.int64), np.zeros(1, np.int64), radius)


@inlined
def _within(points: Floats, row: int, u: Floats, radius: float) -> bool:
    """Whether u is nearer than `radius` to the point in this row."""
    squared_distance = 0.0
    for j in range(u.size):
        squared_distance += square(points[row, j] - u[j])
        if squared_distance >= radius * radius:  # most points are ruled out by a coordinate or two
            return False
    return True


@kernel
def _weakest(tabu: TabuList) -> int:
    """The entry of least membership, which is the better of two linear scores. The older loses a tie."""
    length = tabu.costs.size
    weakest = 0
    least = length * tabu.elite
    for i in range(length):
        # Both scores span the same range; on a common denominator they compare exactly.
        by_recency = (length - 1 - tabu.recency[i]) * (tabu.elite - 1)
        by_merit = (tabu.elite - 1 - tabu.merit[i]) * (length - 1)
        membership = max(by_recency, by_merit)
        if membership < least or (membership == least and tabu.recency[i] > tabu.recency[weakest]):
            weakest = i
            least = membership
    return weakest


@kernel
def make_tabu(tabu: TabuList, u: Floats, cost: float) -> None:
    """Put u on the list, in the place of the weakest entry if it is full, and bring both ranks up to date."""
    place = tabu.size[0]
    if place < tabu.costs.size:
        tabu.size[0] += 1
        old_recency = old_merit = place
    else:
        place = _weakest(tabu)
        old_recency = tabu.recency[place]
        old_merit = tabu.merit[place]
    merit = 0
    for i in range(tabu.size[0]):
        if i == place:
            continue
        if tabu.recency[i] < old_recency:
            tabu.recency[i] += 1
        if tabu.merit[i] > old_merit:  # it was ranked behind the entry that leaves
            tabu.merit[i] -= 1
        if tabu.costs[i] > cost:  # it is ranked behind the new one
            tabu.merit[i] += 1
        else:
            merit += 1
    copy(u, tabu.points[place])
    tabu.costs[place] = cost
    tabu.recency[place] = 0
    tabu.merit[place] = merit


@kernel
def is_tabu(tabu: TabuList, u: Floats) -> bool:
    """Whether u lies in the tabu region of any entry."""
    for i in range(tabu.size[0]):
        if _within(tabu.points, i, u, tabu.radius):
            return True
    return False


@kernel
def turn_away(tabu: TabuList, u: Floats, direction: Floats) -> None:
    """If u lies in semi-tabu regions, point `direction` away from the centroid of their centres."""
    found = False
    for i in range(tabu.size[0]):
        if _within(tabu.points, i, u, 2 * tabu.radius):
            if not found:
                direction.fill(0.0)
                found = True
            for j in range(u.size):
                direction[j] += u[j] - tabu.points[i, j]


@kernel
def visit(regions: Regions, u: Floats) -> None:
    """Count a visit to the newest region that holds u, or open a region around u."""
    size = regions.size[0]
    for i in range(size - 1, -1, -1):
        if _within(regions.centres, i, u, regions.radius):
            regions.visits[i] += 1
            return
    if size < regions.visits.size:
        copy(u, regions.centres[size])
        regions.visits[size] = 1
        regions.size[0] += 1


@kernel
def clearance(regions: Regions, u: Floats) -> float:
    """The distance to the nearest centre, in radii widened by the visits, and at most 1."""
    least = 1.0
    for i in range(regions.size[0]):
        if _within(regions.centres, i, u, (1 + GAMMA) * regions.radius):
            squared_distance = 0.0
            for j in range(u.size):
                squared_distance += square(regions.centres[i, j] - u[j])
            widening = 1 + GAMMA * (1 - exp(-GAMMA * (regions.visits[i] - 1)))
            least = min(least, math.sqrt(squared_distance) / (widening * regions.radius))
    return least


@kernel
def diversify(regions: Regions, rng: Generator, u: Floats, scratch: Floats) -> None:
    """Set u to a uniform point clear of the regions or, failing that, to the clearest one drawn."""
    clearest = -1.0
    for _ in range(DRAWS):
        for j in range(u.size):
            scratch[j] = rng.random()
        clear = clearance(regions, scratch)
        if clear > clearest:
            clearest = clear
            copy(scratch, u)
        if clear == 1:
            return
