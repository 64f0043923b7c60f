"""Any table with a caption and a note, ready for another author's manuscript. It needs no study."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from optrepro.workflows.files import csv_text
from optrepro.workflows.reports.tables import latex, markdown
from optrepro.workflows.reports.tables.captions import (
    as_far_as_fits,
    inferred_text,
    repaired_text,
    runs_text,
    sentences,
    words_left,
)
from optrepro.workflows.reports.tables.csv_views import grid_rows
from optrepro.workflows.reports.tables.methods import NOT_AS_PUBLISHED
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.reports.tables.views import BOTH, OURS, grids, legend


class Export(NamedTuple):
    """Caption and note stay under 100 words. They say what must be said, and then as much more as fits."""

    table: Table
    view: str
    opening: str  # the caption's first sentence, which says what is shown
    verdicts: Sequence[str]  # its second sentence, from the fullest wording to the briefest
    source: str  # the note's end, which says where the rest is

    def texts(self) -> tuple[str, str]:
        """The caption and the note."""
        table = self.table
        stars = (table.changes_in_brief or NOT_AS_PUBLISHED) if table.changes else ""
        marks = legend(grids(table, self.view))
        ending = sentences(repaired_text(table) if self.view == BOTH else "", self.source)
        terms_count_runs = bool(re.search(r"\d runs\b", table.terms))
        runs = f"Rerun: {runs_text(table)}." if table.all_runs and not terms_count_runs else ""
        room = words_left(self.opening, stars, marks, runs, table.terms, ending)
        fitting = [each for each in self.verdicts if len(each.split()) <= room]
        caption = sentences(self.opening, *(fitting[:1] or self.verdicts[-1:]))
        if words_left(caption, table.changes, runs, table.terms, marks, ending) >= 0:
            stars = table.changes
        wanted = [runs, table.terms, table.caption, inferred_text(table) if self.view != OURS else ""]
        more = as_far_as_fits(wanted, words_left(caption, stars, marks, ending))
        return caption, sentences(stars, marks, more, ending)

    def latex(self, label: str, width: str | None = None) -> str:
        return latex.table_latex(grids(self.table, self.view), *self.texts(), label, width)

    def markdown(self) -> str:
        caption, note = self.texts()
        body = markdown.grids_markdown(grids(self.table, self.view))
        return f"{markdown.with_citations(caption)}\n\n{body}\n\n{markdown.escape(note)}\n"

    def csv(self) -> str:
        return csv_text(grid_rows(grids(self.table, self.view)))
