"""Your own optimiser under a paper's protocol. `compare` and `assert_no_regression` are public."""

from optrepro.workflows.compare.guard import assert_no_regression
from optrepro.workflows.compare.interface import compare

__all__ = ["assert_no_regression", "compare"]
