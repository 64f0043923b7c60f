"""What Tables 1 to 5 measure, and what sections 4.1.5, 4.2.5, 4.3.5 and 5 conclude."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.study.claims import (
    NEAR,
    PERCENT_WORDS,
    Claim,
    Limits,
    Quantity,
    Reach,
    Row,
    Sample,
    Samples,
    Series,
    about,
    gain,
    of_medians,
    printed_range,
    rate,
    usual,
)

from .study import (
    COARSE_EPSILON0,
    COLUMNS,
    DESCRIBED,
    EPSILON0,
    MU,
    NAMES,
    OPTIMUM,
    PAPER_RUNS,
    SCHEMES,
    SMALL_REACH,
    STUDY,
    TITLES,
    TOLERANCE,
    WITHOUT_RATES,
    evaluations_per_generation,
    with_small_sigma,
)

PLATEAU = 500.0  # the highest value of De Jong's function
REACHES = {
    "sphere": Reach(OPTIMUM["sphere"]),
    "dejong": Reach(OPTIMUM["dejong"], PLATEAU),
    "schwefel": Reach(OPTIMUM["schwefel"]),
}
HEADINGS = {f"{size}lambda{each}": f"λ = {each}" for size in ("", "d20_") for each in (200, 800)}
HEADINGS["d10_lambda200"] = "d = 10"
MUTATIONS = {"onestep": "one-step", "nstep": "n-step"}
SELECTIONS = {"comma": "(μ, λ)", "plus": "(μ + λ)"}
RISE = "rise in the success rate, in percentage points"

# The choices of ours that decide a result, which is therefore inconclusive.
OUR_FIRST_SIGMA = "the first σ (with σ = 1, the runs no longer clearly contradict the claim)"
OUR_RATES = "the learning rates of n-step (μ, λ) on this function (smaller ones come near its results)"

MAIN = [
    (
        "(μ + λ) selection does better than (μ, λ)",
        ["plus_sphere_onestep", "plus_sphere_nstep", "plus_dejong", "plus_dejong_nstep", "plus_nstep"],
    ),
    ("On Schwefel's function, n-step mutation does better than one-step", ["nstep_schwefel", "nstep_schwefel_plus"]),
    ("The best scheme for each function has a high success rate", [f"best_succeeds_{each}" for each in COLUMNS]),
    (
        "The learning rate τ must be neither too large nor too small",
        [
            f"{change}_{problem}{mutation}"
            for change in ("bigtau", "smalltau")
            for problem in COLUMNS
            for mutation in ("_onestep", "")
        ],
    ),
    ("The least step size ε0 sets the accuracy", ["accuracy_follows_epsilon0"]),
]
UNJUDGED = [
    (
        "(μ + λ) takes more processor time than (μ, λ), and n-step more than one-step (sections 4.1.5 and 5)",
        "Processor time depends on the program and the machine, and we have neither of the author's.",
    ),
    (
        "ε0 sets the accuracy on De Jong's and Schwefel's functions too (sections 4.2.5 and 4.3.5)",
        "We varied ε0 only on the sphere.",
    ),
    (
        "On De Jong's function, σ stays large until a minimum is found, and adapts more slowly with n-step mutation "
        "(section 4.2.5)",
        "We did not record σ during the runs, and the report gives no numbers for it.",
    ),
    (
        "On Schwefel's function, a run that fails has most of its coordinates right (sections 4.3 and 4.3.5)",
        "We compared the runs' results, and did not examine their final points.",
    ),
    (
        "A larger population would raise the success rate on Schwefel's function further (section 5)",
        "Neither the report nor we went beyond λ = 800.",
    ),
    (
        "Correlated mutation would be awkward even in few dimensions (section 5)",
        "The report says that it did not test this.",
    ),
]


def cell_name(problem: str, variant: str) -> str:
    mutation, selection, column = variant.split("_", 2)
    return f"{TITLES[problem]}, {NAMES[f'{mutation}_{selection}']}, {HEADINGS[column]}"


def limits(problem: str, variant: str) -> Limits:
    budget = STUDY.cell(problem, variant).setup.budget
    return Limits(PAPER_RUNS, budget, OPTIMUM[problem], OPTIMUM[problem] + TOLERANCE[problem], cut=True)


def _unless_borrowed_rates(quantity: Quantity, samples: Samples) -> Quantity:
    borrowed = samples.reading == DESCRIBED and any(key in WITHOUT_RATES for key in quantity.cells)
    return quantity.but(our_choice=OUR_RATES) if borrowed else quantity


def _with_our_choices(claim: Claim, samples: Samples) -> Claim:
    """As described, a claim is inconclusive if it rests on borrowed rates, or misses only with the large first σ."""
    quantity = _unless_borrowed_rates(claim.quantity, samples)
    twins = [with_small_sigma(key) for key in quantity.cells]
    repeated = all(key in samples.study.extra_cells and samples.has(*key) for key in twins)
    if samples.reading == DESCRIBED and repeated and not quantity.our_choice:
        series = tuple(each._replace(variant=with_small_sigma(each[:2])[1]) for each in quantity.series)
        if claim.is_missed(samples) and not replace(claim, quantity=quantity.but(series=series)).is_missed(samples):
            quantity = quantity.but(our_choice=OUR_FIRST_SIGMA)
    return replace(claim, quantity=quantity)


def judge(row: Row, samples: Samples) -> Quantity:
    """The last digits are cut more often than rounded."""
    quantity = _unless_borrowed_rates(usual(row, samples), samples)
    if row.value:
        quantity = quantity.but(claim=printed_range(row.value, cut=row.statistic != "successes"))
    if quantity.whole:
        return quantity
    own_tolerance = 0.0 if row.problem == "schwefel" else TOLERANCE[row.problem]  # Schwefel's is ours
    return quantity.but(reach=REACHES[row.problem], tolerance=own_tolerance)


def _cells(problem: str, scheme: str, columns: Sequence[str] = (), change: str = "") -> list[tuple[str, str]]:
    """One scheme's cells in these columns of the problem's table, or in all of them."""
    return [(problem, f"{scheme}_{column}{change}") for column in columns or COLUMNS[problem]]


def cost_ratio(samples: Samples) -> float:
    """The evaluations of a run of (μ + λ), over those of (μ, λ)."""
    plus, comma = (samples.cell("sphere", f"onestep_{each}_lambda200").setup.budget for each in ("plus", "comma"))
    return plus / comma


def _at_a_cost(samples: Samples) -> str:
    return f", where (μ + λ) has {cost_ratio(samples):.0f} times the evaluations" if cost_ratio(samples) > 1.5 else ""


def _arrivals(sample: Sample) -> Floats:
    """The evaluations that each run took to reach the tolerance. A run that never does is slower than any other."""
    return np.nan_to_num(sample.values["first_success"], nan=np.inf)


def _generations(samples: Samples, variant: str) -> Series:
    options = samples.cell("sphere", variant).setup.options
    each = evaluations_per_generation(options["popsize"], options["selection"])
    return Series("sphere", variant, "generations", lambda sample: np.ceil((_arrivals(sample) - MU) / each))


def _name(stem: str, case: str, first: str) -> str:
    """The first case of a claim has the claim's own name."""
    return stem if case == first else f"{stem}_{case}"


