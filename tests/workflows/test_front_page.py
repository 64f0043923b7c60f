"""The headline, the main claims and the errata of a user's paper."""

import itertools

import numpy as np
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.files import Stored, write_file
from optrepro.workflows.reports.pages.build_catalogue import catalogue_of
from optrepro.workflows.reports.pages.catalogue import Catalogue, current_id
from optrepro.workflows.reports.pages.evidence import Evidence
from optrepro.workflows.reports.pages.main_claims import combined
from optrepro.workflows.reports.pages.overview import overview_files
from optrepro.workflows.reports.pages.publishing import overview_picture
from optrepro.workflows.reports.pages.readme import with_figures
from optrepro.workflows.reports.pages.study_files import text_files
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.study.loader import load_study
from optrepro.workflows.verdicts.judging import judge_paper

STUDY = """
from optrepro.workflows.study import Point, Setup, Source, Study

def define(problem, variant, choose):
    return Setup(sum, 2, "de", 100 if choose("length") == "short" else 200, bounds=(0, 1), success=0.5, optimum=0.0)

STUDY = Study(
    "a test", define, [("bowl", "new"), ("bowl", "old")], source=Source("Smith 2031", ["Smith, A."], "A title", 2031),
    paper_runs=30, points=[Point("length", "The budget", {"short": "100", "long": "200"})],
    readings={"longer": {"length": "long"}}, fitted=%r,
)
"""
CLAIMS = """
from optrepro.workflows.study.claims import Claim, gain

def claims(samples):
    yield Claim("wins", "New beats old", "points gained", gain([("bowl", "new")], [("bowl", "old")]), above=0)
"""
MAIN = CLAIMS + 'MAIN = [("The new method is better", ["wins"])]\nUNJUDGED = [("It is fast", "We time nothing.")]\n'
RATES = "1,bowl,new,success_percent,10\n1,bowl,old,success_percent,50\n"


def sample(successes):
    best = np.r_[np.linspace(0.1, 0.4, successes), np.linspace(0.6, 0.9, 200 - successes)]
    return Sample({"best": best, "evaluations": np.full(200, 100.0), "success": (best <= 0.5).astype(float)})


@pytest.fixture
def build(tmp_path):
    """A paper whose new method loses under the default reading, and wins under the other."""

    def catalogue(claims="", rows=RATES, fitted=(), header="table,problem,variant,statistic,value", page=""):
        folder = tmp_path / "smith2031"
        write_file(folder / "study.py", STUDY % (fitted,))
        write_file(folder / "published.csv", f"{header}\n{rows}")
        if claims:
            write_file(folder / "claims.py", claims)
        if page:
            write_file(folder / "page.md.j2", page)
        study = load_study(str(folder))
        successes = {"new/default": 20, "old/default": 100, "new/longer": 180, "old/longer": 100}
        statistics = Statistics(study.name, 1, False, {}, {f"bowl/{key}": sample(n) for key, n in successes.items()})
        return study, catalogue_of(Evidence.of(study, statistics, judge_paper(study, statistics)), statistics)

    return catalogue


@pytest.mark.parametrize(
    ("cases", "verdict"),
    [
        (["reproduced", "reproduced"], "reproduced"),
        (["reproduced", "inconclusive"], "partly reproduced"),
        (["reproduced", "not judged"], "partly reproduced"),
        (["not reproduced", "reproduced"], "partly reproduced"),
        (["reproduced", *["inconclusive"] * 11], "inconclusive"),
        (["reproduced", "not reproduced", *["inconclusive"] * 10], "inconclusive"),
        (["reproduced", "not reproduced", "not reproduced"], "not reproduced"),
        (["close", "inconclusive"], "close"),
        (["inconclusive", "not reproduced", "close"], "not reproduced"),
        (["inconclusive", "not judged"], "inconclusive"),
        (["not judged"], "not judged"),
    ],
)
def test_a_claim_is_reproduced_only_if_every_case_is(cases, verdict):
    assert combined(cases) == verdict


def test_a_worse_verdict_on_one_test_never_improves_the_claim():
    steps = ["reproduced", "inconclusive", "not reproduced"]
    order = ["reproduced", "partly reproduced", "inconclusive", "not reproduced"]
    for others in itertools.combinations_with_replacement(steps, 6):
        ranks = [order.index(combined([each, *others])) for each in steps]
        assert ranks == sorted(ranks), others


def test_the_verdicts_as_described_and_as_fitted_stand_side_by_side(build, tmp_path):
    study, catalogue = build(MAIN, fitted=("longer",))
    assert catalogue.prose["headline"] == (
        'Its main claim, "The new method is better", is not reproduced with the methods as described, and reproduced '
        "with the methods as fitted."
    )
    page = text_files(study, catalogue)["claims.md"]
    assert "|The new method is better|**not reproduced**|**reproduced**|" in page
    assert "|It is fast|We time nothing.|" in page
    assert "|**not reproduced**|**reproduced**|" in overview_files([(study, catalogue)])["README.md"]

    stored = Stored(tmp_path / "stored", study.name)
    write_file(stored.tables, catalogue.text())
    write_file(stored.verdicts, catalogue.judgement.text())
    again = Catalogue.load(stored)
    assert (again.main, again.unjudged) == (catalogue.main, catalogue.unjudged)


