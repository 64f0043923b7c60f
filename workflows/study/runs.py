"""What a study needs to run its cells itself, or to read their stored runs: for a program or an export of its own."""

from collections.abc import Iterable, Iterator

from optrepro.workflows.files import csv_text, write_file
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import DIGITS, Sample
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.study.cells import Cell
from optrepro.workflows.study.loader import load_study

__all__ = ["DIGITS", "MASTER_SEED", "Run", "Sample", "StoredRuns", "csv_text", "load_study", "run_cell", "write_file"]


def run_cell(cell: Cell, seed: int, numbers: Iterable[int]) -> Iterator[Run]:
    """The runs of these numbers, counted from 0."""
    from optrepro.workflows.runs import execution  # loads numba

    return execution.run_cell(cell, seed, numbers)
