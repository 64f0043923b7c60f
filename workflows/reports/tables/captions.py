"""The sentences that let a table stand alone: its runs, its verdict, and what its agreement rests on.

They go into other authors' manuscripts, where "we" would be the author. So they speak of "the rerun".
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable

from optrepro.workflows.reports.tables.numbers import listed
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.reports.tables.views import is_value
from optrepro.workflows.verdicts.record import AGREEING, NOT_JUDGED, WORDS, Judgement, TableVerdict

MOST_WORDS = 99  # in a caption and its note together

# A citation stands in a caption as its key between two control characters, until a format spells it.
CITATION = re.compile(" \x02(.*?)\x03")


def citation_of(key: str) -> str:
    return f"\x02{key}\x03"


def with_citations(text: str, escape: Callable[[str], str], spell: Callable[[str], str]) -> str:
    """Escape the text, and spell each citation in it."""
    pieces = []
    for k, piece in enumerate(CITATION.split(text)):
        if k % 2:
            pieces.append(spell(piece))
        else:
            pieces.append(f" {escape(piece)}" if piece.startswith(" ") else escape(piece))
    return "".join(pieces)


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def words_left(*texts: str) -> int:
    return MOST_WORDS - len(sentences(*texts).split())


def as_far_as_fits(texts: Iterable[str], words: int) -> str:
    """The first sentences of each text in turn, up to so many words in all."""
    kept = []
    for text in texts:
        for sentence in re.split(r"(?<=\.) (?=[A-Z])", text):
            if len(sentence.split()) > words:
                break
            kept.append(sentence)
            words -= len(sentence.split())
    return sentences(*kept)


def runs_text(table: Table) -> str:
    sizes = table.all_runs
    if not sizes:
        return ""
    return f"{sizes[0]:,} runs per value" if len(sizes) == 1 else f"{sizes[0]:,} to {sizes[-1]:,} runs per value"


def inferred_text(table: Table) -> str:
    inferred = [each.inferred for each in table.verdicts if each.word in AGREEING]
    if not any(inferred):
        return ""
    share = "The agreement rests" if all(inferred) else f"{sum(inferred)} of {len(inferred)} agreements rest"
    return f"{share} on choices inferred from the published numbers."


def repaired_text(table: Table) -> str:
    count = sum(bool(each.printed and each.published) for each in table.verdicts)
    if not count:
        return ""
    counted = "1 garbled published value was" if count == 1 else f"{count} garbled published values were"
    return f"{counted} repaired."


def whole_verdict(table: Table, judgement: Judgement) -> TableVerdict | None:
    """If all its values come from one published table, under one reading, and that table was tested."""
    sources = {(each.table, each.reading) for each in table.verdicts}
    tested = (each for each in judgement.tables if each.cells and each.verdict != NOT_JUDGED)
    return next((each for each in tested if sources == {(each.table, each.reading)}), None)


def counts_text(table: Table) -> str:
    counts = Counter(each.word for each in table.verdicts)
    if not counts:
        return ""
    what = "published values" if any(map(is_value, table.entries)) else "claims"
    return f"Verdicts on the {what}: {listed([f'{counts[each]} {each}' for each in WORDS if counts[each]])}."
