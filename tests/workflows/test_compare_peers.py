"""The shipped examples, and the workflow's report on them."""

import importlib.util
import subprocess
import sys
from dataclasses import replace

import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.compare import peers_report
from optrepro.workflows.compare.guest_source import Source
from optrepro.workflows.compare.one_run import Turn, run_guest
from optrepro.workflows.contrasts.pairs import OUTCOMES
from optrepro.workflows.files import read_csv
from optrepro.workflows.reports.site.libraries import stored_page
from optrepro.workflows.runs.record import FAULT
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.loader import load_study

slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "library", "paper", "problem"),
    [
        ("scipy_de", "scipy", "ivorra2015", "Hm3"),
        ("scipy_lbfgsb", "scipy", "ivorra2015", "Sk5"),
        ("ask_and_tell", "cmaes", "ivorra2015", "Hm3"),
        pytest.param("nevergrad", "nevergrad", "ivorra2015", "Bra", marks=slow),
        pytest.param("pycma", "cma", "hansen2011", "ellipsoid_int_2_5_8", marks=slow),
        pytest.param("cma_margin", "cmaes", "hansen2011", "ellipsoid_int_2_5_8", marks=slow),
        pytest.param("pymoo_nsga2", "pymoo", "marco1999", "poloni_constrained_n2", marks=slow),
    ],
)
def test_the_shipped_examples_solve_a_problem_and_repeat(name, library, paper, problem):
    pytest.importorskip(library, reason="it is in the extra `peers`")
    run, again = run_guest([Turn(paper, problem, 1, 0)] * 2, Source.of(f"peers:{name}").load(), {}, None)
    assert not run.stop.startswith(FAULT) and run.fingerprint == again.fingerprint
    assert run.values["best"] > 0.9 if "front" in run.arrays else run.stop == "target"


def test_an_example_names_the_library_that_it_lacks(monkeypatch):
    usual = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None if name == "pymoo" else usual(name))
    with pytest.raises(InputError, match="peers:pymoo_nsga2 needs pymoo"):
        Source.of("peers:pymoo_nsga2").load()


def test_the_snakefile_can_import_the_report_cheaply():
    program = f"import sys, {peers_report.__name__}; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_the_jobs_make_the_pages_and_their_summary(monkeypatch, tmp_path):
    study = replace(load_study("ivorra2015"), peers={"scipy_lbfgsb": ["Bra", "Rb2"]})
    monkeypatch.setattr(peers_report, "STUDIES", [study])
    monkeypatch.chdir(tmp_path)
    scale = Scale()
    jobs = [job for job, _, _ in peers_report.jobs(scale)]
    for job in jobs:
        peers_report.run_peer(scale, job.name)
    peers_report.publish_peers(scale)
    folder = scale.reports / "peers"
    tests = read_csv(folder / study.name / "tests.csv")
    outcomes = [row["the optimiser is"] for row in tests]
    counts = {"comparisons": len(outcomes), "better": outcomes.count("better"), "worse": outcomes.count("worse")}
    expected = {"paper": study.name, "library": "scipy_lbfgsb"} | {key: str(each) for key, each in counts.items()}
    (row,) = read_csv(folder / "summary.csv")
    assert expected.items() <= row.items() and counts["better"] > 0
    roles = {"own": "the paper's own", "recommended": "the paper's own, favoured", "baseline": "baseline"}
    for group, role in roles.items():
        own = [each["the optimiser is"] for each in tests if each["the method's role"].startswith(role)]
        assert [int(row[f"{group}_{each}"]) for each in OUTCOMES] == [own.count(each) for each in OUTCOMES]
    assert (row["own_comparisons"], row["recommended_comparisons"], row["changed"]) == ("14", "4", "1")
    assert "our reconstruction" in (folder / "README.md").read_text(encoding="utf-8")
    for_site = scale.folder / "peers" / study.name
    assert "ranks" in [each.name for each in stored_page(for_site).tables] and (for_site / "ecdf.png").is_file()
    finding = " ".join(stored_page(for_site.parent).sections[0].split())
    assert f"better in {row['own_better']} of 14 comparisons and worse in {row['own_worse']};" in finding
    assert f"against {study.short} (as fitted)" in finding and row["version"] == "as fitted"
    assert {row["runs"] for row in read_csv(folder / study.name / "runs.csv")} == {str(peers_report.RUNS)}
    assert f"({study.name}/README.md)" in (folder / "README.md").read_text(encoding="utf-8")
    for other in (Scale(seed=2), Scale(quick=True)):
        assert not {job.name for job in jobs} & {job.name for job, _, _ in peers_report.jobs(other)}
