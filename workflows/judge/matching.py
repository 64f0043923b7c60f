"""Makes the table of runs that a published table is set against, and refuses runs that cannot be meant for it."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError, nearest
from optrepro.workflows.published.markup import cleaned
from optrepro.workflows.published.names import Names, key_of
from optrepro.workflows.published.record import Faults, Row, cell_name, some
from optrepro.workflows.published.values import RATES, split_at_count
from optrepro.workflows.runs.readers.log import SLACK, Log, has_raw_values
from optrepro.workflows.runs.table import COLUMNS
from optrepro.workflows.study.cells import DEFAULT, Key
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.words import is_number

LARGEST = 1e150  # whose square is still a number
ROUNDED_OPTIMUM = 1e-4  # of an optimum: a user types -12569.5 for -12569.487
FEWEST_RAW_RUNS = 20  # with fewer, a log of raw values may end worse than it began in all runs by chance


def cells_of(log: Log, algorithm: str | None) -> dict[Key, Key]:
    """The runs' cells that are to be judged, each with the name by which the table is asked for it.

    Runs that are all of one algorithm are of the one that the user names, whatever they call it.
    """
    if not algorithm:
        return {cell: cell for cell in log.cells}
    algorithm = cleaned(str(algorithm))
    names = Names(log.cells)
    own = names.algorithms[0] if len(names.algorithms) == 1 else names.algorithm(algorithm)
    if own is None:
        raise InputError(f"the runs have no algorithm {algorithm!r}; {nearest(algorithm, names.algorithms)}")
    return {(problem, name): (problem, algorithm) for problem, name in log.cells if name == own}


def _check_sense(log: Log, maximised: bool) -> None:
    values = log.rows.groupby("run")["value"]
    first, last = values.first(), values.last()
    ends_worse = (last < first if maximised else last > first).groupby(log.rows.groupby("run")["cell"].first())
    is_reversed = ends_worse.mean() > 0.9  # nearly all, since a run may never improve
    if has_raw_values(log.rows):
        is_reversed &= ends_worse.size() >= FEWEST_RAW_RUNS
    if is_reversed.any():
        if maximised:
            raise InputError("its values fall as the runs go on, which does not fit --maximise")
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
            "if the table gives errors, f − f*, the runs must too. "
            "A problem with an optimum of its own takes it as in --optimum F8=-12569.487"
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
    """Makes the columns of the table of runs, and notes what it had to assume or could not find."""

    def __init__(self, log: Log, printed: Mapping[Key, Sequence[Row]], facts: Mapping[str, Facts]) -> None:
        self.log = log
        self.printed = printed
        self.facts = facts
        self.maximised = any(each.maximised for each in facts.values())
        self.notes: list[str] = []
        self.runs = log.rows.drop_duplicates("run", keep="last").set_index("run")  # each run's last row
        self.keys = {
            cell: (problem, name) for cell, problem, name in self.runs[["cell", "problem", "algorithm"]].values
        }

    def _fact(self, name: str, problems: pd.Series) -> pd.Series:
        """NaN where it is not given."""
        return problems.map({problem: getattr(each, name) for problem, each in self.facts.items()}).astype(float)

    def _is_success(self, values: pd.Series, problems: pd.Series) -> pd.Series:
        level = self._fact("success", problems)
        return values >= level if self.maximised else values <= level

    def _names(self, is_marked: pd.Series) -> str:
        keys = [self.keys[cell] for cell in self.runs["cell"][is_marked].unique()]
        has_several_algorithms = self.runs["algorithm"].nunique() > 1
        return some([cell_name(key) if has_several_algorithms else key[0] for key in keys])

    def _cells_by_count(self, faults: Faults) -> dict[int, list[int]]:
        without_counts = set(self.runs["cell"][self.runs["evaluations"].isna()])
        found: dict[int, list[int]] = {}
        for cell, key in self.keys.items():
            counts = sorted({count for row in self.printed[key] if (count := split_at_count(row.statistic)[1])})
            if len(counts) > 1 and cell in without_counts:
                listed = some([f"{count:,}" for count in counts])
                faults.add(
                    cell_name(key), f"the table has results after {listed} evaluations; add a column `evaluations`"
                )
            for count in counts:
                found.setdefault(count, []).append(cell)
        return dict(sorted(found.items()))

    def _at_counts(self, faults: Faults) -> dict[str, pd.Series]:
        rows = self.log.rows
        distances = (rows["value"] - self._fact("optimum", rows["problem"])).abs()
        is_solved = distances <= self._fact("floor", rows["problem"])
        is_solved |= self._is_success(rows["value"], rows["problem"])
        has_counts = self.runs["evaluations"].notna()
        finals = self.log.best(self.maximised)
        columns, assumed, late, missing = {}, [], [], []
        for count, cells in self._cells_by_count(faults).items():
            is_own = rows["cell"].isin(cells)
            values, is_late = Log(rows[is_own]).best_at(count, self.maximised, is_solved[is_own])
            is_wanted = self.runs["cell"].isin(cells)
            values = values.reindex(self.runs.index).where(has_counts, finals.where(is_wanted))
            columns[f"value@{count}"] = values
            if (is_wanted & ~has_counts).any():
                assumed.append(f"{count:,}")
            if is_late.any():
                late.append(f"{count:,}")
            if names := self._names(is_wanted & values.isna()):
                missing.append(f"{names} after {count:,} evaluations")
        if missing:
            self.notes.append(f"Not judged, since the runs show no value there: {'; '.join(missing)}.")
        if assumed:
            self.notes.append(
                f"The runs give no counts, so they are taken to end after {some(assumed)} evaluations, "
                "as the table's do."
            )
        if late:
            self.notes.append(
                f"The runs have no row at {some(late)} evaluations, so one up to {SLACK:.0%} later is taken."
            )
        return columns

    def _evaluations(self) -> pd.Series:
        """A run's cost is its last count, so runs that all go on to one budget do not show what a success costs."""
        costed = [
            cell for cell, key in self.keys.items() if any("evaluations" in row.statistic for row in self.printed[key])
        ]
        ends = self.runs["evaluations"]
        is_unusable = self.runs["cell"].isin(costed) & (ends.groupby(self.runs["cell"]).transform("nunique") < 2)
        if is_unusable.any():
            self.notes.append(
                "Counts of evaluations are judged only on runs that stop at their success, and give the count there. "
                f"These do not: {self._names(is_unusable)}."
            )
        return ends.mask(is_unusable)

    def table(self, faults: Faults) -> pd.DataFrame:
        runs = self.runs
        results = pd.DataFrame({"value": self.log.best(self.maximised), **self._at_counts(faults)})
        matrix = results.to_numpy()
        for cell, places in runs.groupby("cell").indices.items():
            key = self.keys[cell]
            with faults.at(cell_name(key)):
                for values in matrix[places].T:
                    if not np.isnan(values).all():
                        _check_results(values, self.facts[key[0]])
                _check_unit(self.printed[key], matrix[places, 0], self.facts[key[0]])
        success = self._is_success(results["value"], runs["problem"]).astype("boolean")
        table = results.assign(
            problem=runs["problem"],
            algorithm=runs["algorithm"],
            version=DEFAULT,
            run=runs.groupby("cell").cumcount() + 1,
            evaluations=self._evaluations().round().astype("Int64"),
            success=success.mask(self._fact("success", runs["problem"]).isna()),
        )
        return table[[*COLUMNS, *results.columns[1:]]].reset_index(drop=True)


