"""Each number of Tables 1 to 5 comes from 30 runs, and has its last digits cut more often than rounded."""

from optrepro.workflows.papers.montiel2012.declaration import OPTIMUM, PAPER_RUNS
from optrepro.workflows.statistics.intervals import Outcomes
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Samples
from optrepro.workflows.verdicts.published import Row, printed_range

PLATEAU = 500.0  # De Jong's: a run may stay on it, or fall off it into a well
NEXT_WELL = 118.44  # what one more variable in Schwefel's second-best well adds

OUTCOMES = {
    "sphere": Outcomes(OPTIMUM["sphere"]),
    "dejong": Outcomes(OPTIMUM["dejong"], PLATEAU, leaps=(PLATEAU, PLATEAU)),
    "schwefel": Outcomes(OPTIMUM["schwefel"], leaps=(0.0, NEXT_WELL)),
}


def judge(row: Row, samples: Samples) -> rules.Finding:
    sample = samples(row.problem, row.variant)
    claim = printed_range(row.value, cut=row.statistic != "successes") if row.value else None
    if row.statistic in ("successes", "sr"):
        return rules.successes(claim, sample, PAPER_RUNS, PAPER_RUNS if row.statistic == "successes" else 1)
    name = "mean" if row.statistic == "mbf" else row.statistic
    return rules.statistic(claim, sample.best, name, PAPER_RUNS, OUTCOMES[row.problem])
