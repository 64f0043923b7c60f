"""The described and the fitted methods side by side, and which of the changes between them makes the difference."""

from collections.abc import Collection, Sequence
from statistics import fmean

import numpy as np

from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.pages import ABSENT, Block, Entry, Evidence, Table, Theirs

from .functions import ROUGH, SMALL
from .imp import printed
from .points import WRITTEN
from .study import CHANGED_METHODS, CHANGED_ON, EVOLUTIONARY, OWN_METHODS, SINGLE_CHANGES
from .terms import success_terms, terms

CHANGE_NAMES = {
    "conjugate": "conjugate gradients",
    "long_descent": "a long last descent",
    "long_conjugate": "both",
    "long_evolution": "a longer evolution",
    "joins_ends": "a secant through the ends",
    "redraws": "a new point at a tie",
    "from_best": "a start from the best point",
}
SOURCES = ("paper", "as described", "as fitted")
PAIRS = (("SD", "SMA1"), ("SMA2", "SMA3"), ("HB", "HMA"), ("GA", "GMA"), ("CRS", "CMA"), ("DE", "DMA"))
DESCENTS = tuple(method for method in OWN_METHODS if method not in EVOLUTIONARY)


def mean_success(ev: Evidence, problems: Collection[str], *variants: str) -> float:
    return fmean(ev(problem, variant).percent for problem in problems for variant in variants)


def published_success(ev: Evidence, problems: Collection[str], *methods: str) -> float:
    return fmean(printed(ev, problem, method, "success_percent") for problem in problems for method in methods)


def with_changes(ev: Evidence, size: str, *methods: str) -> dict[str, float]:
    """The mean success rate of the described methods with each change that was made in all of them."""
    problems = CHANGED_ON[size]
    return {
        name: mean_success(ev.under(WRITTEN), problems, *(f"{method}_{name}" for method in methods))
        for name in SINGLE_CHANGES
        if all((problems[0], f"{method}_{name}") in ev.study.keys for method in methods)
    }


def near_misses(ev: Evidence) -> float:
    """Of the evolutionary runs that fail on the small problems, the percentage that meet the rough tolerance."""
    failed = [
        ev(problem, method).best[ev(problem, method).success == 0] <= function.target(ROUGH)
        for problem, function in SMALL.items()
        for method in EVOLUTIONARY
    ]
    return float(100 * np.concatenate(failed).mean())


def side_by_side(ev: Evidence) -> Table:
    views = [ev.under(WRITTEN), ev.under(DEFAULT)]

    def rates(problem: str, method: str) -> list[Entry]:
        published = Theirs(ev.value(2, problem, method, "success_percent").published)
        return [published, *(f"{view(problem, method).percent:.0f}" for view in views)]

    blocks = [
        Block(
            ["Func.", *(f"{method}, {source}" for method in (first, second) for source in SOURCES)],
            [[problem, *rates(problem, first), *rates(problem, second)] for problem in SMALL],
        )
        for first, second in PAIRS
    ]
    return Table(
        "the success rates (%) of its Table 2 as published, as described and as fitted",
        blocks,
        caption="As fitted, the methods depart from the paper's text. In both versions, CRS and CMA use a stand-in.",
        note="DTS and CGR are the same in both versions, and are left out.",
        runs=[len(view(problem, method)) for view in views for method in OWN_METHODS for problem in SMALL],
        terms=terms("small"),
        changed=(),  # the columns say which version is meant, so the names carry no mark
    )


def _changes_block(ev: Evidence, title: str, size: str, methods: Sequence[str]) -> Block:
    problems = CHANGED_ON[size]
    changed = {method: with_changes(ev, size, method) for method in methods}
    names = [name for name in SINGLE_CHANGES if any(name in each for each in changed.values())]
    rows: list[list[Entry]] = [
        [
            method,
            Theirs(f"{published_success(ev, problems, method):.0f}"),
            f"{mean_success(ev.under(WRITTEN), problems, method):.0f}",
            *(f"{changed[method][name]:.0f}" if name in changed[method] else ABSENT for name in names),
            f"{mean_success(ev.under(DEFAULT), problems, method):.0f}",
        ]
        for method in methods
    ]
    headers = ["method", "paper", "as described", *(f"with {CHANGE_NAMES[name]}" for name in names), "as fitted"]
    return Block(headers, rows, f"{title}, on {', '.join(problems)}")


def single_changes(ev: Evidence) -> Table:
    return Table(
        "mean success rate (%) when one change is made in the described methods",
        [
            _changes_block(ev, "Descents", "small", DESCENTS),
            _changes_block(ev, "Evolutionary methods", "small", EVOLUTIONARY),
            _changes_block(ev, "In 50 variables", "large", CHANGED_METHODS["large"]),
        ],
        caption="Each number is a mean over the problems named. A dash marks a change that does not apply.",
        note="Conjugate gradients replace steepest descent, also in the last descent of an evolutionary method. A long "
        "last descent has at least a fifth of the budget, not 10 steps. A longer evolution does not end at its "
        "tolerance of 0.01. A secant through the ends joins the points where two descents ended, not where they began. "
        "A new point at a tie is drawn by the outer layer, which would otherwise end. A start from the best point "
        "replaces the heavy ball's fixed one. These changes and problems were picked in a trial, as those that matter "
        "most. The fitted methods make all of them, and further ones.",
        runs=[len(ev(*key)) for key in ev.study.extra_cells if key[1].endswith("_conjugate")],
        terms=success_terms("small"),
        changed=(),
    )