def _check_left_over(log: Log, used: Mapping[Key, Key], rows: Sequence[Row], faults: Faults) -> None:
    """Runs that the table lacks may be misspelt, or may be no runs at all."""
    spellings = {tuple(map(key_of, cell)): cell for cell in used}
    variants = {row.variant for row in rows}
    for cell in log.cells:
        if cell in used:
            continue
        other = spellings.get(tuple(map(key_of, cell)))
        if other and not (cell[1] != other[1] and cell[1] in variants):
            faults.add(cell_name(cell), f"this may be {cell_name(other)} too; spell them alike, or clearly apart")
        elif cell[0] in log.doubts and not any(row.problem == cell[0] for row in rows):
            faults.add(cell[0], log.doubts[cell[0]])


def runs_for(
    rows: Sequence[Row], log: Log, cells: Mapping[Key, Key], facts: Mapping[str, Facts], source: str
) -> tuple[pd.DataFrame, list[str]]:
    """The table of the runs that the published rows are about, and sentences on how they were matched.

    `cells` is from `cells_of`, and `facts` are those of each problem.
    """
    printed: dict[Key, list[Row]] = {}
    for row in rows:
        printed.setdefault((row.problem, row.variant), []).append(row)
    # Runs that name no algorithm are of the table's only one.
    named = {cell: (problem, name or rows[0].variant) for cell, (problem, name) in cells.items()}
    used = {cell: key for cell, key in named.items() if key in printed}
    faults = Faults(source)
    _check_left_over(log, used, rows, faults)
    faults.refuse_if_any()

    algorithms = {number: used[cell][1] for number, cell in enumerate(log.cells) if cell in used}
    kept = log.rows[log.rows["cell"].isin(algorithms)]
    own = Log(kept.assign(algorithm=kept["cell"].map(algorithms)))
    matcher = Matcher(own, printed, facts)
    try:
        _check_sense(own, matcher.maximised)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    table = matcher.table(faults)
    faults.refuse_if_any()

    notes = matcher.notes
    if unused := [cell_name(key) for key in named.values() if key not in printed]:
        notes.append(f"The table has no value for these runs: {some(unused)}.")
    if others := [name for problem, name in log.cells if (problem, name) not in cells]:
        notes.append(f"Left out by --algorithm: the runs of {some(others)}.")
    elif renamed := {(name, used[problem, name][1]) for problem, name in used if name}:
        notes += [f"The runs of {name} are taken for {new}." for name, new in renamed if key_of(name) != key_of(new)]
    if any(split_at_count(row.statistic)[0] in RATES and facts[row.problem].success is None for row in rows):
        notes.append("The success rates are not judged: say what a success is with --success.")
    return table, notes
