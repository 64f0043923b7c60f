"""Starts Snakemake on the rules that ship with the package."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optrepro.common.cache import cache_folder

# As in profiles/default, which an installed copy does not have.
FLAGS = ("--scheduler", "greedy", "--rerun-incomplete", "--nolock", "--quiet", "reason", "host")


def snakemake(rules: str, target: str, folder: Path, cores: int, config: Mapping[str, Any]) -> int:
    """Run in `folder`, and give the exit status."""
    folder = folder.absolute()
    folder.mkdir(parents=True, exist_ok=True)
    environment = dict(os.environ)
    if cache_folder() is None:  # no writable home: Snakemake, matplotlib and we keep our caches with the results
        caches = folder / "results" / "cache"
        environment |= {
            "XDG_CACHE_HOME": str(caches),
            "MPLCONFIGDIR": str(caches),
            "OPTREPRO_CACHE": str(caches / "optrepro"),
        }
    with tempfile.TemporaryDirectory(dir=folder, prefix=".config") as scratch:
        settings = Path(scratch, "config.json")  # a file, so that a user's text is never parsed as anything else
        settings.write_text(json.dumps(config))
        command = [
            sys.executable,
            "-m",
            "snakemake",
            target,
            "--snakefile",
            str(Path(__file__).with_name(rules)),
        ]
        command += ["--directory", str(folder), "--cores", str(cores), "--configfile", str(settings)]
        return subprocess.run([*command, "--workflow-profile", "none", *FLAGS], env=environment, cwd=folder).returncode
