"""What one Python file says and imports, apart from its comments, docstrings and layout."""

import ast
import hashlib
import json
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.common.cache import cache_folder

REFERENCE = re.compile(r"(optrepro(?:\.\w+)+):\w+")  # how a registry names a function without importing it
WHOLE_TOP_LEVEL = "optrepro.*"  # what a bare `import optrepro` may use


class Outline(NamedTuple):
    """A registry is a dict in which every value holds a string "optrepro.module:function"."""

    code: str  # a digest of all but the entries of its registries
    entries: str  # a digest of those
    imports: list[str]  # wherever they stand; `from .a import b` gives ".a" and ".a.b", since b may be a module
    registered: list[str]  # the modules that its registries name


def imports_in(tree: ast.AST) -> list[str]:
    """Every name that may be an imported module. Relative ones keep their leading dots."""
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [each.name for each in node.names]
            if any(each.name == "optrepro" for each in node.names):
                names.append(WHOLE_TOP_LEVEL)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            prefix = f"{module}." if node.module else module
            names += [module, *(prefix + each.name for each in node.names if each.name != "*")]
    return sorted(set(names))


def _references(tree: ast.AST) -> list[str]:
    texts = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    return [match[1] for match in map(REFERENCE.fullmatch, texts) if match]


def _is_registry(node: ast.AST) -> bool:
    return isinstance(node, ast.Dict) and bool(node.values) and all(map(_references, node.values))


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _form(node: Any) -> str:
    """The syntax tree as text. Unlike `ast.dump`, it is the same in every version of Python."""
    if isinstance(node, list):
        return f"[{','.join(_form(each) for each in node if not _is_docstring(each))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.JoinedStr):  # some versions pad it with empty strings
        fields["values"] = [each for each in node.values if getattr(each, "value", None) != ""]
    parts = (f"{name}={_form(value)}" for name, value in fields.items() if value not in (None, []))
    return f"{type(node).__name__}({','.join(parts)})"


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _parse(source: bytes) -> Outline:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # whoever imports it will say so
        return Outline(_hash(source), "", [], [])
    registries = [node for node in ast.walk(tree) if isinstance(node, ast.Dict) and _is_registry(node)]
    entries = _hash(_form(registries).encode())
    registered = sorted({module for registry in registries for module in _references(registry)})
    for registry in registries:
        registry.keys.clear()
        registry.values.clear()
    return Outline(_hash(_form(tree).encode()), entries, imports_in(tree), registered)


@cache
def _own_source() -> bytes:
    return Path(__file__).read_bytes()


def outline(path: Path) -> Outline:
    """Parsing would be much of a job's start-up, so the result is cached under a digest of the file's bytes."""
    source = path.read_bytes()
    folder = cache_folder()
    if folder is None:
        return _parse(source)
    kept = folder / "outlines" / f"{_hash(_own_source() + source)}.json"
    with suppress(OSError, ValueError, TypeError):
        return Outline(*json.loads(kept.read_bytes()))
    result = _parse(source)
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        partial = kept.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(result), encoding="utf-8")
        partial.replace(kept)
    return result
