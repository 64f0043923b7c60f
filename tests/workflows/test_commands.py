import csv
import importlib.metadata
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from optrepro import reference
from optrepro.workflows.reports import bibtex
from optrepro.workflows.statistics.samples import Statistics

ROOT = Path(__file__).parents[2]


def test_run_gives_the_reports_own_first_runs(optrepro):
    status, out, _ = optrepro("run", "ivorra2015", "Bra", "DE", "--runs", "3", "--reading", "as_written", "--json")
    result, stored = (
        json.loads(out),
        Statistics.load(reference.statistics("ivorra2015")).samples["Bra/DE/as_written"],
    )
    assert status == 0 and result["statistics"]["runs"] == 3
    assert [run["evaluations"] for run in result["runs"]] == stored.evaluations[:3].tolist()
    assert [run["best"] for run in result["runs"]] == pytest.approx(stored.best[:3])
    assert {type(run["success"]) for run in result["runs"]} == {bool} and result["runs"][0]["stop"]


def test_run_gives_fronts_in_the_papers_sign(optrepro):
    (run,) = json.loads(optrepro("run", "marco1999", "poloni_n2", "nsga", "--runs", "1", "--json")[1])["runs"]
    assert len(run["front"]) == run["front_size"] and max(first for first, _ in run["front"]) <= -1


def test_a_choice_and_seed_zero_change_the_runs(optrepro):
    words = ["run", "ivorra2015", "Rb2", "SD", "--runs", "2", "--json"]
    variations = [[], ["--seed", "0"], ["--set", "direction=gradient"]]
    assert len({str(json.loads(optrepro(*words, *more)[1])["runs"]) for more in variations}) == 3
    assert "change nothing" in optrepro(*words[:-1], "--set", "block=geometric")[1]


def test_every_id_that_list_shows_can_be_cited(optrepro):
    ids = [word for word in optrepro("list")[1].split() if "/" in word]
    assert {"ivorra2015/table2", "montiel2012/figure32", "survey/ecdf", "montiel2012/table1-textbook"} <= set(ids)
    assert all(optrepro("cite", each)[0] == 0 for each in ids)


def test_cite_states_runs_seed_and_reading_and_keeps_the_digits(optrepro):
    assert (
        "Runs a cell: 100; master seed 1; reading default"
        in optrepro("cite", "ivorra2015/table2", "--format", "latex")[1]
    )
    first = next(csv.DictReader(io.StringIO(optrepro("cite", "montiel2012/table5", "--format", "csv")[1])))
    assert first["published"] == "3" and "**0.10**" in optrepro("cite", "montiel2012/table5")[1]
    entries = optrepro("cite", "ivorra2015/table2", "--format", "bibtex")[1]
    assert "10.1016/j.ejor.2015.06.044" in entries and "@misc{optrepro" in entries


def test_citation_cff_agrees_with_the_bibtex():
    cff = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert (cff["title"], cff["authors"], cff["version"]) == (
        bibtex.TITLE,
        [{"name": bibtex.AUTHOR}],
        importlib.metadata.version("optrepro"),
    )


@pytest.mark.parametrize("words", [["--help"], ["list"], ["cite", "ivorra2015/table2"]], ids=str)
def test_the_quick_commands_load_nothing_slow(words):
    program = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); "
    program += f"from optrepro.workflows.commands.main import main; main({words})"
    loaded = (
        subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
        .stdout.splitlines()[-1]
        .split()
    )
    assert "optrepro.workflows.commands.main" in loaded and not {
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
        ("run ivorra2015 Bra SD --set trials=7", "valid: 20, 10"),
        ("reproduce montiel", "nearest: montiel2012"),
        ("reproduce --seed -2", "seed must be at least 0"),
        ("reproduce --out /dev/null/x", "/dev/null/x: Not a directory"),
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
