"""The one pool of processes beside Snakemake. A worker that crashes or hangs costs only the task that it had.

`multiprocessing` would import the user's script again in each worker, and one death would break its whole pool.
"""

import faulthandler
import gc
import os
import pickle
import select
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from itertools import starmap
from typing import IO, Any, TypeVar

from optrepro.common.validation import InputError
from optrepro.workflows.progress import progress_bar

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
HEAD_START = 0.5  # seconds for which the first worker is alone; a few quick tasks end before another could start
LAST_WORDS = 2.0  # seconds that a dying worker gets to write to its log

T = TypeVar("T")
Log = IO[bytes] | int | None  # where workers print; None is this process's standard error


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Died(ChildProcessError):
    """A worker ended before it answered."""

    def __init__(self, status: int, seconds: float) -> None:
        self.status = status
        self.seconds = seconds
        self.cause = {-each.value: each.name for each in signal.Signals}.get(status, f"exit status {status}")
        super().__init__(f"a worker process ended before its task was done ({self.cause})")


class _Worker:
    def __init__(self, log: Log) -> None:
        inherited = {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "PYTHONIOENCODING": "utf-8:backslashreplace"}
        self.process = subprocess.Popen(
            [sys.executable, "-u", "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=ONE_THREAD | dict(os.environ) | inherited,
            start_new_session=True,  # so that the processes that a task starts end with it
        )

    def call(self, function: Callable[..., T], arguments: Sequence[Any]) -> T:
        assert self.process.stdin and self.process.stdout
        started = time.monotonic()
        task = pickle.dumps((function, arguments))
        try:
            self.process.stdin.write(task)
            self.process.stdin.flush()
            answer = pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(LAST_WORDS)
            self.close()
            raise Died(self.process.returncode, time.monotonic() - started) from None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            if hasattr(os, "killpg"):
                os.killpg(self.process.pid, signal.SIGKILL)
            else:
                self.process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError):
            self.process.__exit__(None, None, None)
        self.process.wait()


class Pool:
    """Workers start when they are needed, and last from one task to the next."""

    def __init__(self, cores: int, log: Log = None) -> None:
        self._log = log
        self._threads = ThreadPoolExecutor(cores, initializer=self._wait_if_not_first)
        self._own = threading.local()  # each thread talks to one worker
        self._lock = threading.Lock()
        self._workers = set[_Worker]()
        self._closed = threading.Event()

    def _wait_if_not_first(self) -> None:
        if self._workers:
            self._closed.wait(HEAD_START)

    def _call(self, function: Callable[..., T], arguments: Sequence[Any]) -> T | None:
        with self._lock:
            if self._closed.is_set():
                return None
            if getattr(self._own, "worker", None) not in self._workers:
                self._own.worker = _Worker(self._log)
                self._workers.add(self._own.worker)
        try:
            return self._own.worker.call(function, arguments)
        except Died:
            with self._lock:
                self._workers.remove(self._own.worker)
            raise

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """The function must be one that a worker can import. The future raises `Died` if its worker does."""
        return self._threads.submit(self._call, function, arguments)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            for worker in self._workers:
                worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


def parallel_map(function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], cores: int, unit: str) -> Iterator[T]:
    """The function's result for each tuple of arguments, in order, behind a progress bar."""
    with ExitStack() as stack:
        results: Iterator[T] = starmap(function, tasks)
        if cores > 1 and len(tasks) > 1:
            pool = stack.enter_context(closing(Pool(cores)))
            results = map(Future.result, [pool.submit(function, *task) for task in tasks])
        bar = stack.enter_context(progress_bar(unit, len(tasks)))
        for result in results:
            bar.update()
            yield result


def _end_with_parent(tasks: int) -> None:
    """The pipe of tasks hangs up when the parent ends, even if that was killed."""
    watch = select.poll()
    watch.register(tasks, select.POLLHUP)
    watch.poll()
    os.killpg(0, signal.SIGKILL)


def _answer(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    try:
        return function(*arguments)
    except InputError as error:
        return InputError(str(error))
    except (OSError, MemoryError) as error:
        return error
    except Exception:  # the parent may not be able to import its class
        return RuntimeError(f"in a worker process:\n{traceback.format_exc()}")


def _serve() -> None:
    """The life of a worker."""
    usual_thresholds = gc.get_threshold()
    gc.set_threshold(200_000)  # loading numba makes many lasting objects, and sweeping them would slow the start
    tasks = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2, 1)  # what a task prints goes to the log
    if os.name == "posix":
        os.register_at_fork(after_in_child=lambda: os.dup2(nothing, answers.fileno()))  # or it would hide our death
        threading.Thread(target=_end_with_parent, args=[tasks.fileno()], daemon=True).start()
    faulthandler.enable()
    is_first = True
    while tasks.peek(1):
        pickle.dump(_answer(*pickle.load(tasks)), answers)
        answers.flush()
        if is_first:
            gc.freeze()
            gc.set_threshold(*usual_thresholds)
            is_first = False
    os._exit(0)  # a thread that a task left behind must not keep us


if __name__ == "__main__":
    _serve()
