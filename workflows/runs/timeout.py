"""Ends an optimiser in this process that does not end by itself.

Usually `fun` ends it, by raising `Stop`. Two kinds of optimiser escape that:

- One that hangs without calling `fun`. An alarm signal raises `Stop` in it when the timeout is over.
- One that swallows `Stop`, as this does::

      while True:
          try:
              fun(x)
          except:
              pass

  No exception from inside the `try` can end that loop. So we do what a debugger does, and have Python call us before
  the optimiser's next line. That is the `except:`, which lies outside the `try`, and there we raise `Stop` again.

An optimiser in a worker process has one more net, for a hang in compiled code: see `compare/worker.py`.
"""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Any, NoReturn

from optrepro.workflows.runs.objective import Account, Stop

AGAIN = 0.05  # seconds from one alarm to the next, while the optimiser will not end
POLITE_ALARMS = 5  # these leave it time to tidy up
SPARE_REFUSALS = 10_000  # beyond the budget, so that a loop that would end by itself may do so
OURS = "optrepro.workflows.runs."


def _module(frame: FrameType) -> str:
    return frame.f_globals.get("__name__") or ""


def _optimisers_frames(frame: FrameType | None) -> list[FrameType]:
    """From this one outwards; none unless the optimiser's own code is running.

    Neither our code nor numba's can be left by force.
    """
    frames: list[FrameType] = []
    while frame is not None and not _module(frame).startswith((OURS, "numba")):
        frames.append(frame)
        frame = frame.f_back
    hosted = frame is not None and _module(frame) == OURS + "python_optimiser"
    return frames if hosted else []


def _stop_past_any_except(frames: list[FrameType]) -> NoReturn:
    """Raise `Stop` now, and again at the next line of whichever of these frames catches it."""

    def before_each_line(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line":
            raise Stop
        return before_each_line

    for frame in frames:
        frame.f_trace = before_each_line
    sys.settrace(lambda *_: None)  # Python heeds `f_trace` only while some trace function is set
    raise Stop


@contextmanager
def _handling(number: int, handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    usual = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, signal.SIG_DFL if usual is None else usual)


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    started = time.monotonic()
    delay, interval = signal.setitimer(signal.ITIMER_REAL, seconds, AGAIN)
    try:
        yield
    finally:  # someone else's alarm, pytest-timeout's say, goes on
        signal.setitimer(signal.ITIMER_REAL, delay and max(delay - (time.monotonic() - started), AGAIN), interval)


class Timeout(ExitStack):
    """Around a call of the optimiser. The timeout needs the main thread, and a system with an alarm signal."""

    def __init__(self, account: Account, seconds: float | None, budget: int, running: Callable[[], bool]) -> None:
        super().__init__()
        self.account = account
        self.seconds = seconds
        self.budget = budget
        self.running = running
        self.alarms = 0
        self.tracer = sys.gettrace()
        self.usual_ctrl_c = signal.getsignal(signal.SIGINT)

    def __enter__(self) -> "Timeout":
        self.account.refused = self._on_refused_call
        if threading.current_thread() is threading.main_thread():
            if callable(self.usual_ctrl_c):
                self.enter_context(_handling(signal.SIGINT, self._on_ctrl_c))
            if self.seconds is not None and hasattr(signal, "setitimer"):
                self.enter_context(_handling(signal.SIGALRM, self._on_alarm))
                self.enter_context(_alarm(self.seconds))
        return self

    def __exit__(self, *details: Any) -> Any:
        self.account.refused = lambda: None
        if sys.gettrace() is not self.tracer:  # a debugger's, or that of a tool for coverage
            sys.settrace(self.tracer)
        return super().__exit__(*details)

    def _on_alarm(self, number: int, frame: FrameType | None) -> None:
        self.account.blame(f"it was still running after the timeout of {self.seconds:g} s")
        self.alarms += 1
        frames = _optimisers_frames(frame)
        if frames and self.alarms == 1:
            raise Stop
        if frames and self.alarms > POLITE_ALARMS:
            _stop_past_any_except(frames)

    def _on_ctrl_c(self, number: int, frame: FrameType | None) -> None:
        """The handler that `solve` installs stops the run, but raises nothing until the method returns."""
        self.usual_ctrl_c(number, frame)  # type: ignore[misc, operator]
        frames = _optimisers_frames(frame)
        if frames and not self.running():
            _stop_past_any_except(frames)

    def _on_refused_call(self) -> None:
        account = self.account
        if account.refusals > self.budget + SPARE_REFUSALS and threading.get_ident() == account.thread:
            account.blame("it went on calling fun after it was stopped; a bare `except:` does that")
            caller: FrameType | None = sys._getframe()
            while caller is not None and _module(caller) in (__name__, Account.__module__):  # leave `fun` itself
                caller = caller.f_back
            _stop_past_any_except(_optimisers_frames(caller))
