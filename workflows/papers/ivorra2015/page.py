"""The page of Ivorra, Mohammadi and Ramos 2015."""

from collections.abc import Iterator

from optrepro.workflows.papers.ivorra2015 import agreement, figures, tables
from optrepro.workflows.papers.ivorra2015.agreement import means_near, rates_agreeing
from optrepro.workflows.papers.ivorra2015.conclusions import SETS, saving
from optrepro.workflows.papers.ivorra2015.declaration import (
    CONTROL_OF,
    CORE_OF,
    FULL_RESTARTS,
    FUNCTIONS,
    LARGE_BUDGET,
    PAPER_RUNS,
    QUOTED,
    SMALL,
    SMALL_BUDGET,
    SMALL_METHODS,
)
from optrepro.workflows.papers.ivorra2015.imp import derived_imp, printed
from optrepro.workflows.reports.evidence import Evidence, Page, count, score
from optrepro.workflows.reports.table import with_interval
from optrepro.workflows.reports.wording import conclusions_paragraphs, leaps_paragraphs, leaps_sentence, listed
from optrepro.workflows.verdicts.errata import Erratum, Limits, arithmetic_errata
from optrepro.workflows.verdicts.rules import NOT_JUDGED, NOT_REPRODUCED, REPRODUCED


def _unexplained(ev: Evidence, *tables: str) -> list[str]:
    """The algorithms for which at least a third of the judged values are not even close."""
    found = []
    for method in SMALL_METHODS:
        judged = [
            each.verdict for each in ev.verdicts(*tables) if each.variant == method and each.verdict != NOT_JUDGED
        ]
        if judged and 3 * judged.count(NOT_REPRODUCED) >= len(judged):
            found.append(method)
    return found


def findings(ev: Evidence) -> list[str]:
    written = ev.under("as_written")
    beating = [
        method for method in CORE_OF if saving(ev.sample, SMALL, SMALL_BUDGET, CONTROL_OF[method], method).low > 0
    ]
    others = [method for method in CORE_OF if method not in beating]
    dearer = [
        f"{method} ({size} problems)"
        for size, problems, _, methods in SETS
        for method in methods
        if saving(ev.sample, problems, None, CORE_OF[method], method).high < 0
    ]
    held_out = [count(each.verdicts("5"))[REPRODUCED] for each in (ev, written)]
    carries = "does not carry over to" if held_out[0] <= held_out[1] else "carries over to"
    return [
        f"Taken as written, {score(written.verdicts())} values reproduce. Our best reconstruction, which changes "
        f"{len(ev.study.readings['as_written'])} points to fit the small problems, reaches {score(ev.verdicts())}."
        f"{leaps_sentence(ev.verdicts())} The fit {carries} the success rates on the large problems: it "
        f"reproduces {score(ev.verdicts('5'))} of them, and the paper as written {score(written.verdicts('5'))}.",
        f"On the small problems the reconstruction agrees with {rates_agreeing(ev, '2', True)} success rates "
        f"published at 100% and {rates_agreeing(ev, '2', False)} below, and has {means_near(ev, '1')} mean "
        "evaluations within a factor of 2. That is a fit, not a test. On the large problems, which test all but "
        f"the 80% rule, the same figures are {rates_agreeing(ev, '5', True)}, {rates_agreeing(ev, '5', False)} and "
        f"{means_near(ev, '4')}. Most of the large problems' lower rates are 0%, which a method that never succeeds "
        "would match.",
        f"A third or more of the values stay not even close for {listed(_unexplained(ev, '1', '2'))} on the small "
        f"problems, and for {listed(_unexplained(ev, '4', '5', '6'))} on the large ones. {listed(QUOTED)} are "
        "rebuilt without their original papers, so a miss there says little against the quoted numbers.",
        "The paper does not compare its layers with plain restarts. On the small problems they beat the same core "
        f"restarted from random points for {listed(beating)}, and do not for {listed(others)}. Against a descent "
        "that is restarted only when it stands still, SMA2 saves "
        f"{with_interval(saving(ev.sample, SMALL, SMALL_BUDGET, FULL_RESTARTS, 'SMA2'))} percent of the evaluations.",
        "Imp charges a failed run the whole budget, as the paper's own tables do. Charged only what they used, the "
        f"layers cost more than their core for {listed(dearer)}.",
        *leaps_paragraphs(ev.verdicts(), lambda each: f"Table {each.table}, {each.problem}, {each.variant}"),
        *conclusions_paragraphs(ev),
    ]


def _limits(problem: str, method: str) -> Limits | None:
    budget = SMALL_BUDGET if problem in SMALL else LARGE_BUDGET
    return Limits(PAPER_RUNS, budget, 0.0, FUNCTIONS[problem].target()) if problem in FUNCTIONS else None


def _repeats() -> Iterator[Erratum]:
    cells: dict[float, list[str]] = {}
    for (table, problem, method), value in printed().items():
        if table == "4":
            cells.setdefault(value, []).append(f"{problem} {method}")
    for value, names in cells.items():
        if len(names) > 1:
            yield Erratum("Table 4", f"{listed(names)} have the same mean, {value:.0f}, which looks like copying.")


def errata(ev: Evidence) -> list[Erratum]:
    za50 = [f"{printed()['5', 'Za50', method]:.0f}% for {method}" for method in ("SMA3", "DMA")]
    return [
        *arithmetic_errata(ev.study.name, _limits),
        *_repeats(),
        Erratum(
            "section 4.2.3",
            f"It says that the success rate on Za50 stays at 0%, but Table 5 gives {listed(za50)}.",
        ),
        Erratum(
            "Table 3",
            f"Our copy reads {printed()['3', 'all', 'SMA2']:.0f} for SMA2. Tables 1 and 2 give "
            f"{derived_imp('3', 'SMA2'):.1f}, and the text gives 95 as the largest value.",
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
            "Price's: a reflected trial and, while under 55% of trials succeed, one midway; a population below N + "
            "1 is taken whole",
            "standard. The paper refers to Hendrix et al. 2001, which we could not open.",
        ),
        (
            "DTS",
            "tabu and semi-tabu regions, adaptive pattern search, visited regions, Nelder-Mead; it ends by its own "
            "rule",
            "ours. We could open the abstract of Hedar and Fukushima's report and a third party's code "
            "(metaheuristics/cgrasp on GitHub), which gave the pattern search and the list's length. The radii, "
            "step lengths and iteration limits are recalled, not checked. The scaling, the handling of bounds and "
            "the first simplex are ours.",
        ),
        (
            "CGR",
            "greedy randomised construction and local search, on a grid halved from a tenth of each side, with "
            "restarts",
            "ours. We could not open Hirsch et al. 2010; the structure and ρ = 0.7 follow two third parties' code "
            "(metaheuristics/cgrasp and phds/cgrasp on GitHub). One grid serves all problems, where that code sets "
            "one for each. Rosenbrock's optimum lies on our first grid, which flatters Rb5 and Rb10.",
        ),
    ],
    errata=errata,
)
