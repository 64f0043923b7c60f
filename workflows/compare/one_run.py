"""Runs of a guest, in this process."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from optrepro.workflows.compare.guest_source import Optimiser
from optrepro.workflows.compare.request import Turn, guest_cell
from optrepro.workflows.runs.execution import run_cell
from optrepro.workflows.runs.python_optimiser import host
from optrepro.workflows.runs.record import FAULT, Run
from optrepro.workflows.study.cells import Setup, is_kernel
from optrepro.workflows.study.loader import load_study


def _told(setup: Setup) -> dict[str, Any]:
    """What the paper's own method is told of the problem."""
    options = setup.options
    told = {"lower_bound": options.get("lower_bound")}
    if options.get("x0") is not None:
        told |= {"x0": np.full(setup.dimension, options["x0"], float), "sigma0": options.get("sigma0")}
    return told


def _if_measurable(measures: Callable[..., Mapping[str, float]], problem: Any, outcome: Any) -> Mapping[str, float]:
    try:
        return measures(problem, outcome)
    except KeyError:  # they read a detail that only the paper's own method gives
        return {}


def run_guest(
    turns: Sequence[Turn], optimiser: Optimiser, options: Mapping[str, Any], timeout: float | None
) -> Iterator[Run]:
    """Make runs on one problem under one seed."""
    paper, problem, seed, _ = turns[0]
    study = load_study(paper)
    cell = guest_cell(study, problem)
    told = _told(cell.setup)
    measures = partial(_if_measurable, cell.setup.measures) if cell.setup.measures else None
    cell = cell._replace(setup=replace(cell.setup, method=optimiser, options={}, measures=measures))
    folder = Path.cwd()

    def method(task: Any, rng: np.random.Generator) -> dict[str, Any]:
        keywords = {key: copy.deepcopy(each) if _is_data(each) else each for key, each in options.items()}
        with chdir(folder):  # comes back here, if the guest changes the folder
            return host(optimiser, task, rng, keywords, told, timeout)

    with study.home.blamed():
        yield from run_cell(cell, seed, [turn.number for turn in turns], method)


def _is_data(value: Any) -> bool:
    """A run that changes such an option must not change the next run's."""
    return type(value) in (list, dict, np.ndarray)


def lost_run(turn: Turn, account: str) -> Run:
    """A run that found nothing, to stand for one whose process died."""
    return next(run_guest([turn], lambda *_: None, {}, None))._replace(stop=FAULT + account)


@cache
def warm_up(paper: str, problem: str) -> None:
    """Compile what `fun` needs, so that this is not charged to the timeout of a run."""

    def one_call(fun: Any, bounds: Any, budget: int, seed: int) -> None:
        point = np.clip(1.0, *np.transpose(bounds))
        fun.violation(point)
        fun(point)

    function = guest_cell(load_study(paper), problem).setup.function
    compiled = isinstance(function, str) or is_kernel(function)
    # A Python function needs no compiling, and a call of it may be dear.
    next(run_guest([Turn(paper, problem, 0, 0)], one_call if compiled else lambda *_: None, {}, None))
