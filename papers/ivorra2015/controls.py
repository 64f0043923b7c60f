"""Experiments of our own: restarts from random points in place of the layers, and C-GRASP on a moved box."""

from collections.abc import Collection
from statistics import fmean

from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.claims import rate
from optrepro.workflows.study.pages import ABSENT, Entry, Evidence, Table, Theirs, number

from .claims import LARGE_LAYERED
from .functions import SMALL
from .grasp import BOX_MOVE
from .imp import imp
from .points import WRITTEN
from .study import CONTROL_OF, CORE_OF, FULL_RESTARTS, LARGE_CONTROLLED, MOVED_BOX, NO_CORE, QUOTED, SMALL_BUDGET
from .terms import BUDGETS, success_terms, terms


def mean_success(ev: Evidence, problems: Collection[str], variant: str) -> float:
    return fmean(ev(problem, variant).percent for problem in problems)


def controls(ev: Evidence) -> Table:
    pairs = [("small", method, CONTROL_OF[method]) for method in CORE_OF]
    pairs.insert(3, ("small", "SMA2", FULL_RESTARTS))
    pairs += [("large", method, CONTROL_OF[method]) for method in LARGE_LAYERED]
    rows: list[list[Entry]] = []
    cells = []
    for size, method, control in pairs:
        problems = list(SMALL) if size == "small" else LARGE_CONTROLLED
        core = CORE_OF[method]
        rows.append(
            [
                "small" if size == "small" else "large, up to 100 variables",
                method,
                f"{core} restarted at a standstill" if control == FULL_RESTARTS else f"{core} restarted",
                *(f"{mean_success(ev, problems, each):.0f}" for each in (core, control, method)),
                ev.ours(imp(ev, problems, BUDGETS[size], control, method)),
            ]
        )
        cells += [(problem, each) for problem in problems for each in (core, method)]
    success = [f"success: {each} (%)" for each in ("core alone", "control", "layers")]
    return Table.of(
        "the layers against restarts from random points",
        ["problems", "method", "control", *success, "Imp over the control (%)"],
        rows,
        caption="A control is the layered method with every next start drawn at random. Success is the mean over the "
        "problems. Imp is the share of the control's evaluations that the layers save, with a failed run charged the "
        "whole budget.",
        keys=3,
        terms=f"Small problems: {terms(ev, 'small')} Large problems: {terms(ev, 'large')}",
        cells=cells,
    )


def _evaluations(ev: Evidence, problem: str, variant: str) -> str:
    """With no interval: C-GRASP has no budget to speak of, so nothing limits its true mean."""
    counts = ev(problem, variant).successful_evaluations
    return number(counts.mean(), 2) if counts.size else ABSENT


def moved_box(ev: Evidence) -> Table:
    rows: list[list[Entry]] = []
    for problem in SMALL:
        row: list[Entry] = [problem, Theirs(ev.value(1, problem, "CGR", "mean_evaluations").published)]
        for variant in ("CGR", MOVED_BOX):
            row += [_evaluations(ev, problem, variant), ev.ours(rate(problem, variant))]
        rows.append(row)
    measures = [f"{box}: {what}" for box in ("usual", "moved") for what in ("evaluations", "success (%)")]
    return Table.of(
        "a reconstruction of C-GRASP on its authors' boxes, and on moved ones",
        ["Func.", "published evaluations", *measures],
        rows,
        caption=f"The usual box is its authors'. The other is moved by {BOX_MOVE:.2f} of the first step. "
        "Evaluations are means of the successful runs.",
        terms=f"A run ends after 20 starts. {success_terms(ev, 'small', evolutionary=False)}",
        cells=[(problem, "CGR") for problem in SMALL],
    )


def asides(ev: Evidence) -> Table:
    def within_budget(problem: str, method: str) -> str:
        sample = ev(problem, method)
        return number(100 * (sample.successful_evaluations <= SMALL_BUDGET).sum() / len(sample), 2)

    views = [ev.under(DEFAULT), ev.under(WRITTEN)]
    rows = [
        [
            problem,
            *(within_budget(problem, method) for method in QUOTED),
            *(number(view(problem, NO_CORE).percent, 2) for view in views),
        ]
        for problem in SMALL
    ]
    return Table.of(
        f"success rate (%) within {SMALL_BUDGET:,} evaluations, of DTS, CGR and the layers with no core",
        ["Func.", *QUOTED, *(f"A_3 with no core, {view.reading}" for view in views)],
        rows,
        caption="A_3 is three layers. Under default they are changed against the paper's text, and under as_written "
        "they are as described.",
        note="Remark 4 says that three layers with no core never succeed.",
        runs=[len(ev(problem, each)) for problem in SMALL for each in (*QUOTED, NO_CORE)],
        terms=success_terms(ev, "small", evolutionary=False),
        cells=[(problem, method) for problem in SMALL for method in QUOTED],
    )
