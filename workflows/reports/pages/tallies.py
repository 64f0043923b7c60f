"""How many claims, tables and values got each verdict, in numbers and in words."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from optrepro.workflows.reports.tables.captions import whole_verdict
from optrepro.workflows.reports.tables.numbers import listed
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import (
    AGREEING,
    CONCLUSIONS,
    EXCEPTIONS,
    NOT_JUDGED,
    REPRODUCED,
    WORDS,
    Judgement,
    TableVerdict,
    Verdict,
)
from optrepro.workflows.verdicts.sentences import table_sentence


def count(verdicts: Iterable[str]) -> Counter[str]:
    """In the order of WORDS, without those that cannot be judged."""
    found = Counter(verdicts)
    return Counter({each: found[each] for each in WORDS if found[each] and each != NOT_JUDGED})


def printed_tables(study: Study, judgement: Judgement, reading: str = DEFAULT) -> list[TableVerdict]:
    """The verdicts on the paper's tables. `claims.py` lists as `IN_TEXT` the places that are only sentences."""
    in_text = study.home.part("claims", "IN_TEXT", ())
    return [each for each in judgement.tables if each.reading == reading and each.table not in in_text]


def score(verdicts: Iterable[Verdict]) -> str:
    counts = count(each.verdict for each in verdicts)
    return f"{counts[REPRODUCED]} of {counts.total()}"


def _predicate(word: str, number: int) -> str:
    if word == EXCEPTIONS:
        return word if number == 1 else "agree with exceptions"
    return f"{'is' if number == 1 else 'are'} {word}"


def counts_sentence(counts: Counter[str], noun: str, not_judged: int = 0) -> str:
    """Such as "Of its 5 tables, 1 is close and 4 are not reproduced". Empty if there are none."""
    counts = counts + Counter({NOT_JUDGED: not_judged})
    total = counts.total()
    if len(counts) > 1:
        parts = [f"{number} {_predicate(word, number)}" for word, number in counts.items()]
        return f"Of its {total} {noun}s, {listed(parts)}."
    subject = noun if total == 1 else f"{total} {noun}s"
    return f"Its {subject} {_predicate(next(iter(counts)), total)}." if counts else ""


def verdict_sentence(study: Study, judgement: Judgement, table: Table) -> str:
    """The verdict on a table as a whole, or else a count of those on its values."""
    whole = whole_verdict(table, judgement)
    if whole and whole in printed_tables(study, judgement, whole.reading):
        return table_sentence(whole, "The published table")
    words = [each.word for each in table.verdicts if each.table != CONCLUSIONS]
    return counts_sentence(count(words), "value", words.count(NOT_JUDGED))


class Tally(NamedTuple):
    """The counts for one reading. Values that only repeat another are left out."""

    claims: Counter[str]
    tables: Counter[str]
    values: Counter[str]
    unreadable: int  # values that are not judged
    untested: int  # tables that are not judged
    inferred: int  # values that agree, under a choice that was inferred from the paper's numbers

    @classmethod
    def of(cls, study: Study, judgement: Judgement, reading: str = DEFAULT) -> "Tally":
        verdicts = [
            each for each in judgement.verdicts if each.reading == reading and each.statistic not in study.repeats
        ]
        values = [each for each in verdicts if each.table != CONCLUSIONS]
        tables = printed_tables(study, judgement, reading)
        return cls(
            count(each.verdict for each in verdicts if each.table == CONCLUSIONS),
            count(each.word for each in tables),
            count(each.word for each in values),
            sum(each.verdict == NOT_JUDGED for each in values),
            sum(each.verdict == NOT_JUDGED for each in tables),
            sum(each.word in AGREEING and each.inferred for each in values),
        )

    @property
    def text(self) -> str:
        noun = "testable table" if self.untested else "table"
        sentences = [counts_sentence(self.tables, noun), counts_sentence(self.values, "value", self.unreadable)]
        if self.inferred:
            sentences.append(
                f"For {self.inferred} of the values that agree, the agreement rests on choices that we inferred from "
                "the same numbers."
            )
        return " ".join(filter(None, sentences))
