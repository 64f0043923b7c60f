"""Ranking by cost."""

from optrepro.common.arrays import Floats, Ints
from optrepro.common.compilation import kernel


@kernel
def rank_best(costs: Floats, best: Ints) -> None:
    """Fill `best` with the indices of the lowest costs, in order. Of equal costs the earlier wins."""
    filled = 0
    for i in range(costs.size):
        if filled < best.size:
            filled += 1
        elif costs[i] >= costs[best[-1]]:
            continue
        place = filled - 1
        while place > 0 and costs[best[place - 1]] > costs[i]:
            best[place] = best[place - 1]
            place -= 1
        best[place] = i
