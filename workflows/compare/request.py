"""What is to be compared, and the cells and jobs that it makes."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from optrepro.common.sources import digest
from optrepro.common.validation import InputError, known, whole
from optrepro.workflows import papers
from optrepro.workflows.compare.loading import locate, optimiser_of, register, surroundings
from optrepro.workflows.declaration import DEFAULT, Cell
from optrepro.workflows.runs.jobs import Job, plan_jobs
from optrepro.workflows.scale import Scale

FAULT = "fault: "  # opens the `stop` of a run in which the optimiser misbehaved
TOLD = ("x0", "sigma0", "lower_bound")  # the options of a paper's own method that a guest is told too
SECONDS_PER_EVALUATION = 2e-5


class Entrant(NamedTuple):
    name: str
    method: str
    problems: Sequence[str]
    surroundings: str = ""


class Request(NamedTuple):
    paper: str
    entrants: Sequence[Entrant]
    runs: int | None
    seed: int

    @classmethod
    def from_json(cls, stored: Sequence[Any]) -> "Request":
        paper, entrants, runs, seed = stored
        return cls(paper, [Entrant(*each) for each in entrants], runs, seed)

    @property
    def folder(self) -> str:
        """The name of its reports' folder. A user's text never reaches a path as it is."""
        names = "-".join(each.name for each in self.entrants)
        plain = re.sub(r"[^A-Za-z0-9_-]+", "_", names)[:40].strip("_-")
        return "-".join(filter(None, [self.paper, plain, digest(names)[:6] * (plain != names)]))

    def cells(self, entrant: Entrant) -> dict[str, Cell]:
        study, cells = papers.paper(self.paper), {}
        for name in entrant.problems:
            terms = study.protocol[name]
            model = study.cell(terms.problem, terms.variant)
            options = {key: value for key, value in model.setup.options.items() if key in TOLD}
            options["surroundings"] = entrant.surroundings
            setup = replace(
                model.setup,
                method=entrant.method,
                options=options,
                result="best",
                budget=terms.budget or model.setup.budget,
            )
            seconds = setup.budget * SECONDS_PER_EVALUATION
            cells[name] = Cell(f"compare-{self.paper}", name, "guest", DEFAULT, setup, self.runs or model.runs, seconds)
        return cells

    def jobs(self, entrant: Entrant) -> list[Job]:
        """No job spans two problems, so that narrowing or widening the problems repeats nothing."""
        return [job for cell in self.cells(entrant).values() for job in plan_jobs([cell], Scale(seed=self.seed))]

    @property
    def all_jobs(self) -> list[Job]:
        return list({job.name: job for entrant in self.entrants for job in self.jobs(entrant)}.values())


def entrant_of(
    optimiser: object, paper: str, name: str | None = None, problems: Sequence[str] | None = None
) -> Entrant:
    """From a function or "FILE:FUNCTION". It is checked here, before anything runs."""
    protocol: Mapping[str, object] = papers.paper(paper).protocol
    if isinstance(problems, str):
        problems = [problems]
    chosen = [
        known(f"problem of {paper}", each, protocol)
        for each in dict.fromkeys(protocol if problems is None else problems)
    ]
    if not chosen:
        raise InputError("there must be at least one problem")
    if name is not None and not (isinstance(name, str) and name.strip()):
        raise InputError(f"the optimiser's name must be some text, not {name!r}")
    if not isinstance(optimiser, str):
        return Entrant(name or str(getattr(optimiser, "__name__", "optimiser")), register(optimiser), chosen)
    method = locate(optimiser)
    optimiser_of(method)
    return Entrant(name or method.rpartition(":")[2], method, chosen, surroundings(method))


def request_of(paper: str, entrants: Sequence[Entrant], runs: int | None, seed: int) -> Request:
    return Request(
        paper,
        entrants,
        None if runs is None else whole("runs", runs, 1, 1_000_000),
        whole("seed", seed, 0, math.inf),
    )
