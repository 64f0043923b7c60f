"""Tables 1 to 7, in the paper's layout."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from .conclusions import saving
from .study import (
    CORE_OF,
    LARGE,
    LARGE_METHODS,
    SMALL,
    SMALL_METHODS,
)
from .imp import IMP_TABLES, derived_imp
from optrepro.workflows.reports.evidence import Evidence, Guest
from optrepro.workflows.reports.table import ABSENT, Block, Entry, Table, number, with_interval
from optrepro.workflows.statistics.published_values import VALUES

TITLES = {
    "mean_evaluations": ("mean evaluations of the successful runs", "A dash: no successful run."),
    "success_percent": ("success rate (%)", "Success is rule (19)."),
    "mean_final_value": (
        "mean final value",
        "A published 1e-6 stands for at most the tolerance. A dash: lost in our copy of the paper.",
    ),
}
QUOTED_NOTE = "DTS and CGR are our reconstructions of methods that the paper only quotes, and may use 1e7 evaluations."


def _guest_entry(guest: Guest, problem: str, statistic: str) -> str:
    return number(VALUES[statistic](guest.samples[problem])) or ABSENT if problem in guest.samples else ABSENT


def _grid(name: str, statistic: str, problems: Collection[str], methods: Sequence[str], ev: Evidence) -> Table:
    half, blocks = len(methods) // 2, []
    for part, guests in ((methods[:half], ()), (methods[half:], ev.guests)):
        rows: list[list[Entry]] = [
            [
                problem,
                *(ev.cell(name, problem, method, statistic) for method in part),
                *(_guest_entry(guest, problem, statistic) for guest in guests),
            ]
            for problem in problems
        ]
        blocks.append(Block(["Func.", *part, *(guest.name for guest in guests)], rows))
    title, note = TITLES[statistic]
    size, quoted = ("small", f" {QUOTED_NOTE}") if problems is SMALL else ("large", "")
    return Table(
        f"Table {name}: {title}, {size} problems",
        f"{note} Intervals predict the paper's 100 runs.{quoted}",
        blocks,
    )


def _imp(name: str, methods: Sequence[str], ev: Evidence) -> Table:
    problems, _, counts, rates = IMP_TABLES[name]
    rows: list[list[Entry]] = [
        ["Imp", *(ev.cell(name, "all", method, "imp_percent") for method in methods)],
        [
            f"derived from its Tables {counts} and {rates}",
            *(f"{derived_imp(name, method):.1f}" for method in methods),
        ],
        [
            "ours, a failure charged what it used",
            *(with_interval(saving(ev.sample, problems, None, CORE_OF[method], method)) for method in methods),
        ],
    ]
    return Table.of(
        f"Table {name}: Imp (%), {'small' if problems is SMALL else 'large'} problems",
        "The share of the core's evaluations that the layers save, equation (20). A failed run is charged the "
        "whole budget, which is how the paper's own tables give its Imp. The last row charges what was used: our "
        "descent stops "
        "once it stands still." + (" Our copy of the paper has lost this table." if name == "7" else ""),
        ["MLA", *methods],
        rows,
    )


TABLES: dict[str, Callable[[Evidence], Table]] = {
    "table1": partial(_grid, "1", "mean_evaluations", SMALL, SMALL_METHODS),
    "table2": partial(_grid, "2", "success_percent", SMALL, SMALL_METHODS),
    "table3": partial(_imp, "3", tuple(CORE_OF)),
    "table4": partial(_grid, "4", "mean_evaluations", LARGE, LARGE_METHODS),
    "table5": partial(_grid, "5", "success_percent", LARGE, LARGE_METHODS),
    "table6": partial(_grid, "6", "mean_final_value", LARGE, LARGE_METHODS),
    "table7": partial(_imp, "7", LARGE_METHODS[4:]),
}
