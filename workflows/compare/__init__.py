"""Your own optimiser, the guest, under a paper's protocol. Importing this loads neither numba nor matplotlib."""

from optrepro.workflows.compare.guard import assert_no_regression
from optrepro.workflows.compare.interface import compare
from optrepro.workflows.compare.result import Comparison

__all__ = ["Comparison", "assert_no_regression", "compare"]
