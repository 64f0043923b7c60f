"""The site in a real browser, opened from a folder, at the widths of a desktop and of a phone."""

import json
import re
import shlex
import shutil
from functools import cache

import pytest

from optrepro.tools.commands.main import main
from optrepro.workflows.files import write_folder
from optrepro.workflows.reports.page import FigureSection, Page, TableSection
from optrepro.workflows.reports.page_files import page_files
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.reports.site.html_page import html_files
from optrepro.workflows.reports.site.libraries import stored_page
from optrepro.workflows.reports.site.prose import plain_text
from optrepro.workflows.reports.tables.table import Ours, Table, WithDeviation
from optrepro.workflows.reports.tables.views import mark_of, ours_text
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study
from optrepro.workflows.verdicts.quantities import Samples

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=20_000)  # a large page may load slowly on a busy machine

CHROMIUM = shutil.which("chromium")
pytestmark = [
    pytest.mark.skipif(not CHROMIUM, reason="needs Chromium (Debian: chromium)"),
    pytest.mark.xdist_group("site"),
]

PAPER, LARGE = "montiel2012", "ivorra2015"
SCREENS = {"desktop": {"width": 1280, "height": 720}, "phone": {"width": 360, "height": 700}}
on_both_screens = pytest.mark.parametrize("screen", SCREENS)
on_a_phone = pytest.mark.parametrize("screen", ["phone"])
ODD = '<b>&"x'


@cache
def catalogue(paper=PAPER):
    return shipped(load_study(paper))


def sma2_on_rb5(table):
    return next(each for each in catalogue(LARGE).tables[table].verdicts if each.cell == ("Rb5", "SMA2"))


def link_of(page, value):
    return page.locator(f"a.value[href='#{value.id}']")


@pytest.fixture(scope="module")
def context():
    with playwright.sync_playwright() as started:
        browser = started.chromium.launch(executable_path=CHROMIUM)
        yield browser.new_context(offline=True, permissions=["clipboard-read", "clipboard-write"])


@pytest.fixture
def screen():
    return "desktop"


@pytest.fixture
def page(context, screen):
    """Any error in the console, failed request or use of the network fails the test."""
    page, faults = context.new_page(), []
    page.set_viewport_size(SCREENS[screen])
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("requestfailed", lambda request: "ABORTED" in request.failure or faults.append(request.url))
    page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
    yield page
    page.close()
    assert not faults


@pytest.fixture
def visit(page, site):
    def visit(path, ending=""):
        page.goto((site / path).as_uri() + ending)
        return page

    return visit


@pytest.fixture
def front(visit):
    return visit(f"{PAPER}/index.html")


@pytest.mark.slow
@on_a_phone
def test_every_page_loads_and_fits_a_phone(visit, site):
    paths = sorted(site.rglob("*.html"))
    assert {path.parent.name for path in paths} >= set(SHIPPED)
    for path in paths:
        page = visit(path)
        assert page.locator("h1").count() == 1, path
        assert page.evaluate("document.documentElement.scrollWidth") <= SCREENS["phone"]["width"], path
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth && image.alt)"), path


@on_both_screens
def test_the_whole_menu_is_in_sight_and_leads_to_a_paper(visit):
    page = visit("index.html")
    menu = page.get_by_role("navigation").get_by_role("link")
    assert menu.count() > len(SHIPPED)
    for link in menu.all():
        expect(link).to_be_in_viewport(ratio=0.99)
    menu.get_by_text(load_study(PAPER).short).click()
    expect(page.locator("h1")).to_contain_text(load_study(PAPER).short)
    assert page.get_by_text("not for citing").first.is_visible() == catalogue().quick


@on_both_screens
def test_the_finding_on_todays_libraries_is_on_its_page_and_on_the_front_page(visit):
    stored = stored_page(load_study(PAPER).home.reference.folder / "peers")
    finding = plain_text(next(filter(None, stored.sections)))
    assert re.search(r"\d", finding)
    page = visit("index.html")
    expect(page.locator("main")).to_contain_text(finding)
    page.get_by_role("link", name="See the comparison").click()
    expect(page.locator("main > p:visible").first).to_contain_text(finding[:60])


@on_both_screens
def test_a_table_offers_its_latex_and_bibtex_to_copy_and_files_with_its_papers_name(front, site, capsys):
    table = front.locator("#table1")
    for form in ("LaTeX", "BibTeX"):
        table.get_by_text(f"Copy {form}").click()
        table.get_by_role("button", name="Copy", exact=True).last.click()
        capsys.readouterr()
        assert main(["cite", f"{PAPER}/table1", "--format", form.lower()]) == 0
        assert front.evaluate("navigator.clipboard.readText()") == capsys.readouterr().out
    assert front.evaluate("document.documentElement.scrollWidth <= innerWidth")
    files = [link.get_attribute("href") for link in table.locator("a[download]").all()]
    assert files == [f"{PAPER}-table1.csv", f"{PAPER}-table1.tex"]


