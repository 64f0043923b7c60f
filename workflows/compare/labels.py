"""Names for optimisers and their options that stay the same in every process, and after an edit of their code.

A guard's file keeps results under these names, so their form must not change. `repr` would not do: it shows addresses.

    a function                      mine.search
    with options                    mine.search(popsize=20)
    a functools.partial             mine.search(popsize=20)
    a function in a file            src/mine.py:search
    an object, by its attributes    mine.Search(size=3)
    its method                      mine.Search(size=3).run
    a closure, by what it holds     mine.make.<locals>.search(size=3)
    a lambda, by what it mentions   mine.<lambda>[search 3]
"""

import inspect
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from optrepro.workflows.compare.guest_source import PEERS, Source

DEEPEST = 6  # objects may refer to themselves
Scalar = str | int | float | complex | np.generic | None


def options_label(options: Mapping[str, Any], depth: int = 0) -> str:
    return ", ".join(f"{key}={_label(options[key], depth + 1)}" for key in sorted(options, key=str))


def guard_label(optimiser: Any, options: Mapping[str, Any], folder: Path) -> str:
    """Such as `mine.search(popsize=20)`. A file is named by its path from `folder`, that of the guard's file."""
    if not isinstance(optimiser, Source):
        name = _label(optimiser, 0)
    elif optimiser.path == PEERS:
        name = f"peers:{optimiser.function}"
    elif optimiser.module:
        name = f"{optimiser.module}.{optimiser.function}"
    else:
        path = optimiser.path
        with suppress(ValueError):  # on Windows they may lie on different drives
            path = Path(os.path.relpath(path, folder.resolve()))
        name = f"{path.as_posix()}:{optimiser.function}"
    return f"{name}({options_label(options)})" if options else name


def _label(thing: Any, depth: int) -> str:
    """Like `repr`, but with no address in memory."""
    if depth > DEEPEST:
        return "..."
    if isinstance(thing, np.ndarray | np.generic):
        return repr(thing.tolist())
    if isinstance(thing, Scalar):
        return repr(thing)
    if isinstance(thing, Mapping):
        return f"{{{options_label(thing, depth)}}}"
    if isinstance(thing, list | tuple):
        return f"[{_labels(thing, depth)}]"
    if isinstance(thing, set | frozenset):
        return f"{{{', '.join(sorted(_label(each, depth + 1) for each in thing))}}}"
    if isinstance(thing, partial):
        arguments = filter(None, [_labels(thing.args, depth), options_label(thing.keywords, depth)])
        return f"{_label(thing.func, depth + 1)}({', '.join(arguments)})"
    if inspect.ismethod(thing):
        return f"{_label(thing.__self__, depth + 1)}.{thing.__name__}"
    if hasattr(thing, "__qualname__"):
        return _function_label(thing, depth)
    return _object_label(thing, depth)


def _object_label(thing: Any, depth: int) -> str:
    has_own_repr = type(thing).__repr__ is not object.__repr__
    if has_own_repr and " at 0x" not in repr(thing):
        return repr(thing)
    public = {key: each for key, each in getattr(thing, "__dict__", {}).items() if not key.startswith("_")}
    return f"{_label(type(thing), depth + 1)}({options_label(_settings(public), depth)})"


def _labels(things: Iterable[Any], depth: int) -> str:
    return ", ".join(_label(each, depth + 1) for each in things)


def _settings(values: Mapping[str, Any]) -> dict[str, Any]:
    """Lists, dicts and other objects are left out: they often hold what the last run left behind."""
    return {key: each for key, each in values.items() if isinstance(each, Scalar | tuple) or callable(each)}


def _held_values(function: FunctionType) -> dict[str, Any]:
    """Its defaults, and the variables that it closes over."""
    parameters = inspect.signature(function, follow_wrapped=False).parameters.values()
    values = {each.name: each.default for each in parameters if each.default is not each.empty}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # the variable is not set yet
            values[name] = cell.cell_contents
    return values


def _function_label(function: Any, depth: int) -> str:
    """A function that is made inside another has many forms under one name, and a lambda has no name."""
    name = f"{getattr(function, '__module__', '')}.{function.__qualname__}"
    is_made_at_run_time = inspect.isfunction(function) and "<" in function.__qualname__
    if not is_made_at_run_time:
        return name
    if function.__name__ == "<lambda>":
        code = function.__code__
        constants = [repr(each) for each in code.co_consts if isinstance(each, Scalar) and each is not None]
        name += f"[{' '.join([*code.co_names, *constants])}]"
    settings = options_label(_settings(_held_values(function)), depth)
    return f"{name}({settings})" if settings else name
