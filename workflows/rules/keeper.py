"""Starts a command so that neither it nor any of its children outlives this process, even if this one is killed.

A killed process can do nothing, so a keeper stands between the two. It holds one end of a pipe, which closes when we
end, and then it ends the command's whole process group.
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

GRACE_SECONDS = 10  # for Snakemake to cancel the jobs that it gave to a cluster


@contextmanager
def kept(command: Sequence[str], **options: Any) -> Iterator["subprocess.Popen[str]"]:
    """As `subprocess.Popen`. On leaving, whatever still runs is ended, and waited for."""
    watched, held = os.pipe()
    keeper = [sys.executable, "-m", __name__, str(watched), *command]
    process = subprocess.Popen(keeper, pass_fds=[watched], start_new_session=True, **options)
    os.close(watched)
    on_termination = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that we wait then too
    try:
        yield process
    finally:
        signal.signal(signal.SIGTERM, on_termination)
        os.close(held)
        process.communicate()


def _signal_group(process: "subprocess.Popen[bytes]", number: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, number)


def _end_when_closed(watched: int, process: "subprocess.Popen[bytes]") -> None:
    os.read(watched, 1)
    _signal_group(process, signal.SIGINT)
    with suppress(subprocess.TimeoutExpired):
        process.wait(GRACE_SECONDS)
    _signal_group(process, signal.SIGKILL)


def _keep(watched: int, command: Sequence[str]) -> int:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # else a command in the background would ignore it
    process = subprocess.Popen(command, start_new_session=True)
    threading.Thread(target=_end_when_closed, args=(watched, process), daemon=True).start()
    status = process.wait()
    _signal_group(process, signal.SIGKILL)  # the jobs of a Snakemake that was itself killed
    return status if status >= 0 else 128 - status  # as a shell reports a signal


if __name__ == "__main__":
    sys.exit(_keep(int(sys.argv[1]), sys.argv[2:]))
