"""The cells of Tables 1 to 5, those that test the conclusions, and the points that the report leaves open."""

from functools import partial
from typing import Any

from optrepro.workflows.study import Choose, Plan, Point, Setup, Source, Study, Terms

MU = 30
GENERATIONS = 1200
PAPER_RUNS = 30
DESCRIBED = "textbook"  # the reading that keeps to the text; the default one is fitted to the tables

# A cell's runs follow from what is asked of them.
RUNS_FOR_A_TABLE = 60  # a prediction for 30 runs is then 22% wider than endless runs would make it
RUNS_FOR_A_RARE_EVENT = 200  # on De Jong's function with λ = 200, the published rows turn on 1 run in 30
RUNS_FOR_A_CONTRAST = 30  # a 99% interval of at most ±24 percentage points, where only a large effect is looked for
# A cell that only the fitted version has gets half the runs, but no fewer than the report's 30.
FITTED_SHARE = 0.5

NAMES = {
    "onestep_comma": "one-step (μ, λ)",
    "nstep_comma": "n-step (μ, λ)",
    "onestep_plus": "one-step (μ + λ)",
    "nstep_plus": "n-step (μ + λ)",
}
SCHEMES = tuple(NAMES)
TITLES = {"sphere": "Sphere", "dejong": "De Jong", "schwefel": "Schwefel"}
TIMED = {"sphere": "lambda200", "dejong": "lambda800"}  # Figures 10, 11 and 21
COLUMNS = {
    "sphere": ("lambda200",),
    "dejong": ("lambda200", "lambda800"),
    "schwefel": ("d20_lambda200", "d20_lambda800", "d10_lambda200"),
}
CELLS = [(problem, f"{scheme}_{column}") for problem in COLUMNS for scheme in SCHEMES for column in COLUMNS[problem]]
FUNCTIONS = {"sphere": "sphere", "dejong": "dejong5", "schwefel": "schwefel"}
OPTIMUM = {"sphere": 0.0, "dejong": 0.9980038377, "schwefel": 0.0}
REACH = {"sphere": 10.0, "dejong": 65536.0, "schwefel": 500.0}
TOLERANCE = {"sphere": 1e-6, "dejong": 0.01, "schwefel": 10.0}
EPSILON0 = {"sphere": 1e-4, "dejong": 0.01, "schwefel": 0.1}
TAUS = {"sphere": (0.2, 0.1), "dejong": (0.15, 0.05), "schwefel": (1.25, 0.25)}
SCHWEFEL_NSTEP_TAUS = {"large": (1.5, 0.15), "small": (0.2, 0.1)}

# Changes that test the report's conclusions. Each is the last word of a variant, and is run as described.
TAU_FACTORS = {"bigtau": 10.0, "smalltau": 0.1}
COARSE_EPSILON0 = 0.01
SMALL_REACH = 65.536

# Changes that show how much the described version owes to two points that the report leaves open.
OTHER_CHOICES = {
    "sigma1": {"first_sigma": "one"},
    "textbooksigma1": {"plus": "plus", "first_sigma": "one"},
    "parents": {"plus": "mutated_parents"},
}
# The other first σ is tried on every cell of these functions. On the sphere the two are the same.
MULTIMODAL = ("dejong", "schwefel")
# The other meaning of (μ + λ) is tried on these: a problem, a mutation and a column.
CONTRASTS = (
    ("dejong", "onestep", "lambda200"),
    ("dejong", "nstep", "lambda200"),
    ("schwefel", "nstep", "d20_lambda200"),
)
# The report gives no learning rates for these cells. As described, σ explodes in them whatever its first value.
WITHOUT_RATES = [("schwefel", f"nstep_comma_{column}") for column in COLUMNS["schwefel"]]

