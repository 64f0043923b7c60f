"""The processor time and the memory of the whole command `optrepro judge`, on large tables."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from optrepro.workflows.published.values import MOST_VALUES

ALGORITHMS = [f"A{letter}" for letter in "ABCDEFGHIJ"]
RUNS, PAPER_RUNS = 50, 30
# The peak is read inside the process, since the one that the system reports to a parent counts the parent's too.
PROGRAM = """
import sys, time
from optrepro.tools.commands.main import main
status = main(sys.argv[1:])
print(f"seconds: {time.process_time()}", open("/proc/self/status").read())
sys.exit(status)
"""


def write_files(folder, values):
    """An honest table of means and deviations, and runs for up to 6,000 of its values."""
    rng = np.random.default_rng(1)
    problems = [f"F{number + 1}" for number in range(values // (2 * len(ALGORITHMS)))]
    published = rng.lognormal(0, 0.5, (len(problems), len(ALGORITHMS), PAPER_RUNS))
    cells = [[f"{runs.mean():.2e} ({runs.std(ddof=1):.2e})" for runs in row] for row in published]
    pd.DataFrame(cells, pd.Index(problems, name="Function"), ALGORITHMS).to_csv(folder / "table.csv")
    index = pd.MultiIndex.from_product([problems[:300], ALGORITHMS, range(RUNS)], names=["problem", "algorithm", "run"])
    pd.DataFrame({"value": rng.lognormal(0, 0.5, len(index))}, index).to_csv(folder / "runs.csv")


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="the memory is read as on Linux")
@pytest.mark.parametrize("values", [600, 6000, 5 * MOST_VALUES])
def test_judging_a_large_table(benchmark, tmp_path, values):
    write_files(tmp_path, values)
    words = ["judge", "table.csv", "runs.csv", "--paper-runs", str(PAPER_RUNS), "--optimum", "0"]
    options = {"cwd": tmp_path, "capture_output": True, "encoding": "utf-8"}
    benchmark.group = "judge"
    done = benchmark.pedantic(subprocess.run, ([sys.executable, "-c", PROGRAM, *words],), options)
    if values > MOST_VALUES:
        assert done.returncode == 2 and "the limit for a table" in done.stderr
    else:
        assert done.returncode == 0 and f"has {values:,} values" in done.stdout
    benchmark.extra_info.update(
        contender=f"{values:,}{', refused' if values > MOST_VALUES else ''}",
        evaluations=values,
        seconds=float(re.search(r"seconds: (\S+)", done.stdout)[1]),
        megabytes=int(re.search(r"VmHWM:\s+(\d+)", done.stdout)[1]) / 1024,
    )
