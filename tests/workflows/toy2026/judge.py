from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.published import printed_range


def judge(row, samples):
    return rules.successes(printed_range(row.value), samples(row.problem, row.variant), paper_runs=10, whole=100)
