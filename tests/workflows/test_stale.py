"""No kept run or compiled kernel outlives what it was made from, and nothing unrelated reruns one."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from optrepro.workflows.rules.launch import STEP_SECONDS, Work
from optrepro.workflows.runs.data_files import data_files
from optrepro.workflows.runs.versions import our_code, own_code
from optrepro.workflows.study.loader import SHIPPED, load_study

STUDY = """
import os
from pathlib import Path

import numpy as np

from optrepro.workflows.study import Setup, Source, Study

SHIFT = np.loadtxt(Path(__file__).with_name("shift.txt"))


def shifted(x):
    return float(((x - SHIFT) ** 2).sum()) + float(os.environ.get("BIAS", 0))


def define(problem, variant, choose):
    return Setup(shifted, 2, "es", 20, bounds=(-1, 1))


STUDY = Study("a shift", define, [("bowl", "es")], source=Source("Own", ["Last, First"], "A title", 2026), runs=5)
"""


def command(folder, *words, status=0, stdout=subprocess.PIPE, **env):
    """In a process of its own, since a paper's modules are imported once."""
    done = subprocess.run(
        [Path(sys.executable).with_name("optrepro"), *words],
        cwd=folder,
        stdout=stdout,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | env,
    )
    assert done.returncode == status, done.stderr
    return (done.stdout or "") + done.stderr


@pytest.fixture
def paper(tmp_path):
    folder = tmp_path / "own"
    folder.mkdir()
    (folder / "study.py").write_text(STUDY, encoding="utf-8")
    (folder / "shift.txt").write_text("0.5 0.5", encoding="utf-8")
    table = "table,problem,variant,statistic,value\n1,bowl,es,mean,0.1\n"
    (folder / "published.csv").write_text(table, encoding="utf-8")
    return folder


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def job_names(folder):
    program = (
        "import sys; from optrepro.workflows.study.loader import load_study; "
        "from optrepro.workflows.runs.jobs import plan_jobs; from optrepro.workflows.scale import Scale; "
        "print([job.name for job in plan_jobs(load_study(sys.argv[1]).all_cells, Scale())])"
    )
    return subprocess.run([sys.executable, "-c", program, folder], capture_output=True, check=True).stdout


def best_values(path):
    return json.loads(path.read_bytes())["cells"]["bowl/es/default"]["values"]["best"]


def test_a_data_file_renames_the_jobs_and_the_page_and_the_numbers_do_not(paper):
    before = job_names(paper)
    edit(paper / "published.csv", "0.1", "0.2")
    for name in ("claims.py", "figures.py", "page.md.j2", "README.md", "run.log"):
        (paper / name).write_text("x = 1", encoding="utf-8")
    assert job_names(paper) == before
    edit(paper / "shift.txt", "0.5 0.5", "0.5 0.6")
    assert job_names(paper) != before


