"""Finds a user's optimiser. It is named "FILE:FUNCTION", or registered if it lives only in this process."""

import importlib.metadata
import importlib.util
import inspect
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from optrepro.common.sources import digest
from optrepro.common.validation import InputError, known

Optimiser = Callable[..., Any]
PEERS = Path(__file__).with_name("peers.py")

_registered: dict[str, Optimiser] = {}


def _checked(optimiser: object, name: str) -> Optimiser:
    if not callable(optimiser):
        raise InputError(f"{name} is not a function")
    try:
        inspect.signature(optimiser).bind("fun", "bounds", "budget", "seed")
    except TypeError:
        raise InputError(f"{name} must take four arguments: fun, bounds, budget, seed") from None
    except ValueError:  # a compiled function may have no signature
        pass
    return optimiser


def register(optimiser: object) -> str:
    method = f":{id(optimiser)}"
    _registered[method] = _checked(optimiser, "the optimiser")
    return method


def locate(text: str) -> str:
    """The same name with an absolute path. `peers` stands for the file of shipped examples."""
    file, _, function = text.rpartition(":")
    if not file or not function:
        raise InputError(f"name the optimiser as FILE.py:FUNCTION, not {text!r}")
    path = PEERS if file == "peers" else Path(file)
    if not path.is_file() or path.suffix != ".py":
        raise InputError(f"{file} is not a Python file" if path.exists() else f"there is no file {file}")
    return f"{path.resolve()}:{function}"


@cache
def _module(path: Path) -> Any:
    spec = importlib.util.spec_from_file_location(f"optrepro_guest_{digest(str(path))}", path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if path != PEERS:
        sys.path.insert(0, str(path.parent))  # as when the file is run
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise InputError(f"{path.name} cannot be imported: {type(error).__name__}: {error}") from None
    return module


def optimiser_of(method: str) -> Optimiser:
    if method in _registered:
        return _registered[method]
    file, _, function = method.rpartition(":")
    module = _module(Path(file))
    names = [name for name, value in vars(module).items() if callable(value)]
    return _checked(getattr(module, known(f"function in {Path(file).name}", function, names)), function)


def _neighbours(folder: Path) -> Iterator[Path]:
    yield from sorted(folder.glob("*.py"))
    for package in sorted(folder.glob("*/__init__.py")):
        yield from _neighbours(package.parent)


def surroundings(method: str) -> str:
    """A digest of what the optimiser may import: the Python files beside it, and the installed versions."""
    path = Path(method.rpartition(":")[0])
    files = [] if path == PEERS else [each.read_bytes().hex() for each in _neighbours(path.parent) if each.is_file()]
    return digest(*files, *sorted(f"{each.name} {each.version}" for each in importlib.metadata.distributions()))
