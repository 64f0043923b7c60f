"""The cells of an .xlsx file, as a spreadsheet displays them."""

import io
import re
import warnings
import zipfile
from decimal import ROUND_HALF_UP, Decimal, localcontext
from operator import eq, ge, gt, le, lt, ne
from pathlib import Path
from typing import Any

from optrepro.common.validation import InputError
from optrepro.workflows.published.values import check_size

MOST_UNPACKED_BYTES = 20_000_000
MOST_CELLS = 1_000_000
GENERAL_DIGITS = 10  # that a cell with no format shows
CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d*\.?\d+(?:[eE][+-]?\d+)?)\]")
COMPARISONS = {"<=": le, ">=": ge, "<>": ne, "<": lt, ">": gt, "=": eq}
ROUNDING = re.compile(r"(?P<whole>[0#?,]*[0#?])(?:\.(?P<places>[0#?]*))?(?:(?P<power>[eE][+-][0#]+)|(?P<percent>%))?")
NUMBER_CELL = re.compile(rb'(?<!t="s")><v>')
# A raised or lowered part of a cell's text.
SCRIPT = re.compile(
    rb"""(vertAlign val=["'](su[pb])\w+["'][^>]*>(?:<[^>]*>|\s){1,20}?<(?:\w+:)?t(?: [^>]*)?>)([^<]*)"""
)


def _section_for(value: float, number_format: str) -> str:
    """A format has up to three sections: for the numbers that meet its conditions, or else by their sign."""
    sections = re.sub(r'"[^"\d]*"|[\\_*]\D', "", number_format).split(";")[:3]
    conditions = [CONDITION.search(section) for section in sections]
    if not any(conditions):
        place = 0 if value > 0 else 1 if value < 0 else 2
        return sections[place] if place < len(sections) else sections[0]
    for place, (section, condition) in enumerate(zip(sections, conditions, strict=True)):
        if condition and COMPARISONS[condition[1]](value, float(condition[2])):
            return section
        if not condition and place == len(sections) - 1:
            return section
        if not condition:
            break  # spreadsheets differ in the condition that they imply here
    return "General"


def displayed(value: float, number_format: str) -> str:
    """A number with the digits that its format shows, since those are the ones that the paper prints.

    Under a format that does more than round, such as one of fractions or of thousands, it is the stored value.
    """
    pattern = re.sub(r"\[[^]]*\]|[ ()]|^[+-]", "", _section_for(value, number_format))
    digits = ROUNDING.fullmatch(pattern)
    if digits is None or (digits["power"] and len(digits["whole"]) != 1):
        return str(value) if isinstance(value, int) else f"{value:.{GENERAL_DIGITS}g}"
    places = len(digits["places"] or "")
    exact = Decimal(repr(value))
    with localcontext(rounding=ROUND_HALF_UP):
        if digits["power"]:
            return f"{exact:.{places}e}"
        if digits["percent"]:
            return f"{exact * 100:.{places}f}%"
        return f"{exact:.{places}f}"


def _text(cell: Any, formula: Any) -> str:
    if cell.value is None:
        return "#(a formula whose result was not saved)" if formula.data_type == "f" else ""
    if cell.is_date:
        return f"#(the date {cell.value})"
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        return displayed(cell.value, cell.number_format)
    return str(cell.value)


def _rows(values: Any, formulas: Any, path: Path) -> list[list[str]]:
    values.reset_dimensions()  # a sheet may claim any size
    formulas.reset_dimensions()
    rows = []
    size = 0
    for cells, formula_cells in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        size += len(cells) + 1
        if size > MOST_CELLS:
            raise InputError(f"{path} has a sheet of more than {MOST_CELLS:,} cells; keep only the table")
        rows.append([_text(cell, formula) for cell, formula in zip(cells, formula_cells, strict=True)])
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) if row else row for row in rows]


def _with_marked_scripts(data: bytes, path: Path) -> bytes:
    """The workbook with <sup> and <sub> in its texts, since openpyxl's quick reader would make 1971 of 197¹."""
    marked = io.BytesIO()
    numbers = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(marked, "w") as copy:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"{path} unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB; keep only the table")
        for name in archive.namelist():
            content = archive.read(name)
            numbers += len(NUMBER_CELL.findall(content))
            check_size(numbers // 2, path)  # a value's line may have a number for its table or its problem
            copy.writestr(name, SCRIPT.sub(rb"\1&lt;\2&gt;\3&lt;/\2&gt;", content))
    return marked.getvalue()


def read_workbook(data: bytes, path: Path) -> tuple[dict[str, list[list[str]]], list[str]]:
    """The rows of each visible sheet, by its name, and the names of the hidden sheets."""
    import openpyxl

    try:
        data = _with_marked_scripts(data, path)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl does not know
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            hidden = [sheet.title for sheet in values.worksheets if sheet not in visible]
            return {sheet.title: _rows(sheet, formulas[sheet.title], path) for sheet in visible}, hidden
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file causes
        raise InputError(f"{path} is not a readable .xlsx file ({error}); save it as .xlsx or as CSV") from None