def _selection(samples: Samples) -> Iterator[Claim]:
    for mutation, case in MUTATIONS.items():
        yield Claim(
            f"plus_sphere_{mutation}",
            "On the sphere, (μ + λ) ends nearer the optimum than (μ, λ) (sections 4.1.5 and 5)",
            f"ratio of the median results{_at_a_cost(samples)}",
            of_medians(np.divide, [("sphere", f"{mutation}_{each}_lambda200") for each in ("plus", "comma")]),
            below=1,
            case=case,
        )
    for name, problem, mutation in (
        ("plus_dejong", "dejong", "onestep"),
        ("plus_dejong_nstep", "dejong", "nstep"),
        ("plus_nstep", "schwefel", "nstep"),
    ):
        both = COLUMNS[problem][:2]  # the report has no n-step (μ + λ) in 10 variables
        plus, comma = (_cells(problem, f"{mutation}_{each}", both) for each in ("plus", "comma"))
        yield Claim(
            name,
            "On the other two functions, (μ + λ) succeeds more often than (μ, λ) (sections 4.2.5, 4.3.5 and 5)",
            f"{RISE}, over both λ{_at_a_cost(samples)}",
            gain(plus, comma),
            above=0,
            case=f"{TITLES[problem]}, {MUTATIONS[mutation]}",
        )
    yield Claim(
        "plus_onestep",
        "The exception is one-step mutation on Schwefel's function, where (μ + λ) gains little (section 4.3.3)",
        f"{RISE}, which must be below {NEAR.points:g}",
        gain(_cells("schwefel", "onestep_plus"), _cells("schwefel", "onestep_comma")),
        below=NEAR.points,
    )


