"""Applies a paper's `judge` to all that it published, and stores the verdicts."""

import importlib
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from optrepro.workflows.declaration import DEFAULT, Cell, Study
from optrepro.workflows.files import csv_text, read_csv
from optrepro.workflows.statistics.samples import Sample, Statistics
from optrepro.workflows.verdicts.published import UNJUDGED, Row, published
from optrepro.workflows.verdicts.rules import NOT_JUDGED, Finding

CONCLUSIONS = "conclusions"  # stands for the table, in the verdict on a conclusion


class Conclusion(NamedTuple):
    problem: str
    name: str
    claim: str  # in our words, with the paper's section
    measure: str
    finding: Finding


class Verdict(NamedTuple):
    paper: str
    table: str
    problem: str
    variant: str
    statistic: str
    reading: str
    published: str
    regenerated: float
    low: float
    high: float
    runs: int
    verdict: str
    interval: str
    inferred: bool
    wide: bool
    printed: str
    note: str

    @property
    def ours(self) -> tuple[float, float, float]:
        return self.regenerated, self.low, self.high


@dataclass
class Samples:
    """A study's samples under one reading. It notes which cells are asked for."""

    study: Study
    statistics: Statistics
    reading: str = DEFAULT
    asked: list[Cell] = field(default_factory=list)
    rows: Sequence[Row] = ()  # the paper's, for a rule that needs another of them

    def __call__(self, problem: str, variant: str) -> Sample:
        return self.statistics.samples[self.cell(problem, variant).key]

    def cell(self, problem: str, variant: str) -> Cell:
        self.asked.append(self.study.index[problem, variant, self.reading])
        return self.asked[-1]


def _verdict(samples: Samples, row: Row, finding: Finding) -> Verdict:
    inferred = finding.inferred or any(cell.inferred for cell in samples.asked)
    samples.asked.clear()
    unjudged = UNJUDGED.get(row.status, "")
    low, high, estimate = (float(f"{x:.7g}") for x in (finding.ours.low, finding.ours.high, finding.ours.estimate))
    return Verdict(
        samples.study.name,
        *row[:4],
        samples.reading,
        row.value,
        estimate,
        low,
        high,
        finding.runs,
        NOT_JUDGED if unjudged else finding.verdict,
        finding.interval,
        inferred,
        bool(finding.wide),
        row.printed,
        "; ".join(filter(None, (unjudged, row.note, finding.note))),
    )


def judge_rows(samples: Samples, rows: Sequence[Row], beside: Sequence[Row] = ()) -> list[Verdict]:
    """`beside` is all that the paper printed, if that is not `rows`."""
    judge, samples.rows = importlib.import_module(f"{samples.study.package}.judge").judge, beside or rows
    return [_verdict(samples, row, judge(row, samples)) for row in rows]


def judge_conclusions(samples: Samples) -> Iterator[tuple[Verdict, list[Cell]]]:
    """Each with the cells that it first asked for."""
    for each in importlib.import_module(f"{samples.study.package}.conclusions").conclusions(samples):
        row, asked = (
            Row(CONCLUSIONS, each.problem, each.name, each.measure, each.claim, "clear", "", ""),
            list(samples.asked),
        )
        yield _verdict(samples, row, each.finding), asked


def judge_paper(study: Study, statistics: Statistics) -> list[Verdict]:
    verdicts = []
    for reading in study.readings:
        samples = Samples(study, statistics, reading)
        verdicts += judge_rows(samples, published(study.name))
        verdicts += [verdict for verdict, _ in judge_conclusions(samples)]
    return verdicts


def verdicts_text(verdicts: Iterable[Verdict]) -> str:
    def text(value: object) -> object:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return ("" if math.isnan(value) else f"{value:.7g}") if isinstance(value, float) else value

    return csv_text([Verdict._fields, *([text(value) for value in verdict] for verdict in verdicts)])


def load_verdicts(path: Path) -> list[Verdict]:
    readers = {float: lambda text: float(text or "nan"), bool: lambda text: text == "yes", int: int, str: str}
    kinds = Verdict.__annotations__.items()
    return [Verdict._make(readers[kind](row[name]) for name, kind in kinds) for row in read_csv(path)]
