"""`optrepro es`, as a user calls it."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from PIL import Image

from optrepro.papers.montiel2012.program import operator_checks
from optrepro.papers.montiel2012.program.cells import cell_for
from optrepro.papers.montiel2012.program.configuration import SHIPPED, locate, read_configuration
from optrepro.papers.montiel2012.program.settings import complete
from optrepro.tools.commands.main import main
from optrepro.workflows.files import read_csv
from optrepro.workflows.study.loader import load_study

Capture = pytest.CaptureFixture[str]

STUDY = load_study("montiel2012")
LETTERS = {"a": "onestep_comma", "b": "nstep_comma", "c": "onestep_plus", "d": "nstep_plus"}
CELLS = {
    name.format(letter): (problem, f"{scheme}_{column}")
    for letter, scheme in LETTERS.items()
    for name, problem, column in (
        ("question2{}.cfg", "sphere", "lambda200"),
        ("question6{}.cfg", "dejong", "lambda200"),
        ("question6{}_800.cfg", "dejong", "lambda800"),
        ("question7{}.cfg", "schwefel", "d20_lambda200"),
        ("question7{}-lambda-800.cfg", "schwefel", "d20_lambda800"),
        ("question7{}-dim-10.cfg", "schwefel", "d10_lambda200"),
    )
}
CLEAN = (SHIPPED / "question7a.cfg").read_text(encoding="utf-8")
SPHERE = "--test_function sphere --dimension 25 --search_space 10 --epsilon 1e-4 --mutation onestep"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def results(words: str) -> list[float]:
    assert main(["es", *words.split()]) == 0
    return [float(row["result"]) for row in read_csv(Path("results/es/executions.csv"))]


def refusal(words: str, capsys: Capture) -> str:
    assert main(["es", *words.split()]) == 2
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and not Path("results").exists()
    return err


def test_the_shipped_files_are_the_24_of_the_report() -> None:
    assert {path.name for path in SHIPPED.iterdir()} == set(CELLS)
    assert set(CELLS.values()) == set(STUDY.cells)


@pytest.mark.parametrize("name", CELLS)
def test_a_shipped_file_has_its_cells_settings(name: str) -> None:
    settings, executions = complete(read_configuration(locate(name)))
    assert (cell_for(settings), executions) == (STUDY.cell(*CELLS[name]), 30)


@pytest.mark.parametrize(
    ("words", "cell"),
    [
        *((f"--conf_file {name}", CELLS[name]) for name in ("question6d.cfg", "question7a-dim-10.cfg")),
        (f"{SPHERE} --selection replacement --tau 0.2", CELLS["question2a.cfg"]),
        ("--conf_file question6c_800.cfg --tau_p 9 --dimension 7", CELLS["question6c_800.cfg"]),
        (f"{SPHERE} --selection competition --tau 0.02", ("sphere", "onestep_plus_lambda200_smalltau")),
    ],
)
def test_executions_equal_the_cells_runs(words: str, cell: tuple[str, str], capsys: Capture) -> None:
    assert main(["run", "montiel2012", *cell, "--runs", "2", "--seed", "5", "--json"]) == 0
    expected = [run["best"] for run in json.loads(capsys.readouterr().out)["runs"]]
    assert results(f"{words} --executions 2 --seed 5") == expected


def test_other_settings_repeat_and_have_streams_of_their_own() -> None:
    def start(words: str) -> str:
        results(f"--conf_file question2a.cfg --executions 1 {words}")
        return read_csv(Path("results/es/generations.csv"))[0]["median"]

    first = start("--generations 2")
    assert first == start("--generations 2 --tau_p 3")
    assert first not in (start("--generations 3"), start("--generations 2 --seed 2"))


def test_correlated_mutation_converges_and_all_is_written(capsys: Capture) -> None:
    found = results(
        "--test_function sphere --dimension 4 --search_space 10 --mutation correlated --tau 0.4 "
        "--tau_p 0.3 --epsilon 1e-4 --selection replacement --generations 80"
    )
    out = capsys.readouterr().out
    assert len(found) == 10 and max(found) < 1e-6
    assert "mu: 30" in out and "lambda: 200" in out and all(f"Result: {each:.9g}" in out for each in found)
    rows = read_csv(Path("results/es/generations.csv"))
    assert len(rows) == 81 and float(rows[-1]["max"]) == max(found)
    with Image.open("results/es/results.png") as image:
        image.verify()


def test_a_users_file_comes_before_the_shipped_one() -> None:
    Path("question7a.cfg").write_text(CLEAN.replace("mu=30", "mu=7"), encoding="utf-8")
    assert read_configuration(locate("question7a.cfg"))["mu"].value == 7


VARIANTS = {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "case": CLEAN.upper().encode(),
    "spaces": CLEAN.replace("=", "\xa0=\t").replace("\n", " \n\n  ").encode(),
    "comments": ("; año\n" + CLEAN.replace("\n", " # mu=1\n")).encode("cp1252"),
    "quotes": CLEAN.replace("=", '="').replace("\n", '"\n').encode(),
    "numbers": CLEAN.replace("1200", "1.2E3").replace("=30", "=30.0").replace("0.1", ".100").encode(),
}


@pytest.mark.parametrize("kind", VARIANTS)
def test_a_variant_reads_as_the_clean_file(kind: str) -> None:
    Path("a.cfg").write_bytes(VARIANTS[kind])
    assert complete(read_configuration(Path("a.cfg"))) == complete(read_configuration(locate("question7a.cfg")))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("lamda=200", "unknown key 'lamda'; nearest: lambda"),
        ("MU=30", "mu is given twice; first in a.cfg, line 1"),
        ("epsilon=10e-6", "ambiguous: write 1e-6 (as the report means it) or 1e-5"),
        ("generations=1,200", "ambiguous"),
        ("generations=1.200", "ambiguous"),
        ("lambda=200.000", "ambiguous"),
        ("search_space=65,536", "ambiguous: write 65536 or 65.536"),
        ("tau=1,25", "ambiguous"),
        ("tau=1;25", "must be a number"),
        ("tau=nan", "must be a number"),
        ("tau=1e999", "finite"),
        ("tau=", "no value"),
        ("lambda=2.5", "whole number"),
        ("executions=0", "at least 1"),
        ("mutation=nstep", "unknown mutation"),
        ("[es]", "expected key=value"),
    ],
)
def test_a_bad_line_is_named(line: str, message: str, capsys: Capture) -> None:
    Path("a.cfg").write_bytes(f"mu=30\r\n\r\n{line}\r\n".encode("utf-16"))
    error = refusal("--conf_file a.cfg", capsys)
    assert "a.cfg, line 3: " in error and message in error


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--dimension 1000000", "the limit is 1 GiB"),
        ("--dimension 2000 --mutation correlated", "the limit is 1 GiB"),
        ("--lambda 1e12", "at most 10000000"),
        ("--generations 1e6", "the limit is 20000000"),
        ("--mu 300", "line 10) must be at least mu=300 (command line)"),
        ("--epsilon 2000", "the box's width"),
        ("--tau 1 --tau 2", "twice"),
        ("--seed -1", "at least 0"),
        ("--out file/folder", "not a folder"),
    ],
)
def test_bad_flags_are_refused(words: str, message: str, capsys: Capture) -> None:
    Path("file").touch()
    assert message in refusal(f"--conf_file question7a.cfg {words}", capsys)


def test_what_is_missing_is_named(capsys: Capture) -> None:
    assert "missing --tau, --selection:" in refusal(SPHERE, capsys)
    assert "question7a.cfg" in refusal("--conf_file question7a", capsys)


def test_the_operators_pass_their_checks(capsys: Capture) -> None:
    assert main(["es", "--test"]) == 0
    assert "FAILED" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("operator", "spoil"),
    [
        ("mutate", lambda rng, rule, *rest: (rng, rule._replace(wrap=False), *rest)),
        ("mutate", lambda rng, rule, *rest: (rng, rule._replace(tau_prime=0.0), *rest)),
        ("mutate", lambda rng, rule, *rest: (rng, rule._replace(epsilon0=0.0), *rest)),
        ("mutate", lambda rng, rule, *rest: (rng, rule._replace(angles=0), *rest)),
        ("recombine", lambda *given: (*given[:-1], given[-1]._replace(mu=1))),
    ],
)
def test_a_faulty_operator_fails_them(
    operator: str, spoil: Callable[..., Any], monkeypatch: pytest.MonkeyPatch
) -> None:
    sound = getattr(operator_checks, operator)
    monkeypatch.setattr(operator_checks, operator, lambda *given: sound(*spoil(*given)))
    assert main(["es", "--test"]) == 1
