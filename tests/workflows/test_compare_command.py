"""`optrepro compare` on guests in files, which run in worker processes."""

import math
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from optrepro.tools.commands.compare import value_of
from optrepro.tools.commands.main import main
from optrepro.workflows.compare import compare
from optrepro.workflows.compare.guest_source import Source
from optrepro.workflows.compare.one_run import Turn, run_guest
from optrepro.workflows.compare.worker import describe
from optrepro.workflows.files import read_csv
from optrepro.workflows.reports import page_files

BRANIN = ("--paper", "ivorra2015", "--problems", "Bra", "--cores", "1")
SOUND = "def go(fun, bounds, budget, seed):\n    fun([1, 1])\n"


@pytest.fixture
def command(capfd, monkeypatch, tmp_path):
    """Its status, output and errors, in a folder with an awkward name."""
    folder = tmp_path / "mes idées; $(x)"
    folder.mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setattr(page_files, "render", lambda *_: {"png": b""})  # the figures are tested with the page

    def run(*words):
        status, (out, error) = main(["compare", *words]), capfd.readouterr()
        return status, out, "".join(line for line in error.splitlines(True) if "optrepro: compiling" not in line)

    return run


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(textwrap.dedent(text), encoding="utf-8")


def rows(name="runs.csv"):
    """From the newest page."""
    return read_csv(max(Path("results", "compare").glob(f"*/{name}"), key=lambda path: path.stat().st_mtime_ns))


def lines(name):
    return Path(name).read_text(encoding="utf-8").splitlines()


def test_a_crash_or_a_hang_costs_one_run_and_is_tried_again(command):
    write(
        "mine.py",
        """
        import os, re, signal, time

        def go(fun, bounds, budget, seed):
            with open("calls", "a", encoding="utf-8") as calls:
                call = calls.tell()
                calls.write("x")
            if call == 0:
                if hasattr(os, "fork") and os.fork() == 0:
                    time.sleep(1000)  # it outlives its parent, with the parent's files
                signal.raise_signal(signal.SIGSEGV)
            if call == 2:
                sum(range(10**18))  # no signal handler runs in here
            fun([3.14159265, 2.275])
        """,
    )
    words = ("mine.py:go", *BRANIN, "--runs", "4", "--timeout", "0.5")
    status, _, error = command(*words)
    assert status == 1 and error == (
        "optrepro: go, Bra: 2 of 4 runs went wrong. In run 1 it crashed the interpreter (SIGSEGV)\n"
    )
    assert rows()[0]["successes"] == "2"
    (log,) = Path("results", "logs").iterdir()
    assert "Segmentation fault" in log.read_text(encoding="utf-8") and "Timeout" in log.read_text(encoding="utf-8")
    assert command(*words)[0] == 0 and rows()[0]["successes"] == "4"


def test_in_a_batch_a_crash_or_a_slow_run_costs_no_other_run(command):
    write(
        "mine.py",
        """
        import os, time

        def go(fun, bounds, budget, seed, seeds):
            if seed == seeds[100]:
                os._exit(4)
            time.sleep(0.3 * (seed == seeds[200]))
            fun.rows([[1, 1]] * (1 + seeds.index(seed)))
        """,
    )
    seeds = []
    turns = [Turn("ivorra2015", "Bra", 1, number) for number in range(300)]
    list(run_guest(turns, lambda fun, bounds, budget, seed: seeds.append(seed), {}, None))
    result = compare("mine.py:go", "ivorra2015", problems="Bra", runs=300, cores=1, options={"seeds": seeds})
    assert result.faults == ["go, Bra: 1 of 300 runs went wrong. In run 101 it crashed the interpreter (exit status 4)"]
    assert result.runs["evaluations"].tolist() == [*range(1, 101), 0, *range(102, 301)]


@pytest.mark.slow
@pytest.mark.parametrize("hang", ["__import__('time').sleep(1000)", "sum(range(10**18))"])
def test_a_hang_gets_an_account(command, hang):
    write("mine.py", f"{SOUND}    {hang}\n")
    status, _, error = command("mine.py:go", *BRANIN, "--runs", "1", "--timeout", "0.2")
    assert status == 1 and "In run 1 it was still running after the timeout of 0.2 s" in error