def test_a_plain_id_gives_the_described_version_even_if_the_fitted_one_is_the_default(build, tmp_path):
    study, catalogue = build(MAIN + 'DESCRIBED = "longer"')
    readings = {name: catalogue.tables[name].verdicts[0].reading for name in ("table1", "table1-fitted")}
    assert readings == {"table1": "longer", "table1-fitted": "default"}
    typed = ("table1", "table1-longer", "table1-described", "table1-default", "table1-fitted")
    assert [current_id(study, each) for each in typed] == ["table1"] * 3 + ["table1-fitted"] * 2

    def released(name):
        if name.endswith("-fitted"):
            return name.removesuffix("-fitted")
        return f"{name}-longer" if f"{name}-fitted" in catalogue.tables else name

    old = catalogue._replace(
        tables={released(name): each for name, each in catalogue.tables.items()},
        places={released(name): each for name, each in catalogue.places.items()},
    )
    stored = Stored(tmp_path / "stored", study.name)
    write_file(stored.verdicts, catalogue.judgement.text())
    for written in (old, catalogue):
        write_file(stored.tables, written.text())
        assert Catalogue.of(study, stored).text() == catalogue.text()


def test_the_body_of_a_template_opens_the_page(build):
    assert "Our opening." in text_files(*build(page="Our opening."))["README.md"]


def test_beside_a_finding_the_body_of_a_template_goes_with_the_claims(build):
    files = text_files(*build(page="{% set finding %}It holds.{% endset %}A reservation."))
    assert "It holds." in files["README.md"] and "A reservation." not in files["README.md"]
    assert "A reservation." in files["claims.md"]


def test_the_readme_shows_a_table_by_its_id_and_refuses_one_that_does_not_exist(build, tmp_path):
    papers = [build()]
    readme = with_figures("<!-- generated: smith2031/table1 --><!-- end -->", papers, tmp_path / "none.csv")
    assert "|bowl|10|10|50|50|" in readme and "(reports/smith2031/README.md#table1)" in readme
    with pytest.raises(InputError, match="smith2031/table9"):
        with_figures("<!-- generated: smith2031/table9 --><!-- end -->", papers, tmp_path / "none.csv")


def test_a_reading_that_was_not_fitted_gets_no_column(build):
    study, catalogue = build(MAIN)
    assert "|The new method is better|**not reproduced**|\n" in text_files(study, catalogue)["claims.md"]


def test_a_folder_without_claims_leads_with_the_verdict_on_its_table(build):
    study, catalogue = build()
    page = text_files(study, catalogue)["README.md"]
    assert page.split("\n\n")[2].startswith("Its table is ")
    assert page.count(catalogue.prose["headline"]) == 1
    assert "language model" not in page  # we do not know who typed a user's table
    assert overview_picture([(study, catalogue)], ["png"])["overview.png"].startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('MAIN = [("Better", ["win"])]', "unknown claim of smith2031 'win'"),
        ('MAIN = [("Better", "wins")]', "needs a list of the names"),
        ('MAIN = ["Better"]', "MAIN must be a list of pairs"),
        ('UNJUDGED = ["It is fast"]', "UNJUDGED must be a list of pairs"),
        ('MAIN = [("Better", ["wins"])]\nDESCRIBED = "long"', "unknown reading of smith2031 'long'"),
    ],
)
def test_a_slip_in_the_main_claims_is_named(build, line, message):
    with pytest.raises(InputError, match=message):
        build(CLAIMS + line)


def test_a_table_in_its_own_layout_keeps_it(build):
    _, catalogue = build(header="Function,old,new", rows="bowl,0.50 (0.26),0.70 (0.17)\n")
    (table,) = catalogue.named("paper").values()
    (block,) = table.blocks
    assert list(block.headers) == ["Function", "old", "new"]
    assert [(each.mean.published, each.deviation.published) for each in block.rows[0][1:]] == [
        ("0.50", "0.26"),
        ("0.70", "0.17"),
    ]


def test_the_errata_have_an_impossible_number_once_and_a_claim_that_the_table_contradicts(build):
    impossible = "2,bowl,new,min,0.20\n2,bowl,new,mean,0.95\n2,bowl,new,max,0.90\n"
    study, catalogue = build(CLAIMS, RATES + impossible)
    page = text_files(study, catalogue)["errata.md"]
    assert page.count("The mean, 0.95, lies outside the range from 0.20 to 0.90.") == 1
    assert "The paper's own tables do not bear it out. They give -40" in page


def test_an_empty_errata_page_says_what_was_checked(build):
    page = text_files(*build())["errata.md"]
    assert "We list no errata" in page and "Nothing else was checked" in page


def test_the_readme_counts_a_library_against_the_papers_own_methods(build, tmp_path):
    row = {"paper": "smith2031", "library": "scipy_lbfgsb", "comparisons": 210, "better": 161, "problems": 14}
    for group, counts in {"own": (7, 98, 64, 8, 26), "recommended": (2, 28, 11, 2, 15)}.items():
        names = ("methods", "comparisons", "better", "worse", "undecided")
        row |= {f"{group}_{name}": count for name, count in zip(names, counts, strict=True)}
    row["changed"] = 1
    write_file(tmp_path / "summary.csv", f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")
    readme = with_figures("<!-- generated: libraries --><!-- end -->", [build()], tmp_path / "summary.csv")
    text = " ".join(readme.split())
    assert "better in 64 of the 98 comparisons and worse in 8; 26 are undecided" in text
    assert "better in 11 of 28 and worse in 2; 15 are undecided" in text
    assert "161" not in text and "changed to fit" in text


@pytest.mark.parametrize(("claims", "is_on_front"), [(CLAIMS, True), (MAIN, False)])
def test_the_claims_stand_on_the_front_page_if_none_is_named_as_the_main_one(build, claims, is_on_front):
    files = text_files(*build(claims))
    assert ("New beats old" in files["README.md"]) == is_on_front and "New beats old" in files["claims.md"]
