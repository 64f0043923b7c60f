"""The committed report of how the papers' methods stand against today's libraries.

The Snakefile imports this module, so all that is slow to load is imported where it is used.
"""

import shutil
from contextlib import closing
from typing import TYPE_CHECKING

from optrepro.common.sources import code_digest, digest, libraries_of
from optrepro.workflows.compare.guest_runs import GuestRuns, Runner
from optrepro.workflows.compare.guest_source import PEERS, Source
from optrepro.workflows.compare.request import Guest, Request
from optrepro.workflows.files import csv_text, write_folder
from optrepro.workflows.reports.pages import templating
from optrepro.workflows.runs.collection import StoredRuns, execute, named
from optrepro.workflows.runs.jobs import Job
from optrepro.workflows.runs.peer_names import MODULE, PREFIX, peer_reference
from optrepro.workflows.runs.versions import versions
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.loader import PAPERS, load_study

if TYPE_CHECKING:
    from optrepro.workflows.compare.contest import Contest
    from optrepro.workflows.reports.page import Page

RUNS = 15
QUICK_RUNS = 2
STUDIES = [study for study in map(load_study, PAPERS) if study.peers]
FILES = ("README.md", "summary.csv", *(f"{study.name}/README.md" for study in STUDIES))

# The name on the pages of each example in peers.py. The template says how each is run.
NAMES = {
    "scipy_de": "SciPy's DE",
    "scipy_lbfgsb": "SciPy's L-BFGS-B",
    "pycma": "pycma",
    "cma_margin": "CMA-ES with margin",
    "pymoo_nsga2": "pymoo's NSGA-II",
}
EXAMPLES = {name: example for example, name in NAMES.items()}


def _versions(*examples: str) -> str:
    """Of the libraries that they import, which must be installed."""
    return versions(tuple(sorted({name for each in examples for name in libraries_of(peer_reference(PREFIX + each))})))


def requests(scale: Scale) -> list[Request]:
    """The comparison to be made on each paper. It has no timeout: a result must not depend on the machine's load."""
    runs = scale.times * (QUICK_RUNS if scale.quick else RUNS)
    found = []
    for study in STUDIES:
        guests = []
        for example, problems in study.peers.items():
            state = digest(example, str(runs), code_digest(MODULE), _versions(example))
            guests.append(Guest(NAMES[example], Source(PEERS, example), list(problems or study.terms), state=state))
        found.append(Request(study, guests, runs, scale.seed, timeout=None))
    return found


def jobs(scale: Scale) -> list[tuple[Job, Request, Guest]]:
    """One for each library on each problem."""
    return [
        (request.job(guest, problem), request, guest)
        for request in requests(scale)
        for guest in request.guests
        for problem in guest.problems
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
    planned = jobs(scale)
    job = named((each for each, _, _ in planned), name)
    request, guest = next((request, guest) for each, request, guest in planned if each is job)
    with closing(Runner(request, guest._replace(optimiser=Source(PEERS, EXAMPLES[guest.name]).load()))) as runner:
        execute(job, scale.seed, runner.run_cell)


def _contest(request: Request) -> "Contest":
    from optrepro.workflows.compare.contest import Contest
    from optrepro.workflows.compare.paper_side import reference_for

    results = []
    for guest in request.guests:
        stored = StoredRuns(request.job(guest, problem) for problem in guest.problems)
        results.append(GuestRuns({problem: stored[request.cell(problem).key] for problem in guest.problems}))
    return Contest(request, reference_for(request), results)


def _summary_row(contest: "Contest", guest: Guest) -> dict[str, object]:
    """Better means that the library is. The first counts pool all the paper's methods; the later ones do not."""
    from optrepro.workflows.contrasts.pairs import BETTER, OUTCOMES, WORSE

    pooled = [each.outcome for each in contest.pairs_of(guest.name)]
    row: dict[str, object] = {
        "paper": contest.study.name,
        "library": EXAMPLES[guest.name],
        "comparisons": len(pooled),
        "better": pooled.count(BETTER),
        "worse": pooled.count(WORSE),
        "library_name": guest.name,
        "problems": len(guest.problems),
        "runs": contest.request.runs,
        "changed": int(contest.met_changed_methods(guest.name)),
    }
    for group, (methods, outcomes) in contest.scores(guest.name).items():
        row |= {f"{group}_methods": len(methods), f"{group}_comparisons": outcomes.total()}
        row |= {f"{group}_{outcome}": outcomes[outcome] for outcome in OUTCOMES}
    return row | {"version": contest.version}


def _front_page(contests: list["Contest"], scale: Scale) -> "Page":
    from optrepro.workflows.compare.tables import counts_table
    from optrepro.workflows.reports.page import Heading, Page, Section, TableSection

    examples = [example for example in NAMES if any(example in study.peers for study in STUDIES)]
    facts = {"contests": contests, "scale": scale, "examples": examples, "versions": _versions(*examples)}
    prose = vars(templating.environment().get_template("peers.md.j2").make_module(facts | {"names": NAMES}))
    sections: list[Section] = [templating.tidied(prose["finding"]), templating.tidied(prose["opening"])]
    for contest in contests:
        about = templating.tidied(prose["about"](contest))
        sections.append(TableSection(f"counts-{contest.study.name}", counts_table(contest), lead=about))
    sections += [Heading("How the libraries were run"), templating.tidied(prose["method"])]
    return Page("The papers' methods against today's libraries", sections)


def publish_peers(scale: Scale) -> None:
    """Write a page for each paper, the page that leads to them, and its counts as CSV.

    What the site needs of them also goes to `peers` among the results, to be stored as `reference/peers`.
    """
    from optrepro.workflows.compare.report import files_of, finding_on, page_of
    from optrepro.workflows.reports.site import libraries

    contests = [_contest(request) for request in requests(scale)]
    pages = {"": _front_page(contests, scale)}
    for contest in contests:
        findings = [finding_on(contest, name) for name in contest.guests]
        pages[contest.study.name] = page_of(contest, findings, with_runs=False)
    files = {folder: files_of(page, scale.quick) for folder, page in pages.items()}
    rows = [_summary_row(contest, guest) for contest in contests for guest in contest.request.guests]
    files[""]["summary.csv"] = csv_text([list(rows[0]), *(list(row.values()) for row in rows)])

    reports, for_site = scale.reports / libraries.FOLDER, scale.folder / libraries.FOLDER
    for folder in (reports, for_site):
        shutil.rmtree(folder, ignore_errors=True)
    for name, page in pages.items():
        kept = {file: content for file, content in files[name].items() if file.endswith((".png", "summary.csv"))}
        write_folder(for_site / name, kept | {libraries.FILE: libraries.page_json(page)})
        write_folder(reports / name, files[name])
