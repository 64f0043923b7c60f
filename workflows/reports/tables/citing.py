"""A table or a figure with its caption and note, ready to stand alone in another author's manuscript."""

import re
from typing import NamedTuple

from optrepro.workflows.files import csv_text
from optrepro.workflows.reports.pages.catalogue import Caption, Catalogue
from optrepro.workflows.reports.tables import captions, latex, markdown
from optrepro.workflows.reports.tables.captions import inferred_text, repaired_text, runs_text, sentences
from optrepro.workflows.reports.tables.csv_views import csv_rows, grid_rows
from optrepro.workflows.reports.tables.methods import CHANGED, NOT_AS_PUBLISHED, changes_note, described, methods_of
from optrepro.workflows.reports.tables.page_fit import WIDTHS, rewritten
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.reports.tables.third_person import RERUN, third_person
from optrepro.workflows.reports.tables.views import BOTH, OURS, grids, is_value, legend
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study

__all__ = ["Citation", "inferred_text", "repaired_text", "runs_text"]

ABOUT_THE_PAPER = ("reading", "errata")  # tables that speak of the paper's own methods, and show no runs
QUICK = "Quick scale: not for citing."


def as_shown(study: Study, catalogue: Catalogue) -> Catalogue:
    """A catalogue of format 1 or 2 has no marks on changed methods and no terms, and gets them here."""
    tables = dict(catalogue.tables)
    for name, table in tables.items():
        reading = catalogue.places[name].reading if name in catalogue.places else DEFAULT
        if name not in ABOUT_THE_PAPER and reading in study.readings:
            tables[name] = described(table, study, reading)
    return catalogue._replace(tables=tables)


def _lower_first(title: str) -> str:
    return title[0].lower() + title[1:] if re.match(r"(The|A|An|How|Where|What|Published|Each)\b", title) else title


