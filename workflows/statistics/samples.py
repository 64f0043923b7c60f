"""A cell's sample, and the file that holds a study's. `reference/statistics` has the same format."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.common.validation import InputError
from optrepro.workflows.files import json_text, read_json
from optrepro.workflows.runs.record import Run

DIGITS = 9
FINGERPRINTS = 2  # the first runs of a cell, which the exact check repeats


def _stored(value: float, digits: int = DIGITS) -> float | None:
    if not math.isfinite(value):
        return None
    return int(value) if value == int(value) and abs(value) < 1e15 else float(f"{value:.{digits}g}")


def _array(values: Sequence[Any]) -> Floats:
    return np.array(values, dtype=float)  # None becomes NaN


@dataclass(frozen=True)
class Sample:
    values: Mapping[str, Floats]  # each measure of each run, to DIGITS digits; NaN where there is none
    fingerprints: Sequence[str] = ()
    quartiles: Floats | None = None  # three rows: those of the best value so far, at the trace's marks

    @classmethod
    def of(cls, runs: Sequence[Run], traced: bool = False) -> "Sample":
        values = {name: _array([_stored(run.values[name]) for run in runs]) for name in runs[0].values}
        quartiles = None
        if traced and "trace" in runs[0].arrays:
            traces = np.sort([run.arrays["trace"] for run in runs], axis=0)
            quartiles = traces[[round(share * (len(runs) - 1)) for share in (0.25, 0.5, 0.75)]]
        return cls(values, [run.fingerprint for run in runs[:FINGERPRINTS]], quartiles)

    def __len__(self) -> int:
        return len(self.best)

    @property
    def best(self) -> Floats:
        return self.values["best"]

    @property
    def evaluations(self) -> Floats:
        return self.values["evaluations"]

    @property
    def success(self) -> Floats:
        """1 or 0 for each run; NaN where the cell has no criterion."""
        return self.values["success"]

    @property
    def successes(self) -> int:
        return int(np.nansum(self.success))

    @property
    def percent(self) -> float:
        return 100 * self.successes / len(self)

    @property
    def successful_evaluations(self) -> Floats:
        return self.evaluations[self.success == 1]

    def summary(self) -> dict[str, Any]:
        result: dict[str, Any] = {"runs": len(self), "successes": None}
        if not np.isnan(self.success).all():
            result["successes"] = self.successes
        for name, values in self.values.items():
            found = values[~np.isnan(values)]
            if name != "success" and found.size:
                sd = found.std(ddof=1) if found.size > 1 else math.nan
                figures = {
                    "min": found.min(),
                    "median": np.median(found),
                    "mean": found.mean(),
                    "max": found.max(),
                }
                result[name] = {what: _stored(figure) for what, figure in (figures | {"sd": sd}).items()}
        return result

    def document(self) -> dict[str, Any]:
        document: dict[str, Any] = {
            "summary": self.summary(),
            "fingerprints": self.fingerprints,
            "values": {name: [_stored(value) for value in values] for name, values in self.values.items()},
        }
        if self.quartiles is not None:
            document["quartiles"] = [[_stored(value, 7) for value in row] for row in self.quartiles]
        return document


@dataclass(frozen=True)
class Statistics:
    study: str
    seed: int
    quick: bool
    provenance: Mapping[str, str]
    samples: Mapping[str, Sample]  # by the cell's key

    def text(self) -> str:
        head = {name: getattr(self, name) for name in ("study", "seed", "quick", "provenance")}
        return json_text(head, "cells", {key: each.document() for key, each in self.samples.items()})

    @classmethod
    def load(cls, path: Path) -> "Statistics":
        document = read_json(path)
        try:
            samples = {
                key: Sample(
                    {name: _array(values) for name, values in cell["values"].items()},
                    cell["fingerprints"],
                    _array(cell["quartiles"]) if "quartiles" in cell else None,
                )
                for key, cell in document["cells"].items()
            }
            return cls(document["study"], document["seed"], document["quick"], document["provenance"], samples)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{path} does not hold statistics ({type(error).__name__}: {error})") from None
