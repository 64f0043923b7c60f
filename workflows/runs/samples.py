"""A cell's sample, and the file that holds a study's. `reference/statistics` has the same format."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.common.sources import digest
from optrepro.common.validation import InputError
from optrepro.workflows.files import json_text, read_json
from optrepro.workflows.runs.record import Run

DIGITS = 9
TRACE_DIGITS = 7
SAMPLE_FIELDS = ("summary", "fingerprints", "values", "quartiles")
FINGERPRINTS = 2  # the first runs of a cell, which the exact check repeats


def stored_number(value: float, digits: int = DIGITS) -> float | None:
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
        values = {name: _array([stored_number(run.values[name]) for run in runs]) for name in runs[0].values}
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

    def measure(self, name: str) -> Floats:
        """A stored measure, or one of two that follow from them."""
        if name in ("successful_evaluations", "evaluations_to_success"):
            return np.where(self.success == 1, self.evaluations, math.nan if name[0] == "s" else math.inf)
        return self.values[name]

    def part(self, runs: Any) -> "Sample":
        return Sample({name: values[runs] for name, values in self.values.items()})

    def with_best(self, values: Sequence[float | None]) -> "Sample":
        return replace(self, values={**self.values, "best": _array(values)})

    def run(self, number: int) -> Run:
        """What is stored of one run. Only the first ones have a fingerprint."""
        fingerprint = self.fingerprints[number] if number < len(self.fingerprints) else ""
        return Run({name: float(values[number]) for name, values in self.values.items()}, "", fingerprint, 0.0, {})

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
                result[name] = {what: stored_number(figure) for what, figure in (figures | {"sd": sd}).items()}
        return result

    def document(self) -> dict[str, Any]:
        document: dict[str, Any] = {
            "summary": self.summary(),
            "fingerprints": self.fingerprints,
            "values": {
                name: [stored_number(value) for value in values.tolist()] for name, values in self.values.items()
            },
        }
        if self.quartiles is not None:
            document["quartiles"] = [[stored_number(value, TRACE_DIGITS) for value in row] for row in self.quartiles]
        return document

    @classmethod
    def from_document(cls, cell: Mapping[str, Any]) -> "Sample":
        values = {name: _array(each) for name, each in cell["values"].items()}
        return cls(values, cell["fingerprints"], _array(cell["quartiles"]) if "quartiles" in cell else None)


@dataclass(frozen=True)
class Statistics:
    study: str
    seed: int
    quick: bool
    provenance: Mapping[str, str]  # the libraries and the platform, on which the bits depend
    samples: Mapping[str, Sample]  # by the cell's key
    extras: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # any further fields of a cell's line

    @cached_property
    def digest(self) -> str:
        """Of the stored values alone: what a page or a citation names its results by."""
        cells = (
            json.dumps([key, name, np.nan_to_num(values + 0.0).astype("<f8").tobytes().hex()])
            for key, sample in sorted(self.samples.items())
            for name, values in sorted(sample.values.items())
        )
        return digest(*cells)

    def text(self) -> str:
        head = {name: getattr(self, name) for name in ("study", "seed", "quick", "provenance")}
        cells = {key: {**each.document(), **self.extras.get(key, {})} for key, each in self.samples.items()}
        return json_text(head, "cells", cells)

    @classmethod
    def load(cls, path: Path) -> "Statistics":
        document = read_json(path)
        try:
            samples = {key: Sample.from_document(cell) for key, cell in document["cells"].items()}
            extras = {
                key: {name: value for name, value in cell.items() if name not in SAMPLE_FIELDS}
                for key, cell in document["cells"].items()
            }
            return cls(document["study"], document["seed"], document["quick"], document["provenance"], samples, extras)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{path} does not hold statistics ({type(error).__name__}: {error})") from None
