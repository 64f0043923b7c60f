"""The verdicts on real runs: those of a competition, from a file that the user gives.

Each entrant's runs of each function are split at random, into those of a table and those that it is judged against.
The file has the columns dimension, algorithm, problem and value, and a row for each run. A value is an error, and
those up to 1e-8 count as 0.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from audit.made_up_tables import LAYOUTS, judged
from audit.shares import at_most, with_interval
from optrepro.common.arrays import Floats
from optrepro.workflows.files import read_csv
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.reports.tables.markdown import grid
from optrepro.workflows.statistics.simulation import generator
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.record import FAILING, REPRODUCED, TableVerdict
from optrepro.workflows.verdicts.sentences import table_sentence

SEED = "reported"
FACTS = Facts(optimum=0.0, floor=1e-8)
PAPER_RUNS = 25
SPLITS = 12  # for each entrant, dimension, layout and kind of table
WITH_DEVIATIONS = "mean (sd)"
HONEST, MOVED, ANOTHER, THOUSANDFOLD, SOME_OF_ANOTHER = "honest", "moved", "another", "thousandfold", "some of another"

Entrants = Mapping[str, Mapping[str, Floats]]  # the runs of one dimension, by algorithm and problem


class Outcome(NamedTuple):
    kind: str
    layout: str
    table: TableVerdict
    altered: Sequence[str] = ()  # the problems

    @property
    def fails(self) -> bool:
        return self.table.word in FAILING

    @property
    def names_them(self) -> bool:
        """Whether they are its exceptions: all of them, and no other."""
        return {each.split()[0] for each in self.table.exceptions} == set(self.altered)

    @property
    def mentions_them(self) -> bool:
        """Whether it fails, and its sentence names them all, if only as what chance or a rare run could explain."""
        sentence = table_sentence(self.table)
        return self.fails and all(f" {problem} (" in sentence for problem in self.altered)


def read(path: Path) -> dict[str, Entrants]:
    found: dict[str, dict[str, dict[str, list[float]]]] = {}
    for row in read_csv(path):
        runs = found.setdefault(row["dimension"], {}).setdefault(row["algorithm"], {}).setdefault(row["problem"], [])
        runs.append(float(row["value"]) if float(row["value"]) > FACTS.floor else 0.0)
    return {
        dimension: {name: {key: np.array(runs) for key, runs in cells.items()} for name, cells in entrants.items()}
        for dimension, entrants in found.items()
    }


def outcomes(entrants: Entrants, name: str, seed: str, splits: int) -> list[Outcome]:
    """Of all kinds of table, against one entrant's runs."""
    rng, found = generator(f"{seed} {name}"), []

    def split(entrant: str) -> tuple[dict[str, Floats], dict[str, Floats]]:
        mixed = {problem: rng.permutation(runs) for problem, runs in entrants[entrant].items()}
        return (
            {problem: runs[:PAPER_RUNS] for problem, runs in mixed.items()},
            {problem: runs[PAPER_RUNS:] for problem, runs in mixed.items()},
        )

    def add(kind: str, layout: str, theirs: Mapping[str, Floats], altered: Sequence[str] = ()) -> TableVerdict:
        found.append(Outcome(kind, layout, judged(ours, theirs, layout, FACTS).tables[0], altered))
        return found[-1].table

    for number in range(splits):
        theirs, ours = split(name)
        for layout in LAYOUTS:
            resolution = add(HONEST, layout, theirs).resolution
            if np.isfinite(resolution):
                factor = resolution if number % 2 else 1 / resolution
                add(MOVED, layout, {problem: runs * factor for problem, runs in theirs.items()})
        others, _ = split(str(rng.choice([each for each in entrants if each != name])))
        add(ANOTHER, WITH_DEVIATIONS, others)
        count = 1 + number % 3
        # A factor does not change a 0.
        altered = rng.choice([problem for problem, runs in theirs.items() if runs.any()], count, replace=False).tolist()
        off = {problem: theirs[problem] * rng.choice([1e-3, 1e3]) for problem in altered}
        add(THOUSANDFOLD, WITH_DEVIATIONS, theirs | off, altered)
        differing = [problem for problem in theirs if others[problem].any() or theirs[problem].any()]
        altered = rng.choice(differing, count, replace=False).tolist()
        add(SOME_OF_ANOTHER, WITH_DEVIATIONS, theirs | {problem: others[problem] for problem in altered}, altered)
    return found


def summary(found: Sequence[Outcome]) -> str:
    def of(kind: str, *layouts: str) -> list[Outcome]:
        return [each for each in found if each.kind == kind and each.layout in (layouts or LAYOUTS)]

    def row(tables: str, what: str, results: Sequence[bool], is_rare: bool = False) -> list[str]:
        return [tables, f"{len(results):,}", what, (at_most if is_rare else with_interval)(results)]

    rows = [row("honest", "fail", [each.fails for each in of(HONEST)], is_rare=True)]
    for layout in LAYOUTS:
        reproduced = [each.table.word == REPRODUCED for each in of(HONEST, layout)]
        rows.append(row(f"honest, with {layout}", "are reproduced", reproduced))
    thousandfold = "with one to three functions 1,000 times off"
    rows += [
        row("moved by their resolution", "fail", [each.fails for each in of(MOVED)]),
        row("of another entrant", "are reproduced", [each.table.word == REPRODUCED for each in of(ANOTHER)], True),
        row(thousandfold, "fail", [each.fails for each in of(THOUSANDFOLD)]),
        row("the same", "fail, and name them all", [each.mentions_them for each in of(THOUSANDFOLD)]),
        row("the same", "have just those as exceptions", [each.names_them for each in of(THOUSANDFOLD)]),
        row("with one to three functions of another entrant", "fail", [each.fails for each in of(SOME_OF_ANOTHER)]),
    ]
    return grid(["tables", "tried", "that", "percent"], rows, [False, True, False, True])


def measure(cores: int, runs: Path) -> str:
    dimensions = read(runs)
    tasks = [
        (entrants, name, f"{SEED} {dimension}", SPLITS)
        for dimension, entrants in dimensions.items()
        for name in entrants
    ]
    return summary([each for part in parallel_map(outcomes, tasks, cores, "entrants") for each in part])
