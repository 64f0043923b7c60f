"""Gets a guest's runs: from those that were kept, or by running it."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, as_completed
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.compare import worker
from optrepro.workflows.compare.guest_source import Source
from optrepro.workflows.compare.request import Guest, Request, Turn
from optrepro.workflows.parallel import Died, Log, Pool
from optrepro.workflows.progress import progress_bar
from optrepro.workflows.runs.kept import first_change
from optrepro.workflows.runs.record import FAULT, Run
from optrepro.workflows.runs.storage import load_runs, save_runs
from optrepro.workflows.study.cells import Cell

SAVE_SECONDS = 5.0  # at most so much finished work is lost to a kill
LARGEST_BATCH = 50
NOT_MADE = Run({}, f"{FAULT}it is not made yet", "", 0.0, {})


class GuestRuns(NamedTuple):
    """All runs of one guest."""

    runs: Mapping[str, Sequence[Run]]  # by problem
    unrepeatable: str = ""  # the problem on which a fresh run differed when it was made again
    outdated: str = ""  # the problem on which a kept run differed, so that all were redone

    @property
    def faults(self) -> list[str]:
        accounts = []
        for problem, runs in self.runs.items():
            if faulty := [k for k, run in enumerate(runs) if is_faulty(run)]:
                first = f"In run {faulty[0] + 1} {runs[faulty[0]].stop.removeprefix(FAULT)}"
                accounts.append(f"{problem}: {len(faulty)} of {len(runs)} runs went wrong. {first}")
        return accounts


def is_faulty(run: Run) -> bool:
    return run.stop.startswith(FAULT)


class Runner:
    """Runs a guest from a file in workers, and a function in this process."""

    def __init__(self, request: Request, guest: Guest, cores: int = 1, log: Log = None) -> None:
        self.request = request
        self.guest = guest
        self._pool = Pool(cores, log)
        self._prepared: Future[Any] | None = None

    def start(self) -> Future[Any]:
        """Have one worker compile what the runs need, so that the others need not. This does not wait for it."""
        if self._prepared is None:
            self._prepared = self._pool.submit(worker.prepare, self.request.study.home.address, self.guest.problems)
        return self._prepared

    def runs(self, turns: Sequence[Turn]) -> Iterator[tuple[Turn, Run]]:
        """Each turn with its run, in any order. The turns share their seed."""
        from optrepro.workflows.compare.one_run import run_guest, warm_up  # it loads numba

        by_problem = [list(own) for _, own in groupby(turns, key=lambda turn: turn.problem)]
        optimiser = self.guest.optimiser
        if isinstance(optimiser, Source):
            size = min(1 + len(turns) // 100, LARGEST_BATCH)
            yield from self._in_workers([own[k : k + size] for own in by_problem for k in range(0, len(own), size)])
        else:
            for own in by_problem:
                warm_up(own[0].paper, own[0].problem)
                yield from zip(own, run_guest(own, optimiser, self.guest.options, self.request.timeout), strict=True)

    def _in_workers(self, batches: Sequence[Sequence[Turn]]) -> Iterator[tuple[Turn, Run]]:
        """Batches spare quick runs the cost of a message each. If one is slow or crashes, its runs go one by one."""
        from optrepro.workflows.compare.one_run import lost_run

        with suppress(Died):  # the runs will say so
            self.start().result()
        guest, timeout = self.guest, self.request.timeout
        futures = {
            self._pool.submit(worker.run, guest.optimiser, each, guest.options, timeout): each for each in batches
        }
        left: list[Turn] = []
        for future in as_completed(futures):
            turns = futures[future]
            try:
                runs = future.result()
            except Died as death:
                runs = [lost_run(turns[0], worker.cause_of(death, timeout))] if len(turns) == 1 else []
            yield from zip(turns, runs, strict=False)
            left += turns[len(runs) :]
        if left:
            yield from self._in_workers([[turn] for turn in left])

    def run_cell(self, cell: Cell, seed: int, numbers: Iterable[int]) -> Iterator[Run]:
        """As `execution.run_cell`: in order, and each run only when it is asked for."""
        for number in numbers:
            for _, run in self.runs([Turn(self.request.study.home.address, cell.problem, seed, number)]):
                yield run

    def close(self) -> None:
        self._pool.close()


class KeptRuns:
    """A guest's runs on one problem, in the file of their job. Faulty ones are made again, as their cause may pass."""

    def __init__(self, path: Path | None, cell: Cell) -> None:
        self.path = path
        self.cell = cell
        self.runs: list[Run] = []
        if path and path.exists():
            with suppress(InputError):  # a damaged file is made again
                self.runs = load_runs(path)[cell.key]
        self.runs += [NOT_MADE] * (cell.runs - len(self.runs))
        self._saved = time.monotonic()
        self._changed = False

    @property
    def sound(self) -> list[int]:
        return [number for number, run in enumerate(self.runs) if not is_faulty(run)]

    def add(self, number: int, run: Run) -> None:
        self.runs[number] = run
        self._changed = True
        if time.monotonic() - self._saved > SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        if self.path and self._changed:
            save_runs(self.path, {self.cell.key: self.runs})
            self._saved = time.monotonic()
            self._changed = False


