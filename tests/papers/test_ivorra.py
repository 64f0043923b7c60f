"""What Ivorra's folder declares, and that its pages claim no more than the search found."""

import csv
import re
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import pytest

from optrepro.papers.ivorra2015 import changes, effort, points
from optrepro.papers.ivorra2015.functions import problem_name
from optrepro.workflows.files import read_json
from optrepro.workflows.published.of_study import published
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.reports.pages.study_files import text_files
from optrepro.workflows.runs.execution import run_cell
from optrepro.workflows.study.loader import load_study
from optrepro.workflows.verdicts.judging import claims_of
from optrepro.workflows.verdicts.quantities import Samples

MODE_OF = {"default": "free", "as_written": "text"}


@pytest.fixture(scope="module")
def study():
    return load_study("ivorra2015")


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
def test_every_choice_that_a_reading_takes_has_words_for_an_export(study, reading):
    for family in study.families:
        for name, choice in study.choices(reading, family=family).items():
            if choice in study.point[name].contrary:
                assert (name, choice) in changes.CHANGES
            elif choice != study.point[name].first:
                assert (name, choice) in changes.CHANGES | changes.INFERRED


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
    assert set(points.DECIDED_BY_A_CHOICE[reading]) == reversed_claims


def test_the_search_holds_the_version_under_which_dma_loses_to_de(search):
    (version,) = search["small"]["named"]
    assert version["changes"].items() >= {("inner_polish", "0"), ("outer_population", "step")}
    assert version["fails"]["DMA_succeeds_more_small"] < 0
    claim = search["small"]["claims"]["DMA_succeeds_more_small"]
    assert claim["holds"] < claim["readings"]


def test_no_claim_rests_on_our_reconstruction_of_a_quoted_method(study):
    claims = claims_of(Samples(study, {}, rows=published(study)))
    assert not {variant for claim in claims for _, variant in claim.quantity.cells} & {"DTS", "CGR"}


def test_the_runs_of_a_cell_follow_from_its_cost(study):
    runs = [study.cell(problem, "GA").runs for problem in ("Bra", "Gr100", "Gr1000")]
    assert runs == [400, 100, 30]
    assert study.cell("Bra", "GA_restarts").runs == 100
    setup = study.cell("Gr100", "GA").setup
    assert effort.seconds_of("Gr1000", replace(setup, dimension=1000)) > effort.seconds_of("Gr100", setup)
    assert sum(cell.runs * cell.seconds for cell in study.all_cells) < 1000


def test_problems_have_the_papers_names():
    assert problem_name("Rb1000") == "Rosenbrock, 1,000 variables"
    assert problem_name("Sk7") == "Shekel with m = 7, 4 variables"


def test_the_pages_name_no_motive_and_no_held_out_half(study):
    pages = {name: text for name, text in text_files(study, shipped(study)).items() if name.endswith(".md")}
    for name, text in pages.items():
        assert not re.search(r"copying|Copied|worked out from the other|held.out|every version that fits", text), name
    assert "could not obtain" in pages["README.md"]
    assert "exceed the 50,000" not in pages["errata.md"]


@pytest.mark.parametrize("reading", MODE_OF)
def test_our_stand_in_for_crs_decides_no_claim_on_cma(study, reading):
    claims = [claim for claim in claims_of(Samples(study, {}, reading, published(study))) if claim.case == "CMA"]
    assert claims
    assert all("stand-in" in claim.quantity.our_choice for claim in claims)


def test_a_departure_of_ours_sets_aside_the_claims_for_the_paper_as_well_as_those_against(study):
    claims = claims_of(Samples(study, {}, rows=published(study)))
    reasons = {claim.name: claim.quantity.our_choice for claim in claims}
    for name in ("sma_best_large", "SMA3_more_precise_large", "GMA_more_precise_large", "DMA_more_precise_large"):
        assert "Zakharov" in reasons[name]
    assert "stand-in" in reasons["preferred_small"]


def test_gma_as_described_loses_to_the_quoted_dts_so_our_crs_does_not_decide_that_claim(study):
    with (Path(__file__).parents[2] / "reports/ivorra2015/verdicts.csv").open(encoding="utf-8") as file:
        rates = [row for row in csv.DictReader(file) if (row["table"], row["reading"]) == ("2", "as_written")]
    gma = fmean(float(row["regenerated"]) for row in rates if row["variant"] == "GMA")
    dts = fmean(float(row["published"]) for row in rates if row["variant"] == "DTS")
    assert gma < dts - 5
    claims = claims_of(Samples(study, {}, "as_written", published(study)))
    assert not next(claim for claim in claims if claim.name == "GMA_beats_rivals_small").quantity.our_choice
