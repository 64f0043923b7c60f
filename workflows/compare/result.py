"""What `compare` returns."""

import html
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

    from optrepro.workflows.compare.contest import Contest

TEST_COLUMNS = ["problem", "algorithm", "opponent", "role", "effect_size", "low", "high", "p", "outcome", "budget"]


class _Fields(NamedTuple):
    page: Path
    findings: list[str]
    faults: list[str]


class Comparison(_Fields):
    """What `compare` returns. It unpacks as ``page, findings, faults``, and shows as a table in a notebook.

    Attributes
    ----------
    page : pathlib.Path
        The page in Markdown. `index.html`, the plots and the tables' files lie beside it.
    findings : list of str
        What was found, for each optimiser.
    faults : list of str
        An account of each problem on which one misbehaved.
    runs : pandas.DataFrame
        A row for each run of your optimisers, with the columns of ``optrepro.load(paper).runs``.
    tests : pandas.DataFrame
        A row for each test of an ``algorithm`` of yours against an ``opponent`` on a ``problem``. The opponent's
        ``role`` is "own", "recommended" or "baseline" in the paper, or "guest" if it is yours too. ``effect_size`` is
        the chance that your run is the better one, with its 99% interval from ``low`` to ``high``. ``p`` has Holm's
        correction, and ``outcome`` is "better", "worse" or "undecided". Values count up to ``budget`` evaluations.
    """

    runs: "pd.DataFrame"
    tests: "pd.DataFrame"

    def _repr_html_(self) -> str:
        counts = self.tests.groupby(["algorithm", "problem", "outcome"], sort=False).size().unstack(fill_value=0)
        counts = counts.reindex(columns=["better", "worse", "undecided"], fill_value=0)
        paragraphs = "".join(f"<p>{html.escape(text)}</p>" for text in [*self.findings, *self.faults])
        return paragraphs + counts.to_html()


def comparison_of(contest: "Contest", page: Path, findings: Sequence[str]) -> Comparison:
    import pandas as pd

    from optrepro.workflows.contrasts.effect_sizes import effect_interval
    from optrepro.workflows.runs.table import runs_table

    comparison = Comparison(page, list(findings), contest.faults)
    comparison.runs = runs_table(
        {(problem, name, ""): each.sample for name, own in contest.guests.items() for problem, each in own.items()}
    )
    rows = []
    for pair in [*contest.pairs, *contest.among_guests]:
        names = pair.problem, pair.guest.label, pair.opponent.label, pair.opponent.algorithm.role
        rows.append([*names, pair.wins, *effect_interval(*pair.scores), pair.p, pair.outcome, pair.within])
    comparison.tests = pd.DataFrame(rows, columns=TEST_COLUMNS)
    return comparison
