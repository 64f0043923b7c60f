"""How often the verdicts are wrong, on made-up tables whose runs and ours come from one law."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from audit.laws import DESIGN_LAWS, LAWS, NORMAL, SKEWED
from audit.shares import at_most, with_interval
from optrepro.common.arrays import Floats
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.published.of_study import Row
from optrepro.workflows.reports.tables.markdown import grid
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.simulation import generator
from optrepro.workflows.verdicts.facts import GivenRuns
from optrepro.workflows.verdicts.judging import assess
from optrepro.workflows.verdicts.record import CLOSE, NOT_JUDGED, NOT_REPRODUCED, REPRODUCED
from optrepro.workflows.verdicts.usual import usual
from optrepro.workflows.verdicts.values import read_together, value_of
from optrepro.workflows.verdicts.whole_tables import MOVE, judge_table

SEED = "reported"  # the tests, and the trials while the rules were written, use others
STATISTICS: dict[str, Callable[[Floats], float]] = {
    "mean": np.mean,
    "sd": lambda runs: float(np.std(runs, ddof=1)),
    "best": np.min,
    "median": np.median,
    "worst": np.max,
}
LAYOUTS = {"mean (sd)": ("mean", "sd"), "mean alone": ("mean",), "five statistics": tuple(STATISTICS)}
OUR_RUNS, PAPER_RUNS = (30, 100, 400), (10, 25, 51, 100)
CELLS, MOVED_CELLS = 12, 8
HONEST_TRIALS = 40  # for each law, layout and pair of sizes
MOVED_TRIALS = 8  # for each law, layout, pair of sizes and way of moving
MOVES = {"up": (MOVE.factor,), "down": (1 / MOVE.factor,), "in turn": (MOVE.factor, 1 / MOVE.factor)}
ALARMS = (CLOSE, NOT_REPRODUCED)


class Design(NamedTuple):
    law: str
    layout: str
    our_runs: int
    paper_runs: int
    cells: int = CELLS
    factors: tuple[float, ...] = (1.0,)  # by which the cells' published runs are multiplied, in turn


class Trial(NamedTuple):
    design: Design
    table: str  # its verdict
    values: list[str]  # the verdict on one value of each cell, so that they are independent


def as_printed(value: float) -> str:
    """To five digits, as in 1.2345e-4."""
    mantissa, exponent = f"{value:.4e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def trial(design: Design, number: int, seed: str) -> Trial:
    law, rng, statistics = LAWS[design.law], generator(f"{seed} {design} {number}"), LAYOUTS[design.layout]
    samples, rows = {}, []
    for cell in range(design.cells):
        samples[str(cell), ""] = Sample({"best": law.draw(rng, design.our_runs, cell + number)})
        theirs = law.draw(rng, design.paper_runs, cell + number) * design.factors[cell % len(design.factors)]
        rows += [Row("1", str(cell), "", name, as_printed(STATISTICS[name](theirs))) for name in statistics]
    given = GivenRuns(samples, rows, design.paper_runs, lambda problem, variant: law.facts)
    values = read_together([value_of(row, usual(row, given), given) for row in rows], given)
    _, findings, entries = zip(*(assess(value, given) for value in values), strict=True)
    verdicts = np.reshape([each.verdict for each in findings], (design.cells, len(statistics)))
    one_a_cell = [str(row[rng.integers(len(statistics))]) for row in verdicts]
    table = judge_table([each for each in entries if each])
    return Trial(design, table.verdict, one_a_cell)


def trials(designs: Sequence[Design], count: int, seed: str) -> list[Trial]:
    return [trial(design, number, seed) for design in designs for number in range(count)]


def honest_designs(law: str) -> list[Design]:
    return [Design(law, layout, ours, theirs) for ours, theirs, layout in product(OUR_RUNS, PAPER_RUNS, LAYOUTS)]


def moved_designs(law: str, layout: str, our_runs: int) -> list[Design]:
    return [Design(law, layout, our_runs, runs, MOVED_CELLS, by) for runs in PAPER_RUNS for by in MOVES.values()]


def _honest_row(label: str, found: Sequence[Trial]) -> list[str]:
    """To call an honest value impossible is a false alarm too."""
    values = [verdict for each in found for verdict in each.values]
    return [
        label,
        at_most([each.table in ALARMS for each in found]),
        at_most([verdict in (*ALARMS, NOT_JUDGED) for verdict in values]),
        with_interval([each.table == REPRODUCED for each in found]),
    ]


def _honest(cores: int) -> str:
    tasks = [(honest_designs(law), HONEST_TRIALS, SEED) for law in LAWS]
    by_law = dict(zip(LAWS, parallel_map(trials, tasks, cores, "laws"), strict=True))
    everything = [each for found in by_law.values() for each in found]
    rows = [_honest_row(f"{law} †" if law in DESIGN_LAWS else law, found) for law, found in by_law.items()]
    for runs in OUR_RUNS:
        rows.append(_honest_row(f"*all, {runs} runs of ours*", [t for t in everything if t.design.our_runs == runs]))
    for runs in PAPER_RUNS:
        rows.append(_honest_row(f"*all, {runs} published*", [t for t in everything if t.design.paper_runs == runs]))
    headers = ["the runs' law", "tables failed", "values missed", "tables reproduced"]
    count = len(by_law[NORMAL])
    return "\n\n".join(
        [
            f"Each law has {count:,} independent honest tables of {CELLS} cells, and {count * CELLS:,} independent "
            "values, one from each cell. All figures are in percent.",
            grid(headers, rows, [False] + [True] * 3),
        ]
    )


def _moved(cores: int) -> str:
    kinds = list(product((NORMAL, SKEWED), ("mean (sd)", "mean alone")))
    tasks = [(moved_designs(*kind, runs), MOVED_TRIALS, SEED) for kind in kinds for runs in OUR_RUNS]
    found = list(parallel_map(trials, tasks, cores, "designs"))
    noticed = [with_interval([each.table in ALARMS for each in part]) for part in found]
    rows = [[*kind, *noticed[k * len(OUR_RUNS) : (k + 1) * len(OUR_RUNS)]] for k, kind in enumerate(kinds)]
    headers = ["the runs' law", "the table prints", *(f"{runs} runs of ours" for runs in OUR_RUNS)]
    everything = [each for part in found for each in part]
    return "\n\n".join(
        [
            f"Tables of {MOVED_CELLS} cells whose runs were moved by a factor of {MOVE.factor:g} (all up, all down, or "
            f"up and down in turn) fail this often, in percent of {len(found[0])} independent tables:",
            grid(headers, rows, [False] * 2 + [True] * len(OUR_RUNS)),
            f"Of all {len(everything):,} moved tables, the percentage that was called reproduced is "
            f"{at_most([each.table == REPRODUCED for each in everything])}.",
        ]
    )


def measure(cores: int) -> str:
    return f"{_honest(cores)}\n\n{_moved(cores)}"
