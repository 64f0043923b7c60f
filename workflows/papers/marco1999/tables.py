"""The report's one table, its results in the text, and what we add on the fronts and the codings."""

import numpy as np

from optrepro import problems
from optrepro.common.arrays import Floats
from optrepro.workflows.papers.marco1999.conclusions import case_name
from optrepro.workflows.papers.marco1999.declaration import (
    AT_OPTIMUM,
    BEST_KNOWN,
    CODINGS,
    MISSED,
    POLONI,
    QUAGLIARELLA,
    RASTRIGIN,
    SPENT,
)
from optrepro.workflows.papers.marco1999.solutions import SOLUTIONS
from optrepro.workflows.reports.common_tables import claims_table
from optrepro.workflows.reports.evidence import Evidence, Guest
from optrepro.workflows.reports.table import ABSENT, Entry, Table, number, with_interval
from optrepro.workflows.statistics import intervals
from optrepro.workflows.verdicts.judging import Verdict
from optrepro.workflows.verdicts.published import claimed_range

METHODS = {
    "ga": "plain GA",
    "hybrid_descent": "GA, then descent",
    "hybrid_climb": "GA with climbing",
    "nsga": "NSGA",
}
MEASURES = {
    "best": "best value",
    "evaluations": "evaluations",
    "evaluations_to_optimum": "evaluations to the optimum",
    "front_size": "front size",
}
ONE_RUN = "Ours is the median, and the interval predicts one new run."


def _guest_entry(guest: Guest, problem: str, measure: str) -> str:
    sample = guest.samples.get(problem)
    if sample is None or measure not in sample.values:
        return ABSENT
    return number(intervals.predict_one(sample.values[measure])[0].estimate) or ABSENT


def value_name(verdict: Verdict) -> list[str]:
    problem = "Poloni, all cases" if verdict.problem == "poloni" else case_name(verdict.problem)
    return [problem, METHODS[verdict.variant], MEASURES[verdict.statistic]]


def results(ev: Evidence) -> Table:
    in_text = (each for each in ev.verdicts() if each.variant in METHODS and each.problem not in POLONI)
    return claims_table(
        ev,
        "The results in the text",
        f"Each published value is from one run. {ONE_RUN} Rastrigin is minimised, and its 0 is taken as below "
        f"{AT_OPTIMUM:g}; Keane is maximised. A count of evaluations must be exact in every run.",
        ["section", "problem", "method", "measure"],
        [(each, [each.table, *value_name(each)]) for each in in_text],
        _guest_entry,
    )


def front_sizes(ev: Evidence) -> Table:
    rows: list[list[Entry]] = []
    for label, cases in (("without constraints", POLONI[:4]), ("with constraints", POLONI[4:])):
        rows.append([label, *(ev.cell("3.3", each, "nsga", "front_size") for each in cases)])
        rows += [
            [f"{guest.name}, {label}", *(_guest_entry(guest, each, "front_size") for each in cases)]
            for guest in ev.guests
        ]
    return Table.of(
        "The table of section 3.3: individuals on Poloni's front",
        f"We count the distinct non-dominated points met during a run. {ONE_RUN}",
        ["number of variables", *(each.rpartition("_n")[2] for each in POLONI[:4])],
        rows,
    )


def front_quality(ev: Evidence) -> Table:
    rows = []
    for problem in (*POLONI, QUAGLIARELLA):
        shared, unshared = ev.sample(problem, "nsga").values, ev.sample(problem, "nsga_unshared").values
        means = [
            shared["best"],
            unshared["best"],
            shared["igd"],
            unshared["igd"],
            shared["unevenness"],
            unshared["unevenness"],
        ]
        guests = [
            with_interval(intervals.mean(each.samples[problem].best), 4) if problem in each.samples else ABSENT
            for each in ev.guests
        ]
        figures = [
            with_interval(intervals.mean(each), digits) for each, digits in zip(means, (4, 4, 2, 2, 3, 3), strict=True)
        ]
        rows.append([case_name(problem), *figures, number(float(np.median(shared["front_visits"]))), *guests])
    measures = [f"{measure}{end}" for measure in ("hypervolume", "IGD", "unevenness") for end in ("", ", no sharing")]
    return Table.of(
        "The quality of the fronts",
        "Means with 99% intervals, the objectives scaled so that the true front spans [0, 1]. Hypervolume is the "
        "share of the true front's, up to (1.1, 1.1): 1 is best. IGD is the mean distance from the true front to "
        "the one found. Unevenness is the deviation of the distances to the nearest neighbour, over their mean. "
        "The last count is the median front size if duplicates are counted.",
        [
            "problem",
            *measures,
            "size with duplicates",
            *(f"hypervolume, {guest.name}" for guest in ev.guests),
        ],
        rows,
    )


def keane_solutions(ev: Evidence) -> Table:
    rows = []
    for name, point in SOLUTIONS.items():
        problem = problems.get("keane", len(point))
        quoted = [ev.verdict("4.3", name, author, "best").published for author in ("Michalewicz", "Baeck")]
        ours = [f"{ev.sample(name, variant).best.max():.6f}" for variant in ("ga", "hybrid_climb")]
        feasible = "no" if problem.violation(point) else "yes"
        rows.append([str(len(point)), f"{problem(point):.6f}", feasible, *ours, *quoted, f"{BEST_KNOWN[name]:.6f}"])
    return Table.of(
        "The printed solutions of Keane's problem",
        "The report's points evaluated with our code, beside the best of all our runs and the values that it quotes.",
        [
            "n",
            "printed point",
            "feasible",
            "our best, GA",
            "our best, hybrid",
            "Michalewicz",
            "Bäck",
            "best known",
        ],
        rows,
    )


def as_good(ev: Evidence, problem: str, variant: str, values: Floats) -> int:
    """How many of these runs are at least as good as the published one."""
    if problem == RASTRIGIN:
        return int((values <= AT_OPTIMUM).sum())
    return int((values >= claimed_range(ev.verdict("4.3", problem, variant, "best").published)[0]).sum())


def codings(ev: Evidence) -> Table:
    rows = []
    for coding in ("", *CODINGS):
        row = [f"{coding[:-2]}, {coding[-2:]} bits" if coding else "the default"]
        for problem, variant in MISSED:
            values = ev.sample(problem, f"{variant}_{coding}".rstrip("_")).best
            best = values.min() if problem == RASTRIGIN else values.max()
            row += [
                number(float(np.median(values))),
                number(best),
                f"{as_good(ev, problem, variant, values)} of {values.size}",
            ]
        rows.append(row)
    return Table.of(
        "Other codings, on the two hardest results",
        f"The hybrid on Rastrigin after {SPENT[RASTRIGIN]:,} evaluations, and the plain GA on Keane with n = 50. "
        "Each coding has its own random numbers.",
        [
            "coding",
            *(
                f"{name}: {what}"
                for name in ("Rastrigin", "Keane")
                for what in ("median", "best", "runs as good as published")
            ),
        ],
        rows,
    )
