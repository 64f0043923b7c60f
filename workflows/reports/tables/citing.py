"""A study's tables and figures as `optrepro cite` gives them. A caption says whose experiment was rerun, and how."""

import re
from typing import NamedTuple

from optrepro import __version__
from optrepro.workflows.files import csv_text
from optrepro.workflows.reports.pages.catalogue import MORE, TOP, Caption, Catalogue
from optrepro.workflows.reports.pages.tallies import printed_tables
from optrepro.workflows.reports.tables import captions, latex, markdown
from optrepro.workflows.reports.tables.captions import citation_of, sentences
from optrepro.workflows.reports.tables.csv_views import csv_rows
from optrepro.workflows.reports.tables.export import Export
from optrepro.workflows.reports.tables.methods import described
from optrepro.workflows.reports.tables.numbers import capitalised
from optrepro.workflows.reports.tables.table import Table, Theirs
from optrepro.workflows.reports.tables.views import BOTH, OURS, grids
from optrepro.workflows.scale import MASTER_SEED
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import AS_DESCRIBED, AS_FITTED, Study
from optrepro.workflows.study.loader import PAPERS
from optrepro.workflows.verdicts.record import EXCEPTIONS
from optrepro.workflows.verdicts.sentences import table_sentence

ABOUT_THE_PAPER = ("reading", "errata")  # tables that speak of the paper's own methods, and show no runs
QUICK = "Quick scale: not for citing."
TRANSCRIBED = "A language model transcribed the published values."
FIRST_PERSON = re.compile(r"\b([Ww]e|[Oo]urs?|us)\b")
NARRATOR = "“We” and “ours” mean optrepro's developers."
FIGURE_NUMBERS = "Figure numbers are those of the original paper."
VERSIONS = {AS_DESCRIBED: "the methods as described", AS_FITTED: "the methods as fitted to its numbers"}


def as_shown(study: Study, catalogue: Catalogue) -> Catalogue:
    """A catalogue of format 1 or 2 has no marks on changed methods and no terms, and gets them here."""
    tables = dict(catalogue.tables)
    for name, table in tables.items():
        reading = catalogue.places[name].reading if name in catalogue.places else DEFAULT
        if name not in ABOUT_THE_PAPER and reading in study.readings:
            tables[name] = described(table, study, reading)
    return catalogue._replace(tables=tables)


def _shows_published(table: Table, view: str) -> bool:
    heads = " ".join(f"{column.head} {column.sub}" for grid in grids(table, view) for column in grid.columns)
    has_theirs = view != OURS and any(isinstance(entry, Theirs) for entry in table.entries)
    return has_theirs or bool(re.search("paper|report|published|printed", heads))


def _says_we(table: Table) -> bool:
    texts = [table.title, *(head for block in table.blocks for head in block.headers), *table.entries]
    return any(FIRST_PERSON.search(text) for text in texts if isinstance(text, str))