POINTS = (
    Point(
        "plus",
        "What (μ + λ) selection is",
        {
            "pool": "the λ children and a copy of both parents of each are all mutated; the best μ of these 3λ survive",
            "plus": "the μ parents compete unchanged, as in the textbook",
            "mutated_parents": "the μ parents are added once, and mutated",
        },
        "inferred",
        "Step 5 of section 3.2 mutates after the parents are added, but section 4.1.5 sorts μ + λ individuals and "
        "lets good parents pass on. The number 3λ comes from the results alone.",
        contrary=("pool",),
    ),
    Point(
        "result",
        "A run's result",
        {"last": "the best survivor of the last generation", "best": "the best point ever seen"},
        "inferred",
        "The published values on the sphere match those of the last generation.",
    ),
    Point(
        "sphere_dimension",
        "The sphere's dimension",
        {"25": "25", "20": "20", "30": "30"},
        "inferred",
        "The report does not give it. Its τ of 0.2 is 1/√25, and the results agree.",
    ),
    Point(
        "dejong_sum",
        "Where 1/K enters De Jong's sum",
        {"last": "last", "first": "first, as equation (2) is printed"},
        "inferred",
        "The formula is the same, but rounding decides how far from the wells the plateau still slopes.",
    ),
    Point(
        "comma_taus",
        "τ and τ' for n-step (μ, λ) on Schwefel",
        {"small": "0.2 and 0.1, the sphere's pair", "large": "1.5 and 0.15, as for (μ + λ)"},
        "inferred",
        "The report gives no values for this scheme. Section 4.3.5 says that its n-step values were far from the "
        "textbook's, and the larger pair is the only one that it prints for n-step mutation on this function. Only "
        "the smaller pair comes near the published results.",
        contrary=("small",),
    ),
    Point(
        "first_sigma",
        "The first σ",
        {"tenth": "a tenth of the box's half-width", "one": "1"},
        "ours",
        "The report does not give it. Both were run, and neither gives its tables as described.",
    ),
)


def evaluations_per_generation(popsize: int, selection: str) -> int:
    return popsize + {"pool": 2 * popsize, "mutated_parents": MU}.get(selection, 0)


def with_small_sigma(cell: tuple[str, str]) -> tuple[str, str]:
    """The extra cell that repeats this one with a first σ of 1."""
    problem, variant = cell
    return problem, f"{variant}_{'textbooksigma1' if 'plus' in variant else 'sigma1'}"


def _taus(problem: str, mutation: str, selection: str, choose: Choose) -> tuple[float, float]:
    if problem == "schwefel" and mutation == "nstep":  # the large pair is in the sample output of appendix B
        return SCHWEFEL_NSTEP_TAUS[choose("comma_taus") if selection == "comma" else "large"]
    return TAUS[problem]


def _choice(fixed: dict[str, str], choose: Choose, point: str) -> str:
    return fixed.get(point) or choose(point)


def _runs(problem: str, variant: str, change: str) -> int:
    if problem == "dejong" and change.endswith("sigma1"):  # the verdict on the main claim turns on these
        return RUNS_FOR_A_TABLE
    judged = not change and variant != "nstep_plus_d10_lambda200" and (problem, variant) not in WITHOUT_RATES
    if not judged:  # our own experiment, or one for which the report gives no result or no learning rates
        return RUNS_FOR_A_CONTRAST
    return RUNS_FOR_A_RARE_EVENT if problem == "dejong" and variant.endswith("lambda200") else RUNS_FOR_A_TABLE


