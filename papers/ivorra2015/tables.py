"""Tables 1 to 7, in the paper's layout, and the other tables of its pages."""

from functools import partial

import numpy as np

from optrepro.workflows.study.pages import Block, Entry, Evidence, Table, Theirs, number

from . import agreement, causes, controls, two_versions
from .changes import CHANGES, RECONSTRUCTED
from .claims import LARGE_LAYERED
from .effort import RULE
from .findings import facts
from .functions import LARGE, SMALL
from .imp import IMP_TABLES, imp, own
from .points import WRITTEN
from .study import CORE_OF, LARGE_METHODS, SMALL_METHODS
from .terms import SET_NAMES, terms

__all__ = ["CHANGES", "FIRST", "FIXED", "MORE", "RECONSTRUCTED", "TABLES", "TOP", "facts"]

TITLES = {
    "mean_evaluations": "mean evaluations of the successful runs",
    "success_percent": "success rate (%)",
    "mean_final_value": "mean final value",
}
NOTES = {
    "mean_evaluations": "A dash means that no run succeeded.",
    "mean_final_value": "We read a published 1e-6 as at most that. A dash marks a value that is lost in our copy.",
}
ABBREVIATIONS = {
    "small": "Bra is Branin's function, Eas Easom's, G-P Goldstein and Price's, Shu Shubert's, Hm Hartmann's, "
    "Rb Rosenbrock's, Sk Shekel's and Za Zakharov's.",
    "large": "Gr is Griewank's function, Rb Rosenbrock's and Za Zakharov's, each with its number of variables.",
}
QUOTED_FROM = "The paper's DTS is quoted from Hedar and Fukushima (2006), and its CGR from Hirsch et al. (2010)."


def _on_zakharov(ev: Evidence) -> str:
    results = ev("Za1000", "GA").best
    return (
        "Zakharov's function has the fourth power of a weighted sum of all variables, so a few runs that end before "
        f"that sum is small can decide a mean. GA's runs on Za1000 end between {number(results.min(), 2)} and "
        f"{number(results.max(), 2)}, with a median of {number(float(np.median(results)), 2)}."
    )


def _grid(name: str, statistic: str, size: str, ev: Evidence) -> Table:
    """In two blocks, as the paper has it: the methods on their own, and then the layered ones with any guests."""
    problems, methods = (SMALL, SMALL_METHODS) if size == "small" else (LARGE, LARGE_METHODS)
    plain = [method for method in methods if method not in CORE_OF]
    layered = [method for method in methods if method in CORE_OF]
    plain_rows: list[list[Entry]] = []
    layered_rows: list[list[Entry]] = []
    for problem in problems:
        plain_rows.append([problem, *(ev.value(name, problem, method, statistic) for method in plain)])
        values = [ev.value(name, problem, method, statistic) for method in layered]
        layered_rows.append([problem, *values, *ev.guests_on(values[-1])])
    blocks = [
        Block(["Func.", *plain], plain_rows),
        Block(["Func.", *layered, *(guest.name for guest in ev.guests)], layered_rows),
    ]
    notes = [NOTES.get(statistic, ""), QUOTED_FROM if size == "small" else ""]
    if statistic == "mean_final_value":
        notes.append(_on_zakharov(ev))
    caption = ABBREVIATIONS[size]
    if name == "2" and ev.reading == WRITTEN:
        share = two_versions.near_misses(ev)
        caption = f"Of the rerun's failed evolutionary runs, {share:.0f}% meet the looser tolerance of 0.01. {caption}"
    return Table(
        f"{TITLES[statistic]} on the {SET_NAMES[size]}",
        blocks,
        caption=caption,
        note=" ".join(filter(None, notes)),
        label=f"Table {name}",
        terms=terms(size, quoted=size == "small"),
    )


