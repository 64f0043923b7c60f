"""`compare`, from Python."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from optrepro.common.validation import whole
from optrepro.workflows.compare.arguments import request_of
from optrepro.workflows.compare.guest_runs import Runner, gather
from optrepro.workflows.compare.guest_source import Source
from optrepro.workflows.compare.request import TIMEOUT
from optrepro.workflows.compare.result import Comparison, comparison_of
from optrepro.workflows.own_files import remove_own_files, require_own, write_own_files
from optrepro.workflows.parallel import all_cores
from optrepro.workflows.scale import MASTER_SEED

ALWAYS_WRITTEN = ("README.md", "index.html", "runs.csv", "tests.csv", "guest_runs.csv", "convergence.png")


def _is_from_earlier_release(path: Path) -> bool:
    """Releases before 0.4 kept no record of their files, but ended the page with its provenance."""
    page = next((each / "README.md" for each in path.parents if each.parent.name == "compare"), None)
    return page is not None and page.is_file() and b"\nThe paper's methods: " in page.read_bytes()


def compare(
    optimiser: Callable[..., Any] | str | Sequence[Callable[..., Any] | str],
    paper: str | os.PathLike[str],
    *,
    name: str | Sequence[str] | None = None,
    problems: Sequence[str] | None = None,
    runs: int | None = None,
    seed: int = MASTER_SEED,
    out: str | Path = ".",
    cores: int | None = None,
    options: Mapping[str, Any] | None = None,
    timeout: float | None = TIMEOUT,
) -> Comparison:
    """Run your optimisers on a paper's problems, test them against its methods, and write a page.

    Parameters
    ----------
    optimiser : callable or str, or a list of them
        ``optimiser(fun, bounds, budget, seed)``. A function runs in this process. ``"FILE.py:FUNCTION"`` or
        ``"package.module:FUNCTION"`` runs in worker processes, and its runs are kept.
    paper : str or path
        A name from ``optrepro list``, or a paper's folder.
    name : str or list of str, optional
        One for each optimiser; by default the functions' own.
    problems : list of str, optional
        By default all.
    runs : int, optional
        On each problem, at most 10,000; by default as many as in the reports.
    seed : int, default 1
        The master seed.
    out : str or path, default "."
        Where `results/` goes. No file there is replaced unless optrepro wrote it.
    cores : int, optional
        For an optimiser in a file; by default all.
    options : dict, optional
        Keyword arguments, for each optimiser that takes them.
    timeout : float or None, default 600
        The seconds after which a run is ended.

    Returns
    -------
    Comparison

    Raises
    ------
    ValueError
        If an argument is wrong. An optimiser that misbehaves raises nothing: see `Comparison.faults`.

    Examples
    --------
    >>> compare("peers:scipy_de", "ivorra2015", problems=["Bra"], runs=15).findings  # doctest: +SKIP
    """

    from optrepro.workflows.compare.paper_side import reference_for  # it loads numba and SciPy

    cores = all_cores() if cores is None else whole("cores", cores, 1)
    request = request_of(optimiser, paper, name, problems, runs, seed, options, timeout)
    reference = reference_for(request)
    folder = Path("results", "compare", request.folder)
    root = Path(out).absolute()  # a guest's threads may change the working folder at any time
    log = root / "results" / "logs" / f"compare-{request.folder}.log"
    require_own(root / folder, ALWAYS_WRITTEN, _is_from_earlier_release)  # fail before the runs, not after
    for each in (root / folder.parent, log.parent):
        each.mkdir(parents=True, exist_ok=True)

    with log.open("wb") as printed, ExitStack() as stack:
        runners = [stack.enter_context(closing(Runner(request, guest, cores, printed))) for guest in request.guests]
        if isinstance(request.guests[0].optimiser, Source):
            runners[0].start()  # Matplotlib loads while the worker starts
        from optrepro.workflows.compare import report, run_files
        from optrepro.workflows.compare.contest import Contest
        from optrepro.workflows.reports.site.html_page import html_files

        contest = Contest(request, reference, gather(runners, root))
    findings = [report.finding_on(contest, each) for each in contest.guests]
    page = report.page_of(contest, findings)
    files = {**report.files_of(page), **run_files.run_files(contest)}
    files.update(html_files(page, files))
    write_own_files(root / folder, files, _is_from_earlier_release)
    remove_own_files(root / folder, keep=files)  # IOHprofiler's readers take all that a folder holds
    return comparison_of(contest, Path(out, folder, "README.md"), findings)
