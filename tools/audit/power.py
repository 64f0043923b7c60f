"""Puts each fault of the catalogue into a copy of the code, and sees what notices. The exact tier is off."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

from optrepro.common.validation import InputError
from optrepro.workflows.audit.faults import FAULTS, HARMLESS, Fault
from optrepro.workflows.papers import PAPERS
from optrepro.workflows.regression.checking import Terms, check_case, reference_cases
from optrepro.workflows.reports.markdown import escape, grid

PACKAGES = ("algorithms", "common", "problems", "reference", "workflows")
WORK = Path("results", "faults")
DEAREST = 0.13  # seconds a run; dearer cells are left out, so the power measured is a floor
NOTICED = 3  # the exit status of a probe that found a shift; a crash has 1


def probe(names: list[str]) -> int:
    """In the faulty copy: the statistical tier on the cells of these methods or problems, the cheapest first."""
    cases = reference_cases(PAPERS)
    touched = [each for each in cases if {each.cell.setup.method, each.cell.setup.function} & set(names)]
    for case in sorted(touched, key=lambda each: each.cell.seconds):
        if case.cell.seconds <= DEAREST and (result := check_case(case, Terms(exact=False), len(cases))).failure:
            print(result.name)
            return NOTICED
    return 0


def _caught_by(fault: Fault, folder: Path) -> str:
    for package in PACKAGES:  # with their times, so that what is unchanged stays compiled
        shutil.copytree(
            package,
            folder / "optrepro" / package,
            dirs_exist_ok=True,
            ignore=shutil.ignore_patterns("__pycache__"),
        )
    (folder / "optrepro" / fault.file).write_text(
        fault.applied(Path(fault.file).read_text(encoding="utf-8")), encoding="utf-8"
    )
    environment = os.environ | {
        "PYTHONPATH": str(folder),
        "OPTREPRO_CACHE": str(folder / "cache"),
        "PYTHONDONTWRITEBYTECODE": "1",
    }

    def status(*words: str) -> int:
        done = subprocess.run([sys.executable, "-m", *words], env=environment, capture_output=True, text=True)
        if done.returncode not in (0, NOTICED if words[0] != "pytest" else 1):
            raise RuntimeError(f"{fault.what}: {done.stdout}{done.stderr}")
        return done.returncode

    if status(__name__, *fault.reach.split()):
        return "the statistical tier"
    return (
        "unit tests"
        if fault not in HARMLESS and status("pytest", "-x", "-q", "-p", "no:cacheprovider", f"tests/{fault.tests}")
        else "nothing"
    )


def measure(cores: int) -> str:
    tests = sorted({f"tests/{fault.tests}" for fault in FAULTS})
    if subprocess.run([sys.executable, "-m", "pytest", "-q", *tests]).returncode:
        raise InputError("the unit tests fail with no fault put in, so their failing would show nothing")
    folders: SimpleQueue[Path] = SimpleQueue()
    for worker in range(cores):
        folders.put((WORK / str(worker)).absolute())

    def trial(fault: Fault) -> str:
        folder = folders.get()
        try:
            caught = _caught_by(fault, folder)
        finally:
            folders.put(folder)
        print(f"{fault.what}: {caught}", flush=True)
        return caught

    with ThreadPoolExecutor(cores) as pool:
        caught, harmless = list(pool.map(trial, FAULTS)), list(pool.map(trial, HARMLESS))
    missed = [fault.what for fault, by in zip(FAULTS, caught, strict=True) if by == "nothing"]
    total, tier = len(FAULTS), caught.count("the statistical tier")
    return "\n\n".join(
        [
            f"**Power: {100 * (total - len(missed)) / total:.0f}%.** Of {total} faults, the statistical tier "
            f"catches {tier}, and the unit tests {total - tier - len(missed)} of the rest. Slipping through both: "
            f"{escape('; '.join(missed)) or 'none'}. Of {len(HARMLESS)} changes to the order of the random draws "
            f"alone, {harmless.count('nothing')} pass the statistical tier.",
            "These are the faults that the statistical tier misses, and so `optrepro check --tier statistical` too:",
            grid(
                ["fault", "caught by"],
                [
                    [escape(fault.what), by]
                    for fault, by in zip(FAULTS, caught, strict=True)
                    if by != "the statistical tier"
                ],
            ),
        ]
    )


if __name__ == "__main__":
    sys.exit(probe(sys.argv[1:]))