def _mutation() -> Iterator[Claim]:
    both = COLUMNS["schwefel"][:2]
    for selection, case in SELECTIONS.items():
        nstep, onestep = (_cells("schwefel", f"{each}_{selection}", both) for each in ("nstep", "onestep"))
        yield Claim(
            _name("nstep_schwefel", selection, "comma"),
            "On Schwefel's function, n-step succeeds more often than one-step (sections 4.3.5 and 5)",
            f"{RISE}, over both λ",
            gain(nstep, onestep),
            above=0,
            case=case,
        )
    for selection, case in SELECTIONS.items():
        yield Claim(
            _name("nstep_no_gain", selection, "comma"),
            "On De Jong's function, n-step brings no appreciable gain (section 4.2.5)",
            f"{RISE}, over both λ, which must be below {NEAR.points:g}",
            gain(*(_cells("dejong", f"{each}_{selection}") for each in ("nstep", "onestep"))),
            below=NEAR.points,
            case=case,
        )


def _best_schemes() -> Iterator[Claim]:
    best = {
        "sphere": "onestep_plus_lambda200",
        "dejong": "onestep_plus_lambda800",
        "schwefel": "nstep_plus_d20_lambda800",
    }
    for problem, variant in best.items():
        yield Claim(
            f"best_succeeds_{problem}",
            "The best scheme for each function has a high success rate (section 5)",
            "success rate (%) of the scheme that the report prefers",
            rate(problem, variant),
            within=PERCENT_WORDS["high"],
            case=TITLES[problem],
        )


def _speed_on_the_sphere(samples: Samples, faster: str, slower: str) -> Quantity:
    return of_medians(np.divide, [_generations(samples, f"{each}_lambda200") for each in (faster, slower)])


def _sphere(samples: Samples) -> Iterator[Claim]:
    order = ("onestep_plus", "nstep_plus", "onestep_comma", "nstep_comma")
    for (better, worse), case in zip(pairwise(order), ("1st to 2nd", "2nd to 3rd", "3rd to 4th"), strict=True):
        yield Claim(
            f"{better}_before_{worse}",
            f"On the sphere the order is {', '.join(NAMES[each] for each in order)} (section 4.1.5)",
            "ratio of the median results",
            of_medians(np.divide, [("sphere", f"{each}_lambda200") for each in (better, worse)]),
            below=1,
            case=case,
        )
    speed = "ratio of the median generations to reach 1e-6"
    for selection, case in SELECTIONS.items():
        yield Claim(
            _name("onestep_faster", selection, "comma"),
            "On the sphere, one-step converges faster than n-step (section 4.1.5)",
            speed,
            _speed_on_the_sphere(samples, f"onestep_{selection}", f"nstep_{selection}"),
            below=1,
            case=case,
        )
    for mutation, case in MUTATIONS.items():
        yield Claim(
            _name("plus_faster", mutation, "onestep"),
            "On the sphere, (μ + λ) converges faster than (μ, λ) (section 4.1.5)",
            speed + _at_a_cost(samples),
            _speed_on_the_sphere(samples, f"{mutation}_plus", f"{mutation}_comma"),
            below=1,
            case=case,
        )
    costs = [Series("sphere", f"onestep_{each}_lambda200", "first_success", _arrivals) for each in ("plus", "comma")]
    yield Claim(
        "plus_costs_more",
        "On the sphere, (μ + λ) is not worth its processor time (sections 4.1.5 and 5)",
        "its median evaluations to reach 1e-6, divided by those of (μ, λ), with one-step mutation",
        of_medians(np.divide, costs),
        above=1,
        not_judged="the claim is about the processor time of the author's program, which evaluations do not measure",
    )


