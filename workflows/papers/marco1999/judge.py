"""Each number comes from one run, so it is judged by where it falls among ours."""

import math

import numpy as np

from optrepro.workflows.papers.marco1999.declaration import AT_OPTIMUM, BEST_KNOWN, NO_LIMIT, POLONI
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Samples
from optrepro.workflows.verdicts.published import Range, Row, claimed_range


def claim_of(text: str) -> Range:
    return (0.0, AT_OPTIMUM) if text == "0" else claimed_range(text)


def judge(row: Row, samples: Samples) -> rules.Finding:
    if row.status == "quoted":
        return rules.Finding()
    if row.statistic == "evaluations":
        cases = POLONI if row.problem == "poloni" else [row.problem]
        counts = [samples(each, row.variant).evaluations for each in cases]
        return rules.exactly(float(row.value), np.concatenate(counts))._replace(runs=len(counts[0]))
    sample = samples(row.problem, row.variant)
    if row.statistic == "evaluations_to_optimum":
        finding = rules.single_run(
            claimed_range(row.value), np.where(sample.success == 1, sample.evaluations, math.inf)
        )
        return finding._replace(note=f"{sample.successes} of our runs arrive within {NO_LIMIT:,} evaluations")
    origin = BEST_KNOWN.get(row.problem, 0.0) if row.statistic == "best" else 0.0
    return rules.single_run(claim_of(row.value), sample.values[row.statistic], origin)._replace(
        inferred=row.statistic == "front_size"
    )
