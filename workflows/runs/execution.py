"""Runs a cell."""

import hashlib
import math
import time
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from filelock import FileLock

from optrepro import problems
from optrepro.algorithms.goal import goal_of
from optrepro.algorithms.methods import MULTIOBJECTIVE, REGISTRY, method_named
from optrepro.algorithms.outcome import Outcome
from optrepro.algorithms.task import solve
from optrepro.common.arrays import Floats
from optrepro.common.cache import cache_folder
from optrepro.common.sources import load
from optrepro.workflows.declaration import Cell, Setup
from optrepro.workflows.runs.record import Run

# Loaded by name, so that only the cells that need them depend on their code.
FRONT_MEASURES = "optrepro.workflows.runs.front_measures:measures"
GUEST_SOLVER = "optrepro.workflows.compare.guest:solve_guest"

_warmed: set[tuple[str, str]] = set()


def stream(seed: int, cell: Cell, number: int) -> np.random.Generator:
    """A run's random numbers depend on the master seed, the cell's name and the run's number alone."""
    name = hashlib.sha256(f"{cell.study}/{cell.problem}/{cell.variant}".encode()).digest()
    words = [int.from_bytes(name[start : start + 4], "little") for start in range(0, 16, 4)]
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(*words, number))))


def is_guest(setup: Setup) -> bool:
    return ":" in setup.method


def build_problem(setup: Setup, rng: np.random.Generator) -> problems.Problem:
    drawn = {name: int(rng.integers(2**62)) for name in setup.drawn}
    return problems.get(setup.function, setup.dimension, **setup.parameters, **drawn)


def _solve(setup: Setup, problem: problems.Problem, rng: np.random.Generator) -> Outcome:
    bounds = None if setup.reach is None else [(-setup.reach, setup.reach)] * setup.dimension
    target = setup.success if setup.stop_at_success else None
    ladder = [] if setup.success is None else [setup.success]
    if setup.ladder and problem.optimum is not None:
        ladder = [problem.optimum + (gap if problem.sense == "min" else -gap) for gap in setup.ladder]
    if is_guest(setup):
        return load(GUEST_SOLVER)(setup, problem, bounds, rng, target, ladder)
    method = method_named(setup.method, setup.options, REGISTRY | MULTIOBJECTIVE)
    return solve(goal_of(problem, bounds), method, setup.options, rng, setup.budget, target, ladder)


def _record(setup: Setup, problem: problems.Problem, outcome: Outcome, seconds: float) -> Run:
    best = outcome.details[setup.result] if setup.result != "best" else outcome.best
    values = {"best": float(best), "evaluations": float(outcome.evaluations), "success": math.nan}
    arrays: dict[str, Floats] = {
        name: outcome.details[name] for name in ("front", "history") if name in outcome.details
    }
    if problem.objectives > 1:
        values |= load(FRONT_MEASURES)(problem, outcome.details)
    else:
        arrays["trace"] = outcome.trace
    if setup.success is not None:
        values["success"] = float(best <= setup.success if problem.sense == "min" else best >= setup.success)
    if setup.ladder:
        arrays["hits"] = hits = np.where(outcome.hits > 0, outcome.hits, math.nan)
        values |= {f"first_{gap:.0e}": float(hit) for gap, hit in zip(setup.ladder[::10], hits[::10], strict=True)}
        values["area"] = math.fsum(1 - math.log(hit, setup.budget) for hit in hits[hits > 0]) / hits.size
    elif setup.success is not None and not setup.stop_at_success:
        values["first_success"] = float(outcome.hits[0]) or math.nan
    bits: list[Any] = [outcome.x, [best, outcome.evaluations], outcome.trace, outcome.details.get("front", [])]
    flat = np.nan_to_num(np.concatenate([np.ravel(part) for part in bits]))  # NaN's own bits vary
    return Run(values, outcome.stop, hashlib.sha256(flat.tobytes()).hexdigest()[:12], seconds, arrays)


def _warm_up(setup: Setup) -> None:
    """Compile under a lock, so that each kernel is compiled once and no run's time includes it."""
    if (setup.method, setup.function) in _warmed or is_guest(setup):
        return
    folder, rng = cache_folder(), np.random.Generator(np.random.PCG64(0))
    with FileLock(folder / "lock") if folder else nullcontext():
        _solve(replace(setup, budget=2), build_problem(setup, rng), rng)
    _warmed.add((setup.method, setup.function))


def run_cell(cell: Cell, seed: int, numbers: Iterable[int]) -> Iterator[Run]:
    """The runs of these numbers, counted from 0."""
    _warm_up(cell.setup)
    problem = None
    for number in numbers:
        rng = stream(seed, cell, number)
        if problem is None or cell.setup.drawn:
            problem = build_problem(cell.setup, rng)
        setup = cell.setup.with_options(record=True) if number < cell.detailed else cell.setup
        start = time.process_time()
        outcome = _solve(setup, problem, rng)
        yield _record(setup, problem, outcome, time.process_time() - start)
