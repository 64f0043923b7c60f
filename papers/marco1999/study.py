"""The four test cases, the cells that test the conclusions, and the points that the report leaves open."""

from typing import Any

from optrepro.workflows.study import Choose, Plan, Point, Setup, Source, Study, Terms

from .fronts import measures

DETAILED = 200  # the runs of the GA with descent whose steps Figure 2 shows

# A cell's runs follow from what is asked of them, and from what a run costs.
RUNS_FOR_A_RANGE = 200  # about the fewest whose range holds a further run with a chance of 99%
RUNS_FOR_A_MEAN = 50  # our own comparisons: a 99% interval of ±0.4 standard deviations
CHEAP_FACTOR = 4  # so many times more where a run takes fewer than CHEAP_EVALUATIONS
CHEAP_EVALUATIONS = 10_000
RUNS_FOR_A_RARE_SUCCESS = 2000  # enough to see an event that has a chance of a few in a thousand
AT_OPTIMUM = 1e-4  # ours: 16 bits that span Rastrigin's box cannot code 0 itself

POLONI = tuple(f"poloni{kind}_n{n}" for kind in ("", "_constrained") for n in (2, 4, 8, 16))
KEANE = ("keane_n20", "keane_n50")
BEST_KNOWN = {"keane_n20": 0.803619, "keane_n50": 0.835262}
RASTRIGIN, QUAGLIARELLA = "rastrigin_n20", "quagliarella_n30"

# The tables of sections 2.2, 3.3, 4.3 and 5.3. Poloni's p_m and sigma_share are borrowed from the last.
SETTINGS: dict[str, dict[str, Any]] = {
    "rastrigin": {"popsize": 50, "generations": 150, "crossover": 0.85, "mutation": 0.003},
    "poloni": {"popsize": 40, "generations": 60, "crossover": 0.9, "mutation": 0.008, "sigma_share": 1.5},
    "keane_n20": {
        "popsize": 80,
        "generations": 1000,
        "crossover": 0.9,
        "mutation": 0.01,
        "sigma_share": 0.34,
    },
    "keane_n50": {
        "popsize": 40,
        "generations": 2000,
        "crossover": 0.8,
        "mutation": 0.006,
        "sigma_share": 0.3,
    },
    "quagliarella": {
        "popsize": 60,
        "generations": 250,
        "crossover": 0.9,
        "mutation": 0.008,
        "sigma_share": 1.5,
    },
}
CLIMBING = {
    "keane_n20": {"climb_start": 350, "climbers": 10, "epsilon": 0.6},
    "keane_n50": {"climb_start": 130, "climbers": 5, "epsilon": 0.5},
}
# What the report says that its methods spent. Ours stop by generations, so that their counts test these.
SPENT = {RASTRIGIN: 7574, "keane_n20": 210_080, "keane_n50": 547_540, QUAGLIARELLA: 30_120} | dict.fromkeys(
    POLONI, 4880
)
NO_LIMIT = 1_000_000

METHODS = {
    "ga": "plain GA",
    "hybrid_descent": "GA with descent",
    "hybrid_climb": "GA with climbing",
    "nsga": "NSGA",
}

# Other codings, tried on the two results that the default misses. Each is the end of a variant.
CODINGS = ("binary10", "binary24", "gray10", "gray16", "gray24")
MISSED = ((RASTRIGIN, "hybrid_descent"), ("keane_n50", "ga"))
# Line searches with long steps, tried on the first of those results. Both were chosen before either was run.
LONG_SEARCHES = ("long_first", "long_each")
SHORT_CODING = "nsga_binary10"  # tried on the trend of Poloni's front sizes

