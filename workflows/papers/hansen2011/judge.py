"""The report's results are sentences, with no number of runs: each is a range for our confidence interval to meet."""

from optrepro.workflows.papers.hansen2011.declaration import N
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.intervals import Interval
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Samples
from optrepro.workflows.verdicts.published import MUCH_SMALLER, Row, claimed_range

PRINTED_BOUND = (1 / N) ** (1 / N)


def judge(row: Row, samples: Samples) -> rules.Finding:
    sample = samples(row.problem, row.variant)
    if row.statistic == "success_probability":
        finding = rules.claimed_rate((0, 100 * PRINTED_BOUND), sample)
        return finding._replace(ours=Interval(*(each / 100 for each in finding.ours)))
    if row.value == "lower than with sigma0=10":
        usual = samples(row.problem, "plain_lambda100").percent
        finding = rules.claimed_rate((0, MUCH_SMALLER[1] * usual), sample)
        return finding._replace(note=f"taken as at most half of our {usual:.1f}% with sigma0=10")
    if row.statistic == "success_percent":
        return rules.claimed_rate(claimed_range(row.value), sample)
    ours = intervals.mean(sample.successful_evaluations)
    if row.statistic == "evaluations_over_handling_lambda10":
        handled = samples(row.problem, "handling_lambda10")
        ours = intervals.ratio(sample.successful_evaluations, handled.successful_evaluations)
    return rules.claimed_size(claimed_range(row.value), ours, len(sample))
