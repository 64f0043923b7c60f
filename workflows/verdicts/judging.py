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
from optrepro.workflows.statistics.chances import DOWN, UP
from optrepro.workflows.statistics.intervals import NOTHING, predicted_counts
from optrepro.workflows.statistics.simulation import typical_set
from optrepro.workflows.study.cells import DEFAULT, Key
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.home import Blamed
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.claims import Claim, Printed
from optrepro.workflows.verdicts.entries import Entry
from optrepro.workflows.verdicts.estimates import Estimate, estimate
from optrepro.workflows.verdicts.facts import Experiment, Facts, GivenRuns
from optrepro.workflows.verdicts.histogram import histogram, rounded
from optrepro.workflows.verdicts.quantities import EXACT, MEAN, MEANS, MEDIANS, RATE, SD, SINGLE, Quantity, Samples
from optrepro.workflows.verdicts.record import (
    CONCLUSIONS,
    NOT_JUDGED,
    NOT_REPRODUCED,
    TOLERANCE,
    Judgement,
    TableVerdict,
    Verdict,
)
from optrepro.workflows.verdicts.stuck import stuck_remark
from optrepro.workflows.verdicts.usual import is_measured, usual
from optrepro.workflows.verdicts.values import Value, read_together, value_of
from optrepro.workflows.verdicts.whole_tables import Member, WholeTable
from optrepro.workflows.verdicts.words import Range, is_number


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
            reason = f"it is a mean over successes, and {sample.successes} of the rerun's runs succeed"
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


def _of_typical_set(quantity: Quantity, samples: Experiment) -> float:
    """The value in one set of as many of our runs as the paper had, so that a row is one that real runs gave."""
    (key,), size = quantity.cells, samples.paper_runs or 1
    sample, count = samples(*key), quantity.series[0].measure.partition("@")[2]
    if len(sample) <= size:
        return quantity.value(samples)
    chosen = sample.part(typical_set(sample.measure(f"best@{count}" if count else "best"), size))
    return quantity.value(GivenRuns({key: chosen}, (), size, samples.facts))


def judge_value(value: Value, samples: Experiment, paper: str, reading: str) -> tuple[Verdict, Estimate]:
    quantity = value.quantity
    found = estimate(quantity, samples, value.deviation) if quantity else Estimate(NOTHING, "")
    verdict = _opening(paper, reading, value.row, finding_on(value, found, samples), value.claim)
    if quantity is None:
        return verdict, found
    floor = rounded(max(quantity.tolerance, value.claim.resolution if value.claim else 0.0))
    verdict = _with_our_side(verdict, quantity, found, samples)._replace(floor=floor, erratum=value.erratum)
    if quantity.beside_extremes and len(quantity.cells) == 1:
        verdict = verdict._replace(regenerated=rounded(_of_typical_set(quantity, samples)))
    if quantity.kind in (MEAN, SD) and quantity.series[0].is_result:
        ours = quantity.series[0].sorted(samples)
        verdict = verdict._replace(stuck=stuck_remark(ours, samples.facts(*quantity.cells[0])))
    return verdict, found


def judge_claim(claim: Claim, samples: Samples, printed: Printed) -> Verdict:
    says = f"{claim.says}: {claim.case}" if claim.case else claim.says
    problem = claim.problem or claim.quantity.cells[0][0]
    row = Row(CONCLUSIONS, problem, claim.name, claim.measure, says, note=claim.note)
    found, own = estimate(claim.quantity, samples), claim.own(printed)
    verdict = _opening(samples.study.name, samples.reading, row, claim.finding(found), claim.range)
    verdict = _with_our_side(verdict, claim.quantity, found, samples)
    contradicted = not math.isnan(own) and not claim.allows(own)
    return verdict._replace(says=claim.says, case=claim.case, own=rounded(own), contradicted=contradicted)


def _grouped(values: Sequence[Value], group: Callable[[Value], Hashable]) -> dict[Any, dict[int, Quantity]]:
    """Each group's values that can be tested, by their places. One that says again what another says is left out."""
    groups: dict[Any, dict[tuple[Any, ...], tuple[int, Quantity]]] = {}
    for place, value in enumerate(values):
        members, quantity = groups.setdefault(group(value), {}), value.quantity
        is_usable = value.readable and value.claim is not None
        if is_usable and quantity and quantity.runs and quantity.kind != EXACT and not quantity.our_choice:
            says = (quantity.kind, quantity.rank, *(each[:3] for each in quantity.series))
            members.setdefault(says, (place, quantity))
    return {name: dict(members.values()) for name, members in groups.items() if name is not None}


