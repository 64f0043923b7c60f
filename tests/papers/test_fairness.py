"""What the pages say of the papers is true of the stored runs, and fair to the authors."""

import math
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from optrepro.papers.marco1999 import claims as marco_claims
from optrepro.papers.marco1999 import study as marco
from optrepro.papers.montiel2012 import study as montiel
from optrepro.workflows.published.of_study import published
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.reports.pages.study_files import text_files
from optrepro.workflows.reports.pages.tallies import Tally
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.study.loader import PAPERS, load_study
from optrepro.workflows.verdicts.judging import claims_of
from optrepro.workflows.verdicts.quantities import Samples


@cache
def catalogue(name):
    return shipped(load_study(name))


@cache
def pages(name):
    files = text_files(load_study(name), catalogue(name))
    return {file: " ".join(text.split()) for file, text in files.items() if file.endswith(".md")}


@cache
def samples(name, reading="default"):
    study = load_study(name)
    return Samples(study, Statistics.load(study.home.reference.statistics).samples, reading, published(study))


def verdict(name, place):
    return next(each for each in catalogue(name).judgement.verdicts if each.id == place)


@pytest.mark.parametrize("name", PAPERS)
def test_a_front_page_leads_with_its_main_claim_and_says_how_to_correct_it(name):
    page = pages(name)["README.md"]
    assert catalogue(name).main and catalogue(name).unjudged
    assert page.index(" ".join(catalogue(name).prose["finding"].split())) < page.index("|")
    for words in ("A language model transcribed", "No author has been contacted", "CONTRIBUTING.md"):
        assert words in page


@pytest.mark.parametrize("name", PAPERS)
def test_no_page_guesses_why_a_number_is_wrong(name):
    guesses = r"looks like copying|copied from|probably (meant|a misprint)|suggests that|must have been|which hides"
    for file, text in pages(name).items():
        assert not re.search(guesses, text, re.IGNORECASE), file


def test_the_headlines_rank_hansen_above_marco_blaszka():
    chief = {name: catalogue(name).main[0].outcomes["as described"].verdict for name in ("hansen2011", "marco1999")}
    assert chief == {"hansen2011": "reproduced", "marco1999": "not reproduced"}


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("hansen2011", "conclusions/ellipsoid_int_1_2_4_7/small_sigma0_harms/default"),
        ("hansen2011", "text/ellipsoid_int_1_2_4_7/plain_lambda100_small_sigma0/success_percent/default"),
        ("hansen2011", "text/rotated_ellipsoid_int_2_5_8/plain_lambda500/success_percent/default"),
        ("marco1999", "4.3/keane_n50/hybrid_climb/best/default"),
        ("marco1999", "conclusions/poloni/uniform_poloni/default"),
        ("marco1999", "conclusions/poloni/fronts_shrink/default"),
        ("montiel2012", "conclusions/schwefel/best_succeeds_schwefel/textbook"),
        ("montiel2012", "conclusions/schwefel/nstep_schwefel/textbook"),
        ("montiel2012", "4/schwefel/nstep_comma_d20_lambda200/mean/textbook"),
    ],
)
def test_a_result_that_our_own_choice_decides_is_inconclusive(name, place):
    found = verdict(name, place)
    assert found.verdict == "inconclusive"
    assert "a detail that the paper does not give" in found.reason


def test_marco_blaszkas_open_points_do_decide_what_we_say_they_decide():
    runs = samples("marco1999")
    trends = [marco_claims.size_trend(marco.POLONI[:4], each).value(runs) for each in ("nsga", marco.SHORT_CODING)]
    assert trends[0] < 0 < trends[1]
    with_duplicates = marco_claims.size_trend(marco.POLONI[4:], measure="front_visits").value(runs)
    assert with_duplicates < 0 < marco_claims.size_trend(marco.POLONI[4:]).value(runs)
    assert runs("keane_n50", "ga").best.max() < 0.777 < runs("keane_n50", "ga_equal").best.max()
    archived, put_back = (runs(marco.QUAGLIARELLA, each).values["front_size"] for each in ("nsga_archived", "nsga"))
    assert 0.9 * 96 < archived.max() and put_back.min() > 2 * 96


def test_no_choice_that_we_ran_makes_the_ga_with_descent_succeed_often():
    runs = samples("marco1999")
    tried = [key for key in runs.study.keys if key[1].startswith("hybrid_descent")]
    assert len(tried) == 1 + len(marco.CODINGS) + len(marco.LONG_SEARCHES)
    assert all(runs(*key).percent < 5 for key in tried)


