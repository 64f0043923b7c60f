"""`optrepro.load`: a paper's stored results, as data frames. Nothing is run or compiled."""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from optrepro.common.validation import known
from optrepro.workflows.published.of_study import published
from optrepro.workflows.reports.pages.catalogue import Catalogue, current_id, require_reference, shipped
from optrepro.workflows.reports.tables.frames import table_frame
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.runs.table import runs_table
from optrepro.workflows.study.cells import DEFAULT, parts_of
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import load_study
from optrepro.workflows.verdicts.record import TableVerdict, Verdict

# The columns of each frame, with the field that each one shows.
PUBLISHED = {
    "table": "table",
    "problem": "problem",
    "algorithm": "variant",
    "statistic": "statistic",
    "value": "value",
    "text": "value",
    "status": "status",
    "note": "note",
}
VERDICTS = {
    "table": "table",
    "problem": "problem",
    "algorithm": "variant",
    "statistic": "statistic",
    "version": "reading",
    "published": "published",
    "regenerated": "regenerated",
    "low": "low",
    "high": "high",
    "runs": "runs",
    "verdict": "word",
    "reason": "reason",
}
TABLE_VERDICTS = {
    "table": "table",
    "version": "reading",
    "verdict": "word",
    "p": "p",
    "resolution": "resolution",
    "resolution_unit": "resolution_unit",
}


def _frame(records: Sequence[Any], columns: dict[str, str]) -> pd.DataFrame:
    rows = [[getattr(record, field) for field in columns.values()] for record in records]
    return pd.DataFrame(rows, columns=list(columns))


class Results:
    """The stored results of one paper. `load` makes it, and each frame is read when it is first used.

    Attributes
    ----------
    name : str
    runs : DataFrame
        A row for each stored run: ``problem``, ``algorithm``, ``version``, ``run``, ``value``, ``evaluations`` and
        ``success``, and then any further measures. A run that all versions share is listed once, under the first.
    published : DataFrame
        A row for each published value. ``text`` has its printed digits, and ``value`` is NaN if it is no number.
    verdicts : DataFrame
        A row for each published value and each claim, in each version, with our estimate and its 99% interval.
    table_verdicts : DataFrame
        A row for each published table, in each version.
    tables : dict
        The title of each regenerated table, by the id that `table` takes.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self._reference = require_reference(study)
        self.name = study.name

    @cached_property
    def _catalogue(self) -> Catalogue:
        return shipped(self._study)

    def _version_of_run(self, problem: str, variant: str, reading: str) -> str:
        """Where the readings do not differ, the runs are stored once, under the default one."""
        study = self._study
        if reading == DEFAULT and (problem, variant) in study.keys:
            leading, stored = (study.cell(problem, variant, each).setup for each in (study.leading, DEFAULT))
            if leading.text() == stored.text():
                return study.version_of(study.leading)
        return study.version_of(reading)

    @cached_property
    def runs(self) -> pd.DataFrame:
        samples = {}
        for key, sample in Statistics.load(self._reference.statistics).samples.items():
            problem, variant, reading = parts_of(key)
            samples[problem, variant, self._version_of_run(problem, variant, reading)] = sample
        return runs_table(samples)

    @cached_property
    def published(self) -> pd.DataFrame:
        frame = _frame(published(self._study) if self._study.source else [], PUBLISHED)
        frame["value"] = pd.to_numeric(frame["value"], errors="coerce").astype(float)
        return frame

    def _by_version(self, verdicts: Sequence[Verdict | TableVerdict], columns: dict[str, str]) -> pd.DataFrame:
        """With the version that follows the paper's text first."""
        frame = _frame(sorted(verdicts, key=lambda each: each.reading != self._study.leading), columns)
        frame["version"] = frame["version"].map({name: self._study.version_of(name) for name in set(frame["version"])})
        return frame

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        return self._by_version(self._catalogue.judgement.verdicts, VERDICTS)

    @cached_property
    def table_verdicts(self) -> pd.DataFrame:
        return self._by_version(self._catalogue.judgement.tables, TABLE_VERDICTS)

    @property
    def tables(self) -> dict[str, str]:
        return {name: table.heading for name, table in self._catalogue.tables.items()}

    def table(self, name: str, view: str = "ours") -> pd.DataFrame:
        """A regenerated table, in the paper's layout.

        Parameters
        ----------
        name : str
            Its id, as for `optrepro cite`: ``"table2"`` with the methods as described, ``"table2-fitted"`` as fitted.
        view : {"ours", "both"}
            With "both", each column has the published value, the rerun's and the verdict.
        """
        tables = self._catalogue.tables
        return table_frame(tables[known(f"table of {self.name}", current_id(self._study, name), tables)], view)

    def _listing(self) -> pd.DataFrame:
        return pd.Series(self.tables, name=f"the tables of {self._study.short}").to_frame()

    def __repr__(self) -> str:
        return f"<the results of {self._study.short}: runs, published, verdicts, table_verdicts, tables, table(name)>"

    def _repr_html_(self) -> str:
        return self._listing().to_html()


def load(paper: str | os.PathLike[str]) -> Results:
    """Open the stored results of a paper.

    Parameters
    ----------
    paper : str or path
        A name that `optrepro list` shows, or the path of a paper's folder. The folder's `study.py` is imported.

    Returns
    -------
    Results

    Raises
    ------
    ValueError
        If there is no such paper, or it has no stored results.

    Examples
    --------
    >>> import optrepro
    >>> results = optrepro.load("ivorra2015")
    >>> rates = results.table("table2")
    >>> medians = results.runs.groupby(["problem", "algorithm", "version"])["value"].median()
    """
    return Results(load_study(os.fspath(paper)))
