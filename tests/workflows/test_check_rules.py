"""The regression check's rules, on made-up runs, so that nothing is compiled."""

import json
import math
import os
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from optrepro.workflows.files import write_file
from optrepro.workflows.regression import checking, output, provenance, statistical, updating
from optrepro.workflows.regression.checking import Report, Result, Tiers, check, check_case, reference_cases
from optrepro.workflows.regression.updating import differences
from optrepro.workflows.rules.files import Stage
from optrepro.workflows.runs import execution
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.study.loader import load_study

STUDY = """
from optrepro.workflows.study import Plan, Setup, Study
define = lambda problem, variant, choose: Plan(Setup("sphere", 2, variant, 9), 40, 0.01)
STUDY = Study("", define, [("p", "de"), ("p", "ga")])
"""


class MadeUp:
    """Stands in for the optimisers. `shifts` moves the runs of those numbers, or with None all of them."""

    def __init__(self):
        self.shifts, self.calls, self.bits = {}, [], ""

    def __call__(self, cell, seed, numbers):
        self.calls.append((seed, len(numbers)))
        for number in numbers:
            best = np.random.default_rng([seed, number]).normal() + self.shifts.get(number, self.shifts.get(None, 0))
            yield Run({"best": best, "evaluations": 9, "success": math.nan}, "budget", f"{best}{self.bits}", 0.0, {})


def statistics_of(study, runs):
    samples = {cell.key: Sample.of(list(runs(cell, 1, range(cell.runs)))) for cell in study.all_cells}
    return Statistics(study.name, 1, False, environment(), samples)


@pytest.fixture
def paper(tmp_path, monkeypatch):
    """A paper with a reference, and what stands in for its optimisers."""
    write_file(tmp_path / "toy/study.py", STUDY)
    study, runs = load_study(str(tmp_path / "toy")), MadeUp()
    monkeypatch.setattr(execution, "run_cell", runs)
    for module in (checking, provenance):
        monkeypatch.setattr(module, "require_reference", lambda study: study.home.reference)
    stored = statistics_of(study, runs)
    write_file(study.home.reference.statistics, stored.text())
    write_file(study.home.reference.provenance, provenance.record_text(study, stored))
    runs.calls.clear()
    return study, runs


def sample(best, successes=0):
    return Sample({"best": np.array(best, float), "success": 1.0 * (np.arange(len(best)) < successes)})


def test_unchanged_code_costs_the_fingerprints_and_the_screen(paper):
    study, runs = paper
    report = check(reference_cases([study.home.address]), Tiers(seed=3), 1)
    assert report.passed and report.notes == [] and not any(each.bits_differ for each in report.results)
    assert runs.calls == [(1, 2), (1_000_006, 12)] * 2


def test_a_shift_is_confirmed_on_fresh_runs_which_the_command_repeats(paper):
    study, runs = paper
    runs.shifts[None] = 3
    case = reference_cases([study.home.address])[0]
    result = check_case(case._replace(cell=case.cell._replace(reading="other")), Tiers(exact=False), 2)
    assert runs.calls == [(1_000_000, 12), (1_000_001, 160)] and result.failure.startswith("best went from median")
    assert result.command.endswith("p de --reading other --seed 1000001 --runs 160")


def test_changed_bits_name_the_first_run_that_differs_and_are_excused_only_elsewhere(paper):
    study, runs = paper
    runs.shifts[1] = 0.01
    case = reference_cases([study.home.address])[0]
    result = check_case(case, Tiers(), 2)
    assert "run 2 gave" in result.failure and "did not move" in result.failure
    assert result.command.endswith("p de --seed 1 --runs 2")
    assert "did not move" not in check_case(case, Tiers(statistical=False), 2).failure
    runs.calls.clear()
    elsewhere = check_case(case._replace(environment={}), Tiers(statistical=False), 2)
    assert elsewhere.bits_differ and not elsewhere.failure and len(runs.calls) == 2


@pytest.mark.parametrize(("seconds", "runs"), [(10, (3, 20)), (0.01, (12, 200)), (1e-6, (100, 400))])
def test_cheap_cells_get_more_runs(paper, seconds, runs):
    assert statistical.stage_runs(paper[0].all_cells[0]._replace(seconds=seconds), 100) == runs


def test_a_shift_is_corrected_for_the_measures_and_the_cells():
    stored, new = sample(range(20), 18), sample(range(20), 6)
    shift = statistical.largest_shift(stored, new)
    assert shift.p == pytest.approx(2 * 2 * stats.fisher_exact([[18, 2], [6, 14]], "greater").pvalue)
    assert (shift.measure, shift.before, shift.after) == ("success", "90.0% (20 runs)", "30.0% (20 runs)")
    most = int(0.01 / shift.p)
    assert statistical.confirmed(shift, most) and not statistical.confirmed(shift, most + 1)
    assert statistical.largest_shift(stored, stored).p == 1
    assert [statistical.is_suspect(stored, sample(range(20), count))[0] for count in (10, 11)] == [True, False]
    assert statistical.describe("best", sample([1, 2, 4, math.nan])) == "median 2, mean 2.33333 (4 runs)"


