"""How much is run, from which seed, and where it is written."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.common.validation import known, whole
from optrepro.workflows.files import Stored
from optrepro.workflows.study.cells import Cell

MASTER_SEED = 1
QUICK_SECONDS = 0.02  # what a cell may cost at the quick scale, if that buys more than the fewest runs
QUICK_RUNS = (2, 20)


class Scale(NamedTuple):
    quick: bool = False
    seed: int = MASTER_SEED
    times: int = 1  # a multiple of the number of runs

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "Scale":
        return cls(
            known("scale", config.get("scale", "full"), ("full", "quick")) == "quick",
            whole("seed", config.get("seed", MASTER_SEED), 0, math.inf),
            whole("times", config.get("times", 1), 1, 1000),
        )

    def runs(self, cell: Cell) -> int:
        affordable = min(max(round(QUICK_SECONDS / cell.seconds), QUICK_RUNS[0]), QUICK_RUNS[1])
        return self.times * (min(affordable, cell.runs) if self.quick else cell.runs)

    @property
    def official(self) -> bool:
        return self == Scale()

    @property
    def folder(self) -> Path:
        seed = "" if self.seed == MASTER_SEED else f"-seed{self.seed}"
        times = "" if self.times == 1 else f"-times{self.times}"
        return Path("results", f"{'quick' if self.quick else 'full'}{seed}{times}")

    @property
    def reports(self) -> Path:
        """Only the official run writes the pages that people cite."""
        return Path("reports") if self.official else self.folder / "reports"

    def stored(self, study: str) -> Stored:
        return Stored(self.folder, study)

    def caption(self, study: str, name: str) -> Path:
        return self.folder / "captions" / study / f"{name}.rst"
