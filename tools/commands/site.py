"""`optrepro site`."""

import argparse
from pathlib import Path

from optrepro.tools.commands.shared import PAPER
from optrepro.workflows.reports.pages.catalogue import require_reference
from optrepro.workflows.study.loader import SHIPPED, load_study


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"{PAPER} (default: all that ship)")
    parser.add_argument("--out", type=Path, default=Path("site"), metavar="DIR", help="default: site")


def run(args: argparse.Namespace) -> int:
    from optrepro.workflows.reports.site.whole_site import write_site

    studies = [load_study(address) for address in dict.fromkeys(args.papers or SHIPPED)]
    write_site([(study, require_reference(study)) for study in studies], args.out)
    print(f"Open {args.out / 'index.html'} in a browser.")
    return 0
