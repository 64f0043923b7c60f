"""The real Snakemake under stress, on a copy of the code with a fifth paper added.

The copy, the interpreter and the results all lie under a path with a space and an accent.
"""

import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

ROOT, TOY = Path(__file__).parents[2], Path(__file__).with_name("toy2026")
RUN_JOBS = 4
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("snakemake")]


class Project:
    def __init__(self, folder):
        self.folder, self.code = folder, folder / "code" / "optrepro"
        for package in ("algorithms", "common", "papers", "problems", "reference", "tools", "workflows"):
            shutil.copytree(ROOT / package, self.code / package, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "front/__init__.py", self.code)
        shutil.copytree(TOY, self.code / "papers/toy2026", ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copytree(ROOT / "profiles", self.code / "profiles")
        shutil.copy(ROOT / "Snakefile", self.code)
        (folder / "python").symlink_to(sys.prefix)
        self.python = folder / "python" / Path(sys.executable).relative_to(sys.prefix)
        self.env = os.environ | {"PYTHONPATH": str(self.code.parent), "OPTREPRO_CACHE": str(folder / "cache")}

    def command(self, work, *words):
        return [
            self.python,
            "-m",
            "snakemake",
            "toy2026",
            "-s",
            self.code / "Snakefile",
            "-d",
            work,
            "--cores",
            "all",
            *words,
        ]

    def run(self, work, *words, status=0, **options):
        done = subprocess.run(
            self.command(work, *words),
            env=self.env,
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            **options,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def jobs(self, work, *words):
        """How many jobs of each rule a call starts."""
        table = re.search(r"Job stats:\n.*?\ntotal", self.run(work, *words), re.DOTALL)
        counts = (
            {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", table[0], re.MULTILINE)} if table else {}
        )
        return {rule: count for rule, count in counts.items() if rule not in ("toy2026", "stamp")}

    @contextmanager
    def edited(self, file, old, new):
        path = self.code / file
        source, stat = path.read_text(encoding="utf-8"), path.stat()
        assert old in source
        path.write_text(source.replace(old, new), encoding="utf-8")
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))  # the file's time must not be what gives it away
        try:
            yield
        finally:
            path.write_text(source, encoding="utf-8")
            os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def reports(work):
    return {path.name: path.read_bytes() for path in (work / "reports/toy2026").iterdir()}


def run_files(work):
    return {path: path.stat().st_mtime_ns for path in sorted(work.glob("results/runs/toy2026/*.npz"))}


JUDGING = {"verdicts": 1, "page_toy2026": 1}
LATER = {"statistics": 1} | JUDGING


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("stress") / "mes résultats")
    assert project.jobs(project.folder / "first") == {"run": RUN_JOBS} | LATER  # from a cold cache, on all cores
    return project


@pytest.fixture(scope="module")
def expected(project):
    return reports(project.folder / "first")


@pytest.fixture
def work(project, request):
    """A copy of the finished folder, with new file times."""
    folder = project.folder / re.sub(r"\W", "", request.node.name)[-40:]
    shutil.copytree(project.folder / "first", folder)
    return folder


def test_a_second_call_does_nothing(project):
    assert "Nothing to be done" in project.run(project.folder / "first")


def test_a_fresh_clone_recomputes_its_committed_reports_to_the_same_bytes_on_one_core(project, work, expected):
    shutil.rmtree(work / "results")
    shutil.rmtree(work / ".snakemake")
    assert project.jobs(work, "--cores", "1") == {"run": RUN_JOBS} | LATER
    assert reports(work) == expected


