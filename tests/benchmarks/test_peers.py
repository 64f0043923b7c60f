"""Each of our algorithms beside its peers: the same problem, population and number of evaluations.

A peer evaluates in its own fastest way: pygmo calls its C++ problems, and the Python libraries get
a whole population at once where they can take it. Every contender returns its count of evaluations.
"""

import random

import numba
import numpy as np
import pytest

from optrepro import problems
from optrepro.algorithms import minimize, nsga

CORE_ONLY = {"phase_share": 1, "polish": 0, "lower_bound": 0, "iterations": 10**9}
DE = {"crossover": 0.9, "mutation": 0.9}


def ours(name, n, method, budget, **options):
    problem = problems.get(name, n)
    return lambda: minimize(problem, method=method, budget=budget, seed=1, **options).nfev


def our_nsga():
    problem = problems.get("quagliarella", 30)
    return lambda: nsga(problem, popsize=60, generations=250, seed=1).nfev // 2


def pygmo(problem, popsize, algorithm):
    pg = pytest.importorskip("pygmo")
    return lambda: pg.algorithm(algorithm(pg)).evolve(pg.population(problem(pg), popsize, seed=1)).problem.get_fevals()


def pygmo_de(problem, generations):
    return pygmo(problem, 60, lambda pg: pg.de(generations, F=0.9, CR=0.9, variant=2, ftol=0, xtol=0, seed=1))


def rosenbrock(rows):
    return (100 * (rows[:, 1:] - rows[:, :-1] ** 2) ** 2 + (rows[:, :-1] - 1) ** 2).sum(axis=1)


def cmaes():
    library = pytest.importorskip("cmaes")

    def run():
        optimiser = library.CMA(np.zeros(10), 4.5, population_size=10, seed=1)
        for _ in range(300):
            rows = np.array([optimiser.ask() for _ in range(10)])
            optimiser.tell(list(zip(rows, rosenbrock(rows), strict=True)))
        return 3000

    return run


def pycma():
    library = pytest.importorskip("cma")

    def run():
        optimiser = library.CMAEvolutionStrategy(np.zeros(10), 4.5, {"popsize": 10, "seed": 1, "verbose": -9})
        for _ in range(300):
            rows = optimiser.ask()
            optimiser.tell(rows, rosenbrock(np.array(rows)).tolist())
        return 3000

    return run


