"""A claim that a paper makes in words."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from optrepro.common.validation import InputError
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.estimates import Estimate, estimate
from optrepro.workflows.verdicts.quantities import GAIN, Experiment, Quantity
from optrepro.workflows.verdicts.record import CLOSE, INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED
from optrepro.workflows.verdicts.words import Range

Printed = Mapping[tuple[str, str, str], float]  # the paper's means, or its medians, by problem, variant and measure


@dataclass(frozen=True)
class Claim:
    """A claim in words, and the number that tests it. Give one of `above`, `below` and `within`.

    Parameters
    ----------
    name : str
        Its name in verdicts.csv.
    says : str
        The claim, in your words, with the paper's section.
    measure : str
        What `quantity` is, in words.
    quantity : Quantity
        From `rate`, `gain`, `of_medians` or `of_means`.
    above, below : float, optional
        The claim is that the quantity lies above this level, or below it.
    within : (float, float), optional
        Or in this range.
    case : str, optional
        Claims that say the same share a row on the page, and are told apart by this.
    note : str, optional
    """

    name: str
    says: str
    measure: str
    quantity: Quantity
    _: KW_ONLY
    above: float | None = None
    below: float | None = None
    within: tuple[float, ...] | None = None
    case: str = ""
    note: str = ""
    problem: str = ""  # for verdicts.csv; by default that of its first cell
    refutable: bool = True  # not if the paper says only that some unnamed case exists
    not_judged: str = ""  # why the quantity, which is still shown, does not test the claim

    def __post_init__(self) -> None:
        if [self.above, self.below, self.within].count(None) != 2:
            raise InputError(f"the claim {self.name} needs one of above, below and within")

    @property
    def range(self) -> Range:
        if self.within:
            return Range(*self.within)
        return Range(-math.inf if self.above is None else self.above, math.inf if self.below is None else self.below)

    def allows(self, value: float) -> bool:
        low, high, _ = self.range
        return low <= value <= high if self.within else low < value < high

    def finding(self, found: Estimate) -> rules.Finding:
        if self.not_judged:
            return rules.Finding(NOT_JUDGED, self.not_judged)
        if self.within:
            finding = rules.within(self.quantity, self.range, found)
        elif self.above is not None:
            finding = rules.beyond(self.quantity, self.above, 1, found)
        else:
            finding = rules.beyond(self.quantity, self.range.high, -1, found)
        finding = rules.unless_our_choice(self.quantity, finding)
        if finding.verdict in (CLOSE, NOT_REPRODUCED) and not self.refutable:
            return rules.Finding(
                INCONCLUSIVE, "the rerun does not show it, but the paper names no setting at which to test it", True
            )
        return finding

    def is_missed(self, samples: Experiment) -> bool:
        """Whether these runs contradict it."""
        return self.finding(estimate(self.quantity, samples)).verdict in (CLOSE, NOT_REPRODUCED)

    def own(self, printed: Printed) -> float:
        """The quantity by the paper's own tables; NaN if they do not give it."""
        quantity = self.quantity
        means = [printed.get(each[:3], math.nan) if each.own is None else each.own for each in quantity.series]
        half = len(means) // 2
        if quantity.kind == GAIN and half and quantity.weights == (1 / half,) * half + (-1 / half,) * half:
            gains = [better - worse for better, worse in zip(means[:half], means[half:], strict=True)]
            printed_gains = [each for each in gains if not math.isnan(each)]
            return round(100 * math.fsum(printed_gains) / len(printed_gains), 10) if printed_gains else math.nan
        return quantity.of_means(means)
