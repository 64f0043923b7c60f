"""`python -m audit NAME`, from a checkout: measure, and rewrite the page that says so."""

import argparse
import importlib
import sys
from pathlib import Path

from optrepro.common.failures import guarded
from optrepro.tools.commands.shared import add_cores, cores_of
from optrepro.workflows.files import write_file
from optrepro.workflows.reports.tables.markdown import fill

PAGES = {
    "false_alarms": Path("docs/checking.md"),
    "guard": Path("docs/compare.md"),
    "power": Path("docs/checking.md"),
    "method_power": Path("docs/checking.md"),
    "calibration": Path("docs/statistics.md"),
    "competition": Path("docs/statistics.md"),
    "worked_example": Path("docs/statistics.md"),
    "coverage": Path("docs/statistics.md"),
    "sensitivity": Path("reports/sensitivity.md"),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=PAGES)
    parser.add_argument("--runs", type=Path, help="for competition: its runs, which are no part of this project")
    add_cores(parser)
    args = parser.parse_args()
    if (args.name == "competition") != (args.runs is not None):
        parser.error("competition needs --runs, and no other audit takes it")
    page = PAGES[args.name]
    page.stat()  # fail before minutes of work
    measure = importlib.import_module(f"{__package__}.{args.name}").measure
    text = measure(cores_of(args), args.runs) if args.runs else measure(cores_of(args))
    write_file(page, fill(page.read_text(encoding="utf-8"), {args.name: text}))
    print(text)
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main))
