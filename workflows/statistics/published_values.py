"""The value that a paper would print for a sample, by the names in `reference/published`."""

import math
from collections.abc import Callable

from optrepro.workflows.statistics.intervals import predict_one
from optrepro.workflows.statistics.samples import Sample

VALUES: dict[str, Callable[[Sample], float]] = {
    "successes": lambda sample: sample.successes,
    "sr": lambda sample: sample.percent / 100,
    "success_percent": lambda sample: sample.percent,
    "mean_evaluations": lambda sample: sample.successful_evaluations.mean() if sample.successes else math.nan,
    "min": lambda sample: sample.best.min(),
    "max": lambda sample: sample.best.max(),
    "sd": lambda sample: sample.best.std(ddof=1) if len(sample) > 1 else math.nan,
    **dict.fromkeys(("mean", "mbf", "mean_final_value"), lambda sample: sample.best.mean()),
    # From one run, of which this is the typical one.
    "best": lambda sample: predict_one(sample.best)[0].estimate,
    "front_size": lambda sample: predict_one(sample.values["front_size"])[0].estimate,
}
