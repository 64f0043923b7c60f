"""Flags that several commands have."""

import argparse
import os

from optrepro.common.validation import whole
from optrepro.workflows.scale import MASTER_SEED


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def add_cores(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cores", type=int, metavar="N", help="default: all")


def cores_of(args: argparse.Namespace) -> int:
    return all_cores() if args.cores is None else whole("--cores", args.cores, 1)


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=MASTER_SEED, metavar="S", help="the master seed (default: %(default)s)"
    )