@on_both_screens
def test_the_panel_names_its_version_gives_the_other_and_counts_the_successes(visit):
    described, fitted = sma2_on_rb5("table2"), sma2_on_rb5("table2-fitted")
    page = visit(f"{LARGE}/index.html")
    link_of(page, described).click()
    panel = page.get_by_role("dialog")
    for value, other, versions in (
        (described, fitted, ("described", "fitted")),
        (fitted, described, ("fitted", "described")),
    ):
        expect(panel.locator(".facts")).to_contain_text(f"The rerun as {versions[0]}{ours_text(value)}")
        expect(panel).to_contain_text(f"With the methods as {versions[1]}, the rerun gives {ours_text(other)} (")
        expect(panel).to_contain_text(f"{round(value.runs * value.regenerated / 100)} of {value.runs} runs succeeded")
        expect(panel.locator("[data-field=commands]")).to_contain_text(f"--reading {versions[0]}")
        assert not re.search(r"default|as_written|digest|\bcells?\b|(?<!--)reading", panel.inner_text())
        assert panel.evaluate("(panel) => panel.scrollWidth <= panel.clientWidth")
        panel.locator("#other").click()


@on_both_screens
def test_the_address_alone_says_which_version_is_shown(front, site):
    def check(table, version, file):
        expect(front).to_have_url(re.compile(re.escape(f"/{file}#{table}") + "$"))
        expect(front.locator(f"#{table} [aria-current]")).to_have_text(version)
        expect(front.locator(f"#{table} table").first).to_be_in_viewport()
        shown = front.locator(f"#{table} a.value b").all_inner_texts()
        assert shown == [ours_text(each) for each in catalogue().tables[table].verdicts]

    front.locator("#table3").get_by_role("link", name="as fitted").click()
    check("table3-fitted", "as fitted", "fitted.html")
    front.locator("#table3-fitted").get_by_role("link", name="as described").click()
    check("table3", "as described", "index.html")
    front.go_back()
    check("table3-fitted", "as fitted", "fitted.html")
    front.get_by_role("link", name="Intervals and reasons").click()
    expect(front.locator("h1")).to_contain_text("as fitted")


@on_both_screens
def test_back_closes_the_panel_on_the_same_table_and_close_leaves_no_step_behind(visit):
    visit("index.html")
    page = visit(f"{PAPER}/index.html")
    value, panel = page.locator("#table4 a.value").first, page.get_by_role("dialog")
    value.click()
    page.go_back()
    expect(panel).to_be_hidden()
    expect(value).to_be_in_viewport()
    page.go_forward()
    panel.get_by_role("button", name="Close").click()
    expect(page).to_have_url(re.compile(rf"{PAPER}/index\.html$"))
    expect(value).to_be_in_viewport()
    page.go_back()
    expect(page.locator("h1")).to_have_text("What reproduces")


@on_both_screens
def test_a_few_presses_of_tab_reach_table_2_and_one_passes_its_numbers(visit):
    page = visit(f"{LARGE}/index.html")
    reached = []
    for _ in range(12):
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.hash"))
    assert "#table2" in reached
    page.locator("#table2 a.value").first.focus()
    page.keyboard.press("Tab")
    expect(page.locator("#table2 table").first.locator(":focus")).to_have_count(0)


@on_both_screens
def test_the_headings_of_columns_stay_in_sight(visit):
    page = visit(f"{LARGE}/index.html")
    table = page.locator("#table2 table").first
    table.locator("tbody tr").nth(8).evaluate("(row) => scrollBy(0, row.getBoundingClientRect().top - 120)")
    expect(table.locator("tbody tr").first).not_to_be_in_viewport()
    heading = table.locator("thead .head").first
    expect(heading).to_be_in_viewport(ratio=0.99)
    on_top = "(e) => { const b = e.getBoundingClientRect(); return document.elementFromPoint(b.x + 5, b.y + 5) === e }"
    assert heading.evaluate(on_top)


@on_both_screens
def test_a_link_to_nothing_says_so(visit):
    for ending in ("no/such/value", "%E0%A4%A", "reading=none", "constructor"):
        page = visit(f"{PAPER}/index.html", f"#{ending}")
        expect(page.get_by_role("alert")).to_contain_text(f"no value or table called {ending}")
        expect(page.get_by_role("alert")).to_be_in_viewport()
        expect(page.get_by_role("dialog")).to_be_hidden()
    expect(visit(f"{PAPER}/index.html", "#table2").get_by_role("alert")).to_be_hidden()


