"""The cells of Tables 1 to 7 (sections 4.1.2 and 4.2.2), and our further experiments."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from optrepro.workflows.study import DEFAULT, Choose, Plan, Setup, Source, Study, Terms

from .effort import DESCRIBED_RUNS, EXTRA_RUNS, FITTED_RUNS, seconds_of
from .functions import FINAL, FUNCTIONS, LARGE, ROUGH, SMALL, problem_name
from .grasp import QUOTED_BUDGET, grasp_setup
from .points import POINTS, READINGS, WRITTEN

PAPER_RUNS = 100
SMALL_BUDGET, LARGE_BUDGET = 50_000, 150_000

QUOTED = ("DTS", "CGR")
CORES = ("SD", "HB", "GA", "CRS", "DE")
EVOLUTIONARY = ("GA", "CRS", "DE", "GMA", "CMA", "DMA")
CORE_OF = {"SMA1": "SD", "SMA2": "SD", "SMA3": "SD", "HMA": "HB", "GMA": "GA", "CMA": "CRS", "DMA": "DE"}
OWN_METHODS = (*CORES, *CORE_OF)  # those that the authors ran
SMALL_METHODS = (*QUOTED, *OWN_METHODS)
LARGE_METHODS = ("SD", "GA", "CRS", "DE", "SMA3", "GMA", "CMA", "DMA")

# A control is a layered method whose every next start is drawn at random.
CONTROL_OF = {method: f"{core}_restarts" for method, core in CORE_OF.items()}
LARGE_CONTROLLED = [problem for problem, function in LARGE.items() if function.dimension <= 100]  # the rest are dear
FULL_RESTARTS = "SD_full_restarts"  # SD alone, restarted whenever it stands still
NO_CORE = "A3_no_core"  # Remark 4
MOVED_BOX = "CGR_moved_box"  # C-GRASP's grid no longer passes through round numbers
RESTARTS = (*dict.fromkeys(CONTROL_OF.values()), FULL_RESTARTS)
DERIVED_FROM = {control: method for method, control in CONTROL_OF.items()} | {
    FULL_RESTARTS: "SD",
    NO_CORE: "SMA3",
    MOVED_BOX: "CGR",
}


class Change(NamedTuple):
    """One of the fitted version's changes, to be made alone in the described methods that it bears on."""

    choices: dict[str, str]
    methods: Sequence[str]


# The changes that raised a success rate most in a trial of each, and the problems where the two versions differ most.
SINGLE_CHANGES = {
    "conjugate": Change({"direction": "conjugate"}, OWN_METHODS),
    "long_descent": Change({"finish": "reserved"}, EVOLUTIONARY),
    "long_conjugate": Change({"direction": "conjugate", "finish": "reserved"}, EVOLUTIONARY),  # both of those
    "long_evolution": Change({"leaves": "final", "de_leaves": "relative"}, EVOLUTIONARY),
    "joins_ends": Change({"joins": "ends"}, ("SMA1", "SMA2", "SMA3")),
    "redraws": Change({"tie": "redraw"}, ("SMA2", "SMA3", "HMA")),
    "from_best": Change({"ball_start": "best"}, ("HMA",)),
}
CHANGED_ON = {"small": ("Eas", "Hm3", "Rb2", "Rb5", "Rb10", "Za5", "Za10"), "large": ("Gr50", "Rb50", "Za50")}
CHANGED_METHODS = {"small": OWN_METHODS, "large": ("SD", "GA", "DE", "SMA3", "GMA", "DMA")}  # CRS is dear
CHANGES_MADE = {"small": tuple(SINGLE_CHANGES), "large": ("conjugate", "long_descent", "long_conjugate")}
CHANGED = {f"{method}_{name}": (method, name) for name, each in SINGLE_CHANGES.items() for method in each.methods}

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

SMALLEST_STEPS = {"none": 0.0, "ten_halvings": 2.0**-10}
LEAVES = {"rough": ROUGH, "relative": (ROUGH[0], 0.0), "final": FINAL}
DE_CODES = {
    "storn_in_box": {"donors": "shuffled", "outside": "clip"},
    "storn": {"donors": "shuffled", "outside": "keep"},
    "textbook": {"donors": "others", "outside": "clip"},
}
LAST_STEPS = 10  # of the descent that follows an evolutionary phase


def budget_of(problem: str) -> int:
    return SMALL_BUDGET if problem in SMALL else LARGE_BUDGET


def _finish(problem: str, choose: Choose) -> dict[str, Any]:
    """The share of the budget that the evolutionary phase may use, and the steps of the descent after it."""
    n = FUNCTIONS[problem].dimension
    one_step = {"forward": n, "central": 2 * n, "uncounted": 0}[choose("gradient")] + int(choose("trials"))
    finishes: dict[str, dict[str, Any]] = {
        "kept_ten": {"phase_share": 1 - LAST_STEPS * one_step / budget_of(problem), "polish": LAST_STEPS},
        "ten_steps": {"phase_share": 1.0, "polish": LAST_STEPS},
        "reserved_ten": {"phase_share": 0.8, "polish": LAST_STEPS},
        "reserved": {"phase_share": 0.8},
    }
    return finishes[choose("finish")]


