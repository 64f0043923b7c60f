"""The budget and the meaning of success, in the sentences that a table's caption carries."""

from .study import LARGE_BUDGET, SMALL_BUDGET

BUDGETS = {"small": SMALL_BUDGET, "large": LARGE_BUDGET}
SET_NAMES = {"small": "small problems (2 to 10 variables)", "large": "large problems (50 to 1,000 variables)"}


def success_terms(size: str) -> str:
    """Rule (19). The minima of the large problems are 0."""
    return f"Success is an error within {'1e-4 |minimum| + 1e-6' if size == 'small' else '1e-6'}."


def terms(size: str, quoted: bool = False) -> str:
    """With `quoted`, for a table that has DTS and CGR."""
    exception = ", except in DTS and CGR" if quoted else ""
    return f"A run has at most {BUDGETS[size]:,} evaluations{exception}. {success_terms(size)}"


BOTH_SETS = (
    f"A run has at most {SMALL_BUDGET:,} evaluations on a small problem, and {LARGE_BUDGET:,} on a large one. "
    f"{success_terms('small')}"
)
