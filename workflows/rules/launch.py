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
from optrepro.workflows.progress import progress_bar

MAIN = Path(__file__).with_name("main.smk")
LOG = Path("results", "logs", "snakemake.log")
# As in profiles/default, which an installed copy does not have.
FLAGS = (
    *("--scheduler", "greedy", "--rerun-triggers", "mtime", "--quiet", "reason", "host"),
    *("--rerun-incomplete", "--nolock", "--show-failed-logs"),
)
STEPS = re.compile(r"(?:(\d+) of (\d+) steps|total +(\d+)$)")
SHOWN_LINES = 30  # of the log, for a failure that has no message of ours


def _environment(folder: Path) -> dict[str, str]:
    environment = os.environ | {"PYTHONUTF8": "1"}
    if cache_folder() is None:  # no writable home: Snakemake, matplotlib and we keep our caches with the results
        caches = folder / "results" / "cache"
        environment |= {"XDG_CACHE_HOME": str(caches), "MPLCONFIGDIR": str(caches)}
        environment["OPTREPRO_CACHE"] = str(caches / "optrepro")
    return environment


def _behind_a_bar(command: Sequence[str], folder: Path) -> int:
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
        subprocess.Popen(command, env=_environment(folder), cwd=folder, **pipes) as process,
        progress_bar("steps") as bar,
    ):
        for line in process.stdout or ():
            log.write(line)
            lines.append(line.strip())
            if steps := STEPS.match(lines[-1]):
                bar.total = int(steps[2] or steps[3])
                bar.update(int(steps[1] or 0) - bar.n)
    ours = dict.fromkeys(line for line in lines if line.startswith("optrepro: ") and "optrepro: compiling" not in line)
    failed = process.returncode != 0
    shown = list(ours) or [*lines[-SHOWN_LINES:], f"optrepro: the workflow failed; see {folder / LOG}"] * failed
    print(*shown, sep="\n", end="\n" * bool(shown), file=sys.stderr)
    return 2 if failed and ours else process.returncode


def snakemake(
    rules: Path, target: str, folder: Path, cores: int, config: Mapping[str, Any], more: Sequence[str] = ()
) -> int:
    """Run in `folder`, and give the exit status. With `more` arguments, Snakemake speaks for itself."""
    folder = folder.absolute()
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".config") as scratch:
        settings = Path(scratch, "config.json")  # a file, so that a user's text is never parsed as anything else
        settings.write_text(json.dumps(config), encoding="utf-8")
        command = [sys.executable, "-m", "snakemake", target, "--snakefile", str(rules), "--directory", str(folder)]
        command += ["--cores", str(cores), "--configfile", str(settings), "--workflow-profile", "none", *FLAGS, *more]
        return subprocess.run(command, env=_environment(folder)).returncode if more else _behind_a_bar(command, folder)
