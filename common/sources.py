"""Digests of code. They name the compiled cache, the stored runs and the stamps of the later stages.

A digest covers whole files: those of its modules, and all that they import, wherever the import stands.
Comments, docstrings, layout, the place of the files and the version of Python do not count.
Installed libraries are not read; their names are listed, so that their versions can be added.
"""

import ast
import hashlib
import importlib
import importlib.util
import sys
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from optrepro import _MODULES as TOP_LEVEL
from optrepro.common.outline import WHOLE_TOP_LEVEL, Outline, imports_in, outline

INSTALLED = {"site-packages", "dist-packages"}  # the user's, the system's or another environment's
PAPER_PACKAGE = "optrepro_paper_"  # a paper's folder is imported under this name and a digest of its path


class Code(NamedTuple):
    """Some modules, and all that they import."""

    digest: str
    modules: frozenset[str]
    libraries: frozenset[str]  # by their import names; one that is imported in a `try` need not be installed


def load(reference: str) -> Any:
    """Import "module:name". Registries hold such strings, so that listing them compiles nothing."""
    module, name = reference.split(":")
    return getattr(importlib.import_module(module), name)


def digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


def is_installed(file: Path) -> bool:
    return bool(INSTALLED & set(file.parts))


def _top_level(name: str) -> list[Path]:
    """The file of a top-level module, or the folders of a package. Nothing is imported."""
    if name in sys.modules:
        file = getattr(sys.modules[name], "__file__", None)
        folders = getattr(sys.modules[name], "__path__", None)
    else:
        spec = importlib.util.find_spec(name)
        file = spec and spec.origin
        folders = spec and spec.submodule_search_locations
    if folders:
        return [Path(folder) for folder in folders]
    return [Path(file).with_suffix("")] if file and file.endswith(".py") else []


@cache
def _source_places(top: str) -> list[Path]:
    """As `_top_level`, but nothing for a library."""
    if top in sys.stdlib_module_names:
        return []
    return [place for place in _top_level(top) if top.startswith("optrepro") or not is_installed(place)]


@cache
def _path(module: str) -> Path | None:
    top, *parts = module.split(".")
    if top == "optrepro":  # its packages lie in several places, and it only hands on their names
        if not parts:
            return None
        top = f"{top}.{parts.pop(0)}"
    for place in _source_places(top):
        stem = place.joinpath(*parts)
        for path in (stem / "__init__.py", stem.with_name(f"{stem.name}.py")):
            if path.is_file():
                return path
    return None


@cache
def _read(module: str) -> Outline | None:
    """A module's outline, in which the imports are absolute; None if it has no source of ours or the user's."""
    path = _path(module)
    if path is None:
        return None
    found = outline(path)
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    imports = []
    for name in found.imports:
        try:
            imports.append(importlib.util.resolve_name(name, package))
        except ImportError:  # a relative import that cannot succeed, as in one branch of a `try`
            continue
    return found._replace(imports=imports)


def _packages_around(module: str) -> list[str]:
    """They run before the module does. Ours only hand on public names, and would tie every method to every other."""
    names = module.split(".")
    return [] if names[0] == "optrepro" else [".".join(names[:end]) for end in range(1, len(names))]


def _behind_top_level(name: str) -> list[str]:
    """The modules that hold a name of the top level, which imports them only when it is used."""
    return [module for each, module in TOP_LEVEL.items() if name in (f"optrepro.{each}", WHOLE_TOP_LEVEL)]


def _portable(module: str) -> str:
    """Its name, without the part that depends on where a paper's folder lies."""
    return module.partition(".")[2] if module.startswith(PAPER_PACKAGE) else module


def _is_library(top: str) -> bool:
    return top != "optrepro" and top not in sys.stdlib_module_names and not _source_places(top)


@cache
def code_of(*modules: str, with_registered: bool = False) -> Code:
    """The code that these modules can run. "module:name" stands for its module.

    A registry's entries, and the modules that they name, count only `with_registered`. Without it, the caller must
    know which entries are used, and add them.
    """
    waiting = [module.partition(":")[0] for module in modules]
    seen: set[str] = set()
    texts: dict[str, str] = {}
    while waiting:
        module = waiting.pop()
        if module in seen:
            continue
        seen.add(module)
        waiting += _packages_around(module) + _behind_top_level(module)
        if found := _read(module):
            waiting += found.imports
            texts[module] = f"{_portable(module)} {found.code}"
            if with_registered:
                waiting += found.registered
                texts[module] += found.entries
    libraries = filter(_is_library, {module.partition(".")[0] for module in seen})
    return Code(digest(*sorted(texts.values())), frozenset(texts), frozenset(libraries))


def code_digest(*modules: str, with_registered: bool = False) -> str:
    """The digest of `code_of` these modules."""
    return code_of(*modules, with_registered=with_registered).digest


def libraries_of(reference: str) -> frozenset[str]:
    """The libraries that are imported inside the function "module:name"."""
    module, name = reference.split(":")
    path = _path(module)
    body = ast.parse(path.read_bytes()).body if path else []
    functions = [node for node in body if isinstance(node, ast.FunctionDef) and node.name == name]
    tops = {imported.partition(".")[0] for function in functions for imported in imports_in(function)}
    return frozenset(filter(_is_library, tops - {""}))
