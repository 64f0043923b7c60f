"""Work on several cores, outside Snakemake."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")


def parallel_map(function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], cores: int) -> Iterator[T]:
    """The function's result for each tuple of arguments, in order."""
    if cores == 1 or not tasks:
        yield from (function(*task) for task in tasks)
        return
    with ProcessPoolExecutor(cores, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(function, *zip(*tasks, strict=True))