@pytest.mark.parametrize(("with_small_sigma", "excused"), [(0, False), (1, True)])
def test_montiels_first_sigma_excuses_a_miss_only_if_the_other_one_removes_it(with_small_sigma, excused):
    runs = samples("montiel2012", "textbook")
    best = ("dejong", "onestep_plus_lambda800")
    stored = dict(runs.stored)
    for key, success in ((best, 0), (montiel.with_small_sigma(best), with_small_sigma)):
        stored[runs.cell(*key).key] = Sample({name: np.full(60, float(success)) for name in runs(*key).values})
    claims = {each.name: each for each in claims_of(replace(runs, stored=stored))}
    assert bool(claims["best_succeeds_dejong"].quantity.our_choice) == excused


def test_montiels_described_version_keeps_to_the_text_and_has_the_runs_that_the_figures_need():
    study = load_study("montiel2012")
    for key in study.keys:
        described, fitted = study.cell(*key, study.leading), study.cell(*key)
        assert not [point for point, choice in described.choices.items() if choice in study.point[point].contrary]
        assert described.runs >= fitted.runs >= study.paper_runs
    assert all(study.index[*key, study.leading].detailed == study.paper_runs for key in study.timed)


def test_marco_blaszka_has_one_table():
    assert Tally.of(load_study("marco1999"), catalogue("marco1999").judgement).tables.total() == 1
    for text in pages("marco1999").values():
        assert set(re.findall(r"\btable (\d[\d.]*\d|\d)", text)) <= {"3.3"}


def test_a_claim_on_processor_time_is_not_judged_on_evaluations():
    assert verdict("montiel2012", "conclusions/sphere/plus_costs_more/default").verdict == "not judged"


@pytest.mark.parametrize("name", ["hansen2011", "montiel2012"])
def test_a_reproduced_gain_shows_in_every_pair_of_cells_that_it_averages(name):
    checked = 0
    for reading in load_study(name).readings:
        runs = samples(name, reading)
        verdicts = {
            each.variant: each.verdict for each in catalogue(name).judgement.verdicts if each.reading == reading
        }
        for claim in claims_of(runs):
            if claim.quantity.kind == "gain" and verdicts[claim.name] == "reproduced":
                rates = [runs(each.problem, each.variant).percent for each in claim.quantity.series]
                better, worse = np.reshape(rates, (2, -1))
                assert all(claim.allows(gain) for gain in better - worse), (reading, claim.name)
                checked += 1
    assert checked


def test_our_statistics_in_a_row_can_come_from_one_sample():
    rows = {}
    for name in PAPERS:
        for each in catalogue(name).judgement.verdicts:
            place = (name, each.table, each.problem, each.variant, each.reading)
            rows.setdefault(place, {})[each.statistic] = each.regenerated
    full = {place: row for place, row in rows.items() if {"min", "mean", "max", "sd"} <= row.keys()}
    assert len(full) == 2 * 24  # Montiel's cells, under both readings
    for place, row in full.items():
        runs = load_study(place[0]).paper_runs
        span = row["max"] - row["min"]
        slack = 1e-6 * row["max"]  # the stored numbers have 7 digits
        # One run lies at each end, and the others between them.
        assert row["min"] + span / runs - slack <= row["mean"] <= row["max"] - span / runs + slack, place
        widest = math.sqrt((row["max"] - row["mean"] + slack) * (row["mean"] - row["min"] + slack) * runs / (runs - 1))
        others = (runs * row["mean"] - row["min"] - row["max"]) / (runs - 2)
        least_spread = np.std([row["min"], row["max"], *[others] * (runs - 2)], ddof=1)
        assert least_spread - slack <= row["sd"] <= widest + slack, place


@pytest.mark.parametrize("name", ["marco1999", "montiel2012"])
def test_each_departure_from_the_text_is_named_among_our_choices(name):
    study = load_study(name)
    contrary = {(point.name, point.first) for point in study.points if point.first in point.contrary}
    wording = study.home.part("tables", "CHANGES")
    assert contrary and contrary == wording.keys()
    assert all(clause in pages(name)["choices.md"] for clause in wording.values())


def test_the_sentences_of_montiels_summary_follow_from_the_verdicts():
    def claim(problem, name, reading):
        return verdict("montiel2012", f"conclusions/{problem}/{name}/{reading}")

    assert claim("dejong", "best_succeeds_dejong", "textbook").verdict == "not reproduced"
    runs = samples("montiel2012", "textbook")
    assert not any(runs(*key).successes for key in montiel.WITHOUT_RATES)
    assert all(samples("montiel2012")(*key).successes for key in montiel.WITHOUT_RATES)
    for problem, mutation, column in montiel.CONTRASTS:  # mutating the μ parents comes no nearer
        assert runs(problem, f"{mutation}_plus_{column}_parents").percent < 10
