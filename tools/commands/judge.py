"""`optrepro judge`."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.files import write_file
from optrepro.workflows.own_files import write_own_files

EARLIER_FILES = {"README.md": b"# ", "verdicts.csv": b"paper,table,", "table_verdicts.csv": b"paper,table,"}


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not name or not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no column before an =")
    return name, value


def _level(text: str) -> tuple[str, float]:
    """A number for all problems, or one for the problem that is named before it."""
    problem, _, number = text.rpartition("=")
    try:
        return problem or "*", float(number)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor PROBLEM=NUMBER") from None


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help="the paper's PDF, or its table as it is printed")
    parser.add_argument("runs", type=Path, nargs="+", metavar="RUNS", help="files or folders with your runs' results")
    parser.add_argument("--paper-runs", type=int, required=True, metavar="N", help="the runs behind a published number")

    add = parser.add_argument_group("the table").add_argument
    add("--table", dest="table_number", metavar="NUMBER", help="the one table to judge, such as IV or 3")
    add("--algorithm", metavar="NAME", help="the one algorithm to judge, by the table's name for it")
    add("--statistic", metavar="NAME", help="judge only this, such as mean; cells under no heading hold it")
    add("--population", type=int, metavar="N", help="the evaluations of one generation")

    add = parser.add_argument_group("the experiment").add_argument
    add(
        "--optimum",
        type=_level,
        action="append",
        metavar="[PROBLEM=]X",
        help="from where distances are measured; 0 for errors. Repeat it for a problem with an optimum of its own",
    )
    add("--maximise", "--maximize", action="store_true", help="a larger value is better")
    add("--success", type=_level, action="append", metavar="[PROBLEM=]X", help="a result as good as X is a success")
    add("--floor", type=float, default=0.0, metavar="X", help="the paper prints errors up to X as 0")

    add = parser.add_argument_group("the runs").add_argument
    add(
        "--column",
        type=_pair,
        action="append",
        metavar="NAME=KIND",
        help="what a column is: problem, value, algorithm, dimension, objectives, run, evaluations, generation, step "
        "or ignore",
    )
    add("--where", type=_pair, action="append", metavar="NAME=ENTRY", help="keep only the rows with this entry")

    add = parser.add_argument_group("the answer").add_argument
    add(
        "--tolerance",
        type=float,
        metavar="FACTOR",
        help="a table that agrees is reproduced if an error of this factor would have been noticed (default: 1.5)",
    )
    add("--out", type=Path, metavar="DIR", help="write a page, with LaTeX, a figure, a paragraph and the CSV files")
    add("--junit", type=Path, metavar="FILE", help="write JUnit XML")
    parser.epilog = (
        "The exit status is 0 if no table departs from the runs, 1 if one does, "
        "and 2 for bad input or if nothing can be judged."
    )
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # argparse would take -4.5e2 for a flag


def _check_places(paths: Sequence[Path], args: argparse.Namespace) -> None:
    inputs = [path.resolve() for path in (args.table, *args.runs)]
    for path in paths:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file")
        if blocking := [parent for parent in path.parents if parent.is_file()]:
            raise InputError(f"{blocking[0]} is a file, not a folder")
        if path.resolve() in inputs:
            raise InputError(f"writing {path} would overwrite the input; choose another place")


def _beginning(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(1000)


def _check_junit(args: argparse.Namespace, suite: str) -> None:
    _check_places([args.junit], args)
    if (present := _beginning(args.junit)) and f'name="{suite}"'.encode() not in present:
        raise InputError(f"{args.junit} was not written by `optrepro judge`; move it, or choose another --junit")


def _is_from_earlier_release(path: Path) -> bool:
    """Those wrote three files, and their page's title says what was judged against what."""
    title = _beginning(path.with_name("README.md")).partition(b"\n")[0]
    is_ours = path.name in EARLIER_FILES and _beginning(path).startswith(EARLIER_FILES[path.name])
    return is_ours and b", judged against " in title


def run(args: argparse.Namespace) -> int:
    from optrepro.workflows.judge import judge
    from optrepro.workflows.judge.report import JUNIT_SUITE
    from optrepro.workflows.verdicts.record import TOLERANCE

    if args.out:
        _check_places([args.out / "README.md"], args)
    if args.junit:
        _check_junit(args, JUNIT_SUITE)
    where: dict[str, list[str]] = {}
    for name, entry in args.where or ():
        where.setdefault(name, []).append(entry)
    report = judge(
        args.table,
        args.runs,
        args.paper_runs,
        optimum=dict(args.optimum or ()),
        maximise=args.maximise,
        success=dict(args.success or ()),
        floor=args.floor,
        algorithm=args.algorithm,
        statistic=args.statistic,
        tolerance=TOLERANCE if args.tolerance is None else args.tolerance,
        table_number=args.table_number,
        population=args.population,
        columns=dict(args.column or ()),
        where=where,
    )
    if args.out:
        from optrepro.workflows.judge.page import files_of  # it loads matplotlib

        files = files_of(report)
        paths = [args.out / name for name in files]
        _check_places(paths, args)
        if args.junit and args.junit.resolve() in map(Path.resolve, paths):
            raise InputError(f"{args.junit} is one of the files of --out; choose another --junit")
        write_own_files(args.out, files, _is_from_earlier_release)
    if args.junit:
        write_file(args.junit, report.junit())
    print(report)
    if args.out:
        print(f"\nThe page is {args.out / 'README.md'}, and a paragraph to quote is in {args.out / 'paragraph.txt'}")
    return 0 if report.passed else 1
