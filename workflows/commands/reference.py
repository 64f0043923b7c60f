"""`optrepro reference`."""

import argparse
from pathlib import Path


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--update",
        action="store_true",
        help="rewrite reference/, and the README's figures, from the full run here",
    )


def run(args: argparse.Namespace) -> int:
    from optrepro.workflows.regression.updating import differences, full_run, store

    fresh = full_run()
    lines = [line for statistics in fresh for line in differences(statistics)]
    print("\n".join(lines) or "The full run equals the reference.")
    if args.update:
        store(fresh, Path("README.md"))
        print("The reference is rewritten.")
    elif lines:
        print("Nothing was written. `optrepro reference --update` stores this run.")
    return 1 if lines and not args.update else 0
