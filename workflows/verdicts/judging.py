"""Judges all that a paper published: its values, its claims, its whole tables and each algorithm's column."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.validation import InputError
from optrepro.workflows.declaration.home import Blamed
from optrepro.workflows.declaration.published import UNREADABLE, Row, published
from optrepro.workflows.declaration.study import Study
from optrepro.workflows.statistics.intervals import NOTHING, predicted_counts
from optrepro.workflows.statistics.samples import Statistics
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.claims import Claim, Printed
from optrepro.workflows.verdicts.estimates import Estimate, estimate
from optrepro.workflows.verdicts.quantities import EXACT, GAIN, MEANS, RATE, SINGLE, Quantity, Samples
from optrepro.workflows.verdicts.record import (
    CONCLUSIONS,
    NOT_JUDGED,
    NOT_REPRODUCED,
    Judgement,
    TableVerdict,
    Verdict,
)
from optrepro.workflows.verdicts.usual import usual
from optrepro.workflows.verdicts.whole_tables import Entry, WholeTable
from optrepro.workflows.verdicts.words import Range, claimed_range, is_number

BINS = 24
ROUNDING = 1e-14  # of the runs' value: the error that summing can leave in a mean or deviation


class Value(NamedTuple):
    """A published value, with what it measures."""

    row: Row
    quantity: Quantity | None  # None if we run nothing that it could be set against
    claim: Range | None  # None if it has no value

    @property
    def readable(self) -> bool:
        return self.row.status not in UNREADABLE and self.quantity is not None


def allowing_for_rounding(claim: Range, quantity: Quantity, samples: Samples) -> Range:
    """Equal runs have a deviation of 0, 1e-16 or 4e-16, by the order of the sums. Such digits say nothing."""
    error = ROUNDING * abs(claim.middle) if quantity.kind == "mean" else 0.0
    if quantity.kind == "sd" and np.isfinite(runs := quantity.series[0].of(samples)).any():
        usual_value = float(np.median(runs[np.isfinite(runs)]))
        if np.isclose(runs, usual_value, rtol=ROUNDING, atol=0).mean() > 0.5:
            error = ROUNDING * abs(usual_value)
    return Range(claim.low - error, claim.high + error, error) if claim.high - claim.low < error else claim


def values_of(samples: Samples, rows: Sequence[Row] | None = None) -> list[Value]:
    home, values = samples.study.home, []
    judge = home.part("claims", "judge", usual)
    for row in samples.rows if rows is None else rows:
        try:
            with home.blamed():
                known_cell = row[1:3] in samples.study.keys
                quantity = judge(row, samples) if known_cell or row.status != "quoted" else None
            claim = quantity.claim if quantity else None
            if claim is None and row.value and (row.status not in UNREADABLE or is_number(row.value)):
                claim = claimed_range(row.value, percent=bool(quantity and quantity.whole == 100))
        except InputError as error:
            raise (
                error if isinstance(error, Blamed) else InputError(f"{home.published}, line {row.line}: {error}")
            ) from None
        if quantity and claim:
            claim = allowing_for_rounding(claim, quantity, samples)
        values.append(Value(row, quantity, claim))
    return values


def claims_of(samples: Samples) -> list[Claim]:
    home = samples.study.home
    with home.blamed():
        return list(home.part("claims", "claims", lambda samples: ())(samples))


def printed_means(values: Sequence[Value]) -> Printed:
    """Doubtful ones count, as read."""
    found: dict[tuple[str, str, str], float] = {}
    for row, quantity, claim in values:
        if quantity and claim and len(quantity.series) == 1 and quantity.kind in ("mean", SINGLE, RATE, MEANS):
            number = float(row.value) if is_number(row.value) else claim.middle
            found.setdefault(quantity.series[0][:3], number / (quantity.whole or 1))
    return found


def finding_on(value: Value, found: Estimate, samples: Samples) -> rules.Finding:
    row, quantity, claim = value
    if not value.readable or quantity is None or claim is None:
        return rules.Finding(NOT_JUDGED, UNREADABLE.get(row.status, "we run nothing to set against it"))
    if math.isnan(found.interval.low) and quantity.among and quantity.runs:
        sample = samples(*quantity.cells[0])
        if quantity.runs > predicted_counts(len(sample), quantity.among)[sample.successes, 1]:
            return rules.Finding(
                NOT_REPRODUCED, f"it is a mean over successes, and {sample.successes} of our runs succeed"
            )
    return rules.within(quantity, claim, found)


def _rounded(value: float) -> float:
    return float(f"{value:.7g}")


def _spread(quantity: Quantity, found: Estimate, samples: Samples) -> list[Any]:
    """A histogram of our runs; for a rate or a function of means, of what repeats or resamples give."""
    what, values = "runs", np.concatenate([each.of(samples) for each in quantity.series])
    if quantity.kind in (RATE, GAIN, "sd") or len(quantity.series) > 1:
        what, values = ("resamples", found.resampled[:, 0]) if found.draws is None else ("repeats", found.draws)
    if not (values := values[np.isfinite(values)]).size or quantity.kind == EXACT:
        return []
    low, high, bins = values.min(), values.max(), BINS
    logarithmic = bool(not quantity.whole and 0 < 100 * low < high)
    if quantity.kind == RATE and quantity.runs and quantity.whole:  # whole counts, so that no bin is empty by chance
        step = quantity.whole / quantity.runs
        per_bin = math.ceil(((high - low) / step + 1) / BINS)
        bins = math.ceil(round((high - low) / step + 1) / per_bin)
        low, high = low - step / 2, low + step * (bins * per_bin - 0.5)
    ends = (math.log10(low), math.log10(high)) if logarithmic else (low, high)
    alike = _rounded(low) == _rounded(high)
    counts = (
        [values.size] if alike else np.histogram(np.log10(values) if logarithmic else values, bins, ends)[0].tolist()
    )
    return [what, _rounded(low), _rounded(high), logarithmic, counts]


def _filled(verdict: Verdict, quantity: Quantity, found: Estimate, samples: Samples) -> Verdict:
    study, choices = samples.study, dict[tuple[str, str], bool]()
    for key in quantity.cells:
        cell = study.cell(*key, samples.reading)
        choices |= {(point, choice): point in cell.inferred for point, choice in cell.choices.items()}
    regenerated, low, high = map(_rounded, found.interval)
    return verdict._replace(
        regenerated=regenerated,
        low=low,
        high=high,
        runs=min(len(samples(*key)) for key in quantity.cells),
        interval=found.kind,
        inferred=quantity.inferred or any(choices.values()),
        note="; ".join(filter(None, (verdict.note, quantity.note))),
        error=float(f"{found.error:.3g}"),
        whole=float(quantity.whole or math.nan),
        origin=_rounded(quantity.origin),
        measure=quantity.series[0].measure,
        cells=[list(key) for key in quantity.cells],
        choices=[[*choice, inferred] for choice, inferred in choices.items()],
        spread=_spread(quantity, found, samples),
    )


def _opening(row: Row, finding: rules.Finding, claim: Range | None, samples: Samples) -> Verdict:
    return Verdict(
        samples.study.name,
        *row[:4],
        samples.reading,
        row.value,
        verdict=finding.verdict,
        wide=finding.wide,
        printed=row.printed,
        note=row.note,
        reason=finding.reason,
        claimed=[_rounded(end) for end in claim[:2]] if claim else [],
    )


def judge_value(value: Value, samples: Samples) -> tuple[Verdict, Entry | None]:
    """The verdict, and the value's part in the test of a whole table, if it has one."""
    row, quantity, claim = value
    found = estimate(quantity, samples) if quantity else Estimate(NOTHING, "")
    finding = finding_on(value, found, samples)
    verdict = _opening(row, finding, claim, samples)
    if quantity is None:
        return verdict, None
    floor = _rounded(max(quantity.tolerance, claim.resolution if claim else 0.0))
    verdict = _filled(verdict, quantity, found, samples)._replace(floor=floor)
    tested = found.draws is not None or (finding.verdict == NOT_REPRODUCED and quantity.among)
    return verdict, Entry.of(quantity, claim, found) if value.readable and claim and tested else None


