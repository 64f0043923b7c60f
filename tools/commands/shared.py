"""Flags that several commands have."""

import argparse
from pathlib import Path

from optrepro.common.validation import InputError, whole
from optrepro.workflows.parallel import all_cores
from optrepro.workflows.scale import MASTER_SEED

PAPER = "a name from `optrepro list`, or the path of a paper's folder"


def add_cores(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cores", type=int, metavar="N", help="default: all")


def cores_of(args: argparse.Namespace) -> int:
    return all_cores() if args.cores is None else whole("--cores", args.cores, 1)


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=MASTER_SEED, metavar="S", help="the master seed (default: %(default)s)"
    )


def add_out(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--out", type=Path, default=Path(), metavar="DIR", help=f"where {what} (default: here)")


def add_passed_on(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(passed_on=[])
    parser.epilog = "Arguments after -- go to Snakemake, as in: -- --dry-run"


def pairs_of(flag: str, form: str, settings: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"{flag} takes {form}, not {setting!r}")
        if pairs.setdefault(name, value) != value:
            raise InputError(f"{flag} gives {name} two values")
    return pairs
