"""The report's results are sentences with no number of runs, so each is a range for our estimate to lie in."""

from collections.abc import Iterator

import numpy as np

from optrepro.workflows.study.claims import (
    MUCH_SMALLER,
    PERCENT_WORDS,
    Claim,
    Quantity,
    Range,
    Row,
    Samples,
    about,
    gain,
    of_means,
    rate,
    usual,
)

from .study import HARD, INTEGERS, POPSIZES, ROTATED, N, variant_name

PRINTED_BOUND = (1 / N) ** (1 / N)
EASIER = "ellipsoid_int_2_5_8"
SMALL_SIGMA = (HARD[1], "plain_lambda100_small_sigma0")
LARGE_POPULATION = (ROTATED, "plain_lambda500")

# The choices of ours that decide a result, which is therefore inconclusive.
OUR_STEP_SIZE = 'how small the step size is, and what "much smaller" means'
OUR_ROTATION = "which rotation it used"
OUR_CASES = "which cases it found"

MAIN = [
    ("The integer handling raises the chance of success from below 1% to 100%", ["handling_rescues"]),
    (
        "It keeps CMA-ES from staying stuck on one value of an integer variable",
        ["handling_helps_2_5_8", "handling_helps_1_4_7", "handling_helps_1_2_4_7"],
    ),
]
UNJUDGED = [
    (
        "Leaving integer variables out of the step-size update keeps the step size from fluctuating (abstract)",
        "The report has no experiment on this part alone, and we ran the two modifications only together.",
    ),
    (
        "The scheme applies to any discretised variable, but is not very sensible for one with fewer than about 10 "
        "values (section 5)",
        "The report's experiments, and ours, have only unbounded integer variables.",
    ),
    (
        "A small initial step size does most harm if integer variables of low index prevail (section 4)",
        "The report names no cases, and we ran only two. The further experiments give the rates for both.",
    ),
    (
        "Integer variables make the rotated ellipsoid highly multimodal (section 4)",
        "We measured success rates, and did not count local optima.",
    ),
]


def cell_name(problem: str, variant: str) -> str:
    return variant_name(variant)


def judge(row: Row, samples: Samples) -> Quantity:
    if row.statistic == "success_probability":
        return rate(row.problem, row.variant, whole=1).but(claim=Range(0, PRINTED_BOUND))
    if (row.problem, row.variant) == SMALL_SIGMA:
        with_large_sigma = samples(row.problem, "plain_lambda100").percent
        return rate(*SMALL_SIGMA).but(claim=Range(0, MUCH_SMALLER * with_large_sigma), our_choice=OUR_STEP_SIZE)
    if (row.problem, row.variant) == LARGE_POPULATION:
        return usual(row, samples).but(our_choice=OUR_ROTATION)
    if row.statistic == "evaluations_over_handling_lambda10":
        both = (row.variant, "handling_lambda10")
        return of_means(np.divide, [(row.problem, each, "successful_evaluations") for each in both])
    return usual(row, samples)


def _handling() -> Iterator[Claim]:
    yield Claim(
        "handling_rescues",
        "The integer handling raises the chance of success from below 1% to 100% (section 5)",
        "rise in the success rate with variables 1, 2, 4 and 7 integer, in percentage points",
        gain([(HARD[1], "handling_lambda10")], [(HARD[1], "plain_lambda10")]),
        within=(98.5, 100),
    )
    for problem in (EASIER, *HARD):
        yield Claim(
            f"handling_helps_{problem.removeprefix('ellipsoid_int_')}",
            "It keeps CMA-ES from staying stuck on one value of an integer variable (section 5)",
            "rise in the success rate on the axis-parallel ellipsoid, in percentage points",
            gain([(problem, "handling_lambda10")], [(problem, "plain_lambda10")]),
            above=0,
            case=f"variables {', '.join(map(str, INTEGERS[problem]))}",
        )
    yield Claim(
        "sensitive_is_easier",
        "Integer variables of higher sensitivity are the easier case (section 4)",
        "lead in success rate of integer variables 2, 5, 8 over 1, 4, 7, without handling, in percentage points",
        gain([(EASIER, "plain_lambda10")], [(HARD[0], "plain_lambda10")]),
        above=0,
        problem=HARD[0],
    )


def _large_population() -> Iterator[Claim]:
    yield Claim(
        "population_rescues",
        "A population of 100 has, at first sight, a similar effect to the handling (section 4)",
        "rise in the success rate from λ = 10 to λ = 100, with variables 1, 2, 4 and 7 integer, in percentage points",
        gain([(HARD[1], "plain_lambda100")], [(HARD[1], "plain_lambda10")]),
        within=PERCENT_WORDS["high"],
    )
    ratio = of_means(np.divide, [(*SMALL_SIGMA, "success"), (HARD[1], "plain_lambda100", "success")])
    yield Claim(
        "small_sigma0_harms",
        "With a small initial step size, that population's chance of success is much smaller (section 4)",
        "success rate with σ0 = 0.1, divided by that with σ0 = 10",
        ratio.but(our_choice=OUR_STEP_SIZE),
        below=MUCH_SMALLER,
    )


def _rotated() -> Iterator[Claim]:
    yield Claim(
        "population_solves_rotated",
        "A population of 500 solves the rotated problem in about half of the runs (section 4)",
        "success rate (%), with a new rotation for each run",
        rate(*LARGE_POPULATION).but(our_choice=OUR_ROTATION),
        within=about(50, percent=True),
    )
    yield Claim(
        "handling_fails_rotated",
        "The handling alone does not solve the rotated problem (section 4)",
        "success rate (%) with λ = 10",
        rate(ROTATED, "handling_lambda10"),
        within=PERCENT_WORDS["low"],
    )
    with_handling = [(ROTATED, f"handling_lambda{size}") for size in POPSIZES]
    without = [(ROTATED, f"plain_lambda{size}") for size in POPSIZES]
    yield Claim(
        "handling_helps_rotated",
        "On the rotated problem the handling raises a small success rate in some cases (section 4)",
        f"mean rise in the success rate over {len(POPSIZES)} population sizes, in percentage points",
        gain(with_handling, without).but(our_choice=OUR_CASES),
        above=0,
        refutable=False,
    )


def claims(samples: Samples) -> Iterator[Claim]:
    yield from _handling()
    yield from _large_population()
    yield from _rotated()
