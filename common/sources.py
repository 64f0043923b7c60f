"""Digests of the project's own code. They key the compiled cache and the stored runs."""

import ast
import hashlib
import importlib
import importlib.util
from functools import cache
from pathlib import Path
from typing import Any


def load(reference: str) -> Any:
    """Import "module:name". Registries hold such strings, so that listing them compiles nothing."""
    module, name = reference.split(":")
    return getattr(importlib.import_module(module), name)


def digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


@cache
def code_digest(*modules: str) -> str:
    """A digest of these modules and of all that they import from the project.

    Comments, docstrings, layout and file times do not count.
    """
    seen: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in seen:
            seen[module], imports = _parse(module)
            waiting += imports
    return digest(*(f"{module}={seen[module]}" for module in sorted(seen)))


def _path(module: str) -> Path | None:
    """The source file of a module of the project, found without importing it."""
    top, *parts = module.split(".")
    spec = importlib.util.find_spec(f"{top}.{parts[0]}") if top == "optrepro" and parts else None
    if spec is None or spec.origin is None:
        return None
    stem = Path(spec.origin).parent.joinpath(*parts[1:])
    return next((path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()), None)


@cache
def _parse(module: str) -> tuple[str, list[str]]:
    path = _path(module)
    if path is None:
        raise ModuleNotFoundError(module)
    tree = ast.parse(path.read_bytes())
    imports = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports += [f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            node.body = node.body[1:] or [ast.Pass()]
    return digest(ast.unparse(tree)), [name for name in imports if _path(name)]
