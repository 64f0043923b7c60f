"""Working examples for `optrepro compare peers:NAME`. All but SciPy's need the extra `peers`.

Each has its library's defaults, but for the stopping tolerances. None needs to watch the budget:
`fun` ends the optimiser when the budget is spent or the target is reached.
"""

from typing import Any

import numpy as np

Bounds = list[tuple[float, float]]


def _penalty(violation: Any) -> Any:
    return 1e3 * (violation > 0) * (1 + violation)


def _penalised(fun: Any) -> Any:
    """For a method with no constraints of its own."""
    return (lambda x: fun(x) + _penalty(fun.violation(x))) if fun.constrained else fun


def _start(fun: Any, bounds: Bounds, rng: np.random.Generator) -> tuple[Any, float]:
    lower, upper = np.transpose(bounds)
    return rng.uniform(lower, upper) if fun.x0 is None else fun.x0, fun.sigma0 or 0.3 * (upper - lower).max()


def scipy_de(fun: Any, bounds: Bounds, budget: int, seed: int) -> None:
    """SciPy's differential evolution, restarted whenever its population has converged."""
    from scipy.optimize import differential_evolution

    rng = np.random.default_rng(seed)
    while True:
        differential_evolution(
            _penalised(fun),
            bounds,
            maxiter=budget,
            tol=1e-6,
            rng=rng,
            integrality=fun.granularity == 1,
        )


def scipy_lbfgsb(fun: Any, bounds: Bounds, budget: int, seed: int) -> None:
    """L-BFGS-B with finite differences, restarted from random points."""
    from scipy.optimize import minimize

    rng = np.random.default_rng(seed)
    while True:
        minimize(
            _penalised(fun),
            rng.uniform(*np.transpose(bounds)),
            method="L-BFGS-B",
            bounds=bounds,
            options={"maxfun": budget},
        )


def pycma(fun: Any, bounds: Bounds, budget: int, seed: int) -> None:
    """One run of pycma, told of any integer variables."""
    import cma

    options = {
        "seed": seed,
        "verbose": -9,
        "tolfun": 1e-12,
        "integer_variables": np.flatnonzero(fun.granularity).tolist(),
    }
    options |= {"bounds": np.transpose(bounds).tolist()} if fun.bounded else {}
    cma.CMAEvolutionStrategy(*_start(fun, bounds, np.random.default_rng(seed)), options).optimize(_penalised(fun))


def cma_margin(fun: Any, bounds: Bounds, budget: int, seed: int) -> None:
    """One run of the `cmaes` package's CMA-ES with margin. Without integer variables it is its plain CMA-ES."""
    from cmaes import CMAwM

    mean, sigma = _start(fun, bounds, np.random.default_rng(seed))
    optimiser, objective = CMAwM(mean, sigma, np.array(bounds), fun.granularity, seed=seed), _penalised(fun)
    while not optimiser.should_stop():
        asked = [optimiser.ask() for _ in range(optimiser.population_size)]
        optimiser.tell([(raw, objective(rounded)) for rounded, raw in asked])


def ask_and_tell(fun: Any, bounds: Bounds, budget: int, seed: int, popsize: int | None = None) -> None:
    """The `cmaes` package's CMA-ES, restarted whenever it stops. `fun` takes a whole generation at once."""
    from cmaes import CMA

    rng = np.random.default_rng(seed)
    while True:
        box = np.array(bounds) if fun.bounded else None
        optimiser = CMA(*_start(fun, bounds, rng), box, seed=int(rng.integers(2**31)), population_size=popsize)
        while not optimiser.should_stop():
            points = np.array([optimiser.ask() for _ in range(optimiser.population_size)])
            violations = np.array([fun.violation(x) for x in points]) if fun.constrained else 0.0
            optimiser.tell(list(zip(points, fun.rows(points) + _penalty(violations), strict=True)))


def nevergrad(fun: Any, bounds: Bounds, budget: int, seed: int, method: str = "TwoPointsDE") -> None:
    """One run of any optimiser in Nevergrad's registry."""
    import nevergrad as ng

    lower, upper = np.transpose(bounds)
    space = ng.p.Array(init=(lower + upper) / 2, lower=lower, upper=upper)
    space.random_state = np.random.RandomState(seed)
    optimiser, objective = ng.optimizers.registry[method](space, budget), _penalised(fun)
    for _ in range(budget):
        candidate = optimiser.ask()
        optimiser.tell(candidate, objective(candidate.value))


def pymoo_nsga2(fun: Any, bounds: Bounds, budget: int, seed: int) -> None:
    """pymoo's NSGA-II, with a population of 40 as in the report's Poloni runs."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Wrapped(Problem):
        def _evaluate(self, rows: np.ndarray, out: dict[str, Any]) -> None:
            out["F"] = np.array([fun(x) for x in rows])
            out["G"] = np.array([fun.violation(x) for x in rows])

    lower, upper = np.transpose(bounds)
    problem = Wrapped(n_var=fun.dimension, n_obj=fun.objectives, n_ieq_constr=1, xl=lower, xu=upper)
    minimize(problem, NSGA2(pop_size=40), ("n_eval", budget), seed=seed)
