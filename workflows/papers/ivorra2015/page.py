"""The page of Ivorra, Mohammadi and Ramos 2015."""

from collections.abc import Iterator

from optrepro.workflows.papers.ivorra2015 import agreement, figures, tables
from optrepro.workflows.papers.ivorra2015.agreement import means_near, rates_agreeing
from optrepro.workflows.papers.ivorra2015.conclusions import saving
from optrepro.workflows.papers.ivorra2015.declaration import (
    CORE_OF,
    FULL_RESTARTS,
    FUNCTIONS,
    LARGE,
    LARGE_BUDGET,
    LARGE_OPTIONS,
    PAPER_RUNS,
    QUOTED,
    SMALL,
    SMALL_BUDGET,
    SMALL_METHODS,
)
from optrepro.workflows.papers.ivorra2015.judge import derived_imp, printed
from optrepro.workflows.reports.evidence import Evidence, Page, score
from optrepro.workflows.reports.table import with_interval
from optrepro.workflows.reports.wording import conclusions_paragraphs, listed
from optrepro.workflows.verdicts.errata import Erratum, Limits, contradictions, printed_cells
from optrepro.workflows.verdicts.published import published
from optrepro.workflows.verdicts.rules import NOT_JUDGED, NOT_REPRODUCED, REPRODUCED


def _unexplained(ev: Evidence, *tables: str) -> list[str]:
    """The algorithms for which at least a third of the judged values are not even close."""
    found = []
    for method in SMALL_METHODS:
        judged = [
            each.verdict
            for each in ev.verdicts(*tables)
            if each.variant == method and each.verdict != NOT_JUDGED
        ]
        if judged and 3 * judged.count(NOT_REPRODUCED) >= len(judged):
            found.append(method)
    return found


def findings(ev: Evidence) -> list[str]:
    written = ev.under("as_written")
    beating = [
        method for method in CORE_OF if ev.conclusion(f"{method}_beats_restarts").verdict == REPRODUCED
    ]
    others = [method for method in CORE_OF if method not in beating]
    return [
        f"Taken as written, {score(written.verdicts())} values reproduce. Our best reconstruction, which changes "
        f"{len(ev.study.readings['as_written'])} points to fit the small problems, reaches {score(ev.verdicts())}. Of the "
        f"mean evaluations on the small problems, it brings {means_near(ev, '1')} within a factor of 2, and on the large "
        f"ones {means_near(ev, '4')}.",
        f"On the small problems the reconstruction agrees with {rates_agreeing(ev, '2', True)} success rates published at "
        f"100% and {rates_agreeing(ev, '2', False)} below (as written: {rates_agreeing(written, '2', True)} and "
        f"{rates_agreeing(written, '2', False)}). That is a fit, not a test. The large problems are the test: there it agrees "
        f"with {rates_agreeing(ev, '5', True)} and {rates_agreeing(ev, '5', False)} (as written: "
        f"{rates_agreeing(written, '5', True)} and {rates_agreeing(written, '5', False)}).",
        f"A third or more of the values stay not even close for {listed(_unexplained(ev, '1', '2'))} on the small problems, "
        f"and for {listed(_unexplained(ev, '4', '5', '6'))} on the large ones. {listed(QUOTED)} are rebuilt without their "
        "original papers, so a miss there says little against the quoted numbers.",
        f"The paper does not compare its layers with plain restarts. On the small problems they beat the same core "
        f"restarted from random points for {listed(beating)}, and do not for {listed(others)}. Against a descent that is "
        f"restarted only when it stands still, SMA2 saves {with_interval(saving(ev.sample, SMALL, SMALL_BUDGET, FULL_RESTARTS, 'SMA2'))} "
        "percent of the evaluations.",
        *conclusions_paragraphs(ev),
    ]


def _arithmetic() -> Iterator[Erratum]:
    for (problem, method), texts in printed_cells(published("ivorra2015")).items():
        if problem in FUNCTIONS:
            limits = Limits(
                PAPER_RUNS,
                SMALL_BUDGET if problem in SMALL else LARGE_BUDGET,
                0.0,
                FUNCTIONS[problem].target(),
            )
            for what in contradictions(texts, limits):
                yield Erratum(f"{problem}, {method}", f"{what[0].upper()}{what[1:]}.")


