"""The page of a comparison: the findings, the plots, the summaries, the paper's tables with the guests, the tests."""

from collections.abc import Sequence
from functools import partial

from optrepro.workflows.compare import convergence, ecdf, tables
from optrepro.workflows.compare.contest import Contest, outcomes_of
from optrepro.workflows.compare.labels import options_label
from optrepro.workflows.compare.paper_tables import tables_with_guests
from optrepro.workflows.contrasts.pairs import SUGGESTED_RUNS, UNDECIDED, Pair, runs_needed
from optrepro.workflows.contrasts.scoring import GUEST, Algorithm
from optrepro.workflows.files import csv_text
from optrepro.workflows.reports.page import FigureSection, Heading, Page, Section, TableSection
from optrepro.workflows.reports.page_files import page_files
from optrepro.workflows.reports.pages import templating
from optrepro.workflows.reports.tables.captions import sentences
from optrepro.workflows.reports.tables.csv_views import csv_rows
from optrepro.workflows.reports.tables.markdown import escape
from optrepro.workflows.reports.tables.methods import changes_note
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.reports.tables.views import BOTH, grids, legend
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.study import loader


def _line(text: str) -> str:
    return " ".join(text.split())


def _needed(pairs: Sequence[Pair], tests: int) -> int | None:
    """The runs that would decide a comparison, if none is decided."""
    return runs_needed(pairs, tests) if set(outcomes_of(pairs)) == {UNDECIDED} else None


def finding_on(contest: Contest, name: str) -> str:
    own = contest.pairs_of(name)
    others = []
    for other in contest.guests:
        if met := [each for each in contest.among_guests if (each.guest.label, each.opponent.label) == (name, other)]:
            others.append((other, outcomes_of(met), _needed(met, len(contest.among_guests))))
    text = templating.render(
        "compare_finding.txt",
        name=name,
        contest=contest,
        is_shipped=contest.study.name in loader.PAPERS,
        is_undecided=set(outcomes_of(own)) == {UNDECIDED},
        needed=_needed(own, len(contest.pairs)),
        most=SUGGESTED_RUNS[-1],
        algorithm=Algorithm(name, name, GUEST),
        others=others,
    )
    return _line(text)


def _table_sections(named: dict[str, Table | None], text: dict[str, str], warning: str = "") -> list[Section]:
    sections: list[Section] = []
    for name, table in named.items():
        if table is not None:
            table = table._replace(caption=sentences(warning, table.caption, _line(text["runs"])))
            stars = text["marks"] if table.changes else ""
            key = sentences(table.caption, table.terms, legend(grids(table, BOTH)), stars)
            sections.append(TableSection(name, table, lead=escape(key), notes=escape(table.note)))
    return sections


def page_of(contest: Contest, findings: Sequence[str], with_runs: bool = True) -> Page:
    """With `with_runs`, it links to the files of the guests' runs."""
    ecdf_panels = ecdf.panels_of(contest)
    facts = {
        "contest": contest,
        "is_shipped": contest.study.name in loader.PAPERS,
        "changes": changes_note(contest.reference.methods.values()),
        "sizes": sorted({len(runs) for each in contest.results.values() for runs in each.runs.values()}),
        "options_label": options_label,
        "ecdf_panels": ecdf_panels,
        "with_runs": with_runs,
        "environment": environment().values(),
    }
    prose = templating.environment().get_template("compare_prose.md.j2").make_module(facts)
    text = {name: templating.tidied(each) for name, each in vars(prose).items()}

    figures = []
    if ecdf_panels:
        draw = partial(ecdf.draw, contest, ecdf_panels)
        figures.append(FigureSection("ecdf", "Runtime ECDF", _line(text["ecdf_caption"]), draw))
    draw = partial(convergence.draw, contest)
    figures.append(FigureSection("convergence", "Convergence", _line(text["convergence_caption"]), draw))
    sections = [
        text["banner"],
        *map(escape, findings),
        text["faults"],
        *figures,
        *_table_sections(tables.summaries(contest), text),
        Heading("How the comparison was made"),
        text["method"],
        *_table_sections({**tables_with_guests(contest)}, text, text["own_measures"]),
        *_table_sections(tables.all_tests(contest), text),
        text["origin"],
    ]
    return Page(text["title"], sections)


def files_of(page: Page, quick: bool = False) -> dict[str, str | bytes]:
    """Its tables' CSV files have the columns of a paper's, in which scripts look their numbers up."""
    released = {f"{each.name}.csv": csv_text(csv_rows(each.table)) for each in page.tables}
    return page_files(page, ["png"], quick) | released
