"""Finds a guest in a file, and says what arguments it takes and what its results may depend on."""

import ast
import importlib
import importlib.machinery
import importlib.metadata
import importlib.util
import inspect
import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from optrepro.common.cache import cache_folder
from optrepro.common.sources import digest, is_installed, load
from optrepro.common.validation import InputError, known
from optrepro.workflows.runs.peer_names import PREFIX, peer_reference

Optimiser = Callable[..., Any]
PEERS = Path(__file__).with_name("peers.py").resolve()
CONTRACT = ("fun", "bounds", "budget", "seed")


class Source(NamedTuple):
    """A function in a file."""

    path: Path
    function: str
    module: str = ""  # the name that the user gave in place of a path
    folder: Path | None = None  # where that name was looked for first

    @classmethod
    def of(cls, text: str) -> "Source":
        """From "FILE.py:FUNCTION" or "package.module:FUNCTION". `peers` stands for the file of shipped examples."""
        place, _, function = text.rpartition(":")
        if not place or not function:
            raise InputError(f"name the optimiser as FILE.py:FUNCTION or MODULE:FUNCTION, not {text!r}")
        path = PEERS if place == "peers" else Path(place).expanduser()
        if path.is_file() and path.suffix == ".py":
            return cls(path.resolve(), function)
        if path.suffix != ".py" and all(part.isidentifier() for part in place.split(".")):
            if file := _file_of(place):
                return cls(file, function, place, Path.cwd())
            if not path.exists():
                raise InputError(f"there is no module {place}, here or among the installed ones")
        raise InputError(f"{place} is not a Python file" if path.exists() else f"there is no file {place}")

    def load(self) -> Optimiser:
        if self.path == PEERS:
            return load(peer_reference(PREFIX + self.function))
        module = _imported_module(self._replace(function=""))
        names = [name for name, value in vars(module).items() if callable(value)]
        return getattr(module, known(f"function in {self.module or self.path.name}", self.function, names))


def _file_of(module: str) -> Path | None:
    """Where `python -m` would find a module. Nothing of it is imported."""
    top, *parts = module.split(".")
    spec = importlib.machinery.PathFinder.find_spec(top, [str(Path.cwd())])
    if spec is None or not spec.has_location:  # a plain folder here gives way to an installed package
        with suppress(ValueError):
            spec = importlib.util.find_spec(top) or spec
    for part in parts:
        if spec is None:
            return None
        spec = importlib.machinery.PathFinder.find_spec(part, list(spec.submodule_search_locations or ()))
    return Path(spec.origin).resolve() if spec and spec.origin and spec.has_location else None


def _root_of(path: Path) -> Path:
    """The folder from which a file is imported: that above its packages, which need no `__init__.py`."""
    levels = [node.level for node in ast.walk(ast.parse(path.read_bytes(), path)) if isinstance(node, ast.ImportFrom)]
    root = path.parents[min(max(levels, default=0), len(path.parents) - 1)]
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    return root


def _import_file(path: Path) -> ModuleType:
    """Under the name by which the user's own code imports it. numba's cache, for one, remembers that name."""
    root = _root_of(path)
    sys.path.insert(0, str(root))
    sys.path.append(str(path.parent))  # a file in a package may still import its neighbours as a script does
    parts = path.relative_to(root).with_suffix("").parts
    if parts[-1] == "__init__":
        parts = parts[:-1]
    if not any("." in part for part in parts):
        spec = importlib.util.find_spec(parts[0])
        places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
        if any(place and path.is_relative_to(Path(place).resolve()) for place in places):
            return importlib.import_module(".".join(parts))
    return _import_under_another_name(path)


def _import_under_another_name(path: Path) -> ModuleType:
    """For a file such as `random.py`, whose name is taken. What numba compiles must stay out of the user's cache."""
    name = f"optrepro_guest_{digest(str(path))}"
    os.environ["NUMBA_CACHE_DIR"] = str(Path(cache_folder() or tempfile.mkdtemp(), name))
    if "numba" in sys.modules:
        sys.modules["numba"].config.reload_config()
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@cache
def _imported_module(source: Source) -> ModuleType:
    try:
        if not source.module:
            return _import_file(source.path)
        sys.path.insert(0, str(source.folder))
        return importlib.import_module(source.module)
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {' '.join(str(error).split())}"
        raise InputError(f"{source.module or source.path.name} cannot be imported: {cause}") from None


def options_taken(optimiser: object, name: str, offered: Iterable[str]) -> list[str]:
    """The offered keywords that the optimiser takes. It must need no others."""
    if not callable(optimiser):
        raise InputError(f'an optimiser is a function or "FILE.py:FUNCTION", not {optimiser!r}')
    try:
        signature = inspect.signature(optimiser)
    except ValueError:  # a compiled function may have none
        return list(offered)

    def takes(*keywords: str) -> bool:
        try:
            return bool(signature.bind_partial(*CONTRACT, **dict.fromkeys(keywords)))
        except TypeError:
            return False

    taken = [each for each in offered if takes(each)]
    try:
        signature.bind(*CONTRACT, **dict.fromkeys(taken))
    except TypeError as error:
        if takes():
            raise InputError(f"{name} needs an option ({error}); give it by --with NAME=VALUE, or options=") from None
        raise InputError(f"{name} must take four arguments: {', '.join(CONTRACT)}") from None
    return taken


def _neighbours(folder: Path) -> Iterator[Path]:
    yield from folder.glob("*.py")
    for package in folder.glob("*/__init__.py"):
        yield from _neighbours(package.parent)


def _imported() -> Iterator[Path]:
    """The modules that no installed version speaks for, such as those of an editable install."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and name.partition(".")[0] not in {*sys.stdlib_module_names, "optrepro", "__main__"}:
            if not is_installed(Path(file)):
                yield Path(file).resolve()


def _installed_versions() -> list[str]:
    """The names of the distributions' folders hold their versions, and are far quicker to read than their contents."""
    found = set()
    for each in importlib.metadata.distributions():
        folder = str(getattr(each, "_path", ""))
        found.add(Path(folder).name if folder.endswith(".dist-info") else f"{each.name} {each.version}")
    return sorted(found)


def surroundings(source: Source) -> str:
    """A digest of its file, of the Python files beside it or imported by it, and of the installed versions."""
    files = {source.path, *_imported()}
    if source.path != PEERS and not is_installed(source.path):
        files.update(_neighbours(source.path.parent))
    contents = [f"{file.name} {file.read_bytes().hex()}" for file in sorted(files) if file.is_file()]
    return digest(source.path.name, source.function, *contents, *_installed_versions())
