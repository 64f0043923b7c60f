"""`optrepro compare`."""

import argparse
import sys
from pathlib import Path

from optrepro.workflows.commands.shared import add_cores, add_seed, cores_of


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "optimiser",
        metavar="FILE.py:FUNCTION",
        help="called as FUNCTION(fun, bounds, budget, seed); or peers:NAME, a shipped example",
    )
    parser.add_argument("--paper", required=True)
    parser.add_argument("--problems", nargs="+", metavar="NAME", help="default: all; `optrepro list PAPER` shows them")
    parser.add_argument("--runs", type=int, metavar="N", help="default: as many as in the reports")
    parser.add_argument("--name", help="the heading of its column (default: the function's name)")
    parser.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="where results/ goes (default: here)")
    add_seed(parser)
    add_cores(parser)


def run(args: argparse.Namespace) -> int:
    from optrepro.workflows.compare import compare

    problems = args.problems and [name for word in args.problems for name in word.split(",") if name]
    options = {
        "name": args.name,
        "runs": args.runs,
        "seed": args.seed,
        "out": args.out,
        "cores": cores_of(args),
    }
    result = compare(args.optimiser, args.paper, problems=problems, **options)
    print("\n".join([*result.findings, f"The page is {result.page}"]))
    for account in result.faults:
        print(f"optrepro: {account}", file=sys.stderr)
    return 1 if result.faults else 0
