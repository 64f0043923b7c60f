"""`optrepro run`."""

import argparse
import json
import math
from typing import Any

from tabulate import tabulate

from optrepro.common.validation import whole
from optrepro.tools.commands.shared import PAPER, add_seed, pairs_of
from optrepro.workflows.files import FORMAT
from optrepro.workflows.reports.tables.numbers import number
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import MOST_RUNS
from optrepro.workflows.study.loader import load_study


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", help=PAPER)
    for name in ("problem", "variant"):
        parser.add_argument(name, help="see `optrepro list PAPER`")
    parser.add_argument("--runs", type=int, metavar="N", help="default: as many as in the reports")
    add_seed(parser)
    parser.add_argument(
        "--reading",
        default=DEFAULT,
        metavar="VERSION",
        help="of the methods: described or fitted; `optrepro list PAPER` shows the default",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="POINT=CHOICE",
        help="change one open point; may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print every run, and the statistics, as JSON")


def _run_json(run: Run) -> dict[str, Any]:
    result: dict[str, Any] = {name: value if math.isfinite(value) else None for name, value in run.values.items()}
    result |= {"evaluations": int(result["evaluations"]), "stop": run.stop}
    result["success"] = None if result["success"] is None else bool(result["success"])
    return result | ({"front": run.arrays["front"].tolist()} if "front" in run.arrays else {})


def run(args: argparse.Namespace) -> int:
    study = load_study(args.paper)
    changes = pairs_of("--set", "POINT=CHOICE", args.set)
    cell = study.cell(args.problem, args.variant, study.reading_named(args.reading), changes)._replace(detailed=0)
    count = cell.runs if args.runs is None else whole("--runs", args.runs, 1, MOST_RUNS)
    seed = whole("--seed", args.seed, 0, math.inf)

    from optrepro.workflows.runs.execution import run_cell

    with study.home.blamed():
        runs = list(run_cell(cell, seed, range(count)))
    summary = Sample.of(runs).summary()
    if args.json:
        head = {
            "format": FORMAT,
            "paper": study.name,
            "problem": cell.problem,
            "variant": cell.variant,
            "reading": cell.reading,
            "version": study.version_of(cell.reading),
        }
        head |= {
            "choices": study.choices(cell.reading, changes, study.family(cell.problem, cell.variant)),
            "seed": seed,
        }
        print(json.dumps(head | {"runs": [_run_json(each) for each in runs], "statistics": summary}))
        return 0
    version = study.version_of(cell.reading) + (f" but with {', '.join(args.set)}" if changes else "")
    print(f"{study.name} {cell.problem} {cell.variant}, {version}; seed {seed}; {count} runs")
    if args.reading == DEFAULT != study.leading:
        print("For the method as the paper describes it, add --reading described.")
    if changes and cell.setup.text() == study.cell(*cell[1:4]).setup.text():
        print("These choices change nothing in this cell.")
    if summary["successes"] is not None:
        print(f"successes: {summary['successes']} of {count}")
    columns = ("min", "median", "mean", "max", "sd")
    rows = [
        [name, *("" if figures[each] is None else number(figures[each], 6) for each in columns)]
        for name, figures in summary.items()
        if isinstance(figures, dict)
    ]
    print(tabulate(rows, ["", *columns], disable_numparse=True))
    if cell.setup.errors:
        print("best is the error: the distance of the best value from the optimum.")
    if "front" in runs[0].arrays:
        print("best is the share of the true front's hypervolume.")
    return 0
