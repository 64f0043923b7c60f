"""Working examples for `optrepro compare peers:NAME`. All but SciPy's need the extra `peers`.

Each has its library's defaults, but for the stopping tolerances. None needs to watch the budget:
`fun` ends the optimiser when the budget is spent or the target is reached.
"""

from typing import Any

import numpy as np

Bounds = list[tuple[float, float]]


def _penalised(fun: Any) -> Any:
    """For a method with no constraints of its own."""
    return (lambda x: fun(x) + 1e3 * (fun.violation(x) > 0) * (1 + fun.violation(x))) if fun.constrained else fun


def _start(fun: Any, bounds: Bounds, rng: np.random.Generator) -> tuple[Any, float]:
    lower, upper = np.transpose(bounds)
    return (rng.uniform(lower, upper), 0.3 * (upper - lower).max()) if fun.x0 is None else (fun.x0, fun.sigma0)


def scipy_de(fun: Any, bounds: Bounds, budget: int, seed: int) -> None:
    """SciPy's differential evolution, restarted whenever its population has converged."""
    from scipy.optimize import differential_evolution

    rng, objective, (lower, upper) = np.random.default_rng(seed), _penalised(fun), np.transpose(bounds)
    while True:  # its scaling can miss a bound by rounding, hence the clip
        differential_evolution(
            lambda x: objective(x.clip(lower, upper)),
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
