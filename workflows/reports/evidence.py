"""What a page is made from, and the parts that a study's `page` module declares."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from optrepro.workflows.declaration import DEFAULT, Study
from optrepro.workflows.reports.table import INFERRED, WIDE, Judged, Table, number
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.record import Run
from optrepro.workflows.statistics.samples import Sample, Statistics
from optrepro.workflows.verdicts.errata import Erratum
from optrepro.workflows.verdicts.judging import CONCLUSIONS, Verdict
from optrepro.workflows.verdicts.rules import NOT_JUDGED, REPRODUCED


class Guest(NamedTuple):
    """A user's optimiser, for one more column."""

    name: str
    samples: Mapping[str, Sample]  # by the names of the paper's protocol


@dataclass(frozen=True)
class Evidence:
    """Text is made from the statistics and verdicts alone. Only figures read the runs."""

    study: Study
    statistics: Statistics
    all_verdicts: Sequence[Verdict] = ()
    stored: StoredRuns | None = None
    reading: str = DEFAULT
    guests: Sequence[Guest] = ()
    used: list[int] = field(default_factory=list)  # the sizes of the samples read, for a table's caption

    def under(self, reading: str) -> "Evidence":
        return replace(self, reading=reading)

    def sample(self, problem: str, variant: str) -> Sample:
        sample = self.statistics.samples[self.study.index[problem, variant, self.reading].key]
        self.used.append(len(sample))
        return sample

    def runs(self, problem: str, variant: str) -> list[Run]:
        assert self.stored is not None, "only figures may read the runs"
        return self.stored[self.study.index[problem, variant, self.reading].key]

    @cached_property
    def _verdicts(self) -> dict[tuple[str, ...], Verdict]:
        return {each[1:5]: each for each in self.all_verdicts if each.reading == self.reading}

    def verdict(self, table: str, problem: str, variant: str, statistic: str) -> Verdict:
        return self._verdicts[table, problem, variant, statistic]

    def verdicts(self, *tables: str) -> list[Verdict]:
        """Those on the published values of these tables, or of all, less the values that repeat another."""
        return [
            each
            for each in self._verdicts.values()
            if (each.table in tables if tables else each.table != CONCLUSIONS)
            and each.statistic not in self.study.repeats
        ]

    def entry(self, verdict: Verdict) -> Judged:
        self.used.append(verdict.runs)
        return judged(verdict)

    def cell(self, table: str, problem: str, variant: str, statistic: str) -> Judged:
        return self.entry(self.verdict(table, problem, variant, statistic))


def judged(verdict: Verdict) -> Judged:
    published = verdict.published
    if verdict.printed:
        published += " (repaired)" if verdict.printed.startswith("scanned") else f" (printed {verdict.printed})"
    estimate, low, high = (number(each) for each in verdict.ours)
    flags = INFERRED * (verdict.inferred and verdict.verdict == REPRODUCED)
    flags += WIDE * (verdict.wide and verdict.verdict == REPRODUCED)
    return Judged(published, estimate, low, high, verdict.verdict, flags)


def count(verdicts: Iterable[Verdict]) -> Counter[str]:
    return Counter(each.verdict for each in verdicts)


def score(verdicts: Iterable[Verdict]) -> str:
    """How many are reproduced, of those judged."""
    counts = count(verdicts)
    return f"{counts[REPRODUCED]} of {counts.total() - counts[NOT_JUDGED]}"


class Picture(NamedTuple):
    name: str  # of its file
    title: str
    caption: str
    draw: Callable[[Evidence], Any]  # gives a matplotlib figure
    figures: Sequence[int] = ()  # the paper's figures that it stands for


class Page(NamedTuple):
    findings: Callable[[Evidence], list[str]]  # Markdown paragraphs; the first is the headline
    tables: Mapping[str, Callable[[Evidence], Table]]  # the paper's own, made for each reading and for guests
    further: Mapping[str, Callable[[Evidence], Table]]  # ours
    pictures: Sequence[Picture]
    fixed: Sequence[tuple[str, str, str]] = ()  # choices with no alternative: the point, the choice, the basis
    errata: Callable[[Evidence], list[Erratum]] | None = None
