"""Finds a guest in a file, and says what arguments it takes and what its results may depend on."""

import importlib.metadata
import importlib.util
import inspect
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.common.sources import digest, is_installed, libraries_of
from optrepro.common.validation import InputError, known

Optimiser = Callable[..., Any]
PEERS = Path(__file__).with_name("peers.py").resolve()
CONTRACT = ("fun", "bounds", "budget", "seed")


class Source(NamedTuple):
    """A function in a file."""

    path: Path
    function: str

    @classmethod
    def of(cls, text: str) -> "Source":
        """From "FILE.py:FUNCTION". `peers` stands for the file of shipped examples."""
        file, _, function = text.rpartition(":")
        if not file or not function:
            raise InputError(f"name the optimiser as FILE.py:FUNCTION, not {text!r}")
        path = PEERS if file == "peers" else Path(file).expanduser()
        if not path.is_file() or path.suffix != ".py":
            raise InputError(f"{file} is not a Python file" if path.exists() else f"there is no file {file}")
        return cls(path.resolve(), function)

    def load(self) -> Optimiser:
        module = _module(self.path)
        names = [name for name, value in vars(module).items() if callable(value)]
        if self.path != PEERS:
            return getattr(module, known(f"function in {self.path.name}", self.function, names))
        examples = [name for name in names if inspect.isfunction(vars(module)[name]) and not name.startswith("_")]
        example_libraries(known("example", self.function, examples))
        return getattr(module, self.function)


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
        cause = " ".join(str(error).split())
        raise InputError(f"{path.name} cannot be imported: {type(error).__name__}: {cause}") from None
    return module


def example_root(name: str) -> str:
    return f"{__package__}.peers:{name}"


def example_libraries(name: str) -> tuple[str, ...]:
    """Those that a shipped example imports. They must be installed."""
    libraries = tuple(sorted(libraries_of(example_root(name))))
    for library in libraries:
        if importlib.util.find_spec(library) is None:
            raise InputError(f"peers:{name} needs {library}, which is not installed; it is in optrepro's extra `peers`")
    return libraries


def options_taken(optimiser: object, name: str, offered: Iterable[str]) -> list[str]:
    """Those of the offered keywords that it takes. With them it must be ready to be called."""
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


def surroundings(source: Source) -> str:
    """A digest of its file, of the Python files beside it or imported by it, and of the installed versions."""
    files = sorted({source.path, *_imported(), *(() if source.path == PEERS else _neighbours(source.path.parent))})
    contents = [f"{file.name} {file.read_bytes().hex()}" for file in files if file.is_file()]
    installed = sorted({f"{each.name} {each.version}" for each in importlib.metadata.distributions()})
    return digest(source.path.name, source.function, *contents, *installed)
