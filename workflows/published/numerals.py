"""The numbers in a cell, with the digits that are printed."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from optrepro.common.validation import InputError

NUMBER = re.compile(r"(?P<sign>[+-]?)(?P<digits>\d[\d.,]*|[.,]\d+)(?:[eEdD](?P<power>[+-]?\d{1,4}))?")
EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,200 is 1200 or 1.2
PREFIX = re.compile(r"(about |[<>≤≥~≈]) ?(.*)", re.IGNORECASE)
PREFIXES = {"≤": "<", "≥": ">", "~": "about ", "≈": "about "}
NO_VALUE = re.compile(r"[-—/]+|n ?[./]? ?a\.?", re.IGNORECASE)
SPREADSHEET_ERROR = re.compile(r"#.*|Err:\d+|[+-]?(nan|inf|infinity|∞)", re.IGNORECASE)
# What follows a number to give the result of a test, or to point to a footnote.
SIGNS = r"[-+=≈~†‡§¶*↑↓↔▲▼△▽•◦ᵃᵇᶜᵈ]"
# The entrants of CEC 2005 put a T after the error at which a run terminated.
MARK = re.compile(rf" ?((?<=-\d\d)T|(?<=-\d)T|\^T|\^?{SIGNS}|\^[a-z]|\^?\( ?{SIGNS}+ ?\)|\[{SIGNS}+\])$")
TWO_NUMBERS = re.compile(r"(.+?) ?(?:\((?:± ?)?([^()]+)\)|\[([^][]+)\]|± ?(.+))")
LOST_SUPERSCRIPT = re.compile(r"[×xX*·⋅] ?10\d")
LARGEST_POWER = 300
CROWDED = " | "  # put between two numbers that a PDF has in one column, so that they do not pass for one


class Numeral(NamedTuple):
    """One number of a cell, before its decimal mark is known."""

    prefix: str  # "about ", "<", ">" or nothing
    text: str
    percent: bool


def _spelt(text: str) -> re.Match[str] | None:
    """Without the spaces and apostrophes that group digits, and with a plain exponent."""
    text = re.sub(r"(?<=\d)[ '\u2019_](?=\d{3}(?!\d))", "", text.replace("−", "-"))
    text = re.sub(r"^([+-]) ", r"\1", text)
    text = re.sub(r"^(-?)10\^", r"\g<1>1×10^", text)
    text = re.sub(r" ?[×xX*·⋅] ?10 ?\^? ?\(?([+-]?) ?(\d+)\)?$", r"e\1\2", text)
    text = re.sub(r"(?<=[\d.]) ?[eE] ?\^?([+-]?) ?(?=\d)", r"e\1", text)
    return NUMBER.fullmatch(text)


def _without_marks(text: str) -> str:
    while (mark := MARK.search(text)) and mark.start() > 0:
        text = text[: mark.start()]
    return text.lstrip("†‡* ")


def _numeral(text: str) -> Numeral | None:
    text = _without_marks(text.strip())
    prefix = ""
    if prefixed := PREFIX.fullmatch(text):
        prefix = PREFIXES.get(prefixed[1], prefixed[1].lower())
        text = prefixed[2]
    bare = text.removesuffix("%").strip()
    return Numeral(prefix, bare, text.endswith("%")) if _spelt(bare) else None


def numerals_in(cell: str) -> list[Numeral] | None:
    """The one number of a cell, or its two, as in `1.2 (0.3)` or `1.2 ± 0.3`. None if it holds anything else."""
    if len(cell) > 100:
        return None
    text = _without_marks(re.sub(r"\+ ?/ ?-|\+-(?= ?[\d.])", "±", cell))
    if only := _numeral(text):
        return [only]
    if parts := TWO_NUMBERS.fullmatch(text):
        first = _numeral(parts[1])
        second = _numeral(parts[2] or parts[3] or parts[4])
        if first and second:
            return [first, second]
    return None


def signs_after(cell: str) -> list[str]:
    """The marks that `numerals_in` passes over, after either number of a cell."""
    text = _without_marks(cell)
    parts = TWO_NUMBERS.fullmatch(text)
    texts = [cell, *(part.strip() for part in (parts.groups() if parts else ()) if part)]
    return [sign for each in texts if (sign := each.partition(_without_marks(each))[2].strip(" ^"))]


def has_no_value(cell: str) -> bool:
    """A dash or NA, also where it is printed twice, for a mean and its deviation."""
    return all(NO_VALUE.fullmatch(part.strip()) for part in re.split(r"[(±]", cell.rstrip(")")))


def is_like_a_value(cell: str) -> bool:
    """Whether it stands where a value would, and is no heading."""
    return numerals_in(cell) is not None or has_no_value(cell) or SPREADSHEET_ERROR.fullmatch(cell) is not None


def _mark_of(number: re.Match[str]) -> str | None:
    """The decimal mark that a number shows beyond doubt."""
    digits = number["digits"]
    marks = re.findall("[.,]", digits)
    if not marks or (EITHER.fullmatch(digits) and not number["power"]):
        return None
    if marks.count(marks[-1]) > 1:  # it groups the digits
        return "." if marks[-1] == "," else ","
    return marks[-1]


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these numbers show beyond doubt."""
    return {mark for text in texts if (number := _spelt(text)) and (mark := _mark_of(number))}


def marks_of_cells(cells: Iterable[str]) -> set[str]:
    return decimal_marks(numeral.text for cell in cells for numeral in numerals_in(cell) or ())


def plain_number(text: str, marks: Collection[str], is_count: bool) -> str | None:
    """As Python writes it, with the digits kept; None if it is no number. `marks` are those of the file's others."""
    number = _spelt(text)
    if number is None:
        return None
    digits = number["digits"]
    mark = _mark_of(number) or (next(iter(marks)) if len(marks) == 1 else None)
    if mark is None and ("," in digits or ("." in digits and (marks or is_count))):
        whole, part = re.split("[.,]", digits)
        raise InputError(f"{text} may be {whole}{part} or {whole}.{part}; write {whole}{part} or {whole}.{part}e0")
    whole, _, part = digits.partition(mark or ".")
    if not re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([.,][0-9]{3})+", whole) or not re.fullmatch("[0-9]*", part):
        return None
    result = number["sign"].strip("+") + (re.sub("[.,]", "", whole) or "0")
    if part:
        result += f".{part}"
    if number["power"] is None:
        return result
    if int(number["power"]) > LARGEST_POWER:
        raise InputError(f"{text} is too large to compute with")
    return f"{result}e{int(number['power'])}" if float(result) else "0e0"


def whole_number(text: str) -> int | None:
    """A count or a dimension in a heading, such as 30, 10,000, 1.00E+03, 10^5 or 50k."""
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text):
        return int(re.sub("[.,]", "", text))
    suffixed = re.fullmatch(r"(.+?) ?([kKM])", text)
    try:
        number = plain_number(suffixed[1] if suffixed else text, (), False)
    except InputError:
        return None
    if number is None:
        return None
    value = float(number)
    if suffixed:
        value *= 1e6 if suffixed[2] == "M" else 1e3
    return int(value) if 0 < value < 1e18 and value.is_integer() else None
