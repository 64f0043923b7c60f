"""`optrepro compare`."""

import argparse
import ast
import sys
from typing import Any

from optrepro.tools.commands.shared import PAPER, add_cores, add_out, add_seed, cores_of, pairs_of
from optrepro.workflows.compare import compare
from optrepro.workflows.compare.request import TIMEOUT


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "optimisers",
        nargs="+",
        metavar="FILE.py:FUNCTION",
        help="called as FUNCTION(fun, bounds, budget, seed); or peers:NAME, a shipped example",
    )
    parser.add_argument("--paper", required=True, help=PAPER)
    parser.add_argument("--problems", nargs="+", metavar="NAME", help="default: all; `optrepro list PAPER` shows them")
    parser.add_argument("--runs", type=int, metavar="N", help="default: as many as in the reports")
    parser.add_argument(
        "--with",
        dest="options",
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME=VALUE",
        help="a keyword argument, for each optimiser that takes it",
    )
    parser.add_argument("--name", action="append", help="the heading of its column, once for each optimiser")
    parser.add_argument(
        "--timeout", type=float, default=TIMEOUT, metavar="SECONDS", help="for one run (default: %(default)g)"
    )
    add_out(parser, "results/ goes")
    add_seed(parser)
    add_cores(parser)


def _value(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


def run(args: argparse.Namespace) -> int:
    result = compare(
        args.optimisers,
        args.paper,
        name=args.name,
        problems=args.problems and [name for word in args.problems for name in word.split(",") if name],
        runs=args.runs,
        seed=args.seed,
        out=args.out,
        cores=cores_of(args),
        options={name: _value(text) for name, text in pairs_of("--with", "NAME=VALUE", args.options).items()},
        timeout=args.timeout,
    )
    print(*result.findings, f"For a browser: {result.page.with_name('index.html')}", sep="\n")
    print(f"The page is {result.page}")
    for account in result.faults:
        print(f"optrepro: {account}", file=sys.stderr)
    return 1 if result.faults else 0
