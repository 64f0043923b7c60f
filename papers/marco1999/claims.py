"""What the report's numbers measure, and what its abstract and sections 3.3 and 6 claim.

The report does not say how many runs stand behind a number. We assume one, and ask where it falls among ours.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.study.claims import (
    EXACT,
    PERCENT_WORDS,
    SINGLE,
    Claim,
    Limits,
    Quantity,
    Range,
    Row,
    Sample,
    Samples,
    Series,
    about,
    of_medians,
    rate,
    usual,
)

from .study import AT_OPTIMUM, KEANE, METHODS, NO_LIMIT, POLONI, QUAGLIARELLA, RASTRIGIN, SPENT, problem_name

PLAIN_COST = 100_000  # of the plain GA on Rastrigin's function, by section 6
RANDOM_SCATTER = 1.0  # the unevenness of points that are drawn uniformly along a line

# The report has one table, in section 3.3. These are the sections whose sentences hold its other numbers.
IN_TEXT = ("2.3", "4.3", "5.3", "6")

# The published values whose verdict a choice of ours decides, by problem, variant and statistic.
OUR_CHOICES = {
    ("keane_n50", "ga", "best"): "how long the plain GA ran (longer runs reach its value)",
    ("keane_n50", "hybrid_climb", "best"): 'of how many runs this is the "very best result"',
    (QUAGLIARELLA, "nsga", "front_size"): 'what its "elitist front" is (another meaning comes near this size)',
}
OUR_UNIFORMITY = "what a uniform front is (spacing and coverage give different answers)"
OUR_CODING = "the bits for a variable (with 10 in place of 16 the trend is reversed)"
OUR_COUNTING = "how a front is counted (counting duplicates too reverses the trend)"

MAIN = [
    ("The GA with descent finds Rastrigin's optimum in about 7,600 evaluations", ["hybrid_finds_optimum"]),
    ("The plain GA finds it in about 100,000 evaluations", ["ga_finds_optimum"]),
    (
        "A hybrid ends with a better value than the plain GA",
        [f"hybrid_wins_{each}" for each in (RASTRIGIN, *KEANE)],
    ),
    (
        "On Keane's function, both fall short of the values of Michalewicz and Bäck",
        [f"{variant}_falls_short_{each}" for each in KEANE for variant in ("ga", "hybrid_climb")],
    ),
    ("NSGA is well suited to obtaining a uniform Pareto front", ["uniform_poloni", "uniform_quagliarella"]),
]
UNJUDGED = [
    (
        "The GA is the most adequate optimiser for these four problems (abstract), and very well suited to functions "
        "with many local optima (section 6)",
        "The report runs no other kind of optimiser, so there is no experiment to repeat.",
    ),
    (
        "Steepest descent alone would generally miss Rastrigin's global optimum (section 2.3)",
        "The report gives no such run, and we made none.",
    ),
    (
        "Where there is a gradient, a hybrid is more robust than the plain GA, which gets near the optimum easily and "
        "is then very slow (section 6)",
        "The report gives no measure of robustness. We judge what it rests on: the two costs on Rastrigin's function, "
        "and whether the hybrid ends with a better value.",
    ),
    (
        "NSGA prevents premature convergence (section 6)",
        "The report gives no measure of it. The table on the quality of the fronts compares NSGA with and without "
        "sharing.",
    ),
]


def cell_name(problem: str, variant: str) -> str:
    return problem_name(problem) if variant == "nsga" else f"{problem_name(problem)}, {METHODS[variant]}"


def limits(problem: str, variant: str) -> Limits:
    return Limits(1, SPENT[POLONI[0] if problem == "poloni" else problem])


def judge(row: Row, samples: Samples) -> Quantity:
    if row.statistic == "evaluations":  # these follow from the settings by arithmetic
        cases = POLONI if row.problem == "poloni" else [row.problem]
        return Quantity(EXACT, tuple(Series(each, row.variant, "evaluations") for each in cases), 1)
    if row.statistic == "evaluations_to_optimum":
        sample = samples(row.problem, row.variant)
        note = f"{sample.successes} of {len(sample)} runs reach it within {NO_LIMIT:,} evaluations"
        return Quantity(SINGLE, (Series(row.problem, row.variant, "evaluations_to_success"),), 1, note=note)
    quantity = usual(row, samples).but(
        inferred=row.statistic == "front_size",
        our_choice=OUR_CHOICES.get((row.problem, row.variant, row.statistic), ""),
    )
    return quantity.but(claim=Range(0.0, AT_OPTIMUM, AT_OPTIMUM)) if row.value == "0" else quantity


def _share_of_runs(series: Series) -> Quantity:
    """The percentage of a cell's runs for which the series is 1."""
    return rate(series.problem, series.variant).but(series=(series,))


def _arrives_within(evaluations: float, sample: Sample) -> Floats:
    return (sample.measure("evaluations_to_success") <= evaluations).astype(float)


