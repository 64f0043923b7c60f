"""The cells of Tables 1 to 7 (sections 4.1.2 and 4.2.2), and the controls that the paper lacks."""

from typing import Any, NamedTuple

import numpy as np

from optrepro.workflows.study import Choose, Plan, Setup, Source, Study, Terms

from .points import POINTS, READINGS

PAPER_RUNS = 100
SMALL_BUDGET, LARGE_BUDGET, QUOTED_BUDGET = 50_000, 150_000, 10_000_000


class Function(NamedTuple):
    name: str
    dimension: int
    optimum: float = 0.0
    box: Any = (-5, 10)

    @property
    def lower_bound(self) -> float:
        """The paper adds 2 |h*| to a function with a negative minimum, and then takes 0 as the bound."""
        return 2 * min(self.optimum, 0.0)

    def target(self, relative: float = 1e-4, absolute: float = 1e-6) -> float:
        """Rule (19)."""
        return self.optimum + relative * abs(self.optimum) + absolute


SMALL = {
    "Bra": Function("branin", 2, 0.3978873577, [(-5, 10), (0, 15)]),
    "Eas": Function("easom", 2, -1.0, (-100, 100)),
    "G-P": Function("goldstein_price", 2, 3.0, (-2, 2)),
    "Shu": Function("shubert", 2, -186.7309088, (-10, 10)),
    "Hm3": Function("hartmann3", 3, -3.862782148, (0, 1)),
    "Hm6": Function("hartmann6", 6, -3.322368011, (0, 1)),
    "Rb2": Function("rosenbrock", 2),
    "Rb5": Function("rosenbrock", 5),
    "Rb10": Function("rosenbrock", 10),
    "Sk5": Function("shekel5", 4, -10.15319968, (0, 10)),
    "Sk7": Function("shekel7", 4, -10.40294057, (0, 10)),
    "Sk10": Function("shekel10", 4, -10.53640982, (0, 10)),
    "Za5": Function("zakharov", 5),
    "Za10": Function("zakharov", 10),
}
LARGE = {
    f"{short}{n}": Function(name, n, box=(-600, 600) if short == "Gr" else (-5, 10))
    for short, name in (("Gr", "griewank"), ("Rb", "rosenbrock"), ("Za", "zakharov"))
    for n in (50, 100, 500, 1000)
}
FUNCTIONS = SMALL | LARGE

QUOTED = ("DTS", "CGR")
CORES = ("SD", "HB", "GA", "CRS", "DE")
CORE_OF = {"SMA1": "SD", "SMA2": "SD", "SMA3": "SD", "HMA": "HB", "GMA": "GA", "CMA": "CRS", "DMA": "DE"}
SMALL_METHODS = (*QUOTED, *CORES, *CORE_OF)
LARGE_METHODS = ("SD", "GA", "CRS", "DE", "SMA3", "GMA", "CMA", "DMA")

# A control is a layered method whose every next start is drawn at random.
CONTROL_OF = {method: f"{core}_restarts" for method, core in CORE_OF.items()}
FULL_RESTARTS = "SD_full_restarts"  # SD alone, restarted whenever it stands still
NO_CORE = "A3_no_core"  # Remark 4
MOVED_BOX = "CGR_moved_box"  # C-GRASP's grid no longer passes through round numbers
BOX_MOVE = 0.381966  # of the first step: the golden section, which no halving of the grid reaches
DERIVED_FROM = {control: method for method, control in CONTROL_OF.items()} | {
    FULL_RESTARTS: "SD",
    NO_CORE: "SMA3",
    MOVED_BOX: "CGR",
}

# The methods' defaults are those of section 4.1.2. These are the changes of section 4.2.2.
LARGE_OPTIONS: dict[str, dict[str, Any]] = {
    "SD": {"iterations": 20_000},
    "GA": {"popsize": 250},
    "CRS": {"popsize": 400},
    "DE": {"popsize": 60, "iterations": 3000},
    "SMA3": {"iterations": 300},
    "GMA": {"popsize": 100, "iterations": 20},
    "CMA": {"popsize": 50, "iterations": 1000},
    "DMA": {"popsize": 60, "iterations": 100},
}

