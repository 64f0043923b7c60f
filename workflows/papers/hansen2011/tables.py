"""The report has no table of results, so ours is a table of its claims."""

from optrepro.workflows.papers.hansen2011.conclusions import handling_gains
from optrepro.workflows.papers.hansen2011.declaration import HARD, INTEGERS, POPSIZES, ROTATED, SMALL_SIGMAS
from optrepro.workflows.reports.common_tables import claims_table
from optrepro.workflows.reports.evidence import Evidence, Guest
from optrepro.workflows.reports.table import ABSENT, Table, number, with_interval
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts.judging import Verdict
from optrepro.workflows.verdicts.published import WORDS

MEASURES = {
    "success_percent": "success, %",
    "success_probability": "chance of success",
    "evaluations": "evaluations to succeed",
    "evaluations_over_handling_lambda10": "evaluations, over those with handling at λ = 10",
}


def problem_name(problem: str) -> str:
    shape = "rotated" if problem.startswith("rotated") else "axis-parallel"
    return f"{shape}, integer {', '.join(map(str, INTEGERS[problem]))}" if INTEGERS[problem] else f"{shape}, continuous"


def variant_name(variant: str) -> str:
    kind, population, *change = variant.split("_")
    return f"{kind}, λ = {population.removeprefix('lambda')}" + (", small σ0" if change else "")


def _rate(sample: Sample) -> str:
    return with_interval(intervals.rate(sample.successes, len(sample)))


def _guest_entry(guest: Guest, problem: str, statistic: str) -> str:
    sample = guest.samples.get(problem)
    if sample and statistic == "success_percent":
        return _rate(sample)
    if sample and statistic == "evaluations":
        return with_interval(intervals.mean(sample.successful_evaluations))
    return ABSENT


def _description(verdict: Verdict) -> list[str]:
    where = "section 4" if verdict.table == "text" else verdict.table.replace("fig", "Figure ")
    return [where, problem_name(verdict.problem), variant_name(verdict.variant), MEASURES[verdict.statistic]]


def claims(ev: Evidence) -> Table:
    return claims_table(
        ev,
        "The claims",
        "Success is a value of 1e-10 or less on the ellipsoid (7) in 10 variables. The report gives no number of "
        f"runs, so a claim is reproduced when our 99% confidence interval meets its range: {WORDS}. Of the "
        "continuous rotated case the report says only that a typical run succeeds; we hold it to 100.",
        ["where", "ellipsoid", "CMA-ES", "measure"],
        [(each, _description(each)) for each in ev.verdicts()],
        _guest_entry,
    )


def step_sizes(ev: Evidence) -> Table:
    variants = {"10": "plain_lambda100"} | {sigma: f"plain_lambda100_sigma0_{sigma}" for sigma in SMALL_SIGMAS}
    return Table.of(
        "Success against the initial step size",
        "Success in percent, with its 99% interval, at λ = 100 without handling. The small step sizes have their "
        "own random numbers here, apart from the run that judges the claim.",
        ["ellipsoid", *(f"σ0 = {sigma}" for sigma in variants)],
        [[problem_name(each), *(_rate(ev.sample(each, variant)) for variant in variants.values())] for each in HARD],
    )


def populations(ev: Evidence) -> Table:
    rows = []
    for size, (_, p) in handling_gains(ev.sample).items():
        pair = [ev.sample(ROTATED, f"{kind}_lambda{size}") for kind in ("plain", "handling")]
        costs = [with_interval(intervals.mean(each.successful_evaluations)) for each in pair]
        rows.append([str(size), *map(_rate, pair), number(p, 2), *costs])
    return Table.of(
        "The rotated problem across population sizes",
        "Variables 2, 5 and 8 are integer. Evaluations are means over the successful runs. Brackets hold 99% "
        f"intervals. p is Fisher's test of the two rates, with Holm's correction for {len(POPSIZES)} tests.",
        [
            "λ",
            "success, plain (%)",
            "success, handling (%)",
            "p",
            "evaluations, plain",
            "evaluations, handling",
        ],
        rows,
    )
