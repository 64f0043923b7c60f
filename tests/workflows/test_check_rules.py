"""The regression check's rules, on made-up runs, so that nothing is compiled."""

import json
import math
import os
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.contrasts import terms
from optrepro.workflows.files import read_json, write_file
from optrepro.workflows.regression import checking, output, provenance, updating
from optrepro.workflows.regression.checking import Checked, Report, Tiers, check, check_case, reference_cases
from optrepro.workflows.regression.updating import differences
from optrepro.workflows.rules.files import Files
from optrepro.workflows.runs import execution
from optrepro.workflows.runs.collection import execute
from optrepro.workflows.runs.kept import unrepeatable_cell
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.study.loader import load_study

STUDY = """
from optrepro.workflows.study import Plan, Setup, Study
define = lambda problem, variant, choose: Plan(Setup("sphere", 2, variant, 9), 40, 0.01)
STUDY = Study("", define, [("p", "de"), ("pp", "ga")])
"""


class MadeUp:
    """Stands in for the optimisers. `shifts` moves the runs of those numbers, or with None all of them."""

    def __init__(self):
        self.shifts, self.calls, self.bits = {}, [], ""

    def __call__(self, cell, seed, numbers):
        self.calls.append((seed, len(numbers)))
        for number in numbers:
            best = np.random.default_rng([seed, number, len(cell.problem)]).normal() + self.shifts.get(
                number, self.shifts.get(None, 0)
            )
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


def test_unchanged_code_costs_the_fingerprints_and_the_screen(paper):
    study, runs = paper
    report = check(reference_cases([study.home.address]), Tiers(seed=3), 1)
    assert report.passed and report.notes == [] and not any(each.bits_differ for each in report.results)
    assert runs.calls == [(1, 2), (1_000_006, 12)] * 2
    assert [each.name for each in report.results] == ["toy/p/de/default", "toy/pp/ga/default"]
    assert Tiers() == (True, True, 0)


def test_the_exact_tier_asks_for_statistics_only_where_other_bits_are_excused(paper):
    study, runs = paper
    here = reference_cases([study.home.address])[0]
    elsewhere = here._replace(environment=environment() | {"platform": "another"})
    for case, bits, steps in ((here, "", 1), (here, "other", 1), (elsewhere, "", 1), (elsewhere, "other", 2)):
        runs.bits, runs.calls = bits, []
        result = check_case(case, Tiers(statistical=False), 2)
        assert (len(runs.calls), result.bits_differ, bool(result.failure)) == (
            steps,
            bool(bits),
            bool(bits) and case is here,
        )


def test_a_note_counts_the_cells_whose_bits_are_excused(paper, monkeypatch):
    study, runs = paper
    cases = reference_cases([study.home.address])
    runs.bits = "other"
    assert check(cases, Tiers(), 1).notes == []
    monkeypatch.setattr(checking, "environment", lambda: environment() | {"platform": "another"})
    report = check(cases[:1], Tiers(), 1)
    assert report.passed and "The bits differ in 1 cells" in report.notes[0] and report.notes[0].endswith("another.")


def test_a_cell_without_a_reference_fails(paper):
    result = check_case(reference_cases([paper[0].home.address])[0]._replace(stored=None), Tiers(), 2)
    assert (result.failure, result.bits_differ) == ("it has no reference", False) and "--update" in result.command


def test_the_whole_check_has_every_cell_of_the_papers_and_every_seventh_of_the_survey(monkeypatch):
    monkeypatch.setattr(checking, "SHIPPED", ["marco1999", "survey"])
    monkeypatch.setattr(checking, "cases_of", lambda name: list(range(15)))
    assert reference_cases() == [*range(15), 0, 7, 14]


def test_a_shift_is_confirmed_on_fresh_runs_which_the_command_repeats(paper):
    study, runs = paper
    runs.shifts[None] = 3
    case = reference_cases([study.home.address])[0]
    result = check_case(case._replace(cell=case.cell._replace(reading="other")), Tiers(exact=False), 2)
    assert runs.calls == [(1_000_000, 12), (1_000_001, 160)] and result.failure.startswith("best went from median")
    assert not result.bits_differ and check_case(case, Tiers(), 2).bits_differ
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


def test_a_report_in_three_forms():
    report = Report([Checked("paper/a/b"), Checked("paper/c/d", "it moved", "rerun it")], ["A note."])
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
    assert "the bits changed: run 1" in provenance.verify([study], 1)[1][0]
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
        [f"toy/{each}/default: the measure spread is gone" for each in ("p/de", "pp/ga")],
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
    assert updating._was_done(tmp_path / "result", tmp_path / "stamp") == is_done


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


