"""What a heading or a caption says besides a name: a count, a dimension, a number of objectives or a scale."""

import re
from dataclasses import dataclass
from functools import lru_cache

from optrepro.workflows.published import labels
from optrepro.workflows.published.names import DIMENSION, split_dimension, split_objectives
from optrepro.workflows.published.numerals import whole_number

GENERATIONS_IN_TEXT = re.compile(
    rf"(?<![\w.,×*^=])(?<![×x*] )({labels.NUMERAL}) ?(?:generations|iterations|gens)\b"
    rf"|\b(?:max[ _]?)?(?:gens?|generations?|iter|iterations?) ?[=:] ?({labels.NUMERAL})(?![\w.,^]*\d| ?[×x*·])",
    re.IGNORECASE,
)
POWER_OF_TEN = r"10\^\(?[+-]?\d{1,3}\)?|10-\d{1,3}|1(?:\.0+)?[eE][+-]?\d{1,3}"
TIMES = r"(?:[×·]|(?<![A-Za-z])[x*]) ?"
SCALE = re.compile(rf"(?P<bracket>[(\[] ?)?{TIMES}(?P<factor>{POWER_OF_TEN}|10+)(?![\d.])(?(bracket) ?[)\]])")
# These make a product of it, as in "3 × 10^5" and "D × 10^4 FEs".
FACTOR_BEFORE = re.compile(r"((?<![^\W_])([\d.]+|[dDnN]|[dD]im\w*|NP|size|variables)|[\dDn]\)) ?$")
FACTOR_AFTER = re.compile(rf" ?({labels.EVALUATIONS}\b|[×x*·]? ?[dn]\b)", re.IGNORECASE)
BARE_POWER = re.compile(rf"[(\[/] ?(?:{POWER_OF_TEN}|[eE][+-]\d+)(?: ?[)\]]|$)")
THRESHOLD = re.compile(
    r"accuracy|tolerance|threshold|precision|target|success|budget|evaluations|FEs|below|than", re.IGNORECASE
)
OTHER_SCALE = re.compile(
    rf"[(\[] ?{TIMES}\d[^)\]]*[)\]]|\b(?:(?:multiplied|divided|scaled) (?:by|with)|in (?:units|multiples) of)"
    r"(?: a factor(?: of)?)? \d\S*|\bin (?:thousands|millions)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Qualified:
    """`Mean after 1000 FEs (×10^-3)` is `Mean`, with a count and a scale."""

    rest: str
    name: str  # as `rest`, but with any dimension and objectives, which may be part of a problem's name
    count: int | None
    generations: int | None
    dimension: int | None
    objectives: int | None
    scale: int | None  # the power of ten by which its numbers are to be multiplied
    doubtful_scale: str  # words that seem to give a scale, but not which way or for which numbers


def _power(factor: str) -> int:
    if re.fullmatch("10+", factor):
        return len(factor) - 1
    return int(re.findall(r"[+-]?\d+", factor)[-1])


def _stands_alone(scale: re.Match[str], label: str) -> bool:
    """Whether it is no part of a product, nor of a name such as `DE x10`."""
    is_in_product = FACTOR_BEFORE.search(label[: scale.start()]) or FACTOR_AFTER.match(label, scale.end())
    return not is_in_product and not re.fullmatch(r"x\d+", scale[0])


def _split_scale(label: str, is_caption: bool) -> tuple[str, int | None, str]:
    """The rest of the label, its scale, and the words of a scale that is in doubt."""
    found = [each for each in SCALE.finditer(label) if each["bracket"] or _stands_alone(each, label)]
    if found:
        scale = found[0]
        before, after = label[: scale.start()].strip(), label[scale.end() :].strip()
        power = _power(scale["factor"])
        is_of_one_of_two = labels.statistics_in(before) and not labels.is_neutral(after)
        may_be_inverse = power > 0 and before and not scale["bracket"]  # "Mean × 1000" may be what is printed
        if len(found) > 1 or is_of_one_of_two or may_be_inverse:
            return f"{before} {after}".strip(), None, scale[0]
        return f"{before} {after}".strip(" ,;:"), power, ""
    if other := OTHER_SCALE.search(label):
        return label.replace(other[0], "").strip(), None, other[0]
    if (bare := BARE_POWER.search(label)) and not THRESHOLD.search(label):
        rest = label.replace(bare[0], "").strip()
        if is_caption or labels.is_neutral(rest) or labels.statistics_in(rest):  # but "DE (1e-3)" is a name
            return rest, None, bare[0]
    return label, None, ""


def _split_generations(label: str) -> tuple[str, int | None]:
    found = list(GENERATIONS_IN_TEXT.finditer(label))
    generations = whole_number((found[0][1] or found[0][2]).rstrip(".,")) if len(found) == 1 else None
    return (label, None) if generations is None else (labels.without(label, found[0]), generations)


@lru_cache(maxsize=4096)
def qualified(label: str, is_caption: bool = False) -> Qualified:
    name, count = labels.split_count(label)
    name, generations = _split_generations(name)
    name, scale, doubtful_scale = _split_scale(name, is_caption)
    rest, objectives = split_objectives(name)
    dimension = None
    if len(DIMENSION.findall(rest)) == 1:
        rest, dimension = split_dimension(rest)
    return Qualified(rest, name, count, generations, dimension, objectives, scale, doubtful_scale)


def bare(label: str) -> str:
    return qualified(label).rest
