"""What a paper's `tables.py` and `figures.py` are written against."""

from optrepro.workflows.reports.figures import drawing
from optrepro.workflows.reports.figures.drawing import panels
from optrepro.workflows.reports.pages.evidence import Evidence, Picture
from optrepro.workflows.reports.pages.tallies import score
from optrepro.workflows.reports.pages.templating import sentence
from optrepro.workflows.reports.tables.common_tables import value_list
from optrepro.workflows.reports.tables.methods import changes_note, methods_of, with_marks
from optrepro.workflows.reports.tables.numbers import ABSENT, listed, number
from optrepro.workflows.reports.tables.table import Block, Entry, Ours, Table, Theirs, WithDeviation
from optrepro.workflows.reports.tables.views import entry_text
from optrepro.workflows.verdicts.record import CLOSE, INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED, REPRODUCED, Verdict

__all__ = [
    "ABSENT",
    "CLOSE",
    "INCONCLUSIVE",
    "NOT_JUDGED",
    "NOT_REPRODUCED",
    "REPRODUCED",
    "Block",
    "Entry",
    "Evidence",
    "Ours",
    "Picture",
    "Table",
    "Theirs",
    "Verdict",
    "WithDeviation",
    "changes_note",
    "drawing",
    "entry_text",
    "listed",
    "methods_of",
    "number",
    "panels",
    "score",
    "sentence",
    "value_list",
    "with_marks",
]
