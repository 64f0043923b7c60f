"""One budget, one ladder of targets, and each method's defaults in `minimize`."""

from typing import Any

from optrepro.algorithms.methods import METHODS
from optrepro.workflows.declaration import Choose, Plan, Setup, Study
from optrepro.workflows.papers.hansen2011.declaration import INTEGERS
from optrepro.workflows.papers.ivorra2015.declaration import FUNCTIONS, Function

BUDGET = 50_000
RUNS = 15
LADDER = tuple(10 ** (2 - step / 5) for step in range(51))  # distances from the optimum, 1e2 to 1e-8

PROBLEMS: dict[str, tuple[Function, dict[str, Any]]] = {
    **{
        name: (
            Function("ellipsoid", 10),
            {"granularity": [float(j + 1 in integers) for j in range(10)]}
            | ({"rotation": 1} if name.startswith("rotated") else {}),
        )
        for name, integers in INTEGERS.items()
    },
    "sphere": (Function("sphere", 25), {}),
    "dejong": (Function("dejong5", 2), {}),
    "schwefel_d10": (Function("schwefel", 10), {}),
    "schwefel_d20": (Function("schwefel", 20), {}),
    **{name: (function, {}) for name, function in FUNCTIONS.items() if function.dimension <= 50},
    "rastrigin_n20": (Function("rastrigin", 20), {"amplitude": 1.0}),
    "keane_n20": (Function("keane", 20), {}),
    "keane_n50": (Function("keane", 50), {}),
}

# The papers' variants that `minimize` tells apart by an option.
ALGORITHMS: dict[str, tuple[str, dict[str, Any]]] = {method: (method, {}) for method in METHODS} | {
    "cmaes_plain": ("cmaes", {"integer_handling": False}),
    "es_onestep": ("es", {"mutation": "onestep"}),
    "es_plus": ("es", {"selection": "pool"}),
    "es_onestep_plus": ("es", {"mutation": "onestep", "selection": "pool"}),
}
TAKE_A_BOUND = ("sma1", "sma2", "sma3", "hma", "ga", "gma", "crs_multilayer", "dma")
ONLY_COMPARE = ("cmaes", "es", "binary_ga", "hybrid_climb")


def left_out(problem: str, algorithm: str) -> str | None:
    """Why a pair is not run."""
    if problem.startswith("keane") and ALGORITHMS[algorithm][0] not in ONLY_COMPARE:
        return "it does arithmetic on values (gradients, secants or thresholds), and an infeasible point has none"
    return None


def define(problem: str, algorithm: str, choose: Choose) -> Plan:
    (function, parameters), (method, options) = PROBLEMS[problem], ALGORITHMS[algorithm]
    if method in TAKE_A_BOUND:
        options = {"lower_bound": function.lower_bound}
    setup = Setup(function.name, function.dimension, method, BUDGET, parameters, options=options, ladder=LADDER)
    n = function.dimension
    return Plan(setup, RUNS, BUDGET * 1e-9 * (50 + (4 * n * n if method == "cmaes" else 10 * n)))


STUDY = Study(
    "survey",
    __package__,
    "every algorithm on every problem",
    define,
    keys=[(problem, each) for each in ALGORITHMS for problem in PROBLEMS if not left_out(problem, each)],
)