def test_a_report_in_three_forms():
    report = Report([Result("paper/a/b"), Result("paper/c/d", "it moved", "rerun it")], ["A note."])
    assert output.plain(report) == "paper/c/d: it moved\n    rerun it\nA note.\n1 of 2 cells moved."
    assert "|paper/c/d|it moved|`rerun it`|" in output.markdown(report)
    assert output.plain(Report(report.results[:1], [])) == "All 1 cells match the reference."
    assert output.junit(report).startswith("<?xml")
    suite = ElementTree.fromstring(output.junit(report)).find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert [(each.get("name"), each.findtext("failure")) for each in suite.iter("testcase")] == [
        ("a/b", None),
        ("c/d", "rerun it"),
    ]


def test_verifying_reruns_only_changed_code_and_records_only_what_held(paper):
    study, runs = paper
    assert provenance.verify([study], 1) == (0, [])
    path = study.home.reference.provenance
    record = json.loads(path.read_bytes())
    record["run"]["de on sphere"] = "other code"
    write_file(path, json.dumps(record))
    for number in (0, 39):
        runs.shifts = {number: 1}
        count, (moved,) = provenance.verify([study], 1)
        assert count == 1 and f"p/de/default: best of run {number + 1} was" in moved
    runs.shifts, runs.bits = {}, "other"
    assert "the bits of run 1 changed" in provenance.verify([study], 1)[1][0]
    runs.bits = ""
    assert provenance.verify([study], 1) == (1, []) and not provenance.affected(study)
    assert list(json.loads(path.read_bytes())["verified"]) == ["de on sphere"]


def test_an_update_tells_a_shift_from_other_bits(paper):
    study, runs = paper
    assert not list(differences(study, statistics_of(study, runs)))
    runs.bits = "other"
    assert all(line.endswith("the same statistics") for line in differences(study, statistics_of(study, runs)))
    runs.shifts[None] = 3
    assert [": best went from" in line for line in differences(study, statistics_of(study, runs))] == [True, True]


def test_verifying_names_a_measure_that_is_gone(paper):
    study, runs = paper
    stored = statistics_of(study, runs)
    for each in stored.samples.values():
        each.values["spread"] = each.best
    write_file(study.home.reference.statistics, stored.text())
    study.home.reference.provenance.unlink()
    assert provenance.verify([study], 1) == (
        2,
        [f"toy/p/{each}/default: the measure spread is gone" for each in ("de", "ga")],
    )


def test_the_record_names_a_commit_only_if_the_study_is_in_it(paper, capfd):
    study, runs = paper

    def git(*words):
        command = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", *words]
        return subprocess.check_output(command, cwd=study.home.folder, encoding="utf-8").strip()

    def recorded():
        return json.loads(provenance.record_text(study, statistics_of(study, runs)))["commit"]

    git("init", "--quiet", "--initial-branch=main")
    git("commit", "--quiet", "--allow-empty", "--message=Start")
    assert recorded() is None
    git("add", "study.py")
    git("commit", "--quiet", "--message=Add the study")
    assert recorded() == git("rev-parse", "HEAD")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("times", "is_done"),
    [
        ({"stamp": 1, "result": 2}, True),
        ({"stamp": 1, "result": 1}, True),
        ({"stamp": 2, "result": 1}, False),
        ({"stamp": 1}, False),
        ({"result": 1}, False),
    ],
)
def test_a_stage_counts_for_the_reference_only_if_it_ran_after_its_code_changed(tmp_path, times, is_done):
    for name, time in times.items():
        write_file(tmp_path / name, "")
        os.utime(tmp_path / name, (time, time))
    stage = Stage("", (), tmp_path / "stamp", [], [tmp_path / "result", tmp_path / "other"])
    assert updating._was_done(stage) == is_done


def test_storing_a_run_copies_its_files_and_drops_figures_that_it_no_longer_draws(paper, tmp_path, monkeypatch):
    study, runs = paper
    monkeypatch.chdir(tmp_path)
    ran, kept = updating.FULL.stored(study.name), study.home.reference
    for path in (ran.statistics, ran.tables, ran.figures / "new.json", kept.figures / "old.json"):
        write_file(path, f"of {path.name}")
    updating.store(study, statistics_of(study, runs))
    assert [path.name for path in kept.figures.iterdir()] == ["new.json"]
    assert (kept.statistics.read_bytes(), kept.tables.read_bytes()) == (
        ran.statistics.read_bytes(),
        ran.tables.read_bytes(),
    )
