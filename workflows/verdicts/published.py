"""The papers' numbers, and what a printed number or a claim in words stands for."""

import math
from decimal import Decimal
from typing import NamedTuple

from optrepro import reference
from optrepro.workflows.files import read_csv

Range = tuple[float, float]

# One meaning for every use of a word, in any paper.
ABOUT = 0.25
PERCENT_WORDS: dict[str, Range] = {"high": (80, 100), "low": (0, 20)}
MUCH_SMALLER: Range = (0, 0.5)  # as a ratio
WORDS = (
    '"about x" is within 25% of x; a "high" rate is 80% or more, and a "low" one 20% or less; '
    '"always" and "never" are within half a point of 100% and 0%; "much smaller" is half or less'
)

UNJUDGED = {
    "missing": "the published value is missing",
    "none": "the paper prints no value",
    "doubtful": "the published value is doubtful",
    "inconsistent": "the paper contradicts itself",
    "quoted": "the paper quotes it for a method that it does not run or describe",
}


class Row(NamedTuple):
    table: str
    problem: str
    variant: str
    statistic: str
    value: str
    status: str  # clear, repaired, or one of UNJUDGED
    note: str
    printed: str  # what the paper, or its scan, shows for a repaired value


def published(paper: str) -> list[Row]:
    return [Row(**row) for row in read_csv(reference.published(paper))]


def printed_range(text: str, cut: bool = False) -> Range:
    """The numbers that print as `text` when rounded or, with `cut`, when their last digits are dropped."""
    value = Decimal(text)
    unit = Decimal(1).scaleb(int(value.as_tuple().exponent))
    return float(value - unit / 2), float(value + (unit if cut else unit / 2))


def about(value: float) -> Range:
    return (1 - ABOUT) * value, (1 + ABOUT) * value


def claimed_range(text: str) -> Range:
    """The meaning of "about 20", "<3", "high" or a plain number."""
    if text in PERCENT_WORDS:
        return PERCENT_WORDS[text]
    if text.startswith("about "):
        return about(float(text.removeprefix("about ")))
    if text.startswith("<"):
        return -math.inf, float(text[1:])
    return printed_range(text)
