"""The cells of Tables 1 to 7 (sections 4.1.2 and 4.2.2), and the controls that the paper lacks."""

from typing import Any, NamedTuple

from optrepro.workflows.declaration import Choose, Plan, Setup, Source, Study, Terms
from optrepro.workflows.papers.ivorra2015.points import POINTS, READINGS

PAPER_RUNS = 100
SMALL_BUDGET, LARGE_BUDGET, QUOTED_BUDGET = 50_000, 150_000, 10_000_000


class Function(NamedTuple):
    name: str
    dimension: int
    optimum: float = 0.0

    @property
    def lower_bound(self) -> float:
        """The paper adds 2 |h*| to a function with a negative minimum, and then takes 0 as the bound."""
        return 2 * min(self.optimum, 0.0)

    def target(self, relative: float = 1e-4, absolute: float = 1e-6) -> float:
        """Rule (19)."""
        return self.optimum + relative * abs(self.optimum) + absolute


SMALL = {
    "Bra": Function("branin", 2, 0.3978873577),
    "Eas": Function("easom", 2, -1.0),
    "G-P": Function("goldstein_price", 2, 3.0),
    "Shu": Function("shubert", 2, -186.7309088),
    "Hm3": Function("hartmann3", 3, -3.862782148),
    "Hm6": Function("hartmann6", 6, -3.322368011),
    "Rb2": Function("rosenbrock", 2),
    "Rb5": Function("rosenbrock", 5),
    "Rb10": Function("rosenbrock", 10),
    "Sk5": Function("shekel5", 4, -10.15319968),
    "Sk7": Function("shekel7", 4, -10.40294057),
    "Sk10": Function("shekel10", 4, -10.53640982),
    "Za5": Function("zakharov", 5),
    "Za10": Function("zakharov", 10),
}
LARGE = {
    f"{short}{n}": Function(name, n)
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
DERIVED_FROM = {control: method for method, control in CONTROL_OF.items()} | {
    FULL_RESTARTS: "SD",
    NO_CORE: "SMA3",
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


def _descent_options(method: str, choose: Choose) -> dict[str, Any]:
    options: dict[str, Any] = {point: choose(point) for point in ("direction", "gradient", "target_test")}
    options |= {"trials": int(choose("trials")), "first_step": choose("first_step")}
    if method in ("GA", "CRS", "DE") and options["target_test"] == "core_run":
        options["target_test"] = "iteration"
    if method in ("HB", "HMA"):
        options["scheme"] = choose("ball")
        if options["scheme"] == "euler":
            options["first_step"] = "one"
    if method == "HMA":
        options |= {point: choose(point) for point in ("ball_start", "velocities", "tie")}
    if method.startswith("SMA"):
        options |= {point: choose(point) for point in ("joins", "tie")}
    return options


def _population_options(method: str, function: Function, choose: Choose) -> dict[str, Any]:
    options: dict[str, Any] = {"phase_target": function.target(1e-2, 1e-2)}
    if choose("finish") == "ten_steps":
        options |= {"phase_share": 1.0, "polish": 10}
    if method in CORE_OF:
        options |= {point: choose(point) for point in ("step_from", "outer_population")}
        options["inner_polish"] = int(choose("inner_polish"))
    if method in ("CRS", "CMA"):
        options["iteration"] = choose("crs_iteration")
    if method in ("DE", "DMA"):
        options["block"] = choose("block")
    return options


def _options(problem: str, variant: str, method: str, choose: Choose) -> dict[str, Any]:
    function = FUNCTIONS[problem]
    if method in QUOTED:
        return {"h_e": float(choose("finest_grid"))} if method == "CGR" else {}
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


def _seconds(problem: str, method: str) -> float:
    n = FUNCTIONS[problem].dimension
    if problem in SMALL:
        return 0.1 if method == "CGR" else 0.003
    per_variable = 0.7e-9 if method in ("SD", "SMA3") else 1.4e-9
    return LARGE_BUDGET * (1e-7 + n * per_variable + (1e-6 if method == "CRS" else 0))


def define(problem: str, variant: str, choose: Choose) -> Plan:
    function, method = FUNCTIONS[problem], DERIVED_FROM.get(variant, variant)
    setup = Setup(
        function.name,
        function.dimension,
        "crs_multilayer" if method == "CMA" else method.lower(),
        QUOTED_BUDGET if method in QUOTED else SMALL_BUDGET if problem in SMALL else LARGE_BUDGET,
        options=_options(problem, variant, method, choose),
        success=function.target(),
        stop_at_success=True,
    )
    costly_aside = problem in LARGE and (variant in DERIVED_FROM or choose("direction") == "gradient")
    return Plan(setup, 20 if costly_aside else PAPER_RUNS, _seconds(problem, method))


STUDY = Study(
    "ivorra2015",
    __package__,
    "multi-layer line search",
    define,
    keys=[
        *((problem, method) for method in (*SMALL_METHODS, NO_CORE) for problem in SMALL),
        *((problem, method) for method in LARGE_METHODS for problem in LARGE),
    ],
    extra_keys=[
        *((problem, control) for control in (*dict.fromkeys(CONTROL_OF.values()), FULL_RESTARTS) for problem in SMALL),
        *((problem, CONTROL_OF[method]) for method in LARGE_METHODS[4:] for problem in LARGE),
    ],
    points=POINTS,
    readings=READINGS,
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
    protocol={problem: Terms(problem, "SD") for problem in FUNCTIONS},
)
