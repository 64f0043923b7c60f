"""The report has no table of results, so ours lists the numbers in its text."""

from typing import Any

from optrepro.workflows.study.claims import holm, of_means, rate, rate_test
from optrepro.workflows.study.pages import Entry, Evidence, Table, Verdict, number, value_list

from .claims import EASIER, PRINTED_BOUND
from .study import (
    HARD,
    INTEGERS,
    LATER_CODE,
    POINTS,
    POPSIZES,
    ROTATED,
    ROTATIONS,
    SMALL_SIGMAS,
    problem_name,
    variant_name,
)

MEASURES = {
    "success_percent": "success rate (%)",
    "success_probability": "chance of success",
    "evaluations": "evaluations to succeed",
    "evaluations_over_handling_lambda10": "evaluations, divided by those with handling and λ = 10",
}

TERMS = (
    "Success is a value of at most 1e-10, in 10 variables. The budget is 100,000 evaluations, or 200,000 for λ ≥ 100."
)
STEP_SIZES = {"10": "plain_lambda100"} | {sigma: f"plain_lambda100_sigma0_{sigma}" for sigma in SMALL_SIGMAS}
HANDLING = {"plain": "without handling", "handling": "with integer handling"}
# The figure whose caption gives each success rate of the main claim.
SOURCES = {
    EASIER: {"plain": "fig1"},
    HARD[0]: {"plain": "fig2", "handling": "fig3"},
    HARD[1]: {"plain": "fig2", "handling": "fig3"},
}


def integer_list(problem: str) -> str:
    return ", ".join(map(str, INTEGERS[problem]))


def published_rate(ev: Evidence, problem: str, kind: str) -> Verdict | None:
    figure = SOURCES[problem].get(kind)
    return ev.value(figure, problem, f"{kind}_lambda10", "success_percent") if figure else None


def _rate_entry(ev: Evidence, problem: str, kind: str) -> Entry:
    return published_rate(ev, problem, kind) or ev.ours(rate(problem, f"{kind}_lambda10"))


def main_result(ev: Evidence) -> Table:
    rows: list[list[Entry]] = [
        [integer_list(problem), *(_rate_entry(ev, problem, kind) for kind in HANDLING)] for problem in SOURCES
    ]
    return Table.of(
        "success rate (%) of CMA-ES with and without the integer handling",
        ["integer variables", *HANDLING.values()],
        rows,
        caption="The published rates are from the captions of Figures 1 to 3.",
        terms="Success is a value of at most 1e-10 on the axis-parallel ellipsoid in 10 variables, within 100,000 "
        "evaluations.",
        note='100 stands for the report\'s "always". It gives no rate with handling for variables 2, 5 and 8. For '
        'variables 1, 4 and 7 without handling, its text says "below 3%"; the next table judges that too.',
    )


def _ellipsoid(problem: str) -> str:
    return problem_name(problem).lower().replace(" ellipsoid", "")


def _description(verdict: Verdict) -> list[str]:
    where = "section 4" if verdict.table == "text" else verdict.table.replace("fig", "Figure ")
    if verdict.statistic == "evaluations_over_handling_lambda10":
        where = "section 4"  # the runs are those of Figure 4, but only the text compares their length
    return [where, _ellipsoid(verdict.problem), variant_name(verdict.variant), MEASURES[verdict.statistic]]


def claims(ev: Evidence) -> Table:
    described = [(each, _description(each)) for each in ev.values()]
    return value_list(ev, "the numbers in its text", ["where", "ellipsoid", "CMA-ES", "measure"], described)._replace(
        terms=TERMS,
        note="The report gives no number of runs, so each statement is taken as a range for the rerun's estimate: "
        '"about x" is within a quarter of x (and at most 10 percentage points), "high" is 80% or more, and "low" is '
        '20% or less. Some entries paraphrase its words: 100 stands for "always", 0 for "never", "low" for "not '
        'feasible", and the last "high" for a typical run that succeeds. The report does not say whether its runs '
        "with λ = 500 used the handling.",
    )


def step_sizes(ev: Evidence) -> Table:
    return Table.of(
        "success rate (%) for each initial step size",
        ["ellipsoid", *(f"σ0 = {sigma}" for sigma in STEP_SIZES)],
        [[_ellipsoid(each), *(ev.ours(rate(each, variant)) for variant in STEP_SIZES.values())] for each in HARD],
        caption="CMA-ES without integer handling, λ = 100.",
        terms=TERMS,
        note="The runs with σ0 = 0.1 are separate from those in the table of the report's numbers.",
    )


def populations(ev: Evidence) -> Table:
    pairs = [[(ROTATED, f"{kind}_lambda{size}") for kind in ("plain", "handling")] for size in POPSIZES]
    p_values = holm([rate_test(*(ev(*key).success for key in pair)) for pair in pairs])
    rows: list[list[Entry]] = []
    for size, pair, p in zip(POPSIZES, pairs, p_values, strict=True):
        costs = [ev.ours(of_means(lambda mean: mean, [(*key, "successful_evaluations")])) for key in pair]
        rows.append([str(size), *(ev.ours(rate(*key)) for key in pair), number(p, 2), *costs])
    return Table.of(
        "the rotated problem across population sizes",
        ["λ", "success, plain (%)", "success, handling (%)", "p", "evaluations, plain", "evaluations, handling"],
        rows,
        caption="Variables 2, 5 and 8 are integer. Evaluations are means over the successful runs.",
        terms=TERMS,
        note="\"Plain\" is without the integer handling. p is from Fisher's test of the two rates, with Holm's "
        f"correction for {len(POPSIZES)} tests.",
    )


def facts(ev: Evidence) -> dict[str, Any]:
    return {
        "fixed": [ev(ROTATED, f"plain_lambda500_rotation_{k}").percent for k in ROTATIONS],
        "printed_bound": PRINTED_BOUND,
        "step_rates": [[ev(each, variant).percent for variant in STEP_SIZES.values()] for each in HARD],
        "confirmed": [point for point in POINTS if LATER_CODE in point.reason],
    }


FIRST = ["success_rates", "main_result"]
TABLES = {"main_result": main_result, "claims": claims}
MORE = {"step_sizes": step_sizes, "populations": populations}
FIXED = [
    ("The default population", "λ = 10 = 4 + floor(3 ln n)", "standard"),
    (
        "Success",
        "a value of 1e-10 or less",
        'ours. The report says "the optimum is well approached", and names this value only to compare running times.',
    ),
    ("The runs with λ = 500", "without integer handling", "ours. The report does not say, so both were run."),
    ("The budget", "100,000 evaluations; 200,000 for λ ≥ 100", "ours"),
    (
        "Other reasons to stop",
        "the condition number of C exceeds 1e14; or, without handling, the best value stalls",
        "standard. The report gives no rule. In a trial without these two, no failing run improved before C became "
        "numerically singular.",
    ),
    ("The box", "none", "ours"),
]
