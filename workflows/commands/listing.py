"""`optrepro list`."""

import argparse
import textwrap

from optrepro import reference
from optrepro.workflows import papers
from optrepro.workflows.declaration import Study
from optrepro.workflows.reports.catalogue import shipped


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", nargs="?", help="show this paper in full, with its cells and open points")


def _line(label: str, words: list[str]) -> None:
    if words:
        print(
            textwrap.fill(
                " ".join(words),
                100,
                initial_indent=f"  {label}: ",
                subsequent_indent="      ",
                break_on_hyphens=False,
            )
        )


def _summary(study: Study) -> None:
    print(f"{study.name}: {study.subject}" + (f" ({study.source.short})" if study.source else ""))
    _line("readings", list(study.readings))
    _line("problems", list(dict.fromkeys(problem for problem, _ in study.keys)))
    if not reference.tables(study.name).exists():  # a paper that is being added
        return
    catalogue = shipped(study.name)
    _line("tables", [f"{study.name}/{name}" for name in catalogue.tables])
    _line("figures", [f"{study.name}/{name}" for picture in catalogue.pictures for name in picture.ids])


def _details(study: Study) -> None:
    variants: dict[str, list[str]] = {}
    for problem, variant in [*study.keys, *study.extra_keys]:
        variants.setdefault(problem, []).append(variant)
    print("\nThe variants for each problem, for `optrepro run`:")
    for problem, names in variants.items():
        _line(problem, names)
    if study.points:
        print("\nThe open points, for `--set POINT=CHOICE`; the first choice is the default:")
    for point in study.points:
        _line(point.name, list(point.choices))
    if study.protocol:
        print("\nFor `optrepro compare`:")
    _line("--problems", list(study.protocol))


def run(args: argparse.Namespace) -> int:
    for name in [args.paper] if args.paper else papers.STUDIES:
        _summary(papers.study(name))
    if args.paper:
        _details(papers.study(args.paper))
    else:
        print("\n`optrepro list PAPER` shows its cells and open points.")
    return 0
