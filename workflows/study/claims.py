"""What a paper's `claims.py` is written against."""

from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.comparisons import holm, rate_test
from optrepro.workflows.statistics.intervals import LEVEL
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.verdicts.claims import Claim
from optrepro.workflows.verdicts.errata import Limits
from optrepro.workflows.verdicts.quantities import (
    EXACT,
    SINGLE,
    Quantity,
    Samples,
    Series,
    gain,
    of_means,
    of_medians,
    rate,
)
from optrepro.workflows.verdicts.rules import NEAR
from optrepro.workflows.verdicts.usual import printed_successes, usual
from optrepro.workflows.verdicts.words import MUCH_SMALLER, PERCENT_WORDS, Range, about, claimed_range, printed_range

__all__ = [
    "EXACT",
    "LEVEL",
    "MUCH_SMALLER",
    "NEAR",
    "PERCENT_WORDS",
    "SINGLE",
    "Claim",
    "Limits",
    "Quantity",
    "Range",
    "Reach",
    "Row",
    "Sample",
    "Samples",
    "Series",
    "about",
    "claimed_range",
    "gain",
    "holm",
    "of_means",
    "of_medians",
    "printed_range",
    "printed_successes",
    "rate",
    "rate_test",
    "usual",
]
