"""The parts of the README that hold numbers."""

from pathlib import Path

from optrepro.workflows.files import read_csv
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.overview import Papers, paper_list
from optrepro.workflows.reports.pages.tallies import verdict_sentence
from optrepro.workflows.reports.pages.templating import render, wording
from optrepro.workflows.reports.tables.captions import sentences
from optrepro.workflows.reports.tables.markdown import escape, fill, narrow_markdown
from optrepro.workflows.reports.tables.views import BOTH, grids, legend
from optrepro.workflows.study.declaration import Study


def _exhibits(study: Study, catalogue: Catalogue, readme: str) -> dict[str, str]:
    """A part that is named as `cite` names a table or a figure shows that one."""
    folder = f"reports/{study.name}"
    parts = {}
    for each in catalogue.pictures:
        image = f"![{escape(each.title)}]({folder}/{each.name}.png)"
        link = f"[{escape(study.short)}]({folder}/README.md#{each.name})"
        parts[f"{study.name}/{each.name}"] = f"{image}\n\n{link}, rerun. {escape(each.title)}."
    for name, table in catalogue.tables.items():
        if f"generated: {study.name}/{name} " in readme:
            shown = grids(table, BOTH)
            link = f"[{escape(study.short)}]({folder}/README.md#{name})"
            text = sentences(f"{table.heading}.", verdict_sentence(study, catalogue.judgement, table), legend(shown))
            parts[f"{study.name}/{name}"] = f"{narrow_markdown(shown)}\n\n{link}, {escape(text)}"
    return parts


def with_figures(readme: str, papers: Papers, peers: Path) -> str:
    """The README with its generated parts rewritten. `peers` is the CSV of how today's libraries fared."""
    studies = {study.name: study for study, _ in papers}
    parts = {
        "summary": paper_list(papers, "reports/"),
        "libraries": render("readme.md", studies=studies, peers=read_csv(peers) if peers.exists() else []).strip(),
        "about": wording("about"),
    }
    for study, catalogue in papers:
        parts |= _exhibits(study, catalogue, readme)
    return fill(readme, parts)
