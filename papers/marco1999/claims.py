"""Each number comes from one run, so it is judged by where it falls among ours. Sections 3.3 and 6 have the claims."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from optrepro.workflows.study.claims import (
    EXACT,
    SINGLE,
    Claim,
    Limits,
    Quantity,
    Range,
    Row,
    Samples,
    Series,
    about,
    of_means,
    rate,
    usual,
)

from .study import AT_OPTIMUM, KEANE, METHODS, NO_LIMIT, POLONI, QUAGLIARELLA, RASTRIGIN, SPENT

PLAIN_COST = 100_000  # of the plain GA on Rastrigin's function, by section 6


def case_name(problem: str) -> str:
    if problem == "poloni":
        return "Poloni, all cases"
    function, *kind, size = problem.split("_")
    return ", ".join([function.capitalize(), *kind, f"n = {size[1:]}"])


def cell_name(problem: str, variant: str) -> str:
    return case_name(problem) if variant == "nsga" else f"{case_name(problem)}, {METHODS[variant]}"


def limits(problem: str, variant: str) -> Limits:
    return Limits(1, SPENT[POLONI[0] if problem == "poloni" else problem])


def judge(row: Row, samples: Samples) -> Quantity:
    if row.statistic == "evaluations":  # plain arithmetic
        cases = POLONI if row.problem == "poloni" else [row.problem]
        return Quantity(EXACT, tuple(Series(each, row.variant, "evaluations") for each in cases), 1)
    if row.statistic == "evaluations_to_optimum":
        note = f"{samples(row.problem, row.variant).successes} of our runs arrive within {NO_LIMIT:,} evaluations"
        return Quantity(SINGLE, (Series(row.problem, row.variant, "evaluations_to_success"),), 1, note=note)
    quantity = usual(row, samples).but(inferred=row.statistic == "front_size")
    return quantity.but(claim=Range(0.0, AT_OPTIMUM, AT_OPTIMUM)) if row.value == "0" else quantity


def _single_objective(samples: Samples) -> Iterator[Claim]:
    yield Claim(
        "hybrid_finds_optimum",
        "With descent, the GA finds Rastrigin's global optimum in about 7,600 evaluations (6)",
        "runs that do (%); we ask for half",
        rate(RASTRIGIN, "hybrid_descent"),
        above=50,
    )
    most = about(PLAIN_COST).high
    arrives = Series(
        RASTRIGIN, "ga", "arrives", lambda sample: (sample.measure("evaluations_to_success") <= most).astype(float)
    )
    yield Claim(
        "ga_finds_optimum",
        "The plain GA finds it in about 100,000 evaluations (6)",
        f"runs that do within {most:,.0f} (%); we ask for half",
        rate(RASTRIGIN, "ga").but(series=(arrives,)),
        above=50,
    )
    for problem, hybrid in ((RASTRIGIN, "hybrid_descent"), *((each, "hybrid_climb") for each in KEANE)):
        order = ("ga_equal", hybrid) if problem == RASTRIGIN else (hybrid, "ga_equal")
        yield Claim(
            f"hybrid_wins_{problem}",
            "A hybrid does better than the plain GA (4.3, 6)",
            "its gain in the mean result, at equal cost",
            of_means(np.subtract, [(problem, variant) for variant in order]),
            above=0,
            case=case_name(problem).replace(", n = ", " "),
        )


def _ratio_of_halves(*means: Any) -> Any:
    return sum(means[: len(means) // 2]) / sum(means[len(means) // 2 :])


def _slope(a: Any, b: Any, c: Any, d: Any) -> Any:
    return (3 * (d - a) + c - b) / 10


def _fronts() -> Iterator[Claim]:
    for name, cases in (("Poloni", POLONI), ("Quagliarella", (QUAGLIARELLA,))):
        series = [(each, variant, "unevenness") for variant in ("nsga", "nsga_unshared") for each in cases]
        yield Claim(
            f"sharing_evens_{name.lower()}",
            "Sharing gives an even front (3.3.2, 6; we test it against no sharing)",
            "the unevenness with sharing, over that without",
            of_means(_ratio_of_halves, series),
            below=1,
            case=name,
            problem=name.lower(),
        )
    measure = "individuals gained for each doubling of n, by least squares"
    grows, shrinks = (
        of_means(_slope, [(each, "nsga", "front_size") for each in part]) for part in (POLONI[:4], POLONI[4:])
    )
    yield Claim(
        "fronts_grow",
        "Without constraints, Poloni's front grows with n (3.3)",
        measure,
        grows,
        above=0,
        problem="poloni",
    )
    yield Claim(
        "fronts_shrink", "With constraints, it shrinks as n grows (3.3)", measure, shrinks, below=0, problem="poloni"
    )


def claims(samples: Samples) -> Iterator[Claim]:
    yield from _single_objective(samples)
    yield from _fronts()
