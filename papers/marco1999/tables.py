"""The report's one table, its results in the text, and what we add on the fronts and the codings."""

from typing import Any

import numpy as np

from optrepro import problems
from optrepro.workflows.study.claims import Quantity, claimed_range, of_medians
from optrepro.workflows.study.pages import (
    ABSENT,
    NOT_REPRODUCED,
    Entry,
    Evidence,
    Ours,
    Table,
    Theirs,
    Verdict,
    number,
    value_list,
)

from .claims import size_trend
from .solutions import SOLUTIONS
from .study import (
    AT_OPTIMUM,
    BEST_KNOWN,
    CODINGS,
    KEANE,
    LONG_SEARCHES,
    METHODS,
    MISSED,
    NO_LIMIT,
    POLONI,
    QUAGLIARELLA,
    RASTRIGIN,
    SHORT_CODING,
    SPENT,
    problem_name,
)

MEASURES = {
    "best": "best value",
    "evaluations": "evaluations",
    "evaluations_to_optimum": "evaluations to the optimum",
    "front_size": "front size",
}
ONE_RUN = "Each published number is assumed to come from one run, and is set beside the median run of the rerun."
POLONI_TERMS = "A run has 60 generations of 40 individuals, or 4,880 evaluations."
NSGA_TERMS = "A run has 4,880 evaluations on Poloni's problem, and 30,120 on Quagliarella's."
TERMS = f"Runs have the report's generations. A value of at most {AT_OPTIMUM:g} counts as Rastrigin's optimum."
NSGA_CELLS = [(each, "nsga") for each in (*POLONI, QUAGLIARELLA)]

CHANGES = {
    ("sweeps", "one"): "a climb makes one sweep over the variables, which gives the report's counts of evaluations, "
    "although its text climbs until nothing improves",
}


def value_name(verdict: Verdict) -> list[str]:
    return [problem_name(verdict.problem), METHODS[verdict.variant], MEASURES[verdict.statistic]]


def results(ev: Evidence) -> Table:
    in_text = [each for each in ev.values() if each.variant in METHODS and each.problem not in POLONI]
    described = [(each, [each.table, *value_name(each)]) for each in in_text]
    return value_list(ev, "the results in its text", ["section", "problem", "method", "measure"], described)._replace(
        caption=ONE_RUN,
        terms=TERMS,
        note="The report does not say how many runs stand behind a number, and gives neither the bits for a variable "
        "nor the details of its line search. Rastrigin's function is minimised, and the plain GA goes on there for up "
        f"to {NO_LIMIT:,} evaluations. Keane's is maximised, and is judged by the distance from the best value known. "
        'The report calls the hybrid\'s value in 50 variables its "very best result". A count of evaluations that '
        "follows from the settings must be exact in every run.",
    )


def front_sizes(ev: Evidence) -> Table:
    rows: list[list[Entry]] = []
    for label, cases in (("without constraints", POLONI[:4]), ("with constraints", POLONI[4:])):
        values = [ev.value("3.3", each, "nsga", "front_size") for each in cases]
        guests = zip(ev.guests, *map(ev.guests_on, values), strict=True)
        rows += [[label, *values], *([f"{guest.name}, {label}", *sizes] for guest, *sizes in guests)]
    return Table.of(
        "individuals on Poloni's front",
        ["number of variables", *(each.rpartition("_n")[2] for each in POLONI[:4])],
        rows,
        caption=f"The report omits two of NSGA's settings here, so a miss may be the rerun's. {ONE_RUN} The rerun "
        "counts the distinct non-dominated points met during a run.",
        note="The report gives neither its rule of counting, nor the mutation rate, nor the sharing radius for this "
        "problem. We borrowed the last two from section 5.3, and tried no other values.",
        terms=POLONI_TERMS,
        label="Section 3.3",
    )


def _median(problem: str, variant: str, measure: str) -> Quantity:
    return of_medians(lambda median: median, [(problem, variant, measure)])


def front_quality(ev: Evidence) -> Table:
    measures = {"hypervolume": "best", "IGD": "igd", "unevenness": "unevenness"}
    rows = []
    for problem in (*POLONI, QUAGLIARELLA):
        medians = [
            ev.ours(_median(problem, each, name)) for name in measures.values() for each in ("nsga", "nsga_unshared")
        ]
        theirs = [guest.samples.get(problem) for guest in ev.guests]
        guests = [ABSENT if sample is None else number(np.median(sample.best), 4) for sample in theirs]
        visits = number(np.median(ev(problem, "nsga").values["front_visits"]))
        row: list[Entry] = [problem_name(problem), *medians, visits, *guests]
        rows.append(row)
    return Table.of(
        "the quality of the fronts",
        [
            "problem",
            *(f"{measure}{end}" for measure in measures for end in ("", ", no sharing")),
            "size with duplicates",
            *(f"hypervolume, {guest.name}" for guest in ev.guests),
        ],
        rows,
        caption="Medians over the runs of NSGA, with the objectives scaled so that the true front spans [0, 1].",
        terms=NSGA_TERMS,
        cells=NSGA_CELLS,
        note="The report has no such table. Hypervolume is the share of the true front's, up to (1.1, 1.1): 1 is best. "
        "IGD is the mean distance from the true front to the one found. Unevenness is the standard deviation of the "
        "distances to the nearest neighbour, divided by their mean. The size counts duplicates too.",
    )


