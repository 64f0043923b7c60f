"""Judges what a paper published: its values, its claims, its whole tables and each algorithm's column.

`judge_paper` takes a study, and `judge_runs` anyone's runs. Both go through `judge_values`.
"""

import math
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from optrepro.common.validation import InputError
from optrepro.workflows.published.of_study import Row, published
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.statistics.intervals import NOTHING, predicted_counts
from optrepro.workflows.study.cells import DEFAULT, Key
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.home import Blamed
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.claims import Claim, Printed
from optrepro.workflows.verdicts.estimates import Estimate, estimate
from optrepro.workflows.verdicts.facts import Experiment, Facts, GivenRuns
from optrepro.workflows.verdicts.histogram import histogram, rounded
from optrepro.workflows.verdicts.quantities import EXACT, MEAN, MEANS, MEDIANS, RATE, SINGLE, Quantity, Samples
from optrepro.workflows.verdicts.record import (
    CONCLUSIONS,
    INCONCLUSIVE,
    NOT_JUDGED,
    NOT_REPRODUCED,
    TOLERANCE,
    Judgement,
    TableVerdict,
    Verdict,
)
from optrepro.workflows.verdicts.usual import is_measured, usual
from optrepro.workflows.verdicts.values import Value, read_together, value_of
from optrepro.workflows.verdicts.whole_tables import Entry, judge_table
from optrepro.workflows.verdicts.words import Range, is_number

MOST_RUNS_ADVISED = 4000


def values_of(samples: Samples, rows: Sequence[Row] | None = None) -> list[Value]:
    home, values = samples.study.home, []
    judge = home.part("claims", "judge")
    for row in samples.rows if rows is None else rows:
        try:
            quantity = None
            if row[1:3] in samples.study.keys:
                with home.blamed():
                    quantity = (judge or usual)(row, samples)
            elif judge and row.status != "quoted":
                # The paper's own `judge` may know a name that is no cell's. If it does not, the value was not run.
                with home.blamed(), suppress(InputError):
                    quantity = judge(row, samples)
            values.append(value_of(row, quantity, samples))
        except Blamed:
            raise
        except InputError as error:
            raise InputError(f"{home.published}, line {row.line}: {error}") from None
    return read_together(values, samples)


def claims_of(samples: Samples) -> list[Claim]:
    home = samples.study.home
    with home.blamed():
        return list(home.part("claims", "claims", lambda samples: ())(samples))


def printed_centres(values: Sequence[Value], kinds: Collection[str]) -> Printed:
    """The published values of these kinds. Doubtful ones count, as read."""
    found: dict[tuple[str, str, str], float] = {}
    for row, quantity, claim, *_ in values:
        if quantity and claim and len(quantity.series) == 1 and quantity.kind in kinds:
            number = float(row.value) if is_number(row.value) else claim.middle
            found.setdefault(quantity.series[0][:3], number / (quantity.whole or 1))
    return found


def finding_on(value: Value, found: Estimate, samples: Experiment) -> rules.Finding:
    quantity, claim = value.quantity, value.claim
    if not value.readable or quantity is None or claim is None:
        return rules.Finding(NOT_JUDGED, value.why_not_judged)
    finding = rules.within(quantity, claim, found)
    if math.isnan(found.interval.low) and quantity.among and quantity.runs:
        sample = samples(*quantity.cells[0])
        if quantity.runs > predicted_counts(sample.successes, len(sample), quantity.among)[1]:
            reason = f"it is a mean over successes, and {sample.successes} of our runs succeed"
            finding = rules.Finding(NOT_REPRODUCED, reason)
    return rules.unless_our_choice(quantity, finding)


def _opening(paper: str, reading: str, row: Row, finding: rules.Finding, claim: Range | None) -> Verdict:
    return Verdict(
        paper,
        *row[:4],
        reading,
        row.value,
        verdict=finding.verdict,
        wide=finding.wide,
        printed=row.printed,
        note=row.note,
        reason=finding.reason,
        claimed=[rounded(claim.low), rounded(claim.high)] if claim else [],
        needs_rare_run=finding.needs_rare_run,
        inside=finding.inside,
    )


