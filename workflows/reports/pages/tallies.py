"""How many claims, tables and values got each verdict."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import (
    CONCLUSIONS,
    NOT_JUDGED,
    REPRODUCED,
    VERDICTS,
    Judgement,
    TableVerdict,
    Verdict,
)


def count(verdicts: Iterable[str]) -> Counter[str]:
    """In the order of VERDICTS, without those that cannot be judged."""
    found = Counter(verdicts)
    return Counter({each: found[each] for each in VERDICTS if found[each] and each != NOT_JUDGED})


def printed_tables(study: Study, judgement: Judgement, reading: str = DEFAULT) -> list[TableVerdict]:
    """The verdicts on the paper's tables. `claims.py` lists as `IN_TEXT` the places that are only sentences."""
    in_text = study.home.part("claims", "IN_TEXT", ())
    return [each for each in judgement.tables if each.reading == reading and each.table not in in_text]


def score(verdicts: Iterable[Verdict]) -> str:
    counts = count(each.verdict for each in verdicts)
    return f"{counts[REPRODUCED]} of {counts.total()}"


class Tally(NamedTuple):
    """The counts for one reading. Values that only repeat another are left out."""

    claims: Counter[str]
    tables: Counter[str]
    values: Counter[str]
    unreadable: int  # values that are not judged
    inferred: int  # reproduced values that rest on a choice inferred from the paper's numbers

    @classmethod
    def of(cls, study: Study, judgement: Judgement, reading: str = DEFAULT) -> "Tally":
        verdicts = [
            each for each in judgement.verdicts if each.reading == reading and each.statistic not in study.repeats
        ]
        values = [each for each in verdicts if each.table != CONCLUSIONS]
        return cls(
            count(each.verdict for each in verdicts if each.table == CONCLUSIONS),
            count(each.verdict for each in printed_tables(study, judgement, reading)),
            count(each.verdict for each in values),
            sum(each.verdict == NOT_JUDGED for each in values),
            sum(each.verdict == REPRODUCED and each.inferred for each in values),
        )
