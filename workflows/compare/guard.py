"""Lets an optimiser library guard its own results in its tests."""

import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tabulate import tabulate

from optrepro.common.validation import InputError, flag, whole
from optrepro.workflows.compare import guard_file
from optrepro.workflows.compare.arguments import request_of
from optrepro.workflows.compare.guard_file import Entry
from optrepro.workflows.compare.guest_runs import Runner, is_faulty
from optrepro.workflows.compare.labels import guard_label
from optrepro.workflows.compare.request import MOST_RUNS, TIMEOUT, Request
from optrepro.workflows.runs.record import FAULT, Run
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.scale import MASTER_SEED

if TYPE_CHECKING:
    from optrepro.workflows.contrasts.shifts import Baseline

UPDATE = "OPTREPRO_UPDATE"
STORED_RUNS = 100  # by default
FEWEST_RUNS = 20

# What this process has stored, by file, guard and problem: the optimiser, and the bits of its runs.
_updated: dict[tuple[Path, str, str], tuple[Any, Sequence[str]]] = {}


class GuardNotice(UserWarning):
    """What a guard that passes has to say. pytest hides what a passing test prints, but lists its warnings."""


def _tell(text: str) -> None:
    print(text)
    if "PYTEST_CURRENT_TEST" in os.environ:
        with warnings.catch_warnings():
            warnings.simplefilter("always", GuardNotice)  # even under -W error, this is no failure
            warnings.warn(text, GuardNotice, stacklevel=4)


def _draw(runner: Runner, problem: str, seed: int, numbers: range) -> Iterator[Run]:
    __tracebackhide__ = True
    cell = runner.request.cell(problem)
    for number, run in zip(numbers, runner.run_cell(cell, seed, numbers), strict=True):
        if is_faulty(run):  # at once: each further run might take the whole timeout
            raise AssertionError(f"{problem}: a run went wrong. In run {number + 1} {run.stop.removeprefix(FAULT)}")
        if cell.setup.stop_at_success:
            run.values.pop("first_success", None)  # `evaluations` says the same
        yield run


def _baseline(request: Request, problem: str, stored: Sample, worse_only: bool) -> "Baseline":
    from optrepro.workflows.contrasts.scoring import Rule  # a test module that imports us should load quickly
    from optrepro.workflows.contrasts.shifts import Baseline

    return Baseline(stored, MASTER_SEED, len(request.problems), Rule.of(request.cell(problem).setup), worse_only)


def _update(request: Request, runner: Runner, path: Path, label: str, worse_only: bool) -> None:
    from optrepro.workflows.compare.guard_power import power_text

    __tracebackhide__ = True
    optimiser = request.guests[0].optimiser
    samples = {}
    for problem in request.problems:
        runs = list(_draw(runner, problem, MASTER_SEED, range(request.runs or STORED_RUNS)))
        samples[problem] = Sample(Sample.of(runs).values, [run.fingerprint for run in runs])
    for problem, sample in samples.items():
        bits = sample.fingerprints[:FEWEST_RUNS]
        earlier, earlier_bits = _updated.get((path, label, problem), (optimiser, bits))
        if earlier != optimiser and earlier_bits != bits:
            raise AssertionError(f"two optimisers in {path} are both called {label}; give each guard a name=")
    guard_file.update(path, request.study.home.identifier, label, samples)
    for problem, sample in samples.items():
        _updated[path, label, problem] = optimiser, sample.fingerprints[:FEWEST_RUNS]
    baselines = {problem: _baseline(request, problem, sample, worse_only) for problem, sample in samples.items()}
    _tell(f"Stored the results of {label} in {path}. {power_text(baselines, request.runs)}")


