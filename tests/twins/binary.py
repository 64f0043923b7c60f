"""The binary-coded methods of Marco-Blaszka and Désidéri 1999. A chromosome is a string of 0s and 1s."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from .descents import differences
from .replay import INFEASIBLE, index, shuffle


@dataclass
class Genetics:
    run: object
    rng: np.random.Generator
    popsize: int = 50
    crossover: float = 0.85
    mutation: float = 0.003
    bits: int = 16
    coding: str = "binary"
    sigma_share: float = 0.0
    distance: str = "variables"
    infeasible: str = "lose"

    def decode(self, chromosome):
        levels = []
        for start in range(0, len(chromosome), self.bits):
            gene = chromosome[start : start + self.bits]
            if self.coding == "gray":
                gene = "".join(str(gene[: k + 1].count("1") % 2) for k in range(self.bits))
            levels.append(int(gene, 2))
        return self.run.lower + (self.run.upper - self.run.lower) * (np.array(levels) / (2**self.bits - 1))

    def with_value(self, chromosome, j, value):
        share = (value - self.run.lower[j]) / (self.run.upper[j] - self.run.lower[j])
        level = round(min(max(share, 0), 1) * (2**self.bits - 1))
        gene = format(level ^ level >> 1 if self.coding == "gray" else level, f"0{self.bits}b")
        return chromosome[: j * self.bits] + gene + chromosome[(j + 1) * self.bits :]

    def perceived(self, cost):
        return cost if self.infeasible == "graded" else min(cost, INFEASIBLE)

    def cost(self, chromosome):
        return self.perceived(self.run(self.decode(chromosome)))

    def random_population(self):
        return [
            "".join(format(index(self.rng, 2**self.bits), f"0{self.bits}b") for _ in range(self.run.n))
            for _ in range(self.popsize)
        ]

    def places(self, population):
        x = np.array([self.decode(each) for each in population])
        return x * (1 / (self.run.upper - self.run.lower)) if self.distance == "unit_box" else x

    def niche_counts(self, places):
        """m_i of section 3.2. Its own share comes first, since rounding decides between twin individuals."""
        counts = [1.0] * len(places)
        if self.sigma_share:
            distances = np.sqrt(sum((column[:, None] - column) ** 2 for column in places.T))
            for i, k in np.argwhere(distances < self.sigma_share):
                counts[i] += 1 - distances[i, k] / self.sigma_share if i != k else 0
        return counts

    def breed(self, population, fitness):
        rng = self.rng
        children = []

        def tournament():
            return population[min(index(rng, self.popsize), index(rng, self.popsize), key=fitness.__getitem__)]

        while len(children) < self.popsize:
            mother = tournament()
            father = tournament()
            cut = 1 + index(rng, len(mother) - 1) if rng.random() < self.crossover else len(mother)
            children += mother[:cut] + father[cut:], father[:cut] + mother[cut:]
        return self.mutated(children[: self.popsize])

    def mutated(self, population):
        """The gaps between flipped bits are geometric. Each gene is gone through from its last bit."""
        bits = list("".join(population))
        place = -1
        while self.mutation:
            rate = -math.log1p(-self.mutation) if self.mutation < 1 else math.inf
            place += 1 + math.floor(self.rng.standard_exponential() / rate)
            if place >= len(bits):
                break
            gene, from_last = divmod(place, self.bits)
            at = (gene + 1) * self.bits - 1 - from_last
            bits[at] = "1" if bits[at] == "0" else "0"
        length = len(population[0])
        return ["".join(bits[start : start + length]) for start in range(0, len(bits), length)]


def generations_of(g):
    """Section 2.2. It yields each population with its costs, which the caller may change."""
    population = g.random_population()
    costs = [g.cost(each) for each in population]
    while True:
        yield population, costs
        counts = g.niche_counts(g.places(population)) if g.sigma_share else [1] * g.popsize
        fitness = [cost / m if cost < 0 else cost * m for cost, m in zip(costs, counts, strict=True)]
        elite = population[costs.index(min(costs))]
        elite_cost = min(costs)
        population = g.breed(population, fitness)
        costs = [g.cost(each) for each in population]
        if elite_cost < min(costs):
            worst = costs.index(max(costs))
            population[worst] = elite
            costs[worst] = elite_cost


def binary_ga(run, rng, generations=None, **options):
    for number, _ in enumerate(generations_of(Genetics(run, rng, **options))):
        if number == generations:
            return "iterations", None


def hybrid_descent(run, rng, generations=None, iterations=8, jac=None, line_search="short", **options):
    """Section 2.3: three evaluations an iteration. They are two trial steps and a parabola's vertex."""
    if generations is None:
        for_descent = min(iterations * (3 if jac else 3 + 2 * run.n), run.budget // 2)
        generations = np.clip((run.budget - for_descent) // options.get("popsize", 50) - 1, 0, 150)
    binary_ga(run, rng, generations, **options)
    step = None
    for _ in range(iterations):
        gradient = np.array(jac(run.best_x)) if jac else differences(run, run.best_x, run.best, "central")
        x = run.best_x  # a difference may have found a better point
        here = run.best
        side = np.mean(run.upper - run.lower)
        step = step or (0.1 if line_search == "long_first" else 1e-3) * side / (np.linalg.norm(gradient) or 1)
        if line_search == "long_each":
            run(run.project(x - 0.1 * side * gradient / (max(abs(gradient)) or 1)))
            last = run(run.project(x - step * gradient))
            slope = -gradient @ gradient
            curvature = (last - here - slope * step) / step**2
            vertex = -slope / (2 * curvature) if curvature > 0 else math.nan
        else:
            near, last = (run(run.project(x - k * step * gradient)) for k in (1, 2))
            curvature = here - 2 * near + last
            vertex = step * (3 * here - 4 * near + last) / (2 * curvature) if curvature > 0 else math.nan
        if not 0 < vertex < math.inf:
            vertex = 4 * step if last < here else step / 4
        step = vertex if run(run.project(x - vertex * gradient)) < here else min(vertex, step / 4)
    return "iterations", None


def climb(g, chromosome, cost, epsilon, climb_step, sweeps):
    """Section 4.2."""
    order = list(range(g.run.n))
    while True:
        before = cost
        shuffle(g.rng, order, len(order))
        for j in order:
            step = epsilon * (2 * g.rng.random() - 1)
            step = step if climb_step == "uniform" else math.copysign(epsilon, step)
            trial = g.with_value(chromosome, j, g.decode(chromosome)[j] + step)
            if (found := g.cost(trial)) < cost:
                chromosome = trial
                cost = found
        if sweeps == "one" or cost == before:
            return chromosome, cost


def hybrid_climb(
    run,
    rng,
    generations=None,
    climbers=None,
    climb_start=None,
    epsilon=None,
    climb_step="exact",
    sweeps="one",
    **options,
):
    g = Genetics(run, rng, **options)
    climbers = max(g.popsize // 8, 1) if climbers is None else climbers
    if climb_start is None:
        climb_start = min(130, run.budget // g.popsize // 3, math.inf if generations is None else generations // 3)
    epsilon = epsilon or 0.05 * (run.upper - run.lower).min()
    for number, (population, costs) in enumerate(generations_of(g)):
        if number > climb_start:
            for i in sorted(range(g.popsize), key=costs.__getitem__)[:climbers]:
                population[i], costs[i] = climb(g, population[i], costs[i], epsilon, climb_step, sweeps)
        if number == generations:
            return "iterations", None


def no_worse(a, b):
    return all(map(float.__le__, a, b))


def dominates(a, b):
    return a != b and no_worse(a, b)


def front_numbers(costs):
    """Section 3.2, "Ranking by fronts", from 0."""
    ranks = [0] * len(costs)
    left = list(range(len(costs)))
    while left := [i for i in left if any(dominates(costs[k], costs[i]) for k in left)]:
        for i in left:
            ranks[i] += 1
    return ranks


def dummy_fitness(g, population, costs, next_front):
    """Section 3.2, steps 1 to 5."""
    ranks = np.array(front_numbers(costs))
    fitness = np.zeros(g.popsize)
    start = 1.0
    places = np.array(costs) if g.distance == "objectives" else g.places(population)
    for rank in range(ranks.max() + 1):
        counts = np.array(g.niche_counts(places[ranks == rank]))
        fitness[ranks == rank] = start * counts
        spread = counts.max() if next_front == "maximum" else counts.min()
        start = start + 1 if next_front == "rank" else start * (spread * (1 + 1e-9))
    return fitness


def keep_front(parents, parent_costs, children, costs):
    """A parent of front 1 that no child matches or dominates takes the place of the worst dominated child."""
    ranks = front_numbers(costs)
    for parent, cost, rank in zip(parents, parent_costs, front_numbers(parent_costs), strict=True):
        if rank == 0 and not any(no_worse(each, cost) for each in costs):
            ranks = [max(rank, dominates(cost, each)) for rank, each in zip(ranks, costs, strict=True)]
            if max(ranks) > 0:
                worst = ranks.index(max(ranks))
                children[worst] = parent
                costs[worst] = cost
                ranks[worst] = 0


def nsga(runs, rng, history, generations=None, next_front="maximum", elitist_front="put_back", record=False, **options):
    """Figure 3. There is a run for each objective, and `history` takes each generation's costs."""
    g = Genetics(runs[0], rng, **{"popsize": 60, "crossover": 0.9, "mutation": 0.008, "sigma_share": 1.5} | options)

    def evaluated(chromosome):
        costs = tuple(run(g.decode(chromosome)) for run in runs)
        return costs if max(costs) < INFEASIBLE else (g.perceived(max(costs)),) * len(runs)

    population = g.random_population()
    costs = [evaluated(each) for each in population]
    for number in itertools.count():
        history.append(costs)
        if number == generations:
            return
        parents = population
        parent_costs = costs
        population = g.breed(parents, dummy_fitness(g, parents, parent_costs, next_front))
        costs = [evaluated(each) for each in population]
        if elitist_front == "put_back":
            keep_front(parents, parent_costs, population, costs)
