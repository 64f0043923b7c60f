"""`optrepro cite`: it reads the stored tables and figures, and runs nothing."""

import argparse
import re
import sys
from pathlib import Path

from optrepro import __version__
from optrepro.common.validation import InputError, known
from optrepro.workflows.files import write_folder
from optrepro.workflows.reports.pages.catalogue import Caption, current_id, shipped
from optrepro.workflows.reports.tables.bibtex import bibtex
from optrepro.workflows.reports.tables.citing import Citation
from optrepro.workflows.reports.tables.latex import WIDTHS
from optrepro.workflows.reports.tables.views import VIEWS
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import PAPERS, load_study, names

SUFFIXES = {"markdown": "md", "latex": "tex", "csv": "csv", "bibtex": "bib"}

Files = dict[str, str | bytes]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "id",
        nargs="?",
        help="PAPER/TABLE or PAPER/FIGURE, as `optrepro list` shows; PAPER alone, or nothing, gives BibTeX",
    )
    parser.add_argument("--format", metavar="|".join(SUFFIXES), help="default: markdown")
    parser.add_argument(
        "--view",
        metavar="|".join(VIEWS),
        help="our numbers alone; beside the published ones (the default); or with intervals and reasons",
    )
    parser.add_argument(
        "--width",
        metavar="|".join(WIDTHS),
        help="for LaTeX in two columns: across the page, or within one column (default: whichever it needs)",
    )
    parser.add_argument("--label", help="the LaTeX label, such as tab:rerun (default: tab:PAPER-TABLE)")
    parser.add_argument("--cite", action="store_true", help="cite the paper and optrepro in the caption")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="write a figure there as PDF and PNG, or a table as a file"
    )


def _split(text: str) -> tuple[str, str]:
    """The paper, and any table or figure."""
    paper, _, name = text.rstrip("/").rpartition("/")
    whole = not paper or (Path(text, "study.py").is_file() and paper not in names()) or paper in (".", "..")
    return (text.rstrip("/") or text, "") if whole else (paper, name)


def _check_options(args: argparse.Namespace, form: str) -> None:
    if args.view is not None:
        known("view", args.view, VIEWS)
    if args.width is not None:
        known("width", args.width, WIDTHS)
    if args.label is not None and form != "latex":
        raise InputError("--label is for LaTeX: add --format latex")
    if args.label is not None and not re.fullmatch(r"[A-Za-z0-9:._/+-]+", args.label):
        raise InputError(f"--label takes letters, digits and :._/+-, such as tab:rerun, not {args.label!r}")
    if args.cite and form not in ("latex", "markdown"):
        raise InputError("--cite is for the caption of a table or a figure, in LaTeX or Markdown")
    if args.out and args.out.is_file():
        raise InputError(f"{args.out} is a file, and --out takes a folder")


def _figure(citation: Citation, picture: Caption, form: str, args: argparse.Namespace) -> tuple[str, Files]:
    """The code that includes it, and its files. Without --out, that code points into a checkout's reports."""
    paper = citation.catalogue.study
    folder = citation.study.home.reference.figures
    files: Files = {}
    if args.out is None:
        stem = Path("reports", paper, picture.name)
        if not Path(f"{stem}.png").is_file():
            print(f"There is no {stem}.png here: add --out DIR to get the figure's files.", file=sys.stderr)
    else:
        stem = args.out / f"{paper}-{picture.name}"
        stored = [folder / f"{picture.name}.{suffix}" for suffix in ("pdf", "png")]
        files = {f"{paper}-{path.name}": path.read_bytes() for path in stored if path.is_file()}
        if not files:
            raise InputError(f"{folder / picture.name}.png is missing")
    return citation.figure(picture, form, stem.as_posix(), args.width, args.label or "", args.cite), files


def _table(citation: Citation, name: str, typed: str, form: str, args: argparse.Namespace) -> tuple[str, Files]:
    """The label and the file are named as the id was typed, so that a manuscript with an older id still compiles."""
    stem = f"{citation.catalogue.study}-{typed}"
    text = citation.table(name, form, args.view, args.width, args.label or f"tab:{stem}", args.cite)
    if form == "csv" and (changes := citation.export(name).table.changes):  # a CSV has no room for a note
        print(changes, file=sys.stderr)
    return text, {f"{stem}.{SUFFIXES[form]}": text}


def _bibtex(studies: list[Study], args: argparse.Namespace) -> tuple[str, Files]:
    if args.view:
        raise InputError("--view is for a table, not for BibTeX")
    text = bibtex(studies, __version__)
    return text, {"optrepro.bib": text}


def _export(study: Study, name: str, form: str, args: argparse.Namespace) -> tuple[str, Files]:
    catalogue = shipped(study)
    pictures = {each: picture for picture in catalogue.pictures for each in picture.ids}
    if not name:
        example = f"{study.home.typed}/{next(iter(catalogue.tables))}"
        raise InputError(f"--format {form} needs a table or a figure, such as {example}")
    typed = name
    if name not in (*catalogue.tables, *pictures) and current_id(study, name) in catalogue.tables:
        name = current_id(study, name)
    known(f"table or figure of {study.name}", name, [*catalogue.tables, *pictures])
    if form == "bibtex":
        return _bibtex([study], args)
    if name in catalogue.tables:
        return _table(Citation(study, catalogue), name, typed, form, args)
    if args.view:
        raise InputError("--view is for a table, not for a figure")
    if form == "csv":
        raise InputError(f"{catalogue.study}/{name} is a figure, and has no CSV")
    return _figure(Citation(study, catalogue), pictures[name], form, args)


def run(args: argparse.Namespace) -> int:
    paper, name = _split(args.id or "")
    form = known("format", args.format or ("markdown" if name else "bibtex"), SUFFIXES)
    _check_options(args, form)
    studies = [load_study(each) for each in ([paper] if paper else PAPERS)]
    if form == "bibtex" and not name:
        text, files = _bibtex(studies, args)
    else:
        text, files = _export(studies[0], name, form, args)
    if args.out:
        write_folder(args.out, files)
        print(f"Wrote {' and '.join(str(args.out / file) for file in files)}", file=sys.stderr)
    print(text, end="")
    return 0