@pytest.mark.parametrize(
    ("file", "old", "new", "jobs"),
    [
        ("algorithms/strategies/mutation.py", "radians(5)", "radians(6)", {"run": RUN_JOBS} | LATER),
        ("problems/rippled.py", "return 418.9829", "return 419", {"run": RUN_JOBS // 2} | LATER),
        (
            "papers/toy2026/study.py",
            '"mu": 2',
            '"mu": 2 + (problem == "sphere")',
            {"run": RUN_JOBS // 2} | LATER,
        ),
        ("papers/toy2026/published.csv", ",40,", ",50,", JUDGING),
        ("papers/toy2026/figures.py", "best value", "result", {"page_toy2026": 1}),
        ("algorithms/strategies/es.py", 'whole("mu"', 'whole("the number of parents"', {"run": RUN_JOBS} | LATER),
        # No optimiser runs again. The later stages are redone if their own code can reach the file.
        ("algorithms/population/de.py", "import numpy as np", "import numpy as np, math", {"page_toy2026": 1}),
        ("problems/keane.py", "import numpy as np", "import numpy as np, math", JUDGING),
        ("problems/catalogue.py", '    "sphere": ', '    "ball": Entry("optrepro.a:b", 1),\n    "sphere": ', JUDGING),
        ("papers/toy2026/study.py", "paper_runs=10", "paper_runs=20", LATER),
    ],
    ids="algorithm problem setting published figure message other_method other_problem registry declaration".split(),
)
def test_an_edit_reruns_what_depends_on_it(project, file, old, new, jobs):
    with project.edited(file, old, new):
        assert project.jobs(project.folder / "first", "--dry-run") == jobs


def test_an_edited_callee_in_another_file_is_compiled_anew(project, work):
    with project.edited("common/elementary.py", "_turned_sine(x, 0.0)", "-_turned_sine(x, 0.0)"):
        program = "from optrepro import problems; print(problems.get('schwefel', 2)([420.968746] * 2))"
        value = subprocess.run(
            [project.python, "-c", program], env=project.env, cwd=work, capture_output=True, check=True
        ).stdout
    assert abs(float(value)) > 1


@pytest.mark.parametrize("library", ["numpy", "numba"])
def test_an_upgrade_reruns_everything_with_another_cache(project, library):
    def cache_folder():
        program = "from optrepro.problems.quadratic import _sphere; print(_sphere._cache.cache_path)"
        return subprocess.run(
            [project.python, "-c", program],
            env=project.env,
            cwd=project.folder,
            capture_output=True,
            check=True,
        ).stdout

    before, info = cache_folder(), project.code.parent / f"{library}-99.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Name: {library}\nVersion: 99\n", encoding="utf-8")
    try:
        assert project.jobs(project.folder / "first", "--dry-run")["run"] == RUN_JOBS and cache_folder() != before
    finally:
        shutil.rmtree(info)


def test_touching_copying_or_commenting_reruns_no_optimiser(project, tmp_path):
    shutil.copytree(project.folder / "first" / "results", tmp_path / "results", copy_function=shutil.copyfile)
    with project.edited("algorithms/strategies/es.py", "# nobody", "# no one"):
        (project.code / "algorithms/strategies/es.py").touch()
        assert "run" not in project.jobs(tmp_path, "--dry-run")


def test_an_edit_is_noticed_in_results_that_were_copied_without_snakemakes_records(project, work):
    shutil.rmtree(work / ".snakemake")
    with project.edited("papers/toy2026/figures.py", "best value", "result"):
        assert project.jobs(work) == {"page_toy2026": 1}
    shutil.rmtree(work / ".snakemake")
    assert project.jobs(work, "--dry-run") == {"page_toy2026": 1}  # and so is its undoing


def test_a_killed_run_resumes_and_keeps_what_was_finished(project, expected):
    work = project.folder / "killed"
    with (project.folder / "killed.log").open("w+", encoding="utf-8") as log:
        process = subprocess.Popen(
            project.command(work, "--cores", "1"),
            env=project.env,
            cwd=project.folder,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        while Path(log.name).read_text(encoding="utf-8").count("Running toy2026") < 2 and process.poll() is None:
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    finished = run_files(work)
    assert 0 < len(finished) < RUN_JOBS
    assert project.jobs(work)["run"] == RUN_JOBS - len(finished)
    assert finished.items() <= run_files(work).items() and reports(work) == expected


def processes_in(folder):
    found = []
    for process in psutil.process_iter(["cwd", "cmdline", "status"]):
        if process.info["cwd"] == str(folder) and process.info["status"] != psutil.STATUS_ZOMBIE:
            found.append(process)
    return found


def test_nothing_outlives_a_signalled_reproduce_and_it_resumes_to_the_same_bytes(project, expected):
    work = project.folder / "signalled"
    program = "import sys; from optrepro.tools.commands.main import main; sys.exit(main())"
    command = [project.python, "-c", program, "reproduce", "toy2026", "--out", work]
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
        with subprocess.Popen(command, env=project.env, cwd=project.folder, stderr=subprocess.PIPE) as process:
            while not any("optrepro.workflows.stages" in each.info["cmdline"] for each in processes_in(work)):
                assert process.poll() is None
                time.sleep(0.02)
            process.send_signal(number)
            said = process.communicate()[1]
        if number == signal.SIGKILL:
            psutil.wait_procs(processes_in(work), timeout=60)
        else:
            assert process.returncode == 130 and said.endswith(b"optrepro: interrupted\n")
        assert not processes_in(work) and not (work / "reports/toy2026/README.md").exists()
    subprocess.run(command, env=project.env, cwd=project.folder, check=True)
    assert reports(work) == expected


def test_cut_and_corrupt_files_are_named_and_redone(project, work, expected):
    cut, corrupt, *sound = run_files(work).items()
    cut[0].write_bytes(cut[0].read_bytes()[:-30])
    corrupt[0].write_bytes(corrupt[0].read_bytes().replace(b'"best": ', b'"best":-', 1))
    damaged = run_files(work)
    assert project.jobs(work, "--dry-run")["run"] == 2 and run_files(work) == damaged
    log = project.run(work)
    assert all(f"{path.name} is cut or corrupt" in log for path, _ in (cut, corrupt))
    assert set(sound) <= set(run_files(work).items()) and reports(work) == expected


def test_a_full_disk_loses_nothing_that_was_finished(project, work, expected):
    """A limit on the size of files stands in for the disk. Only the jobs that record their history exceed it."""
    shutil.rmtree(work / "results")
    log = project.run(
        work,
        "--keep-going",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)),
    )
    finished = run_files(work)
    assert ".npz: File too large" in log and not list(work.rglob("*.partial"))
    assert len(finished) == RUN_JOBS // 2 and reports(work) == expected
    assert project.jobs(work)["run"] == RUN_JOBS // 2
    assert finished.items() <= run_files(work).items() and reports(work) == expected


def test_it_needs_no_writable_home_and_writes_nothing_into_the_install(project, work, expected):
    def install():
        return {
            path: path.stat().st_mtime_ns
            for path in project.code.rglob("*")
            if path.is_file() and path.suffix != ".pyc"
        }

    before = install()
    env = {name: value for name, value in project.env.items() if not name.startswith(("XDG_", "OPTREPRO_", "MPL"))} | {
        "HOME": "/dev/null/home"
    }
    program = "import sys; from optrepro.tools.commands.main import main; sys.exit(main())"
    words = ["reproduce", "toy2026", "--quick", "--pdf", "--out", work.name]
    done = subprocess.run(
        [project.python, "-c", program, *words], env=env, cwd=project.folder, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    quick = work / "results/quick/reports/toy2026"
    assert "not for citing" in (quick / "README.md").read_text(encoding="utf-8") and (
        quick / "figure1.pdf"
    ).read_bytes().startswith(b"%PDF")
    assert install() == before and reports(work) == expected


def test_no_rule_needs_the_number_of_cores_which_a_cluster_does_not_give():
    rules = list(ROOT.glob("workflows/rules/*.smk"))
    assert rules and not [path.name for path in rules if "workflow.cores" in path.read_text(encoding="utf-8")]


def test_the_html_report_has_captions(project, tmp_path):
    project.run(project.folder / "first", "--report", tmp_path / "report.zip")
    assert "The first run on Schwefel" in zipfile.ZipFile(tmp_path / "report.zip").read("report/report.html").decode()


@pytest.mark.parametrize(
    ("setting", "message"), [("seed=-1", "seed must be at least 0"), ("scal=quick", "nearest: scale")]
)
def test_bad_configuration_gets_one_message(project, tmp_path, setting, message):
    log = project.run(tmp_path, "--config", setting, status=2)
    assert message in log and "Traceback" not in log
