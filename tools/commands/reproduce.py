"""`optrepro reproduce`: the workflow, from any folder."""

import argparse
import sys
from contextlib import chdir

from optrepro.tools.commands.shared import PAPER, add_cores, add_out, add_passed_on, add_seed, cores_of
from optrepro.workflows.published.of_study import published
from optrepro.workflows.rules.files import Files
from optrepro.workflows.rules.launch import MAIN, snakemake
from optrepro.workflows.runs.kept import CAUSES, unrepeatable_cell, with_own_code
from optrepro.workflows.study.loader import SHIPPED, load_study
from optrepro.workflows.verdicts.usual import check_names

DRY_RUN = {"-n", "--dry-run", "--dryrun"}


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", nargs="?", help=f"{PAPER} (default: all that ship, and the survey)")
    parser.add_argument("--quick", action="store_true", help="few runs: a trial, not for citing")
    parser.add_argument("--pdf", action="store_true", help="write each figure as PDF too")
    add_out(parser, "results/ and reports/ go")
    add_seed(parser)
    add_cores(parser)
    add_passed_on(parser)


def _drop_stale_runs(files: Files, name: str, dry_run: bool) -> None:
    with files.studies[name].home.blamed():
        cell = unrepeatable_cell(files.jobs(name), files.scale.seed)
    if cell is None:
        return
    outcome = "would be" if dry_run else "are"
    print(
        f"optrepro: a kept run of {cell.problem}/{cell.variant} does not repeat, so the runs of the paper's own "
        f"functions {outcome} redone: {CAUSES}",
        file=sys.stderr,
    )
    if not dry_run:
        for job in with_own_code(files.jobs(name)):
            job.path.unlink(missing_ok=True)


def run(args: argparse.Namespace) -> int:
    config = {"scale": "quick" if args.quick else "full", "seed": args.seed, "figures": "pdf" if args.pdf else "png"}
    cores = cores_of(args)
    name = ""
    if args.paper is not None:
        study = load_study(args.paper)
        name = study.name
        config["paper"] = study.home.address
        if study.source and study.all_cells:  # a fault in either is named before anything is written
            check_names(study, published(study))
    files = Files.from_config(config)
    jobs = [job for each in files.studies for job in files.jobs(each)]

    args.out.mkdir(parents=True, exist_ok=True)
    with chdir(args.out):  # where the jobs run
        if name and name not in SHIPPED:
            _drop_stale_runs(files, name, dry_run=bool(DRY_RUN.intersection(args.passed_on)))
        to_run = {job.name: job.seconds for job in jobs if not job.path.exists()}
    status = snakemake(MAIN, name or "all", args.out, cores, config, args.passed_on, to_run)
    if status == 0 and not args.passed_on:
        print(f"The reports begin at {args.out / files.scale.reports / name / 'README.md'}")
    return status