def test_data_is_found_at_any_depth_but_not_among_outputs(tmp_path):
    data = ["a.npy", "input/deep/b.txt"]
    for name in [*data, ".git/HEAD", "out/results/c.npz", "reference/statistics/d.json", "env/pyvenv.cfg", "env/e.txt"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert [path.relative_to(tmp_path).as_posix() for path in data_files(tmp_path)] == data


@pytest.mark.parametrize("name", SHIPPED)
def test_no_job_depends_on_a_later_stage_or_on_an_unrelated_method_or_problem(name):
    later = tuple(f"optrepro.workflows.{stage}" for stage in ("statistics", "verdicts", "reports", "compare"))
    for cell in load_study(name).all_cells:
        modules = our_code(cell.setup).modules | own_code(cell.setup).modules
        assert not [each for each in modules if each.startswith(later) or each.endswith((".claims", ".figures"))]
        assert ("optrepro.algorithms.strategies.cmaes" in modules) == (cell.setup.method == "cmaes")
        assert ("optrepro.problems.keane" in modules) == (cell.setup.function == "keane")


@pytest.mark.slow
def test_what_no_digest_sees_is_found_by_a_repeated_run_and_a_renamed_folder_keeps_its_reference(paper, tmp_path):
    results = tmp_path / "results/full/statistics/own.json"
    command(tmp_path, "reproduce", "./own", "--cores", "1")
    before = best_values(results)
    assert "does not repeat" in command(tmp_path, "reference", "--update", "./own", status=2, BIAS="100")
    assert not (paper / "reference").exists()
    assert "does not repeat" in command(tmp_path, "reproduce", "./own", "--cores", "1", BIAS="100")
    assert best_values(results) == pytest.approx([each + 100 for each in before])
    command(tmp_path, "reference", "--update", "./own", BIAS="100")

    for name in ("own-main", "own-1.0 (1)"):
        shutil.copytree(paper, tmp_path / name)
        assert "All 1 cells match" in command(tmp_path, "check", f"./{name}", "--tier", "exact", BIAS="100")
    assert "No cell is affected" in command(tmp_path, "reference", "--verify", "./own-main")

    reader, writer = os.pipe()
    os.close(reader)
    command(tmp_path, "check", "./own", "--tier", "exact", "--junit", "j.xml", status=1, stdout=writer)
    os.close(writer)
    assert 'failures="1"' in (tmp_path / "j.xml").read_text(encoding="utf-8")


def test_the_starter_keeps_its_seeds_when_it_is_renamed_before_it_has_a_reference(optrepro, tmp_path):
    optrepro("new", tmp_path / "smith2031")
    shutil.copytree(tmp_path / "smith2031", tmp_path / "smith2031-main")
    cells = [load_study(str(tmp_path / name)).cell("sphere", "de") for name in ("smith2031", "smith2031-main")]
    assert [cell.stream_name for cell in cells] == ["smith2031/sphere/de"] * 2


def compiled(paper, body):
    edit(paper / "study.py", "Source, Study\n", "Source, Study, kernel\n")
    edit(paper / "study.py", "def shifted(x):\n", f"@kernel\ndef shifted(x):\n    return {body}\n\n\ndef plain(x):\n")


@pytest.mark.slow
def test_a_kernel_does_not_outlive_the_array_that_it_froze(paper):
    compiled(paper, "SHIFT[1]")
    for shift in (0.25, 0.75):
        (paper / "shift.txt").write_text(f"0 {shift}", encoding="utf-8")
        printed = command(paper, "run", ".", "bowl", "es", "--runs", "1", "--json")
        assert f'"best": {shift}' in printed


@pytest.mark.parametrize(
    ("body", "cause"),
    [("plain(x)", "it uses plain, which is neither"), ("x.nothing", "nothing"), ("np.sum(x, 'a')", "cannot do sum")],
)
def test_a_kernel_that_does_not_compile_gets_one_line_with_its_place(optrepro, paper, body, cause):
    compiled(paper, body)
    status, _, error = optrepro("run", paper, "bowl", "es", "--runs", "1")
    assert (status, error.count("\n")) == (2, 1) and cause in error
    assert "study.py, line 14: the kernel does not compile" in error


def test_a_kernel_that_returns_or_evaluates_the_wrong_thing_is_told_so(optrepro, paper):
    compiled(paper, "2 * x")
    status, _, error = optrepro("run", paper, "bowl", "es", "--runs", "1")
    assert status == 2 and "study.py, line 12: the kernel shifted must return one number" in error

    other = shutil.copytree(paper, paper.with_name("other"))
    edit(other / "study.py", "Study, kernel", "Study, evaluate, kernel")
    edit(other / "study.py", "shifted(x):\n    return 2 * x", "shifted(run, rng):\n    evaluate(run, [1.0, 2.0])")
    edit(other / "study.py", 'Setup(shifted, 2, "es"', 'Setup("sphere", 2, shifted')
    status, _, error = optrepro("run", other, "bowl", "es", "--runs", "1")
    assert status == 2 and "study.py, line 12: the kernel does not compile: evaluate takes a contiguous" in error


def test_minimize_says_that_it_compiles_only_when_it_does():
    program = "from optrepro.algorithms import minimize; minimize(lambda x: x @ x, [(-1, 1)] * 2, 'es', 50, 0)"
    for _ in range(2):  # the first fills the cache
        done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert b"compiling" not in done.stderr


def test_the_progress_bar_moves_inside_a_job_at_the_measured_pace():
    work = Work({"long": 60.0, "short": 0.5})
    for line in ("stamp    3", "total    7", "Finished jobid: 4 (Rule: stamp)", "optrepro-progress long 0.5 300"):
        work.read(line)
    assert (work.done, work.total) == (300, 605 + 4 * STEP_SECONDS)
