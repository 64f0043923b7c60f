"""Numbers as text."""

import math
from collections.abc import Sequence

ABSENT = "–"


def number(value: float, digits: int = 3) -> str:
    """To `digits` significant digits, but whole numbers below ten million in full. Empty for NaN."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "inf" if value > 0 else "-inf"
    if value == 0:
        return "0"
    if 10 ** (digits - 1) <= abs(value) < 1e7 or (value == round(value) and abs(value) < 1e7):
        return f"{value:.0f}"
    if 1e-3 <= abs(value) < 1e7:
        return f"{value:#.{digits}g}".rstrip(".")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def supported(value: float, error: float, is_rate: bool = False) -> str:
    """The value in only the digits that its standard error supports.

    It is rounded at the error's first digit, to at most four significant digits. A rate keeps its whole part, and any
    other value keeps at least two digits.
    """
    if not math.isfinite(value) or value == 0 or (value == round(value) and not error >= 1):
        return number(value)
    size = math.floor(math.log10(abs(value)))
    place = math.floor(math.log10(error)) if 0 < error < math.inf else size - 2
    place = min(max(place, size - 3), 0) if is_rate else min(max(place, size - 3), size - 1)
    if -3 <= size < 7 or is_rate:
        return f"{round(value, -place) + 0.0:.{max(-place, 0)}f}"
    return number(value, size - place + 1)


def bracket(low: str, high: str) -> str:
    return f"[{low}, {high}]" if low else ""


def with_interval(interval: Sequence[float], digits: int = 3) -> str:
    estimate, low, high = (number(each, digits) for each in interval)
    return f"{estimate or ABSENT} {bracket(low, high)}".strip()


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(names: Sequence[object]) -> str:
    words = [str(each) for each in names]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) or "none"
