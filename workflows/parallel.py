"""Work on several cores, outside Snakemake."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import starmap
from typing import Any, TypeVar

from optrepro.workflows.progress import progress_bar

T = TypeVar("T")


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _end_with_parent() -> None:
    """A worker whose parent was killed would wait for work for ever."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def parallel_map(function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], cores: int, unit: str) -> Iterator[T]:
    """The function's result for each tuple of arguments, in order, behind a progress bar."""
    with ExitStack() as stack:
        results: Iterator[T] = starmap(function, tasks)
        if cores > 1 and len(tasks) > 1:
            pool = ProcessPoolExecutor(cores, multiprocessing.get_context("spawn"), _end_with_parent)
            stack.callback(pool.shutdown, cancel_futures=True)
            results = pool.map(function, *zip(*tasks, strict=True))
        bar = stack.enter_context(progress_bar(unit, len(tasks)))
        for result in results:
            bar.update()
            yield result