@on_both_screens
def test_a_released_link_opens_its_value_in_its_version(visit):
    value = catalogue().tables["table3-fitted"].verdicts[-1]
    page = visit(f"{PAPER}/index.html", f"#{value.id}")
    expect(page.locator("#citation")).to_contain_text(f"published {value.published}, rerun {ours_text(value)}")
    expect(page.locator("#chart svg")).to_be_in_viewport()
    assert page.locator("#permalink").evaluate("(a) => a.href") == page.url
    page.get_by_role("button", name="Close").click()
    expect(page).to_have_url(re.compile(r"fitted\.html#table3-fitted$"))
    expect(link_of(page, value)).to_be_in_viewport()
    expect(visit(f"{PAPER}/index.html", "#table3-textbook")).to_have_url(re.compile(r"index\.html#table3$"))


def test_each_verdict_has_its_colour_and_its_mark(front):
    cells = front.locator(".paired a.value").evaluate_all(
        "(all) => all.map((a) => [a.hash, a.lastChild.textContent, getComputedStyle(a).backgroundColor])"
    )
    verdicts = {f"#{each.id}": each for each in catalogue().judgement.verdicts}
    assert all(mark == mark_of(verdicts[name]) for name, mark, _ in cells)
    colours = {(verdicts[name].word, colour) for name, _, colour in cells}
    assert len(colours) == len(dict(colours)) == len(set(dict(colours).values())) > 1


def test_a_click_shows_the_runs_the_reason_the_choices_and_a_citation(front):
    value = catalogue().tables["table1"].verdicts[1]
    assert value.statistic == "mean"
    link_of(front, value).click()
    panel = front.get_by_role("dialog")
    expect(panel).to_contain_text(value.reason[1:])
    expect(panel.get_by_text("runs succeeded")).to_be_hidden()
    assert panel.locator("#choices li").count() == len(value.choices)
    assert panel.locator("#choices em:visible").count() == sum(inferred for *_, inferred in value.choices)
    assert panel.locator("rect.count").count() == sum(map(bool, value.spread[-1]))
    assert panel.locator(".label").all_text_contents()[0] == "runs"
    expect(panel.locator(".label.x")).to_contain_text("result of a run")
    assert f"published {value.published}, rerun {ours_text(value)}" in panel.locator("#citation").inner_text()


@pytest.mark.slow  # it compiles the algorithm
def test_a_values_command_repeats_the_stored_runs_behind_it(front, capsys):
    study, value = load_study(PAPER), catalogue().tables["table1"].verdicts[1]
    stored = Samples(study, Statistics.load(study.home.reference.statistics).samples, value.reading)(*value.cell)
    link_of(front, value).click()
    capsys.readouterr()
    assert main([*shlex.split(front.locator("[data-field=commands]").inner_text())[1:], "--json"]) == 0
    rerun = json.loads(capsys.readouterr().out)
    assert len(rerun["runs"]) == value.runs
    assert rerun["statistics"]["best"]["mean"] == pytest.approx(stored.best.mean(), rel=1e-5)


def test_the_published_value_stands_where_the_axis_says(front):
    values = catalogue().tables["table5"].verdicts
    value = next(each for each in values if each.spread[:1] == ["repeats"] and not each.spread[3] and each.published)
    link_of(front, value).click()
    ticks = front.locator(".tick").evaluate_all("(all) => all.map((t) => [t.textContent, +t.getAttribute('x')])")
    (low, left), (high, right) = ((float(text.replace("−", "-")), x) for text, x in (ticks[0], ticks[-1]))
    x = float(front.locator("line.published").get_attribute("x1"))
    assert low + (high - low) * (x - left) / (right - left) == pytest.approx(float(value.published), abs=1e-6)


@pytest.mark.slow
@on_a_phone
@pytest.mark.parametrize("paper", PAPERS)
def test_every_value_can_be_drawn_on_a_phone(visit, paper):
    drawn, faults = visit(f"{paper}/intervals.html").evaluate(
        """() => {
            document.querySelector("main").remove();  // the panel alone is laid out quickly
            const ids = Object.keys(OPTREPRO.values);
            return [ids.length, ids.filter((id) => {
                openValue(id);
                const chart = document.querySelector("#chart");
                const bare = chart.firstChild && chart.querySelectorAll(".tick").length < 1;
                const wide = dialog.scrollWidth > dialog.clientWidth;
                return bare || wide || /NaN|undefined|Infinity/.test(chart.innerHTML);
            })];
        }"""
    )
    assert drawn and not faults


