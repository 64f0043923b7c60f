"""Digests of code. They key the compiled cache, the stored runs and the later stages.

A digest covers the definitions that can be reached by name from its roots, across imports, and nothing else.
Comments, docstrings, layout, file names and the version of Python do not count.
"""

import ast
import hashlib
import importlib
import importlib.util
import re
import sys
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

VALIDATION = "optrepro.common.validation"  # its checks take the name for their message first
REFERENCE = re.compile(r"optrepro(\.\w+)+:\w+")
INSTALLED = {"site-packages", "dist-packages"}  # the user's, the system's or another environment's


class Name(NamedTuple):
    module: str
    name: str = ""  # empty for all that the module holds


def load(reference: str) -> Any:
    """Import "module:name". Registries hold such strings, so that listing them compiles nothing."""
    module, name = reference.split(":")
    return getattr(importlib.import_module(module), name)


def digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


def inert(function: F) -> F:
    """Mark a function that `numbers_digest` leaves out: it only reports, or looks up a name that is a root itself."""
    return function


def numbers_digest(*roots: str) -> str:
    """Of the code that can change what "module:name" or "module" computes. Messages and refusals cannot."""
    return _reach(roots, True)[0]


def code_digest(*roots: str) -> str:
    """Of all the code that the roots reach, messages too."""
    return _reach(roots, False)[0]


def libraries_of(*roots: str) -> frozenset[str]:
    """The installed libraries that the roots import, by their import names."""
    return _reach(roots, True)[1]


def root_of(function: Callable[..., Any]) -> str:
    """Where a function is defined: its whole module, unless it stands there under its own name."""
    module, name = function.__module__, getattr(function, "__qualname__", "")
    return f"{module}:{name}" if getattr(sys.modules.get(module), name, None) is function else module


def is_installed(file: Path) -> bool:
    return bool(INSTALLED & set(file.parts))


@cache
def _path(module: str) -> Path | None:
    """The source of a module that is followed, found without importing it. Libraries are not followed."""
    top, *parts = module.split(".")
    if top in sys.stdlib_module_names:
        return None
    if top == "optrepro" and parts:  # a namespace, whose packages lie in several places
        top = f"{top}.{parts.pop(0)}"
    if top in sys.modules:
        origin = getattr(sys.modules[top], "__file__", None)
    else:
        origin = getattr(importlib.util.find_spec(top), "origin", None)
    if origin is None or not origin.endswith(".py"):
        return None
    if not top.startswith("optrepro") and is_installed(Path(origin)):
        return None
    stem = Path(origin).parent.joinpath(*parts)
    places = (stem / "__init__.py", stem.with_suffix(".py")) if parts else (Path(origin),)
    return next((path for path in places if path.is_file()), None)


class _Module:
    """A module's top-level statements, by the names that they bind."""

    def __init__(self, name: str, path: Path) -> None:
        self.name, self.package = name, name if path.name == "__init__.py" else name.rpartition(".")[0]
        self.definitions: dict[str, list[ast.stmt]] = {}
        self.imports: dict[str, Name] = {}
        self.stars: list[Name] = []
        self.effects: list[ast.stmt] = []  # any other statement, which may change any of them
        self._sort(ast.parse(path.read_bytes(), path).body)

    def _sort(self, statements: Iterable[ast.stmt]) -> None:
        for node in statements:
            targets = node.targets if isinstance(node, ast.Assign) else [getattr(node, "target", node)]
            leaves = [leaf for target in targets for leaf in getattr(target, "elts", [target])]
            if isinstance(node, ast.Import | ast.ImportFrom):
                self.imports |= self.bound_by(node)
                self.stars += [self.imports.pop("*")] if "*" in self.imports else []
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                self.definitions.setdefault(node.name, []).append(node)
            elif isinstance(node, ast.Assign | ast.AnnAssign) and all(isinstance(leaf, ast.Name) for leaf in leaves):
                for leaf in leaves:
                    self.definitions.setdefault(ast.unparse(leaf), []).append(node)
            elif isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING"):
                self._sort(node.body + node.orelse)
            elif not _is_docstring(node):
                self.effects.append(node)

    def bound_by(self, node: ast.Import | ast.ImportFrom) -> dict[str, Name]:
        if isinstance(node, ast.Import):
            return {each.asname or each.name: Name(each.name) for each in node.names}
        module = importlib.util.resolve_name("." * node.level + (node.module or ""), self.package)
        return {
            each.asname or each.name: Name(f"{module}.{each.name}")
            if _path(f"{module}.{each.name}")
            else Name(module, each.name.strip("*"))
            for each in node.names
        }


@cache
def _module(name: str) -> _Module | None:
    path = _path(name)
    return _Module(name, path) if path else None


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _is_refusal(node: ast.AST) -> bool:
    """It can only end a run with a message."""
    if isinstance(node, ast.If) and not any(isinstance(each, ast.NamedExpr) for each in ast.walk(node.test)):
        return all(map(_is_refusal, node.body + node.orelse))
    return isinstance(node, ast.Raise) and getattr(getattr(node.exc, "func", None), "id", "") == "InputError"


