"""`optrepro explore`."""

import argparse

from optrepro.tools.commands.shared import PAPER, add_cores, add_out, add_passed_on, cores_of
from optrepro.workflows.study.loader import load_paper


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", metavar="PAPER", help=PAPER)
    parser.add_argument("--update", action="store_true", help="store the result in the paper's reference, for its page")
    add_out(parser, "results/ goes")
    add_cores(parser)
    add_passed_on(parser)


def run(args: argparse.Namespace) -> int:
    from optrepro.tools.explore.jobs import RULES, Search
    from optrepro.workflows.files import read_json, write_file
    from optrepro.workflows.rules.launch import snakemake

    search = Search(load_paper(args.paper))
    home, result = search.study.home, args.out / search.result
    status = snakemake(RULES, "gather", args.out, cores_of(args), {"paper": home.address}, args.passed_on)
    if status or not result.exists():  # a dry run has none
        return status
    for name, family in read_json(result)["families"].items():
        for mode, title in (("text", "keeping to the text"), ("free", "with any choice")):
            found = family["readings"][mode]
            choices = " ".join(f"{point}={choice}" for point, choice in found["choices"].items()) or "the first choices"
            distances = f"distance {found['fitted']:.2f} on the first half, {found['held_out']:.2f} on the second"
            print(f"{name}, {title}: {choices} ({distances})")
    print(f"The page is {args.out / search.page}")
    if args.update:
        write_file(home.reference.search, result.read_bytes())
    return 0