def test_verifying_names_a_cell_whose_number_of_runs_changed(paper):
    study, runs = paper
    stored = statistics_of(study, runs)
    write_file(
        study.home.reference.statistics,
        replace(stored, samples={"p/de/default": stored.samples["p/de/default"].part(slice(5))}).text(),
    )
    study.home.reference.provenance.unlink()
    assert [line.split(": ")[1] for line in provenance.verify([study], 1)[1]] == [
        f"the reference has {count} runs of it, not 40" for count in (5, "no")
    ]


def test_an_update_names_cells_and_measures_that_are_new_or_gone(paper):
    study, runs = paper
    fresh = statistics_of(study, runs)
    first = fresh.samples["p/de/default"]
    samples = {"p/de/default": replace(first, values=first.values | {"spread": first.best}), "q/de/default": first}
    assert list(differences(study, replace(fresh, samples=samples))) == [
        "toy/p/de/default: only one of the two records spread",
        "toy/pp/ga/default: removed",
        "toy/q/de/default: new",
    ]


@pytest.fixture
def ran(paper, tmp_path, monkeypatch):
    """The paper, with a function of its own and a whole run under results/."""
    own = STUDY.replace('Setup("sphere", 2, variant, 9)', "Setup(height, 2, variant, 9, bounds=(0, 1))")
    write_file(tmp_path / "own/study.py", f"def height(x):\n    return x[0]\n{own}")
    study, runs = load_study(str(tmp_path / "own")), paper[1]
    monkeypatch.chdir(tmp_path)
    files = Files(updating.FULL, [study.home.address])
    for job in files.jobs(study.name):
        execute(job, 1)
    for result, stamp in files.stamps(study.name).items():
        write_file(stamp, "")
        write_file(result, terms.statistics_of(study, updating.FULL).text())
    return study, runs, files


@pytest.mark.parametrize("spoilt", ["runs", "stamp", "statistics"])
def test_a_full_run_counts_only_if_it_is_whole_and_of_todays_code(ran, spoilt):
    study, runs, files = ran
    assert updating.full_run(study).digest == statistics_of(study, runs).digest
    if spoilt == "statistics":
        runs.shifts[3] = 1
        write_file(updating.FULL.stored(study.name).statistics, statistics_of(study, runs).text())
    else:
        (files.run_files(study.name)[-1] if spoilt == "runs" else files.page_stamp(study.name)).unlink()
    with pytest.raises(InputError, match="has no full run of own"):
        updating.full_run(study)


def test_a_full_run_of_a_papers_own_code_must_repeat(ran):
    study, runs, files = ran
    jobs = files.jobs(study.name)
    runs.calls.clear()
    assert unrepeatable_cell(jobs * 2, 1) is None and runs.calls == [(1, 1)] * 2
    runs.shifts[0] = 1
    with pytest.raises(InputError, match="a kept run of p/de does not repeat"):
        updating.full_run(study)
    for job in jobs:
        job.path.write_bytes(b"damaged")
    jobs[0].path.unlink()
    assert unrepeatable_cell(jobs, 1) is None  # the workflow redoes those anyway


def test_new_times_are_stored_and_their_page_is_drawn_again(paper, tmp_path, monkeypatch):
    study, drawn, times = paper[0], [], {"p/de/default": 1}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(updating, "measured_times", lambda *_: times)
    monkeypatch.setattr(updating, "publish_study", lambda *_: drawn.append(dict(times)))
    updating._store_times(study)
    assert not study.home.reference.times.exists()
    for times["p/de/default"] in (1, 1, 2):
        updating._store_times(replace(study, timed=[("p", "de")]))
    assert drawn == [{"p/de/default": 1}, times] and read_json(study.home.reference.times)["seconds"] == times


def test_only_our_own_studies_rewrite_the_readme(paper, tmp_path, monkeypatch):
    readme = tmp_path / "README.md"
    monkeypatch.setattr(updating, "PAPERS", ["marco1999"])
    monkeypatch.setattr(updating, "shipped", lambda study: None)
    monkeypatch.setattr(updating, "with_figures", lambda text, *_: text + " and figures")
    updating.refresh_readme([load_study("marco1999")], readme)
    assert not readme.exists()
    write_file(readme, "words")
    for study, text in ((paper[0], "words"), (load_study("marco1999"), "words and figures")):
        updating.refresh_readme([study], readme)
        assert readme.read_text(encoding="utf-8") == text
