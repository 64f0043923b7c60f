"""The one way in to the reader."""

from collections.abc import Callable, Sequence

from optrepro.workflows.published.alignment import aligned
from optrepro.workflows.published.long_layout import is_long, read_long
from optrepro.workflows.published.record import Context, Faults, Published, Row
from optrepro.workflows.published.selection import selected
from optrepro.workflows.published.sheet import SPACES, Sheet
from optrepro.workflows.published.wide_layout import read_wide


def read_table(
    sheets: Sequence[Sheet], source: object, context: Context, check: Callable[[Row], None] | None = None
) -> Published:
    """All the values of a file, or one `InputError` with all its faults. `check` may refuse a row for other causes."""
    faults = Faults(source)
    notes: list[str] = []
    in_place = []
    for sheet in sheets:
        if sheet.delimiter == SPACES or not any(map(is_long, sheets)):
            sheet, moved = aligned(sheet, faults)
            notes += moved
        in_place.append(sheet)
    if long_sheets := [sheet for sheet in in_place if is_long(sheet)]:
        found = read_long(long_sheets, context, faults)
    else:
        found = read_wide(in_place, context, faults)
    if check:
        for row in found.rows:
            with faults.at(f"line {row.line}"):
                check(row)
    faults.refuse_if_any()
    found = found._replace(notes=[*dict.fromkeys(notes), *found.notes])
    return selected(found, context, source) if context.statistic else found


def renamed(published: Published, rename: Callable[[Row], Row]) -> Published:
    """With each row changed, in the list of all rows and in the layouts alike."""
    layouts = [
        layout._replace(cells=[[[rename(row) for row in cell] for cell in line] for line in layout.cells])
        for layout in published.layouts
    ]
    return published._replace(rows=[rename(row) for row in published.rows], layouts=layouts)