def _outdated(runner: Runner, kept: Mapping[str, KeptRuns]) -> str:
    """Repeat one kept run on each problem, and name a problem on which it differs.

    No digest sees all that a guest reads. The longest run has had the most occasion to show a change.
    """
    longest = {
        problem: max(each.sound, key=lambda number: each.runs[number].values["evaluations"])
        for problem, each in kept.items()
        if each.sound
    }
    again = {turn.problem: run for turn, run in runner.runs([runner.request.turn(*each) for each in longest.items()])}
    for problem, number in longest.items():
        if is_faulty(again[problem]) or first_change({number: kept[problem].runs[number]}, [again[problem]]):
            return problem
    return ""


def _unrepeatable(runner: Runner, kept: Mapping[str, KeptRuns]) -> str:
    """Repeat the first sound run of the problem on which that was quickest, and name the problem if it differs."""
    firsts = [(each.runs[number].seconds, name, number) for name, each in kept.items() for number in each.sound[:1]]
    if not firsts:
        return ""
    _, problem, number = min(firsts)
    (again,) = runner.run_cell(kept[problem].cell, runner.request.seed, [number])
    return problem if not is_faulty(again) and first_change({number: kept[problem].runs[number]}, [again]) else ""


def _runs_of(runner: Runner, out: Path, bar: Any) -> GuestRuns:
    request, guest = runner.request, runner.guest
    kept = {
        problem: KeptRuns(out / request.job(guest, problem).path if guest.state else None, request.cell(problem))
        for problem in guest.problems
    }
    outdated = _outdated(runner, kept)
    if outdated:  # a run that repeats on another problem may do so by luck
        for each in kept.values():
            each.runs = [NOT_MADE] * each.cell.runs
    has_repeated = any(each.sound for each in kept.values())

    turns = [
        request.turn(name, k) for name, each in kept.items() for k in range(each.cell.runs) if is_faulty(each.runs[k])
    ]
    bar.update(sum(each.cell.runs for each in kept.values()) - len(turns))
    try:
        for turn, run in runner.runs(turns):
            kept[turn.problem].add(turn.number, run)
            if is_faulty(run):
                bar.unit = "runs, some went wrong"
            bar.update()
    finally:
        for each in kept.values():
            each.save()
    runs = {problem: each.runs[: each.cell.runs] for problem, each in kept.items()}
    return GuestRuns(runs, "" if has_repeated else _unrepeatable(runner, kept), outdated)


def gather(runners: Sequence[Runner], out: Path) -> list[GuestRuns]:
    """The runs of each guest, behind one progress bar. Guests share no worker: their modules' names may clash."""
    total = sum(runner.request.cell(problem).runs for runner in runners for problem in runner.guest.problems)
    found = []
    with progress_bar("runs", total) as bar:
        for runner in runners:
            found.append(_runs_of(runner, out, bar))
            runner.close()
    return found
