"""What Tables 1 to 7 measure, and what the abstract and sections 4.1.3, 4.2.3 and 5 conclude."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.study.claims import (
    NEAR,
    Claim,
    Limits,
    Quantity,
    Range,
    Reach,
    Row,
    Sample,
    Samples,
    Series,
    gain,
    of_means,
    of_medians,
    printed_range,
    usual,
)

from .functions import FINAL, FUNCTIONS, LARGE, SMALL
from .imp import IMP_TABLES, cost, imp, printed
from .points import DECIDED_BY_A_CHOICE, WRITTEN
from .study import (
    CORE_OF,
    LARGE_BUDGET,
    LARGE_METHODS,
    NO_CORE,
    OWN_METHODS,
    PAPER_RUNS,
    QUOTED,
    SMALL_BUDGET,
)

TOLERANCE = FINAL[1]  # of rule (19) on the large problems, whose minima are all 0
MOST_DECADES = 32  # no value in the box of a large problem is more powers of ten above the tolerance
LEADERS = ("SMA2", "SMA3")
LAYERED_EVOLUTION = ("GMA", "CMA", "DMA")
PREFERRED = (*LEADERS, *LAYERED_EVOLUTION)  # by section 5
LARGE_LAYERED = tuple(method for method in LARGE_METHODS if method in CORE_OF)
STAND_IN = "the rerun's CRS, the core of CMA, is a stand-in for the paper's"

# The name of each set, its problems, its budget and its layered methods.
SETS = (("small", SMALL, SMALL_BUDGET, tuple(CORE_OF)), ("large", LARGE, LARGE_BUDGET, LARGE_LAYERED))


def improvement_claims(method: str, size: str) -> list[str]:
    """The names of the claims that this layered method improves on its core."""
    if size == "large":
        return [f"{method}_{what}_large" for what in ("succeeds_more", "costs_less", "more_precise")]
    if method == "GMA":  # the paper says that it succeeds as often as GA, not more often
        return ["GMA_costs_less_small"]
    return [f"{method}_succeeds_more_small", f"{method}_costs_less_small"]


MAIN = [
    (
        "The layers improve their core algorithm, in 2 to 10 variables",
        [name for method in CORE_OF for name in improvement_claims(method, "small")],
    ),
    (
        "The layers improve their core algorithm, in 50 to 1,000 variables",
        [name for method in LARGE_LAYERED for name in improvement_claims(method, "large")],
    ),
    ("Layered steepest descent does best of all the methods compared", ["sma_best_small", "sma_best_large"]),
    ("SMA2, SMA3, GMA, CMA and DMA are the layered methods to prefer", ["preferred_small"]),
]
UNJUDGED = [
    (
        "GMA, CMA and DMA are good alternatives to DTS, DE, CRS and CGR (5), and to SMA3 without gradients (4.2.3)",
        "It names no measure. The comparisons of success rates in section 4.1.3, on which it rests, are judged above.",
    ),
    (
        "The layers gain less on the large problems than on the small ones (4.2.3)",
        "It compares the entries of Tables 3 and 7, and our copy has lost Table 7. We regenerate both.",
    ),
    (
        "A successful run generally takes fewer evaluations with the layers than without (4.1.3 and 4.2.3)",
        "The paper warns that this leaves out the failed runs. We judge its measure Imp, which counts them.",
    ),
    (
        "Remarks on single methods and functions, such as that SMA1 succeeds least of the layered ones (4.1.3, 4.2.3)",
        "They describe entries of the tables, which we judge one by one.",
    ),
    (
        "The heavy ball can reach any point from a suitable first velocity (Theorem 1)",
        "It is a theorem, and we did not check its proof.",
    ),
    (
        "SMA2 and GMA have served on industrial design problems (Remark 5)",
        "Those problems are in other papers.",
    ),
]


def _mean_value(row: Row, samples: Samples) -> Quantity:
    """Table 6 prints 1e-6 where every run ends at the stopping tolerance, so that value means "at most 1e-6"."""
    quantity = usual(row, samples)
    if row.value and float(row.value) == TOLERANCE:
        return quantity.but(claim=Range(0.0, printed_range(row.value).high, TOLERANCE))
    return quantity


def judge(row: Row, samples: Samples) -> Quantity:
    if row.statistic == "imp_percent":
        problems, budget = IMP_TABLES[row.table][:2]
        return imp(samples, problems, budget, CORE_OF[row.variant], row.variant).but(runs=PAPER_RUNS)
    if row.statistic == "mean_final_value":
        return _mean_value(row, samples)
    if row.variant == "DTS":
        return usual(row, samples).but(
            our_choice="the rerun's DTS is rebuilt from memory, without its authors' description"
        )
    return usual(row, samples)


def cell_name(problem: str, method: str) -> str:
    return f"{method} on {problem}" if problem in FUNCTIONS else method


def limits(problem: str, method: str) -> Limits | None:
    """What a cell's published numbers must keep to. The quoted methods were run elsewhere, under other limits."""
    if problem not in FUNCTIONS or method in QUOTED:
        return None
    budget = SMALL_BUDGET if problem in SMALL else LARGE_BUDGET
    return Limits(PAPER_RUNS, budget, 0.0, FUNCTIONS[problem].target())


