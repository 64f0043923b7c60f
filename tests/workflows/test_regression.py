import math
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from audit.false_alarms import resampled_failures
from optrepro.workflows.contrasts.shifts import Baseline, check_design
from optrepro.workflows.regression import checking
from optrepro.workflows.regression.checking import Tiers, check_case, reference_cases
from optrepro.workflows.regression.provenance import affected
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study

SLICES = 4  # so that pytest-xdist can share the check out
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
def test_the_first_run_of_every_cell_has_the_bits_of_the_reference(cases, part):
    """Statistics could add nothing while the bits hold. Where another environment changes those, they decide."""
    firsts = [case._replace(stored=replace(case.stored, fingerprints=case.stored.fingerprints[:1])) for case in cases]
    results = [check_case(case, Tiers(statistical=False), len(cases)) for case in firsts[part::SLICES]]
    assert results and [each for each in results if each.failure] == []


@pytest.mark.check
@pytest.mark.slow
def test_a_sample_of_the_cells_passes_both_tiers(cases):
    assert [each for case in cases[::11] if (each := check_case(case, Tiers(), len(cases))).failure] == []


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
        design = check_design(each.cell.seconds, each.stored)
        # The p-values of runs that all lie beyond the stored ones.
        screen, confirmation = (2 / math.comb(len(each.stored) + n, n) for n in (design.screen, design.confirmation))
        assert screen < design.screen_level and confirmation < Baseline(each.stored, 1, len(cases)).level, each.cell.key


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


def test_an_update_needs_a_full_run(optrepro, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    status, _, error = optrepro("reference", "--update")
    assert status == 2 and "no full run" in error