def scipy_de():
    from scipy.optimize import differential_evolution

    def run():
        result = differential_evolution(
            lambda columns: rosenbrock(columns.T),
            [(-5, 10)] * 10,
            strategy="rand1exp",
            maxiter=999,
            popsize=6,
            tol=0,
            mutation=0.9,
            recombination=0.9,
            rng=1,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        return 60 * (result.nit + 1)

    return run


def deap_es():
    algorithms, base, benchmarks, tools = (
        pytest.importorskip(f"deap.{part}") for part in ("algorithms", "base", "benchmarks", "tools")
    )

    class Fitness(base.Fitness):
        weights = (-1.0,)

    class Individual(list):
        def __init__(self, x, strategy):
            super().__init__(x)
            self.strategy, self.fitness = list(strategy), Fitness()

    toolbox = base.Toolbox()
    toolbox.register("clone", lambda parent: Individual(parent, parent.strategy))
    toolbox.register("mutate", tools.mutESLogNormal, c=1.0, indpb=1.0)
    toolbox.register("select", tools.selBest)
    toolbox.register("evaluate", benchmarks.schwefel)

    def run():
        random.seed(1)
        parents = [Individual([random.uniform(-500, 500) for _ in range(20)], [50.0] * 20) for _ in range(30)]
        _, log = algorithms.eaMuCommaLambda(parents, toolbox, 30, 200, 0.0, 1.0, 100, verbose=False)
        return sum(log.select("nevals"))

    return run


def pymoo_nsga2():
    pytest.importorskip("pymoo")
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Quagliarella(Problem):
        def _evaluate(self, x, out):
            moved = np.stack([x, x - 1.5], axis=1)
            out["F"] = (moved**2 + 10 - 10 * np.cos(2 * np.pi * moved)).mean(axis=2) ** 0.25

    problem = Quagliarella(n_var=30, n_obj=2, xl=-5.12, xu=5.12)
    algorithm = NSGA2(60, eliminate_duplicates=False)
    return lambda: minimize(problem, algorithm, ("n_gen", 251), seed=1).algorithm.evaluator.n_eval


@numba.njit
def _objective_and_draws(objective, data, rows, rng, uniforms, normals, count):
    total = 0.0
    for i in range(count):
        for _ in range(uniforms):
            total += rng.random()
        for _ in range(normals):
            total += rng.standard_normal()
        total += objective(rows[i % len(rows)], data)
    return total


def floor(name, n, count, uniforms=0, normals=0):
    """The objective, at random points, and the method's random draws, with no method."""
    problem, rng = problems.get(name, n), np.random.Generator(np.random.PCG64(1))
    rows, compiled = rng.uniform(*np.transpose(problem.bounds), (60, n)), problem._compiled

    def run():
        for objective in compiled.objectives:
            _objective_and_draws(objective, compiled.data, rows, rng, uniforms, normals, count)
        return count

    return run


WORK = {
    "CMA-ES, Rosenbrock 10": (
        3000,
        {
            "optrepro": lambda: ours("rosenbrock", 10, "cmaes", 3000, popsize=10),
            "floor": lambda: floor("rosenbrock", 10, 3000, normals=10),
            "pygmo": lambda: pygmo(lambda pg: pg.rosenbrock(10), 10, lambda pg: pg.cmaes(299, ftol=0, xtol=0, seed=1)),
            "cmaes": cmaes,
            "pycma": pycma,
        },
    ),
    "DE rand/1/exp, Rosenbrock 10": (
        60_000,
        {
            "optrepro": lambda: ours("rosenbrock", 10, "de", 60_000, popsize=60, block="geometric", **DE, **CORE_ONLY),
            "floor": lambda: floor("rosenbrock", 10, 60_000, uniforms=5),
            "pygmo": lambda: pygmo_de(lambda pg: pg.rosenbrock(10), 999),
            "SciPy": scipy_de,
        },
    ),
    "DE rand/1/exp, Griewank 1000": (
        12_000,
        {
            "optrepro": lambda: ours("griewank", 1000, "de", 12_000, popsize=60, block="geometric", **DE, **CORE_ONLY),
            "floor": lambda: floor("griewank", 1000, 12_000, uniforms=5),
            "pygmo": lambda: pygmo_de(lambda pg: pg.griewank(1000), 199),
        },
    ),
    "GA, Rosenbrock 10": (
        54_000,
        {
            "optrepro": lambda: ours("rosenbrock", 10, "ga", 54_000, **CORE_ONLY),
            "floor": lambda: floor("rosenbrock", 10, 54_000, uniforms=4),
            "pygmo": lambda: pygmo(
                lambda pg: pg.rosenbrock(10),
                180,
                lambda pg: pg.sga(299, cr=0.45, m=0.15, mutation="uniform", seed=1),
            ),
        },
    ),
    "n-step ES, Schwefel 20": (
        20_030,
        {
            "optrepro": lambda: ours("schwefel", 20, "es", 20_030),
            "floor": lambda: floor("schwefel", 20, 20_030, uniforms=3, normals=41),
            "DEAP": deap_es,
        },
    ),
    # pygmo has no Quagliarella in C++. It gets ZDT1, which has as many variables and costs less.
    "non-dominated sorting GA, 30 variables": (
        15_060,
        {
            "optrepro": our_nsga,
            "floor": lambda: floor("quagliarella", 30, 15_060, uniforms=4),
            "pygmo": lambda: pygmo(lambda pg: pg.zdt(1, 30), 60, lambda pg: pg.nsga2(250, seed=1)),
            "pymoo": pymoo_nsga2,
        },
    ),
}


@pytest.mark.parametrize(("work", "contender"), [(work, name) for work, (_, all_) in WORK.items() for name in all_])
def test_speed(benchmark, work, contender):
    evaluations, contenders = WORK[work]
    run = contenders[contender]()
    assert run() == evaluations  # also compiles
    benchmark.group = work
    benchmark.extra_info.update(contender=contender, evaluations=evaluations)
    benchmark(run)
