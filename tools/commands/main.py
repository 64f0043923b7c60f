"""The entry point."""

import argparse
import importlib
import importlib.metadata
import sys
from collections.abc import Sequence

from optrepro import __version__
from optrepro.common.failures import guarded
from optrepro.common.validation import known

# Each module has `arguments(parser)` and `run(args)`.
COMMANDS = {
    "list": (".listing", "show the papers, their tables and figures, cells and open points"),
    "cite": (".cite", "print a table, figure or BibTeX entry from the stored results"),
    "site": (".site", "write the stored results as a static web site"),
    "run": (".run", "run one cell"),
    "reproduce": (".reproduce", "run the workflow and write the reports"),
    "check": (".check", "rerun every cell and compare it with the reference"),
    "compare": (".compare", "run your own optimiser under a paper's protocol"),
    "judge": (".judge", "judge a published table against runs of your own"),
    "table": (".table", "print a published table as it is understood, as CSV"),
    "new": (".new", "start the folder of a paper of your own"),
    "explore": (".explore", "search a paper's open points for the reading nearest to its numbers"),
    "reference": (".reference", "compare a full run with the reference, store it, or verify a refactoring"),
    "es": ("optrepro.papers.montiel2012.program.command", "the evolution strategy program of Montiel 2012"),
}


def _dispatch(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="optrepro", description="Published results in numerical optimisation, rerun and judged."
    )
    parser.add_argument("--version", action="version", version=f"optrepro {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        for name, (_, text) in COMMANDS.items()
    }
    if not words or words[0].startswith("-"):
        parser.parse_args(words[:1])
    own = parsers[known("command", words[0], COMMANDS)]
    module = importlib.import_module(COMMANDS[words[0]][0], __package__)
    module.arguments(own)
    passes_on = own.get_default("passed_on") is not None and "--" in words
    end = words.index("--") if passes_on else len(words)
    return module.run(own.parse_args(words[1:end], argparse.Namespace(passed_on=list(words[end + 1 :]))))


def main(words: Sequence[str] | None = None) -> int:
    return guarded(lambda: _dispatch(sys.argv[1:] if words is None else words))
