"""`optrepro reproduce`: the workflow, from any folder."""

import argparse
from pathlib import Path

from optrepro.workflows import papers
from optrepro.workflows.commands.shared import add_cores, add_seed, cores_of
from optrepro.workflows.rules.launch import snakemake
from optrepro.workflows.scale import Scale


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", nargs="?", help="default: all of them, and the survey")
    parser.add_argument("--quick", action="store_true", help="few runs: a trial, not for citing")
    parser.add_argument(
        "--out",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="where results/ and reports/ go (default: here)",
    )
    parser.add_argument("--pdf", action="store_true", help="write each figure as PDF too")
    add_seed(parser)
    add_cores(parser)


def run(args: argparse.Namespace) -> int:
    target = papers.study(args.paper).name if args.paper else "all"
    config = {
        "scale": "quick" if args.quick else "full",
        "seed": args.seed,
        "figures": "pdf" if args.pdf else "png",
    }
    scale = Scale.from_config(config)
    status = snakemake("main.smk", target, args.out, cores_of(args), config)
    if status == 0:
        print(f"The reports begin at {args.out / scale.reports / (args.paper or '') / 'README.md'}")
    return status
