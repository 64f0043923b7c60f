"""How often the verdicts are wrong, on made-up tables whose runs and ours come from one law."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from audit.laws import LAWS, NORMAL
from audit.made_up_tables import LAYOUTS, judged
from audit.shares import at_most, with_interval
from optrepro.common.arrays import Floats
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.reports.tables.markdown import grid
from optrepro.workflows.statistics.simulation import generator
from optrepro.workflows.verdicts.record import FAILING, NOT_JUDGED, REPRODUCED, TableVerdict

SEED = "reported"  # the tests, and the trials while the rules were written, use others
OUR_RUNS, PAPER_RUNS = (30, 100, 400), (10, 25, 51, 100)
CELLS = 12
TRIALS = 6  # for each law, layout and pair of sizes


class Design(NamedTuple):
    law: str
    layout: str
    our_runs: int
    paper_runs: int
    cells: int = CELLS


class Trial(NamedTuple):
    design: Design
    table: TableVerdict  # on an honest table
    false_alarms: list[bool]  # on one value of each cell, so that they are independent
    noticed: bool | None  # whether another table, moved by the first one's resolution, fails; None if there is none


def trial(design: Design, number: int, seed: str) -> Trial:
    law, rng = LAWS[design.law], generator(f"{seed} {design} {number}")

    def draw(runs: int, factor: float = 1.0) -> dict[str, Floats]:
        return {str(cell): factor * law.draw(rng, runs, cell + number) for cell in range(design.cells)}

    ours = draw(design.our_runs)
    honest = judged(ours, draw(design.paper_runs), design.layout, law.facts)
    (table,), statistics = honest.tables, len(LAYOUTS[design.layout])
    values = [honest.verdicts[cell * statistics + int(rng.integers(statistics))] for cell in range(design.cells)]
    noticed = None
    if 1 < table.resolution < math.inf:
        factor = table.resolution if rng.random() < 0.5 else 1 / table.resolution
        noticed = judged(ours, draw(design.paper_runs, factor), design.layout, law.facts).tables[0].word in FAILING
    # To call an honest value impossible is a false alarm too.
    return Trial(design, table, [each.word in (*FAILING, NOT_JUDGED) for each in values], noticed)


def trials(designs: Sequence[Design], count: int, seed: str) -> list[Trial]:
    return [trial(design, number, seed) for design in designs for number in range(count)]


def designs_of(law: str) -> list[Design]:
    return [Design(law, layout, ours, theirs) for ours, theirs, layout in product(OUR_RUNS, PAPER_RUNS, LAYOUTS)]


def _percent(outcomes: Sequence[bool]) -> str:
    return f"{100 * sum(outcomes) / len(outcomes):.0f}"


def _row(label: str, found: Sequence[Trial]) -> list[str]:
    with_deviations = [each.table for each in found if "sd" in LAYOUTS[each.design.layout]]
    moved = [each.noticed for each in found if each.noticed is not None]
    return [
        label,
        at_most([each.table.word in FAILING for each in found]),
        at_most([alarm for each in found for alarm in each.false_alarms]),
        _percent([each.word == REPRODUCED for each in with_deviations]),
        _percent([math.isfinite(each.resolution) for each in with_deviations]),
        f"{with_interval(moved)} of {len(moved):,}" if moved else "none has one",
    ]


def summary(by_law: Mapping[str, Sequence[Trial]]) -> str:
    rows = [_row(law, found) for law, found in by_law.items()]
    rows.append(_row("*all*", [each for found in by_law.values() for each in found]))
    headers = ["the runs' law", "honest tables that fail", "honest values that miss"]
    headers += ["reproduced*", "with a finite resolution*", "moved by it, and then failing"]
    count = len(by_law[NORMAL])
    return (
        f"{grid(headers, rows, [False] + [True] * 5)}\n\n"
        f"In percent. Each law has {count:,} independent honest tables of {CELLS} cells, and {count * CELLS:,} "
        "independent values, one from each cell. \\* Of the tables that print deviations."
    )


def measure(cores: int) -> str:
    tasks = [(designs_of(law), TRIALS, SEED) for law in LAWS]
    return summary(dict(zip(LAWS, parallel_map(trials, tasks, cores, "laws"), strict=True)))
