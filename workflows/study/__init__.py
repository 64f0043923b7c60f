"""What a paper's folder is written against. docs/api.md says which names are public."""

import importlib
from typing import TYPE_CHECKING, Any

from optrepro.workflows.study.cells import DEFAULT, Cell, Plan, Setup
from optrepro.workflows.study.declaration import Choose, Point, Source, Study, Terms

if TYPE_CHECKING:
    from optrepro.algorithms.runtime.evaluator import evaluate, running
    from optrepro.common.jit.compilation import kernel

__all__ = [
    "DEFAULT",
    "Cell",
    "Choose",
    "Plan",
    "Point",
    "Setup",
    "Source",
    "Study",
    "Terms",
    "evaluate",
    "kernel",
    "running",
]

_COMPILED = {
    "kernel": "common.jit.compilation",
    "evaluate": "algorithms.runtime.evaluator",
    "running": "algorithms.runtime.evaluator",
}


def __getattr__(name: str) -> Any:
    """These load numba, which listing or citing a paper need not."""
    if name not in _COMPILED:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"optrepro.{_COMPILED[name]}"), name)
