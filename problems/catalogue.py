"""The problems by name."""

import inspect
from typing import Any, NamedTuple

from optrepro.common.sources import load
from optrepro.common.validation import InputError, known, whole
from optrepro.problems.problem import Problem

MOST_VARIABLES = 1_000_000


class Entry(NamedTuple):
    family: str  # the module, which has a function of the problem's name
    dimension: int  # the default
    scalable: bool = True

    @property
    def module(self) -> str:
        return f"optrepro.problems.{self.family}"


CATALOGUE = {
    "sphere": Entry("quadratic", 25),
    "ellipsoid": Entry("quadratic", 10),
    "dejong5": Entry("foxholes", 2, scalable=False),
    "shekel5": Entry("foxholes", 4, scalable=False),
    "shekel7": Entry("foxholes", 4, scalable=False),
    "shekel10": Entry("foxholes", 4, scalable=False),
    "hartmann3": Entry("hartmann", 3, scalable=False),
    "hartmann6": Entry("hartmann", 6, scalable=False),
    "branin": Entry("planar", 2, scalable=False),
    "easom": Entry("planar", 2, scalable=False),
    "goldstein_price": Entry("planar", 2, scalable=False),
    "shubert": Entry("planar", 2, scalable=False),
    "rosenbrock": Entry("valleys", 10),
    "zakharov": Entry("valleys", 10),
    "schwefel": Entry("rippled", 20),
    "rastrigin": Entry("rippled", 20),
    "griewank": Entry("rippled", 50),
    "keane": Entry("keane", 20),
    "poloni": Entry("two_objectives", 2),
    "quagliarella": Entry("two_objectives", 30),
}
NAMES = tuple(CATALOGUE)


def get(name: str, dimension: int | None = None, **parameters: Any) -> Problem:
    """The problem of this name. docs/library.md lists the default dimensions and the parameters."""
    entry = CATALOGUE[known("problem", name, NAMES)]
    dimension = entry.dimension if dimension is None else whole("dimension", dimension, 1, MOST_VARIABLES)
    if not entry.scalable and dimension != entry.dimension:
        raise InputError(f"{name} has {entry.dimension} variables, not {dimension}")
    build = load(f"{entry.module}:{name}")
    for parameter in parameters:
        known(f"parameter of {name}", parameter, inspect.getfullargspec(build).kwonlyargs)
    return build(dimension, **parameters) if entry.scalable else build(**parameters)
