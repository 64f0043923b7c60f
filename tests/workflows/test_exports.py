"""An export stands alone in another author's manuscript."""

import dataclasses
import re
from functools import cache

import pytest
from pypdf import PdfReader

from optrepro.workflows.reports.page import Page, TableSection
from optrepro.workflows.reports.page_files import page_files
from optrepro.workflows.reports.pages.catalogue import Catalogue, Place, shipped
from optrepro.workflows.reports.tables.citing import ABOUT_THE_PAPER, FIGURE_NUMBERS, NARRATOR, Citation
from optrepro.workflows.reports.tables.export import Export
from optrepro.workflows.reports.tables.methods import Method, changes_note, described, methods_of, with_marks
from optrepro.workflows.reports.tables.table import Ours, Table, WithDeviation
from optrepro.workflows.reports.tables.views import VIEWS, grids
from optrepro.workflows.study import Point, Setup, Source, Study
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study
from optrepro.workflows.verdicts.record import VERDICTS, Judgement, TableVerdict, Verdict

FIRST_PERSON = re.compile(r"\b(we|our|ours|us)\b", re.IGNORECASE)
FORMS = ("markdown", "latex")


def define(problem, variant, choose):
    options = {"step": choose("step"), "start": choose("start")} if variant == "ga" else {}
    return Setup("sphere", 2, variant, 5000, options=options, success=1e-6)


STUDY = Study(
    "a paper that declares nothing for its exports",
    define,
    [("sphere", "ga"), ("sphere", "de")],
    source=Source("Smith 2031", ["Smith, Ann"], "A title", 2031),
    column=lambda problem, variant: variant.upper(),
    points=[
        Point("step", "The step", {"fixed": "fixed", "halved": "halved each time"}, "stated", contrary=("halved",)),
        Point("start", "The start", {"corner": "a corner", "centre": "the centre"}, "inferred"),
    ],
    readings={"default": {"step": "halved"}, "text": {}},
)


def value(variant, verdict="reproduced", published="50", reading="default", statistic="success_percent"):
    place = ("smith", "1", "sphere", variant, statistic, reading)
    return Verdict(*place, published, 48.0, runs=200, verdict=verdict, cells=[["sphere", variant]])


def citation(*entries, whole="not reproduced"):
    def table(row):
        return Table.of("success (%)", ["problem", "GA", "DE"], [["sphere", *row]], label="Table 1")

    tables = {"t": table(entries), "t-text": table([value("ga", reading="text"), value("de", reading="text")])}
    places = {"t": Place("paper"), "t-text": Place("paper", "text")}
    judgement = Judgement(tables=[TableVerdict("smith", "1", "default", 2, 0.001, whole, "far off")])
    return Citation(STUDY, Catalogue("smith", 1, False, "abc", {}, [], places, tables, judgement))


@cache
def stored(paper):
    study = load_study(paper)
    return Citation(study, shipped(study))


def plain(text):
    return text.replace("{*}", "*").replace("\\*", "*")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("view", VIEWS)
def test_any_folders_export_names_its_changes_its_terms_and_its_verdict(view, form):
    text = plain(citation(value("ga"), value("de")).table("t", form, view))
    assert "GA*" in text and "DE*" not in text
    assert "In GA*, the step: halved each time." in text
    assert "in a rerun of Table 1 of Smith (2031), with the methods as described." in text
    assert "200 runs per value. The budget of a run is 5,000 evaluations. Success is a value of 1e-6 or better." in text
    assert "The published table is not reproduced: far off." in text
    assert "language model" not in text


def test_a_reading_that_keeps_to_the_text_has_the_bare_names():
    assert "*" not in citation(value("ga"), value("de")).table("t-text", "latex")


def test_the_released_csv_keeps_its_keys_and_flags_a_changed_method():
    lines = citation(value("ga"), value("de")).table("t", "csv").splitlines()
    assert [line.split(",")[1::6] for line in lines] == [["column", "flags"], ["GA", "*"], ["DE", ""]]


def test_only_whole_names_get_a_mark_and_never_a_guests():
    text = "GA, NSGA, GA-2, GA*, my GA and (GA)"
    assert with_marks(text, methods_of(STUDY), ["my GA"]) == "GA*, NSGA, GA-2, GA*, my GA and (GA*)"


def test_a_table_without_verdicts_is_marked_by_the_names_in_it():
    table = described(
        Table.of("extra", ["method", "cost"], [["GA", Ours("3")], ["DE", Ours("4")]], caption="GA stops."), STUDY
    )
    assert table.caption == "GA* stops."
    assert [row[0] for row in table.blocks[0].rows] == ["GA*", "DE"]
    assert table.changes == changes_note(methods_of(STUDY).values()) != ""


def test_the_note_gives_each_change_once_with_its_methods():
    methods = [*(Method(name, ["x holds"]) for name in "ABCDE"), Method("F", ["y holds", "z holds"]), Method("G")]
    assert changes_note(methods).endswith(" In all marked methods but F*, x holds. In F*, y holds; z holds.")


def test_a_change_in_one_family_of_cells_is_not_said_of_another():
    study = dataclasses.replace(
        STUDY,
        cells=[("sphere", "ga"), ("big", "ga")],
        family=lambda problem, variant: "large" if problem == "big" else "small",
        readings={"default": {"step": {"large": "halved"}}},
    )
    assert methods_of(study, cells=[("sphere", "ga")])["GA"].shown == "GA"
    assert methods_of(study)["GA"].changes == ["the step: halved each time (large problems only)"]


