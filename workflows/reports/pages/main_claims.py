"""The verdicts on what a paper's abstract and conclusion claim.

A paper's `claims.py` may hold `MAIN`, a list of pairs: a claim in one short sentence, and the names of the `Claim`s
that test it. The paper's chief claim comes first. It may also hold `UNJUDGED`, a list of pairs: a claim, and why we do
not test it.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from optrepro.common.validation import InputError, known
from optrepro.workflows.reports.pages.tallies import count
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import (
    CLOSE,
    CONCLUSIONS,
    INCONCLUSIVE,
    NOT_JUDGED,
    NOT_REPRODUCED,
    REPRODUCED,
    Judgement,
)

PARTLY_REPRODUCED = "partly reproduced"


class Unjudged(NamedTuple):
    says: str
    why: str


class Outcome(NamedTuple):
    """How a main claim fares under one reading."""

    reading: str
    verdict: str
    counts: Mapping[str, int]  # of its tests, by their verdicts

    @property
    def detail(self) -> str:
        """Such as "5 tests: 4 reproduced, 1 inconclusive". It is empty if all its tests have one verdict."""
        if len(self.counts) < 2:
            return ""
        parts = ", ".join(f"{number} {verdict}" for verdict, number in self.counts.items())
        return f"{sum(self.counts.values())} tests: {parts}"


class MainVerdict(NamedTuple):
    says: str
    cases: Sequence[str]
    outcomes: Mapping[str, Outcome]  # by AS_DESCRIBED and, if the paper has a fitted reading, AS_FITTED

    @classmethod
    def from_json(cls, says: str, cases: Sequence[str], outcomes: Mapping[str, Sequence[object]]) -> "MainVerdict":
        return cls(says, cases, {label: Outcome._make(each) for label, each in outcomes.items()})


def combined(verdicts: Sequence[str]) -> str:
    """The verdict on a claim of several tests. `several_tests` in wording.md.j2 states this rule to the reader."""
    counts = count(verdicts)
    if not counts:
        return NOT_JUDGED
    if 2 * counts[REPRODUCED] >= len(verdicts):
        return REPRODUCED if counts[REPRODUCED] == len(verdicts) else PARTLY_REPRODUCED
    if counts[NOT_REPRODUCED] + counts[CLOSE] > counts[REPRODUCED]:
        return NOT_REPRODUCED if counts[NOT_REPRODUCED] else CLOSE
    return INCONCLUSIVE


def _pairs(study: Study, name: str) -> Sequence[Sequence[Any]]:
    found = study.home.part("claims", name, ())
    if not (
        isinstance(found, list | tuple) and all(isinstance(each, list | tuple) and len(each) == 2 for each in found)
    ):
        raise InputError(f"{study.name}/claims.py: {name} must be a list of pairs")
    return found


def main_verdicts(study: Study, judgement: Judgement) -> list[MainVerdict]:
    claims = [each for each in judgement.verdicts if each.table == CONCLUSIONS]
    verdicts = {(each.variant, each.reading): each.verdict for each in claims}
    names = dict.fromkeys(each.variant for each in claims)
    found = []
    for says, cases in _pairs(study, "MAIN"):
        if isinstance(cases, str) or not cases:
            raise InputError(f"the main claim {says!r} needs a list of the names of the claims that test it")
        for name in cases:
            known(f"claim of {study.name}", name, names)
        outcomes = {}
        for label, reading in study.versions.items():
            own = [verdicts.get((name, reading), NOT_JUDGED) for name in cases]
            outcomes[label] = Outcome(reading, combined(own), dict(count(own)))
        found.append(MainVerdict(says, list(cases), outcomes))
    return found


def unjudged(study: Study) -> list[Unjudged]:
    return [Unjudged(*each) for each in _pairs(study, "UNJUDGED")]
