"""`optrepro reference`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from optrepro.tools.commands.shared import PAPER, add_cores, cores_of
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import SHIPPED, load_study

MOST_LINES = 40


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"{PAPER} (default: all that ship)")
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--update", action="store_true", help="rewrite the reference from the full run here")
    action.add_argument(
        "--verify",
        action="store_true",
        help="after a refactoring: rerun two runs of each affected cell and, if their bits hold, record that",
    )
    add_cores(parser)


def _verify(studies: Sequence[Study], cores: int) -> int:
    from optrepro.workflows.regression.provenance import verify

    count, moved = verify(studies, cores)
    if moved:
        print(*moved[:MOST_LINES], sep="\n")
        print(f"{len(moved)} of {count} affected cells moved, and nothing was written. The results need a full run.")
    elif count:
        print(
            f"The first and last run of each of {count} affected cells keep their bits, so the reference and the "
            "reports stand.\nA sample cannot show a change that only rare runs reach; only a full run can."
        )
    else:
        print("No cell is affected: the code is that which was run or verified.")
    return 1 if moved else 0


def run(args: argparse.Namespace) -> int:
    studies = [load_study(address) for address in dict.fromkeys(args.papers or SHIPPED)]
    if args.verify:
        return _verify(studies, cores_of(args))

    from optrepro.workflows.regression.updating import differences, full_run, refresh_readme, store

    fresh = [(study, full_run(study)) for study in studies]
    lines = [line for each in fresh for line in differences(*each)]
    print("\n".join(lines) or "The full run equals the reference.")
    if args.update:
        for each in fresh:
            store(*each)
        refresh_readme(studies, Path("README.md"))
        print("The reference is rewritten.")
    elif lines:
        print("Nothing was written. `optrepro reference --update` stores this run.")
    return 1 if lines and not args.update else 0
