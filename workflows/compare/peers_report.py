"""The committed report of how the papers' methods stand against today's libraries.

The Snakefile imports this module, so all that is slow to load is imported where it is used.
"""

import shutil
from typing import TYPE_CHECKING

from optrepro.common.sources import code_digest, digest
from optrepro.workflows.compare.guest_source import PEERS, Source, example_libraries
from optrepro.workflows.compare.request import Guest, Request
from optrepro.workflows.files import Stored, csv_text, write_file, write_folder
from optrepro.workflows.reports.pages import templating
from optrepro.workflows.runs.collection import StoredRuns, named
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.storage import save_runs
from optrepro.workflows.runs.versions import versions
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.loader import PAPERS, load_study

if TYPE_CHECKING:
    from optrepro.workflows.compare.report import Page

RUNS = 15
QUICK_RUNS = 2
STUDIES = [study for study in map(load_study, PAPERS) if study.peers]
FILES = ("README.md", "summary.csv", *(f"{study.name}/README.md" for study in STUDIES))

# The name of each example on the pages, and how it is run.
LIBRARIES = {
    "scipy_de": ("SciPy's DE", "differential evolution, restarted whenever its population has converged"),
    "scipy_lbfgsb": (
        "SciPy's L-BFGS-B",
        "a quasi-Newton method, restarted from random points; its finite differences count as evaluations",
    ),
    "pycma": ("pycma", "one run of CMA-ES without restarts, told of any integer variables"),
    "cma_margin": ("CMA-ES with margin", "one run, from the cmaes package"),
    "pymoo_nsga2": ("pymoo's NSGA-II", "with a population of 40"),
}


def _guest(example: str, problems: list[str]) -> Guest:
    state = digest(example, code_digest(f"{__package__}.peers"), versions(example_libraries(example)))
    return Guest(LIBRARIES[example][0], Source(PEERS, example), problems, state=state)


def _example(guest: Guest) -> str:
    assert isinstance(guest.optimiser, Source)
    return guest.optimiser.function


def _runs(scale: Scale) -> int:
    return scale.times * (QUICK_RUNS if scale.quick else RUNS)


def requests(scale: Scale) -> list[Request]:
    """The comparison to be made on each paper."""
    return [
        Request(
            study,
            [_guest(name, list(problems or study.terms)) for name, problems in study.peers.items()],
            _runs(scale),
            scale.seed,
            timeout=None,  # a committed result must not depend on the machine's load
        )
        for study in STUDIES
    ]


def state() -> list[str]:
    """All that the pages depend on, but for the libraries' runs."""
    own = [f"{study.home.package}.{part}" for study in STUDIES for part in ("study", "tables") if study.home.has(part)]
    files = [*sorted(templating.FOLDER.glob("*.j2")), *(study.home.published for study in STUDIES)]
    files += [path for study in STUDIES for path in (study.home.reference.statistics, study.home.reference.verdicts)]
    contents = digest(*(path.read_bytes().hex() for path in files if path.is_file()))
    return [code_digest(__name__, *own), contents, versions(("scipy", "matplotlib", "pillow", "jinja2"))]


def run_peer(scale: Scale, name: str) -> None:
    """Make the runs of one job. It is a process of its own already, so it needs no worker."""
    from optrepro.workflows.compare.one_run import run_guest, warm_up

    owners = [(each, guest, job) for each in requests(scale) for guest in each.guests for job in each.jobs(guest)]
    job = named((job for *_, job in owners), name)
    request, guest = next((each, guest) for each, guest, other in owners if other is job)
    optimiser = Source(PEERS, _example(guest)).load()
    runs: dict[str, list[Run]] = {}
    for cell, numbers in job.parts:
        warm_up(request.study.home.address, cell.problem)
        for number in numbers:
            run = run_guest(request.turn(cell.problem, number), optimiser, {}, request.timeout)
            runs.setdefault(cell.key, []).append(run)
    save_runs(job.path, runs)


def _summary_row(page: "Page", guest: Guest, runs: int) -> dict[str, object]:
    """Better means that the library is. The first counts pool all the paper's methods; the later ones do not."""
    from optrepro.workflows.compare.contest import outcomes_of
    from optrepro.workflows.compare.contrasts import OUTCOMES

    pairs = [each for each in page.contest.pairs if each.guest == guest.name]
    pooled = outcomes_of(pairs)
    row: dict[str, object] = {
        "paper": page.contest.study.name,
        "library": _example(guest),
        "comparisons": pooled.total(),
        "better": pooled["better"],
        "worse": pooled["worse"],
        "library_name": guest.name,
        "problems": len(guest.problems),
        "runs": runs,
        "changed": int(any(each.opponent and each.opponent.method.changes for each in pairs)),
    }
    for group, (methods, outcomes) in page.contest.scores(guest.name).items():
        row |= {f"{group}_methods": len(methods), f"{group}_comparisons": outcomes.total()}
        row |= {f"{group}_{outcome}": outcomes[outcome] for outcome in OUTCOMES}
    return row


def _store_for_site(page: "Page", stored: Stored) -> None:
    """Without the paper's own tables, which the site has already and which need its verdicts."""
    from optrepro.workflows.reports.pages.catalogue import PAPERS as PAPERS_TABLES

    catalogue = page.catalogue
    places = {name: place for name, place in catalogue.places.items() if place.part != PAPERS_TABLES}
    tables = {name: catalogue.tables[name] for name in places}
    write_file(stored.tables, catalogue._replace(places=places, tables=tables).text())
    write_folder(stored.figures, page.plots)


def publish_peers(scale: Scale) -> None:
    """Write a page for each paper, the page that leads to them, and its counts as CSV.

    What the site needs of them also goes to `peers` among the results, to be stored as `reference/peers`.
    """
    from optrepro.workflows.compare import report
    from optrepro.workflows.compare.guest_runs import Results
    from optrepro.workflows.compare.paper_side import reference_for, stored_statistics

    pages = []
    for request in requests(scale):
        results = []
        for guest in request.guests:
            stored = StoredRuns(request.jobs(guest))
            results.append(Results({each: stored[request.cell(each).key] for each in guest.problems}))
        reference = reference_for(request, stored_statistics(request))
        pages.append(report.page_of(request, reference, results, with_runs=False))
    guests = [(page, guest) for page in pages for guest in page.contest.request.guests]
    rows = [_summary_row(page, guest, _runs(scale)) for page, guest in guests]
    examples = dict.fromkeys(_example(guest) for _, guest in guests)
    front = templating.render(
        "peers.md",
        pages=pages,
        scale=scale,
        runs=_runs(scale),
        libraries=[LIBRARIES[each] for each in examples],
        versions=versions(tuple(sorted({library for each in examples for library in example_libraries(each)}))),
    )
    shared = {"README.md": front, "summary.csv": csv_text([list(rows[0]), *(list(row.values()) for row in rows)])}

    for_site = scale.folder / "peers"
    shutil.rmtree(for_site, ignore_errors=True)
    for page in pages:
        name = page.contest.study.name
        report.write(page, scale.reports / "peers" / name, html=False)
        _store_for_site(page, Stored(for_site, name))
    write_folder(for_site, shared)
    write_folder(scale.reports / "peers", shared)
