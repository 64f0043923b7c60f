"""Reads the long layout: a line for each value, under the header `table,problem,variant,statistic,value`."""

import re
from collections.abc import Collection, Iterator, Sequence

from optrepro.common.validation import InputError, known, known_loosely, letters
from optrepro.workflows.published import labels, values
from optrepro.workflows.published.captions import quoted
from optrepro.workflows.published.markup import plain
from optrepro.workflows.published.numerals import (
    SPREADSHEET_ERROR,
    has_no_value,
    marks_of_cells,
    numerals_in,
    plain_number,
)
from optrepro.workflows.published.qualifiers import qualified
from optrepro.workflows.published.record import (
    STATUSES,
    UNREADABLE,
    Context,
    Faults,
    Published,
    Row,
    some,
)
from optrepro.workflows.published.sheet import LONG_COLUMNS, Sheet, is_comment, is_long_header, is_same_number

COLUMNS = Row._fields[:8]
# These keep their spelling in the verdicts. Any other name of a statistic is read as a heading would be.
OF_RESULTS = ("mean", "median", "min", "max", "sd", "std", "mbf", "mean_final_value", "best", "worst")
OF_RUNS = ("success_percent", "success_rate", "sr", "successes", "success", "first_success")
STATISTICS = (*OF_RESULTS, *OF_RUNS, "mean_evaluations", "evaluations")


def is_long(sheet: Sheet) -> bool:
    return any(is_long_header(line.cells) for line in sheet.lines)


def _texts(sheet: Sheet) -> Iterator[tuple[int, str]]:
    """The titles and comments, each with its line."""
    header = next(line.number for line in sheet.lines if is_long_header(line.cells))
    for number, cells in sheet.lines:
        filled = list(filter(None, cells))
        if letters("".join(filled)) and (number < header or len(filled) == 1 or is_comment(filled[0])):
            yield number, plain(", ".join(filled))


def _records(sheet: Sheet, faults: Faults) -> Iterator[tuple[int, dict[str, str]]]:
    """Each line under the header, by column. Titles, empty rows and other columns are passed over."""
    start = next(index for index, line in enumerate(sheet.lines) if is_long_header(line.cells))
    header = [letters(cell) for cell in sheet.lines[start].cells]
    for name in COLUMNS:
        if header.count(name) > 1:
            faults.add(sheet.place(sheet.lines[start].number), f"the column {name} stands twice")
    for number, text in _texts(sheet):
        says = qualified(text, is_caption=True)
        if says.scale or says.doubtful_scale:
            faults.add(sheet.place(number), "it gives a scale; in this layout, write each value in full")
    for number, cells in sheet.lines[start + 1 :]:
        filled = [cell for cell in cells if cell]
        if len(filled) < 2 or is_comment(filled[0]) or is_long_header(cells) or not letters("".join(filled)):
            continue
        if any(cells[len(header) :]):
            faults.add(sheet.place(number), "it has more cells than the header; put quotes around a value with a comma")
            continue
        record = dict(zip(header, cells, strict=False))
        yield number, {name: record.get(name, "") for name in COLUMNS}


def _statistics(text: str, context: Context) -> list[str]:
    heading, count = labels.split_count(text)
    name = re.sub("[ -]", "_", heading.lower())
    named: Sequence[str] = [name]
    if name not in STATISTICS and not context.own_statistics:
        named = labels.checked_statistics(heading, context.paper_runs) or [name]
        for each in named:
            if each not in (labels.UNJUDGED, labels.RATE) and not re.fullmatch(r"\d+(st|nd|rd|th)", each):
                known("statistic", each, STATISTICS)
        if named[0] in (labels.UNJUDGED, labels.RATE):
            known("statistic", name, STATISTICS)
    return [each if each == labels.UNJUDGED else values.at_count(each, count) for each in named]


def _values(text: str, statistics: list[str], status: str, context: Context, marks: Collection[str]) -> dict[str, str]:
    if not text or has_no_value(text):
        return {statistics[0]: ""}
    if numerals_in(text) is None:
        is_word = text.lower() in ("high", "low") and "percent" in statistics[0]
        is_own = context.own_statistics and not SPREADSHEET_ERROR.fullmatch(text)
        if is_word or is_own or status in UNREADABLE:
            return {statistics[0]: text.lower()}
    return values.values_in(text, statistics, marks)


def _rows(line: int, cells: dict[str, str], context: Context, marks: Collection[str]) -> Iterator[Row]:
    if empty := [name for name in LONG_COLUMNS[:4] if not cells[name]]:
        raise InputError(f"the {empty[0]} is empty")
    if broken := [name for name in LONG_COLUMNS[:3] if cells[name].startswith("#")]:
        raise InputError(f"the {broken[0]} is {cells[broken[0]]}")
    table = re.sub(r"^table ?(?=\d)|\.0+$", "", cells["table"].lower().replace(",", "."))
    stated = known_loosely("status", cells["status"], STATUSES) if cells["status"] else ""
    if stated == "quoted":  # nothing is run for it, so it may be of any statistic
        context = context._replace(own_statistics=True)
    key = (table, cells["problem"], cells["variant"])
    statistics = _statistics(cells["statistic"], context)
    printed = plain_number(cells["printed"], marks, False) or cells["printed"]
    for statistic, value in _values(plain(cells["value"]), statistics, stated, context, marks).items():
        if value:
            status = stated or "clear"
        else:
            status = stated or ("none" if cells["value"] else "missing")
            if status not in UNREADABLE:
                raise InputError(f"the value is empty, but its status is {status}")
        if not context.own_statistics:
            values.check_runs(values.split_at_count(statistic)[0], context)
        yield Row(*key, statistic, value, status, cells["note"], printed, line)


def _notes(sheet: Sheet) -> Iterator[str]:
    header = next(line.cells for line in sheet.lines if is_long_header(line.cells))
    if others := [cell for cell in header if cell and letters(cell) not in COLUMNS]:
        yield f"Columns left out: {some(others, 20)}."
    if texts := [quoted(text) for _, text in _texts(sheet) if not text.startswith("sep=")]:
        yield f"Nothing is taken from {some(texts, 20)}."


def read_long(sheets: Sequence[Sheet], context: Context, faults: Faults) -> Published:
    records = [(sheet, line, cells) for sheet in sheets for line, cells in _records(sheet, faults)]
    values.check_size(len(records), faults.source)
    marks = marks_of_cells(plain(cells["value"]) for _, _, cells in records).union(*(sheet.marks for sheet in sheets))
    rows: dict[tuple[str, ...], Row] = {}
    read = []
    for sheet, line, cells in records:
        with faults.at(sheet.place(line)):
            for row in _rows(line, cells, context, marks):
                if (first := rows.setdefault(row[:4], row)) is not row:
                    raise InputError(f"this value is on line {first.line} already")
                if context.number is None or is_same_number(row.table, context.number):
                    read.append((cells["value"], row))
    if not read:
        faults.refuse_if_any()
        if rows:
            tables = some([row.table for row in rows.values()], 20)
            raise InputError(f"{faults.source} has no Table {context.number}; its tables are {tables}")
        raise InputError(f"{faults.source} has no value under its header")
    notes = [] if context.in_folder else [note for sheet in sheets for note in _notes(sheet)]
    return Published([row for _, row in read], notes=notes + values.superscript_notes(read))