# C-GRASP's finest steps, from memory of Hirsch et al. 2010, and unchecked.
RECALLED_STEPS = {
    "Bra": 0.02,
    "Eas": 0.1,
    "G-P": 1.0,
    "Shu": 0.01,
    "Hm3": 0.05,
    "Hm6": 0.005,
    "Za5": 0.5,
    "Za10": 0.005,
}
RECALLED_STEPS |= dict.fromkeys(("Rb2", "Rb5", "Rb10"), 0.1) | dict.fromkeys(("Sk5", "Sk7", "Sk10"), 0.5)

SMALLEST_STEPS = {"none": 0.0, "ten_halvings": 2.0**-10}
LEAVES = {"rough": (1e-2, 1e-2), "relative": (1e-2, 0.0), "final": (1e-4, 1e-6)}  # ε1 and ε2 of rule (19)
FINISHES: dict[str, dict[str, Any]] = {
    "ten_steps": {"phase_share": 1.0, "polish": 10},
    "reserved_ten": {"phase_share": 0.8, "polish": 10},
    "reserved": {"phase_share": 0.8},
}


def _descent_options(method: str, choose: Choose) -> dict[str, Any]:
    options: dict[str, Any] = {point: choose(point) for point in ("direction", "gradient", "scaling", "target_test")}
    options |= {"trials": int(choose("trials")), "smallest_step": SMALLEST_STEPS[choose("smallest_step")]}
    if method in ("GA", "CRS", "DE") and options["target_test"] == "core_run":
        options["target_test"] = "iteration"
    if method in ("HB", "HMA"):
        options["scheme"] = choose("ball")
    options["first_step"] = "one" if options.get("scheme") == "euler" else choose("first_step")
    if method == "HMA":
        options |= {point: choose(point) for point in ("ball_start", "velocities", "tie")}
    if method.startswith("SMA"):
        options |= {point: choose(point) for point in ("joins", "tie")}
    return options


def _population_options(method: str, function: Function, choose: Choose) -> dict[str, Any]:
    leaves = choose("de_leaves" if method == "DE" else "leaves")
    options: dict[str, Any] = {"phase_target": function.target(*LEAVES[leaves]), **FINISHES[choose("finish")]}
    if method in CORE_OF:
        options |= {point: choose(point) for point in ("step_from", "outer_population")}
        options["inner_polish"] = int(choose("inner_polish"))
    if method in ("CRS", "CMA"):
        options["iteration"] = choose("crs_iteration")
    if method in ("DE", "DMA"):
        options["block"] = choose("block")
    return options


def _grid_options(problem: str, choose: Choose) -> dict[str, Any]:
    finest = choose("finest_grid")
    options: dict[str, Any] = {"h_e": RECALLED_STEPS[problem] if finest == "recalled" else float(finest)}
    if choose("grid") == "share":
        options["h_e"] = min(options["h_e"], 0.1)  # its first step
    else:
        options |= {"h_s": 1.0, "steps": "absolute", "grid": choose("grid")}
    return options


def _options(problem: str, variant: str, method: str, choose: Choose) -> dict[str, Any]:
    function = FUNCTIONS[problem]
    if method in QUOTED:
        return _grid_options(problem, choose) if method == "CGR" else {}
    if variant == NO_CORE:
        return {
            "lower_bound": function.lower_bound,
            "iterations": 0,
            "layers": [10, 10, 10_000],
            "tie": choose("tie"),
            "joins": choose("joins"),
        }
    options = {"lower_bound": function.lower_bound} | _descent_options(method, choose)
    if CORE_OF.get(method, method) in ("GA", "CRS", "DE"):
        options |= _population_options(method, function, choose)
    if problem in LARGE:
        options |= LARGE_OPTIONS[method]
    if variant in DERIVED_FROM:
        options |= {"layer_step": "random", "layers": [10, LARGE_BUDGET]}
        options |= {"ball_start": "searched"} if method == "HMA" else {}
    return options


