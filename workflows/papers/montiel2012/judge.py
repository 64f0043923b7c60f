"""Each number of Tables 1 to 5 comes from 30 runs, and has its last digits cut more often than rounded."""

import numpy as np

from optrepro.workflows.papers.montiel2012.declaration import OPTIMUM, PAPER_RUNS, TOLERANCE
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Samples
from optrepro.workflows.verdicts.published import Row, printed_range

ONE_BASIN = "all our runs end at one level, so our interval cannot allow for a rare run that ends elsewhere"


def judge(row: Row, samples: Samples) -> rules.Finding:
    sample = samples(row.problem, row.variant)
    claim = printed_range(row.value, cut=row.statistic != "successes") if row.value else None
    if row.statistic in ("successes", "sr"):
        return rules.successes(claim, sample, PAPER_RUNS, PAPER_RUNS if row.statistic == "successes" else 1)
    name = "mean" if row.statistic == "mbf" else row.statistic
    plateau = {"most": 500.0} if row.problem == "dejong" else {}
    finding = rules.statistic(claim, sample.best, name, PAPER_RUNS, OPTIMUM[row.problem], **plateau)
    one_basin = row.problem != "sphere" and np.ptp(sample.best) < TOLERANCE[row.problem]
    return finding._replace(note=ONE_BASIN) if one_basin and finding.verdict != rules.REPRODUCED else finding
