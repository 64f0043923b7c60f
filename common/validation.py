"""Checks on a user's input. Each failure is one sentence that names the cause."""

import difflib
import math
from collections.abc import Iterable
from numbers import Integral, Real

LARGEST_COUNT = 2**62


class InputError(ValueError):
    """The input is wrong. The command line prints the message without a traceback."""


def known(kind: str, name: object, valid: Iterable[str]) -> str:
    """Return `name` if it is valid; otherwise name the nearest valid ones."""
    names = list(valid)
    if isinstance(name, str) and name in names:
        return name
    raise InputError(f"unknown {kind} {name!r}; {nearest(name, names)}")


def known_loosely(kind: str, name: object, valid: Iterable[str]) -> str:
    """The valid name that `name` spells, in any letter case and with any hyphens or spaces."""
    by_letters = {letters(each): each for each in valid}
    return known(kind, by_letters.get(letters(name), name) if isinstance(name, str) else name, by_letters.values())


def letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def nearest(name: object, valid: Iterable[str]) -> str:
    by_lower_case = {each.lower(): each for each in valid}
    near = [by_lower_case[each] for each in difflib.get_close_matches(str(name).lower(), by_lower_case)]
    return f"nearest: {', '.join(near)}" if near else f"valid: {', '.join(by_lower_case.values()) or 'none'}"


def whole(name: str, value: object, least: int, most: float = LARGEST_COUNT) -> int:
    """A whole number in a range. A float such as 1e5 will do."""
    integral = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not integral:
        raise InputError(f"{name} must be a whole number, not {value!r}")
    result = int(value)  # type: ignore[call-overload]
    if result < least:
        raise InputError(f"{name} must be at least {least}, not {result}")
    if result > most:
        raise InputError(f"{name} must be at most {most}, not {result}")
    return result


def real(name: str, value: object, least: float = -math.inf, most: float = math.inf) -> float:
    """A finite number in a closed range."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    if not least <= float(value) <= most:
        raise InputError(f"{name} must be {_limits(least, most)}, not {value!r}")
    return float(value)


def _limits(least: float, most: float) -> str:
    return f"at least {least:g}" if most == math.inf else f"between {least:g} and {most:g}"


def positive(name: str, value: object) -> float:
    result = real(name, value)
    if result <= 0:
        raise InputError(f"{name} must be above 0, not {value!r}")
    return result


def probability(name: str, value: object) -> float:
    return real(name, value, 0, 1)


def flag(name: str, value: object) -> bool:
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)
