"""The entry point: the commands, and how their failures are shown."""

import argparse
import importlib
import os
import sys
from collections.abc import Callable, Sequence

from optrepro.common.validation import InputError, known

# Each module has `arguments(parser)` and `run(args)`.
COMMANDS = {
    "list": ("listing", "show the papers, their cells, readings, tables and figures"),
    "run": ("run", "run one cell"),
    "reproduce": ("reproduce", "run the workflow and write the reports"),
    "check": ("check", "rerun every cell and compare it with the reference"),
    "cite": ("cite", "print a table, figure or BibTeX entry from the shipped results"),
    "compare": ("compare", "run your own optimiser under a paper's protocol"),
    "es": ("es", "the evolution strategy program of Montiel 2012, appendix B"),
    "reference": ("reference", "show how a full run differs from the reference, or store it"),
}


def guarded(action: Callable[[], int]) -> int:
    """Turn a failure that is not a bug into one line and an exit status."""
    try:
        return action()
    except BrokenPipeError:  # the reader, `head` say, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except MemoryError:
        message = "there is not enough memory for these sizes"
    except KeyboardInterrupt:
        print("optrepro: interrupted", file=sys.stderr)
        return 130
    print(f"optrepro: {message}", file=sys.stderr)
    return 2


def _dispatch(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="optrepro", description="Published results in numerical optimisation, rerun and judged."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        for name, (_, text) in COMMANDS.items()
    }
    if not words or words[0].startswith("-"):
        parser.parse_args(words[:1])
    module = importlib.import_module(f"{__package__}.{COMMANDS[known('command', words[0], COMMANDS)][0]}")
    module.arguments(parsers[words[0]])
    return module.run(parsers[words[0]].parse_args(words[1:]))


def main(words: Sequence[str] | None = None) -> int:
    return guarded(lambda: _dispatch(sys.argv[1:] if words is None else words))