def _cells(problems: Collection[str], *methods: str) -> list[tuple[str, str]]:
    return [(problem, method) for method in methods for problem in problems]


def _success_rates(*methods: str) -> list[tuple[str, str, str]]:
    return [(problem, method, "success") for problem, method in _cells(SMALL, *methods)]


def _decades(sample: Sample) -> Floats:
    """How many powers of ten each run's final value lies above the tolerance."""
    return np.log10(np.maximum(sample.best / TOLERANCE, 1.0))


def _final_values(*methods: str) -> list[Series]:
    return [Series(*cell, "decades", _decades, reach=Reach(0, MOST_DECADES)) for cell in _cells(LARGE, *methods)]


def _precision_gained(method: str) -> Quantity:
    """The digits by which a layered method ends nearer to the minimum than its core, as a mean over the runs."""
    return of_means(np.subtract, _final_values(CORE_OF[method], method)).but(pooled=len(LARGE))


def _final_ratio(method: str) -> Quantity:
    """Its median final values over those of the best other method, as geometric means over the problems."""

    def ratio(own: Any, *others: Any) -> Any:
        return 10 ** (own - np.min(others, axis=0))

    others = [each for each in LARGE_METHODS if each != method]
    return of_medians(ratio, _final_values(method, *others)).but(pooled=len(LARGE))


def _improvements(samples: Samples) -> Iterator[Claim]:
    for size, problems, budget, methods in SETS:
        section = "4.1.3" if size == "small" else "4.2.3"
        for method in methods:
            name = f"{method}_succeeds_more_{size}"
            if name in improvement_claims(method, size):
                yield Claim(
                    name,
                    f"The layers raise the success rate of their core on the {size} problems ({section})",
                    "rise in the mean over the problems, in percentage points",
                    gain(_cells(problems, method), _cells(problems, CORE_OF[method])),
                    above=0,
                    case=method,
                    problem=size,
                )
        for method in methods:
            yield Claim(
                f"{method}_costs_less_{size}",
                f"The layers save evaluations on the {size} problems ({section})",
                "evaluations saved (Imp, %), with a failed run charged the whole budget",
                imp(samples, problems, budget, CORE_OF[method], method),
                above=0,
                case=method,
                note="The paper's Tables 1 to 3 imply that charge",
                problem=size,
            )
    for method in LARGE_LAYERED:
        yield Claim(
            f"{method}_more_precise_large",
            "The layers give more precise results (abstract; only Table 6, on the large problems, measures this)",
            "decimal digits gained in the final value",
            _precision_gained(method),
            above=0,
            case=method,
            problem="large",
        )