def _descent_options(method: str, choose: Choose) -> dict[str, Any]:
    options: dict[str, Any] = {point: choose(point) for point in ("direction", "gradient", "scaling", "target_test")}
    options |= {"trials": int(choose("trials")), "smallest_step": SMALLEST_STEPS[choose("smallest_step")]}
    if method in CORES and options["target_test"] == "core_run":  # alone, the core's run is the whole run
        options["target_test"] = "iteration"
    if method in ("HB", "HMA"):
        options["scheme"] = choose("ball")
    options["first_step"] = "one" if options.get("scheme") == "euler" else choose("first_step")
    if method == "HMA":
        options |= {point: choose(point) for point in ("ball_start", "velocities", "tie")}
    if method.startswith("SMA"):
        options |= {point: choose(point) for point in ("joins", "tie")}
    return options


def _population_options(problem: str, method: str, choose: Choose) -> dict[str, Any]:
    leaves = choose("de_leaves" if method == "DE" else "leaves")
    options: dict[str, Any] = {"phase_target": FUNCTIONS[problem].target(LEAVES[leaves]), **_finish(problem, choose)}
    if method in CORE_OF:
        options |= {point: choose(point) for point in ("step_from", "outer_population")}
        options["inner_polish"] = int(choose("inner_polish"))
    if method in ("CRS", "CMA"):
        options["iteration"] = choose("crs_iteration")
    if method in ("DE", "DMA"):
        options["block"] = choose("block")
        options |= DE_CODES[choose("de_code")]
    return options


def _options(problem: str, variant: str, method: str, choose: Choose) -> dict[str, Any]:
    function = FUNCTIONS[problem]
    if method == "DTS":
        choose("dts_settings")  # it has one choice; asking records that these cells rest on it
        return {}
    if variant == NO_CORE:
        return {
            "lower_bound": function.lower_bound,
            "iterations": 0,
            "layers": [10, 10, 10_000],
            "tie": choose("tie"),
            "joins": choose("joins"),
        }
    options = {"lower_bound": function.lower_bound} | _descent_options(method, choose)
    if method in EVOLUTIONARY:
        options |= _population_options(problem, method, choose)
    if problem in LARGE:
        options |= LARGE_OPTIONS[method]
    if variant in DERIVED_FROM:
        options |= {"layer_step": "random", "layers": [10, LARGE_BUDGET]}
        if method == "HMA":
            options["ball_start"] = "searched"
    return options


def _setup(problem: str, variant: str, method: str, choose: Choose) -> Setup:
    if method == "CGR":
        return grasp_setup(problem, choose, moved=variant == MOVED_BOX)
    function = FUNCTIONS[problem]
    setup = Setup(
        function.name,
        function.dimension,
        "crs_multilayer" if method == "CMA" else method.lower(),
        QUOTED_BUDGET if method == "DTS" else budget_of(problem),
        options=_options(problem, variant, method, choose),
        bounds=function.box,
        success=function.target(),
        stop_at_success=True,
    )
    if method in EVOLUTIONARY and choose("success") == "rough":
        # The run is the same, and still ends at the final tolerance. Only its score changes.
        setup = replace(setup, success=function.target(ROUGH), stop_at_success=False)
        return setup.with_options(polish_target=function.target())
    return setup


def define(problem: str, variant: str, choose: Choose) -> Plan:
    if variant in CHANGED:
        method, name = CHANGED[variant]
        changes = SINGLE_CHANGES[name].choices
        setup = _setup(problem, method, method, lambda point: changes.get(point) or choose(point))
    else:
        setup = _setup(problem, variant, DERIVED_FROM.get(variant, variant), choose)
    seconds = seconds_of(problem, setup)
    if variant in QUOTED:  # the two versions share these cells
        return Plan(setup, DESCRIBED_RUNS.at(seconds), seconds)
    if variant in (*OWN_METHODS, NO_CORE):
        return Plan(setup, FITTED_RUNS.at(seconds), seconds, other_runs=DESCRIBED_RUNS.at(seconds))
    return Plan(setup, EXTRA_RUNS.at(seconds), seconds)


def _extra_readings(problem: str, variant: str) -> tuple[str, ...]:
    """The further experiments speak of the described methods. On the small problems, the fitted ones have controls."""
    if variant == MOVED_BOX:  # as CGR, it is the same in both versions
        return (DEFAULT,)
    return (WRITTEN, DEFAULT) if variant in RESTARTS and problem in SMALL else (WRITTEN,)


STUDY = Study(
    "multi-layer line search",
    define,
    cells=[
        *((problem, method) for method in (*SMALL_METHODS, NO_CORE) for problem in SMALL),
        *((problem, method) for method in LARGE_METHODS for problem in LARGE),
    ],
    extra_cells=[
        *((problem, each) for each in (*RESTARTS, MOVED_BOX) for problem in SMALL),
        *((problem, CONTROL_OF[method]) for method in LARGE_METHODS[4:] for problem in LARGE_CONTROLLED),
        *(
            (problem, variant)
            for size, problems in CHANGED_ON.items()
            for variant, (method, name) in CHANGED.items()
            if method in CHANGED_METHODS[size] and name in CHANGES_MADE[size]
            for problem in problems
        ),
    ],
    extra_readings=_extra_readings,
    points=POINTS,
    readings=READINGS,
    described=WRITTEN,
    fitted=tuple(READINGS),
    family=lambda problem, variant: "small" if problem in SMALL else "large",
    column=lambda problem, variant: "A3 without a core" if variant == NO_CORE else variant,
    problem_name=problem_name,
    proposed=tuple(CORE_OF),
    recommended=("SMA2", "SMA3"),  # "the best choices" of section 4.1.3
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
