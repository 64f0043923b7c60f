"""The page that says at a glance what reproduces."""

from collections import Counter
from collections.abc import Sequence

from optrepro.workflows.files import csv_text
from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.reports.page import FigureSection, Folded, Heading, Page, Section
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.claim_sections import outcome_text
from optrepro.workflows.reports.pages.paper_pages import banner
from optrepro.workflows.reports.pages.tallies import Tally
from optrepro.workflows.reports.pages.templating import render, wording
from optrepro.workflows.reports.tables.markdown import escape, grid
from optrepro.workflows.reports.tables.numbers import ABSENT
from optrepro.workflows.study.declaration import AS_DESCRIBED, AS_FITTED, Study
from optrepro.workflows.verdicts.record import VERDICTS, WORDS, tables_csv, verdicts_csv

Papers = Sequence[tuple[Study, Catalogue]]
LEVELS = ("claims", "tables", "values")
FILES = ("README.md", "verdicts.csv", "table_verdicts.csv", "overview.csv")


def side_by_side(papers: Papers) -> dict[str, Tally]:
    """Each paper's counts as described and, if it has a fitted version, as fitted."""
    found = {}
    for study, catalogue in papers:
        for label, reading in study.versions.items():
            name = f"{study.short}, {label}" if AS_FITTED in study.versions else study.short
            found[name] = Tally.of(study, catalogue.judgement, reading)
    return found


def paper_list(papers: Papers, folder: str = "") -> str:
    """A sentence for each paper. `folder` leads from the page to the papers' folders."""
    return "\n".join(
        f"- [{escape(study.short)}]({folder}{study.name}/README.md), {escape(study.subject)}. "
        + catalogue.prose["headline"]
        for study, catalogue in papers
    )


def _main_claims(papers: Papers) -> str:
    rows = [
        [
            f"[{escape(study.short)}]({study.name}/claims.md)" if claim is catalogue.main[0] else "",
            escape(claim.says),
            *(outcome_text(claim.outcomes.get(label)) for label in (AS_DESCRIBED, AS_FITTED)),
        ]
        for study, catalogue in papers
        for claim in catalogue.main
    ]
    return grid(["Paper", "Its main claims, the chief one first", "As described", "As fitted"], rows) if rows else ""


def _counts(papers: Papers) -> str:
    def text(counts: Counter[str]) -> str:
        return ", ".join(f"{number} {word}" for word, number in counts.items()) or ABSENT

    headers = [
        "Paper",
        "Whole tables",
        "Single values",
        "Values that agree under inferred choices",
        "Values not judged",
    ]
    rows = [
        [escape(name), text(tally.tables), text(tally.values), str(tally.inferred), str(tally.unreadable)]
        for name, tally in side_by_side(papers).items()
    ]
    return grid(headers, rows, [False, False, False, True, True])


def overview_page(papers: Papers, further: Sequence[Section] = ()) -> Page:
    """`further` follows the results of the papers."""
    sections: list[Section] = [
        banner(papers[0][1]),
        paper_list(papers),
        Heading("The main claims"),
        _main_claims(papers),
        f"{wording('versions')} A dash means that we fitted no such version.",
        FigureSection(
            "overview", "The published numbers", "The share of each paper's judged values with each verdict."
        ),
        wording("inferred"),
        _counts(papers),
        *further,
        Heading("About these results"),
        *dict.fromkeys(catalogue.prose.get("about", "") for _, catalogue in papers),
        Folded("What the verdicts mean", [render("definitions.md"), wording("several_tests")]),
        f"{wording('data')} {wording('survey')}",
    ]
    return Page("What reproduces", sections)


def overview_files(papers: Papers) -> dict[str, str]:
    later = [word for word in WORDS if word not in VERDICTS]  # their columns follow the released ones
    rows: list[Sequence[object]] = [["paper", "reading", "level", *VERDICTS, "agreeing under inferred choices", *later]]
    for study, catalogue in papers:
        for reading in study.readings:
            tally = Tally.of(study, catalogue.judgement, reading)
            for level in LEVELS:
                counts = getattr(tally, level)
                only_of_values = (tally.unreadable, tally.inferred) if level == "values" else ("", "")
                first = [counts[word] for word in VERDICTS[:-1]]
                rows.append([study.name, reading, level, *first, *only_of_values, *(counts[word] for word in later)])
    texts = [
        page_markdown(overview_page(papers)),
        verdicts_csv(each for _, catalogue in papers for each in catalogue.judgement.verdicts),
        tables_csv(each for _, catalogue in papers for each in catalogue.judgement.tables),
        csv_text(rows),
    ]
    return dict(zip(FILES, texts, strict=True))
