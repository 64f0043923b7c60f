"""The report's results are sentences with no number of runs, so each is a range for our estimate to lie in."""

from collections.abc import Iterator

import numpy as np

from optrepro.workflows.study.claims import (
    MUCH_SMALLER,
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

from .study import HARD, INTEGERS, POPSIZES, ROTATED, N

PRINTED_BOUND = (1 / N) ** (1 / N)
SMALL_SIGMA = (HARD[1], "plain_lambda100_small_sigma0")


def problem_name(problem: str) -> str:
    shape = "rotated" if problem.startswith("rotated") else "axis-parallel"
    return f"{shape}, integer {', '.join(map(str, INTEGERS[problem]))}" if INTEGERS[problem] else f"{shape}, continuous"


def variant_name(variant: str) -> str:
    kind, population, *change = variant.split("_")
    return f"{kind}, λ = {population.removeprefix('lambda')}" + (", small σ0" if change else "")


def cell_name(problem: str, variant: str) -> str:
    return variant_name(variant)


def judge(row: Row, samples: Samples) -> Quantity:
    if row.statistic == "success_probability":
        return rate(row.problem, row.variant, whole=1).but(claim=Range(0, PRINTED_BOUND))
    if row[1:3] == SMALL_SIGMA:
        large = samples(row.problem, "plain_lambda100").percent
        note = f"taken as at most half of our {large:.1f}% with sigma0=10"
        return rate(*SMALL_SIGMA).but(claim=Range(0, MUCH_SMALLER * large), note=note)
    if row.statistic == "evaluations_over_handling_lambda10":
        both = (row.variant, "handling_lambda10")
        return of_means(np.divide, [(row.problem, each, "successful_evaluations") for each in both])
    return usual(row, samples)


def claims(samples: Samples) -> Iterator[Claim]:
    plain = [(HARD[1], "plain_lambda10")]
    yield Claim(
        "handling_rescues",
        "The integer handling raises the chance of success from below 1% to 100% (section 5)",
        "points gained with variables 1, 2, 4 and 7 integer",
        gain([(HARD[1], "handling_lambda10")], plain),
        within=(98.5, 100),
    )
    yield Claim(
        "population_rescues",
        "A population of 100 has a similar effect (section 4)",
        "points gained over λ = 10, without handling",
        gain([(HARD[1], "plain_lambda100")], plain),
        within=(80, 100),
    )
    yield Claim(
        "small_sigma0_harms",
        "But with a small initial step size its chance of success is much smaller (section 4)",
        "the rate with σ0 = 0.1, over that with σ0 = 10",
        of_means(np.divide, [(*SMALL_SIGMA, "success"), (HARD[1], "plain_lambda100", "success")]),
        below=MUCH_SMALLER,
        note="The report does not say how small",
    )
    yield Claim(
        "sensitive_is_easier",
        "Integer variables of higher sensitivity are the easier case (section 4)",
        "points by which variables 2, 5, 8 beat 1, 4, 7, without handling",
        gain([("ellipsoid_int_2_5_8", "plain_lambda10")], [(HARD[0], "plain_lambda10")]),
        above=0,
        problem=HARD[0],
    )
    yield Claim(
        "population_solves_rotated",
        "A population of 500 solves the rotated problem in about half of the runs (section 4)",
        "success (%), with a new rotation for each run",
        rate(ROTATED, "plain_lambda500"),
        within=about(50, percent=True),
    )
    yield Claim(
        "handling_helps_rotated",
        "On the rotated problem the handling raises a small success rate in some cases (section 4)",
        f"points gained, over {len(POPSIZES)} population sizes",
        gain(*([(ROTATED, f"{kind}_lambda{size}") for size in POPSIZES] for kind in ("handling", "plain"))),
        above=0,
        refutable=False,
    )
