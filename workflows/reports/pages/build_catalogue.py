"""Gathers a study's catalogue from its evidence, and from whichever optional parts its folder has.

A folder's `page.md.j2` may set these sections:

headline   one short sentence, for the list of papers
finding    two sentences, which open its front page
key        a key to the names in its tables
findings   what follows the claims one by one
fitted     the opening of the page on the fitted version
methods    the notes on the methods
more       the opening of the further experiments
errata     paragraphs of the form `where | what`

Its body holds the reservations, which stand with the claims. If it sets no finding, the body opens the front page.
"""

from collections.abc import Sequence
from typing import Any

from optrepro.common.validation import known
from optrepro.workflows.reports.figures.agreement import AGREEMENT
from optrepro.workflows.reports.pages.catalogue import BEHIND, MORE, PAPERS, TOP, Caption, Catalogue, Place, ending
from optrepro.workflows.reports.pages.errata_table import errata_table
from optrepro.workflows.reports.pages.evidence import Evidence, Picture
from optrepro.workflows.reports.pages.main_claims import MainVerdict, main_verdicts, unjudged
from optrepro.workflows.reports.pages.tallies import Tally
from optrepro.workflows.reports.pages.templating import environment, tidied, wording
from optrepro.workflows.reports.tables import common_tables
from optrepro.workflows.reports.tables.common_tables import Maker
from optrepro.workflows.reports.tables.markdown import escape
from optrepro.workflows.reports.tables.methods import described
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.study.declaration import AS_FITTED, Study
from optrepro.workflows.study.loader import PAPERS as SHIPPED_PAPERS

TEMPLATE = "page.md.j2"
SECTIONS = ("headline", "finding", "key", "findings", "fitted", "methods", "more", "errata")  # that a template may set


def _sections(ev: Evidence, main: Sequence[MainVerdict]) -> dict[str, str]:
    home = ev.study.home
    if not (home.folder / TEMPLATE).is_file():
        return dict.fromkeys(("summary", *SECTIONS), "")
    context: dict[str, Any] = {"ev": ev, "value": ev.value, "claims": ev.claims, "tables": ev.tables, "sample": ev}
    context["main"] = main
    with home.blamed():
        context |= home.part("tables", "facts", lambda ev: {})(ev)
        filled = environment(home.folder).get_template(TEMPLATE).make_module(context)
    texts = {name: text for name, text in vars(filled).items() if isinstance(text, str)}  # not its other variables
    return {"summary": tidied(filled)} | {name: tidied(texts.get(name, "")) for name in SECTIONS}


def paper_tables(study: Study) -> dict[str, Maker]:
    own = study.home.part("tables", "TABLES")
    return common_tables.plain_tables(study) if own is None and study.source else dict(own or {})


def makers(study: Study) -> dict[str, tuple[Place, Maker]]:
    """Where each table stands and what makes it, by its id. The errata follow these."""
    found: dict[str, tuple[Place, Maker]] = {}
    for reading in dict.fromkeys([study.leading, *study.readings]):
        suffix = ending(study, reading)
        for name, make in paper_tables(study).items():
            found[name + suffix] = Place(PAPERS, reading), make
        if study.source:
            found["conclusions" + suffix] = Place(BEHIND, reading), common_tables.conclusions
            found["whole_tables" + suffix] = Place(BEHIND, reading), common_tables.whole_tables
    for where, listing in ((TOP, "TOP"), (MORE, "MORE")):
        for name, make in study.home.part("tables", listing, {}).items():
            found[name] = Place(where), make
    if study.source:
        found["reading"] = Place(BEHIND), common_tables.reading
    return found


def pictures_of(study: Study) -> list[Picture]:
    own = list(study.home.part("figures", "PICTURES", ()))
    return [AGREEMENT, *own] if study.source else own


def _main_sentence(claim: MainVerdict) -> str:
    verdicts = [outcome.verdict for outcome in claim.outcomes.values()]
    if AS_FITTED in claim.outcomes:
        verdicts = [f"{outcome.verdict} with the methods {label}" for label, outcome in claim.outcomes.items()]
    return f'Its main claim, "{escape(claim.says)}", is {", and ".join(verdicts)}.'


def _openings(ev: Evidence, prose: dict[str, str], main: Sequence[MainVerdict]) -> dict[str, str]:
    """Where the folder has none, the verdict on its main claim serves, or its body, or a count of its verdicts."""
    body = prose["summary"]
    headline = prose["headline"] or (_main_sentence(main[0]) if main else "")
    counted = Tally.of(ev.study, ev.judgement, ev.study.leading).text
    openings = {"headline": " ".join((headline or prose["finding"] or body or counted).split())}
    if not prose["finding"]:
        openings |= {"finding": f"{headline}\n\n{body}".strip() or counted, "summary": ""}
    return openings


def _tables(ev: Evidence, wanted: dict[str, tuple[Place, Maker]]) -> dict[str, Table]:
    study = ev.study
    views = {reading: ev.under(reading) for reading in study.readings}
    tables = {}
    for name, (place, make) in wanted.items():
        with study.home.blamed():
            table = make(views[place.reading])
        if name != "reading":  # that one speaks of the paper's own methods, and shows no runs
            table = described(table, study, place.reading, [guest.name for guest in ev.guests])
        tables[name] = table
    return tables


def catalogue_of(ev: Evidence, statistics: Statistics) -> Catalogue:
    study = ev.study
    main = main_verdicts(study, ev.judgement)
    prose = _sections(ev, main)
    written_errata = prose.pop("errata")
    wanted = makers(study)
    tables = _tables(ev, wanted)
    places = {name: place for name, (place, _) in wanted.items()}
    if study.source:
        tables["errata"] = errata_table(ev, written_errata)
        places["errata"] = Place(BEHIND)
    if study.name in SHIPPED_PAPERS:  # of a user's paper we know neither who transcribed it nor who was asked
        prose["about"] = wording("about")
    prose |= _openings(ev, prose, main)
    pictures = [Caption(each.name, each.title, each.caption, list(each.figures)) for each in pictures_of(study)]
    shown = [*paper_tables(study), *(each.name for each in pictures)]
    return Catalogue(
        study=statistics.study,
        seed=statistics.seed,
        quick=statistics.quick,
        digest=statistics.digest,
        prose=prose,
        pictures=pictures,
        places=places,
        tables=tables,
        judgement=ev.judgement,
        main=main,
        unjudged=unjudged(study),
        first=[
            known(f"table or picture of {study.name}", name, shown) for name in study.home.part("tables", "FIRST", ())
        ],
    )
