"""How often the 99% interval that decides a claim misses the true value."""

from functools import cache
from typing import Any

import numpy as np

from audit.calibration import OUR_RUNS, SEED
from audit.laws import LAWS, NORMAL, REAL_FUNCTIONS
from audit.shares import at_most
from optrepro.common.arrays import Floats
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.reports.tables.markdown import grid
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.simulation import generator
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.verdicts.estimates import estimate
from optrepro.workflows.verdicts.facts import GivenRuns
from optrepro.workflows.verdicts.quantities import Series, gain, of_means, of_medians

POPULATION = 100_000  # draws that stand for a law, so that its mean, its median and its limits are known
TRIALS = 200  # for each law and number of runs
CELLS = 9
SUCCESS = 0.99  # the least share of runs that succeed; a sum of rates is hardest to bound near 0% and 100%


@cache
def _population(law: str, cell: int, seed: str) -> Floats:
    return np.sort(LAWS[law].draw(generator(f"{seed} {law} population"), POPULATION, cell))


def _only(centre: Any) -> Any:
    return centre


def _largest(*centres: Any) -> Any:
    return np.max(centres, axis=0)


def misses(law: str, runs: int, number: int, seed: str) -> dict[str, bool]:
    """For each kind of claim, in one trial. All cells have the same law, which is the worst case for a maximum."""
    population = _population(law, number % len(REAL_FUNCTIONS), seed)
    rng = generator(f"{seed} {law} {runs} {number}")
    level = np.quantile(population, SUCCESS)
    samples = {}
    for cell, results in enumerate(rng.choice(population, (CELLS, runs))):
        samples[str(cell), ""] = Sample({"best": results, "success": (results <= level).astype(float)})
    given = GivenRuns(samples, [], None, lambda problem, variant: LAWS[law].facts)
    cells = list(samples)
    limited = [Series(*cell, reach=Reach(population[0], population[-1])) for cell in cells]
    mean, median = population.mean(), np.median(population)
    share, successes = np.mean(population <= level), (*cells[0], "success")
    truths = {
        f"the average of {CELLS} rates near 100%": (gain(cells), 100 * share),
        "a difference of two such averages": (gain(cells[: CELLS // 2], cells[CELLS // 2 :]), 0.0),
        "a mean": (of_means(_only, cells[:1]), mean),
        "a mean between limits": (of_means(_only, limited[:1]), mean),
        "a difference of two such means": (of_means(np.subtract, limited[:2]), 0.0),
        f"the average of {CELLS} such means": (of_means(_only, limited).but(pooled=CELLS), mean),
        f"the largest of {CELLS} such means": (of_means(_largest, limited), mean),
        "such a mean over the rate of the same runs": (of_means(np.divide, [limited[0], successes]), mean / share),
        "a median": (of_medians(_only, cells[:1]), median),
        "a difference of two medians": (of_medians(np.subtract, cells[:2]), 0.0),
        "a ratio of two medians": (of_medians(np.divide, cells[:2]), 1.0),
        f"the average of {CELLS} medians": (of_medians(_only, cells).but(pooled=CELLS), median),
    }
    found = {}
    for name, (quantity, truth) in truths.items():
        _, low, high = estimate(quantity, given).interval
        rounding = 1e-12 * abs(truth)  # an average of equal numbers may differ from them in its last bit
        found[name] = not low - rounding <= truth <= high + rounding
    return found


def trials(law: str, count: int, seed: str) -> list[dict[str, bool]]:
    return [misses(law, runs, number, seed) for runs in OUR_RUNS for number in range(count)]


def measure(cores: int) -> str:
    tasks = [(law, TRIALS, SEED) for law in LAWS]
    by_law = dict(zip(LAWS, parallel_map(trials, tasks, cores, "laws"), strict=True))
    rows = []
    for name in by_law[NORMAL][0]:
        missed = {law: [each[name] for each in found] for law, found in by_law.items()}
        worst = max(missed, key=lambda law: sum(missed[law]))
        everything = [each for found in missed.values() for each in found]
        rows.append([name, at_most(everything), at_most(missed[worst]), worst])
    headers = ["the claim is on", f"all {len(LAWS)} laws", "the worst law", "which is"]
    return "\n\n".join(
        [
            f"The true value lies outside the interval this often, in percent of {len(by_law[NORMAL]):,} independent "
            "trials of each law:",
            grid(headers, rows, [False, True, True, False]),
        ]
    )
