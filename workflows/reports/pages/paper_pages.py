"""A study's pages, from its stored catalogue. The first has the tables and figures, and the others the reservations."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from optrepro.workflows.files import read_json
from optrepro.workflows.reports.page import FigureSection, Folded, Heading, Page, Section, TableSection
from optrepro.workflows.reports.pages.catalogue import MORE, PAPERS, TOP, Caption, Catalogue, ending
from optrepro.workflows.reports.pages.claim_sections import each_claim, main_table, unjudged_claims
from optrepro.workflows.reports.pages.tallies import Tally, verdict_sentence
from optrepro.workflows.reports.pages.templating import render, wording
from optrepro.workflows.reports.tables.captions import inferred_text, repaired_text, runs_text, sentences, whole_verdict
from optrepro.workflows.reports.tables.markdown import escape
from optrepro.workflows.reports.tables.methods import changes_note, methods_of
from optrepro.workflows.reports.tables.numbers import capitalised, listed
from optrepro.workflows.reports.tables.views import BOTH, FULL, grids, legend, value_notes
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.study.declaration import AS_FITTED, Source, Study
from optrepro.workflows.verdicts.record import CONCLUSIONS

STARS = "\\* The rerun's method is not as published; see [the notes on the methods](choices.md)."
MOST_OPEN_WORDS = 40  # of the notes on single values; longer ones are folded away


def _other_readings(study: Study) -> list[str]:
    return [reading for reading in study.readings if reading != study.leading]


def _further_pages(study: Study) -> dict[str, str]:
    """The text of the front page's link to each, by its name."""
    pages = {"claims": "Each claim"}
    for reading in _other_readings(study):
        is_fitted = study.version_of(reading) == AS_FITTED
        title = "A version fitted to the tables" if is_fitted else f"The version {reading}"
        pages[ending(study, reading).removeprefix("-")] = title
    pages |= {"agreement": "Agreement", "intervals": "Intervals and reasons", "choices": "Our choices"}
    if study.home.reference.search.exists():
        pages["search"] = "The search for a fit"
    if study.home.part("tables", "MORE"):
        pages["more"] = "Further experiments"
    return pages | {"errata": "Errata"}


def page_names(study: Study) -> list[str]:
    if not study.source:
        return ["README"]
    return ["README", *_further_pages(study), *(f"intervals{ending(study, each)}" for each in _other_readings(study))]


def banner(catalogue: Catalogue) -> str:
    if catalogue.quick:
        return "> **Quick scale: not for citing.** These verdicts rest on very few runs, and are unreliable."
    if catalogue.seed != MASTER_SEED:
        return f"> These runs used master seed {catalogue.seed}. The tables to cite use seed {MASTER_SEED}."
    return ""


def _citation(source: Source) -> str:
    authors = listed([" ".join(reversed(name.split(", ", 1))) for name in source.authors])
    address = f"https://doi.org/{source.fields['doi']}" if "doi" in source.fields else source.fields.get("url")
    title = f"[*{escape(source.title)}*](<{address}>)" if address else f"*{escape(source.title)}*"
    return f"{escape(authors)}. {title}. {escape(', '.join(filter(None, [source.venue, str(source.year)])))}."


def _figure_links(pictures: Iterable[Caption]) -> list[str]:
    """A link for each stretch of the paper's numbers that one picture stands for."""
    drawn_in = {number: picture.name for picture in pictures for number in picture.figures}
    links = []
    for first, name in sorted(drawn_in.items()):
        if drawn_in.get(first - 1) != name:
            last = first
            while drawn_in.get(last + 1) == name:
                last += 1
            links.append(f"[{first}](#{name})" if last == first else f"[{first}–{last}](#{name})")
    return links


def _as_list(note: str) -> str:
    """The note on changed methods, with an item for each group of methods."""
    opening, *groups = re.split(r"(?<=\.) (?=In )", escape(note))
    return "\n".join([opening, "", *(f"- {group}" for group in groups)])


