"""Asks about a column that has no role, if it could split a problem's rows into different experiments."""

import pandas as pd

from optrepro.workflows.published.record import cell_name, some
from optrepro.workflows.runs.readers.entries import name_of
from optrepro.workflows.runs.readers.records import flag_text


def question_on(heading: str, entries: pd.Series, rows: pd.DataFrame) -> str | None:
    """What to ask the user, or None if the column is safe to ignore.

    It is safe if it has one entry for all the rows of a problem, or if most of its entries occur only once there, as
    measurements and identifiers do. `rows` has the columns problem, algorithm, cell and run.
    """
    codes = pd.Series(pd.factorize(entries, use_na_sentinel=False)[0], rows.index)
    groups = codes.groupby(rows["cell"]).nunique()
    if groups.max() == 1:
        return None
    units = rows.groupby("cell").size()
    if (rows["run"] >= 0).all() and codes.groupby(rows["run"]).nunique().max() == 1:
        units = rows.groupby("cell")["run"].nunique()  # it describes whole runs, and is repeated on their rows
    split = groups.index[(groups > 1) & (2 * groups <= units + 1)]
    if split.empty:
        return None

    is_there = rows["cell"] == split[0]
    name = cell_name(rows.loc[is_there, ["problem", "algorithm"]].iloc[0])
    found = [name_of(entry) for entry in entries[is_there].unique()]
    return (
        f"the column {heading} splits the rows of {name} into {len(found):,} groups "
        f"({some([entry or 'empty' for entry in found], 4)}). "
        f"Judge one of them with {flag_text('where', heading, found[0])}; "
        f"or say what the column is, as in {flag_text('column', heading, 'algorithm')} "
        f"(or dimension, run, evaluations, step); or pool the groups with {flag_text('column', heading, 'ignore')}"
    )