def _beyond_iterations() -> Iterator[Erratum]:
    """DE makes one trial for each individual and iteration; 10 descent steps cost at most 2 N + 21 each."""
    for problem, function in FUNCTIONS.items():
        options = (
            LARGE_OPTIONS["DE"]
            if problem in LARGE
            else {"popsize": 5 * function.dimension, "iterations": 5000}
        )
        most = options["popsize"] * (options["iterations"] + 1) + 10 * (2 * function.dimension + 21)
        if (mean := printed().get(("4" if problem in LARGE else "1", problem, "DE"), 0)) > most:
            yield Erratum(
                f"{problem}, DE", f"{mean:.0f} evaluations exceed the {most:,} that its iterations allow."
            )


def _repeats() -> Iterator[Erratum]:
    cells: dict[float, list[str]] = {}
    for (table, problem, method), value in printed().items():
        if table == "4":
            cells.setdefault(value, []).append(f"{problem} {method}")
    for value, names in cells.items():
        if len(names) > 1:
            yield Erratum(
                "Table 4", f"{listed(names)} have the same mean, {value:.0f}, which looks like copying."
            )


def errata(ev: Evidence) -> list[Erratum]:
    za50 = [f"{printed()['5', 'Za50', method]:.0f}% for {method}" for method in ("SMA3", "DMA")]
    return [
        *_arithmetic(),
        *_beyond_iterations(),
        *_repeats(),
        Erratum(
            "section 4.2.3",
            f"It says that the success rate on Za50 stays at 0%, but Table 5 gives {listed(za50)}.",
        ),
        Erratum(
            "Table 3",
            f"Our copy reads {printed()['3', 'all', 'SMA2']:.0f} for SMA2. Tables 1 and 2 give {derived_imp('3', 'SMA2'):.1f}, "
            "and the text gives 95 as the largest value.",
        ),
        Erratum(
            "Table 3",
            "Its caption names the problems of section 4.2.1, but it is about those of section 4.1.1.",
        ),
    ]


PAGE = Page(
    findings,
    tables=tables.TABLES,
    further={
        "readings": agreement.readings,
        "families": agreement.families,
        "controls": agreement.controls,
        "asides": agreement.asides,
    },
    pictures=figures.PICTURES,
    fixed=[
        (
            "Rule (19)",
            "ε1 = 1e-4 and ε2 = 1e-6; both 1e-2 for an evolutionary phase",
            "stated. The exponents of ε2 are hard to read in our copy.",
        ),
        ("The boxes", "the usual ones", "standard. The paper does not print them."),
        ("A descent that stands still", "stops", "ours"),
        (
            "The points of A_i",
            "all t_i + 2 are run, and the best is returned",
            "stated. As in the caption of Figure 1.",
        ),
        (
            "CRS",
            "Price's: a reflected trial and, while under 55% of trials succeed, one midway; a population below N + 1 is taken whole",
            "standard. The paper refers to Hendrix et al. 2001, which we could not open.",
        ),
        (
            "DTS",
            "tabu and semi-tabu regions, adaptive pattern search, visited regions, Nelder-Mead; it ends by its own rule",
            "ours. We could open the abstract of Hedar and Fukushima's report and a third party's code (metaheuristics/cgrasp on GitHub), "
            "which gave the pattern search and the list's length. The radii, step lengths and iteration limits are recalled, not "
            "checked. The scaling, the handling of bounds and the first simplex are ours.",
        ),
        (
            "CGR",
            "greedy randomised construction and local search, on a grid halved from a tenth of each side, with restarts",
            "ours. We could not open Hirsch et al. 2010; the structure and ρ = 0.7 follow two third parties' code (metaheuristics/cgrasp and "
            "phds/cgrasp on GitHub). One grid serves all problems, where that code sets one for each. Rosenbrock's optimum lies on our first "
            "grid, which flatters Rb5 and Rb10.",
        ),
    ],
    errata=errata,
)
