"""The page of Marco-Blaszka and Désidéri 1999."""

from collections.abc import Iterator

import numpy as np

from optrepro.workflows.papers.marco1999 import figures, tables
from optrepro.workflows.papers.marco1999.declaration import (
    AT_OPTIMUM,
    CODINGS,
    MISSED,
    POLONI,
    QUAGLIARELLA,
    SETTINGS,
    SPENT,
)
from optrepro.workflows.papers.marco1999.judge import claim_of
from optrepro.workflows.reports.evidence import Evidence, Page, score
from optrepro.workflows.reports.wording import bullets, conclusions_paragraphs, listed, misses_paragraphs
from optrepro.workflows.verdicts.errata import Erratum, Limits, arithmetic_errata
from optrepro.workflows.verdicts.rules import REPRODUCED

EDGE = 0.02  # a share of our runs


def _share(ev: Evidence, problem: str, variant: str, endings: list[str]) -> str:
    values = np.concatenate([ev.sample(problem, variant + ending).best for ending in endings])
    return f"{tables.as_good(ev, problem, variant, values)} of {values.size:,}"


def _at_the_edge(ev: Evidence) -> Iterator[str]:
    """The reproduced values that few of our runs reach."""
    for each in ev.verdicts():
        if each.verdict == REPRODUCED and each.statistic in ("best", "front_size"):
            values, (low, high) = (
                ev.sample(each.problem, each.variant).values[each.statistic],
                claim_of(each.published),
            )
            reached = min((values >= low).sum(), (values <= high).sum())
            if reached <= EDGE * values.size:
                name = "; ".join(tables.value_name(each))
                yield f"{name}: {reached} of {values.size} runs go as far as the published {each.published}"


def findings(ev: Evidence) -> list[str]:
    counts = [each for each in ev.verdicts() if each.statistic == "evaluations"]
    rastrigin, keane = (ev.verdict(table, *cell, "best") for table, cell in zip(("2.3", "4.3"), MISSED, strict=True))
    others = [f"_{coding}" for coding in CODINGS]
    covered = [ev.sample(each, "nsga").best.mean() for each in POLONI]
    edge = list(_at_the_edge(ev))
    return [
        f"{score(ev.verdicts())} values reproduce, among them {score(counts)} counts of evaluations, but "
        f"{len(edge)} lie at the very edge of our runs. The hybrid's exact 0 on Rastrigin comes in "
        f"{_share(ev, *MISSED[0], [''])} runs; the median run ends at {rastrigin.regenerated:.2f}. The plain GA's "
        f"{keane.published} on Keane with 50 variables is {keane.verdict}: our median is {keane.regenerated:.3f}.",
        *bullets(
            "Every published number is from one run, perhaps the best of several. These pass the rule for "
            "`reproduced`, but as rare outcomes, and another master seed could reverse them:",
            edge,
        ),
        f"The report does not give its coding. Under {len(CODINGS)} other codings, {_share(ev, *MISSED[0], others)} "
        f"runs match the Rastrigin result and {_share(ev, *MISSED[1], others)} the Keane result.",
        f"A front's size says little of its quality. On Poloni's problem the fronts cover {100 * min(covered):.1f}% "
        f"to {100 * max(covered):.1f}% of the true hypervolume; on Quagliarella's, "
        f"{100 * ev.sample(QUAGLIARELLA, 'nsga').best.mean():.0f}%.",
        *misses_paragraphs(ev.verdicts(), lambda verdict: "; ".join(tables.value_name(verdict))),
        *conclusions_paragraphs(ev),
    ]


def errata(ev: Evidence) -> list[Erratum]:
    sizes = [ev.verdict("3.3", each, "nsga", "front_size").published for each in POLONI]
    return [
        *arithmetic_errata(ev.study.name, lambda case, _: Limits(1, SPENT[POLONI[0] if case == "poloni" else case])),
        Erratum(
            "section 3.3",
            "Fronts are said to grow with n without constraints and to shrink with them, but its sizes are "
            f"{listed(sizes[:4])}, and {listed(sizes[4:])}.",
        ),
        Erratum(
            "section 3.3",
            f"Every front is larger than the population of {SETTINGS['poloni']['popsize']}, so an archive must have "
            "been kept.",
        ),
        Erratum("section 4.1", "The text speaks of an absolute value, which the formula lacks."),
        Erratum(
            "section 4.2",
            "A climb is said to go on until nothing improves, but the counts of section 6 allow one sweep.",
        ),
        Erratum("Figure 10", "The caption says n = 20 for the case n = 50."),
    ]


PAGE = Page(
    findings,
    tables={
        "results": tables.results,
        "front_sizes": tables.front_sizes,
        "front_quality": tables.front_quality,
    },
    further={"keane_solutions": tables.keane_solutions, "codings": tables.codings},
    pictures=figures.PICTURES,
    fixed=[
        ("Keane's formula", "with the absolute value", "stated. In the text."),
        ("Poloni's p_m and σ_share", "0.008 and 1.5", "ours. Borrowed from section 5.3."),
        ("Evaluations of two objectives", "each counts as one", "stated. The caption of Figure 12."),
        (
            "Individuals on the front",
            "distinct non-dominated points met during the run",
            "inferred. The counts exceed the population.",
        ),
        (
            "The elitist front",
            "a parent of front 1 that no child matches replaces the worst dominated child",
            "ours",
        ),
        ("Elitism", "the best parent replaces the worst child, if no child is as good", "standard"),
        (
            "Rastrigin at the optimum",
            f"below {AT_OPTIMUM:g}",
            "ours. 16 bits that span the box cannot code 0.",
        ),
        (
            "Steepest descent",
            "analytic gradient, not counted; a parabola through three evaluations",
            "stated. Section 2.3 counts three calls a step.",
        ),
    ],
    errata=errata,
)