def _reaches(value: float, sample: Sample) -> Floats:
    return (sample.best >= value).astype(float)


def _rastrigin() -> Iterator[Claim]:
    yield Claim(
        "hybrid_finds_optimum",
        "With descent, the GA finds Rastrigin's global optimum in about 7,600 evaluations (section 6)",
        "share of runs that do (%), where we ask for more than half",
        rate(RASTRIGIN, "hybrid_descent"),
        above=50,
    )
    most = about(PLAIN_COST).high
    yield Claim(
        "ga_finds_optimum",
        "The plain GA finds it in about 100,000 evaluations (section 6)",
        f"share of runs that do within {most:,.0f} (%), where we ask for more than half",
        _share_of_runs(Series(RASTRIGIN, "ga", "arrives", partial(_arrives_within, most))),
        above=50,
    )


def _hybrids(samples: Samples) -> Iterator[Claim]:
    for problem, hybrid in ((RASTRIGIN, "hybrid_descent"), *((each, "hybrid_climb") for each in KEANE)):
        # Rastrigin's function is minimised, and Keane's is maximised.
        order = ("ga_equal", hybrid) if problem == RASTRIGIN else (hybrid, "ga_equal")
        yield Claim(
            f"hybrid_wins_{problem}",
            "A hybrid ends with a better value than the plain GA (sections 4.3 and 6)",
            "improvement of the median result, for the same number of evaluations",
            of_medians(np.subtract, [(problem, variant) for variant in order]),
            above=0,
            case=problem_name(problem),
        )
    for problem in KEANE:
        quoted = float(samples.printed[problem, "Michalewicz", "best"].value)
        for variant in ("ga", "hybrid_climb"):
            yield Claim(
                f"{variant}_falls_short_{problem}",
                "On Keane's function, neither the plain GA nor the hybrid reaches the values of Michalewicz and Bäck "
                "(section 6)",
                "share of runs that reach Michalewicz's value, the lower one (%)",
                _share_of_runs(Series(problem, variant, "reaches", partial(_reaches, quoted))),
                within=PERCENT_WORDS["low"],
                case=f"{METHODS[variant]}, {samples.cell(problem, variant).setup.dimension} variables",
            )


def _least(*medians: Any) -> Any:
    return np.min(medians, axis=0)


def _largest_ratio(*medians: Any) -> Any:
    """The medians come in pairs. A claim on the largest of their ratios holds for every pair."""
    return np.max(np.divide(medians[::2], medians[1::2]), axis=0)


def _even_fronts() -> Iterator[Claim]:
    problems = {"poloni": POLONI, "quagliarella": (QUAGLIARELLA,)}
    for name, cases in problems.items():
        yield Claim(
            f"uniform_{name}",
            "NSGA is well suited to obtaining a uniform Pareto front (section 6)",
            f"median unevenness of the spacing, where 0 is even and {RANDOM_SCATTER:g} is a random scatter",
            of_medians(_least, [(each, "nsga", "unevenness") for each in cases]).but(our_choice=OUR_UNIFORMITY),
            below=RANDOM_SCATTER,
            case="Poloni, best of 8 cases" if name == "poloni" else "Quagliarella",
            problem=name,
        )
    for name, cases in problems.items():
        pairs = [(each, variant, "unevenness") for each in cases for variant in ("nsga", "nsga_unshared")]
        yield Claim(
            f"sharing_evens_{name}",
            "Sharing helps to spread the individuals along the front (sections 3.2 and 3.3.2)",
            "median unevenness with sharing, divided by that without",
            of_medians(_largest_ratio, pairs),
            below=1,
            case="Poloni, worst of 8 cases" if name == "poloni" else "Quagliarella",
            problem=name,
        )


def _slope(first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """The least-squares slope through four equally spaced values."""
    return (3 * (fourth - first) + third - second) / 10


def size_trend(cases: tuple[str, ...], variant: str = "nsga", measure: str = "front_size") -> Quantity:
    """How many individuals the front gains each time that the number of variables doubles."""
    return of_medians(_slope, [(each, variant, measure) for each in cases])


def _front_sizes() -> Iterator[Claim]:
    measure = "individuals that the median front gains each time the number of variables doubles"
    yield Claim(
        "fronts_grow",
        "Without constraints, Poloni's front grows with the number of variables (section 3.3)",
        measure,
        size_trend(POLONI[:4]).but(our_choice=OUR_CODING),
        above=0,
        problem="poloni",
    )
    yield Claim(
        "fronts_shrink",
        "With constraints, it shrinks (section 3.3)",
        measure,
        size_trend(POLONI[4:]).but(our_choice=OUR_COUNTING),
        below=0,
        problem="poloni",
    )


def claims(samples: Samples) -> Iterator[Claim]:
    yield from _rastrigin()
    yield from _hybrids(samples)
    yield from _even_fronts()
    yield from _front_sizes()
