"""Reads the long layout: a line for each value, under the header `table,problem,variant,statistic,value`."""

import difflib
import re
from collections.abc import Collection, Iterator, Sequence

from optrepro.common.validation import InputError, known, known_loosely, letters, nearest
from optrepro.workflows.published import labels, values
from optrepro.workflows.published.markup import plain
from optrepro.workflows.published.names import Names, split_dimension
from optrepro.workflows.published.numerals import (
    SPREADSHEET_ERROR,
    has_no_value,
    marks_of_cells,
    numerals_in,
    plain_number,
)
from optrepro.workflows.published.record import (
    STATUSES,
    UNREADABLE,
    Context,
    Faults,
    Published,
    Row,
    some,
)
from optrepro.workflows.published.sheet import LONG_COLUMNS, Sheet, is_comment, is_long_header

COLUMNS = Row._fields[:8]
# These keep their spelling in the verdicts. Any other name of a statistic is read as a heading would be.
OF_RESULTS = ("mean", "median", "min", "max", "sd", "std", "mbf", "mean_final_value", "best", "worst")
OF_RUNS = ("success_percent", "success_rate", "sr", "successes", "success", "first_success")
STATISTICS = (*OF_RESULTS, *OF_RUNS, "mean_evaluations", "evaluations")


def is_long(sheet: Sheet) -> bool:
    return any(is_long_header(line.cells) for line in sheet.lines)


def _records(sheet: Sheet, faults: Faults) -> Iterator[tuple[int, dict[str, str]]]:
    """Each line under the header, by column. Titles, empty rows and other columns are passed over."""
    start = next(index for index, line in enumerate(sheet.lines) if is_long_header(line.cells))
    header = [letters(cell) for cell in sheet.lines[start].cells]
    for name in COLUMNS:
        if header.count(name) > 1:
            faults.add(sheet.place(sheet.lines[start].number), f"the column {name} stands twice")
    for number, cells in sheet.lines[start + 1 :]:
        filled = [cell for cell in cells if cell]
        if len(filled) < 2 or is_comment(filled[0]) or is_long_header(cells) or not letters("".join(filled)):
            continue
        if any(cells[len(header) :]):
            faults.add(sheet.place(number), "it has more cells than the header; put quotes around a value with a comma")
            continue
        record = dict(zip(header, cells, strict=False))
        yield number, {name: record.get(name, "") for name in COLUMNS}


def _spelt_as_in(name: str, declared: Sequence[str]) -> str | None:
    """The one declared name that differs from this only in its letter case, or else in its punctuation."""
    for form in (str, str.lower, letters):
        fitting = [each for each in declared if form(each) == form(name)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def _statistics(text: str, context: Context) -> list[str]:
    heading, count = labels.split_count(text)
    name = re.sub("[ -]", "_", heading.lower())
    named: Sequence[str] = [name]
    if name not in STATISTICS and not context.own_statistics:
        named = labels.checked_statistics(heading, context.paper_runs) or [name]
        for each in named:
            if each not in (labels.UNJUDGED, labels.RATE) and not each[0].isdigit():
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


def _rows(line: int, cells: dict[str, str], names: Names, context: Context, marks: Collection[str]) -> Iterator[Row]:
    if empty := [name for name in LONG_COLUMNS[:4] if not cells[name]]:
        raise InputError(f"the {empty[0]} is empty")
    if broken := [name for name in LONG_COLUMNS[:3] if cells[name].startswith("#")]:
        raise InputError(f"the {broken[0]} is {cells[broken[0]]}")
    table = re.sub(r"^table ?(?=\d)|\.0+$", "", cells["table"].lower().replace(",", "."))
    stated = known_loosely("status", cells["status"], STATUSES) if cells["status"] else ""
    if stated == "quoted":  # nothing is run for it, so it may be of any statistic
        context = context._replace(own_statistics=True)
    problem = _spelt_as_in(cells["problem"], names.problems)
    variant = _spelt_as_in(cells["variant"], names.algorithms)
    if not context.own_statistics:  # the paper's code may know names that are no cell's
        problem = problem or names.problem(cells["problem"], split_dimension(cells["problem"])[1], True)
        variant = variant or names.algorithm(cells["variant"])
    key = (table, problem or cells["problem"], variant or cells["variant"])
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
            values.check_runs(values.split_at_count(statistic)[0], context.paper_runs)
        yield Row(*key, statistic, value, status, cells["note"], printed, line)


def _check_spelling(row: Row, taken: Collection[tuple[str, ...]], names: Names) -> None:
    """A name that was not run is a slip, if it is nearly one that was and that one lacks this value."""
    for field, declared in (("problem", names.problems), ("variant", names.algorithms)):
        name = getattr(row, field)
        if name in declared or row.status == "quoted":
            continue
        for near in difflib.get_close_matches(name, declared):
            meant = row._replace(**{field: near})
            same_numbers = re.findall(r"\d+", near) == re.findall(r"\d+", name)
            if same_numbers and meant[1:3] in names.cells and meant[:4] not in taken:
                raise InputError(f"unknown {field} {name!r}; {nearest(name, declared)}")


def read_long(sheets: Sequence[Sheet], context: Context, faults: Faults) -> Published:
    names = Names(context.cells)
    records = [(sheet, line, cells) for sheet in sheets for line, cells in _records(sheet, faults)]
    values.check_size(len(records), faults.source)
    marks = marks_of_cells(plain(cells["value"]) for _, _, cells in records).union(*(sheet.marks for sheet in sheets))
    rows: dict[tuple[str, ...], Row] = {}
    read = []
    for sheet, line, cells in records:
        with faults.at(sheet.place(line)):
            for row in _rows(line, cells, names, context, marks):
                if (first := rows.setdefault(row[:4], row)) is not row:
                    raise InputError(f"this value is on line {first.line} already")
                read.append((sheet, cells["value"], row))
    for sheet, _, row in read:
        with faults.at(sheet.place(row.line)):
            _check_spelling(row, rows, names)
    if not rows:
        faults.refuse_if_any()
        raise InputError(f"{faults.source} has no value under its header")
    variants = [row.variant for row in rows.values()]
    if names.algorithms == [""] and len(set(variants)) > 1:
        raise InputError(
            f"{faults.source} has the algorithms {some(variants)}, and the runs name none; "
            "say which to judge with --algorithm NAME"
        )
    return Published(list(rows.values()), notes=values.superscript_notes([(text, row) for _, text, row in read]))
