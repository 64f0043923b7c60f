"""What a worker process does for a guest from a file. The command's own process never imports that file."""

import faulthandler
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import cache
from typing import Any

from optrepro.common.validation import InputError
from optrepro.workflows.compare.guest_source import Optimiser, Source, options_taken, surroundings
from optrepro.workflows.compare.request import Turn
from optrepro.workflows.parallel import Died, Pool
from optrepro.workflows.runs.record import Run

GRACE = 2.0  # seconds beyond the timeout, after which a run that will not end loses its process
BATCH_SECONDS = 0.2
IMPORT_SECONDS = 120.0  # importing a file may take so long, however short the timeout


def _import_limit(timeout: float | None) -> float | None:
    return timeout and max(timeout, IMPORT_SECONDS)


@contextmanager
def _watchdog(seconds: float | None) -> Iterator[None]:
    """Ends the process with status 1, and logs where it stood. It needs no Python, so it ends compiled code too."""
    if seconds is not None:
        faulthandler.dump_traceback_later(seconds + GRACE, exit=True, file=2)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()


def cause_of(death: Died, timeout: float | None) -> str:
    if timeout is not None and death.status == 1 and death.seconds >= timeout + GRACE:
        return f"it was still running after the timeout of {timeout:g} s"
    return f"it crashed the interpreter ({death.cause})"


@cache
def _load(source: Source, timeout: float | None) -> Optimiser:
    sys.dont_write_bytecode = True  # Python's cache misses an edit within the same second
    with _watchdog(_import_limit(timeout)):
        return source.load()


def _describe(source: Source, offered: Sequence[str], timeout: float | None) -> tuple[list[str], str]:
    return options_taken(_load(source, timeout), source.function, offered), surroundings(source)


def describe(source: Source, offered: Sequence[str], timeout: float | None) -> tuple[list[str], str]:
    """The options that it takes, and a digest of its surroundings, from a worker of its own."""
    with closing(Pool(1, subprocess.DEVNULL)) as pool:
        try:
            return pool.submit(_describe, source, offered, timeout).result()
        except Died as death:
            cause = cause_of(death, _import_limit(timeout))
            raise InputError(f"{source.path.name} cannot be imported: {cause}") from None


def prepare(paper: str, problems: Sequence[str]) -> None:
    """Compile what the runs on these problems need, or load it."""
    from optrepro.workflows.compare.one_run import warm_up  # `describe` needs no numba

    for problem in problems:
        warm_up(paper, problem)


def run(source: Source, turns: Sequence[Turn], options: Mapping[str, Any], timeout: float | None) -> list[Run]:
    """The first of these runs, and as many more as it makes in a moment."""
    from optrepro.workflows.compare.one_run import run_guest

    prepare(turns[0].paper, [turns[0].problem])
    optimiser = _load(source, timeout)
    deadline = time.monotonic() + BATCH_SECONDS
    runs = []
    with _watchdog(timeout):  # every run starts long before the grace is over
        for each in run_guest(turns, optimiser, options, timeout):
            runs.append(each)
            if time.monotonic() > deadline:
                break
    return runs
