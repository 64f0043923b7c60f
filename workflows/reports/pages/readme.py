"""The parts of the README that hold numbers."""

import re
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.files import read_csv
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.overview import Papers, paper_list
from optrepro.workflows.reports.pages.tallies import verdict_sentence
from optrepro.workflows.reports.pages.templating import render, wording
from optrepro.workflows.reports.tables.captions import sentences
from optrepro.workflows.reports.tables.markdown import escape, fill, narrow_markdown
from optrepro.workflows.reports.tables.views import BOTH, grids, legend
from optrepro.workflows.study.declaration import Study


def _exhibit(study: Study, catalogue: Catalogue, name: str) -> str:
    pictures = {each.name: each for each in catalogue.pictures}
    if name not in (*pictures, *catalogue.tables):
        raise InputError(f"the README shows {study.name}/{name}, and there is no such table or figure")
    folder = f"reports/{study.name}"
    link = f"[{escape(study.short)}]({folder}/README.md#{name})"
    if name in pictures:
        title = escape(pictures[name].title)
        return f"![{title}]({folder}/{name}.png)\n\n{link}, rerun. {title}."
    table = catalogue.tables[name]
    shown = grids(table, BOTH)
    version = f", {study.version_of(catalogue.places[name].reading)}" if len(study.readings) > 1 else ""
    heading = f"{table.heading}{version}."
    text = sentences(heading, verdict_sentence(study, catalogue.judgement, table), legend(shown))
    return f"{narrow_markdown(shown)}\n\n{link}, rerun. {escape(text)}"


def with_figures(readme: str, papers: Papers, peers: Path) -> str:
    """The README with its generated parts rewritten. `peers` is the CSV of how today's libraries fared.

    A part that is named as `cite` names a table or a figure shows that one.
    """
    studies = {study.name: study for study, _ in papers}
    parts = {
        "summary": paper_list(papers, "reports/"),
        "libraries": render("readme.md", studies=studies, peers=read_csv(peers) if peers.exists() else []).strip(),
        "about": wording("about"),
    }
    for study, catalogue in papers:
        for name in re.findall(rf"<!-- generated: {re.escape(study.name)}/(\S+) -->", readme):
            parts[f"{study.name}/{name}"] = _exhibit(study, catalogue, name)
    return fill(readme, parts)
