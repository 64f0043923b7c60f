"""`optrepro reproduce`: the workflow, from any folder."""

import argparse

from optrepro.tools.commands.shared import PAPER, add_cores, add_out, add_passed_on, add_seed, cores_of
from optrepro.workflows.declaration.loader import load_study
from optrepro.workflows.declaration.published import published
from optrepro.workflows.rules.launch import MAIN, snakemake
from optrepro.workflows.scale import Scale
from optrepro.workflows.verdicts.usual import check_names


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", nargs="?", help=f"{PAPER} (default: all that ship, and the survey)")
    parser.add_argument("--quick", action="store_true", help="few runs: a trial, not for citing")
    parser.add_argument("--pdf", action="store_true", help="write each figure as PDF too")
    add_out(parser, "results/ and reports/ go")
    add_seed(parser)
    add_cores(parser)
    add_passed_on(parser)


def run(args: argparse.Namespace) -> int:
    config = {"scale": "quick" if args.quick else "full", "seed": args.seed, "figures": "pdf" if args.pdf else "png"}
    scale, name = Scale.from_config(config), ""
    if args.paper is not None:
        study = load_study(args.paper)
        name, config["paper"] = study.name, study.home.address
        if study.source and study.all_cells:  # a fault in either is named before anything is written
            check_names(study, published(study))
    status = snakemake(MAIN, name or "all", args.out, cores_of(args), config, args.passed_on)
    if status == 0 and not args.passed_on:
        print(f"The reports begin at {args.out / scale.reports / name / 'README.md'}")
    return status