def _with_our_side(verdict: Verdict, quantity: Quantity, found: Estimate, samples: Experiment) -> Verdict:
    regenerated, low, high = map(rounded, found.interval)
    return verdict._replace(
        regenerated=regenerated,
        low=low,
        high=high,
        runs=min(len(samples(*key)) for key in quantity.cells),
        interval=found.kind,
        inferred=quantity.inferred,
        note="; ".join(filter(None, (verdict.note, quantity.note))),
        error=float(f"{found.error:.3g}"),
        whole=float(quantity.whole or math.nan),
        origin=rounded(quantity.origin),
        measure=quantity.series[0].measure,
        cells=[list(key) for key in quantity.cells],
        spread=histogram(quantity, found, samples),
    )


def _with_choices(verdict: Verdict, samples: Samples) -> Verdict:
    """Adds the choices at the paper's open points that it rests on."""
    choices: dict[tuple[str, str], bool] = {}
    for problem, variant in verdict.cells:
        cell = samples.study.cell(problem, variant, samples.reading)
        choices |= {(point, choice): point in cell.inferred for point, choice in cell.choices.items()}
    return verdict._replace(
        inferred=verdict.inferred or any(choices.values()),
        choices=[[*choice, inferred] for choice, inferred in choices.items()],
    )


def assess(value: Value, samples: Experiment) -> tuple[Estimate, rules.Finding, Entry | None]:
    """Our side, the finding, and the value's part in the test of a whole table if it has one."""
    quantity, claim = value.quantity, value.claim
    found = estimate(quantity, samples, value.deviation) if quantity else Estimate(NOTHING, "")
    finding = finding_on(value, found, samples)
    if value.readable and quantity and claim and quantity.runs and quantity.kind != EXACT and not quantity.our_choice:
        return found, finding, Entry.of(quantity, claim, found, finding)
    return found, finding, None


def judge_value(value: Value, samples: Experiment, paper: str, reading: str) -> tuple[Verdict, Entry | None]:
    found, finding, entry = assess(value, samples)
    verdict = _opening(paper, reading, value.row, finding, value.claim)
    if value.quantity is None:
        return verdict, None
    floor = rounded(max(value.quantity.tolerance, value.claim.resolution if value.claim else 0.0))
    return _with_our_side(verdict, value.quantity, found, samples)._replace(floor=floor, erratum=value.erratum), entry


def judge_claim(claim: Claim, samples: Samples, printed: Printed) -> Verdict:
    says = f"{claim.says}: {claim.case}" if claim.case else claim.says
    problem = claim.problem or claim.quantity.cells[0][0]
    row = Row(CONCLUSIONS, problem, claim.name, claim.measure, says, note=claim.note)
    found, own = estimate(claim.quantity, samples), claim.own(printed)
    verdict = _opening(samples.study.name, samples.reading, row, claim.finding(found), claim.range)
    verdict = _with_our_side(verdict, claim.quantity, found, samples)
    contradicted = not math.isnan(own) and not claim.allows(own)
    return verdict._replace(says=claim.says, case=claim.case, own=rounded(own), contradicted=contradicted)


def grouped(
    values: Sequence[Value], entries: Sequence[Entry | None], group: Callable[[Value], Hashable]
) -> dict[Any, dict[int, Entry]]:
    """Each group's entries, by their places. A value that says again what another of its group says is left out."""
    groups: dict[Any, dict[tuple[Any, ...], tuple[int, Entry]]] = {}
    for place, (value, entry) in enumerate(zip(values, entries, strict=True)):
        members = groups.setdefault(group(value), {})
        if entry:
            quantity = entry.quantity
            members.setdefault((quantity.kind, quantity.rank, *(each[:3] for each in quantity.series)), (place, entry))
    return {name: dict(members.values()) for name, members in groups.items() if name is not None}


