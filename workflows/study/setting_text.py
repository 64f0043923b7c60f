"""A setup's values and functions as text, from which the names of its jobs follow."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from types import CodeType, MethodType
from typing import Any

import numpy as np

from optrepro.common.validation import InputError

# Each callable object with its description, by its id. Holding the object keeps its id from being used again.
_described: dict[int, tuple[Any, str]] = {}


def _is_setting(value: Any) -> bool:
    """A default may be any object, such as a logger. Those that a Setup could not hold are passed over."""
    try:
        value_text(value)
    except (InputError, TypeError):
        return False
    return True


def _captured(function: Any) -> list[Any]:
    """The values that a function made at run time carries: those that it closes over, and its defaults."""
    plain = getattr(function, "py_func", function)
    if "<" not in getattr(getattr(plain, "__code__", None), "co_qualname", ""):  # its file says all about it
        return []
    closed_over = [cell.cell_contents for cell in plain.__closure__ or ()]
    defaults = [*(plain.__defaults__ or ()), *(plain.__kwdefaults__ or {}).values()]
    return [value for value in closed_over if value is not function] + list(filter(_is_setting, defaults))


def functions_in(value: Any, seen: set[int]) -> Iterator[Callable[..., Any]]:
    """The callables that a value holds, at any depth."""
    if isinstance(value, partial):
        value = [value.func, value.args, value.keywords]
    elif isinstance(value, Mapping):
        value = list(value.values())
    elif callable(value) and id(value) not in seen:
        seen.add(id(value))
        yield value
        is_function = hasattr(value, "__qualname__")
        value = _captured(value) if is_function else list(getattr(value, "__dict__", {}).values())
    if isinstance(value, list | tuple):
        for each in value:
            yield from functions_in(each, seen)


def _instructions(code: CodeType) -> list[Any]:
    constants = [_instructions(each) if isinstance(each, CodeType) else _constant(each) for each in code.co_consts]
    return [code.co_code.hex(), code.co_names, constants]


def _constant(value: Any) -> str:
    """A set's own order differs from one process to the next."""
    return repr(sorted(map(repr, value)) if isinstance(value, frozenset) else value)


def _describe(instance: Any) -> str:
    """An object by its class, its `repr` and its attributes, as they first were: it may count its calls."""
    if id(instance) not in _described:
        name = type(instance).__qualname__
        _described[id(instance)] = instance, name  # for an attribute that leads back to the object
        has_own_repr = type(instance).__repr__ is not object.__repr__
        shown = re.sub(r"0x[0-9a-fA-F]+", "", repr(instance)) if has_own_repr else ""  # addresses differ by process
        settings = {key: each for key, each in getattr(instance, "__dict__", {}).items() if _is_setting(each)}
        _described[id(instance)] = instance, value_text([name, shown, settings])
    return _described[id(instance)][1]


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__qualname__, _describe(value.__self__)]
    if callable(value) and hasattr(value, "__qualname__"):
        module = getattr(value, "__module__", None) or ""
        name = [module.partition(".")[2], value.__qualname__]  # a paper's package is named after its path
        code = getattr(getattr(value, "py_func", value), "__code__", None)
        if code and "<" in code.co_qualname:  # two lambdas, or two inner functions, can share a name
            return [*name, _instructions(code), *_captured(value)]
        return name
    if callable(value):
        return _describe(value)
    raise InputError(f"a Setup holds numbers, text, lists, dicts and functions, not {value!r}")


def value_text(value: Any) -> str:
    """A text that differs between any two settings that differ, given the same files of code."""
    return json.dumps(value, sort_keys=True, default=_plain)
