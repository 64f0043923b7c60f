"""`optrepro table`."""

import argparse
import sys
from pathlib import Path

from optrepro.common.validation import whole
from optrepro.workflows.files import csv_text


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a PDF, CSV, pasted text, LaTeX, HTML or .xlsx")
    parser.add_argument("--table", metavar="NUMBER", help="the number in its caption, such as IV")
    parser.add_argument("--population", type=int, metavar="N", help="the evaluations of one generation")
    parser.add_argument("--paper-runs", type=int, metavar="N", help="the runs behind a published number")
    parser.add_argument("--statistic", metavar="NAME", help="read only this; cells under no heading hold it")
    parser.add_argument(
        "--cells", action="store_true", help="print the cells as they were found, to mend a table that is refused"
    )
    parser.epilog = "The CSV goes to the standard output, and what was assumed or left out to the standard error."


def run(args: argparse.Namespace) -> int:
    from optrepro.workflows.published.reading import read_table
    from optrepro.workflows.published.record import Context, Row
    from optrepro.workflows.published.sources import sheets_of

    if args.cells:
        sheets = sheets_of(args.file, args.table)
        print(csv_text([line.cells for sheet in sheets for line in sheet.lines]), end="", flush=True)
        for sheet in sheets:
            for note in sheet.notes:
                print(note, file=sys.stderr)
            if sheet.refusal:
                print(f"Mend these cells against the page. As it stands, {sheet.refusal}", file=sys.stderr)
        return 0
    paper_runs = None if args.paper_runs is None else whole("--paper-runs", args.paper_runs, 1)
    published = read_table(args.file, Context(paper_runs, args.statistic or "", args.table, args.population))
    print(csv_text([Row._fields[:8], *(row[:8] for row in published.rows)]), end="", flush=True)
    for note in published.notes:
        print(note, file=sys.stderr)
    return 0