def define(problem: str, variant: str, choose: Choose) -> Plan:
    """A variant is the mutation, the selection, any dimension, λ, and at most one change."""
    mutation, selection, *words = variant.split("_")
    if problem == "schwefel":
        dimension = int(words.pop(0).removeprefix("d"))
    else:
        dimension = int(choose("sphere_dimension")) if problem == "sphere" else 2
    popsize = int(words[0].removeprefix("lambda"))
    change = "".join(words[1:])
    choose = partial(_choice, OTHER_CHOICES.get(change, {}), choose)
    reach = SMALL_REACH if change == "smallbox" else REACH[problem]
    tau, tau_prime = (TAU_FACTORS.get(change, 1) * each for each in _taus(problem, mutation, selection, choose))
    options: dict[str, Any] = {
        "mu": MU,
        "popsize": popsize,
        "generations": GENERATIONS,
        "mutation": mutation,
        "selection": "comma" if selection == "comma" else choose("plus"),
        "tau": tau,
        "tau_prime": tau_prime,
        "epsilon0": COARSE_EPSILON0 if change == "coarse" else EPSILON0[problem],
        "sigma0": 0.1 * reach if choose("first_sigma") == "tenth" else 1.0,
        "boundary": "clip" if change == "clip" else "wrap",
    }
    budget = MU + GENERATIONS * evaluations_per_generation(popsize, options["selection"])
    setup = Setup(
        FUNCTIONS[problem],
        dimension,
        "es",
        budget,
        parameters={"constant_last": choose("dejong_sum") == "last"} if problem == "dejong" else {},
        bounds=(-reach, reach),
        options=options,
        success=OPTIMUM[problem] + TOLERANCE[problem],
        optimum=OPTIMUM[problem],
        result=choose("result"),
    )
    fitted = options["selection"] == "pool" or ((problem, variant) in WITHOUT_RATES and choose("comma_taus") == "small")
    runs = _runs(problem, variant, change)
    if fitted:
        runs = max(round(FITTED_SHARE * runs), PAPER_RUNS)
    seconds = budget * 1e-9 * (85 + dimension * (9 if mutation == "onestep" else 15))
    # The convergence figures show the sphere and De Jong's function only, as described.
    detailed = PAPER_RUNS if problem in TIMED and not change and not fitted else 0
    return Plan(setup, runs, seconds, detailed)


STUDY = Study(
    "self-adaptive evolution strategies",
    define,
    cells=CELLS,
    extra_cells=[
        *(
            (problem, f"{scheme}_{COLUMNS[problem][0]}_{change}")
            for problem in COLUMNS
            for scheme in SCHEMES[2:]
            for change in TAU_FACTORS
        ),
        ("sphere", "onestep_comma_lambda200_coarse"),
        *(("dejong", f"{scheme}_lambda200_clip") for scheme in SCHEMES[2:]),
        *(("dejong", f"{scheme}_lambda200_smallbox") for scheme in SCHEMES),
        *((problem, f"{mutation}_plus_{column}_parents") for problem, mutation, column in CONTRASTS),
        *(with_small_sigma(key) for key in CELLS if key[0] in MULTIMODAL and key not in WITHOUT_RATES[1:]),
    ],
    extra_readings=lambda problem, variant: (DESCRIBED,),
    points=POINTS,
    described=DESCRIBED,
    readings={DESCRIBED: {"plus": "plus", "comma_taus": "large"}},
    source=Source(
        "Montiel 2012",
        ("Montiel Argai, Victor",),
        "Problem 2. Evolutionary Strategies",
        2012,
        "misc",
        {"howpublished": "Course report", "month": "January"},
        "Course report",
    ),
    paper_runs=PAPER_RUNS,
    column=lambda problem, variant: NAMES["_".join(variant.split("_")[:2])],
    problem_name=TITLES.__getitem__,
    recommended=[NAMES[each] for each in SCHEMES[2:]],  # section 5: (μ + λ) is superior
    repeats=("sr", "mbf"),
    peers={"pycma": None, "scipy_lbfgsb": ["sphere", "schwefel_d10"]},
    timed=[(problem, f"{scheme}_{column}") for problem, column in TIMED.items() for scheme in SCHEMES],
    search_seconds=1.5,
    protocol={
        "sphere": Terms("sphere", "onestep_comma_lambda200"),
        "dejong": Terms("dejong", "onestep_comma_lambda200"),
        "schwefel_d20": Terms("schwefel", "onestep_comma_d20_lambda200"),
        "schwefel_d10": Terms("schwefel", "onestep_comma_d10_lambda200"),
    },
)