def elitist_fronts(ev: Evidence) -> Table:
    def sizes(problem: str, variant: str) -> Ours:
        found = ev(problem, variant).values["front_size"]
        return Ours(f"{np.median(found):.0f}", f"{found.min():.0f}", f"{found.max():.0f}", found.size)

    published = {each.problem: each.published for each in ev.values() if each.statistic == "front_size"}
    return Table.of(
        'front sizes under two meanings of the "elitist front"',
        ["problem", "published", "put back into the population", "only archived"],
        [
            [problem_name(each), Theirs(size), sizes(each, "nsga"), sizes(each, "nsga_archived")]
            for each, size in published.items()
        ],
        caption="Medians over the runs of NSGA.",
        terms=NSGA_TERMS,
        cells=NSGA_CELLS,
        note="Here the brackets hold the range of the runs.",
    )


def all_runs(ev: Evidence, problem: str, method: str) -> np.ndarray:
    """The results of every run of a method, whatever its budget or coding."""
    return np.concatenate([ev(*key).best for key in ev.study.keys if key[0] == problem and key[1].startswith(method)])


def keane_solutions(ev: Evidence) -> Table:
    rows = []
    for name, point in SOLUTIONS.items():
        problem = problems.get("keane", len(point))
        quoted = [ev.value("4.3", name, author, "best").published for author in ("Michalewicz", "Baeck")]
        ours = [f"{runs.max():.6f}" for runs in (all_runs(ev, name, "ga"), ev(name, "hybrid_climb").best)]
        feasible = "no" if problem.violation(point) else "yes"
        rows.append([str(len(point)), f"{problem(point):.6f}", feasible, *ours, *quoted, f"{BEST_KNOWN[name]:.6f}"])
    headers = ["n", "printed point", "feasible", "rerun, GA", "rerun, hybrid", "Michalewicz", "Bäck", "best known"]
    return Table.of(
        "its printed solutions of Keane's problem",
        headers,
        rows,
        csv=[[header.replace("rerun", "our best") for header in headers], *rows],
        caption="The report's printed points, evaluated again, beside the best run of the rerun and the values that "
        "the report quotes.",
        terms="A run has at most 210,080 evaluations in 20 variables, and 547,540 in 50.",
        cells=[(name, method) for name in SOLUTIONS for method in ("ga", "hybrid_climb")],
        note="The best run of the plain GA is taken over all its budgets and codings.",
    )


def as_good(ev: Evidence, problem: str, variant: str, values: np.ndarray) -> str:
    """How many of these runs are at least as good as the published one."""
    if problem == RASTRIGIN:
        return f"{(values <= AT_OPTIMUM).sum()} of {values.size:,}"
    published = claimed_range(ev.value("4.3", problem, variant, "best").published)
    return f"{(values >= published.low).sum()} of {values.size:,}"


def codings(ev: Evidence) -> Table:
    rows = []
    for coding in ("", *CODINGS):
        row = [
            f"{coding[:-2].capitalize()}, {coding[-2:]} bits" if coding else "Binary, 16 bits (as in the other tables)"
        ]
        for problem, variant in MISSED:
            values = ev(problem, f"{variant}_{coding}".rstrip("_")).best
            best = values.min() if problem == RASTRIGIN else values.max()
            row += [number(float(np.median(values))), number(best), as_good(ev, problem, variant, values)]
        rows.append(row)
    columns = ("median", "best", "runs as good as published")
    return Table.of(
        "other codings, on two results that the rerun misses",
        ["coding", *(f"{name}: {what}" for name in ("Rastrigin", "Keane") for what in columns)],
        rows,
        caption="The GA with descent on Rastrigin's function, and the plain GA on Keane's in 50 variables.",
        terms=f"A run has {SPENT[RASTRIGIN]:,} evaluations on the first, where success is a value of at most "
        f"{AT_OPTIMUM:g}, and 2,000 generations on the second.",
        note="Each coding has its own random numbers.",
    )


def line_searches(ev: Evidence) -> Table:
    rows = []
    for search, meaning in ev.study.point["line_search"].choices.items():
        variant = f"hybrid_descent_{search}" if search in LONG_SEARCHES else "hybrid_descent"
        values = ev(RASTRIGIN, variant).best
        rows.append([meaning, number(float(np.median(values))), as_good(ev, RASTRIGIN, variant, values)])
    return Table.of(
        "three line searches for the GA with descent",
        ["line search", "median result", "runs that reach the optimum"],
        rows,
        caption="Each has the report's three evaluations in each of eight iterations. The other tables use the first.",
        terms=f"A run has {SPENT[RASTRIGIN]:,} evaluations on Rastrigin's function. Success is a value of at most "
        f"{AT_OPTIMUM:g}.",
        note="A tenth of the box's side is about the distance between two minima. We chose the two searches with long "
        "steps before we ran either, and tried no others. Each has its own random numbers.",
    )