def _sizes() -> Iterator[Claim]:
    for problem, section in (("dejong", "4.2.5"), ("schwefel", "4.3")):
        small, large = COLUMNS[problem][:2]
        says = f"On {TITLES[problem]}'s function, λ = 800 succeeds more often than λ = 200 (section {section})"
        for scheme in SCHEMES:
            yield Claim(
                _name(f"lambda_{problem}", scheme, SCHEMES[0]),
                says,
                f"{RISE}, for 4 times the evaluations",
                gain(_cells(problem, scheme, [large]), _cells(problem, scheme, [small])),
                above=0,
                case=NAMES[scheme],
            )
    for scheme in SCHEMES[:3]:  # the report has no n-step (μ + λ) in 10 variables
        yield Claim(
            _name("dimension", scheme, SCHEMES[0]),
            "Schwefel's function is easier in 10 variables than in 20 (section 4.3)",
            RISE,
            gain(*(_cells("schwefel", scheme, [each]) for each in ("d10_lambda200", "d20_lambda200"))),
            above=0,
            case=NAMES[scheme],
        )


def _accuracy() -> Claim:
    factor = COARSE_EPSILON0 / EPSILON0["sphere"]
    distances = [
        Series("sphere", variant, "distance", lambda sample: np.sqrt(sample.best))
        for variant in ("onestep_comma_lambda200_coarse", "onestep_comma_lambda200")
    ]
    return Claim(
        "accuracy_follows_epsilon0",
        "On the sphere, the accuracy is proportional to ε0 (sections 4.1.5 and 5)",
        f"factor by which the median distance to the minimiser grows when ε0 is {factor:.0f} times larger",
        of_medians(np.divide, distances),
        within=about(factor),
    )


def _learning_rates() -> Iterator[Claim]:
    """The report does not say how large or small it means, so our factor of ten can confirm this but not refute it.

    Several of these cells hardly ever succeed, so their success rates could show no harm.
    """
    for change, what in (("bigtau", "larger"), ("smalltau", "smaller")):
        for problem, columns in COLUMNS.items():
            for mutation, name in MUTATIONS.items():
                before, after = (_cells(problem, f"{mutation}_plus", columns[:1], end) for end in ("", f"_{change}"))
                yield Claim(
                    _name(f"{change}_{problem}", mutation, "nstep"),
                    f"A much {what} learning rate τ harms the result (sections 4.1.5, 4.2.5, 4.3.5 and 5)",
                    f"factor by which the median result of (μ + λ) grows when τ and τ' are ten times {what}",
                    of_medians(np.divide, [*after, *before]),
                    above=1,
                    case=f"{TITLES[problem]}, {name}",
                    refutable=False,
                )


def _box() -> Iterator[Claim]:
    for mutation, case in MUTATIONS.items():
        wrapped, clipped = (_cells("dejong", f"{mutation}_plus", ["lambda200"], end) for end in ("", "_clip"))
        yield Claim(
            _name("wrapping", mutation, "onestep"),
            "On De Jong's function, wrapping around the box does better than clipping to it (section 4.2)",
            "median result of (μ + λ) with wrapping, divided by that with clipping",
            of_medians(np.divide, [*wrapped, *clipped]),
            below=1,
            case=case,
        )
    for scheme in SCHEMES:
        yield Claim(
            _name("small_box", scheme, SCHEMES[0]),
            "In a smaller box, λ = 200 would nearly always succeed on De Jong's function (section 4.2, a conjecture)",
            f"success rate (%) in a box of ±{SMALL_REACH}",
            rate("dejong", f"{scheme}_lambda200_smallbox"),
            within=PERCENT_WORDS["high"],
            case=NAMES[scheme],
            refutable=False,  # the report does not say how small the box would be
        )


def _all_claims(samples: Samples) -> Iterator[Claim]:
    """No case averages over schemes, since one may show no effect where another shows a total one."""
    yield from _selection(samples)
    yield from _mutation()
    yield from _best_schemes()
    yield _accuracy()
    yield from _sphere(samples)
    yield from _sizes()
    if samples.reading == DESCRIBED:  # our experiments on τ and on the box are run in this version only
        yield from _learning_rates()
        yield from _box()


def claims(samples: Samples) -> Iterator[Claim]:
    return (_with_our_choices(claim, samples) for claim in _all_claims(samples))
