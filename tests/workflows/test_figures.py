"""The agreement plot, and the colours of the methods."""

import math

import pytest

from optrepro.workflows.reports.figures import agreement, drawing
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.reports.pages.evidence import Evidence
from optrepro.workflows.reports.tables.methods import methods_of
from optrepro.workflows.study.loader import PAPERS, load_study
from optrepro.workflows.verdicts.record import Verdict


def value(published, ours, verdict="not reproduced", **more):
    return Verdict("paper", "1", "sphere", "ga", "mean", "default", published, ours, verdict=verdict, **more)


@pytest.mark.parametrize(
    ("found", "size", "off_scale"),
    [
        (value("200", 2000), 1, False),
        (value("about 200", 20), -1, False),
        (value("1", 1e7), 3, True),
        (value("15", 21, whole=30), 20, False),
        (value("0.9", 0.99, measure="best", origin=1), -1, False),
        (value("1e-6", 1e-9, measure="best", floor=1e-6), 0, False),
        (value("0", 1e-2, measure="best", floor=1e-4), 2, False),
        (value("<1", 0.5, whole=100), 0, False),
        (value("<3", 4, whole=100), 1, False),
        (value(">80", 70, whole=100), -10, False),
        (value("3", 0, measure="best"), -3, True),
    ],
)
def test_a_point_stands_at_the_ratio_or_the_difference(found, size, off_scale):
    assert agreement.gap_of(found)[1:] == (pytest.approx(size), off_scale)


@pytest.mark.parametrize(
    "found",
    [
        *(value(words, 70, whole=100) for words in ("much smaller", "high", "<(1/n)^(1/n)", "")),
        value("200", math.nan),
        value("200", 210, "not judged"),
    ],
)
def test_what_the_paper_did_not_print_has_no_point(found):
    assert agreement.gap_of(found) is None


@pytest.mark.parametrize("paper", PAPERS)
def test_each_reading_has_its_panels_and_each_method_its_row(paper):
    study = load_study(paper)
    ev = Evidence(study, {}, judgement=shipped(study).judgement)
    axes = agreement.draw(ev).axes
    firsts = [ax for ax in axes if ax.get_subplotspec().is_first_col()]
    for ax, reading in zip(firsts, study.versions.values(), strict=True):
        labels = [" ".join(label.get_text().split()) for label in ax.get_yticklabels()]
        for each in ev.under(reading).values():
            if agreement.gap_of(each) and (each.problem, each.variant) in study.cells:
                (method,) = methods_of(study, reading, [(each.problem, each.variant)]).values()
                assert any(label.startswith(method.shown) for label in labels), method


def colours(name):
    study = load_study(name)
    return {method: drawing.method_colour(study, method) for method in methods_of(study)}


@pytest.mark.parametrize("paper", PAPERS)
def test_no_two_methods_of_a_paper_share_a_colour_nor_with_a_guest(paper):
    own = [*colours(paper).values(), *drawing.GUEST_COLOURS]
    assert len(set(own)) == len(own)


def test_a_method_has_its_colour_in_the_survey_too():
    paper, survey = load_study("ivorra2015"), load_study("survey")
    for in_paper, in_survey in (("SMA2", "sma2"), ("DE", "de"), ("CMA", "crs_multilayer")):
        name = survey.column(*next(key for key in survey.cells if key[1] == in_survey))
        assert drawing.method_colour(paper, in_paper) == drawing.method_colour(survey, name)


def test_cmaes_with_integer_handling_has_one_colour_in_its_paper_and_the_survey():
    in_paper = colours("hansen2011")["CMA-ES with integer handling, λ = 10"]
    assert in_paper == colours("survey")["CMA-ES, integer handling"]
