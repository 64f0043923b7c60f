"""The papers' optimisers."""

from optrepro.algorithms.interface import minimize
from optrepro.algorithms.methods import METHODS
from optrepro.algorithms.multiobjective import nsga

__all__ = ["METHODS", "minimize", "nsga"]
