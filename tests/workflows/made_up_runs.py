"""Samples and studies for the tests of the verdicts, with no optimiser behind them."""

import numpy as np
from scipy import stats

from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study import Setup, Study
from optrepro.workflows.verdicts.quantities import Samples

SETUP = Setup(sum, 2, "de", 1000, bounds=(0, 1), success=1e-6, optimum=0.0)


def succeeding(count, runs):
    success = (np.arange(runs) < count).astype(float)
    return Sample({"best": 1 - success, "evaluations": np.linspace(290, 310, runs), "success": success})


def ending(values):
    values = np.array(values, float)
    return Sample({"best": values, "evaluations": np.ones(len(values)), "success": np.zeros(len(values))})


def normal(mean, deviation, runs=400):
    return mean + deviation * stats.norm.ppf((np.arange(runs) + 0.5) / runs)


def made_up(cells, rows=(), paper_runs=100):
    """`cells` are samples; each row is a cell's number, a statistic and a value."""
    study = Study("", lambda *_: SETUP, [(str(k), "v") for k in range(len(cells))], paper_runs=paper_runs)
    stored = {f"{k}/v/default": each for k, each in enumerate(cells)}
    return Samples(study, stored, rows=[Row("1", str(k), "v", statistic, str(value)) for k, statistic, value in rows])
