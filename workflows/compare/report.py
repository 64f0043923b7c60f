"""The page of a comparison: the findings, the plots, the summaries, the paper's tables with the guests, the tests."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.workflows.compare import convergence, ecdf, run_files, tables
from optrepro.workflows.compare.across_problems import GUEST, Entrant
from optrepro.workflows.compare.contest import Contest, outcomes_of
from optrepro.workflows.compare.contrasts import SUGGESTED_RUNS, UNDECIDED, Pair, runs_needed
from optrepro.workflows.compare.guest_runs import Results
from optrepro.workflows.compare.labels import options_label
from optrepro.workflows.compare.paper_side import Reference
from optrepro.workflows.compare.paper_tables import tables_with_guests
from optrepro.workflows.compare.request import Request
from optrepro.workflows.files import write_folder
from optrepro.workflows.reports import page as sections
from optrepro.workflows.reports.figures import drawing
from optrepro.workflows.reports.pages import templating
from optrepro.workflows.reports.pages.catalogue import MORE, PAPERS, TOP, Caption, Catalogue, Place
from optrepro.workflows.reports.site.html_page import html_files
from optrepro.workflows.reports.tables import views
from optrepro.workflows.reports.tables.citing import Citation
from optrepro.workflows.reports.tables.methods import changes_note
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.study import loader
from optrepro.workflows.study.cells import DEFAULT

# What one comparison writes and the next may not, so that the older file must go.
OPTIONAL = ("ecdf.png", *(f"{name}.{end}" for name in ("ranks", "signed_ranks", "ert") for end in ("csv", "tex")))


class Page(NamedTuple):
    contest: Contest
    catalogue: Catalogue  # without the paper's tables in which no guest appears
    files: Mapping[str, str]
    plots: Mapping[str, bytes]  # by the names of their files
    findings: list[str]
    faults: list[str]


def _line(text: object) -> str:
    return " ".join(str(text).split())


def _needed(pairs: Sequence[Pair], tests: int, both_grow: bool = False) -> int | None:
    """The runs that would decide a comparison, if none is decided."""
    return runs_needed(pairs, tests, both_grow) if set(outcomes_of(pairs)) == {UNDECIDED} else None


def _finding(contest: Contest, name: str) -> str:
    own = [each for each in contest.pairs if each.guest == name]
    others = []
    for other in dict.fromkeys(each.rival for each in contest.among_guests if each.guest == name):
        met = [each for each in contest.among_guests if (each.guest, each.rival) == (name, other)]
        others.append((other, outcomes_of(met), _needed(met, len(contest.among_guests), both_grow=True)))
    text = templating.render(
        "compare_finding.txt",
        name=name,
        study=contest.study,
        is_shipped=contest.study.name in loader.PAPERS,
        reading=DEFAULT,
        changed=[each for each in own if each.opponent and each.opponent.method.changes],
        scores=contest.scores(name),
        is_undecided=set(outcomes_of(own)) == {UNDECIDED},
        needed=_needed(own, len(contest.pairs)),
        most=SUGGESTED_RUNS[-1],
        entrant=Entrant(name, name, GUEST),
        rankings=contest.rankings,
        others=others,
        results=contest.results[name],
    )
    return _line(text)


def _own_tables(contest: Contest) -> tuple[dict[str, Table], dict[str, Table]]:
    """The summaries, and the tables of every test. Their methods carry their marks already."""
    summaries = {
        "ranks": tables.ranks_table(contest),
        "signed_ranks": tables.signed_ranks_table(contest),
        "ert": tables.running_times_table(contest),
        "runs": tables.runs_table(contest),
    }
    details = {}
    if contest.among_guests:
        details["between"] = tables.tests_table("the guests against each other", "the other", contest.among_guests)
    details["tests"] = tables.tests_table(
        "every comparison with the paper's methods", "the paper's method", contest.pairs
    )

    def with_footnote(table: Table) -> Table:
        texts = {*table.entries, *(header for block in table.blocks for header in block.headers)}
        labels = {each.label: each.method for own in contest.reference.opponents.values() for each in own}
        labels |= {each.shown: each for each in labels.values()}
        changed = {each.name: each for label, each in labels.items() if label in texts and each.changes}
        return table._replace(changed=list(changed), changes=changes_note(changed.values()))

    return (
        {name: with_footnote(each) for name, each in summaries.items() if each},
        {name: with_footnote(each) for name, each in details.items()},
    )


def _prose(contest: Contest, **facts: Any) -> dict[str, str]:
    facts |= {
        "contest": contest,
        "request": contest.request,
        "reading": DEFAULT,
        "is_shipped": contest.study.name in loader.PAPERS,
        "changes": changes_note(contest.reference.methods.values()),
        "sizes": sorted({len(each) for own in contest.samples.values() for each in own.values()}),
        "options_label": options_label,
    }
    module = templating.environment().get_template("compare_prose.md.j2").make_module(facts)
    return {name: templating.tidied(each) for name, each in vars(module).items()}


def page_of(request: Request, reference: Reference, results: Sequence[Results], with_runs: bool = True) -> Page:
    """`results` has an item for each guest. With `with_runs`, the files include the guests' runs themselves."""
    contest = Contest(request, reference, results)
    study, stored = request.study, reference.statistics
    findings = [_finding(contest, name) for name in contest.results]
    faults = [f"{name}, {account}" for name, each in contest.results.items() for account in each.faults]
    ecdf_panels = ecdf.panels_of(contest)
    text = _prose(contest, findings=findings, faults=faults, ecdf_panels=ecdf_panels, with_runs=with_runs)

    pictures, drawers = [], []
    if ecdf_panels:
        pictures.append(Caption("ecdf", "Runtime ECDF", _line(text["ecdf_caption"]), []))
        drawers.append(partial(ecdf.draw, contest, ecdf_panels))
    pictures.append(Caption("convergence", "Convergence", _line(text["convergence_caption"]), []))
    drawers.append(partial(convergence.draw, contest))
    plots = {
        f"{each.name}.png": drawing.render(draw, ["png"])["png"] for each, draw in zip(pictures, drawers, strict=True)
    }

    summaries, details = _own_tables(contest)
    papers, idle = tables_with_guests(contest, text["own_measures"])
    parts = {TOP: summaries, PAPERS: papers, MORE: details}
    places = {name: Place(part) for part, own in parts.items() for name in own}
    captioned = {
        name: table._replace(caption=_line(f"{table.caption} {text['beside']}"))
        for own in parts.values()
        for name, table in own.items()
    }
    prose = {"title": text["title"], "summary": text["summary"], "findings": text["how_to_read"]}
    whole = Catalogue(
        study.name, stored.seed, stored.quick, stored.digest, prose, pictures, places, captioned, reference.judgement
    )
    shown_tables = {name: each for name, each in captioned.items() if name not in idle}
    # The HTML page carries the details of each verdict that it is given, and a paper may have over a thousand.
    verdicts = [verdict for table in shown_tables.values() for verdict in table.verdicts]
    shown = whole._replace(tables=shown_tables, judgement=replace(whole.judgement, verdicts=verdicts))

    markdown = templating.render("compare.md", catalogue=shown, legend=views.legend, environment=environment().values())
    files = Citation(study, whole).files("compare") | {"README.md": markdown}
    if with_runs:
        files |= run_files.run_files(contest)
    return Page(contest, shown, files, plots, findings, faults)


def write(page: Page, folder: Path, html: bool = True) -> None:
    files: dict[str, str | bytes] = {**page.files, **page.plots}
    shutil.rmtree(folder / run_files.IOHPROFILER, ignore_errors=True)  # its readers take all that the folder holds
    write_folder(folder, files)
    for name in set(OPTIONAL) - set(files):
        (folder / name).unlink(missing_ok=True)
    if html:
        prose = page.catalogue.prose
        figures = [sections.FigureSection(each.name, each.title, each.caption) for each in page.catalogue.pictures]
        shown = [sections.TableSection(name, table) for name, table in page.catalogue.tables.items()]
        whole = sections.Page(prose["title"], [prose["summary"], prose["findings"], *figures, *shown])
        write_folder(folder, html_files(whole, files))
