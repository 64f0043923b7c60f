"""`optrepro list`."""

import argparse
import sys
import textwrap
from collections.abc import Iterable

from optrepro.common.validation import InputError
from optrepro.tools.commands.shared import PAPER
from optrepro.workflows.reports.pages.catalogue import ending, shipped
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import load_study, names

TITLES = 68  # columns
LINE = 118


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paper", nargs="?", help=f"show this one in full, with its problems, methods and open points: {PAPER}"
    )
    parser.add_argument(
        "--reading", default=DEFAULT, metavar="VERSION", help="show the paper's choices as described or as fitted"
    )


def _line(label: str, words: Iterable[str]) -> None:
    text = " ".join(words)
    print(textwrap.fill(text, LINE, initial_indent=f"  {label}: ", subsequent_indent="      ", break_on_hyphens=False))


def _titled(title: str, ids: Iterable[str]) -> None:
    lines = textwrap.wrap(" ".join(ids), LINE - TITLES, break_on_hyphens=False, break_long_words=False)
    print(f"  {textwrap.shorten(title, TITLES - 2, placeholder=' ...'):{TITLES}}" + f"\n  {'':{TITLES}}".join(lines))


def _version_name(study: Study, reading: str) -> str:
    name = study.version_of(reading).removeprefix("as ")
    return f"{name} (taken if none is given)" if reading == DEFAULT and len(study.readings) > 1 else name


def _summary(study: Study, typed: str) -> None:
    title = f"{study.short}: {study.subject}" if study.source else study.subject.capitalize()
    print(f"{title} ({typed})")
    if study.home.reference.tables.exists():
        catalogue = shipped(study)
        endings = [ending(study, reading) for reading in study.readings if reading != study.leading]
        for name, table in catalogue.tables.items():
            if not name.endswith(tuple(endings)):
                ids = [name, *(name + each for each in endings)]
                _titled(table.heading, (f"{typed}/{each}" for each in ids if each in catalogue.tables))
        for picture in catalogue.pictures:
            _titled(picture.title, (f"{typed}/{name}" for name in picture.ids))
    versions = dict.fromkeys([*study.versions.values(), *study.readings])
    _line("versions, for --reading", (_version_name(study, reading) for reading in versions))
    _line("problems", dict.fromkeys(problem for problem, _ in study.cells))
    print()


def _details(study: Study, reading: str) -> None:
    print("The variants for each problem, for `optrepro run`:")
    for problem in dict.fromkeys(problem for problem, _ in study.keys):
        _line(problem, (variant for each, variant in study.keys if each == problem))
    if study.points:
        version = study.version_of(reading)
        print(f"\nThe open points, for `--set POINT=CHOICE`. The choice {version} comes first, unless a note differs:")
    for point in study.points:
        taken = {family: study.choices(reading, family=family)[point.name] for family in study.families}
        words = list(dict.fromkeys([*taken.values(), *point.choices]))
        if len(set(taken.values())) > 1:
            words.append(f"({', '.join(f'{family}: {choice}' for family, choice in taken.items())})")
        _line(point.name, words)
    if study.source:
        print("\nFor `optrepro compare`:")
        _line("--problems", study.terms)


def run(args: argparse.Namespace) -> int:
    if args.paper is not None:
        study = load_study(args.paper)
        reading = study.reading_named(args.reading)
        _summary(study, args.paper.rstrip("/"))
        _details(study, reading)
        return 0
    if args.reading != DEFAULT:
        raise InputError("--reading needs a paper, as in `optrepro list ivorra2015 --reading described`")
    status = 0
    for name in names():
        try:
            _summary(load_study(name), name)
        except InputError as error:  # one broken paper need not hide the rest
            print(f"optrepro: {error}", file=sys.stderr)
            status = 2
    print("`optrepro cite ID` prints a table or figure. `optrepro list PAPER` shows its methods and open points.")
    return status