@pytest.mark.parametrize("published", ["50", ""])
def test_no_other_verdict_looks_like_reproduced(published):
    def shown(entry):
        return grids(Table.of("t", ["problem", "GA"], [["a", entry], ["b", value("ga")]]), "both")[0].rows[0][2].mark

    marks = [shown(value("ga", verdict, published)) for verdict in VERDICTS]
    assert marks[0] == "" and len(set(marks)) == len(VERDICTS)
    assert shown(Ours("48")) == shown("48") == marks[-1]


@pytest.mark.parametrize("form", FORMS)
def test_the_mark_of_a_miss_is_no_cross(form):
    text = citation(value("ga", "not reproduced"), value("de")).table("t", form)
    assert not re.search(r"\\times|[×✗]", text)
    assert ("$\\ne$ not reproduced" if form == "latex" else "≠ not reproduced") in text


def test_a_mean_and_its_deviation_share_a_cell_and_keep_their_own_verdicts():
    both = WithDeviation(value("ga", "close", statistic="mean"), value("ga", "not reproduced", "3", statistic="sd"))
    cited = citation(both, value("de"))
    assert "|50 (3)|48 (48) ≈(≠)|" in cited.table("t", "markdown")
    assert '"GA, sd",3,48' in cited.table("t", "csv")
    table = cited.catalogue.tables["t"]
    again = Table.from_json(table.to_json(), {each.id: each for each in table.verdicts})
    assert again.blocks[0].rows[0][1] == both


def test_a_table_needs_no_study_and_a_long_caption_is_cut_between_sentences():
    caption = f"Short and first. Then {'word ' * 90}ends. Short, but it rests on the one before."
    table = Table.of("mean error", ["problem", "GA"], [["a", value("ga", "close")]], caption=caption, note="We say.")
    tex = page_files(Page("title", [TableSection("mine", table, verdict="It is **close**.")]))["mine.tex"]
    assert "\\caption{Mean error. It is close.}\n\\label{tab:mine}" in tex
    assert "Short and first. Made with optrepro" in tex
    assert "We say" not in tex


def test_a_long_verdict_and_long_changes_give_way_to_brief_ones():
    table = Table.of("t", ["problem", "GA*"], [["a", "1"]], changes=f"* {'change ' * 96}")
    table = table._replace(changes_in_brief="* Changed.")
    export = Export(table, "both", "Shown.", ["long " * 96, "Brief."], "Source.")
    assert export.texts() == ("Shown. Brief.", "* Changed. Source.")


def unquoted(text):
    return re.sub(r'"[^"]*"|``.*?\'\'', "", text)


@pytest.mark.parametrize("paper", SHIPPED)
def test_every_caption_is_brief_and_leaves_the_first_person_to_the_manuscripts_author(paper):
    cited = stored(paper)
    for name in cited.catalogue.tables:
        for view in VIEWS:
            export = cited.export(name, view, cite=True)
            caption, note = export.texts()
            assert len(f"{caption} {note}".split()) < 100, (name, view)
            assert len(re.split(r"(?<=\.) (?=[A-Z])", caption)) <= 2, caption
            assert not re.search("default|as_written|textbook|digest|\\breading\\b|\\bcells?\\b", caption), caption
            assert not FIRST_PERSON.search(unquoted(f"{caption} {note}".replace(NARRATOR, ""))), (name, view)
            if view != "full":  # its reasons are worded by the release that judged
                assert NARRATOR in note or not FIRST_PERSON.search(unquoted(export.markdown())), (name, view)
    for picture in cited.catalogue.pictures:
        assert len(cited.figure(picture, "markdown", "file").partition(".png)")[2].split()) < 100


@pytest.mark.parametrize("paper", SHIPPED)
def test_no_figure_has_a_first_person_or_a_number_that_could_be_the_manuscripts(paper):
    cited = stored(paper)
    faults = {}
    for picture in cited.catalogue.pictures:
        (page,) = PdfReader(cited.study.home.reference.figures / f"{picture.name}.pdf").pages
        text = "\n".join([page.extract_text(), *(cited.figure(picture, form, "file") for form in FORMS)])
        numbers = [] if FIGURE_NUMBERS in text else re.findall(r"\bFig(?:ures?|s?\.) ?\d+", text)
        if found := numbers + FIRST_PERSON.findall(unquoted(text)):
            faults[picture.name] = found
    assert not faults


@pytest.mark.parametrize("paper", PAPERS)
def test_no_stored_table_shows_a_changed_method_under_its_bare_name(paper):
    cited = stored(paper)
    for name, table in cited.catalogue.tables.items():
        names_its_version = "as described" in " ".join([table.title, *table.blocks[0].headers])
        if name in ABOUT_THE_PAPER or names_its_version:
            continue
        cells = [tuple(key) for each in table.verdicts for key in each.cells] or None
        methods = methods_of(cited.study, cited.catalogue.places[name].reading, cells)
        for view in VIEWS:
            lines = plain(cited.table(name, "markdown", view)).splitlines()
            body = "\n".join(line for line in lines if line.startswith("|"))
            if view != "full":  # the reasons for a verdict may speak of the paper's own method
                body = re.sub(r"\|[^|]*: paper", "", body)
                assert with_marks(body, methods) == body, (name, view)
        if table.verdicts:
            _, note = cited.export(name, "ours").texts()
            assert note.startswith("* Not ") == any(each.changes for each in methods.values()), name


@pytest.mark.parametrize("paper", PAPERS)
def test_each_published_table_states_its_version_its_verdict_and_who_transcribed_it(paper):
    cited = stored(paper)
    for version, reading in cited.study.versions.items():
        for name, table in cited.catalogue.named("paper", reading).items():
            caption, note = cited.export(name).texts()
            assert version in caption
            assert not table.verdicts or re.search("published table|Verdicts on", caption), caption
            assert not table.verdicts or "language model" in note
            _, note = cited.export(name, "ours").texts()
            assert re.search("evaluations|generations", note), note
            assert not table.verdicts or "language model" not in note