POINTS = (
    Point("bits", "Bits for a variable", {"16": "16", "10": "10", "24": "24"}, "ours", "The report does not say."),
    Point(
        "coding",
        "The code",
        {"binary": "plain binary", "gray": "Gray"},
        "standard",
        'The text says "binary coded".',
    ),
    Point(
        "line_search",
        "The line search of the descent",
        {
            "short": "a parabola through two trials, of which the first is a thousandth of the box's side",
            "long_first": "the same, but the first trial is a tenth of the side",
            "long_each": "in every iteration, one evaluation moves the steepest variable by a tenth of the side",
        },
        "ours",
        "Section 2.3 counts three evaluations for each step, and seeks the optimal step, but does not say how.",
    ),
    Point(
        "infeasible",
        "Constraints",
        {
            "lose": "an infeasible point loses to any feasible one",
            "graded": "an infeasible point also loses to a less infeasible one",
        },
        "ours",
        "The report does not say how it treats them.",
    ),
    Point(
        "distance",
        "The distance for sharing",
        {
            "variables": "Euclidean, on the variables",
            "unit_box": "on the unit box",
            "objectives": "on NSGA's objectives",
        },
        "stated",
        "Section 3.2 calls it phenotypic.",
    ),
    Point(
        "climb_step",
        "A step of hill climbing",
        {"exact": "exactly ±ε", "uniform": "uniform within ±ε"},
        "stated",
        '"The perturbation is equal to ε."',
    ),
    Point(
        "sweeps",
        "The length of a climb",
        {"one": "one sweep over the variables", "until_stuck": "sweeps until none helps"},
        "inferred",
        "Section 4.2 climbs until nothing improves, but one sweep gives exactly the 210,080 and 547,540 evaluations "
        "of section 6.",
        contrary=("one",),
    ),
    Point(
        "next_front",
        "The dummy fitness that a front starts from",
        {
            "minimum": "the minimum of the front before",
            "maximum": "the maximum of the front before",
            "rank": "its rank",
        },
        "stated",
        "Section 3.2 takes the minimum. Its fitness is minimised, so a dominated individual can beat a crowded "
        "non-dominated one; the maximum would rule that out.",
        contrary=("maximum", "rank"),
    ),
    Point(
        "elitist_front",
        'The "elitist front" of NSGA',
        {
            "put_back": "a parent of front 1 that no child matches replaces the worst dominated child",
            "archived": "the front is only kept in an archive, and not put back",
        },
        "ours",
        "The report only names it.",
    ),
    Point(
        "ga_budget",
        "How long the plain GA runs on Keane's function",
        {"generations": "the generations of the table of parameters", "hybrid": "for the evaluations of the hybrid"},
        "ours",
        "The report gives the plain GA's result but not its cost.",
    ),
)


def problem_name(problem: str) -> str:
    if problem == "poloni":
        return "Poloni, all cases"
    function, *constrained, size = problem.split("_")
    name = f"{function.capitalize()} with constraints" if constrained else function.capitalize()
    return f"{name}, {size.removeprefix('n')} variables"


def method_name(problem: str, variant: str) -> str:
    """Our further experiments count under the method that they vary."""
    return next(name for start, name in METHODS.items() if variant.startswith(start))


def _runs(problem: str, variant: str) -> int:
    if variant.startswith("hybrid_descent"):
        return RUNS_FOR_A_RARE_SUCCESS if variant == "hybrid_descent" else RUNS_FOR_A_RARE_SUCCESS // 2
    runs = RUNS_FOR_A_RANGE if variant in METHODS else RUNS_FOR_A_MEAN
    cheap = SPENT[problem] < CHEAP_EVALUATIONS and (problem, variant) != (RASTRIGIN, "ga")  # that one runs on
    return CHEAP_FACTOR * runs if cheap else runs


