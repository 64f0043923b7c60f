"""A table that is printed from given runs, and judged against others."""

from collections.abc import Callable, Mapping

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.judging import judge_runs
from optrepro.workflows.verdicts.record import Judgement

STATISTICS: dict[str, Callable[[Floats], float]] = {
    "mean": np.mean,
    "sd": lambda runs: float(np.std(runs, ddof=1)),
    "best": np.min,
    "median": np.median,
    "worst": np.max,
}
LAYOUTS = {"mean (sd)": ("mean", "sd"), "mean alone": ("mean",), "five statistics": tuple(STATISTICS)}


def as_printed(value: float) -> str:
    """To five digits, as in 1.2345e-4."""
    mantissa, exponent = f"{value:.4e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def judged(ours: Mapping[str, Floats], theirs: Mapping[str, Floats], layout: str, facts: Facts) -> Judgement:
    """Both have the runs of each problem."""
    rows = [
        Row("1", problem, "", name, as_printed(STATISTICS[name](runs)))
        for problem, runs in theirs.items()
        for name in LAYOUTS[layout]
    ]
    samples = {(problem, ""): Sample({"best": runs}) for problem, runs in ours.items()}
    return judge_runs("", rows, samples, len(next(iter(theirs.values()))), facts)
