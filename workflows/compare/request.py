"""What is to be compared, and the cells and jobs that it makes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from optrepro.common.sources import code_digest, digest
from optrepro.workflows.compare.guest_source import Optimiser, Source
from optrepro.workflows.compare.labels import options_label
from optrepro.workflows.runs.jobs import Job, Part, identity
from optrepro.workflows.runs.versions import libraries_for
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.study.cells import DEFAULT, Cell
from optrepro.workflows.study.declaration import Study

TIMEOUT = 600.0  # seconds, for one run
MOST_RUNS = 10_000  # on each problem
SECONDS_PER_EVALUATION = 2e-5
GUEST_JOB_SECONDS = 100.0  # if every run spent its budget; most end far sooner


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


def model_of(study: Study, problem: str) -> Cell:
    """The paper's cell whose terms a guest gets."""
    return study.cell(*study.terms[problem][:2])


def guest_cell(study: Study, problem: str) -> Cell:
    """The cell in which guests run. Its name decides their random numbers, and is the same for all of them."""
    model = model_of(study, problem)
    budget = study.terms[problem].budget or model.setup.budget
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

    def turn(self, problem: str, number: int, seed: int | None = None) -> Turn:
        return Turn(self.study.home.address, problem, self.seed if seed is None else seed, number)

    def identity(self, guest: Guest, problem: str) -> str:
        """All that the guest's runs on a problem depend on."""
        cell = self.cell(problem)
        code = code_digest(f"{__package__}.one_run")
        return digest(guest.state, str(self.seed), identity(cell), libraries_for(cell.setup), code)

    def jobs(self, guest: Guest) -> list[Job]:
        """For the workflow. A job has at most one part on each problem."""
        packs: list[list[Part]] = []
        left = 0.0
        for problem in guest.problems:
            cell = self.cell(problem)
            start = 0
            while start < cell.runs:
                if left < cell.seconds:
                    packs.append([])
                    left = GUEST_JOB_SECONDS
                count = min(cell.runs - start, max(int(left / cell.seconds), 1))
                packs[-1].append(Part(cell, range(start, start + count)))
                start += count
                left -= count * cell.seconds
        identities = {problem: self.identity(guest, problem) for problem in guest.problems}
        names = [digest(*(f"{identities[cell.problem]} {numbers}" for cell, numbers in parts)) for parts in packs]
        return [Job(f"guest-{name}", parts) for name, parts in zip(names, packs, strict=True)]

    @property
    def all_jobs(self) -> list[Job]:
        return [job for guest in self.guests for job in self.jobs(guest)]