def _runs_needed(values: Sequence[Value], samples: Experiment) -> int:
    """About how many runs a cell would let the test notice an error, found by counting each of ours several times."""
    cells = {key: samples(*key) for value in values if value.quantity for key in value.quantity.cells}

    def is_enough(runs: int) -> bool:
        more = {key: each.part(np.arange(max(runs, len(each))) % len(each)) for key, each in cells.items()}
        copied = GivenRuns(more, samples.rows, samples.paper_runs, samples.facts)
        return not judge_table([entry for value in values if (entry := assess(value, copied)[2])]).is_blind

    runs = 2 * min(map(len, cells.values()))
    if runs > MOST_RUNS_ADVISED or not is_enough(MOST_RUNS_ADVISED):
        return 0
    while runs < MOST_RUNS_ADVISED and not is_enough(runs):
        runs *= 2
    return min(runs, MOST_RUNS_ADVISED)


def judge_values(
    values: Sequence[Value], samples: Experiment, paper: str, reading: str, column: Callable[[Value], Hashable]
) -> Judgement:
    """`column` gives the algorithm and the family of cells that a value belongs to, or None."""
    verdicts, entries = zip(*(judge_value(value, samples, paper, reading) for value in values), strict=True)
    tables, columns = [], []
    for name, members in grouped(values, entries, lambda value: value.row.table).items():
        result = judge_table(list(members.values()))
        runs_needed = 0
        if result.verdict == INCONCLUSIVE and result.is_blind:
            runs_needed = _runs_needed([values[place] for place in members], samples)
        tables.append(TableVerdict(paper, name, reading, **result._asdict(), runs_needed=runs_needed))
    for (name, family), members in grouped(values, entries, column).items():
        result = judge_table(list(members.values()))
        columns.append(TableVerdict(paper, name, reading, **result._asdict(), family=family))
    return Judgement(verdicts, tables, columns)


def judge_runs(
    name: str,
    rows: Sequence[Row],
    samples: Mapping[Key, Sample],
    paper_runs: int | None,
    facts: Facts | Callable[[str, str], Facts],
    tolerance: float = TOLERANCE,
) -> Judgement:
    """Judge a table against anyone's runs. A value that the runs do not give is not judged.

    `facts` holds for every cell, or gives those of a problem and a variant.
    """
    given = GivenRuns(samples, rows, paper_runs, facts if callable(facts) else lambda problem, variant: facts)
    values = []
    for row in rows:
        was_run = row[1:3] in samples and is_measured(row.statistic, samples[row[1:3]], given.facts(*row[1:3]))
        values.append(value_of(row, usual(row, given) if was_run else None, given))

    def column(value: Value) -> tuple[str, str] | None:
        return (value.row.variant, "") if value.quantity else None

    return judge_values(read_together(values, given), given, name, DEFAULT, column)


def judge_reading(samples: Samples) -> Judgement:
    study, values = samples.study, values_of(samples)

    def column(value: Value) -> tuple[str, str] | None:
        key = value.row[1:3]
        return (study.column(*key), study.family(*key)) if key in study.cells and study.paper_runs else None

    judged = judge_values(values, samples, study.name, samples.reading, column)
    means = printed_centres(values, (MEAN, SINGLE, RATE, MEANS))
    medians = printed_centres(values, ("median", SINGLE, MEDIANS))
    verdicts = list(judged.verdicts)
    for claim in claims_of(samples):
        verdicts.append(judge_claim(claim, samples, medians if claim.quantity.kind == MEDIANS else means))
    return Judgement([_with_choices(each, samples) for each in verdicts], judged.tables, judged.columns)


def judge_paper(study: Study, statistics: Statistics) -> Judgement:
    rows = published(study)
    parts = [judge_reading(Samples(study, statistics.samples, reading, rows)) for reading in study.readings]
    return Judgement(
        [verdict for part in parts for verdict in part.verdicts],
        [table for part in parts for table in part.tables],
        [column for part in parts for column in part.columns],
    )