class Citation(NamedTuple):
    study: Study
    catalogue: Catalogue

    def _shown(self, name: str) -> Table:
        alone = self.catalogue._replace(tables={name: self.catalogue.tables[name]})
        return as_shown(self.study, alone).tables[name]

    def _opening(self, title: str, cite: bool, label: str = "", reading: str | None = None) -> str:
        """What is shown, whose experiment it is, and which version of the methods ran."""
        study = self.study
        tool = sentences("optrepro", citation_of("optrepro") if cite else "")
        if not study.source:
            return f"{capitalised(title)}, from runs made with {tool}."
        authors = re.sub(r" \d{4}[a-z]?$", "", study.short)
        year = study.short.removeprefix(authors).strip() or study.source.year
        paper = f"{authors} {citation_of(study.name) if cite else f'({year})'}"
        if re.fullmatch(r"[A-Z]\w+ \S+", label):
            paper = f"{label} of {paper}"
        opening = f"{capitalised(title)}, in a rerun {f'by {tool} ' if cite else ''}of {paper}"
        if reading is None:
            return f"{opening}."
        return f"{opening}, with {VERSIONS.get(study.version_of(reading), f'the choices named {reading}')}."

    def _ending(self, name: str, transcribed: str = "") -> str:
        """Who transcribed the values of a user's own paper is not known."""
        seed = "" if self.catalogue.seed == MASTER_SEED else f", master seed {self.catalogue.seed}"
        return sentences(
            transcribed if self.study.name in PAPERS else "",
            QUICK if self.catalogue.quick else "",
            f"Details: optrepro {__version__}, {self.study.name}/{name}, results {self.catalogue.digest}{seed}.",
        )

    def _reading_of(self, name: str) -> str | None:
        """None if a table shows no runs. A paper's further tables may try other choices, and name them themselves."""
        place = self.catalogue.places[name]
        if name in ABOUT_THE_PAPER or place.part in (TOP, MORE):
            return None
        return place.reading

    def _verdicts(self, table: Table) -> list[str]:
        judgement = self.catalogue.judgement
        whole = captions.whole_verdict(table, judgement)
        is_numbered = table.label.startswith("Table ")  # any other may gather numbers from the paper's sentences
        if whole is None or not (is_numbered or whole in printed_tables(self.study, judgement, whole.reading)):
            return [captions.counts_text(table)]
        sentence = table_sentence(whole, "The published table")
        brief = f"The published table {whole.word if whole.word == EXCEPTIONS else f'is {whole.word}'}."
        return [brief] if FIRST_PERSON.search(sentence) else [sentence, brief]  # older releases' reasons say "our"

    def export(self, name: str, view: str = BOTH, cite: bool = False) -> Export:
        """With `cite`, the caption cites the paper and optrepro."""
        table = self._shown(name)
        opening = self._opening(table.title, cite, table.label, self._reading_of(name))
        source = sentences(
            NARRATOR if _says_we(table) else "",
            self._ending(name, TRANSCRIBED if name == "errata" or _shows_published(table, view) else ""),
        )
        return Export(table, view, opening, self._verdicts(table), source)

    def table(
        self,
        name: str,
        form: str,
        view: str | None = None,
        width: str | None = None,
        label: str = "",
        cite: bool = False,
    ) -> str:
        """`label` is the whole of a LaTeX label. A CSV without a view has the released columns."""
        if form == "csv" and view is None:
            return csv_text(csv_rows(self._shown(name)))
        export = self.export(name, view or BOTH, cite)
        if form == "latex":
            return export.latex(label or f"tab:{self.study.name}-{name}", width)
        return export.csv() if form == "csv" else export.markdown()

    def figure(
        self, picture: Caption, form: str, file: str, width: str | None = None, label: str = "", cite: bool = False
    ) -> str:
        """`file` has no suffix. The manuscript numbers its own figures, so the title loses the paper's number."""
        title = re.sub(r"^Figures? [^:]*: ", "", picture.title)
        caption = self._opening(title, cite, reading=self.study.leading if picture.figures else None)
        has_numbers = len(picture.figures) > 1 or re.search(r"Figures? \d", f"{title} {picture.caption}")
        source = sentences(
            FIGURE_NUMBERS if has_numbers else "",
            self._ending(picture.name, "A language model transcribed any published values."),
        )
        note = sentences(captions.as_far_as_fits([picture.caption], captions.words_left(caption, source)), source)
        if form == "latex":
            return latex.figure_latex(file, caption, note, label or f"fig:{self.study.name}-{picture.name}", width)
        image = f"![{markdown.escape(capitalised(title))}]({file.replace(' ', '%20')}.png)"
        return f"{image}\n\n{markdown.with_citations(caption)}\n\n{markdown.escape(note)}\n"

    def files(self, label: str = "") -> dict[str, str]:
        """Each table as CSV and as LaTeX. `label` stands for the study's name in the LaTeX labels."""
        files = {}
        for name in self.catalogue.tables:
            files[f"{name}.csv"] = self.table(name, "csv")
            files[f"{name}.tex"] = self.table(name, "latex", label=f"tab:{label or self.study.name}-{name}")
        return files
