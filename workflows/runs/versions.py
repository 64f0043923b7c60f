"""What a run's bits depend on, apart from its settings."""

import importlib.metadata
import platform
from functools import cache
from pathlib import Path

from optrepro.algorithms.methods import MULTIOBJECTIVE, REGISTRY
from optrepro.common.sources import code_digest, digest
from optrepro.problems.catalogue import CATALOGUE
from optrepro.workflows.declaration import Setup

LIBRARIES = ("numpy", "numba", "llvmlite")
RUNNER = ("optrepro.workflows.runs.execution", "optrepro.workflows.runs.storage")


@cache
def versions(libraries: tuple[str, ...] = LIBRARIES) -> str:
    return ", ".join(f"{name} {importlib.metadata.version(name)}" for name in libraries)


def machine() -> str:
    """The kind of platform; never this machine's name."""
    parts = (platform.system(), platform.machine(), " ".join(platform.libc_ver()).strip())
    return ", ".join([*filter(None, parts), f"Python {'.'.join(platform.python_version_tuple()[:2])}"])


def method_module(setup: Setup) -> str:
    """The module of one of our methods, or that which runs a user's optimiser."""
    return (REGISTRY | MULTIOBJECTIVE).get(setup.method, "optrepro.workflows.compare.guest:").split(":")[0]


@cache
def _file_digest(path: str) -> str:
    return digest(Path(path).read_bytes().hex())


def code_of(setup: Setup) -> str:
    """A digest of the code that a setup runs."""
    modules = [*RUNNER, method_module(setup), CATALOGUE[setup.function].builder]
    parts = []
    if "two_objectives" in CATALOGUE[setup.function].builder:
        modules.append("optrepro.workflows.runs.front_measures")
        parts.append(versions(("moocore",)))
    if ":" in setup.method:
        parts.append(_file_digest(setup.method.rpartition(":")[0]))
    return digest(code_digest(*modules), *parts)


def environment() -> dict[str, str]:
    """Where these are the same, the bits must be."""
    return {"libraries": versions(), "platform": machine()}


def provenance(setups: list[Setup]) -> dict[str, str]:
    return {
        "version": importlib.metadata.version("optrepro"),
        "code": digest(*sorted({code_of(setup) for setup in setups})),
        **environment(),
        "analysis": versions(("scipy", "moocore")),
    }
