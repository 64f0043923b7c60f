"""What is to be compared, and the cells and jobs that it makes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from optrepro.common.sources import code_digest, digest
from optrepro.workflows.compare.guest_source import Optimiser, Source
from optrepro.workflows.compare.labels import options_label
from optrepro.workflows.contrasts.terms import guest_budget, model_of
from optrepro.workflows.runs.jobs import Job, Part, identity
from optrepro.workflows.runs.versions import libraries_for
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.study.cells import DEFAULT, Cell
from optrepro.workflows.study.declaration import Study

TIMEOUT = 600.0  # seconds, for one run
MOST_RUNS = 10_000  # on each problem
SECONDS_PER_EVALUATION = 2e-5


class Guest(NamedTuple):
    """A user's optimiser."""

    name: str
    optimiser: Optimiser | Source
    problems: Sequence[str]
    options: Mapping[str, Any] = {}
    state: str = ""  # a digest of all that its results depend on; empty if we cannot know


class Turn(NamedTuple):
    """Names a run."""

    paper: str  # its address
    problem: str
    seed: int
    number: int


def guest_cell(study: Study, problem: str) -> Cell:
    """The cell in which guests run. Its name decides their random numbers, and is the same for all of them."""
    model = model_of(study, problem)
    budget = guest_budget(study, problem)
    counts = [count for count in model.setup.counts if count <= budget]
    setup = replace(model.setup, result="best", counts=counts, budget=budget)
    seconds = setup.budget * SECONDS_PER_EVALUATION
    cell = Cell(f"compare-{study.name}", problem, "guest", DEFAULT, setup, model.runs, seconds)
    return cell._replace(identifier=f"compare-{study.home.identifier}", folder=model.folder)


class Request(NamedTuple):
    study: Study
    guests: Sequence[Guest]
    runs: int | None  # None is as many as in the reports
    seed: int
    timeout: float | None = TIMEOUT

    @property
    def folder(self) -> str:
        """The name of its page's folder, from the guests, their options and the seed. It is safe in a path."""
        words = [each.name for each in self.guests]
        words += dict.fromkeys(options_label(each.options) for each in self.guests if each.options)
        if self.seed != MASTER_SEED:
            words.append(f"seed={self.seed}")
        text = "-".join(words)
        plain = re.sub(r"[^A-Za-z0-9_-]+", "_", text)[:40].strip("_-")
        if plain == text:
            return f"{self.study.name}-{plain}"
        return "-".join(filter(None, [self.study.name, plain, digest(text)[:6]]))

    @property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(problem for guest in self.guests for problem in guest.problems))

    def cell(self, problem: str) -> Cell:
        cell = guest_cell(self.study, problem)
        return cell._replace(runs=self.runs or cell.runs)

    def turn(self, problem: str, number: int) -> Turn:
        return Turn(self.study.home.address, problem, self.seed, number)

    def job(self, guest: Guest, problem: str) -> Job:
        """The guest's runs on a problem, named after all that they depend on. More runs extend the same file."""
        cell = self.cell(problem)
        code = code_digest(f"{__package__}.one_run")
        name = digest(guest.state, str(self.seed), identity(cell), libraries_for(cell.setup), code)
        return Job(f"guest-{name}", [Part(cell, range(cell.runs))])
