"""The one way in to the reader."""

import re

from optrepro.common.validation import InputError, whole
from optrepro.workflows.published.alignment import aligned
from optrepro.workflows.published.captions import of_number, sheets_with_results, with_titles_above
from optrepro.workflows.published.labels import UNJUDGED, statistics_in
from optrepro.workflows.published.long_layout import is_long, read_long
from optrepro.workflows.published.record import Context, Faults, Published, some
from optrepro.workflows.published.selection import selected
from optrepro.workflows.published.sheet import SPACES
from optrepro.workflows.published.sources import name_of, sheets_of
from optrepro.workflows.published.values import check_size
from optrepro.workflows.published.wide_layout import read_wide


def _check_context(context: Context) -> None:
    if context.statistic and not set(statistics_in(context.statistic) or ()) - {UNJUDGED}:
        raise InputError(
            f"unknown statistic {context.statistic!r}; write it as a heading, such as mean, best or 'mean (sd)'"
        )
    if context.population is not None:
        whole("--population", context.population, 1)


def understood(table: object, context: Context, faults: Faults) -> Published:
    """The values that can be read. What is wrong with the others is added to `faults`."""
    everything = sheets_of(table, context.number)
    faults.advice = "".join(sheet.advice for sheet in everything)
    for sheet in everything:
        if sheet.refusal:
            raise InputError(f"{sheet.refusal}\n{sheet.advice}")
    visible = [sheet for sheet in everything if not sheet.is_hidden]
    sheets = list(filter(is_long, visible)) or sheets_with_results(visible, context)
    notes = [note for sheet in sheets for note in sheet.notes]
    if unread := [sheet.name for sheet in everything if sheet not in sheets]:
        notes.append(f"Sheets left out, as hidden or without a table of results: {some(unread, 20)}.")
    has_long_layout = any(map(is_long, sheets))
    if not has_long_layout:
        texts = (cell for sheet in sheets for line in sheet.lines for cell in line.cells[1:])
        check_size(sum(re.search(r"\d", text) is not None for text in texts), faults.source)
        sheets = of_number([with_titles_above(sheet) for sheet in sheets], context.number, faults.source)
    for index, sheet in enumerate(sheets):
        if sheet.delimiter == SPACES or not has_long_layout:
            sheets[index], moved = aligned(sheet, faults)
            notes += moved
    found = (read_long if has_long_layout else read_wide)(sheets, context, faults)
    return found._replace(notes=list(dict.fromkeys([*notes, *found.notes])), source=str(faults.source))


def read_table(table: object, context: Context) -> Published:
    """All the values of a path, a list of rows or a data frame; or one `InputError` with all its faults."""
    _check_context(context)
    faults = Faults(name_of(table))
    found = understood(table, context, faults)
    faults.refuse_if_any()
    return selected(found, context) if context.statistic else found