def judge_claim(claim: Claim, samples: Samples, printed: Printed) -> Verdict:
    says = f"{claim.says}: {claim.case}" if claim.case else claim.says
    row = Row(
        CONCLUSIONS, claim.problem or claim.quantity.cells[0][0], claim.name, claim.measure, says, note=claim.note
    )
    found, own = estimate(claim.quantity, samples), claim.own(printed)
    verdict = _filled(_opening(row, claim.finding(found), claim.range, samples), claim.quantity, found, samples)
    contradicted = not math.isnan(own) and not claim.allows(own)
    return verdict._replace(says=claim.says, case=claim.case, own=_rounded(own), contradicted=contradicted)


def grouped(
    values: Sequence[Value], entries: Sequence[Entry | None], group: Callable[[Value], Hashable]
) -> dict[Any, dict[int, Entry]]:
    """Each group's entries, by their places. A value that says again what another of its group says is left out."""
    groups: dict[Any, dict[tuple[Any, ...], tuple[int, Entry]]] = {}
    for place, (value, entry) in enumerate(zip(values, entries, strict=True)):
        members = groups.setdefault(group(value), {})
        if entry:
            members.setdefault((entry.quantity.kind, *(each[:3] for each in entry.quantity.series)), (place, entry))
    return {name: dict(members.values()) for name, members in groups.items() if name is not None}


def _together(samples: Samples, groups: dict[Any, dict[int, Entry]]) -> Iterator[TableVerdict]:
    for (name, family), entries in groups.items():
        result = WholeTable(list(entries.values())).judge([entry.plain.claim for entry in entries.values()])
        yield TableVerdict(samples.study.name, name, samples.reading, *result, family)


def judge_reading(samples: Samples) -> Judgement:
    study, values = samples.study, values_of(samples)
    verdicts, entries = zip(*(judge_value(value, samples) for value in values), strict=True)

    def column(value: Value) -> tuple[str, str] | None:
        key = value.row[1:3]
        return (study.column(*key), study.family(*key)) if key in study.cells and study.paper_runs else None

    printed = printed_means(values)
    return Judgement(
        [*verdicts, *(judge_claim(claim, samples, printed) for claim in claims_of(samples))],
        list(_together(samples, grouped(values, entries, lambda value: (value.row.table, "")))),
        list(_together(samples, grouped(values, entries, column))),
    )


def judge_paper(study: Study, statistics: Statistics) -> Judgement:
    rows = published(study)
    parts = [judge_reading(Samples(study, statistics.samples, reading, rows)) for reading in study.readings]
    return Judgement(*([each for part in parts for each in getattr(part, name)] for name in vars(parts[0])))