def test_two_guests_and_an_option_give_one_page_and_a_quiet_terminal(command):
    for folder, point in (("a", [3.14159265, 2.275]), ("b", [1, 1])):
        write(f"{folder}/helper.py", f"POINT = {point}\n")
    write("a/a.py", "from helper import POINT\ndef f(fun, bounds, budget, seed):\n    print('chatter')\n    fun(POINT)")
    write("b/b.py", "from helper import POINT\ndef f(fun, bounds, budget, seed, popsize):\n    fun([POINT] * popsize)")
    status, out, error = command("a/a.py:f", "b/b.py:f", "--with", "popsize=40", *BRANIN, "--runs", "12")
    assert (status, error) == (0, "") and "chatter" not in out and "Against b.f it is better on 1" in out
    assert [(row["optimiser"], row["mean evaluations"]) for row in rows()] == [("a.f", "1"), ("b.f", "40")]
    assert [row["the optimiser is"] for row in rows("between.csv")] == ["better"]
    assert "chatter" in lines(next(Path("results", "logs").iterdir()))
    assert Path(out.splitlines()[-1].removeprefix("The page is ")).is_file()


COUNTING = """
    from helper import CALLS

    def go(fun, bounds, budget, seed, more=0):
        with open("seeds", "a", encoding="utf-8") as seeds:
            print(seed, file=seeds)
        fun.rows([[1, 1]] * (CALLS + more))
"""


def test_runs_are_kept_until_a_helper_changes(command):
    write("mine.py", COUNTING)
    write("helper.py", "CALLS = 1\n")
    command("mine.py:go", *BRANIN, "--runs", "3")
    first = lines("seeds")
    command("mine.py:go", *BRANIN, "--runs", "5")
    later = lines("seeds")[len(first) :]
    assert len(set(first)) == 3 and len(later) == 3 and len(set(later) - set(first)) == 2  # and one rerun as a check
    write("helper.py", "CALLS = 2\n")
    command("mine.py:go", *BRANIN, "--runs", "5")
    assert rows()[0]["mean evaluations"] == "2"


@pytest.mark.slow
def test_runs_go_stale_with_an_option_or_a_library_under_development_and_a_damaged_file_is_redone(command, monkeypatch):
    write("guest/mine.py", COUNTING)
    write("src/helper.py", "CALLS = 1\n")
    monkeypatch.syspath_prepend("src")

    def evaluations(*more):
        assert command("guest/mine.py:go", *BRANIN, "--runs", "2", "--cores", "2", *more)[0] == 0
        return int(rows()[0]["mean evaluations"])

    assert evaluations() == 1
    for path in Path("results", "runs").rglob("*.npz"):
        path.write_bytes(path.read_bytes()[:100])
    assert (evaluations(), evaluations("--with", "more=2")) == (1, 3)
    write("src/helper.py", "CALLS = 2\n")
    assert evaluations() == 2


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it needs signals")
def test_ctrl_c_ends_the_workers_and_keeps_the_finished_runs(command):
    write(
        "mine.py",
        """
        import os, signal, time

        def go(fun, bounds, budget, seed):
            with open("calls", "a", encoding="utf-8") as calls:
                print(os.getpid(), file=calls)
            with open("calls", encoding="utf-8") as calls:
                if len(calls.readlines()) == 4:
                    time.sleep(1000)
            fun([1, 1])
        """,
    )
    program = """
        import os, signal, sys, time
        from optrepro.tools.commands.main import main
        from optrepro.workflows.compare.guest_runs import KeptRuns

        def add(self, number, run, usual=KeptRuns.add):
            usual(self, number, run)
            while len(self.sound) == 3:
                if len(open("calls", encoding="utf-8").readlines()) == 4:
                    signal.raise_signal(signal.SIGINT)

        KeptRuns.add = add
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.exit(main(sys.argv[1:]))
    """
    words = ["mine.py:go", *BRANIN, "--runs", "5"]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}  # kept runs depend on what can be imported
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(program), "compare", *words], capture_output=True, env=env
    )
    assert done.returncode == 130 and b"Traceback" not in done.stderr
    with pytest.raises(ProcessLookupError):
        os.kill(int(lines("calls")[-1]), 0)
    assert command(*words)[0] == 0 and len(lines("calls")) == 4 + 2 + 1


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        (SOUND, ["mine.py"], "name the optimiser as FILE.py:FUNCTION"),
        (SOUND, ["yours.py:go"], "there is no file yours.py"),
        (SOUND, ["mine.py:goo"], "nearest: go"),
        (SOUND, ["peers:scipy"], "nearest: scipy_de"),
        (SOUND, ["mine.py:go", "mine.py:go"], "two optimisers are called mine.go"),
        (SOUND, ["mine.py:go", "--name", "a", "--name", "b"], "one name for each optimiser"),
        (SOUND, ["mine.py:go", "--with", "seed=4"], "'seed' is no option of go"),
        (SOUND, ["mine.py:go", "--timeout", "0"], "timeout must be above 0"),
        (SOUND, ["mine.py:go", "--runs", "0"], "runs must be at least 1"),
        (SOUND, ["mine.py:go", "--runs", "1000000000"], "runs must be at most 10000"),
        (SOUND, ["mine.core:go"], "there is no module mine.core"),
        ("def go(fun): pass", ["mine.py:go"], "must take four arguments"),
        ("def go(fun, bounds, budget, seed, size): pass", ["mine.py:go"], "needs an option"),
        ("def go(:", ["mine.py:go"], "mine.py cannot be imported: SyntaxError"),
        ("import os; os._exit(7)", ["mine.py:go"], "it crashed the interpreter (exit status 7)"),
    ],
)
def test_bad_input_gets_one_line_and_nothing_is_written(command, text, words, message):
    write("mine.py", text)
    status, out, error = command(*words, *BRANIN)
    assert (status, out, error.count("\n")) == (2, "", 1) and message in error
    assert [path.name for path in Path().iterdir()] == ["mine.py"]