def _own_entries(request: Request, entries: Sequence[Entry], path: Path, label: str) -> list[Entry]:
    """For each problem, this guard's results; or the only ones there are, as after a function is renamed."""
    __tracebackhide__ = True
    found, missing = [], []
    for problem in request.problems:
        on_problem = [each for each in entries if each.problem == problem]
        candidates = [each for each in on_problem if each.guard == label] or on_problem
        if len(candidates) == 1:
            found.append(candidates[0])
        else:
            missing.append(problem)
    if not missing:
        return found
    lack = f"{path} has no reference for {request.study.name} {', '.join(missing)}"
    if not path.exists():
        raise AssertionError(
            f"{lack}: there is no such file. If the reference lies elsewhere, give a path that holds from any folder, "
            f"such as Path(__file__).with_name({path.name!r}). If there is none yet, run once with {UPDATE}=1."
        )
    if others := sorted({str(each.guard) for each in entries if each.problem in missing}):
        lack += f" from {label}, only from {' and '.join(others)}"
    raise AssertionError(f"{lack}; run once with {UPDATE}=1 and commit it")


def _check(
    request: Request, runner: Runner, entries: Sequence[Entry], path: Path, label: str, worse_only: bool
) -> None:
    from optrepro.workflows.contrasts.shifts import examine, guard_design, old_guard_design

    __tracebackhide__ = True
    moves = []
    for problem, owner, stored in entries:
        design = guard_design(request.runs, stored) if owner else old_guard_design(request.runs)
        finding = examine(_baseline(request, problem, stored, worse_only), design, partial(_draw, runner, problem))
        moves += [
            [problem, each.measure, each.before, each.now, each.direction, f"{each.p:.1g}"] for each in finding.shifts
        ]
    notice = ""
    if others := sorted({each.guard for each in entries if each.guard and each.guard != label}):
        notice = f"{path} has no results of {label}, so it was held to those of {' and '.join(others)}. "
    if moves:
        opening = f"The results of {request.guests[0].name} on {request.study.name} moved from those in {path}:"
        table = tabulate(moves, ["problem", "measure", "before", "now", "direction", "p"], disable_numparse=True)
        raise AssertionError(f"{opening}\n\n{table}\n\n{notice}If that is meant, run once with {UPDATE}=1.")
    if notice:
        _tell(f"{notice}To store its own, run once with {UPDATE}=1.")


def assert_no_regression(
    optimiser: Callable[..., Any] | str,
    paper: str | os.PathLike[str],
    reference: str | Path,
    *,
    problems: Sequence[str] | None = None,
    runs: int | None = None,
    worse_only: bool = False,
    options: Mapping[str, Any] | None = None,
    timeout: float | None = TIMEOUT,
    name: str | None = None,
) -> None:
    """Fail if an optimiser's results differ from those in a file by more than chance explains.

    With ``OPTREPRO_UPDATE=1`` in the environment it stores the results instead, and says what changes they can detect.

    Parameters
    ----------
    optimiser : callable or str
        As for `compare`.
    paper : str or path
        A name from ``optrepro list``, or a paper's folder.
    reference : str or path
        The file. It holds results on one paper's problems, apart for each optimiser and its options.
    problems : list of str, optional
        By default all.
    runs : int, optional
        On each problem; at least 20. By default 100 are stored, and unchanged code repeats 15 of them.
    worse_only : bool, default False
        Fail only on worse values, fewer successes or slower ones.
    options : dict, optional
        Keyword arguments for the optimiser.
    timeout : float or None, default 600
        The seconds after which a run is ended.
    name : str, optional
        What the results are stored under; by default the optimiser's own name and its options.

    Raises
    ------
    AssertionError
        With a table of what moved; or if a run goes wrong, or the file lacks a problem. Code whose results have
        the same distribution as before fails at most 1% of the time.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    if runs is not None:
        runs = whole("runs", runs, FEWEST_RUNS, MOST_RUNS)
    worse_only = flag("worse_only", worse_only)
    if not isinstance(reference, str | os.PathLike):
        raise InputError(f"the reference is the path of a file, not {reference!r}")
    path = Path(reference).absolute()
    request = request_of([optimiser], paper, name, problems, runs, MASTER_SEED, options, timeout)
    (guest,) = request.guests
    label = name or guard_label(guest.optimiser, guest.options, path.parent)
    entries = list(guard_file.read_entries(path, request.study.home.identifier).values())
    with closing(Runner(request, guest)) as runner:
        if os.environ.get(UPDATE) == "1":
            _update(request, runner, path, label, worse_only)
        else:
            _check(request, runner, _own_entries(request, entries, path, label), path, label, worse_only)
