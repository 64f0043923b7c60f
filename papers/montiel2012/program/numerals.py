"""Numbers as people type them. One that can be read in two ways is refused."""

import re

from optrepro.common.validation import InputError, real, whole

PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
WITH_COMMA = re.compile(r"[+-]?[\d.]*,[\d.,]+(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
GROUPED = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
TEN_TO_THE = re.compile(r"\+?10e([+-]?\d{1,3})", re.ASCII | re.IGNORECASE)


def _ambiguous(name: str, text: str, *readings: str) -> InputError:
    return InputError(f"{name}={text} is ambiguous: write {' or '.join(readings)}")


def _value(name: str, text: str) -> float:
    if power := TEN_TO_THE.fullmatch(text):  # the report writes 10e-6 for 1e-6
        exponent = int(power[1])
        raise _ambiguous(name, text, f"1e{exponent} (as the report means it)", f"1e{exponent + 1}")
    if WITH_COMMA.fullmatch(text):
        if GROUPED.fullmatch(text):
            raise _ambiguous(name, text, text.replace(",", ""), text.replace(",", "."))
        raise InputError(f"{name}={text} is ambiguous: use a point for decimals, and do not group the digits")
    if not PLAIN.fullmatch(text):
        raise InputError(f"{name} must be a number such as 30, 0.25 or 1e-4, not {text!r}")
    return float(text)


def read_real(name: str, text: str, least: float, most: float) -> float:
    return real(name, _value(name, text), least, most) + 0.0  # -0 and 0 must name the same streams


def read_count(name: str, text: str, most: int) -> int:
    if GROUPED.fullmatch(text):
        digits = re.sub("[.,]", "", text)
        raise InputError(f"{name}={text} is ambiguous: write a count in digits alone, such as {digits}")
    return whole(name, _value(name, text), 1, most)
