"""The CSV files and the chart."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError
from optrepro.workflows.study.runs import Run, csv_text, write_file

from .settings import Settings

FILES = ("executions.csv", "generations.csv", "results.png")
QUANTILES = {"min": 0, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75, "max": 1}


def require_writable(folder: Path) -> None:
    """Fail before the executions, not after them. Nothing is made yet."""
    existing = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"cannot write to {folder}: {existing} is not a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"cannot write to {folder}: permission denied; choose another with --out")
    for name in FILES:
        if (folder / name).is_dir():
            raise InputError(f"cannot write {folder / name}: it is a folder")


def _execution_rows(runs: Sequence[Run], seed: int) -> Iterator[Sequence[object]]:
    yield "execution", "seed", "result", "success", "evaluations"
    for count, run in enumerate(runs, 1):
        yield count, seed, run.values["best"], int(run.values["success"]), int(run.values["evaluations"])


def _generation_rows(quantiles: Floats) -> Iterator[Sequence[object]]:
    yield "generation", *QUANTILES
    for generation, row in enumerate(quantiles.T):
        yield generation, *row.tolist()


def save(folder: Path, settings: Settings, runs: Sequence[Run], seed: int) -> None:
    from .chart import png  # matplotlib would delay a refusal

    quantiles = np.quantile([run.arrays["history"] for run in runs], list(QUANTILES.values()), axis=0)
    contents: list[str | bytes] = [
        csv_text(_execution_rows(runs, seed)),
        csv_text(_generation_rows(quantiles)),
        png(settings, np.array([run.values["best"] for run in runs]), quantiles[1:4]),
    ]
    for name, content in zip(FILES, contents, strict=True):
        write_file(folder / name, content)
