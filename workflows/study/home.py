"""Where a study's code and data lie."""

import importlib
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.common.jit.errors import compile_error
from optrepro.common.validation import InputError
from optrepro.workflows.files import Stored


class Home(NamedTuple):
    name: str = "the study"
    folder: Path = Path()
    package: str = ""
    address: str = ""  # what finds it again, from any folder: its name or its path
    published: Path = Path()
    reference: Stored = Stored(Path(), "")  # the last full run that was stored

    @property
    def identifier(self) -> str:
        """The name of its stored reference, from which its seeds follow too."""
        return self.reference.study

    @property
    def typed(self) -> str:
        """What a reader types for it. A page never shows a path of the machine that made it."""
        return self.name if self.address == self.name else f"./{self.name}"

    def has(self, module: str) -> bool:
        return (self.folder / f"{module}.py").is_file()

    def part(self, module: str, name: str, default: Any = None) -> Any:
        """What one of the folder's optional modules holds under this name."""
        if not self.has(module):
            return default
        with self.blamed():
            return getattr(importlib.import_module(f"{self.package}.{module}"), name, default)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """A fault in the study's own code becomes one line, with the place."""
        try:
            yield
        except Exception as error:
            frames = [(each.filename, each.lineno) for each in traceback.extract_tb(error.__traceback__)]
            if isinstance(error, SyntaxError):
                frames.append((error.filename or "", error.lineno))
            failure = compile_error(error)
            if failure:
                frames += failure.places
            own = [(Path(file), line) for file, line in frames if Path(file).is_relative_to(self.folder)]
            if not own or isinstance(error, Blamed | MemoryError):
                raise
            place = f"{own[-1][0].relative_to(self.folder.parent)}, line {own[-1][1]}"
            raise Blamed(f"{place}: {failure.text if failure else self._cause(error)}") from None

    def _cause(self, error: Exception) -> str:
        if isinstance(error, ModuleNotFoundError) and self.has(str(error.name)):
            return f"import the folder's own modules with a dot: from .{error.name} import ..."
        text = " ".join((error.msg if isinstance(error, SyntaxError) else str(error)).split())[:400]
        return text if isinstance(error, InputError) else f"{type(error).__name__}: {text}"


class Blamed(InputError):
    """It names its place already."""
