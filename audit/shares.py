"""A measured share in percent, with Clopper and Pearson's exact interval at 99%."""

from collections.abc import Sequence

from optrepro.workflows.statistics import intervals


def with_interval(outcomes: Sequence[bool]) -> str:
    share, low, high = intervals.rate(sum(outcomes), len(outcomes))
    return f"{share:.1f} [{low:.1f}, {high:.1f}]"


def at_most(outcomes: Sequence[bool]) -> str:
    """For a share that should be small, of which only the upper end matters."""
    share, _, high = intervals.rate(sum(outcomes), len(outcomes))
    return f"{share:.2f} (at most {high:.2f})"
