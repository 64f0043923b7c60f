"""What a run costs, and how many runs each cell gets.

A published value comes from 100 runs. With n runs of ours, the interval for it is sqrt(1 + 100 / n) times as wide as
the paper's own sampling error alone would make it: 1.1 times for 400 runs, 1.4 for 100, and 2.1 for 30. So runs beyond
400 add almost nothing. With 100, any success rate is known to within the 20 points that a verdict on one value needs.
With 30, that holds only for rates near 0 or 100%, but the test of a whole table pools its cells and keeps its power.
"""

from typing import NamedTuple

from optrepro.workflows.study import Setup

CHEAP, MODERATE = 0.005, 0.05  # seconds a run


class Runs(NamedTuple):
    """The runs of a cell, by the cost of one."""

    cheap: int
    moderate: int
    dear: int

    def at(self, seconds: float) -> int:
        if seconds <= CHEAP:
            return self.cheap
        return self.moderate if seconds <= MODERATE else self.dear


DESCRIBED_RUNS = Runs(400, 100, 30)
FITTED_RUNS = Runs(100, 20, 10)  # `compare` meets these methods, and has the paper's 100 on every small problem
EXTRA_RUNS = Runs(30, 10, 10)  # these cells meet no published value, and are mostly reported as means over problems
RULE = (
    f"as described, {DESCRIBED_RUNS.cheap} where a run takes up to {1000 * CHEAP:g} ms, {DESCRIBED_RUNS.moderate} (as "
    f"in the paper) up to {1000 * MODERATE:g} ms, and {DESCRIBED_RUNS.dear} beyond that; as fitted, "
    f"{FITTED_RUNS.cheap}, {FITTED_RUNS.moderate} and {FITTED_RUNS.dear}; in the further experiments, "
    f"{EXTRA_RUNS.cheap} up to {1000 * CHEAP:g} ms and {EXTRA_RUNS.dear} beyond that"
)

DESCENTS = ("sd", "hb", "sma1", "sma2", "sma3", "hma")
# The seconds of a run of C-GRASP, where they are more than CHEAP.
GRASP_SECONDS = {"Eas": 0.02, "Hm6": 0.007, "Rb5": 0.03, "Rb10": 0.15, "Za10": 0.15}


def _small_seconds(setup: Setup) -> float:
    if setup.method in DESCENTS:
        return 0.0005
    return 0.003 if setup.method in ("ga", "gma") else 0.0013


def _large_seconds(setup: Setup) -> float:
    n = setup.dimension
    if setup.method == "crs":
        return 0.13
    if setup.method not in DESCENTS:
        return 0.013 + 1e-4 * n
    if setup.options["gradient"] != "uncounted":
        return 0.01
    # The budget then buys thousands of gradients. On Griewank's function a run ends long before it is spent.
    return 1e-5 * n if setup.function == "griewank" else 0.002 + 2.5e-7 * n * n


def seconds_of(problem: str, setup: Setup) -> float:
    """The processor time of one run, from a rough fit to measured times. It is the same on every machine."""
    if setup.method == "cgr":
        return GRASP_SECONDS.get(problem, 0.002)
    if setup.options.get("iterations") == 0:  # the layers with no core
        return 0.01
    return _small_seconds(setup) if setup.dimension <= 10 else _large_seconds(setup)