def _imp(name: str, size: str, ev: Evidence) -> Table:
    problems, budget, counts, rates = IMP_TABLES[name]
    methods = tuple(CORE_OF) if size == "small" else LARGE_LAYERED
    charged = [imp(ev, problems, budget, CORE_OF[method], method) for method in methods]
    used = [imp(ev, problems, None, CORE_OF[method], method) for method in methods]
    rows: list[list[Entry]] = [
        ["Imp", *(ev.value(name, "all", method, "imp_percent") for method in methods)],
        [f"worked out from the paper's Tables {counts} and {rates}", *(Theirs(f"{own(each):.1f}") for each in charged)],
        ["rerun, with a failed run charged only what it used", *map(ev.ours, used)],
    ]
    return Table.of(
        f"evaluations saved by the layers (Imp, %) on the {SET_NAMES[size]}",
        ["MLA", *methods],
        rows,
        caption="Imp is the share of the core's evaluations that a multi-layer algorithm (MLA) saves. "
        "A failed run is charged the whole budget.",
        note="Our copy of the paper has lost this table." if size == "large" else "",
        label=f"Table {name}",
        terms=terms(size),
    )


TABLES = {
    "table1": partial(_grid, "1", "mean_evaluations", "small"),
    "table2": partial(_grid, "2", "success_percent", "small"),
    "table3": partial(_imp, "3", "small"),
    "table4": partial(_grid, "4", "mean_evaluations", "large"),
    "table5": partial(_grid, "5", "success_percent", "large"),
    "table6": partial(_grid, "6", "mean_final_value", "large"),
    "table7": partial(_imp, "7", "large"),
}
FIRST = ["table2"]
TOP = {
    "side_by_side": two_versions.side_by_side,
    "single_changes": two_versions.single_changes,
    "causes": causes.causes,
}
MORE = {
    "controls": controls.controls,
    "moved_box": controls.moved_box,
    "readings": agreement.readings,
    "families": agreement.families,
    "asides": controls.asides,
}
FIXED = [
    (
        "Rule (19)",
        "ε1 = 1e-4 and ε2 = 1e-6; both 1e-2 for an evolutionary phase",
        "stated. The exponents of ε2 are hard to read in the scan.",
    ),
    ("The boxes", "the usual ones, except for CGR", "standard. The paper cites a handbook for them."),
    (
        "A line search that finds no decrease",
        "goes on halving its step, until it finds one or the step no longer changes the point; then the descent stops",
        "ours. The paper does not say what follows ten iterations with no decrease. Without this, a descent never "
        "leaves its start on Zakharov's large functions, where the paper's does.",
    ),
    (
        "The step of a forward difference",
        "1e-8, relative to the variable if that is above 1",
        "standard. On Zakharov's function in 500 and 1,000 variables, its error can bring a descent to rest just "
        "short of rule (19).",
    ),
    ("The points of A_i", "all t_i + 2 are run, and the best is returned", "stated. As in the caption of Figure 1."),
    (
        "CRS",
        "Price's: a reflected trial and, while under 55% of trials succeed, one midway; a population below N + 1 is "
        "taken whole",
        "standard. The paper refers to Hendrix et al. 2001, which was not available.",
    ),
    (
        "DTS",
        "tabu and semi-tabu regions, adaptive pattern search, visited regions, Nelder-Mead; it ends by its own rule",
        "ours. The abstract of Hedar and Fukushima's report and a third party's code "
        "(metaheuristics/cgrasp on GitHub) gave the pattern search and the list's length. The radii, step "
        "lengths and iteration limits are recalled, not checked. The scaling, the handling of bounds and the first "
        "simplex are the rerun's own.",
    ),
    (
        "CGR",
        "greedy randomised construction and local search on a grid that is halved, with ρ = 0.7 and at most 1,000 "
        "neighbours",
        'stated. From Hirsch, Pardalos and Resende, "Speeding up continuous GRASP" (AT&T report TD-6U2P2H, 2006), and '
        "the line search from Hirsch's dissertation. Their boxes for Branin's and Rosenbrock's functions are not the "
        "usual ones.",
    ),
    ("The number of runs", RULE, "ours. It depends on the cost of a run, never on a verdict."),
]
