"""Tables 1 to 7, in the paper's layout, and what the page needs beside them."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

from optrepro.workflows.study.pages import NOT_REPRODUCED, REPRODUCED, Block, Entry, Evidence, Table, Theirs, Verdict

from . import agreement, causes, controls
from .imp import IMP_TABLES, imp, own, printed
from .study import (
    CONTROL_OF,
    CORE_OF,
    FULL_RESTARTS,
    LARGE,
    LARGE_METHODS,
    MOVED_BOX,
    SMALL,
    SMALL_BUDGET,
    SMALL_METHODS,
)

TITLES = {
    "mean_evaluations": ("mean evaluations of the successful runs", "A dash: no successful run."),
    "success_percent": ("success rate (%)", ""),
    "mean_final_value": ("mean final value", "A published 1e-6 means at most that; a dash, lost in our copy."),
}
QUOTED_NOTE = "Our DTS and CGR are reconstructions, and may use 1e7 evaluations."


def _grid(name: str, statistic: str, problems: Collection[str], methods: Sequence[str], ev: Evidence) -> Table:
    half, blocks = len(methods) // 2, []
    for part, guests in ((methods[:half], ()), (methods[half:], ev.guests)):
        values = [[ev.value(name, problem, method, statistic) for method in part] for problem in problems]
        rows: list[list[Entry]] = [[row[0].problem, *row, *(ev.guests_on(row[-1]) if guests else ())] for row in values]
        blocks.append(Block(["Func.", *part, *(guest.name for guest in guests)], rows))
    (title, caption), small = TITLES[statistic], problems is SMALL
    caption = f"{caption} {QUOTED_NOTE * small}".strip()
    return Table(f"{title}, {'small' if small else 'large'} problems", blocks, caption, label=f"Table {name}")


def _imp(name: str, methods: Sequence[str], ev: Evidence) -> Table:
    problems, budget, counts, rates = IMP_TABLES[name]
    charged, used = ([imp(ev, problems, limit, CORE_OF[each], each) for each in methods] for limit in (budget, None))
    rows: list[list[Entry]] = [
        ["Imp", *(ev.value(name, "all", method, "imp_percent") for method in methods)],
        [f"derived from its Tables {counts} and {rates}", *(Theirs(f"{own(each):.1f}") for each in charged)],
        ["ours, a failure charged what it used", *map(ev.ours, used)],
    ]
    return Table.of(
        f"Imp (%), {'small' if problems is SMALL else 'large'} problems",
        ["MLA", *methods],
        rows,
        caption="The share of the core's evaluations that the layers save, with a failure charged the whole budget.",
        note="Our copy of the paper has lost this table." * (name == "7"),
        label=f"Table {name}",
    )


def _repeated_means(ev: Evidence) -> dict[str, list[str]]:
    cells: dict[str, list[str]] = {}
    for each in ev.values("4"):
        cells.setdefault(each.published, []).append(f"{each.problem} {each.variant}")
    return {value: names for value, names in cells.items() if value and len(names) > 1}


def _failures_mean(ev: Evidence, problem: str, method: str) -> float:
    """The mean final value of the failed runs, by Tables 5 and 6."""
    return printed(ev, problem, method, "mean_final_value") / (
        1 - printed(ev, problem, method, "success_percent") / 100
    )


def _surviving(ev: Evidence) -> list[Verdict]:
    """The claims that our runs reproduce, and whose estimate holds under every reading that fits at all."""
    weighed = {name: each for family in ev.search.values() for name, each in family["claims"].items()}
    always = [name for name, each in weighed.items() if each["holds"] == each["readings"]]
    return [ev.claims[name] for name in always if ev.claims[name].verdict == REPRODUCED]


def facts(ev: Evidence) -> dict[str, Any]:
    def saving(control: str, method: str) -> Any:
        return ev.interval(imp(ev, SMALL, SMALL_BUDGET, control, method))

    written = ev.under(causes.WRITTEN).claims
    return {
        "causes": Counter(each.kind for each in causes.all_causes(ev).values()),
        "surviving": _surviving(ev),
        "failing": [
            each for name, each in ev.claims.items() if each.verdict == written[name].verdict == NOT_REPRODUCED
        ],
        "beat_restarts": [method for method in CORE_OF if saving(CONTROL_OF[method], method).low > 0],
        "layered": list(CORE_OF),
        "over_full_restarts": saving(FULL_RESTARTS, "SMA2"),
        "grasp_near": agreement.means_near(ev, "1", ["CGR"]),
        "lost_by_moving": [each for each in SMALL if ev(each, MOVED_BOX).percent < ev(each, "CGR").percent / 2],
        "repeated_means": _repeated_means(ev),
        "failures_means": [_failures_mean(ev, "Rb100", method) for method in ("GA", "CRS", "DE")],
        "derived_sma2": own(imp(ev, SMALL, SMALL_BUDGET, "SD", "SMA2")),
    }


TABLES = {
    "table1": partial(_grid, "1", "mean_evaluations", SMALL, SMALL_METHODS),
    "table2": partial(_grid, "2", "success_percent", SMALL, SMALL_METHODS),
    "table3": partial(_imp, "3", tuple(CORE_OF)),
    "table4": partial(_grid, "4", "mean_evaluations", LARGE, LARGE_METHODS),
    "table5": partial(_grid, "5", "success_percent", LARGE, LARGE_METHODS),
    "table6": partial(_grid, "6", "mean_final_value", LARGE, LARGE_METHODS),
    "table7": partial(_imp, "7", LARGE_METHODS[4:]),
}
TOP = {"causes": causes.causes}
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
        "stated. The exponents of ε2 are hard to read in our copy.",
    ),
    ("The boxes", "the usual ones", "standard. The paper does not print them."),
    ("A descent that stands still", "stops", "ours"),
    ("The points of A_i", "all t_i + 2 are run, and the best is returned", "stated. As in the caption of Figure 1."),
    (
        "CRS",
        "Price's: a reflected trial and, while under 55% of trials succeed, one midway; a population below N + 1 is "
        "taken whole",
        "standard. The paper refers to Hendrix et al. 2001, which we could not open.",
    ),
    (
        "DTS",
        "tabu and semi-tabu regions, adaptive pattern search, visited regions, Nelder-Mead; it ends by its own rule",
        "ours. We could open the abstract of Hedar and Fukushima's report and a third party's code "
        "(metaheuristics/cgrasp on GitHub), which gave the pattern search and the list's length. The radii, step "
        "lengths and iteration limits are recalled, not checked. The scaling, the handling of bounds and the first "
        "simplex are ours.",
    ),
    (
        "CGR",
        "greedy randomised construction and local search, on a grid that is halved, with restarts",
        "ours. We could not open Hirsch et al. 2010; the structure and ρ = 0.7 follow two third parties' code "
        "(metaheuristics/cgrasp and phds/cgrasp on GitHub).",
    ),
]
