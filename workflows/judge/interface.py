"""The public function: a reader and a printer around the stage of verdicts that the workflow uses."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optrepro.common.validation import InputError, flag, nearest, real, whole
from optrepro.workflows.judge.given_arrays import traces_of
from optrepro.workflows.judge.matching import samples_for
from optrepro.workflows.judge.report import Report
from optrepro.workflows.judge.runs_file import looks_like_runs, read_runs
from optrepro.workflows.judge.traces import Traces, traces_by_cell
from optrepro.workflows.published.matching import matched
from optrepro.workflows.published.names import Names
from optrepro.workflows.published.reading import read_table
from optrepro.workflows.published.record import Context, Published
from optrepro.workflows.study.cells import Key
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.judging import judge_runs
from optrepro.workflows.verdicts.record import NOT_JUDGED


def _facts(optimum: float | None, maximise: bool, success: float | None, floor: float) -> Facts:
    facts = Facts(
        optimum=None if optimum is None else real("--optimum", optimum),
        maximised=flag("maximise", maximise),
        success=None if success is None else real("--success", success),
        floor=real("--floor", floor, 0),
    )
    if facts.floor and facts.optimum is None:
        raise InputError("--floor is a distance from the optimum, so it needs --optimum; for errors that is 0")
    if facts.optimum is not None and facts.success is not None:
        if facts.success > facts.optimum if facts.maximised else facts.success < facts.optimum:
            raise InputError(
                f"--success {success:g} is better than --optimum {optimum:g}; it is a value, not a distance"
            )
    return facts


def _of_algorithm(runs: Mapping[Key, Traces], algorithm: str) -> dict[Key, Traces]:
    """The runs of this algorithm. If they are all of one, that is it, whatever they call it."""
    names = Names(runs)
    own = names.algorithms[0] if len(names.algorithms) == 1 else names.algorithm(algorithm)
    if own is None:
        raise InputError(f"the runs have no algorithm {algorithm!r}; {nearest(algorithm, names.algorithms)}")
    return {(problem, algorithm): traces for (problem, name), traces in runs.items() if name == own}


def _named_as_in(published: Published, runs: Mapping[Key, Traces]) -> Mapping[Key, Traces]:
    """Runs that name no algorithm are of the table's only one."""
    if any(algorithm for _, algorithm in runs):
        return runs
    return {(problem, published.rows[0].variant): traces for (problem, _), traces in runs.items()}


def _check_order(table: Any, runs: Any) -> None:
    if all(isinstance(each, str | os.PathLike) and Path(each).is_file() for each in (table, runs)):
        if looks_like_runs(Path(table)) and not looks_like_runs(Path(runs)):
            raise InputError(f"{table} seems to hold the runs, and {runs} the table; give the table first") from None


def judge(
    table: Any,
    runs: Any,
    paper_runs: int,
    *,
    optimum: float | None = None,
    maximise: bool = False,
    success: float | None = None,
    floor: float = 0.0,
    algorithm: str | None = None,
    statistic: str | None = None,
) -> Report:
    """Test whether a published table could have come from the optimiser that made these runs.

    Parameters
    ----------
    table : path, or list of rows
        As the paper prints it. Give numbers as text, to keep their printed digits.
    runs : path, data frame or dict
        A CSV, or columns with the same names. Or the runs' results by problem, or by ``(problem, algorithm)``:
        each an array, or a dict of arrays by the count of evaluations.
    paper_runs : int
        The runs behind each published number.
    optimum : float, optional
        From where distances are measured; 0 for errors.
    maximise : bool, default False
    success : float, optional
        A result as good as this is a success.
    floor : float, default 0
        The paper prints a distance from the optimum up to this as 0.
    algorithm : str, optional
        The one algorithm to judge, by the table's name for it.
    statistic : str, optional
        The only statistics to judge, such as ``"mean"`` or ``"median (IQR)"``. Cells under no heading hold these.

    Returns
    -------
    Report
        ``passed`` is whether no table departs from the runs, and is also the report's truth value. ``conclusive`` is
        whether every table was tested well enough to tell. ``str()`` gives the command's text. ``verdicts`` and
        ``tables`` hold named tuples, with the columns of verdicts.csv and table_verdicts.csv among their fields.

    Raises
    ------
    ValueError
        For bad input, with all the bad cells of a file in one message, and if no table can be judged.
    """
    paper_runs = whole("--paper-runs", paper_runs, 1, 10_000)
    facts = _facts(optimum, maximise, success, floor)
    try:
        if isinstance(runs, str | os.PathLike):
            runs_source = os.fspath(runs)
            traces: Mapping[Key, Traces] = traces_by_cell(read_runs(Path(runs)))
        else:
            runs_source = "runs"
            traces = traces_of(runs)
        if algorithm:
            traces = _of_algorithm(traces, str(algorithm))
        names = Names(traces)
        context = Context(paper_runs, str(statistic or ""), problems=names.problems, algorithms=names.algorithms)
        published = matched(read_table(table, context), traces)
        table_source = published.source
    except InputError:
        _check_order(table, runs)  # swapped files fail in many ways, none of which names the cause
        raise

    samples, notes = samples_for(published.rows, _named_as_in(published, traces), facts, runs_source)
    judgement = judge_runs(Path(table_source).stem, published.rows, samples, paper_runs, facts)
    report = Report(Path(table_source).name, Path(runs_source).name, paper_runs, facts, published, judgement, notes)
    if all(each.verdict == NOT_JUDGED for each in report.tables):  # which must not pass for a success
        causes = " ".join([*map(report.headline, report.tables), *report.remarks, *report.errata])
        raise InputError(f"nothing in {table_source} can be judged against {runs_source}. {causes}")
    return report
