"""Keeps only those statistics of a table that the user asked for."""

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.record import Context, Published, Row, some
from optrepro.workflows.published.values import RATES, split_at_count

SAME_AS = {"std": "sd", "mbf": "mean", "mean_final_value": "mean", "evaluations": "mean_evaluations"}


def _kind(statistic: str) -> str:
    """What all the spellings of a statistic share, at any count."""
    name = split_at_count(statistic)[0]
    return "success" if name in (*RATES, labels.RATE) else SAME_AS.get(name, name)


def selected(published: Published, context: Context) -> Published:
    asked = labels.checked_statistics(context.statistic, context.paper_runs)
    wanted = {_kind(name) for name in asked if name != labels.UNJUDGED}
    present = list(dict.fromkeys(_kind(row.statistic) for row in published.rows))
    if missing := sorted(wanted.difference(present)):
        raise InputError(
            f"--statistic asks for {some(missing)}, but the headings of {published.source} give {some(present)}"
        )
    others = [kind for kind in present if kind not in wanted]
    if not others:
        return published

    def is_wanted(row: Row) -> bool:
        return _kind(row.statistic) in wanted

    layouts = [
        layout._replace(cells=[[list(filter(is_wanted, cell)) for cell in line] for line in layout.cells])
        for layout in published.layouts
    ]
    notes = [*published.notes, f"Left out by --statistic: {some(others, 20)}."]
    return published._replace(rows=list(filter(is_wanted, published.rows)), layouts=layouts, notes=notes)
