"""Turns the entries of a column into names or numbers, a long column quickly."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError
from optrepro.workflows.published.markup import cleaned, plain
from optrepro.workflows.published.numerals import EITHER, SPREADSHEET_ERROR, decimal_marks, plain_number
from optrepro.workflows.published.record import Faults

CHUNK = 2000  # entries that are converted at once, so that a bad one slows down only its neighbours
SAMPLE = 2000  # entries of a column that are searched for the file's decimal mark
GROUPED = re.compile(rf"^\s*-?{EITHER.pattern}\s*$", re.MULTILINE)
WHOLE_FLOAT = re.compile(r"-?\d+\.0+|-?\d\.\d+[eEdD]\+\d\d")  # as NumPy's savetxt writes 1
LOST_EXPONENT_LETTER = re.compile(r"^(-?\d*\.\d+)([+-]\d{3})$")  # Fortran writes 0.1E-100 as 0.1-100


def name_of(entry: object) -> str:
    """Without stray spaces or quotes, and with a whole number as such. A missing entry is empty."""
    if entry is None or entry is pd.NA or (isinstance(entry, float) and np.isnan(entry)):
        return ""
    text = cleaned(str(entry))
    if WHOLE_FLOAT.fullmatch(text) and (number := float(text.lower().replace("d", "e"))).is_integer():
        return str(int(number))
    return text


def names(column: pd.Series) -> pd.Series:
    try:
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
    except TypeError:  # a list in each row
        codes, distinct = pd.factorize(column.map(str))
    spelt = np.array([name_of(entry) for entry in distinct], dtype=object)
    return pd.Series(spelt[codes], column.index, dtype=object)


def checked_names(column: pd.Series, place: str, faults: Faults) -> pd.Series:
    found = names(column)
    for name in found.unique():
        if not name or (SPREADSHEET_ERROR.fullmatch(name) and not name[1:].isdigit()):
            for line in found.index[found == name]:
                faults.add(f"{place} {line}, {column.name}", f"{name!r} is no name" if name else "it is empty")
    return found


def marks_of(columns: Iterable[pd.Series]) -> set[str]:
    """The decimal marks that these columns show beyond doubt."""
    return decimal_marks(name_of(entry) for column in columns for entry in column.iloc[:: len(column) // SAMPLE + 1])


def _number(entry: object, marks: set[str], is_count: bool) -> float:
    if isinstance(entry, float) and not np.isnan(entry):
        return entry
    text = LOST_EXPONENT_LETTER.sub(r"\1e\2", plain(cleaned("" if entry is None else str(entry))))
    if re.fullmatch(r"[+-]?inf(inity)?", text, re.IGNORECASE):
        return float(text)
    number = plain_number(text, marks, is_count)
    if number is None:
        raise InputError(f"{text!r} is not a number" if text else "it is empty")
    return float(number)


def is_number(entry: object) -> bool:
    try:
        _number(entry, {"."}, False)
    except InputError:
        return False
    return True


def _at_once(texts: list[str], marks: set[str], is_count: bool) -> Floats | None:
    """None unless all are plain numbers that cannot be misread."""
    joined = "\n".join(texts)
    if (is_count or "," in marks) and GROUPED.search(joined) and "." in joined:
        return None
    if marks == {","} and "." not in joined:
        joined = joined.replace(",", ".")
    try:
        found = np.array(joined.replace("D", "e").split("\n"), dtype=float)
    except ValueError:
        return None
    return found if len(found) == len(texts) and not np.isnan(found).any() else None


def _chunk(column: pd.Series, marks: set[str], is_count: bool, place: str, faults: Faults) -> Floats:
    texts = [str(entry) for entry in column.tolist()]
    if (found := _at_once(texts, marks, is_count)) is not None:
        return found
    joined = "\n".join(texts)
    if is_count and "." in joined and len(GROUPED.findall(joined)) == joined.count("."):
        marks = marks - {"."}  # a count of 20.000 is not taken for 20 just because the values have a decimal point
    found = np.ones(len(column))
    for index, (line, entry) in enumerate(column.items()):
        with faults.at(f"{place} {line}, {column.name}"):
            found[index] = _number(entry, marks, is_count)
    return found


def numbers(column: pd.Series, marks: set[str], is_count: bool, place: str, faults: Faults) -> Floats:
    """An entry that is no number, `nan` among them, is a fault: to leave out failed runs would flatter the rest."""
    if column.dtype.kind in "iuf":
        found = column.to_numpy(float, na_value=np.nan)
        for line in column.index[np.isnan(found)]:
            faults.add(f"{place} {line}, {column.name}", "'nan' is not a number")
        return found
    starts = range(0, len(column), CHUNK)
    return np.concatenate([_chunk(column.iloc[at : at + CHUNK], marks, is_count, place, faults) for at in starts])
