"""Runs as one table, whoever made them: a paper's cells, a user's optimiser, or another tool's files.

There is a row for each run. It has the columns of `COLUMNS`, and one more for each further measure, such as
`value@1000`, the best value after 1,000 evaluations. The statistics work on one cell's rows at a time, as a `Sample`.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from optrepro.workflows.runs.samples import Sample

KEYS = ["problem", "algorithm", "version"]  # they name a cell
COLUMNS = [*KEYS, "run", "value", "evaluations", "success"]


def _column_of(measure: str) -> str:
    """The stored results call a run's value `best`."""
    name, at, count = measure.partition("@")
    return f"value{at}{count}" if name == "best" else measure


def _measure_of(column: str) -> str:
    name, at, count = column.partition("@")
    return f"best{at}{count}" if name == "value" else column


def runs_table(samples: Mapping[tuple[str, str, str], Sample]) -> pd.DataFrame:
    """The runs of some cells, which are named by problem, algorithm and version. Runs are numbered from 1."""
    parts = []
    for key, sample in samples.items():
        names = dict(zip(KEYS, key, strict=True))
        measures = {_column_of(name): values for name, values in sample.values.items()}
        parts.append(pd.DataFrame({**names, "run": np.arange(1, len(sample) + 1), **measures}))
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    further = [column for column in table.columns if column not in COLUMNS]
    table = table.reindex(columns=[*COLUMNS, *further])
    return table.astype({"evaluations": "Int64", "success": "boolean"})


def samples_of(table: pd.DataFrame) -> dict[tuple[str, str, str], Sample]:
    """Each cell's rows. A further measure that none of them has is left out."""
    measures = {column: table[column].to_numpy(float, na_value=np.nan) for column in table.columns.drop([*KEYS, "run"])}
    samples = {}
    for key, places in table.groupby(KEYS, sort=False).indices.items():
        own = {column: values[places] for column, values in measures.items()}
        kept = [column for column in own if column in COLUMNS or not np.isnan(own[column]).all()]
        samples[key] = Sample({_measure_of(column): own[column] for column in kept})
    return samples
