"""The rules that give a verdict. A paper's `judge` only says which applies to which sample."""

import math
from typing import NamedTuple

from optrepro.common.arrays import Floats
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.intervals import NOTHING, Interval, Outcomes
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts.published import Range

REPRODUCED, CLOSE, NOT_REPRODUCED, NOT_JUDGED = VERDICTS = (
    "reproduced",
    "close",
    "not reproduced",
    "not judged",
)

CLOSE_POINTS = 10
CLOSE_FACTOR = 2
# An interval is wide, and agreement with it weak, beyond these.
WIDE_POINTS = 50
WIDE_FACTOR = 10

NO_VALUE = "none of our runs gives this value"
TOO_FEW = "too few of our runs give this value for an interval"
BY_A_LEAP = "it agrees only if a run ended in a way that none of ours did, which our runs are too few to rule out"


class Finding(NamedTuple):
    ours: Interval = NOTHING
    runs: int = 0
    verdict: str = NOT_JUDGED
    interval: str = ""  # what kind of interval it is
    wide: bool = False
    note: str = ""
    inferred: bool = False  # the measure itself was inferred from the published results


def _meets(claim: Range | None, low: float, high: float) -> bool:
    return claim is not None and claim[0] <= high and low <= claim[1]


def _verdict(claim: Range | None, ours: Interval, near: Range) -> str:
    if claim is None:
        return NOT_JUDGED
    return REPRODUCED if _meets(claim, ours.low, ours.high) else CLOSE if _meets(claim, *near) else NOT_REPRODUCED


def of_rate(claim: Range | None, ours: Interval, runs: int, interval: str, whole: float = 100) -> Finding:
    """For a rate, in units of which `whole` make 100%."""
    margin = CLOSE_POINTS * whole / 100
    verdict = _verdict(claim, ours, (ours.estimate - margin, ours.estimate + margin))
    return Finding(ours, runs, verdict, interval, ours.high - ours.low > WIDE_POINTS * whole / 100)


def of_size(claim: Range | None, ours: Interval, runs: int, interval: str, origin: float = 0.0) -> Finding:
    """For a count, or a value whose distance from `origin`, the optimum, is what matters."""
    gap = ours.estimate - origin
    near = sorted((origin + gap / CLOSE_FACTOR, origin + gap * CLOSE_FACTOR))
    least, most = sorted((abs(ours.low - origin), abs(ours.high - origin)))
    wide = most > WIDE_FACTOR * least and not (claim and claim[0] <= ours.low and ours.high <= claim[1])
    note = "" if ours.low <= ours.high else NO_VALUE if math.isnan(ours.estimate) else TOO_FEW
    return Finding(ours, runs, _verdict(claim, ours, (near[0], near[1])), interval, wide, note)


def successes(claim: Range | None, sample: Sample, paper_runs: int, whole: float) -> Finding:
    """A success rate that the paper took from `paper_runs` runs."""
    low, high = intervals.predict_count(sample.successes, len(sample), paper_runs)
    ours = Interval(sample.percent * whole / 100, low * whole / paper_runs, high * whole / paper_runs)
    return of_rate(claim, ours, len(sample), f"prediction for {paper_runs} runs, exact", whole)


def statistic(claim: Range | None, values: Floats, name: str, paper_runs: int, known: Outcomes) -> Finding:
    """A mean, deviation, minimum or maximum of `paper_runs` runs. `known.least` is the optimum."""
    ours = intervals.predict(values, name, paper_runs, known)
    kind = f"prediction for {paper_runs} runs"
    if name in ("min", "max"):
        bare = 100 * values.size / (values.size + paper_runs) - 0.5
        kind += f", 99% if the tails are as modelled; {bare:.0f}% whatever they are"
    else:
        kind += f", {100 - 200 * intervals.MOMENT_TAIL:g}% if the tails are as modelled, so as to reach 99%"
    finding = of_size(claim, ours, values.size, kind, 0.0 if name == "sd" else known.least)
    if finding.verdict == REPRODUCED and any(known.leaps):
        _, low, high = intervals.predict(values, name, paper_runs, known._replace(leaps=(0.0, 0.0)))
        if not _meets(claim, low, high):
            return finding._replace(wide=True, note=BY_A_LEAP)
    return finding


def single_run(claim: Range | None, values: Floats, origin: float = 0.0) -> Finding:
    """A number from one run."""
    ours, level = intervals.predict_one(values)
    return of_size(claim, ours, values.size, f"prediction for 1 run, {100 * level:.1f}%", origin)


def claimed_rate(claim: Range | None, sample: Sample) -> Finding:
    """A rate in percent, from a paper that gives no number of runs."""
    return of_rate(claim, intervals.rate(sample.successes, len(sample)), len(sample), "confidence, exact")


def claimed_size(claim: Range | None, ours: Interval, runs: int) -> Finding:
    return of_size(claim, ours, runs, "confidence, bootstrap")


def exactly(value: float, values: Floats) -> Finding:
    """A count that is plain arithmetic: every run must give it."""
    ours = Interval(float(values.mean()), float(values.min()), float(values.max()))
    finding = of_size((value, value), ours, values.size, "range of our runs")
    return finding._replace(verdict=CLOSE) if finding.verdict == REPRODUCED and ours.low < ours.high else finding


def _sided(holds: bool, leans: bool, ours: Interval, runs: int) -> Finding:
    verdict = REPRODUCED if holds else CLOSE if leans else NOT_REPRODUCED
    return Finding(ours, runs, NOT_JUDGED if math.isnan(ours.estimate) else verdict, "confidence")


def above(level: float, ours: Interval, runs: int) -> Finding:
    """A conclusion that one thing exceeds another. Failing to refute it is not enough: it is `close`."""
    return _sided(ours.low > level, ours.estimate > level, ours, runs)


def below(level: float, ours: Interval, runs: int) -> Finding:
    return _sided(ours.high < level, ours.estimate < level, ours, runs)


def tally(count: int, total: int, needed: int, runs: int) -> Finding:
    """A conclusion that something holds in at least `needed` of `total` cases."""
    ours = Interval(count, math.nan, math.nan)
    near = count >= needed - total * CLOSE_POINTS / 100
    return Finding(ours, runs, REPRODUCED if count >= needed else CLOSE if near else NOT_REPRODUCED, "none")
