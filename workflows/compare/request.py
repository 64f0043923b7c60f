"""What is to be compared, and the cells and jobs that it makes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from optrepro.common.sources import digest, numbers_digest
from optrepro.workflows.compare.loading import Optimiser, Source
from optrepro.workflows.declaration.cells import DEFAULT, Cell
from optrepro.workflows.declaration.study import Study
from optrepro.workflows.runs.jobs import JOB_SECONDS, Job, Part, identity
from optrepro.workflows.runs.versions import libraries_for

TIMEOUT = 600.0  # seconds, for one run
SECONDS_PER_EVALUATION = 2e-5


class Guest(NamedTuple):
    """A user's optimiser."""

    name: str
    optimiser: Optimiser | Source
    problems: Sequence[str]
    options: Mapping[str, Any] = {}
    state: str = ""  # a digest of all that its results depend on; empty if we cannot know


def model_of(study: Study, problem: str) -> Cell:
    """The paper's cell whose terms a guest gets."""
    return study.cell(*study.terms[problem][:2])


def guest_cell(study: Study, problem: str) -> Cell:
    """Its name decides a guest's random numbers, and is the same for every guest."""
    model = model_of(study, problem)
    setup = replace(model.setup, result="best", budget=study.terms[problem].budget or model.setup.budget)
    seconds = setup.budget * SECONDS_PER_EVALUATION
    return Cell(f"compare-{study.name}", problem, "guest", DEFAULT, setup, model.runs, seconds)


class Request(NamedTuple):
    study: Study
    guests: Sequence[Guest]
    runs: int | None  # None is as many as in the reports
    seed: int
    timeout: float | None = TIMEOUT

    @property
    def folder(self) -> str:
        """The name of its page's folder. A user's text never reaches a path as it is."""
        names = "-".join(each.name for each in self.guests)
        plain = re.sub(r"[^A-Za-z0-9_-]+", "_", names)[:40].strip("_-")
        return "-".join(filter(None, [self.study.name, plain, digest(names)[:6] * (plain != names)]))

    @property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(problem for guest in self.guests for problem in guest.problems))

    def cell(self, problem: str) -> Cell:
        cell = guest_cell(self.study, problem)
        return cell._replace(runs=self.runs or cell.runs)

    def identity(self, guest: Guest, problem: str) -> str:
        """All that the guest's runs on a problem depend on."""
        cell, code = self.cell(problem), numbers_digest(f"{__package__}.running:run_guest")
        return digest(guest.state, str(self.seed), identity(cell), libraries_for(cell.setup), code)

    def jobs(self, guest: Guest) -> list[Job]:
        """For the workflow. No job spans two problems."""
        jobs = []
        for problem in guest.problems:
            cell, name = self.cell(problem), self.identity(guest, problem)
            size = max(int(JOB_SECONDS / cell.seconds), 1)
            for start in range(0, cell.runs, size):
                numbers = range(start, min(start + size, cell.runs))
                jobs.append(Job(f"guest-{digest(name, str(numbers))}", [Part(cell, numbers)]))
        return jobs

    @property
    def all_jobs(self) -> list[Job]:
        return [job for guest in self.guests for job in self.jobs(guest)]
