"""The non-dominated sorting GA of section 3.2: Srinivas and Deb's first NSGA, not NSGA-II."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from optrepro.algorithms.binary.coding import decode
from optrepro.algorithms.binary.fronts import DOMINATED, DOMINATES, archive_add, rank_fronts, relate
from optrepro.algorithms.binary.ga import generation_limit
from optrepro.algorithms.binary.operators import (
    Breeding,
    breed,
    breeding,
    niche_counts,
    perceived,
    random_genes,
)
from optrepro.algorithms.evaluator import INFEASIBLE, ITERATIONS, Evaluator, copy, evaluate, halt, running
from optrepro.algorithms.options import code, forwards_to
from optrepro.algorithms.task import Task
from optrepro.common.arrays import Floats, Ints
from optrepro.common.compilation import kernel
from optrepro.common.validation import flag, known

# The dummy fitness that a front starts from. The text says the minimum over the front before, which
# lets fronts overlap now that fitness is minimised; the maximum keeps them apart, as NSGA intends.
NEXT_FRONT = ("maximum", "minimum", "rank")
MAXIMUM, MINIMUM, RANK = range(len(NEXT_FRONT))


class Settings(NamedTuple):
    generations: int
    next_front: int
    on_objectives: bool  # distances are taken between objective values
    elitist: bool  # the parents' first front is put back into the population
    record: bool


@kernel
def dummy_fitness(ranks: Ints, points: Floats, scale: Floats, sigma_share: float, next_front: int) -> Floats:
    """Steps 2 to 5 of "Technical aspects of the method"."""
    fitness, start = np.empty(ranks.size), 1.0
    for rank in range(ranks.max() + 1):
        members = np.flatnonzero(ranks == rank)
        counts = niche_counts(points, members, scale, sigma_share)
        for k in range(members.size):
            fitness[members[k]] = start * counts[k]
        if next_front == RANK:
            start += 1
        else:  # a hair above, so that a front never ties with the one before
            start *= (counts.max() if next_front == MAXIMUM else counts.min()) * (1 + 1e-9)
    return fitness


@kernel
def keep_front(parents: Ints, parent_costs: Floats, parent_ranks: Ints, genes: Ints, costs: Floats) -> None:
    """The "elitist front", which the report only names.

    A parent of front 1 that no child matches or dominates takes the place of the worst dominated child.
    """
    size = len(costs)
    ranks, columns, relations = rank_fronts(costs), costs.T.copy(), np.empty(size, np.int64)
    for i in np.flatnonzero(parent_ranks == 0):
        relate(parent_costs, int(i), columns, size, relations)
        if relations.max() >= DOMINATED:
            continue
        for k in range(size):
            ranks[k] = max(ranks[k], relations[k] == DOMINATES)
        worst = np.argmax(ranks)
        if ranks[worst] > 0:
            ranks[worst] = 0
            for j in range(genes.shape[1]):
                genes[worst, j] = parents[i, j]
            for m in range(costs.shape[1]):
                costs[worst, m] = columns[m, worst] = parent_costs[i, m]


@kernel
def _search(evs: tuple[Evaluator, ...], rng: Generator, b: Breeding, s: Settings) -> tuple[Floats, Floats]:
    """Figure 3. There is an evaluator for each objective."""
    genes = random_genes(rng, b)
    parents, x, count = genes.copy(), np.empty(genes.shape), len(evs)
    costs, parent_costs = np.empty((b.popsize, count)), np.empty((b.popsize, count))
    values, ranks = np.empty((b.popsize, count)), np.zeros(b.popsize, np.int64)
    archive, size = np.empty((count + 1 + b.scale.size, b.popsize)), 0
    history = np.empty((s.generations + 1 if s.record else 0, b.popsize, count))
    going = True
    for generation in range(s.generations + 1):
        if generation > 0:
            points, scale = (costs, np.ones(count)) if s.on_objectives else (x, b.scale)
            fitness = dummy_fitness(ranks, points, scale, b.sigma_share, s.next_front)
            parents, genes, parent_costs, costs = genes, parents, costs, parent_costs
            breed(rng, b, parents, fitness, genes)
        decode(b.coding, genes, x)
        if archive.shape[1] < size + b.popsize:
            wider = np.empty((len(archive), 2 * archive.shape[1]))
            for j in range(len(archive)):
                copy(archive[j], wider[j])
            archive = wider
        relations = np.empty(archive.shape[1], np.int64)
        for i in range(b.popsize):
            worst = -np.inf
            for m in range(count):
                costs[i, m] = evaluate(evs[m], x[i]) if going else np.inf
                values[i, m] = evs[m].value
                worst = max(worst, costs[i, m])
            for m in range(count):
                going &= running(evs[m])
                if worst >= INFEASIBLE:
                    costs[i, m] = perceived(worst, b.graded)
            if worst < INFEASIBLE:
                size = archive_add(archive, size, values, i, x, relations)
        if generation > 0 and s.elitist:
            keep_front(parents, parent_costs, ranks, genes, costs)
            decode(b.coding, genes, x)
        ranks = rank_fronts(costs)
        if s.record:
            for i in range(b.popsize):
                for m in range(count):
                    history[generation, i, m] = costs[i, m]
        if not going:
            history = history[: generation + 1]
            break
    halt(evs[0], ITERATIONS)
    return archive[:, :size].T, history


@forwards_to(breeding)
def nsga(
    tasks: Sequence[Task],
    rng: Generator,
    *,
    generations: int | None = None,
    popsize: int = 60,
    crossover: float = 0.9,
    mutation: float = 0.008,
    sigma_share: float = 1.5,
    distance: str = "variables",
    next_front: str = "maximum",
    elitist_front: str = "put_back",
    record: bool = False,
    **options: Any,
) -> dict[str, Any]:
    """The defaults are section 5.3's. `front` holds the distinct non-dominated values met in the run,
    `points` where they were met, and `met` how often; `history` the population's values by generation."""
    on_objectives = known("distance", distance, ("variables", "unit_box", "objectives")) == "objectives"
    b = breeding(
        tasks[0],
        popsize=popsize,
        crossover=crossover,
        mutation=mutation,
        sigma_share=sigma_share,
        distance="variables" if on_objectives else distance,
        **options,
    )
    limit = min(generation_limit(generations), tasks[0].budget // b.popsize)
    elitist = known("elitist_front", elitist_front, ("put_back", "archived")) == "put_back"
    start = code("next_front", next_front, NEXT_FRONT)
    settings = Settings(limit, start, on_objectives, elitist, flag("record", record))
    archive, history = _search(tuple(task.evaluator for task in tasks), rng, b, settings)
    count, sign = len(tasks), tasks[0].sign
    archive = archive[np.lexsort(archive[:, :count].T[::-1])]
    details = {
        "front": sign * archive[:, :count],
        "met": archive[:, count],
        "points": archive[:, count + 1 :],
    }
    return details | ({"history": tasks[0].values(history)} if record else {})
