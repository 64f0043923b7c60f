"""Runs a cell."""

import hashlib
import math
import time
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from typing import Any

import numpy as np

from optrepro.algorithms.methods import Method
from optrepro.algorithms.runtime.outcome import Outcome, trace_marks
from optrepro.algorithms.runtime.task import solve
from optrepro.common.arrays import Floats
from optrepro.workflows.runs.noise import seeded_globals
from optrepro.workflows.runs.peer_names import is_peer
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.resolving import Resolved, resolve
from optrepro.workflows.study.cells import Cell

_warmed: set[tuple[Any, Any]] = set()


def stream(seed: int, cell: Cell, number: int) -> np.random.Generator:
    """A run's random numbers depend on the master seed, the cell's name and the run's number alone."""
    name = hashlib.sha256(cell.stream_name.encode()).digest()
    words = [int.from_bytes(name[start : start + 4], "little") for start in range(0, 16, 4)]
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(*words, number))))


def _fingerprint(outcome: Outcome, best: float) -> str:
    bits: list[Any] = [outcome.x, [best, outcome.evaluations], outcome.trace, outcome.details.get("front", [])]
    flat = np.nan_to_num(np.concatenate([np.ravel(part) for part in bits]))  # NaN's own bits vary
    return hashlib.sha256(flat.tobytes()).hexdigest()[:12]


def record(resolved: Resolved, outcome: Outcome, seconds: float) -> Run:
    """What is kept of a run."""
    setup = resolved.setup
    best = outcome.best if setup.result == "best" else outcome.details[setup.result]
    values = {"best": float(resolved.result(best)), "evaluations": float(outcome.evaluations), "success": math.nan}
    if setup.counts:
        best_at = dict(zip(resolved.marks.tolist(), outcome.trace.tolist(), strict=True))
        values |= {f"best@{count}": resolved.result(best_at[count]) for count in setup.counts}
        outcome = outcome._replace(trace=np.array([best_at[mark] for mark in trace_marks(setup.budget).tolist()]))

    arrays: dict[str, Floats] = {
        name: outcome.details[name] for name in ("front", "history") if name in outcome.details
    }
    if len(resolved.goal.objectives) == 1:
        arrays["trace"] = resolved.result(outcome.trace)
    if setup.success is not None:
        sign = resolved.result_sign
        values["success"] = float(sign * values["best"] <= sign * setup.success)
    if setup.ladder:
        arrays["hits"] = np.where(outcome.hits > 0, outcome.hits, math.nan)
    elif setup.success is not None:
        values["first_success"] = float(outcome.hits[0]) or math.nan
    if setup.measures:
        values |= {name: float(value) for name, value in setup.measures(resolved.goal.problem, outcome).items()}
    return Run(values, outcome.details.get("stop", outcome.stop), _fingerprint(outcome, best), seconds, arrays)


def _warm_up(resolved: Resolved) -> None:
    """Compile or load one of our methods before its first run, so that no run's time includes that."""
    setup = resolved.setup
    is_ours = isinstance(setup.method, str) and not is_peer(setup.method) and isinstance(setup.function, str)
    if is_ours and (setup.method, setup.function) not in _warmed:
        solve(resolved.goal, resolved.method, resolved.options, np.random.default_rng(0), 2)
        _warmed.add((setup.method, setup.function))


def run_cell(cell: Cell, seed: int, numbers: Iterable[int], method: Method | None = None) -> Iterator[Run]:
    """The runs of these numbers, counted from 0. `method` stands in for the setup's."""
    setup = cell.setup
    own_code = setup.has_own_code
    resolved = None
    for number in numbers:
        rng = stream(seed, cell, number)
        if resolved is None or setup.drawn:
            resolved = resolve(setup, {name: int(rng.integers(2**62)) for name in setup.drawn}, method)
            _warm_up(resolved)
        this = resolved._replace(options={**setup.options, "record": True}) if number < cell.detailed else resolved
        with seeded_globals(rng) if own_code else nullcontext():
            start = time.process_time()
            outcome = this.run(rng)
            run = record(this, outcome, time.process_time() - start)
        yield run
