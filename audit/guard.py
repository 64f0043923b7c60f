"""How often the guard fails, with and without a change.

Each trial takes a cell of the papers' stored results as the optimiser, and draws from its runs both a guard file and
the new runs. The guard's own code then decides, at its defaults.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from audit.shares import with_interval
from optrepro.workflows.compare.guard import STORED_RUNS
from optrepro.workflows.contrasts.scoring import Rule
from optrepro.workflows.contrasts.shifts import Baseline, examine, guard_design
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.reports.tables.markdown import grid
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.study.loader import PAPERS, load_study

SEED = 7
FEWEST_RUNS = 200  # of a cell that stands for an optimiser
FAILING = 0.2  # the share of runs that the fall of the success rate spoils


class Population(NamedTuple):
    rule: Rule
    sample: Sample


# Changes some runs in place, and returns which of them have other bits than before.
Change = Callable[[Population, dict[str, np.ndarray], np.random.Generator], np.ndarray]


class Case(NamedTuple):
    name: str
    change: Change
    suits: Callable[[Population], bool]
    problems: int = 1  # that the guard watches; the change is on one of them
    trials: int = 200


@cache
def populations() -> list[Population]:
    found = []
    for study in map(load_study, PAPERS):
        stored = Statistics.load(study.home.reference.statistics).samples
        for cell in study.all_cells:
            if cell.key in stored and len(stored[cell.key]) >= FEWEST_RUNS:
                values = dict(stored[cell.key].values)
                if cell.setup.stop_at_success:
                    values.pop("first_success", None)  # as in a guard's file
                found.append(Population(Rule.of(cell.setup), Sample(values)))
    return found


def other_bits(population: Population, values: dict[str, np.ndarray], rng: np.random.Generator) -> np.ndarray:
    return np.ones(values["best"].size, bool)


def fewer_successes(population: Population, values: dict[str, np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """Only the success of the failing runs changes, and the others keep their bits. That is the hardest case."""
    failing = rng.random(values["best"].size) < FAILING
    values["success"][failing] = 0
    return failing


def shifted(population: Population, values: dict[str, np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """The evaluations shift where runs stop at a success, and elsewhere the result does."""
    measure = _shifted_measure(population)
    values[measure] += np.nanstd(population.sample.values[measure])
    return other_bits(population, values, rng)


def _shifted_measure(population: Population) -> str:
    return "evaluations" if population.rule.setup.stop_at_success else "best"


def _always_succeeds(population: Population) -> bool:
    return population.sample.percent == 100


def _varies(population: Population) -> bool:
    return bool(np.nanstd(population.sample.values[_shifted_measure(population)]) > 0)


CASES = [
    Case("none, but all bits differ (a false alarm)", other_bits, lambda population: True, trials=1000),
    Case("the success rate falls from 100% to 80%", fewer_successes, _always_succeeds),
    Case("the same, on one of 14 problems", fewer_successes, _always_succeeds, 14),
    Case("results shift by one standard deviation", shifted, _varies),
    Case("the same, on one of 14 problems", shifted, _varies, 14),
]


def trial(population: Population, case: Case, rng: np.random.Generator) -> tuple[bool, int]:
    """Whether the guard fails, and how many runs it makes."""
    everything = population.sample
    picked = everything.part(rng.integers(len(everything), size=STORED_RUNS))
    stored = Sample(picked.values, ["stored"] * STORED_RUNS)
    runs = 0

    def draw(seed: int, numbers: range) -> Iterator[Run]:
        nonlocal runs
        if seed == MASTER_SEED:
            values = dict(stored.part(np.array(numbers)).values)
        else:
            values = dict(everything.part(rng.integers(len(everything), size=len(numbers))).values)
        differs = case.change(population, values, rng)
        drawn = Sample(values, ["other" if each else "stored" for each in differs])
        for place in range(len(numbers)):
            runs += 1
            yield drawn.run(place)

    baseline = Baseline(stored, MASTER_SEED, case.problems, population.rule)
    return bool(examine(baseline, guard_design(None, stored), draw).shifts), runs


def _row(place: int) -> list[str]:
    case, rng = CASES[place], np.random.default_rng([SEED, place])
    suited = [each for each in populations() if case.suits(each)]
    failures, runs = np.array([trial(suited[rng.integers(len(suited))], case, rng) for _ in range(case.trials)]).T
    return [case.name, f"{case.trials:,}", with_interval(failures.astype(bool).tolist()), f"{runs.mean():.0f}"]


def measure(cores: int) -> str:
    rows = list(parallel_map(_row, [(place,) for place in range(len(CASES))], cores, "changes"))
    headers = ["change", "trials", "the guard fails, in percent, with its 99% interval", "mean runs"]
    return grid(headers, rows, [False, True, True, True])
