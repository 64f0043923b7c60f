"""The text around a table: which table it belongs to, and what it says of the values."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.markup import plain
from optrepro.workflows.published.names import Names
from optrepro.workflows.published.numerals import numerals_in, whole_number
from optrepro.workflows.published.qualifiers import Qualified, bare, qualified
from optrepro.workflows.published.record import Context, some
from optrepro.workflows.published.sheet import Line, Sheet, is_same_number, title_in

MOST_WORDS_OF_A_NAME = 4
LONGEST_QUOTE = 60


class Caption(NamedTuple):
    """A title, or a line of one cell such as `D = 30`."""

    says: Qualified
    statistic: str  # the sentence that only names statistics, such as "Median (IQR) of the error"
    name: str  # its text, if that is short enough to name a problem or an algorithm


def caption_of(text: str, names: Names) -> Caption:
    is_sentence = len(text.split()) > MOST_WORDS_OF_A_NAME
    if is_sentence:  # where "n = 30" is as often the number of runs or the size of the population
        if len(re.findall(r"\bn ?=", text)) == 1:
            text = text.replace("dimension n", "dimension")
        text = re.sub(r"\b[nNmM] ?= ?\d+", "", text)
    if (whole_number(text) or 1) % 1000 == 0:  # alone in a corner, as in the tables of CEC 2005
        text += " FEs"
    says = qualified(text, is_caption=True)
    if names.algorithms_like(says.rest) or names.problems_like(says.rest):
        return Caption(says, "", says.rest)
    if statistic := next(
        filter(labels.statistics_in, [says.rest, *re.split(r"(?<=\w{2})\. (?=[A-Z]\w+ )", says.rest)]), ""
    ):
        return Caption(says, statistic, "")
    is_name = not (is_sentence or "," in says.rest or labels.is_neutral(says.rest))
    return Caption(says, "", says.rest if is_name else "")


def quoted(text: str) -> str:
    text = text.removesuffix(".")
    return f"“{text if len(text) <= LONGEST_QUOTE else text[: LONGEST_QUOTE - 1].rstrip() + '…'}”"


def _has_values(line: Line) -> bool:
    return not title_in(line) and any(numerals_in(plain(cell)) for cell in line.cells[1:])


def with_titles_above(sheet: Sheet) -> Sheet:
    """If numbers stand before the first title and none after the last, each title stands under its table."""
    lines = sheet.lines
    titles = [index for index, line in enumerate(lines) if title_in(line)]
    if not titles or not any(map(_has_values, lines[: titles[0]])) or any(map(_has_values, lines[titles[-1] :])):
        return sheet
    moved: list[Line] = []
    start = 0
    for title in titles:
        end = title + 1
        while end < len(lines) and sum(map(bool, lines[end].cells)) == 1 and lines[end].cells[0]:
            end += 1  # the caption goes on
        moved += [lines[title], *lines[start:title], *lines[title + 1 : end]]
        start = end
    return sheet._replace(lines=moved + lines[start:])


def of_number(sheets: list[Sheet], number: str | None, source: object) -> list[Sheet]:
    """Only the table whose title has this number."""
    if number is None:
        return sheets
    kept = []
    present: list[str] = []
    for sheet in sheets:
        titles = {index: title[1] for index, line in enumerate(sheet.lines) if (title := title_in(line))}
        present += titles.values()
        spans = [span for span in pairwise([*titles, len(sheet.lines)]) if is_same_number(titles[span[0]], number)]
        if spans:
            kept.append(sheet._replace(lines=[line for start, end in spans for line in sheet.lines[start:end]]))
    if not kept:
        others = f"its tables are {some(present, 20)}" if present else "it has no titles, so leave out --table"
        raise InputError(f"{source} has no Table {number}; {others}")
    return kept


def sheets_with_results(sheets: Sequence[Sheet], context: Context) -> list[Sheet]:
    """A sheet of results names problems and says what its numbers are; one of parameters does not."""
    names = Names.of(context)

    def holds_results(sheet: Sheet) -> bool:
        texts = {sheet.name, *(plain(cell) for line in sheet.lines for cell in line.cells)}
        has_pairs = any(len(numerals_in(text) or ()) == 2 for text in texts)
        words = [text for text in texts if text and not numerals_in(text)]
        has_statistics = any(labels.statistics_in(bare(text)) or labels.split_statistic(text) for text in words)
        has_problems = any(names.is_problem(bare(text)) or labels.key_word(text) == labels.PROBLEM for text in words)
        return has_pairs or (has_problems and bool(has_statistics or context.statistic or context.paper_runs == 1))

    return list(sheets) if len(sheets) == 1 else list(filter(holds_results, sheets)) or list(sheets)
