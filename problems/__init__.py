"""Test problems, each in its paper's own sign and with no shift."""

from optrepro.problems.catalogue import NAMES, get
from optrepro.problems.problem import Problem

__all__ = ["NAMES", "Problem", "get"]
