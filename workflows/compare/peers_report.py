"""The committed report of how the papers' methods stand against today's libraries."""

import importlib.metadata
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.compare.interface import run_in_workflow
from optrepro.workflows.compare.report import publish
from optrepro.workflows.compare.request import entrant_of, request_of
from optrepro.workflows.files import write_file
from optrepro.workflows.papers.ivorra2015.declaration import SMALL
from optrepro.workflows.reports.markdown import escape
from optrepro.workflows.reports.overview import short_name
from optrepro.workflows.reports.pages import document
from optrepro.workflows.reports.wording import bullets
from optrepro.workflows.runs.versions import versions
from optrepro.workflows.scale import Scale

RUNS = 15
LIBRARIES = ("scipy", "cma", "cmaes", "pymoo")

# For each paper, the examples and their problems; None is all of them.
FIELD: dict[str, dict[str, list[str] | None]] = {
    "hansen2011": {"pycma": None, "cma_margin": None},
    "ivorra2015": {"scipy_de": list(SMALL), "scipy_lbfgsb": list(SMALL)},
    "marco1999": {
        "scipy_de": ["rastrigin_n20"],
        "pycma": ["rastrigin_n20", "keane_n20"],
        "pymoo_nsga2": ["poloni_n2", "poloni_constrained_n2", "quagliarella_n30"],
    },
    "montiel2012": {"pycma": None, "scipy_lbfgsb": ["sphere", "schwefel_d10"]},
}


def publish_peers(scale: Scale, cores: int) -> None:
    try:
        libraries = versions(LIBRARIES)
    except importlib.metadata.PackageNotFoundError as error:
        raise InputError(
            f"{error.name} is not installed; the target peers needs the extra `peers` (`make peers` installs it)"
        ) from None
    folder = scale.reports / "peers"
    paragraphs = [
        "# The papers' methods against today's libraries",
        f"Each library runs {2 if scale.quick else RUNS} times on each problem under the paper's protocol, with its "
        "own defaults. A comparison is one problem and one of the paper's methods, in our reconstruction. With so "
        "few runs, and a correction for many tests, only large differences are decided. The libraries are slow on "
        "the largest problems, which are left out.",
    ]
    for paper, field in FIELD.items():
        entrants = [entrant_of(f"peers:{name}", paper, None, problems) for name, problems in field.items()]
        request = request_of(paper, entrants, 2 if scale.quick else RUNS, scale.seed)
        result = publish(request, run_in_workflow(request, Path(), cores), folder / paper)
        paragraphs += bullets(
            f"## [{short_name(paper)}]({paper}/README.md)", map(escape, result.findings + result.faults)
        )
    write_file(
        folder / "README.md",
        document([*paragraphs, "## Provenance", f"{libraries}; master seed {scale.seed}."]),
    )
