"""The published values that lie outside their intervals: how far, and against what number of the rerun."""

import math
from collections.abc import Sequence

from optrepro.workflows.published.values import split_at_count
from optrepro.workflows.verdicts.record import CLOSE, NOT_REPRODUCED, OUTLYING, Verdict
from optrepro.workflows.verdicts.sentences import ratio_text
from optrepro.workflows.verdicts.usual import is_ordered
from optrepro.workflows.verdicts.words import is_number

MISSES = (NOT_REPRODUCED, CLOSE, OUTLYING)  # the words of a value outside its interval, the worst first


def is_clear(miss: Verdict) -> bool:
    """Whether neither chance, among all the values of its table, nor a rare run could explain it."""
    return miss.word != OUTLYING and not miss.by_chance


def size_of(miss: Verdict) -> float:
    """How far it is from the rerun, in factors of 2 or tens of percentage points."""
    published = min(max(miss.regenerated, miss.claimed[0]), miss.claimed[1])
    if not math.isnan(miss.whole):
        return 10 * abs(published - miss.regenerated) / miss.whole
    near, far = sorted(max(abs(each - miss.origin), miss.floor) for each in (published, miss.regenerated))
    return math.log2(far / near) if near > 0 else math.inf


def ratio_aside(miss: Verdict) -> str:
    """As in " (1.3 times lower)". It is empty where it would only repeat the two numbers."""
    ratio = ratio_text(miss)
    return "" if " against " in ratio else f" ({ratio})"


def is_of_one_set(value: Verdict, values: Sequence[Verdict], paper_runs: int) -> bool:
    """Whether the rerun's number is that of one set of its runs, as it is beside a best, worst or ranked result."""
    count = split_at_count(value.statistic)[1]
    beside = [
        split_at_count(each.statistic) for each in values if each.cell == value.cell and is_number(each.published)
    ]
    has_ranked = any(is_ordered(name) and its_count == count for name, its_count in beside)
    return has_ranked and 1 < paper_runs < value.runs
