"""The one way in which the project compiles code."""

import importlib.metadata
import sys
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import event

from optrepro.common.cache import cache_folder
from optrepro.common.sources import digest, inert, numbers_digest

F = TypeVar("F", bound=Callable[..., Any])
LIBRARIES = " ".join(importlib.metadata.version(name) for name in ("numpy", "numba", "llvmlite"))


class _Watcher(event.Listener):
    """Knows when numba compiles, and says so the first time that it is one of our kernels."""

    depth, announced = 0, False

    def on_start(self, started: Any) -> None:
        self.depth += 1
        if not self.announced and getattr(started.data["dispatcher"].py_func, "is_kernel", False):
            self.announced = True
            _announce()

    def on_end(self, ended: Any) -> None:
        self.depth -= 1


@inert
def _announce() -> None:
    kept = "; this happens once for each method" if cache_folder() else "; set OPTREPRO_CACHE to keep the result"
    print(f"optrepro: compiling{kept}", file=sys.stderr, flush=True)


_watcher = _Watcher()
event.register("numba:compile", _watcher)


def compiling() -> bool:
    return _watcher.depth > 0


def _compile(function: F, *signature: Any, **options: Any) -> F:
    # numba notices a change only in a function's own file. A folder for each state of the
    # module and its imports keeps an edited callee from going stale.
    folder = cache_folder() if getattr(sys.modules.get(function.__module__), "__file__", None) else None
    users_folder = numba.config.CACHE_DIR
    if folder is not None:
        numba.config.CACHE_DIR = str(folder / digest(numbers_digest(function.__module__), LIBRARIES))
    function.is_kernel = True  # type: ignore[attr-defined]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", numba.NumbaExperimentalFeatureWarning)  # first-class functions
            # No fastmath: results must not depend on the processor's vector width.
            return numba.njit(*signature, cache=folder is not None, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = users_folder


def kernel(function: F) -> F:
    """Compile on the first call."""
    return _compile(function)


def inlined(function: F) -> F:
    """Compile into each caller, for a small function in a hot loop."""
    return _compile(function, forceinline=True)


def typed_kernel(signature: Any) -> Callable[[F], F]:
    """Compile now. A kernel that takes a function needs its signature spelt out to be cached."""
    return lambda function: _compile(function, signature)
