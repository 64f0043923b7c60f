"""Changes one open point at a time, and counts the verdicts that move."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from optrepro.workflows import papers
from optrepro.workflows.audit.reruns import rerun, stored
from optrepro.workflows.declaration import DEFAULT, Cell, Study
from optrepro.workflows.papers import short_name
from optrepro.workflows.papers.ivorra2015.declaration import LARGE
from optrepro.workflows.reports.evidence import score
from optrepro.workflows.reports.markdown import escape, grid
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.statistics.samples import Sample, Statistics
from optrepro.workflows.verdicts.judging import Samples, Verdict, judge_conclusions, judge_rows
from optrepro.workflows.verdicts.published import published
from optrepro.workflows.verdicts.rules import REPRODUCED

RUNS = {"hansen2011": 200, "ivorra2015": 50, "marco1999": 50, "montiel2012": 20}
OTHER_SEED = MASTER_SEED + 1


def affordable(study: Study) -> list[Cell]:
    """The default cells that have published values, less Ivorra's large problems."""
    return [study.index[*key, DEFAULT] for key in study.keys if key[0] not in LARGE]


def _verdicts(study: Study, statistics: Statistics) -> tuple[list[Verdict], list[tuple[Verdict, set[str]]]]:
    problems, samples = (
        {cell.problem for cell in affordable(study)} | {"all", "poloni"},
        Samples(study, statistics),
    )
    rows = [
        row
        for row in published(study.name)
        if row.problem in problems and row.statistic not in study.repeats and row.table != "7"
    ]
    return judge_rows(samples, rows), [
        (each, {cell.key for cell in cells}) for each, cells in judge_conclusions(samples)
    ]


class Baseline:
    def __init__(self, study: Study) -> None:
        self.study, self.statistics = study, stored(study, RUNS[study.name])
        self.values, self.conclusions = _verdicts(study, self.statistics)

    def against(self, changed: Mapping[str, Sample], stale: Collection[str]) -> list[str]:
        """`stale` names the cells that the change touches but that were not rerun."""
        values, conclusions = _verdicts(
            self.study, replace(self.statistics, samples={**self.statistics.samples, **changed})
        )
        moved = sum(old.verdict != new.verdict for old, new in zip(self.values, values, strict=True))
        net = sum(new.verdict == REPRODUCED for new in values) - sum(old.verdict == REPRODUCED for old in self.values)
        turned = [
            f"`{new.variant}`: {new.verdict}"
            for (old, _), (new, cells) in zip(self.conclusions, conclusions, strict=True)
            if old.verdict != new.verdict and cells.isdisjoint(stale)
        ]
        return [str(len(changed)), str(moved), f"{net:+d}" if net else "0", "; ".join(turned)]


def _section(study: Study, cores: int) -> list[str]:
    runs, baseline = RUNS[study.name], Baseline(study)
    cheap = {cell.key for cell in affordable(study)}
    others = rerun(affordable(study), runs, OTHER_SEED, cores)
    rows = [["*none: another seed*", "", *baseline.against(others, set(baseline.statistics.samples) - cheap)]]
    for point in study.points:
        for choice in list(point.choices)[1:]:
            print(f"{study.name}: {point.name}={choice}", flush=True)
            cells = [study.cell(*key, changes={point.name: choice}) for key in [*study.keys, *study.extra_keys]]
            touched = [cell for cell in cells if cell.setup != study.index[cell[1:4]].setup]
            changed = rerun([cell for cell in touched if cell.key in cheap], runs, MASTER_SEED, cores)
            rows.append(
                [
                    f"`{point.name}={choice}`",
                    point.basis,
                    *baseline.against(changed, {cell.key for cell in touched} - cheap),
                ]
            )
    return [
        f"## {escape(short_name(study.name))}",
        f"At {runs} runs a cell, the default reproduces {score(baseline.values)} of the values that are judged.",
        grid(
            [
                "change",
                "basis of the default",
                "cells rerun",
                "verdicts moved",
                "net change in reproduced",
                "conclusions moved",
            ],
            rows,
        ),
    ]


def measure(cores: int) -> str:
    return "\n\n".join(text for name in papers.PAPERS for text in _section(papers.paper(name), cores))