def test_kept_runs_are_redone_when_a_file_that_no_digest_sees_changes(command):
    write("mine.py", "def go(fun, bounds, budget, seed):\n    fun.rows([[1, 1]] * int(open('settings.json').read()))")
    write("settings.json", "1")
    command("mine.py:go", *BRANIN, "--runs", "3")
    write("settings.json", "4")
    status, out, _ = command("mine.py:go", *BRANIN, "--runs", "4")
    assert status == 0 and rows()[0]["mean evaluations"] == "4"
    assert "all kept runs were redone" in out and "does not repeat" not in out


@pytest.mark.slow
def test_a_guest_with_numbas_cache_leaves_that_cache_usable(command):
    text = """
        import numba, numpy as np

        @numba.njit(cache=True)
        def point():
            return np.ones(2)

        def go(fun, bounds, budget, seed):
            fun(point())
    """
    write("mine.py", text)
    write("taken/json.py", text)
    assert command("mine.py:go", "taken/json.py:go", *BRANIN, "--runs", "1")[0] == 0
    assert list(Path().glob("__pycache__/mine*.nbi")) and not list(Path("taken").rglob("*.nbi"))
    assert subprocess.run([sys.executable, "-c", "import mine; mine.point()"]).returncode == 0


@pytest.mark.parametrize(
    ("name", "module"),
    [("pkg/sub/core.py", "pkg.sub.core"), ("pkg.sub.core", "pkg.sub.core"), ("bare/core.py", "bare.core")],
)
def test_a_guest_in_a_package_is_imported_under_its_real_name(command, name, module):
    write("pkg/__init__.py", "")
    write("pkg/sub/__init__.py", "")
    for folder in ("pkg/sub", "bare"):
        write(f"{folder}/util.py", "SIZE = 3")
        write(f"{folder}/core.py", "from .util import SIZE\ndef search(fun, bounds, budget, seed, options=0): pass")
        with Path(folder, "core.py").open("a", encoding="utf-8") as file:
            file.write(f"\nassert __name__ == {module!r}")
    assert describe(Source.of(f"{name}:search"), ["options"], 60)[0] == ["options"]


def test_options_arrive_as_values_and_get_their_own_page_wherever_the_guest_goes(command):
    write(
        "pkg/core.py",
        """
        import os

        def go(fun, bounds, budget, seed, polish):
            os.chdir("pkg")
            fun.rows([[1, 1]] * (2 if polish else 1))
        """,
    )
    for value in ("false", "true"):
        assert command("pkg.core:go", "--with", f"polish={value}", *BRANIN, "--runs", "2")[0] == 0
    pages = sorted(Path("results", "compare").glob("*/runs.csv"))
    assert [read_csv(each)[0]["mean evaluations"] for each in pages] == ["1", "2"] and "polish_False" in str(pages[0])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("false", False),
        ("TRUE", True),
        ("none", None),
        ("inf", math.inf),
        ("-Inf", -math.inf),
        ("1e-3", 0.001),
        ("007", 7),
        ('[1, inf, {"a": null}]', [1, math.inf, {"a": None}]),
        ("'none'", "none"),
        ("best1bin", "best1bin"),
        ("rand/1/exp", "rand/1/exp"),
        ("L-BFGS-B", "L-BFGS-B"),
        ("", ""),
    ],
)
def test_the_value_of_an_option(text, value):
    assert value_of(text) == value and type(value_of(text)) is type(value)
