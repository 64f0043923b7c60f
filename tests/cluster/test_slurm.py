"""A real SLURM gives the local results, bit for bit, though a job is cancelled. See docs/cluster.md."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from optrepro.workflows.runs.jobs import FOLDER
from optrepro.workflows.runs.storage import load_runs
from optrepro.workflows.scale import Scale

HOW = "OPTREPRO_SLURM=1 tests/cluster/with_slurm.sh .venv/bin/pytest tests/cluster"
pytestmark = pytest.mark.skipif(os.environ.get("OPTREPRO_SLURM") != "1", reason=f"needs a SLURM: {HOW}")

REPOSITORY = Path(__file__).parents[2]
PAPER = "hansen2011"
SCALE = Scale(quick=True)
PATIENCE = 900  # seconds
THROUGH_SLURM = (
    f"--profile={REPOSITORY / 'profiles' / 'slurm'}",
    # The private cluster has no accounting, and can be asked often.
    "--slurm-status-command=squeue",
    "--slurm-no-account",
    "--slurm-init-seconds-before-status-checks=2",
    "--seconds-between-status-checks=2",
)


class SlurmJob(NamedTuple):
    number: str
    state: str
    comment: str  # the plugin puts the rule and its wildcards here
    cpus: str
    memory: str
    time_limit: str


class Cluster(NamedTuple):
    folder: Path
    cancelled: str
    jobs: list[SlurmJob]


@contextmanager
def workflow(folder: Path, *options: str) -> Iterator[subprocess.Popen[bytes]]:
    """Starts Snakemake, and on leaving waits for it to succeed. pytest shows its output on a failure."""
    command = [sys.executable, "-m", "snakemake", PAPER, "-s", REPOSITORY / "Snakefile", "-d", folder]
    with subprocess.Popen([*command, *options, "--config", "scale=quick"], cwd=folder) as process:
        try:
            yield process
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()


def job_at_work(snakemake: subprocess.Popen[bytes]) -> str:
    """Waits for the `run` stage itself: SLURM calls a job running well before that has started."""
    deadline = time.monotonic() + PATIENCE
    while snakemake.poll() is None and time.monotonic() < deadline:
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):  # it has just ended
                if b"\0optrepro.workflows.stages\0run\0" in (process / "cmdline").read_bytes():
                    for variable in (process / "environ").read_bytes().split(b"\0"):
                        if variable.startswith(b"SLURM_JOB_ID="):
                            return variable.partition(b"=")[2].decode()
        time.sleep(0.1)
    pytest.fail("no run job started under SLURM")


@pytest.fixture(scope="module", autouse=True)
def private_cluster() -> None:
    """Never submit or cancel on somebody's real cluster."""
    settings = Path("/etc/slurm/slurm.conf")
    if not (settings.exists() and "ClusterName=optrepro-test\n" in settings.read_text(encoding="utf-8")):
        pytest.fail(f"this is not the private SLURM; run: {HOW}", pytrace=False)


@pytest.fixture(scope="module")
def local(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("local")
    with workflow(folder, "--cores=1"):
        return folder


@pytest.fixture(scope="module")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Cluster:
    folder = tmp_path_factory.mktemp("cluster")
    with workflow(folder, *THROUGH_SLURM) as snakemake:
        cancelled = job_at_work(snakemake)
        subprocess.run(["scancel", cancelled], check=True)
    listing = subprocess.check_output(
        ["squeue", "--noheader", "--states=all", "--sort=i", "--format=%i|%T|%k|%C|%m|%l"], encoding="utf-8"
    )
    return Cluster(folder, cancelled, [SlurmJob(*line.split("|")) for line in listing.splitlines()])


def files(folder: Path, below: Path) -> set[Path]:
    return {path.relative_to(folder) for path in (folder / below).rglob("*") if path.is_file()}


def bits(path: Path) -> dict[str, list[object]]:
    """All but the processor time. As bytes, so that NaN equals NaN and 0.0 differs from -0.0."""
    with np.load(path) as file:
        every_array = file.files
    return {
        key: [
            (
                {name: np.float64(value).tobytes() for name, value in run.values.items()},
                run.stop,
                run.fingerprint,
                {name: (array.dtype, array.shape, array.tobytes()) for name, array in run.arrays.items()},
            )
            for run in runs
        ]
        for key, runs in load_runs(path, every_array).items()
    }


def test_the_cancelled_job_is_retried(cluster: Cluster) -> None:
    (cancelled,) = (job for job in cluster.jobs if job.number == cluster.cancelled)
    assert cancelled.comment.startswith(f"rule_run_wildcards_{PAPER}")
    attempts = [job.state for job in cluster.jobs if job.comment == cancelled.comment]
    assert attempts == ["CANCELLED", "COMPLETED"]
    assert {job.state for job in cluster.jobs if job != cancelled} == {"COMPLETED"}


def test_each_stage_is_a_job_with_threads_memory_and_run_time(cluster: Cluster) -> None:
    asked = {(job.comment.split("_")[1], job.cpus, job.memory, job.time_limit) for job in cluster.jobs}
    assert asked == {
        ("run", "1", "1000M", "20:00"),
        ("statistics", "1", "1000M", "10:00"),
        ("verdicts", "1", "1000M", "10:00"),
        ("page", "1", "1000M", "10:00"),
    }


def test_the_runs_are_the_same(local: Path, cluster: Cluster) -> None:
    names = files(local, FOLDER)
    assert names
    assert files(cluster.folder, FOLDER) == names
    for name in names:
        expected = bits(local / name)
        assert expected
        assert bits(cluster.folder / name) == expected, name


def test_statistics_verdicts_and_reports_are_the_same(local: Path, cluster: Cluster) -> None:
    names = files(local, SCALE.folder)
    stored = SCALE.stored(PAPER)
    assert {stored.statistics, stored.verdicts, SCALE.reports / PAPER / "README.md"} <= names
    assert files(cluster.folder, SCALE.folder) == names
    assert not [name for name in names if (cluster.folder / name).read_bytes() != (local / name).read_bytes()]
