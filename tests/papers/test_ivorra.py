"""What Ivorra's folder declares, and that its pages claim no more than the search found."""

import re
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import pytest

from optrepro.papers.ivorra2015 import changes, points
from optrepro.papers.ivorra2015.functions import SMALL, problem_name
from optrepro.papers.ivorra2015.imp import printed
from optrepro.papers.ivorra2015.study import OWN_METHODS
from optrepro.workflows.files import read_json
from optrepro.workflows.published.of_study import published
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.reports.pages.study_files import text_files
from optrepro.workflows.runs.execution import run_cell
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.study.loader import load_study
from optrepro.workflows.verdicts.judging import claims_of
from optrepro.workflows.verdicts.quantities import Samples

MODE_OF = {"default": "free", "as_written": "text"}


@pytest.fixture(scope="module")
def study():
    return load_study("ivorra2015")


@pytest.fixture(scope="module")
def described(study):
    return Samples(study, Statistics.load(study.home.reference.statistics).samples, "as_written", published(study))


@pytest.fixture(scope="module")
def search(study):
    return read_json(study.home.reference.search)["families"]


@pytest.mark.parametrize("reading", MODE_OF)
def test_cgrasp_has_its_authors_settings_under_both_readings(study, reading):
    setup = study.cell("Rb5", "CGR", reading).setup
    assert setup.box == [(-10, 10)] * 5
    assert setup.options == {"h_s": 1.0, "h_e": 0.01, "steps": "absolute", "starts": 20, "as_published": True}
    assert study.cell("Bra", "CGR", reading).setup.box == [(-5, 15)] * 2


def test_a_released_choice_of_grid_keeps_its_settings(study):
    setup = study.cell("Rb5", "CGR", changes={"grid": "corner", "finest_grid": "recalled"}).setup
    assert (setup.bounds, setup.budget) == ((-5, 10), 10**7)
    assert setup.options == {"h_s": 1.0, "h_e": 0.1, "steps": "absolute", "grid": "corner"}


def test_success_at_the_rough_tolerance_changes_the_score_and_no_run(study):
    def runs(success):
        return list(run_cell(study.cell("Rb2", "DE", "as_written", {"success": success}), 1, range(30)))

    final, rough = runs("final"), runs("rough")
    assert [run.fingerprint for run in final] == [run.fingerprint for run in rough]
    assert [run.values["success"] for run in rough] == [run.values["best"] <= 0.01 for run in final]
    assert sum(run.values["success"] for run in rough) > sum(run.values["success"] for run in final)


@pytest.mark.parametrize("reading", MODE_OF)
def test_every_departure_from_the_text_has_words_for_an_export(study, reading):
    for family in study.families:
        for name, choice in study.choices(reading, family=family).items():
            if choice in study.point[name].contrary:
                assert (name, choice) in changes.CHANGES


def turned_within_the_text(study):
    """The claims whose estimate changes sides, in the report on sensitivity, under a choice that the text allows."""
    report = (Path(__file__).parents[2] / "reports/sensitivity.md").read_text(encoding="utf-8")
    section = report.partition("## Ivorra")[2].partition("\n## ")[0]
    return {
        claim
        for point, choice, claims in re.findall(r"^\|`(\w+)=(\w+)`\|.*?\|(.*)\|$", section, re.MULTILINE)
        if choice not in study.point[point].contrary
        for claim in re.findall(r"\w+", claims)
    }


@pytest.mark.parametrize("reading", MODE_OF)
def test_the_claims_that_a_choice_decides_are_those_that_the_search_reversed(study, search, reading):
    reversed_claims = {
        name
        for family in search.values()
        for name, claim in family["claims"].items()
        if MODE_OF[reading] in claim["reversed"]
    }
    claims = claims_of(Samples(study, {}, reading, published(study)))
    assert {claim.name for claim in claims if claim.quantity.our_choice} >= reversed_claims
    expected = reversed_claims if reading == "default" else turned_within_the_text(study)
    assert set(points.DECIDED_BY_A_CHOICE[reading]) == expected


def test_the_search_holds_the_version_under_which_dma_loses_to_de(search):
    (version,) = search["small"]["named"]
    assert version["changes"].items() >= {("inner_polish", "0"), ("outer_population", "step")}
    assert version["fails"]["DMA_succeeds_more_small"] < 0
    claim = search["small"]["claims"]["DMA_succeeds_more_small"]
    assert claim["holds"] < claim["readings"]


def test_no_claim_rests_on_our_reconstruction_of_a_quoted_method(study):
    claims = claims_of(Samples(study, {}, rows=published(study)))
    assert not {variant for claim in claims for _, variant in claim.quantity.cells} & {"DTS", "CGR"}


