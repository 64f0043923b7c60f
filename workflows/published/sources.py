"""Turns a file of any kind, a list of rows or a data frame into sheets of text."""

import os
import re
from pathlib import Path
from typing import Any

from optrepro.common.text import decoded
from optrepro.common.validation import InputError
from optrepro.workflows.published.html_tables import html_rows, is_html
from optrepro.workflows.published.pdf.document import read_pdf
from optrepro.workflows.published.sheet import Sheet, sheet_of, text_sheet
from optrepro.workflows.published.values import check_size
from optrepro.workflows.published.workbook import read_workbook

MOST_BYTES = 5_000_000
NUMBERS_IN_A_VALUE = 10  # at most, with its deviation and the names on its line


def name_of(table: object) -> str:
    """For a message."""
    return os.fspath(table) if isinstance(table, str | os.PathLike) else "table"


def _workbook_sheets(data: bytes, path: Path) -> list[Sheet]:
    visible, hidden = read_workbook(data, path)
    filled = {name: rows for name, rows in visible.items() if any(map(any, rows))}
    sheets = [sheet_of(rows, name if len(filled) > 1 else "", ".") for name, rows in filled.items()]
    return sheets + [Sheet([], name, is_hidden=True) for name in hidden]


def _file_sheets(path: Path, number: str | None) -> list[Sheet]:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if b"%PDF-" in data[:1024]:
        return [read_pdf(path, number)]
    if len(data) > MOST_BYTES:
        raise InputError(f"{path} is larger than {MOST_BYTES // 10**6} MB, the limit for a table")
    if data.startswith(b"PK\x03\x04"):
        return _workbook_sheets(data, path)
    text = decoded(data, path)
    if is_html(text):
        check_size(text.lower().count("<td") // NUMBERS_IN_A_VALUE, path)
        return [sheet_of(html_rows(text, path))]
    # Counting is quick, and cutting a huge text into cells is not.
    check_size(len(re.findall(r"\d[\d.eE+-]*", text)) // NUMBERS_IN_A_VALUE, path)
    return [text_sheet(text, path)]


def _heading(label: object, labels: set[object]) -> object:
    """As it was in the file: pandas calls a blank heading `Unnamed: 2`, and a second `Mean` `Mean.1`."""
    if not isinstance(label, str):
        return label
    first = re.sub(r"\.\d+$", "", label)
    if first in labels and not re.search(r"\d$", first):
        return first
    return None if label.startswith("Unnamed: ") else label


def _pandas_rows(frame: Any) -> list[list[object]]:
    """A row for each level of the headings. The index names the rows, unless it only counts them."""
    only_counts = frame.index.name is None and list(frame.index) == list(range(len(frame)))
    keys = [] if only_counts else list(frame.index.names)
    rows: list[list[object]] = []
    for level in range(frame.columns.nlevels):
        labels = list(frame.columns.get_level_values(level))
        corner = keys if level == 0 else [None] * len(keys)
        rows.append([*corner, *(_heading(label, set(labels)) for label in labels)])
    cells = frame.astype(object).where(frame.notna(), None)
    for key, *row in cells.itertuples(name=None):
        names = key if isinstance(key, tuple) else (key,)
        rows.append([*names[: len(keys)], *row])
    return rows


def _given_rows(table: Any) -> list[Any]:
    if hasattr(table, "itertuples"):
        return _pandas_rows(table)
    if hasattr(table, "iter_rows") and hasattr(table, "columns"):  # polars
        return [table.columns, *table.iter_rows()]
    try:
        rows = list(table)
        if not any(isinstance(row, str | bytes | dict) for row in rows):
            return [list(row) for row in rows]
    except TypeError:
        pass
    raise InputError("table must be a path, a data frame, or a list of rows that begins with the headings")


def sheets_of(table: object, number: str | None = None) -> list[Sheet]:
    """Of a PDF, only the table whose caption has this number."""
    if isinstance(table, str | os.PathLike):
        sheets = _file_sheets(Path(table), number)
    else:
        rows = _given_rows(table)
        check_size(sum(map(len, rows)) // NUMBERS_IN_A_VALUE, "table")
        sheets = [sheet_of(rows, marks=".")]
    return sheets
