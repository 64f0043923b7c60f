"""Makes the samples that a table's values are set against, and refuses runs that cannot be meant for it."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from optrepro.common.arrays import Bools, Floats
from optrepro.common.validation import InputError
from optrepro.workflows.judge.traces import SLACK, Traces
from optrepro.workflows.published.names import key_of
from optrepro.workflows.published.record import Faults, Row, cell_name, some
from optrepro.workflows.published.values import RATES, split_at_count
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study.cells import Key
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.words import is_number

LARGEST = 1e150  # whose square is still a number
ROUNDED_OPTIMUM = 1e-4  # of an optimum: a user types -12569.5 for -12569.487


def _as_good_as(values: Floats, level: float, facts: Facts) -> Bools:
    return values >= level if facts.maximised else values <= level


def _is_solved(values: Floats, facts: Facts) -> Bools:
    """Whether a run could have stopped there."""
    solved = np.zeros(len(values), dtype=bool)
    if facts.success is not None:
        solved |= _as_good_as(values, facts.success, facts)
    if facts.optimum is not None:
        solved |= np.abs(values - facts.optimum) <= facts.floor
    return solved


def _check_sense(traces: Traces, facts: Facts) -> None:
    first, last = traces.values[traces.starts], traces.values[traces.ends]
    if facts.maximised and (last < first).mean() > 0.9:
        raise InputError("its values fall as the runs go on, which does not fit --maximise")
    if not facts.maximised and (last > first).mean() > 0.9:
        raise InputError("its values rise as the runs go on; if they are maximised, add --maximise")


def _check_results(results: Floats, facts: Facts) -> None:
    if len(results) < 2:
        raise InputError("it has only one run, which shows nothing of their scatter; make 100 or more")
    if (unusable := ~(np.abs(results) < LARGEST)).any():
        raise InputError(
            f"{unusable.sum()} of its runs have the result {results[unusable][0]:g}, of which there is no statistic"
        )
    if facts.optimum is None:
        return
    best = results.max() if facts.maximised else results.min()
    beyond = best - facts.optimum if facts.maximised else facts.optimum - best
    if beyond > max(ROUNDED_OPTIMUM * abs(facts.optimum), facts.floor, 1e-9):
        raise InputError(
            f"a run has {best:.6g}, which is better than the optimum, {facts.optimum:g}; "
            "if the table gives errors, f − f*, the runs must too"
        )


def _check_unit(rows: Sequence[Row], results: Floats, facts: Facts) -> None:
    """A table of errors has values near 0, where the runs' raw values are near the optimum."""
    central = [row for row in rows if split_at_count(row.statistic)[0] in ("mean", "median")]
    means = [float(row.value) for row in central if is_number(row.value)]
    if not facts.optimum or not means:
        return
    near = 0.01 * abs(facts.optimum)
    if 0 <= min(means) < near and abs(np.median(results) - facts.optimum) < near:
        raise InputError(
            f"the table has {min(means):g}, which looks like an error, f − f*, and the runs have raw values near "
            f"{facts.optimum:g}; subtract the optimum from the runs, and give --optimum 0"
        )


class Matcher:
    """Makes each cell's sample, and notes what it had to assume or could not find."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.assumed_counts: list[str] = []
        self.late_counts: list[str] = []
        self.missing_counts: dict[int, list[str]] = {}
        self.without_cost: list[str] = []

    def _at_counts(self, traces: Traces, counts: list[int], name: str) -> dict[str, Floats]:
        if traces.counts is None:
            if len(counts) > 1:
                listed = some([f"{count:,}" for count in counts])
                raise InputError(f"the table has results after {listed} evaluations; add a column `evaluations`")
            self.assumed_counts += [f"{count:,}" for count in counts]
            return {f"best@{count}": traces.values for count in counts}
        solved = traces.first_count(_is_solved(traces.values, self.facts))
        found = {}
        for count in counts:
            limit = traces.usable_count(count, solved)
            if limit is None:
                self.missing_counts.setdefault(count, []).append(name)
                continue
            if limit > count:
                self.late_counts.append(f"{count:,}")
            found[f"best@{count}"] = traces.best(self.facts.maximised, limit)
        return found

    def _evaluations(self, traces: Traces, name: str) -> Floats:
        """A run's cost is its last count, so runs that all go on to one budget do not show what a success costs."""
        if traces.counts is not None and np.ptp(traces.counts[traces.ends]) > 0:
            return traces.counts[traces.ends]
        self.without_cost.append(name)
        return np.full(len(traces.starts), math.nan)

    def sample(self, traces: Traces, rows: Sequence[Row], name: str) -> Sample:
        facts = self.facts
        _check_sense(traces, facts)
        counts = sorted({count for row in rows if (count := split_at_count(row.statistic)[1])})
        values = {"best": traces.best(facts.maximised)} | self._at_counts(traces, counts, name)
        for results in values.values():
            _check_results(results, facts)
        _check_unit(rows, values["best"], facts)
        unknown = np.full(len(traces.starts), math.nan)
        has_cost = any("evaluations" in row.statistic for row in rows)
        values["evaluations"] = self._evaluations(traces, name) if has_cost else unknown
        values["success"] = unknown
        if facts.success is not None:
            values["success"] = _as_good_as(values["best"], facts.success, facts).astype(float)
        # With the digits that the workflow stores, so that nearly equal runs get the same verdicts here and there.
        return Sample.from_document(Sample(values).document())

    def notes(self) -> list[str]:
        notes = []
        if self.assumed_counts:
            notes.append(
                f"The runs give no counts, so they are taken to end after {some(self.assumed_counts)} evaluations, "
                "as the table's do."
            )
        if self.late_counts:
            notes.append(
                f"The runs have no row at {some(self.late_counts)} evaluations, "
                f"so one up to {SLACK:.0%} later is taken."
            )
        for count, names in self.missing_counts.items():
            notes.append(f"Not judged after {count:,} evaluations, where the runs show no value: {some(names)}.")
        if self.without_cost:
            notes.append(
                "Counts of evaluations are judged only on runs that stop at their success, and give the count there. "
                f"These do not: {some(self.without_cost)}."
            )
        return notes


def samples_for(
    rows: Sequence[Row], runs: Mapping[Key, Traces], facts: Facts, source: str
) -> tuple[dict[Key, Sample], list[str]]:
    """A sample for each cell that the table and the runs share, and sentences on how they were matched."""
    by_cell: dict[Key, list[Row]] = {}
    for row in rows:
        by_cell.setdefault((row.problem, row.variant), []).append(row)
    matcher = Matcher(facts)
    faults = Faults(source)
    samples = {}
    for key, traces in runs.items():
        if key in by_cell:
            with faults.at(cell_name(key)):
                samples[key] = matcher.sample(traces, by_cell[key], cell_name(key))
    spellings = {tuple(map(key_of, key)): key for key in samples}
    for key in runs:
        if key not in by_cell and (other := spellings.get(tuple(map(key_of, key)))):
            faults.add(cell_name(key), f"this may be {cell_name(other)} too; spell them alike, or clearly apart")
    faults.refuse_if_any()
    notes = matcher.notes()
    if unused := [cell_name(key) for key in runs if key not in by_cell]:
        notes.append(f"The table has no value for these runs: {some(unused)}.")
    if facts.success is None and any(split_at_count(row.statistic)[0] in RATES for row in rows):
        notes.append("The success rates are not judged: say what a success is with --success.")
    return samples, notes
