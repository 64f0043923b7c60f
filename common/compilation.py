"""The one way in which the project compiles code."""

import importlib.metadata
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numba

from optrepro.common.cache import cache_folder
from optrepro.common.sources import code_digest, digest

F = TypeVar("F", bound=Callable[..., Any])
LIBRARIES = " ".join(importlib.metadata.version(name) for name in ("numpy", "numba", "llvmlite"))


def _compile(function: F, *signature: Any, **options: Any) -> F:
    # numba notices a change only in a function's own file. A folder for each state of the
    # module and its imports keeps an edited callee from going stale.
    folder = cache_folder()
    users_folder = numba.config.CACHE_DIR
    if folder is not None:
        numba.config.CACHE_DIR = str(folder / digest(code_digest(function.__module__, __name__), LIBRARIES))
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
