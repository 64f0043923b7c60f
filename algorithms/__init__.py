"""The papers' optimisers."""

from optrepro.algorithms.interface import minimize
from optrepro.algorithms.methods import METHODS

__all__ = ["METHODS", "minimize"]
