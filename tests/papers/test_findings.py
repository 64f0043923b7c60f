"""What each paper's folder declares, and findings that must not be lost."""

from dataclasses import replace

import pytest

from optrepro import problems
from optrepro.papers.ivorra2015 import study as ivorra
from optrepro.papers.ivorra2015.imp import IMP_TABLES, imp, own
from optrepro.papers.marco1999.study import BEST_KNOWN
from optrepro.papers.montiel2012 import study as montiel
from optrepro.workflows.files import read_json
from optrepro.workflows.published.of_study import published
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.study.loader import PAPERS, load_study
from optrepro.workflows.verdicts.judging import judge_value, values_of
from optrepro.workflows.verdicts.quantities import Samples


def verdicts(name):
    return {each.id: each for each in shipped(load_study(name)).judgement.verdicts}


@pytest.mark.parametrize("name", PAPERS)
def test_every_choice_of_every_open_point_changes_some_cell(name):
    study = load_study(name)
    for point in study.points:
        settings = {
            tuple(study.cell(*key, changes={point.name: choice}).setup.text() for key in study.keys)
            for choice in point.choices
        }
        assert len(settings) == len(point.choices), point.name


def test_the_declared_optima_are_the_problems():
    for function in ivorra.FUNCTIONS.values():
        assert function.optimum == pytest.approx(problems.get(function.name, function.dimension).optimum, rel=1e-9)
    assert montiel.OPTIMUM["dejong"] == pytest.approx(problems.get("dejong5").optimum, rel=1e-9)
    assert list(BEST_KNOWN.values()) == [problems.get("keane", n).optimum for n in (20, 50)]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("3", dict(zip(ivorra.CORE_OF, (50.7, 93.7, 92.8, 33.5, 57.5, 39.8, 50.2), strict=True))),
        ("7", {"SMA3": 29.3, "GMA": 4.5, "CMA": 2.1, "DMA": 16.3}),
    ],
)
def test_imp_derived_from_the_papers_own_tables(table, expected):
    study = load_study("ivorra2015")
    samples = Samples(study, {}, rows=published(study))
    found = {each: own(imp(samples, *IMP_TABLES[table][:2], ivorra.CORE_OF[each], each)) for each in expected}
    assert found == pytest.approx(expected, abs=0.05)


def test_ivorras_readings_are_those_around_which_the_claims_were_measured():
    study = load_study("ivorra2015")
    for family, found in read_json(study.home.reference.search)["families"].items():
        for reading, mode in (("default", "free"), ("as_written", "text")):
            first = {point.name: point.first for point in study.points}
            assert study.choices(reading, family=family) == first | found["readings"][mode]["choices"]


def test_a_third_of_montiels_runs_earns_no_more_ticks():
    study = load_study("montiel2012")
    stored = Statistics.load(study.home.reference.statistics).samples
    whole = Samples(study, stored, rows=[row for row in published(study) if row.statistic not in study.repeats])
    third = replace(whole, stored={key: each.part(slice(len(each) // 3)) for key, each in stored.items()})

    def ticks(samples):
        verdicts = [judge_value(value, samples, study.name, "default")[0] for value in values_of(samples)]
        return sum(each.verdict == "reproduced" for each in verdicts)

    assert 0 < ticks(third) <= ticks(whole)


def test_montiels_minimum_on_de_jongs_function_earns_no_tick_from_the_whole_range():
    found = [each for each in verdicts("montiel2012").values() if (each.statistic, each.published) == ("min", "1.99")]
    assert found and all(each.verdict != "reproduced" for each in found if each.high > 10)


def test_the_exception_that_montiel_concedes_is_no_erratum():
    catalogue = shipped(load_study("montiel2012"))
    claim = next(each for each in catalogue.judgement.verdicts if each.variant == "plus_onestep")
    assert claim.own == pytest.approx(-13.3, abs=0.05)
    assert not claim.contradicted
    assert not any(claim.published in entry for entry in catalogue.tables["errata"].entries)


def test_polonis_table_does_not_pass():
    catalogue = shipped(load_study("marco1999"))
    (name,) = {
        each.table
        for each in catalogue.judgement.verdicts
        if each.statistic == "front_size" and "poloni" in each.problem
    }
    table = next(each for each in catalogue.judgement.tables if each[1:3] == (name, "default"))
    assert table.p < 0.01 and table.verdict != "reproduced"
