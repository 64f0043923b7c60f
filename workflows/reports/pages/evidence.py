"""What a page is made from."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.contrasts.terms import opponents_of
from optrepro.workflows.files import read_json
from optrepro.workflows.published.of_study import Row, published
from optrepro.workflows.reports.tables.numbers import ABSENT, number
from optrepro.workflows.reports.tables.table import Ours
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.statistics.intervals import Interval
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.estimates import estimate
from optrepro.workflows.verdicts.quantities import Quantity, Samples
from optrepro.workflows.verdicts.record import CONCLUSIONS, Judgement, TableVerdict, Verdict
from optrepro.workflows.verdicts.usual import is_usual, usual


class Guest(NamedTuple):
    """A user's optimiser, for one more column."""

    name: str
    samples: Mapping[str, Sample]  # by the names of the paper's protocol


class Picture(NamedTuple):
    """A figure of a study's page.

    Parameters
    ----------
    name : str
        Of its file, and its id for `optrepro cite`.
    title, caption : str
    draw : callable
        ``draw(samples)`` gives a matplotlib figure. ``samples(problem, variant)`` has a cell's results.
    figures : sequence of int, optional
        The paper's figures that it stands for.
    """

    name: str
    title: str
    caption: str
    draw: Callable[["Evidence"], Any]
    figures: Sequence[int] = ()


@dataclass(frozen=True)
class Evidence(Samples):
    """The samples and verdicts of one reading. Text is made from those alone; only figures read the runs."""

    judgement: Judgement = field(default_factory=Judgement)
    stored_runs: StoredRuns | None = None
    times: Mapping[str, float] = field(default_factory=dict)  # the median seconds of a run, by the cell's key
    guests: Sequence[Guest] = ()

    @classmethod
    def of(cls, study: Study, statistics: Statistics, judgement: Judgement, **more: Any) -> "Evidence":
        return cls(
            study, statistics.samples, rows=published(study) if study.source else (), judgement=judgement, **more
        )

    def under(self, reading: str) -> "Evidence":
        return self if reading == self.reading else replace(self, reading=reading)

    def runs(self, problem: str, variant: str) -> list[Run]:
        assert self.stored_runs is not None, "only figures may read the runs"
        return self.stored_runs[self.cell(problem, variant).key]

    def seconds(self, problem: str, variant: str) -> float:
        return self.times[self.cell(problem, variant).key]

    @cached_property
    def _verdicts(self) -> dict[tuple[str, ...], Verdict]:
        own = (each for each in self.judgement.verdicts if each.reading == self.reading)
        return {(each.table, *each.cell, each.statistic): each for each in own}

    def value(self, table: object, problem: str, variant: str, statistic: str) -> Verdict:
        if (key := (str(table), problem, variant, statistic)) not in self._verdicts:
            raise InputError(f"published.csv has no value for {', '.join(key)}")
        return self._verdicts[key]

    def values(self, *tables: str) -> list[Verdict]:
        """The verdicts on the values of these tables, or of all tables, without those that repeat another."""
        return [
            each
            for each in self._verdicts.values()
            if (each.table in tables if tables else each.table != CONCLUSIONS)
            and each.statistic not in self.study.repeats
        ]

    @cached_property
    def claims(self) -> dict[str, Verdict]:
        return {each.variant: each for each in self.values(CONCLUSIONS)}

    @cached_property
    def tables(self) -> dict[str, TableVerdict]:
        return {each.table: each for each in self.judgement.tables if each.reading == self.reading}

    @cached_property
    def columns(self) -> dict[tuple[str, str], TableVerdict]:
        """By the algorithm and the family of cells."""
        return {(each.table, each.family): each for each in self.judgement.columns if each.reading == self.reading}

    @cached_property
    def search(self) -> dict[str, Any]:
        """What `explore` found, by family; nothing if no search is stored."""
        path = self.study.home.reference.search
        return read_json(path)["families"] if path.exists() else {}

    def interval(self, quantity: Quantity) -> Interval:
        return estimate(quantity, self).interval

    def ours(self, quantity: Quantity) -> Ours:
        runs = min(len(self(*key)) for key in quantity.cells)
        return Ours.of(self.interval(quantity), runs, quantity.whole is not None)

    def guest_sample(self, guest: Guest, problem: str, variant: str) -> Sample | None:
        """The guest's runs on the problem of this cell, if it ran there under the same terms."""
        met = (
            name
            for name in guest.samples
            if (problem, variant) in [cell[1:3] for cell in opponents_of(self.study, name)]
        )
        return guest.samples.get(next(met, ""))

    def guests_on(self, verdict: Verdict) -> list[str]:
        """What each guest would have printed in this value's place."""
        row = Row(verdict.table, verdict.problem, verdict.variant, verdict.statistic, "")
        found = []
        for guest in self.guests:
            sample = self.guest_sample(guest, row.problem, row.variant)
            value = math.nan
            if sample is not None and is_usual(row.statistic, sample):
                own = Samples(self.study, {self.cell(row.problem, row.variant).key: sample})
                value = usual(row, own).value(own)
            found.append(number(value) or ABSENT)
        return found
