"""The cells of an .xlsx file, as a spreadsheet displays them."""

import io
import re
import warnings
import zipfile
from decimal import ROUND_HALF_UP, Decimal, localcontext
from pathlib import Path
from typing import Any

from optrepro.common.validation import InputError

MOST_UNPACKED_BYTES = 20_000_000
MOST_CELLS = 1_000_000
GENERAL_DIGITS = 10  # that a cell with no format shows


def displayed(value: float, number_format: str) -> str:
    """A number with the digits that its format shows, since those are the ones that the paper prints."""
    pattern = re.sub(r'"[^"]*"|\[[^]]*\]|[\\_*].', "", number_format).split(";")[0]
    digits = re.search(r"[0#?]*\.([0#?]*)|[0#?]", pattern.replace(",", ""))
    if digits is None or "/" in pattern:
        return str(value) if isinstance(value, int) else f"{value:.{GENERAL_DIGITS}g}"
    places = len(digits[1] or "")
    exact = Decimal(repr(value))
    with localcontext(rounding=ROUND_HALF_UP):
        if re.search("[eE][+-]", pattern):
            return f"{exact:.{places}e}"
        if "%" in pattern:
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


def read_workbook(data: bytes, path: Path) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet, by its name."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(f"{path} unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB; keep only the table")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl does not know
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: _rows(sheet, formulas[sheet.title], path) for sheet in visible}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file causes
        raise InputError(f"{path} is not a readable .xlsx file ({error}); save it as .xlsx or as CSV") from None
