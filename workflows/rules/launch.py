"""Starts Snakemake on rules that ship with the package."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from optrepro.common.cache import cache_folder
from optrepro.workflows.progress import LISTENING, REPORT, progress_bar
from optrepro.workflows.rules.keeper import kept

MAIN = Path(__file__).with_name("main.smk")
LOG = Path("results", "logs", "snakemake.log")
# As in profiles/default, which an installed copy does not have.
FLAGS = (
    *("--scheduler", "greedy", "--rerun-triggers", "mtime", "--quiet", "reason", "host"),
    *("--rerun-incomplete", "--nolock", "--show-failed-logs"),
)
PLANNED = re.compile(r"(stamp|total) +(\d+)$")  # rows of Snakemake's table of jobs
FINISHED = re.compile(r"Finished jobid: \d+ \(Rule: (.+)\)")
STEP_SECONDS = 2.0  # what a job is taken to cost, apart from its runs
SHOWN_LINES = 30  # of the log, for a failure that has no message of ours


class Work:
    """The work to do and the work done, in estimated seconds, as the workflow's output tells of them."""

    def __init__(self, run_seconds: Mapping[str, float]) -> None:
        self._run_seconds = run_seconds
        self._shares: dict[str, float] = {}
        self._spent: dict[str, float] = {}
        self._planned = {"stamp": 0, "total": 0}
        self._finished = 0

    def read(self, line: str) -> None:
        if report := REPORT.search(line):
            self._shares[report[1]] = float(report[2])
            self._spent[report[1]] = float(report[3])
        elif planned := PLANNED.match(line):
            self._planned[planned[1]] = int(planned[2])
        elif (finished := FINISHED.match(line)) and finished[1] != "stamp":  # a stamp takes no time
            self._finished += 1

    @property
    def _declared_done(self) -> float:
        return sum(share * self._run_seconds.get(job, 0.0) for job, share in self._shares.items())

    @property
    def _pace(self) -> float:
        """Seconds measured for each second declared. The guessed cost of a user's function can be far off."""
        spent = sum(self._spent.values())
        return spent / self._declared_done if spent and self._declared_done else 1.0

    @property
    def total(self) -> float:
        steps = max(self._planned["total"] - self._planned["stamp"], self._finished, 1)
        return STEP_SECONDS * steps + self._pace * sum(self._run_seconds.values())

    @property
    def done(self) -> float:
        return min(STEP_SECONDS * self._finished + self._pace * self._declared_done, self.total)


def _environment(folder: Path) -> dict[str, str]:
    environment = os.environ | {"PYTHONUTF8": "1"}
    if cache_folder() is None:  # no writable home: Snakemake, matplotlib and we keep our caches with the results
        caches = folder / "results" / "cache"
        environment |= {"XDG_CACHE_HOME": str(caches), "MPLCONFIGDIR": str(caches)}
        environment["OPTREPRO_CACHE"] = str(caches / "optrepro")
    return environment


def _behind_a_bar(command: Sequence[str], folder: Path, work: Work) -> int:
    """Snakemake's own words go to the log. Ours, which its jobs print, are shown at the end."""
    (folder / LOG).parent.mkdir(parents=True, exist_ok=True)
    lines: list[str] = []
    pipes: dict[str, Any] = {
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        "encoding": "utf-8",
        "errors": "replace",
    }
    with (
        (folder / LOG).open("w", encoding="utf-8", buffering=1) as log,
        kept(command, env=_environment(folder) | {LISTENING: "1"}, cwd=folder, **pipes) as process,
        progress_bar("", work.total) as bar,
    ):
        for line in process.stdout or ():
            work.read(line.strip())
            bar.total = work.total
            bar.update(work.done - bar.n)
            if not REPORT.match(line):
                log.write(line)
                lines.append(line.strip())
        process.wait()
    ours = dict.fromkeys(line for line in lines if line.startswith("optrepro: ") and "optrepro: compiling" not in line)
    for line in ours:
        print(line, file=sys.stderr)
    if process.returncode == 0:
        return 0
    if ours:
        return 2
    print(*lines[-SHOWN_LINES:], f"optrepro: the workflow failed; see {folder / LOG}", sep="\n", file=sys.stderr)
    return process.returncode


def snakemake(
    rules: Path,
    target: str,
    folder: Path,
    cores: int,
    config: Mapping[str, Any],
    more: Sequence[str] = (),
    run_seconds: Mapping[str, float] | None = None,
) -> int:
    """Run in `folder`, and give the exit status. With `more` arguments, Snakemake speaks for itself.

    `run_seconds` has the cost of each job of runs that is still to do, by its name, for the progress bar.
    """
    folder = folder.absolute()
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".config") as scratch:
        settings = Path(scratch, "config.json")  # a file, so that a user's text is never parsed as anything else
        settings.write_text(json.dumps(config), encoding="utf-8")
        command = [sys.executable, "-m", "snakemake", target, "--snakefile", str(rules), "--directory", str(folder)]
        command += ["--cores", str(cores), "--configfile", str(settings), "--workflow-profile", "none", *FLAGS, *more]
        if more:
            with kept(command, env=_environment(folder)) as process:
                return process.wait()
        return _behind_a_bar(command, folder, Work(run_seconds or {}))
