"""The report has no table of results, so ours lists the numbers in its text."""

from typing import Any

from optrepro.workflows.study.claims import holm, of_means, rate, rate_test
from optrepro.workflows.study.pages import Entry, Evidence, Table, Verdict, number, value_list

from .claims import PRINTED_BOUND, problem_name, variant_name
from .study import HARD, POPSIZES, ROTATED, ROTATIONS, SMALL_SIGMAS

MEASURES = {
    "success_percent": "success, %",
    "success_probability": "chance of success",
    "evaluations": "evaluations to succeed",
    "evaluations_over_handling_lambda10": "evaluations, over those with handling at λ = 10",
}


def _description(verdict: Verdict) -> list[str]:
    where = "section 4" if verdict.table == "text" else verdict.table.replace("fig", "Figure ")
    return [where, problem_name(verdict.problem), variant_name(verdict.variant), MEASURES[verdict.statistic]]


def claims(ev: Evidence) -> Table:
    described = [(each, _description(each)) for each in ev.values()]
    return value_list(ev, "the numbers in its text", ["where", "ellipsoid", "CMA-ES", "measure"], described)._replace(
        caption="Success is a value of 1e-10 or less, in 10 variables.",
        note='"Plain" is without the integer handling. The report gives no number of runs, so our estimate must lie in '
        'the range of its words: "about x" is within a quarter of x and at most 10 points, "high" 80% or more, "low" '
        '20% or less, and "much smaller" half or less. Of the continuous rotated case it says only that a typical run '
        "succeeds; we hold it to 100.",
    )


def step_sizes(ev: Evidence) -> Table:
    variants = {"10": "plain_lambda100"} | {sigma: f"plain_lambda100_sigma0_{sigma}" for sigma in SMALL_SIGMAS}
    return Table.of(
        "success (%) against the initial step size",
        ["ellipsoid", *(f"σ0 = {sigma}" for sigma in variants)],
        [[problem_name(each), *(ev.ours(rate(each, variant)) for variant in variants.values())] for each in HARD],
        caption="At λ = 100, without handling.",
        note="The small step sizes have their own random numbers here, apart from the run that judges the claim.",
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
        note=f"p is Fisher's test of the two rates, with Holm's correction for {len(POPSIZES)} tests.",
    )


def facts(ev: Evidence) -> dict[str, Any]:
    return {
        "fixed": [ev(ROTATED, f"plain_lambda500_rotation_{k}").percent for k in ROTATIONS],
        "printed_bound": PRINTED_BOUND,
    }


TABLES = {"claims": claims}
MORE = {"step_sizes": step_sizes, "populations": populations}
FIXED = [
    ("The default population", "λ = 10 = 4 + floor(3 ln n)", "standard"),
    ("Success", "a value of 1e-10 or less", "stated. The value named in section 4."),
    ("The budget", "100,000 evaluations; 200,000 for λ ≥ 100", "ours"),
    ("Other stops", "the condition of C above 1e14; without handling, the best value standing still", "standard"),
    ("The box", "none", "ours"),
]