class StudyPages(NamedTuple):
    study: Study
    catalogue: Catalogue

    def prose(self, name: str) -> str:
        return self.catalogue.prose.get(name, "")

    def version(self, reading: str) -> str:
        """Such as "the methods as described"."""
        label = self.study.version_of(reading)
        return f"the methods {label}" if reading in self.study.versions.values() else f"the version {label}"

    def table(self, name: str, view: str = BOTH) -> TableSection:
        """Under it stand its verdict and what is needed to read it. The rest is folded away."""
        study, judgement, table = self.study, self.catalogue.judgement, self.catalogue.tables[name]
        verdict = escape(verdict_sentence(study, judgement, table))
        key = escape(sentences(table.caption, table.terms, legend(grids(table, view))))
        stars = STARS if table.changes and study.source else ""
        whole = whole_verdict(table, judgement)
        direction = f"{capitalised(whole.direction)}." if whole and whole.direction else ""
        runs = f"The rerun has {runs_text(table)}." if table.all_runs else ""
        notes = [sentences(direction, runs, inferred_text(table), repaired_text(table)), table.note]
        under = [f"**{verdict}**" if verdict else "", sentences(key, stars)]
        for note in value_notes(table):
            if len(note.split()) <= MOST_OPEN_WORDS:
                under.append(escape(note))
            else:
                notes.append(note)
        return TableSection(
            name,
            table,
            view,
            verdict="\n\n".join(filter(None, under)),
            notes="\n\n".join(escape(note) for note in notes if note),
            cite=f"{study.home.typed}/{name}",
        )

    def figure(self, picture: Caption) -> FigureSection:
        return FigureSection(
            picture.name, picture.title, picture.caption, cite=f"{self.study.home.typed}/{picture.name}"
        )

    def page(self, name: str, title: str, sections: Sequence[Section], reading: str | None = None) -> Page:
        catalogue = self.catalogue
        back = "" if name == "README" else "[Back to the tables and figures](README.md)"
        origin = f"Source: optrepro, results `{catalogue.digest}`, master seed {catalogue.seed}."
        title = f"{self.study.short}: {title}" if self.study.source else capitalised(title)
        return Page(title, [banner(catalogue), back, *sections, origin], name, reading)

    def _table_links(self, names: Iterable[str]) -> list[str]:
        """Those to the numbered tables share one word."""
        numbered, others = [], []
        for name in names:
            table = self.catalogue.tables[name]
            if table.label.startswith("Table "):
                numbered.append(f"[{escape(table.label.removeprefix('Table '))}](#{name})")
            else:
                others.append(f"[{escape(table.label or table.heading)}](#{name})")
        return [f"Tables: {' '.join(numbered)}", *others] if numbered else others

    def _own_pictures(self, on_front: bool) -> list[Caption]:
        """Those that the paper does not have go with the further experiments, if there are any."""
        catalogue = self.catalogue
        has_more = bool(catalogue.named(MORE))
        own = (each for each in catalogue.pictures if each.name != "agreement")
        return [each for each in own if on_front == bool(each.figures or each.name in catalogue.first or not has_more)]

    def front(self, source: Source) -> Page:
        study, catalogue = self.study, self.catalogue
        tables, pictures = catalogue.named(PAPERS, study.leading), self._own_pictures(on_front=True)
        shown: dict[str, Section] = {name: self.table(name) for name in tables}
        shown |= {each.name: self.figure(each) for each in pictures}
        order = dict.fromkeys([*(name for name in catalogue.first if name in shown), *shown])
        links = self._table_links(tables)
        if figure_links := _figure_links(pictures):
            links.append(f"Figures: {' '.join(figure_links)}")
        version = f"This page shows {self.version(study.leading)}." if len(study.readings) > 1 or study.fitted else ""
        command = f"optrepro cite {study.home.typed}/{next(iter(tables), 'TABLE')} --format latex"
        how_to_cite = (
            "To put a table in a manuscript, load `booktabs` and `graphicx`, and take its LaTeX link or run "
            f"`{command}`. Add `--view ours` for our numbers alone."
        )
        sections = [
            _citation(source),
            self.prose("finding") or self.prose("headline"),
            " · ".join(links),
            " · ".join(f"[{escape(title)}]({name}.md)" for name, title in _further_pages(study).items()),
            sentences(version, self.prose("key")),
            *(shown[name] for name in order),
            # If a folder names no main claim, nothing else on this page tells how its claims fare.
            *([] if catalogue.main else each_claim(study, catalogue, study.leading)),
            Heading("About these results"),
            self.prose("about"),
            how_to_cite,
        ]
        return self.page("README", study.subject, sections, study.leading)

    def claims(self) -> Page:
        study, catalogue = self.study, self.catalogue
        claims = each_claim(study, catalogue, study.leading)
        is_on_front = " ".join(self.prose("summary").split()) == self.prose("headline")  # up to format 3
        sections = [
            main_table(catalogue.main),
            wording("versions") if catalogue.main and AS_FITTED in study.versions else "",
            "" if is_on_front else self.prose("summary"),
            *(claims or ["No claim in words was tested."]),
            STARS if any("\\*" in each for each in claims if isinstance(each, str)) else "",
            wording("several_tests") if claims else "",
            self.prose("findings"),
            *unjudged_claims(catalogue),
        ]
        return self.page("claims", "its claims", sections)

    def other_version(self, reading: str) -> Page:
        study, catalogue = self.study, self.catalogue
        is_fitted = study.version_of(reading) == AS_FITTED
        tables = catalogue.named(PAPERS, reading)
        intervals = f"[Intervals and reasons](intervals{ending(study, reading)}.md)"
        sections = [
            wording("versions") if is_fitted else "This version makes other [choices](choices.md).",
            " · ".join([*self._table_links(tables), intervals]),
            self.prose("fitted") if is_fitted else "",
            Tally.of(study, catalogue.judgement, reading).text,
            *(self.table(name) for name in catalogue.named(TOP) if is_fitted),
            *(self.table(name) for name in tables),
            *each_claim(study, catalogue, reading),
        ]
        return self.page(ending(study, reading).removeprefix("-"), self.version(reading), sections, reading)

    def _by_version(self) -> list[str]:
        return list(dict.fromkeys([*self.study.versions.values(), *self.study.readings]))

    def agreement(self) -> Page:
        study, catalogue = self.study, self.catalogue
        sections: list[Section] = [self.figure(each) for each in catalogue.pictures if each.name == "agreement"]
        for reading in self._by_version():
            if len(study.readings) > 1:
                sections.append(Heading(capitalised(self.version(reading))))
            sections.append(Tally.of(study, catalogue.judgement, reading).text)
            sections += self._unless_empty(f"whole_tables{ending(study, reading)}")
        sections += [Heading("What the verdicts mean"), render("definitions.md"), wording("data")]
        return self.page("agreement", "how well its numbers agree with the rerun", sections)

    def _unless_empty(self, name: str) -> list[Section]:
        table = self.catalogue.tables.get(name)
        return [self.table(name, FULL)] if table and table.blocks[0].rows else []

    def intervals(self, reading: str) -> Page:
        study = self.study
        sections = [wording("intervals"), *self._unless_empty(f"conclusions{ending(study, reading)}")]
        sections += [self.table(name, FULL) for name in self.catalogue.named(PAPERS, reading)]
        title = "intervals and reasons" + (f", for {self.version(reading)}" if len(study.readings) > 1 else "")
        return self.page(f"intervals{ending(study, reading)}", title, sections, reading)

    def _changes(self) -> list[Section]:
        sections: list[Section] = []
        for reading in self._by_version():
            if note := changes_note(methods_of(self.study, reading).values()):
                which = f" among {self.version(reading)}" if len(self.study.readings) > 1 else ""
                sections += [Heading(f"Departures from the paper{which}"), _as_list(note)]
        return sections

    def choices(self) -> Page:
        study = self.study
        command = f"To try another choice, run `optrepro run {study.home.typed} PROBLEM VARIANT --set POINT=CHOICE`."
        table = self._unless_empty("reading")
        sections = [self.prose("methods"), *self._changes()]
        sections += [self.table(name) for name in self.catalogue.named(TOP) if AS_FITTED not in study.versions]
        sections += [wording("choices"), command, *table] if table else ["This study declares no open point."]
        return self.page("choices", "the methods, and our choices", sections)

    def search(self) -> Page:
        tests = (each for each in self.catalogue.judgement.verdicts if each.table == CONCLUSIONS)
        said = {each.variant: f"{each.published}. {capitalised(each.statistic)}" for each in tests}
        found = read_json(self.study.home.reference.search)
        report = render("search_report.md", study=self.study, search=found, said=said, behind=True)
        return self.page(
            "search",
            "the search for a version that fits",
            [report, "[Our choices](choices.md) says what each choice means."],
        )

    def more(self) -> Page:
        tables = self.catalogue.named(MORE)
        sections: list[Section] = [self.prose("more"), "Brackets hold 99% intervals."]
        sections += [self.table(name, BOTH if table.verdicts else FULL) for name, table in tables.items()]
        sections += map(self.figure, self._own_pictures(on_front=False))
        return self.page("more", "further experiments", sections)

    def errata(self) -> Page:
        table = self.catalogue.tables["errata"]
        if not table.blocks[0].rows:
            return self.page("errata", "errata", [f"We list no errata. {escape(table.note)} Nothing else was checked."])
        opening = "These are places where the paper, as we have transcribed it, is inconsistent or unclear."
        section = self.table("errata", FULL)._replace(notes="", level=0)
        return self.page("errata", "errata", [f"{opening} {escape(table.note)}", self.prose("about"), section])

    def single(self) -> Page:
        """For a study without verdicts, such as the survey."""
        catalogue = self.catalogue
        figures = [self.figure(each) for each in catalogue.pictures]
        tables = [self.table(name, FULL) for name in catalogue.tables]
        opening = self.prose("finding") or self.prose("summary")
        rest = [self.prose("summary") if self.prose("finding") else "", self.prose("findings")]
        notes = Folded("How to read these results", rest)
        return self.page(
            "README", self.study.subject, [opening, *figures[:1], notes, *figures[1:], *tables, *self._changes()]
        )


def study_pages(study: Study, catalogue: Catalogue) -> list[Page]:
    """The front page comes first."""
    pages = StudyPages(study, catalogue)
    if not (study.source and catalogue.judgement.verdicts):
        return [pages.single()]
    others = _other_readings(study)
    names = page_names(study)
    return [
        pages.front(study.source),
        pages.claims(),
        *map(pages.other_version, others),
        pages.agreement(),
        *map(pages.intervals, [study.leading, *others]),
        pages.choices(),
        *([pages.search()] if "search" in names else []),
        *([pages.more()] if "more" in names else []),
        pages.errata(),
    ]
