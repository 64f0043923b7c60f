"""Experiments of our own: restarts from random points in place of the layers, and C-GRASP on a moved box."""

from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.claims import rate
from optrepro.workflows.study.pages import ABSENT, Block, Entry, Evidence, Table, Theirs, entry_text, number

from .claims import LARGE_LAYERED
from .functions import SMALL
from .grasp import BOX_MOVE
from .imp import imp
from .points import WRITTEN
from .study import CONTROL_OF, CORE_OF, FULL_RESTARTS, LARGE_CONTROLLED, MOVED_BOX, NO_CORE, QUOTED, SMALL_BUDGET
from .terms import BOTH_SETS, BUDGETS, success_terms
from .two_versions import mean_success


def _against_controls(ev: Evidence, size: str) -> Block:
    problems = list(SMALL) if size == "small" else LARGE_CONTROLLED
    pairs = [(method, CONTROL_OF[method]) for method in (CORE_OF if size == "small" else LARGE_LAYERED)]
    if size == "small":
        pairs.insert(3, ("SMA2", FULL_RESTARTS))
    rows: list[list[Entry]] = []
    for method, control in pairs:
        core = CORE_OF[method]
        rows.append(
            [
                method,
                f"{core} restarted at a standstill" if control == FULL_RESTARTS else f"{core} restarted",
                *(f"{mean_success(ev, problems, each):.0f}" for each in (core, control, method)),
                ev.ours(imp(ev, problems, BUDGETS[size], control, method)),
            ]
        )
    success = [f"success: {each} (%)" for each in ("core alone", "control", "layers")]
    which = "Small problems" if size == "small" else "Large problems of up to 100 variables"
    title = f"{which}, {ev.study.version_of(ev.reading)}"
    return Block(["method", "control", *success, "Imp over the control (%)"], rows, title)


def controls(ev: Evidence) -> Table:
    described, fitted = ev.under(WRITTEN), ev.under(DEFAULT)
    blocks = {
        "small": _against_controls(described, "small"),
        "large": _against_controls(described, "large"),
        "small, as fitted": _against_controls(fitted, "small"),
    }
    lines = [
        [problems, *(entry_text(entry, intervals=True) for entry in row)]
        for problems, block in blocks.items()
        for row in block.rows
    ]
    return Table(
        "the layers against restarts from random points, as described and as fitted",
        list(blocks.values()),
        csv=[["problems", *blocks["small"].headers], *lines],
        caption="A control is the layered method with every next start drawn at random. Success is the mean over the "
        "problems. Imp is the share of the control's evaluations that the layers save, with a failed run charged the "
        "whole budget. CRS and CMA use a stand-in.",
        keys=2,
        terms=BOTH_SETS,
        changed=(),  # the blocks say which version is meant, so the names carry no mark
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
        terms=f"A run ends after 20 starts. {success_terms('small')}",
        cells=[(problem, "CGR") for problem in SMALL],
    )


def asides(ev: Evidence) -> Table:
    def within_budget(problem: str, method: str) -> str:
        sample = ev(problem, method)
        return number(100 * (sample.successful_evaluations <= SMALL_BUDGET).sum() / len(sample), 2)

    views = [ev.under(WRITTEN), ev.under(DEFAULT)]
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
        ["Func.", *QUOTED, *(f"A_3 with no core, {ev.study.version_of(view.reading)}" for view in views)],
        rows,
        caption="A_3 is three layers. As fitted, they are changed against the paper's text.",
        note="Remark 4 says that three layers with no core never succeed.",
        runs=[len(view(problem, each)) for view in views for problem in SMALL for each in (*QUOTED, NO_CORE)],
        terms=success_terms("small"),
        cells=[(problem, method) for problem in SMALL for method in QUOTED],
        csv=[
            ["Func.", *QUOTED, *(f"A_3 with no core, {reading}" for reading in (DEFAULT, WRITTEN))],
            *([*others, fitted, described] for *others, described, fitted in rows),
        ],
    )
