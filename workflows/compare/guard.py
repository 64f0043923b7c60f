"""Lets an optimiser library guard its own results in its tests."""

import importlib.metadata
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from optrepro.common.validation import whole
from optrepro.workflows.compare.interface import run_here
from optrepro.workflows.compare.request import Entrant, Request, entrant_of, request_of
from optrepro.workflows.files import write_file
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.statistics.samples import Sample, Statistics

UPDATE = "OPTREPRO_UPDATE"


def _samples(request: Request, entrant: Entrant) -> dict[str, Sample]:
    from optrepro.workflows.compare.report import faults_in

    runs = run_here(request, entrant)
    if faults := faults_in(runs):
        raise AssertionError("\n".join(faults))
    return {name: Sample.of(each) for name, each in runs.items()}


def assert_no_regression(
    optimiser: Callable[..., Any] | str,
    paper: str,
    reference: str | Path,
    *,
    problems: Sequence[str] | None = None,
    runs: int = 30,
) -> None:
    """Fail if the optimiser's results, on other seeds, differ from those in the file `reference`.

    With OPTREPRO_UPDATE=1 in the environment it writes that file instead. A missing file fails.
    """
    from optrepro.workflows.regression.statistical import CONFIRMATION, FIRST_SEED, examine

    __tracebackhide__ = True  # pytest then shows the caller's line
    entrant, path = entrant_of(optimiser, paper, None, problems), Path(reference)
    request = request_of(paper, [entrant], whole("runs", runs, CONFIRMATION[1]), MASTER_SEED)
    stored = Statistics.load(path) if path.exists() else None
    if stored and stored.study != paper:
        raise AssertionError(f"{path} is the reference for {stored.study}; give {paper} a file of its own")
    samples = dict(stored.samples) if stored else {}
    if os.environ.get(UPDATE) == "1":
        origin = {"version": importlib.metadata.version("optrepro")} | environment()
        write_file(path, Statistics(paper, MASTER_SEED, False, origin, samples | _samples(request, entrant)).text())
        return
    if missing := [name for name in entrant.problems if name not in samples]:
        raise AssertionError(
            f"{path} has no reference for {paper} {', '.join(missing)}; run once with {UPDATE}=1 and commit it"
        )

    def draw(name: str, stage: int) -> Sample:
        again = request._replace(seed=FIRST_SEED + stage, runs=runs if stage else runs // 2)
        return _samples(again, entrant._replace(problems=[name]))[name]

    shifts = {name: examine(samples[name], partial(draw, name), len(entrant.problems)) for name in entrant.problems}
    if moved := [f"{name}: {shift.text}" for name, shift in shifts.items() if shift]:
        raise AssertionError("\n".join([*moved, f"If that is meant, run once with {UPDATE}=1."]))