def define(problem: str, variant: str, choose: Choose) -> Plan:
    """A variant is a method, and at most one change of ours.

    `ga_equal` is the plain GA with as many evaluations as the hybrid. `nsga_unshared` has no sharing, and
    `nsga_archived` does not put its elitist front back into the population. `hybrid_climb_until_stuck` climbs as
    section 4.2 says, and not as section 6 counts. Others end in one of `CODINGS` or `LONG_SEARCHES`.
    """
    function = problem.split("_")[0]
    n = int(problem.rpartition("_n")[2])
    runs = _runs(problem, variant)
    detailed = {(QUAGLIARELLA, "nsga"): 1, (RASTRIGIN, "hybrid_descent"): DETAILED}.get((problem, variant), 0)
    options = dict(SETTINGS.get(problem) or SETTINGS[function])
    if variant.endswith(CODINGS):
        variant, _, coding = variant.rpartition("_")
        options |= {"coding": coding[:-2], "bits": int(coding[-2:])}
    else:
        options |= {"coding": choose("coding"), "bits": int(choose("bits"))}
        if (function, variant) == ("keane", "ga") and choose("ga_budget") == "hybrid":
            variant = "ga_equal"

    method = "binary_ga" if variant.startswith("ga") else next(each for each in METHODS if variant.startswith(each))
    change = variant.removeprefix(method).lstrip("_")
    parameters: dict[str, Any] = {"amplitude": 1.0} if function == "rastrigin" else {}
    if "constrained" in problem:
        parameters["constrained"] = True
    if "constrained" in problem or function == "keane":
        options["infeasible"] = choose("infeasible")
    if variant == "nsga_unshared":
        options["sigma_share"] = 0.0
    elif "sigma_share" in options and (method == "nsga" or choose("distance") != "objectives"):
        options["distance"] = choose("distance")
    if method == "nsga":
        options["next_front"] = choose("next_front")
        options["elitist_front"] = "archived" if variant == "nsga_archived" else choose("elitist_front")
    if method == "hybrid_climb":
        options |= CLIMBING[problem] | {"climb_step": choose("climb_step"), "sweeps": change or choose("sweeps")}
    if method == "hybrid_descent":
        options["line_search"] = change or choose("line_search")

    to_optimum = (function, variant) == ("rastrigin", "ga")  # section 6
    if to_optimum or variant == "ga_equal":
        options["generations"] = None
    setup = Setup(
        function,
        n,
        method,
        SPENT[problem] if variant == "ga_equal" else NO_LIMIT if to_optimum else 100 * NO_LIMIT,
        parameters,
        options=options,
        success=AT_OPTIMUM if function == "rastrigin" else None,
        stop_at_success=to_optimum,
        measures=measures if method == "nsga" else None,
    )
    evaluations = 150_000 if to_optimum else 80_000 if variant == "ga" else SPENT[problem]
    seconds = evaluations * (3e-7 if method == "hybrid_climb" else 7e-7)
    return Plan(setup, runs, seconds, detailed)


STUDY = Study(
    "binary-coded genetic algorithms",
    define,
    cells=[
        (RASTRIGIN, "hybrid_descent"),
        (RASTRIGIN, "ga"),
        *((problem, variant) for problem in KEANE for variant in ("ga", "hybrid_climb")),
        *((problem, "nsga") for problem in (*POLONI, QUAGLIARELLA)),
    ],
    extra_cells=[
        *((problem, "ga_equal") for problem in (RASTRIGIN, *KEANE)),
        *((problem, f"nsga_{change}") for change in ("unshared", "archived") for problem in (*POLONI, QUAGLIARELLA)),
        *((problem, f"{variant}_{coding}") for problem, variant in MISSED for coding in CODINGS),
        *((problem, SHORT_CODING) for problem in POLONI[:4]),
        *((RASTRIGIN, f"hybrid_descent_{search}") for search in LONG_SEARCHES),
        *((problem, "hybrid_climb_until_stuck") for problem in KEANE),
    ],
    points=POINTS,
    source=Source(
        "Marco-Blaszka and Désidéri 1999",
        ("Marco-Blaszka, Nathalie", "Désidéri, Jean-Antoine"),
        "Numerical Solution of Optimization Test-Cases by Genetic Algorithms",
        1999,
        "techreport",
        {"institution": "INRIA", "number": "RR-3622", "url": "https://inria.hal.science/inria-00073055"},
        "INRIA research report RR-3622",
    ),
    paper_runs=1,
    column=method_name,
    problem_name=problem_name,
    proposed=[METHODS[each] for each in ("hybrid_descent", "hybrid_climb", "nsga")],
    recommended=[METHODS[each] for each in ("hybrid_descent", "nsga")],  # section 6
    peers={
        "scipy_de": [RASTRIGIN],
        "pycma": [RASTRIGIN, "keane_n20"],
        "pymoo_nsga2": ["poloni_n2", "poloni_constrained_n2", QUAGLIARELLA],
    },
    search_seconds=2.0,
    protocol={problem: Terms(problem, "ga_equal") for problem in (RASTRIGIN, *KEANE)}
    | {problem: Terms(problem, "nsga", SPENT[problem]) for problem in (*POLONI, QUAGLIARELLA)},
)
