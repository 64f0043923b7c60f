"""Published results in numerical optimisation, rerun and judged.

`load` opens a paper's stored results, and `judge` tests any published table against your own runs. docs/api.md lists
every public name. Each is imported on its first use, since some of them load numba or pandas.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from optrepro import problems
    from optrepro.algorithms import minimize, nsga
    from optrepro.workflows.compare import assert_no_regression, compare
    from optrepro.workflows.judge import judge
    from optrepro.workflows.results import load
    from optrepro.workflows.study import Setup, Study

__version__ = "0.4.0"
__all__ = ["Setup", "Study", "assert_no_regression", "compare", "judge", "load", "minimize", "nsga", "problems"]

_MODULES = {
    "Setup": "optrepro.workflows.study",
    "Study": "optrepro.workflows.study",
    "assert_no_regression": "optrepro.workflows.compare",
    "compare": "optrepro.workflows.compare",
    "judge": "optrepro.workflows.judge",
    "load": "optrepro.workflows.results",
    "minimize": "optrepro.algorithms",
    "nsga": "optrepro.algorithms",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name == "problems":
            return importlib.import_module("optrepro.problems")
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
