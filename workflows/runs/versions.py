"""What a run's bits depend on, apart from its settings: code, libraries and the platform."""

import importlib.metadata
import importlib.util
import platform
from functools import cache

from optrepro.algorithms.methods import MULTIOBJECTIVE, REGISTRY
from optrepro.common.sources import Code, code_of, digest
from optrepro.common.validation import known_loosely
from optrepro.problems.catalogue import entry_named
from optrepro.workflows.runs.peer_names import is_peer, peer_reference
from optrepro.workflows.study.cells import Setup, is_kernel

LIBRARIES = ("numpy", "numba", "llvmlite")
WITHOUT_EFFECT = ("filelock", "platformdirs")  # they only find and guard the cache
RUNNER = ("optrepro.workflows.runs.execution", "optrepro.workflows.runs.storage")
PYTHON_HOST = "optrepro.workflows.runs.python_optimiser"


@cache
def versions(libraries: tuple[str, ...] = LIBRARIES) -> str:
    return ", ".join(f"{name} {importlib.metadata.version(name)}" for name in libraries)


@cache
def machine() -> str:
    """The kind of platform; never this machine's name."""
    parts = (platform.system(), platform.machine(), " ".join(platform.libc_ver()).strip())
    return ", ".join([*filter(None, parts), f"Python {'.'.join(platform.python_version_tuple()[:2])}"])


def environment() -> dict[str, str]:
    """Where these are the same, the bits must be."""
    return {"libraries": versions(), "platform": machine()}


@cache
def _method_reference(name: str) -> str:
    if is_peer(name):
        return peer_reference(name)
    registry = REGISTRY | MULTIOBJECTIVE
    return registry[known_loosely("method", name, registry)]


def method_module(setup: Setup) -> str:
    if isinstance(setup.method, str):
        return _method_reference(setup.method).partition(":")[0]
    return getattr(setup.method, "func", setup.method).__module__


def our_code(setup: Setup) -> Code:
    """The runner, and the one method and problem that the setup names."""
    modules = list(RUNNER)
    if isinstance(setup.method, str):
        modules.append(method_module(setup))
    if is_peer(setup.method) or (callable(setup.method) and not is_kernel(setup.method)):
        modules.append(PYTHON_HOST)
    if isinstance(setup.function, str):
        modules.append(entry_named(setup.function).builder)
    return code_of(*modules)


def own_code(setup: Setup) -> Code:
    """That of the functions which the setup holds. They may look up any entry of a registry that they import."""
    modules = {getattr(function, "__module__", None) for function in setup.own_functions}
    return code_of(*sorted(filter(None, modules)), with_registered=True)


def code_state(setup: Setup) -> str:
    """A digest of all the code that the setup runs, and of what its names stand for."""
    method = _method_reference(setup.method) if isinstance(setup.method, str) else ""
    problem = repr(entry_named(setup.function)) if isinstance(setup.function, str) else ""
    return digest(our_code(setup).digest, own_code(setup).digest, method, problem)


@cache
def _distributions(library: str) -> list[str]:
    try:
        return [importlib.metadata.distribution(library).name]
    except importlib.metadata.PackageNotFoundError:
        if importlib.util.find_spec(library) is None:
            return []
        return importlib.metadata.packages_distributions().get(library, [])  # it has another name, slow to find


def libraries_for(setup: Setup) -> str:
    """The versions of the installed libraries that the setup's code imports."""
    others = sorted((our_code(setup).libraries | own_code(setup).libraries) - {*LIBRARIES, *WITHOUT_EFFECT})
    return versions(LIBRARIES + tuple(name for library in others for name in _distributions(library)))