class Citation(NamedTuple):
    study: Study
    catalogue: Catalogue

    def _shown(self, name: str) -> Table:
        alone = self.catalogue._replace(tables={name: self.catalogue.tables[name]})
        return as_shown(self.study, alone).tables[name]

    def _opening(self, title: str, label: str = "", cite: bool = False) -> str:
        """Whose experiment it is, and who reran it."""
        tool = sentences("optrepro", captions.citation_of("optrepro") if cite else "")
        if not self.study.source:
            return f"{title[0].upper()}{title[1:]}, from runs made with {tool}."
        paper = captions.with_year_in_parentheses(self.study.short)
        if cite:
            authors = self.study.short.removesuffix(f" {self.study.source.year}")
            paper = f"{authors} {captions.citation_of(self.study.name)}"
        if re.fullmatch(r"[A-Z]\w+ \S+", label):
            paper = f"{label} of {paper}"
        return f"Rerun by {tool} of {paper}: {title}."

    def _origin(self, name: str, reading: str = DEFAULT) -> str:
        under = f", reading {reading}" if len(self.study.readings) > 1 else ""
        place = f"{self.study.name}/{name}{under}"
        return f"Source: {self.catalogue.origin}, master seed {self.catalogue.seed}, {place}."

    def _with_fewer_changes(self, name: str) -> str:
        """Points to the same table under a reading that keeps closer to the paper."""
        changed = set(self._shown(name).changed or ())
        stem = name.removesuffix(f"-{self.catalogue.places[name].reading}")
        for other in (stem, *(f"{stem}-{reading}" for reading in self.study.readings)):
            if other in self.catalogue.tables and (left := set(self._shown(other).changed or ())) < changed:
                how = "with fewer changes" if left else "without these changes"
                return f"For a rerun {how}, see optrepro's table {self.study.name}/{other}."
        return ""

    def changes(self, name: str) -> str:
        """The footnote on the table's changed methods, if it has any."""
        return third_person(self._shown(name).changes)

    def caption(self, name: str, cite: bool = False) -> str:
        table = self._shown(name)
        text = sentences(
            table.caption,
            f"{runs_text(table)}." if table.all_runs else "",
            table.terms,
            captions.changed_text(table),
            captions.verdict_text(table, self.catalogue.judgement),
            QUICK if self.catalogue.quick else "",
        )
        opening = self._opening(third_person(table.title, table.guests), table.label, cite)
        return sentences(opening, third_person(text, table.guests))

    def note(self, name: str, view: str) -> str:
        table = self._shown(name)
        has_values = any(map(is_value, table.entries))
        parts = [table.changes, self._with_fewer_changes(name), table.inferred, legend(grids(table, view))]
        if view != OURS and has_values:
            parts.append(captions.MEANINGS)
        if view != OURS:
            parts.append(inferred_text(table))
        if view == BOTH:
            parts.append(repaired_text(table))
        if view != OURS or not has_values:
            parts.append(table.note)
        if view == OURS and has_values:
            parts.append("All numbers are the rerun's; the published ones are not shown.")
        source = self._origin(name, self.catalogue.places[name].reading)
        return sentences(third_person(sentences(*parts), table.guests), source)

    def _csv(self, table: Table, view: str | None) -> str:
        """The header is for scripts, and keeps its words."""
        header, *rows = grid_rows(grids(table, view)) if view else csv_rows(table)
        return csv_text([header, *([third_person(text, table.guests) for text in row] for row in rows)])

    def table(
        self,
        name: str,
        form: str,
        view: str | None = None,
        width: str | None = None,
        label: str = "",
        cite: bool = False,
    ) -> str:
        """`label` is the whole of a LaTeX label. With `cite`, the caption cites the paper and optrepro."""
        table = self._shown(name)
        if form == "csv":
            return self._csv(table, view)
        view = view or BOTH
        shown = [rewritten(grid, lambda text: third_person(text, table.guests)) for grid in grids(table, view)]
        caption = self.caption(name, cite)
        note = self.note(name, view)
        if form == "markdown":
            body = markdown.grids_markdown(shown, ours=RERUN)
            return f"{markdown.with_citations(caption)}\n\n{body}\n\n{markdown.escape(note)}\n"
        reminder = f"{NOT_AS_PUBLISHED} The note to the last part names the changes." if table.changes else ""
        return latex.table_latex(
            shown,
            caption,
            note,
            f"{self.study.name}-{name}",
            WIDTHS[width or "page"],
            short_note=sentences(legend(shown), reminder),
            own_label=label,
            across_columns=width == "page",
        )

    def _figure_note(self, picture: Caption) -> str:
        """The changes, if the figure marks a method and its caption does not name them."""
        changes = ""
        has_marks = CHANGED in picture.caption or picture.name == "agreement"
        if has_marks and NOT_AS_PUBLISHED not in picture.caption:
            changes = changes_note(methods_of(self.study).values())
        source = f"Source: {self.catalogue.origin}, master seed {self.catalogue.seed}."
        return sentences(third_person(changes), source)

    def figure(
        self, picture: Caption, form: str, file: str, width: str | None = None, label: str = "", cite: bool = False
    ) -> str:
        """`file` has no suffix. The manuscript numbers its own figures, so the paper's numbers are left out."""
        title = third_person(_lower_first(re.sub(r"^Figures? [^:]*: ", "", picture.title)))
        warning = QUICK if self.catalogue.quick else ""
        caption = sentences(self._opening(title, cite=cite), third_person(picture.caption), warning)
        note = self._figure_note(picture)
        if form == "latex":
            label = label or f"fig:{self.study.name}-{picture.name}"
            return latex.figure_latex(file, caption, note, label, across_columns=width == "page")
        image = f"![{markdown.escape(title[0].upper() + title[1:])}]({file.replace(' ', '%20')}.png)"
        return f"{image}\n\n{markdown.with_citations(caption)}\n\n{markdown.escape(note)}\n"

    def files(self, label: str = "") -> dict[str, str]:
        """Each table as CSV and as LaTeX. `label` stands for the study's name in the LaTeX labels."""
        files = {}
        for name in self.catalogue.tables:
            files[f"{name}.csv"] = self.table(name, "csv")
            files[f"{name}.tex"] = self.table(name, "latex", label=f"tab:{label or self.study.name}-{name}")
        return files