class _Definition:
    """The statements behind one name: their text in a fixed form, and the names that they use."""

    def __init__(self, module: _Module, nodes: list[ast.stmt], numbers: bool) -> None:
        self.module, self.numbers, self.imports = module, numbers, dict(module.imports)
        self.used: set[str] = set()  # with any attributes, as in a.b.c
        self.uses: dict[str, Name] = {}
        self.text = digest(self._form(nodes))
        for dotted in sorted(self.used):
            self.uses |= self._resolve(dotted)

    def _resolve(self, dotted: str) -> dict[str, Name]:
        words = dotted.split(".")
        for end in range(len(words), 0, -1):
            if (head := ".".join(words[:end])) in self.imports:
                found, rest = self.imports[head], words[end:]
                while rest and not found.name and _path(f"{found.module}.{rest[0]}"):
                    found = Name(f"{found.module}.{rest.pop(0)}")
                return {dotted: found if found.name or not rest else Name(found.module, rest[0])}
        if words[0] in self.module.definitions:
            return {words[0]: Name(self.module.name, words[0])}
        return {f"*{k}": star for k, star in enumerate(self.module.stars)}

    def _form(self, node: Any) -> str:
        if isinstance(node, list):
            kept = (each for each in node if not (_is_docstring(each) or (self.numbers and _is_refusal(each))))
            return " ".join(map(self._form, kept))
        if not isinstance(node, ast.AST):
            return ascii(node)
        if isinstance(node, ast.Import | ast.ImportFrom):
            bound = self.module.bound_by(node)
            self.imports |= bound
            self.used |= {name for name, target in bound.items() if target.name}
            return " ".join(bound)
        if isinstance(node, ast.Name | ast.Attribute) and re.fullmatch(r"[\w.]+", dotted := ast.unparse(node)):
            self.used.add(dotted)
            return dotted
        if isinstance(node, ast.Constant):
            if isinstance(node.value, str) and REFERENCE.fullmatch(node.value):
                self.uses[node.value] = Name(*node.value.split(":"))
            return ascii(node.value)
        fields = dict(ast.iter_fields(node))
        if isinstance(node, ast.JoinedStr):  # some versions of Python pad it with empty strings
            fields["values"] = [each for each in node.values if getattr(each, "value", None) != ""]
        if self.numbers:
            if isinstance(node, ast.FunctionDef) and "inert" in map(ast.unparse, node.decorator_list):
                return ""
            if isinstance(node, ast.Raise):
                return "Raise"
            callee = self.imports.get(getattr(fields.get("func"), "id", ""))
            if callee and callee.module == VALIDATION:
                fields["args"] = fields["args"][1:]
        parts = (f"{name}={self._form(value)}" for name, value in fields.items() if value not in (None, []))
        return f"{type(node).__name__}({','.join(parts)})"

    @cached_property
    def bound(self) -> str:
        """Its text, and which text each of its names stands for."""
        return digest(self.text, *(f"{word}={_texts(name, self.numbers)}" for word, name in sorted(self.uses.items())))


@cache
def _definition(module: _Module, name: str, numbers: bool) -> _Definition:
    return _Definition(module, module.definitions[name] if name else module.effects, numbers)


@cache
def _meanings(root: Name, numbers: bool) -> list[_Definition | Name]:
    """The definitions that a name stands for, through any imports; or itself, if it is a library's."""
    found: list[_Definition | Name] = []
    names = [root]
    for name in names:  # it grows
        if (module := _module(name.module)) is None:
            found.append(name)
            continue
        whole = name.name not in module.definitions and name.name not in module.imports
        own = [*module.definitions, *module.imports] if whole else [name.name]
        found += [_definition(module, each, numbers) for each in own if each in module.definitions]
        others = [module.imports[each] for each in own if each in module.imports] + module.stars * whole
        names += [each for each in dict.fromkeys(others) if each not in names]
    return found


@cache
def _texts(name: Name, numbers: bool) -> str:
    return digest(*sorted(":".join(each) if isinstance(each, Name) else each.text for each in _meanings(name, numbers)))


@cache
def _reach(roots: tuple[str, ...], numbers: bool) -> tuple[str, frozenset[str]]:
    names = [Name(*root.split(":")) for root in roots]
    found: set[_Definition] = set()
    libraries: set[str] = set()
    waiting, seen = list(names), set(names)
    while waiting:
        name = waiting.pop()
        module = _module(name.module)
        for each in _meanings(name, numbers):
            if isinstance(each, Name):
                libraries.add(each.module.partition(".")[0])
                continue
            modules = {each.module, module or each.module} | _parents(each.module)
            new = {each, *(_definition(one, "", numbers) for one in modules if one.effects)} - found
            found |= new
            uses = {use for definition in new for use in definition.uses.values()} - seen
            waiting += uses
            seen |= uses
    text = digest(*(_texts(name, numbers) for name in names), *sorted({each.bound for each in found}))
    return text, frozenset(libraries - sys.stdlib_module_names)


def _parents(module: _Module) -> set[_Module]:
    """The packages around it, which run before it does."""
    names = module.name.split(".")
    return {parent for end in range(1, len(names)) if (parent := _module(".".join(names[:end])))}
