from optrepro.workflows.statistics import intervals
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Conclusion


def conclusions(samples):
    easy, hard = samples("sphere", "es"), samples("schwefel", "es")
    finding = rules.above(0, intervals.rate_difference([easy.success], [hard.success]), len(easy))
    yield Conclusion("sphere", "easier", "The sphere is easier", "Points of success gained", finding)