def _moved(box: Any) -> list[list[float]]:
    """Down by a share of the first step, which is 1, or half of a shorter side."""
    sides = np.atleast_2d(box)
    moved = (sides - BOX_MOVE * min(1.0, np.ptp(sides, axis=1).max() / 2)).tolist()
    return moved if len(moved) > 1 else moved[0]


def _seconds(problem: str, variant: str, method: str) -> float:
    n = FUNCTIONS[problem].dimension
    if problem in SMALL:
        return 0.2 if variant == MOVED_BOX else 0.015 if method == "CGR" or variant == NO_CORE else 0.002
    per_variable = 0.8e-9 if method in ("SD", "SMA3") else 1.4e-9
    return LARGE_BUDGET * (1e-7 + n * per_variable + (1e-6 if method == "CRS" else 0))


def _runs(problem: str, variant: str) -> tuple[int, int]:
    """Under the default reading, and under the other."""
    if problem in LARGE:
        return (20 if variant in DERIVED_FROM else PAPER_RUNS), 40
    if variant == MOVED_BOX:
        return 20, 20
    return (PAPER_RUNS, PAPER_RUNS) if variant in (*DERIVED_FROM, "CGR") else (400, 200)


def define(problem: str, variant: str, choose: Choose) -> Plan:
    function, method = FUNCTIONS[problem], DERIVED_FROM.get(variant, variant)
    setup = Setup(
        function.name,
        function.dimension,
        "crs_multilayer" if method == "CMA" else method.lower(),
        QUOTED_BUDGET if method in QUOTED else SMALL_BUDGET if problem in SMALL else LARGE_BUDGET,
        options=_options(problem, variant, method, choose),
        bounds=_moved(function.box) if variant == MOVED_BOX else function.box,
        success=function.target(),
        stop_at_success=True,
    )
    runs, other_runs = _runs(problem, variant)
    return Plan(setup, runs, _seconds(problem, variant, method), other_runs=other_runs)


STUDY = Study(
    "multi-layer line search",
    define,
    cells=[
        *((problem, method) for method in (*SMALL_METHODS, NO_CORE) for problem in SMALL),
        *((problem, method) for method in LARGE_METHODS for problem in LARGE),
    ],
    extra_cells=[
        *(
            (problem, each)
            for each in (*dict.fromkeys(CONTROL_OF.values()), FULL_RESTARTS, MOVED_BOX)
            for problem in SMALL
        ),
        *((problem, CONTROL_OF[method]) for method in LARGE_METHODS[4:] for problem in LARGE),
    ],
    points=POINTS,
    readings=READINGS,
    fitted=tuple(READINGS),
    family=lambda problem, variant: "small" if problem in SMALL else "large",
    source=Source(
        "Ivorra, Mohammadi and Ramos 2015",
        ("Ivorra, Benjamin", "Mohammadi, Bijan", "Ramos, Angel Manuel"),
        "A Multi-Layer Line Search Method to Improve the Initialization of Optimization Algorithms",
        2015,
        "article",
        {
            "journal": "European Journal of Operational Research",
            "volume": "247",
            "number": "3",
            "pages": "711--720",
            "doi": "10.1016/j.ejor.2015.06.044",
        },
        "European Journal of Operational Research 247(3), 711–720",
    ),
    paper_runs=PAPER_RUNS,
    peers={"scipy_de": list(SMALL), "scipy_lbfgsb": list(SMALL)},
    audit_repeats=8,
    search_seconds=0.06,
    protocol={problem: Terms(problem, "SD") for problem in FUNCTIONS},
)
