import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from optrepro import __version__
from optrepro.workflows.reports.tables import bibtex
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.study.loader import load_study

ROOT = Path(__file__).parents[2]


def test_run_gives_the_reports_own_first_runs(optrepro):
    status, out, _ = optrepro("run", "ivorra2015", "Bra", "DE", "--runs", "3", "--reading", "as_written", "--json")
    result, stored = (
        json.loads(out),
        Statistics.load(load_study("ivorra2015").home.reference.statistics).samples["Bra/DE/as_written"],
    )
    assert status == 0 and result["statistics"]["runs"] == 3
    assert [run["evaluations"] for run in result["runs"]] == stored.evaluations[:3].tolist()
    assert [run["best"] for run in result["runs"]] == pytest.approx(stored.best[:3])
    assert {type(run["success"]) for run in result["runs"]} == {bool} and result["runs"][0]["stop"]


@pytest.mark.parametrize(
    ("flags", "reading", "version"),
    [
        ([], "default", "as fitted"),
        (["--reading", "fitted"], "default", "as fitted"),
        (["--reading", "described"], "as_written", "as described"),
        (["--reading", "as_written"], "as_written", "as described"),
    ],
)
def test_run_names_the_version_in_a_readers_words(optrepro, flags, reading, version):
    words = ["run", "ivorra2015", "Bra", "SD", "--runs", "2", *flags]
    result = json.loads(optrepro(*words, "--json")[1])
    assert (result["reading"], result["version"]) == (reading, version)
    out = optrepro(*words)[1]
    assert out.startswith(f"ivorra2015 Bra SD, {version};") and reading not in out
    assert ("add --reading described" in out) == (not flags)


def test_list_shows_the_choices_of_the_version_asked_for(optrepro):
    fitted, described = (optrepro("list", "ivorra2015", *flags)[1] for flags in ([], ["--reading", "described"]))
    assert "as fitted comes first" in fitted and "direction: conjugate gradient" in fitted
    assert "as described comes first" in described and "direction: gradient conjugate" in described
    assert "as_written" not in fitted
    assert optrepro("list", "--reading", "described")[0] == 2


def test_run_gives_fronts_in_the_papers_sign(optrepro):
    (run,) = json.loads(optrepro("run", "marco1999", "poloni_n2", "nsga", "--runs", "1", "--json")[1])["runs"]
    assert len(run["front"]) == run["front_size"] and max(first for first, _ in run["front"]) <= -1


def test_a_choice_and_seed_zero_change_the_runs(optrepro):
    words = ["run", "ivorra2015", "Rb2", "SD", "--runs", "2", "--json"]
    variations = [[], ["--seed", "0"], ["--set", "gradient=central"]]
    assert len({str(json.loads(optrepro(*words, *more)[1])["runs"]) for more in variations}) == 3
    assert "change nothing" in optrepro(*words[:-1], "--set", "block=geometric")[1]


def test_version(optrepro, capfd):
    with pytest.raises(SystemExit):
        optrepro("--version")
    assert capfd.readouterr().out.split() == ["optrepro", __version__]


def test_citation_cff_agrees_with_the_bibtex():
    cff = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert (cff["title"], cff["authors"], cff["version"]) == (
        bibtex.TITLE,
        [{"name": bibtex.AUTHOR}],
        __version__,
    )


@pytest.mark.parametrize("words", [["--help"], ["list"], ["cite", "ivorra2015/table2"]], ids=str)
def test_the_quick_commands_load_nothing_slow(words):
    program = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); "
    program += f"from optrepro.tools.commands.main import main; main({words})"
    loaded = (
        subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8", check=True)
        .stdout.splitlines()[-1]
        .split()
    )
    assert "optrepro.tools.commands.main" in loaded and not {
        "numba",
        "scipy",
        "matplotlib",
        "snakemake",
    } & set(loaded)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("lst", "nearest: list"),
        ("list hansen", "nearest: hansen2011"),
        ("run ivorra2015 Rb3 SD", "unknown problem of ivorra2015 'Rb3'; nearest: Rb"),
        ("run ivorra2015 Bra sma2", "nearest: SMA2"),
        ("run ivorra2015 Bra SD --runs 0", "--runs must be at least 1"),
        ("run ivorra2015 Bra SD --seed -1", "--seed must be at least 0"),
        ("run ivorra2015 Bra SD --reading written", "nearest: as_written"),
        ("run ivorra2015 Bra SD --set direction", "POINT=CHOICE"),
        ("run ivorra2015 Bra SD --set directon=gradient", "nearest: direction"),
        ("run ivorra2015 Bra SD --set trials=7", "valid: 10, 20"),
        ("reproduce montiel", "nearest: montiel2012"),
        ("reproduce --seed -2", "seed must be at least 0"),
        ("reproduce --out /dev/null/x", "/dev/null/x: Not a directory"),
        ("reproduce ./absent", "there is no folder ./absent"),
        ("new all", "cannot name a paper"),
        ("explore survey", "is no paper"),
        ("check --tier exakt", "nearest: exact"),
        ("check --junit .", "is a folder"),
        ("cite ivorra2015/table9", "nearest: table"),
        ("cite ivorra2015/figure1 --format csv", "has no CSV"),
        ("cite ivorra2015 --format latex", "needs a table"),
        ("compare absent.py:f --paper ivorra2015", "there is no file absent.py"),
        ("compare peers --paper ivorra2015", "FILE.py:FUNCTION"),
        ("compare peers:scipy --paper ivorra2015", "nearest: scipy_de"),
        ("compare peers:scipy_de --paper ivorra2015 --problems Brain", "nearest: Bra"),
        ("compare peers:scipy_de --paper ivorra2015 --runs 0", "runs must be at least 1"),
    ],
)
def test_bad_input_gets_one_line(optrepro, monkeypatch, tmp_path, line, message):
    monkeypatch.chdir(tmp_path)
    status, out, error = optrepro(*line.split())
    assert (status, out, error.count("\n")) == (2, "", 1) and message in error
    assert not list(tmp_path.iterdir())