def test_the_runs_of_a_cell_follow_from_its_cost_and_its_version(study):
    problems = ("Bra", "Gr100", "Gr1000")
    assert [study.cell(problem, "GA", "as_written").runs for problem in problems] == [400, 100, 30]
    assert [study.cell(problem, "GA").runs for problem in problems] == [100, 20, 10]
    assert study.index["Bra", "DTS", "as_written"].runs == 400
    assert study.cell("Bra", "GA_restarts").runs == 30
    assert sum(cell.runs * cell.seconds for cell in study.all_cells) < 500


@pytest.mark.parametrize("family", ["small", "large"])
def test_the_described_version_keeps_to_the_text(study, family):
    chosen = study.choices("as_written", family=family)
    assert {name for name, choice in chosen.items() if choice != study.point[name].first} == {"trials"}
    assert not [name for name, choice in chosen.items() if choice in study.point[name].contrary]


@pytest.mark.parametrize(("problem", "n", "budget"), [("Rb10", 10, 50_000), ("Rb1000", 1000, 150_000)])
def test_a_described_evolution_keeps_back_just_ten_descent_steps_and_is_scored_at_the_end(study, problem, n, budget):
    setup = study.cell(problem, "GA", "as_written").setup
    assert round(setup.options["phase_share"] * budget) == budget - 10 * (n + 20)
    assert (setup.options["polish"], setup.options["phase_target"], setup.success) == (10, 0.01, 1e-6)


@pytest.mark.parametrize("method", ["SD", "HB"])
@pytest.mark.parametrize("reading", MODE_OF)
def test_a_descent_alone_tests_its_target_as_it_goes(study, method, reading):
    assert study.cell("Rb2", method, reading).setup.options["target_test"] == "iteration"


def test_a_single_change_differs_from_the_described_method_in_that_alone(study):
    described, changed = (study.index["Hm3", each, "as_written"] for each in ("GA", "GA_conjugate"))
    assert changed.setup == described.setup.with_options(direction="conjugate")
    assert study.index["Hm3", "GA_conjugate", "default"] is changed


@pytest.mark.parametrize("reading", MODE_OF)
def test_each_version_has_controls_of_its_own(study, reading):
    method, control = (study.index["Bra", each, reading] for each in ("GMA", "GA_restarts"))
    assert control.reading == reading
    assert control.setup == method.setup.with_options(layer_step="random", layers=[10, 150_000])


def test_problems_have_the_papers_names():
    assert problem_name("Rb1000") == "Rosenbrock, 1,000 variables"
    assert problem_name("Sk7") == "Shekel with m = 7, 4 variables"


def test_the_pages_name_no_motive_and_no_held_out_half(study):
    pages = {name: text for name, text in text_files(study, shipped(study)).items() if name.endswith(".md")}
    for name, text in pages.items():
        assert not re.search(r"copying|Copied|worked out from the other|held.out|every version that fits", text), name
    assert "could not obtain" in pages["choices.md"]
    assert "exceed the 50,000" not in pages["errata.md"]


@pytest.mark.parametrize("reading", MODE_OF)
def test_our_stand_in_for_crs_decides_no_claim_on_cma(study, reading):
    claims = [claim for claim in claims_of(Samples(study, {}, reading, published(study))) if claim.case == "CMA"]
    assert claims
    assert all("stand-in" in claim.quantity.our_choice for claim in claims)


def test_the_stand_in_for_crs_sets_aside_the_claim_on_the_methods_to_prefer(study):
    claims = claims_of(Samples(study, {}, rows=published(study)))
    assert "stand-in" in next(claim for claim in claims if claim.name == "preferred_small").quantity.our_choice


@pytest.mark.parametrize("method", ["GMA", "DMA"])
def test_as_described_it_loses_to_the_quoted_dts_so_our_crs_does_not_decide_that_claim(study, described, method):
    dts = fmean(printed(described, problem, "DTS", "success_percent") for problem in SMALL)
    assert fmean(described(problem, method).percent for problem in SMALL) < dts - 5
    claims = claims_of(Samples(study, {}, "as_written", published(study)))
    assert not next(claim for claim in claims if claim.name == f"{method}_beats_rivals_small").quantity.our_choice


def test_the_front_page_is_right_that_the_fitted_methods_come_nearer(study, described):
    def distance(samples):
        cells = [(problem, method) for problem, method in study.cells if method in OWN_METHODS]
        return fmean(abs(samples(*each).percent - printed(samples, *each, "success_percent")) for each in cells)

    assert distance(replace(described, reading="default")) < distance(described)
