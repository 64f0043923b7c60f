"""The public function: the readers of runs and of tables, and the stage of verdicts that the workflow uses."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optrepro.common.validation import InputError, whole
from optrepro.workflows.judge.matching import cells_of, runs_for
from optrepro.workflows.judge.report import Report
from optrepro.workflows.judge.stated_facts import StatedFacts
from optrepro.workflows.published.markup import cleaned
from optrepro.workflows.published.matching import matched
from optrepro.workflows.published.names import Names
from optrepro.workflows.published.reading import read_table
from optrepro.workflows.published.record import Context
from optrepro.workflows.runs.readers.delimited import looks_like_runs
from optrepro.workflows.runs.readers.reading import read_runs
from optrepro.workflows.runs.readers.records import Choices
from optrepro.workflows.runs.readers.sources import source_name
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.runs.table import samples_of
from optrepro.workflows.verdicts.judging import judge_runs
from optrepro.workflows.verdicts.record import NOT_JUDGED, TOLERANCE


def _check_order(table: Any, runs: Any) -> None:
    runs = runs[0] if isinstance(runs, list) and len(runs) == 1 else runs
    if all(isinstance(each, str | os.PathLike) and Path(each).is_file() for each in (table, runs)):
        if looks_like_runs(Path(table)) and not looks_like_runs(Path(runs)):
            raise InputError(f"{table} seems to hold the runs, and {runs} the table; give the table first") from None


def judge(
    table: Any,
    runs: Any,
    paper_runs: int,
    *,
    optimum: float | Mapping[str, float] | None = None,
    maximise: bool = False,
    success: float | Mapping[str, float] | None = None,
    floor: float = 0.0,
    algorithm: str | None = None,
    statistic: str | None = None,
    tolerance: float = TOLERANCE,
    table_number: str | int | None = None,
    population: int | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, Any] | None = None,
) -> Report:
    """Test whether a published table could have come from the optimiser that made these runs.

    Parameters
    ----------
    table : path, list of rows or data frame
        As the paper prints it, or the paper's PDF. Give numbers as text, to keep their printed digits.
    runs : path, data frame or dict, or a list of these
        A file or a folder of runs, or a pandas or polars frame with the same columns. Or the runs' results by problem,
        or by ``(problem, algorithm)``: each an array, or a dict of arrays by the count of evaluations.
    paper_runs : int
        The runs behind each published number.
    optimum : float or dict, optional
        From where distances are measured; 0 for errors. A dict gives one for each problem, and under ``"*"`` for all
        the others.
    maximise : bool, default False
    success : float or dict, optional
        A result as good as this is a success. A dict is read as for `optimum`.
    floor : float, default 0
        The paper prints a distance from the optimum up to this as 0.
    algorithm : str, optional
        The one algorithm to judge, by the table's name for it.
    statistic : str, optional
        The only statistics to judge, such as ``"mean"`` or ``"median (IQR)"``. Cells under no heading hold these.
    tolerance : float, default 1.5
        A table that agrees is reproduced if an error of this factor would have been noticed, and otherwise consistent.
    table_number : str, optional
        The one table to judge, by its number in the paper, such as ``"IV"``.
    population : int, optional
        The evaluations of one generation, where the table or the runs count generations.
    columns : dict, optional
        What columns of the runs are, such as ``{"config": "algorithm", "host": "ignore"}``.
    where : dict, optional
        The rows of the runs to keep, such as ``{"config": "A"}``. A list keeps several entries.

    Returns
    -------
    Report
        ``passed`` is whether no table departs from the runs, and is also the report's truth value. ``conclusive`` is
        whether no table is merely consistent, or not judged. ``str()`` gives the command's text. ``verdicts`` and
        ``tables`` hold named tuples, with the columns of verdicts.csv and table_verdicts.csv among their fields.
        ``runs`` is a data frame with a row for each run, as it was read, and ``paragraph`` the text for a manuscript.

    Raises
    ------
    ValueError
        For bad input, with all the bad cells of a file in one message, and if no table can be judged.
    """
    paper_runs = whole("--paper-runs", paper_runs, 1, 10_000)
    population = None if population is None else whole("--population", population, 1)
    stated = StatedFacts.checked(optimum, maximise, success, floor)
    runs_source = source_name(runs)
    try:
        log = read_runs(runs, Choices.checked(columns, where, population))
        cells = cells_of(log, algorithm)
        names = Names(cells.values())
        number = None if table_number is None else str(table_number)
        context = Context(paper_runs, str(statistic or ""), number, population, names.problems, names.algorithms)
        published = matched(read_table(table, context), cells.values())
        facts = stated.of_problems([row.problem for row in published.rows])
        table_of_runs, notes = runs_for(published.rows, log, cells, facts, runs_source)
    except InputError:
        _check_order(table, runs)  # swapped files fail in many ways, none of which names the cause
        raise

    # With the digits that the workflow stores, so that nearly equal runs get the same verdicts here and there.
    samples = {key[:2]: Sample.from_document(sample.document()) for key, sample in samples_of(table_of_runs).items()}
    table_path = Path(cleaned(published.source))
    judgement = judge_runs(
        table_path.stem, published.rows, samples, paper_runs, lambda problem, _: facts[problem], tolerance
    )
    report = Report(
        table_name=table_path.name,
        runs_name=source_name(runs, short=True),
        paper_runs=paper_runs,
        stated=stated,
        tolerance=tolerance,
        published=published,
        runs=table_of_runs,
        judgement=judgement,
        notes=[*log.notes, *notes],
    )
    if all(each.verdict == NOT_JUDGED for each in report.tables):  # which must not pass for a success
        causes = " ".join([*map(report.headline, report.tables), *report.remarks, *report.errata])
        raise InputError(f"nothing in {table_path} can be judged against {runs_source}. {causes}")
    return report