def climbs(ev: Evidence) -> Table:
    rows: list[list[Entry]] = []
    for problem in KEANE:
        published = ev.value("4.3", problem, "hybrid_climb", "best").published
        rows.append([problem_name(problem), "published", Theirs(published), Theirs(f"{SPENT[problem]:,}")])
        for label, variant in (("one sweep", "hybrid_climb"), ("until nothing improves", "hybrid_climb_until_stuck")):
            cost = f"{np.median(ev(problem, variant).evaluations):,.0f}"
            rows.append([problem_name(problem), label, ev.ours(_median(problem, variant, "best")), cost])
    return Table.of(
        "two lengths of a climb on Keane's function",
        ["problem", "climb", "best value", "evaluations"],
        rows,
        caption="Medians over the runs. Section 4.2 climbs until nothing improves, but section 6 counts one sweep.",
        terms="A run has 1,000 generations in 20 variables, and 2,000 in 50.",
        keys=2,
    )


def _is_beyond(ev: Evidence, problem: str, variant: str) -> bool:
    """Whether the published size of a front lies outside the range of these runs."""
    sizes = ev(problem, variant).values["front_size"]
    return not sizes.min() <= float(ev.value("3.3", problem, "nsga", "front_size").published) <= sizes.max()


def facts(ev: Evidence) -> dict[str, Any]:
    def recoded(problem: str, variant: str) -> str:
        return as_good(
            ev, problem, variant, np.concatenate([ev(problem, f"{variant}_{each}").best for each in CODINGS])
        )

    gaps = [each.regenerated - float(each.published) for each in ev.values("3.3") if each.verdict == NOT_REPRODUCED]
    share = ev(RASTRIGIN, "hybrid_descent").percent / 100
    return {
        "best_of_ten": 100 * (1 - (1 - share) ** 10),  # the chance that one of ten runs reaches the optimum
        "recoded": [recoded(*key) for key in MISSED],
        "long_searches": [
            as_good(ev, RASTRIGIN, "hybrid_descent", ev(RASTRIGIN, f"hybrid_descent_{each}").best)
            for each in LONG_SEARCHES
        ],
        "larger_and_smaller": [sum(gap > 0 for gap in gaps), sum(gap < 0 for gap in gaps)],
        "beyond_archived": sum(_is_beyond(ev, each, "nsga_archived") for each in POLONI),
        "longer_ga": as_good(ev, "keane_n50", "ga", ev("keane_n50", "ga_equal").best),
        "best_hybrid": as_good(ev, "keane_n50", "hybrid_climb", ev("keane_n50", "hybrid_climb").best),
        "sizes": [ev.value("3.3", each, "nsga", "front_size").published for each in POLONI],
        "archived_median": np.median(ev(QUAGLIARELLA, "nsga_archived").values["front_size"]),
        "archived": ev(QUAGLIARELLA, "nsga_archived").values["front_size"],
        "trend_with_10_bits": ev.ours(size_trend(POLONI[:4], SHORT_CODING)).value,
        "trend_with_duplicates": ev.ours(size_trend(POLONI[4:], measure="front_visits")).value,
        "quagliarella_hypervolume": 100 * ev(QUAGLIARELLA, "nsga").best.mean(),
        "hypervolumes": [100 * ev(each, "nsga").best.mean() for each in POLONI],
    }


FIRST = ["results", "convergence"]
TABLES = {"results": results, "front_sizes": front_sizes}
MORE = {
    "line_searches": line_searches,
    "codings": codings,
    "front_quality": front_quality,
    "elitist_fronts": elitist_fronts,
    "keane_solutions": keane_solutions,
    "climbs": climbs,
}
FIXED = [
    ("Keane's formula", "with the absolute value", "stated. The text of section 4.1 speaks of it."),
    (
        "Poloni's p_m and σ_share",
        "0.008 and 1.5",
        "ours. The report gives none, so these are the values of section 5.3.",
    ),
    ("Evaluations of two objectives", "each counts as one", "stated. The caption of Figure 12."),
    (
        "Individuals on the front",
        "distinct non-dominated points met during the run",
        "inferred. The counts exceed the population.",
    ),
    ("The runs behind a number", "one", "ours. The report does not say."),
    ("Elitism", "the best parent replaces the worst child, if no child is as good", "standard"),
    ("Rastrigin at the optimum", f"below {AT_OPTIMUM:g}", "ours. 16 bits that span the box cannot code 0."),
    ("The gradient", "analytic, and not counted", "inferred. Section 2.3 counts only the line searches."),
    ("Equal dummy fitness in two fronts", "the earlier front wins", "ours"),
]
