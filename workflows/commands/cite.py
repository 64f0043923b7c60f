"""`optrepro cite`: it reads the shipped tables, and runs nothing."""

import argparse

from optrepro.common.validation import InputError, known
from optrepro.workflows import papers
from optrepro.workflows.files import csv_text
from optrepro.workflows.reports import latex
from optrepro.workflows.reports.bibtex import bibtex
from optrepro.workflows.reports.catalogue import Caption, Catalogue, provenance_text, shipped
from optrepro.workflows.reports.markdown import escape, table_markdown

FORMATS = ("markdown", "latex", "csv", "bibtex")


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "id",
        nargs="?",
        help="PAPER/TABLE or PAPER/FIGURE, as `optrepro list` shows; PAPER alone, or nothing, gives BibTeX",
    )
    parser.add_argument("--format", metavar="|".join(FORMATS), help="default: markdown")


def _origin(catalogue: Catalogue) -> tuple[str, str]:
    source = papers.study(catalogue.study).source
    return f"{source.short}, rerun. " if source else "", provenance_text(catalogue.seed, catalogue.provenance)


def _table(catalogue: Catalogue, name: str, form: str) -> str:
    table, (paper, origin) = catalogue.tables[name], _origin(catalogue)
    if form == "csv":
        return csv_text(table.csv_rows())
    if form == "latex":
        return f"% {origin}\n" + latex.table_latex(
            table._replace(title=paper + table.title), f"{catalogue.study}-{name}"
        )
    return f"**{escape(paper + table.title)}**\n\n{table_markdown(table)}\n\n{origin}\n"


def _figure(catalogue: Catalogue, picture: Caption, form: str) -> str:
    paper, origin = _origin(catalogue)
    file = f"reports/{catalogue.study}/{picture.name}"
    caption = f"{paper}{picture.title}. {picture.caption} Master seed {catalogue.seed}."
    if form == "csv":
        raise InputError(f"{catalogue.study}/{picture.name} is a figure, and has no CSV")
    if form == "latex":
        return f"% {origin}\n" + latex.figure_latex(file, caption, f"{catalogue.study}-{picture.name}")
    return f"![{escape(picture.title)}]({file}.png)\n\n{escape(caption)}\n\n{origin}\n"


def run(args: argparse.Namespace) -> int:
    paper, _, name = (args.id or "").partition("/")
    form = known("format", args.format or ("markdown" if name else "bibtex"), FORMATS)
    studies = [papers.study(paper)] if args.id else [papers.paper(each) for each in papers.PAPERS]
    catalogue = shipped(studies[0].name)
    pictures = {each: picture for picture in catalogue.pictures for each in picture.ids}
    if name:
        known(f"table or figure of {paper}", name, [*catalogue.tables, *pictures])
    if form == "bibtex":
        print(bibtex(studies, catalogue.provenance["version"]), end="")
    elif not name:
        raise InputError(
            f"--format {form} needs a table or a figure, such as {catalogue.study}/{next(iter(catalogue.tables))}"
        )
    else:
        print(
            _table(catalogue, name, form) if name in catalogue.tables else _figure(catalogue, pictures[name], form),
            end="",
        )
    return 0
