"""All that the verdicts need to know: samples, published values and a few facts. No problem or method is loaded."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.statistics.unseen import Reach
from optrepro.workflows.study.cells import Key
from optrepro.workflows.verdicts.words import is_number, printed_range


class Facts(NamedTuple):
    """What is known of a cell's experiment."""

    optimum: float | None = None
    maximised: bool = False
    success: float | None = None  # a result as good as this is a success
    floor: float = 0.0  # the paper prints a distance from the optimum up to this as 0
    budget: float = math.inf

    @property
    def reach(self) -> Reach:
        """Of a run's result."""
        if self.optimum is None:
            return Reach()
        return Reach(most=self.optimum) if self.maximised else Reach(least=self.optimum)

    @property
    def tolerance(self) -> float:
        """The distance from the optimum within which a run is a success."""
        if self.success is None or self.optimum is None:
            return 0.0
        return abs(self.success - self.optimum)


class Experiment:
    """A paper's numbers, and our runs of the same cells. ``experiment(problem, variant)`` gives a cell's `Sample`."""

    rows: Sequence[Row]  # all that the paper printed

    def __call__(self, problem: str, variant: str) -> Sample:
        raise NotImplementedError

    def facts(self, problem: str, variant: str) -> Facts:
        raise NotImplementedError

    @property
    def paper_runs(self) -> int | None:
        raise NotImplementedError

    @cached_property
    def printed(self) -> dict[tuple[str, str, str], Row]:
        """By problem, variant and statistic."""
        return {row[1:4]: row for row in reversed(self.rows)}

    @cached_property
    def rows_by_cell(self) -> dict[Key, list[Row]]:
        cells: dict[Key, list[Row]] = {}
        for row in self.rows:
            cells.setdefault((row.problem, row.variant), []).append(row)
        return cells

    @cached_property
    def finest_decimals(self) -> dict[tuple[str, str, str], float]:
        """The last decimal place of each table, variant and statistic; 0 if a number there has an exponent."""
        finest: dict[tuple[str, str, str], float] = {}
        for row in self.rows:
            if is_number(row.value) and row.value.lstrip("-") != "0":
                column = row.table, row.variant, row.statistic
                finest[column] = min(finest.get(column, math.inf), printed_range(row.value).resolution)
        return finest


@dataclass(frozen=True)
class GivenRuns(Experiment):
    """Anyone's runs, with no study behind them."""

    samples: Mapping[Key, Sample]
    rows: Sequence[Row]
    runs_in_paper: int | None
    facts_of: Callable[[str, str], Facts]

    def __call__(self, problem: str, variant: str) -> Sample:
        return self.samples[problem, variant]

    def facts(self, problem: str, variant: str) -> Facts:
        return self.facts_of(problem, variant)

    @property
    def paper_runs(self) -> int | None:
        return self.runs_in_paper
