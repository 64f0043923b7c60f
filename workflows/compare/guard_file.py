"""A guard's file: a file of statistics in which each cell also names the guard that it belongs to.

The first results on a problem have the problem's name as their key, and those of further guards PROBLEM/2 and so on.
"""

import itertools
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from optrepro import __version__
from optrepro.common.cache import cache_folder
from optrepro.common.sources import digest
from optrepro.workflows.files import write_file
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.scale import MASTER_SEED


class Entry(NamedTuple):
    """One guard's results on one problem."""

    problem: str
    guard: str | None  # None if they were stored in format 1 or 2, which named no guard
    sample: Sample


def read_entries(path: Path, paper: str) -> dict[str, Entry]:
    """By their keys; none if there is no file."""
    __tracebackhide__ = True
    if not path.exists():
        return {}
    stored = Statistics.load(path)
    if stored.study != paper:
        raise AssertionError(f"{path} is the reference for {stored.study}; give {paper} a file of its own")
    return {
        key: Entry(stored.extras[key].get("problem", key), stored.extras[key].get("guard"), sample)
        for key, sample in stored.samples.items()
    }


def _key_for(entries: Mapping[str, Entry], problem: str, guard: str) -> str:
    """That of the results which this guard's replace, or else a free one."""
    for key, entry in entries.items():
        if entry.problem == problem and entry.guard in (guard, None):
            return key
    further = (f"{problem}/{number}" for number in itertools.count(2))
    return next(key for key in itertools.chain([problem], further) if key not in entries)


def _text(paper: str, entries: Mapping[str, Entry]) -> str:
    provenance = {"version": __version__} | environment()
    samples = {key: entries[key].sample for key in sorted(entries)}
    owners = {key: {"problem": each.problem, "guard": each.guard} for key, each in entries.items() if each.guard}
    return Statistics(paper, MASTER_SEED, False, provenance, samples, owners).text()


def update(path: Path, paper: str, guard: str, samples: Mapping[str, Sample]) -> None:
    """Store one guard's results by problem, and keep all others. Other processes may be doing the same."""
    from filelock import FileLock

    locks = cache_folder() or Path(tempfile.gettempdir())  # not beside the file, to leave the user's folder clean
    with FileLock(locks / f"guard-{digest(str(path.resolve()))}.lock"):
        entries = read_entries(path, paper)
        for problem, sample in samples.items():
            entries[_key_for(entries, problem, guard)] = Entry(problem, guard, sample)
        write_file(path, _text(paper, entries))
