"""Puts each mutant into a copy of the code, and sees whether the tests notice it without any stored result.

`python -m audit.power NAME` does so for one subject, and prints each fault with its fate.
"""

import argparse
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from audit.mutants import Mutant, sample
from audit.shares import with_interval
from optrepro.common.sources import digest
from optrepro.common.validation import InputError
from optrepro.tools.commands.shared import add_cores, cores_of
from optrepro.workflows.files import write_file
from optrepro.workflows.reports.tables.markdown import grid

PACKAGES = ("algorithms", "common", "papers", "problems", "reference", "tools", "workflows")
WORK = Path("results", "mutants")
SECONDS = 300  # a mutant that takes longer loops for ever, which a test would show too


class Subject(NamedTuple):
    name: str
    files: tuple[str, ...]  # as patterns
    tests: tuple[str, ...]  # under tests/
    kernels_only: bool = False
    mutants: int = 30
    seed: int = 1  # tests get written for the faults that a seed shows, so a new count takes a new seed


def _of_workflows(*names: str) -> tuple[str, ...]:
    return tuple(f"workflows/test_{name}.py" for name in names)


SUBJECTS = (
    Subject(
        "statistics",
        ("workflows/statistics/*.py",),
        _of_workflows("statistics", "samples", "verdicts", "claims", "whole_tables", "comparisons", "compare_scoring"),
        seed=4,
    ),
    Subject(
        "verdicts",
        ("workflows/verdicts/*.py",),
        _of_workflows(
            "sentences", "verdict_files", "errata", "verdicts", "claims", "whole_tables", "verdict_properties"
        ),
        seed=5,
    ),
    Subject(
        "regression check",
        ("workflows/regression/*.py", "workflows/contrasts/shifts.py", "workflows/runs/kept.py"),
        _of_workflows("shifts", "check_rules"),
        seed=4,
    ),
    Subject(
        "scoring of `compare`",
        tuple(
            f"workflows/contrasts/{name}.py"
            for name in ("terms", "scoring", "pairs", "across_problems", "effect_sizes")
        ),
        _of_workflows("compare_scoring"),
        seed=4,
    ),
)
# The tests that are tried first, by the mutant's folder: a mutant must be compiled anew for each method that they use.
LAYERS = ("twins/test_layers.py", "algorithms/test_multilayer.py")
FIRST = {
    "binary": ("twins/test_binary.py", "algorithms/test_binary.py"),
    "direct": ("twins/test_direct.py", "algorithms/test_direct.py"),
    "strategies": ("twins/test_strategies.py", "algorithms/test_cmaes.py", "algorithms/test_es.py"),
    "problems": ("problems", "twins/test_shortcuts.py"),
    "runtime": ("algorithms/test_shared.py",),
    "descent": LAYERS,
    "multilayer": LAYERS,
    "population": LAYERS,
}


def _tests_fail(folder: Path, tests: tuple[str, ...]) -> bool:
    environment = os.environ | {"PYTHONPATH": str(folder), "OPTREPRO_CACHE": str(folder / "cache")}
    command = [sys.executable, "-m", "pytest", "-x", "-q", "-p", "no:cacheprovider", "-m", "not slow"]
    command += [f"tests/{each}" for each in tests]
    try:
        return subprocess.run(command, env=environment, capture_output=True, timeout=SECONDS).returncode != 0
    except subprocess.TimeoutExpired:
        return True


def _put(target: Path, source: bytes) -> None:
    """Python's cache misses an edit that keeps the size within the same second."""
    write_file(target, source)
    for compiled in target.parent.glob(f"__pycache__/{target.stem}.*"):
        compiled.unlink()


def _is_caught(subject: Subject, mutant: Mutant, folder: Path) -> bool:
    target = folder / "optrepro" / mutant.file
    original = target.read_bytes()
    _put(target, mutant.source.encode())
    try:
        first = FIRST.get(mutant.file.parent.name)
        return bool(first and _tests_fail(folder, first)) or _tests_fail(folder, subject.tests)
    finally:
        _put(target, original)


def _prepared(subject: Subject, folder: Path) -> Path:
    """A copy of the package. The files keep their times, so that what is unchanged stays compiled."""
    copy = folder / "optrepro"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree("front", copy)
    for package in PACKAGES:
        shutil.copytree(package, copy / package)
    if _tests_fail(folder, subject.tests):
        raise InputError(
            f"the tests of the {subject.name} fail with no fault put in, so their failing would show nothing"
        )
    return folder


def _text_of(tests: tuple[str, ...]) -> list[str]:
    paths = [Path("tests", each) for each in tests]
    files = [file for path in paths for file in (sorted(path.glob("*.py")) if path.is_dir() else [path])]
    return [file.read_text(encoding="utf-8") for file in files]


def fates(subject: Subject, mutants: list[Mutant], cores: int) -> list[bool]:
    """Whether each is caught. The answers are kept, so that an interrupted audit resumes."""
    tests, folders = digest(*_text_of(subject.tests)), SimpleQueue[Path]()
    kept = {mutant: WORK / "fates" / digest(tests, mutant.source) for mutant in mutants}

    def try_out(mutant: Mutant) -> None:
        folder = folders.get()
        try:
            fate = "caught" if _is_caught(subject, mutant, folder) else "missed"
        finally:
            folders.put(folder)
        write_file(kept[mutant], fate)
        print(f"{mutant.file}:{mutant.line}: {fate}: {mutant.text}", flush=True)

    if untried := [mutant for mutant in mutants if not kept[mutant].exists()]:
        with ThreadPoolExecutor(cores) as pool:
            for folder in pool.map(lambda worker: _prepared(subject, (WORK / str(worker)).absolute()), range(cores)):
                folders.put(folder)
            list(pool.map(try_out, untried))
    return [kept[mutant].read_text(encoding="utf-8") == "caught" for mutant in mutants]


def measure(cores: int, subjects: tuple[Subject, ...] = SUBJECTS) -> str:
    rows = []
    for subject in subjects:
        mutants, population = sample(subject.files, subject.kernels_only, subject.mutants, subject.seed)
        caught = fates(subject, mutants, cores)
        rows.append([subject.name, f"{population:,}", str(len(mutants)), str(sum(caught)), with_interval(caught)])
    headers = ["faults in the", "possible", "drawn at random", "caught", "in percent, with its 99% interval"]
    return grid(headers, rows, [False] + [True] * 4)


def main() -> None:
    subjects = {subject.name.split()[0]: subject for subject in SUBJECTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=subjects)
    add_cores(parser)
    args = parser.parse_args()
    print(measure(cores_of(args), (subjects[args.name],)))


if __name__ == "__main__":
    main()
