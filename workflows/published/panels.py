"""Tells the columns that name a block's rows from those that hold its values.

    Function  D   Gen   DE      PSO      Function  D   Gen   DE      PSO
    F1        30  1500  1.8e-6  9.6e-4   F3        30  5000  5.7e-6  2.5e-1

This block has two panels, since its first heading recurs. Each has three columns of labels and two of values.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from optrepro.workflows.published import labels
from optrepro.workflows.published.blocks import Block, is_meaningful
from optrepro.workflows.published.labels import ALGORITHM, COUNT, DIMENSION, GENERATIONS, OBJECTIVES, PROBLEM
from optrepro.workflows.published.names import Names
from optrepro.workflows.published.numerals import is_like_a_value, whole_number

ROUND_TO = {COUNT: 100, GENERATIONS: 5}


class Panel(NamedTuple):
    label_columns: list[int]
    value_columns: list[int]


def cell_at(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def headings_of(block: Block, column: int) -> list[str]:
    return [text for line in block.headings if (text := cell_at(line.cells, column))]


def word_of(block: Block, column: int) -> str | None:
    """What the column's headings say that it holds."""
    return next(filter(None, map(labels.key_word, reversed(headings_of(block, column)))), None)


def _is_budget(heading: str) -> bool:
    return re.search("max|budget|after|checkpoint", heading, re.IGNORECASE) is not None


def _are_round(texts: list[str], word: str) -> bool:
    """Under `FEs`, 1000 and 50000 are the counts at which results were taken, but 10091 and 53 are what runs cost."""
    counts = [whole_number(text) for text in texts if re.fullmatch(r"[0-9][0-9.,eE+ ]*", text)]  # and no bad cell
    if word == GENERATIONS and not all(counts):
        return False
    return all(count % ROUND_TO[word] == 0 and len(str(count).rstrip("0")) <= 3 for count in counts if count)


def _is_under_a_span(block: Block, column: int) -> bool:
    """As `Gen` in `Mean Std Gen`, under each algorithm."""
    headings = headings_of(block, column)
    return not all(map(labels.key_word, headings)) and any(
        headings[-1] == text for line in block.headings for text in line.cells[column + 1 :]
    )


def _names_rows(block: Block, column: int, is_leading: bool, names: Names) -> bool:
    heading = "".join(headings_of(block, column)[-1:])
    word = word_of(block, column)
    rows = [row.cells for row in block.rows if not labels.is_left_out(row.cells[0])]
    texts = [text for cells in rows if (text := cell_at(cells, column))]
    has_numbers = any(map(is_like_a_value, texts))
    if names.algorithms_like(heading) and (has_numbers or column > 0):
        return False
    if word in (PROBLEM, ALGORITHM):
        return True
    if not is_leading:
        is_size = word in (DIMENSION, OBJECTIVES) and heading.lower() != "n" and all(map(whole_number, texts))
        stands_alone = bool(cell_at(block.headings[0].cells, column)) and not _is_under_a_span(block, column)
        return stands_alone and (is_size or (word in ROUND_TO and _is_budget(heading)))
    if word in ROUND_TO:
        is_of_all = not _is_under_a_span(block, column)
        return column == 0 or (is_of_all and (_is_budget(heading) or _are_round(texts, word)))
    if texts and all(map(labels.statistics_in, texts)):
        return True
    if not has_numbers:  # but a column of values may have only bad cells
        return column == 0 or not (is_meaningful(heading) or all(re.match(r"-?\d+[.,]\d", text) for text in texts))
    if word is not None:
        return True
    are_names = (
        not heading or any(map(names.problems_like, texts)) or all(map(whole_number, filter(is_like_a_value, texts)))
    )
    return column == 0 and are_names and not labels.statistics_in(heading)


def panels_of(block: Block, names: Names) -> list[Panel]:
    panels = [Panel([], [])]
    for column in range(max(len(line.cells) for line in block.headings)):
        if not headings_of(block, column) and not any(cell_at(row.cells, column) for row in block.rows):
            continue
        if not _names_rows(block, column, not panels[-1].value_columns, names):
            panels[-1].value_columns.append(column)
        elif panels[-1].value_columns and headings_of(block, column) == headings_of(block, 0):
            panels.append(Panel([column], []))
        else:
            panels[-1].label_columns.append(column)
    return [panel for panel in panels if panel.value_columns]