def _as_member(
    place: int, value: Value, verdict: Verdict, found: Estimate, samples: Experiment
) -> tuple[Member, Entry | None]:
    quantity, claim = value.quantity, value.claim
    assert quantity and claim
    distance = float(np.nan_to_num(rules.miss(quantity, claim, found.interval.estimate, rules.NEAR), posinf=math.inf))
    side = UP if claim.low > found.interval.estimate else DOWN
    member = Member(place, quantity, verdict, side, distance, bool(rules.why_close(quantity, claim, found)))
    return member, None if found.repeats is None else Entry(quantity, claim, value.deviation, found, samples)


def _judge_by_cell(
    values: Sequence[Value], samples: Experiment, paper: str, reading: str, wholes: Collection[WholeTable]
) -> list[Verdict]:
    """The verdicts on the values, each of which is added to its tables. Only one cell's repeats are kept at a time."""
    cells: dict[Key, list[int]] = {}
    for place, value in enumerate(values):
        cells.setdefault((value.row.problem, value.row.variant), []).append(place)
    part_of: dict[int, list[WholeTable]] = {}
    for whole in wholes:
        for place in whole.quantities:
            part_of.setdefault(place, []).append(whole)

    verdicts = {}
    for places in cells.values():
        added: dict[WholeTable, list[tuple[Member, Entry | None]]] = {}
        for place in places:
            verdicts[place], found = judge_value(values[place], samples, paper, reading)
            if place in part_of:
                member = _as_member(place, values[place], verdicts[place], found, samples)
                for whole in part_of[place]:
                    added.setdefault(whole, []).append(member)
        for whole, members in added.items():
            whole.add_cell(members)
    return [verdicts[place] for place in range(len(values))]


def judge_values(
    values: Sequence[Value],
    samples: Experiment,
    paper: str,
    reading: str,
    column: Callable[[Value], Hashable],
    tolerance: float = TOLERANCE,
    name: Callable[[str, str], str] | None = None,
) -> Judgement:
    """`column` gives the algorithm and the family of cells that a value belongs to, or None. `name` names a cell."""
    tables, columns = _grouped(values, lambda value: value.row.table), _grouped(values, column)
    wholes = {tuple(members): WholeTable(members, name, is_column=True) for members in columns.values()}
    # A column that is a whole table is tested once, as that.
    wholes |= {tuple(members): WholeTable(members, name, is_column=False) for members in tables.values()}
    blank = TableVerdict(paper, "", reading, 0, math.nan, NOT_JUDGED, "")
    with np.errstate(all="ignore"):  # an unseen run may lie at infinity
        verdicts = _judge_by_cell(values, samples, paper, reading, wholes.values())
        found = {places: whole.verdict(blank, tolerance) for places, whole in wholes.items()}
    for members in tables.values():
        for place in wholes[tuple(members)].by_chance:
            verdicts[place] = verdicts[place]._replace(by_chance=True)
    return Judgement(
        verdicts,
        [found[tuple(members)]._replace(table=table) for table, members in tables.items()],
        [found[tuple(members)]._replace(table=table, family=family) for (table, family), members in columns.items()],
    )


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
    if not 1 < tolerance < math.inf:
        raise InputError(f"the tolerance is a factor above 1, such as {TOLERANCE}, and not {tolerance}")
    given = GivenRuns(samples, rows, paper_runs, facts if callable(facts) else lambda problem, variant: facts)
    values = []
    for row in rows:
        was_run = row[1:3] in samples and is_measured(row.statistic, samples[row[1:3]], given.facts(*row[1:3]))
        values.append(value_of(row, usual(row, given) if was_run else None, given))

    def column(value: Value) -> tuple[str, str] | None:
        return (value.row.variant, "") if value.quantity else None

    return judge_values(read_together(values, given), given, name, DEFAULT, column, tolerance)


def judge_reading(samples: Samples) -> Judgement:
    study, values = samples.study, values_of(samples)

    def column(value: Value) -> tuple[str, str] | None:
        key = value.row[1:3]
        return (study.column(*key), study.family(*key)) if key in study.cells and study.paper_runs else None

    name = study.home.part("claims", "cell_name")
    judged = judge_values(values, samples, study.name, samples.reading, column, name=name)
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