def test_the_keyboard_moves_opens_and_comes_back(front):
    values, panel = front.locator("#table1 a.value"), front.get_by_role("dialog")
    width = len(catalogue().tables["table1"].blocks[0].headers) - 1
    values.first.focus()
    for key, place in (("ArrowRight", 1), ("ArrowRight", 2), ("ArrowDown", 2 + width), ("ArrowLeft", 1 + width)):
        front.keyboard.press(key)
        expect(values.nth(place)).to_be_focused()
    for key in ("Enter", "Space"):
        front.keyboard.press(key)
        expect(panel).to_be_visible()
        front.keyboard.press("Escape")
        expect(front).to_have_url(re.compile(r"index\.html$"))
        expect(values.nth(1 + width)).to_be_focused()


def test_the_filters_keep_the_rows_with_a_name_or_a_verdict(front):
    table, shown = catalogue().tables["table5"], front.locator("#table5 tbody tr:visible")
    rows = [row for block in table.blocks for row in block.rows]
    front.locator("#filter").fill("N-STEP")
    assert 0 < shown.count() == sum("n-step" in row[0] for row in rows) < len(rows)
    front.locator("#filter").fill("nothing is called this")
    expect(front.locator("#shown")).to_have_text(re.compile(r"^0 of \d+ rows"))
    front.locator("#filter").fill("")
    for word in {each.word for each in table.verdicts}:
        front.locator("#verdict").select_option(word)
        assert shown.count() == sum(any(getattr(each, "word", "") == word for each in row) for row in rows)
        assert shown.locator("a:not(.dim)").count() == sum(each.word == word for each in table.verdicts)


def test_the_filter_finds_a_methods_column_and_a_problems_full_name(visit):
    page = visit(f"{LARGE}/index.html")
    values = catalogue(LARGE).tables["table2"].verdicts
    for typed, wanted in (
        ("SMA2", [each for each in values if each.variant == "SMA2"]),
        ("rosenbrock", [each for each in values if each.problem.startswith("Rb")]),
        ("Rosenbrock SMA2", [each for each in values if each.problem.startswith("Rb") and each.variant == "SMA2"]),
        ("", values),
    ):
        page.locator("#filter").fill(typed)
        shown = page.locator("#table2 a.value:visible").evaluate_all("(all) => all.map((a) => a.hash)")
        assert shown == [f"#{each.id}" for each in wanted] != []


def test_a_miss_of_a_reconstruction_does_not_read_as_the_authors(visit):
    values = {each.variant: each for each in catalogue(LARGE).tables["table2-fitted"].verdicts}
    for method, is_reconstructed in (("DTS", True), ("SD", False)):
        page = visit(f"{LARGE}/fitted.html", f"#{values[method].id}")
        expect(page.locator("#detail-title")).to_contain_text(f"{method}*")
        expect(page.locator("#citation")).to_contain_text("Not the method as published")
        expect(page.get_by_text("A miss may well be ours")).to_be_visible(visible=is_reconstructed)


def test_a_page_needs_no_study_and_a_users_name_stays_text(page, tmp_path):
    value = catalogue().tables["table1"].verdicts[0]._replace(variant=f"{ODD}</script>", reason=ODD, statistic=ODD)
    pair = WithDeviation(*catalogue().tables["table1"].verdicts[1:4:2])
    table = Table.of(ODD, [ODD] * 5, [[ODD, value, ODD, Ours("1", "0", "2"), pair]], caption=ODD)
    prose = f"{ODD} is *good*: [data](mine.csv), [gone](gone.md), ![far](https://example.invalid/a.png)"
    own = Page(ODD, [prose, FigureSection("my plot", ODD, ODD), TableSection("mine", table)])
    png = (load_study(PAPER).home.reference.figures / "agreement.png").read_bytes()
    files = page_files(own) | {"my plot.png": png}
    write_folder(tmp_path, files | html_files(own, files))
    page.goto((tmp_path / "index.html").as_uri())
    expect(page.locator("main")).to_contain_text(f"{ODD} is good: data, gone, far")
    assert page.locator("main a[href='mine.csv']").all_inner_texts() == ["data", "CSV"]
    assert page.locator("img").evaluate("(image) => image.naturalWidth") > 0
    assert page.locator("tbody th, td.short").all_inner_texts() == [ODD, ODD]
    assert page.locator("a.value b").all_inner_texts()[1:] == [ours_text(pair.mean), f"({ours_text(pair.deviation)})"]
    page.locator("a.value").first.click()
    expect(page.locator("#detail-title")).to_have_text(f"{ODD} · {ODD}")
    expect(page.locator("#why")).to_contain_text(ODD)
    assert not page.locator("b", has_text='&"x').count()
