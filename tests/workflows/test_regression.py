from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from audit.false_alarms import resampled_failures
from optrepro.workflows.regression import checking
from optrepro.workflows.regression.checking import Tiers, check_case, reference_cases
from optrepro.workflows.regression.provenance import affected
from optrepro.workflows.regression.statistical import examine, stage_runs
from optrepro.workflows.regression.updating import differences
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study

SLICES = 12  # so that pytest-xdist can share the check out
ELSEWHERE = dict.fromkeys(environment(), "another")


@pytest.fixture(scope="module")
def cases():
    return reference_cases()


@pytest.fixture
def case(cases):
    return next(each for each in cases if each.cell.key == "Hm3/DE/default")._replace(environment=environment())


def changed(case, **options):
    return case._replace(cell=case.cell._replace(setup=case.cell.setup.with_options(**options)))


@pytest.mark.check
@pytest.mark.parametrize("part", range(SLICES))
def test_every_cell_matches_the_reference(cases, part):
    results = [check_case(case, Tiers(), len(cases)) for case in cases[part::SLICES]]
    assert results and [each for each in results if each.failure] == []


def test_the_check_has_every_cell_of_the_papers_and_a_sample_of_the_survey(cases):
    assert {(name, cell.key) for name in PAPERS for cell in load_study(name).all_cells} < {
        (each.address, each.cell.key) for each in cases
    }
    surveyed = [each.cell for each in cases if each.address == "survey"]
    assert {cell.variant for cell in surveyed} == {variant for _, variant in load_study("survey").cells}
    assert {cell.problem for cell in surveyed} == {problem for problem, _ in load_study("survey").cells}


@pytest.mark.parametrize("name", SHIPPED)
def test_todays_code_was_run_or_verified(name):
    assert not affected(load_study(name)), "run `optrepro reference --verify`"


def test_the_reference_has_exactly_the_declared_cells_at_full_size():
    for name in SHIPPED:
        stored = Statistics.load(load_study(name).home.reference.statistics)
        assert {key: len(each) for key, each in stored.samples.items()} == {
            cell.key: cell.runs for cell in load_study(name).all_cells
        }


def test_every_cell_has_enough_runs_to_fail(cases):
    for each in cases:
        runs = stage_runs(each.cell, len(each.stored))
        far = [
            Sample(
                {
                    name: np.full(size, -1e300) if name == "best" else np.resize(values, size)
                    for name, values in each.stored.values.items()
                }
            )
            for size in runs
        ]
        assert examine(each.stored, far.__getitem__, len(cases)), each.cell.key


@pytest.mark.slow
def test_false_alarms_are_rare(cases):
    assert resampled_failures(cases, 10, 1) == 0


def test_a_change_of_behaviour_is_named_with_its_size_and_command(case):
    result = check_case(changed(case, mutation=0.9), Tiers(exact=False), 900)
    assert " went from median" in result.failure
    assert result.command.startswith("optrepro run ivorra2015 Hm3 DE --seed")


def test_other_draws_fail_only_the_exact_tier_and_only_in_the_same_environment(case):
    reseeded = case._replace(stored_seed=99)
    assert "the bits changed: run 1" in check_case(reseeded, Tiers(), 900).failure
    assert not check_case(reseeded, Tiers(exact=False), 900).failure
    elsewhere = check_case(reseeded._replace(environment=ELSEWHERE), Tiers(), 900)
    assert elsewhere.bits_differ and not elsewhere.failure
    assert check_case(
        changed(case, mutation=0.9)._replace(environment=ELSEWHERE), Tiers(statistical=False), 900
    ).failure


def test_the_command_reports_failures_in_three_forms(optrepro, monkeypatch, tmp_path, case):
    some = [
        case._replace(stored_seed=99, environment=ELSEWHERE),
        changed(case, mutation=0.9),
        case._replace(stored=None),
    ]
    some = [each._replace(address=str(k)) for k, each in enumerate(some)]
    monkeypatch.setattr(checking, "reference_cases", lambda names: some)
    monkeypatch.setattr(checking, "_check_again", lambda k, key, *terms: check_case(some[int(k)], *terms))
    status, out, _ = optrepro("check", "--cores", "1", "--junit", tmp_path / "a.xml", "--markdown", tmp_path / "a.md")
    assert (
        status == 1 and "2 of 3 cells moved" in out and "has no reference" in out and "so does the environment" in out
    )
    suite = ElementTree.parse(tmp_path / "a.xml").find("testsuite")
    assert (suite.get("tests"), len(suite.findall("testcase/failure"))) == ("3", 2)
    assert "`optrepro run 1 Hm3 DE" in (tmp_path / "a.md").read_text(encoding="utf-8")


def test_an_update_shows_what_moved():
    stored = Statistics.load(load_study("marco1999").home.reference.statistics)
    first, second, *rest = stored.samples
    moved = replace(
        stored.samples[first], values=stored.samples[first].values | {"best": stored.samples[first].best + 5}
    )
    lines = list(
        differences(
            load_study("marco1999"),
            replace(
                stored,
                samples={first: moved, "a/b/default": moved} | {key: stored.samples[key] for key in rest},
            ),
        )
    )
    assert [line.split(": ")[1].split(" from")[0] for line in lines] == [
        "best went",
        "removed",
        "new",
    ] and second in lines[1]


def test_an_update_names_a_new_measure_and_reports_no_shift():
    study = load_study("marco1999")
    stored = Statistics.load(study.home.reference.statistics)
    key, sample = next(iter(stored.samples.items()))
    wider = replace(sample, values=sample.values | {"spread": sample.best})
    (line,) = differences(study, replace(stored, samples=stored.samples | {key: wider}))
    assert line.endswith("only one of the two records spread")


def test_an_update_needs_a_full_run(optrepro, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    status, _, error = optrepro("reference", "--update")
    assert status == 2 and "no full run" in error