def _leaders(samples: Samples) -> Iterator[Claim]:
    """Against DTS and CGR these use the numbers that the paper quotes, so that our reconstructions decide nothing."""
    quoted = min(fmean(cost(samples, each, method, SMALL_BUDGET).own or 0.0 for each in SMALL) for method in QUOTED)
    others = [method for method in OWN_METHODS if method not in LEADERS]

    def saving(*costs: Any) -> Any:
        dearer_leader = np.max(costs[: len(LEADERS)], axis=0)
        cheapest_other = np.minimum(np.min(costs[len(LEADERS) :], axis=0), quoted)
        return 100 * (1 - dearer_leader / cheapest_other)

    costs = [cost(samples, problem, method, SMALL_BUDGET) for problem, method in _cells(SMALL, *LEADERS, *others)]
    yield Claim(
        "sma_best_small",
        "SMA2 and SMA3 need the fewest evaluations on the small problems (4.1.3)",
        "evaluations that the slower of the two saves over the best other method (%)",
        of_means(saving, costs).but(whole=100, pooled=len(SMALL)),
        above=0,
        note="A failed run is charged the whole budget. DTS and CGR enter with the numbers that the paper quotes",
        problem="small",
    )
    for method in LEADERS:
        yield Claim(
            f"{method}_always_succeeds",
            "SMA2 and SMA3 always succeed on the small problems (4.1.3)",
            "success rate (%)",
            gain(_cells(SMALL, method)),
            within=printed_range("100")[:2],
            case=method,
            problem="small",
        )
    yield Claim(
        "sma_best_large",
        "SMA3 gives the best final values on the large problems (4.2.3)",
        "its median final value as a multiple of the best other method's (geometric mean over the problems)",
        _final_ratio("SMA3"),
        below=1,
        problem="large",
    )


def _rankings(samples: Samples) -> Iterator[Claim]:
    for method in LAYERED_EVOLUTION:
        yield Claim(
            f"{method}_succeeds_alike_small",
            "GMA, CMA and DMA succeed about as often as GA on the small problems (4.1.3)",
            "difference in percentage points",
            gain(_cells(SMALL, method), _cells(SMALL, "GA")),
            within=(-NEAR.points, NEAR.points),
            case=method,
            problem="small",
        )

    quoted_dts = fmean(printed(samples, problem, "DTS", "success_percent") for problem in SMALL) / 100

    def lead_over_rivals(own: Any, *rivals: Any) -> Any:
        return 100 * (own - np.maximum(np.max(rivals, axis=0), quoted_dts))

    for method in LAYERED_EVOLUTION:
        yield Claim(
            f"{method}_beats_rivals_small",
            "GMA, CMA and DMA succeed more often than DTS, CRS and DE on the small problems (4.1.3)",
            "lead over the best of the three, in percentage points",
            of_means(lead_over_rivals, _success_rates(method, "CRS", "DE")).but(whole=100, pooled=len(SMALL)),
            above=0,
            case=method,
            note="DTS enters with the rates that the paper quotes",
            problem="small",
        )

    def lead_of_preferred(*rates: Any) -> Any:
        return 100 * (np.min(rates[: len(PREFERRED)], axis=0) - np.max(rates[len(PREFERRED) :], axis=0))

    yield Claim(
        "preferred_small",
        "The five layered methods that it prefers succeed more often than SMA1 and HMA (4.1.3 and 5)",
        "lead of the worst of the five over the better of the two, in percentage points",
        of_means(lead_of_preferred, _success_rates(*PREFERRED, "SMA1", "HMA")).but(whole=100, pooled=len(SMALL)),
        above=0,
        problem="small",
    )


def _no_core(samples: Samples) -> Claim:
    success = gain(_cells(SMALL, NO_CORE))
    choices = samples.cell("Bra", NO_CORE).choices
    if any(choice in samples.study.point[point].contrary for point, choice in choices.items()):
        success = success.but(our_choice="the fitted layers are not those of Remark 4, so see the methods as described")
    return Claim(
        "no_core_fails",
        "With no core, the layers never succeed on the small problems (Remark 4)",
        "success rate (%)",
        success,
        within=printed_range("0")[:2],
        problem="small",
    )


def _deciding_choice(claim: Claim, reading: str) -> str:
    """What of ours decides a claim: a method that visibly differs from the paper's, or a choice in the search."""
    if claim.case == "CMA":
        return STAND_IN
    if claim.name in DECIDED_BY_A_CHOICE[reading]:
        return DECIDED_BY_A_CHOICE[reading][claim.name]
    if claim.name.endswith("_beats_rivals_small") and reading == WRITTEN:
        return ""  # GMA and DMA succeed less often than the quoted DTS, whatever CRS does
    if claim.name == "preferred_small" or claim.name.endswith("_beats_rivals_small"):
        return STAND_IN
    return ""


def claims(samples: Samples) -> Iterator[Claim]:
    for claim in (*_improvements(samples), *_leaders(samples), *_rankings(samples), _no_core(samples)):
        if why := _deciding_choice(claim, samples.reading):
            yield replace(claim, quantity=claim.quantity.but(our_choice=why))
        else:
            yield claim
