"""Ends an optimiser in this process that sleeps, or that swallows the exception meant to end it."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from optrepro.workflows.runs.objective import Account, Stop

AGAIN = 0.001  # seconds; raised again and again, the exception soon lands outside any `try`
MOST_REFUSALS = 10_000


@contextmanager
def patience(account: Account, seconds: float | None) -> Iterator[None]:
    """It needs the main thread, and a system with an alarm signal."""
    if seconds is None or not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return

    def ring(number: int, frame: FrameType | None) -> None:
        account.fault = account.fault or f"it was still running after the timeout of {seconds:g} s"
        names = []
        while frame is not None:
            names.append(frame.f_globals.get("__name__", ""))
            frame = frame.f_back
        # Only the optimiser's own code is left by force: neither our tidying up, nor a call into compiled code.
        ours = next((name for name in names if name.startswith(("optrepro.workflows.runs", "numba"))), "")
        if ours.endswith("hosting") and not names[0].startswith(("optrepro.workflows.runs", "contextlib")):
            raise Stop

    def refused() -> None:
        if account.refusals == MOST_REFUSALS:  # the timeout would only come later
            account.fault = account.fault or "it went on calling fun after it was stopped; a bare `except:` does that"
            signal.setitimer(signal.ITIMER_REAL, AGAIN, AGAIN)

    account.refused, started = refused, time.monotonic()
    handler = signal.signal(signal.SIGALRM, ring)
    delay, interval = signal.setitimer(signal.ITIMER_REAL, seconds, AGAIN)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        account.refused = lambda: None
        if delay:  # someone else's alarm, pytest-timeout's say
            signal.setitimer(signal.ITIMER_REAL, max(delay - (time.monotonic() - started), AGAIN), interval)
