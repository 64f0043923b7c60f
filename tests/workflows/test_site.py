"""The site in a real browser, opened from a folder."""

import json
import re
import shlex
import shutil
from functools import cache
from pathlib import Path

import pytest

from optrepro.tools.commands.main import main
from optrepro.workflows.reports.pages.catalogue import Caption, Place, shipped
from optrepro.workflows.reports.site.html_pages import write_page
from optrepro.workflows.reports.tables.table import Ours, Table
from optrepro.workflows.reports.tables.views import MARKS, mark_of, ours_text
from optrepro.workflows.study.loader import SHIPPED, load_study

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium (Debian: chromium)")

PAPER, READING = "montiel2012", "textbook"
FRONT = f"{PAPER}/index.html"
PHONE = {"width": 360, "height": 700}
ODD = '<b>&"x'


@cache
def catalogue(paper=PAPER):
    return shipped(load_study(paper))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a site é")
    assert main(["site", "--out", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as started:
        yield started.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    """Any error in the console, failed request or use of the network fails the test."""
    page, faults = browser.new_page(offline=True), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
    yield page
    page.close()
    assert not faults


@pytest.fixture
def front(page, site):
    page.goto((site / FRONT).as_uri())
    return page


@pytest.mark.slow
def test_every_page_loads_and_fits_a_phone(page, site):
    page.set_viewport_size(PHONE)
    pages = sorted(site.rglob("*.html"))
    assert {path.parent.name for path in pages} >= set(SHIPPED)
    for path in pages:
        page.goto(path.as_uri())
        assert page.locator("h1").count() == 1, path
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth && image.alt)"), path


def test_the_index_leads_to_a_paper_that_opens_with_its_main_claims(page, site):
    page.goto((site / "index.html").as_uri())
    page.locator("article").get_by_role("link", name=load_study(PAPER).short).click()
    expect(page.locator("table.main")).to_be_in_viewport()
    verdicts = [outcome.verdict for claim in catalogue().main for outcome in claim.outcomes.values()]
    assert page.locator("table.main .badge").evaluate_all("(all) => all.map((b) => b.dataset.verdict)") == verdicts
    assert {"Claims", "Tables", "Figures"} <= set(page.locator("main > h2").all_inner_texts())
    assert page.get_by_text("not for citing").first.is_visible() == catalogue().quick


def test_each_verdict_has_its_colour_and_its_mark(front):
    cells = front.locator(".paired a.value").evaluate_all(
        "(all) => all.map((a) => [a.hash, a.lastChild.textContent, getComputedStyle(a).backgroundColor])"
    )
    verdicts = {f"#{each.id}": each for each in catalogue().judgement.verdicts}
    assert all(mark == mark_of(verdicts[name]) for name, mark, _ in cells)
    colours = {(verdicts[name].verdict, colour) for name, _, colour in cells}
    assert len(colours) == len(dict(colours)) == len(set(dict(colours).values())) > 1


def test_a_click_shows_the_runs_the_reason_the_choices_and_a_citation(front):
    value = catalogue().tables["table1"].verdicts[1]
    assert value.statistic == "mean"
    front.locator("#table1 a.value").nth(1).click()
    panel = front.get_by_role("dialog")
    expect(panel).to_contain_text(value.reason[1:])
    assert panel.locator("#choices li").count() == len(value.choices)
    assert panel.locator("#choices em:visible").count() == sum(inferred for *_, inferred in value.choices)
    assert panel.locator("rect.count").count() == sum(map(bool, value.spread[-1]))
    assert panel.locator(".label").all_text_contents()[0] == "runs"
    expect(panel.locator(".label.x")).to_contain_text("result of a run")
    assert f"published {value.published}, rerun {ours_text(value)}" in panel.locator("#citation").inner_text()


@pytest.mark.slow  # it compiles the algorithm
def test_a_values_commands_give_its_number_and_its_table(front, capsys):
    value, panel = catalogue().tables["table1"].verdicts[1], front.get_by_role("dialog")
    front.locator("#table1 a.value").nth(1).click()
    capsys.readouterr()
    assert main([*shlex.split(panel.locator("[data-field=commands]").inner_text())[1:], "--json"]) == 0
    rerun = json.loads(capsys.readouterr().out)
    assert len(rerun["runs"]) == value.runs
    assert rerun["statistics"]["best"]["mean"] == pytest.approx(value.regenerated, rel=1e-4)
    assert main(shlex.split(panel.locator("[data-field=cite]").inner_text())[1:]) == 0
    assert f"\\label{{tab:{PAPER}-table1}}" in capsys.readouterr().out


def test_the_published_value_stands_where_the_axis_says(front):
    values = catalogue().tables["table5"].verdicts
    place = next(k for k, each in enumerate(values) if each.spread[:1] == ["repeats"] and not each.spread[3])
    front.locator("#table5 a.value").nth(place).click()
    ticks = front.locator(".tick").evaluate_all("(all) => all.map((t) => [t.textContent, +t.getAttribute('x')])")
    (low, left), (high, right) = ((float(text.replace("−", "-")), x) for text, x in (ticks[0], ticks[-1]))
    x = float(front.locator("line.published").get_attribute("x1"))
    assert low + (high - low) * (x - left) / (right - left) == pytest.approx(float(values[place].published), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("paper", [each for each in SHIPPED if load_study(each).source])
def test_every_value_can_be_drawn_on_a_phone(page, site, paper):
    page.set_viewport_size(PHONE)
    page.goto((site / paper / "errata.html").as_uri())  # a small page is laid out quickly
    faults = page.evaluate(
        """(ids) => ids.filter((id) => {
            openValue(id);
            const chart = document.querySelector("#chart");
            const bare = chart.firstChild && chart.querySelectorAll(".tick").length < 1;
            return bare || /NaN|undefined|Infinity/.test(chart.innerHTML) || dialog.scrollWidth > dialog.clientWidth;
        })""",
        [each.id for each in catalogue(paper).judgement.verdicts if each.reading == "default"],
    )
    assert not faults


def test_a_value_opens_within_a_phones_width(front):
    front.set_viewport_size(PHONE)
    front.locator("#table1 a.value").last.click()
    expect(front.locator("#chart svg")).to_be_in_viewport(ratio=1)
    assert front.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_the_keyboard_moves_opens_and_comes_back(front):
    values, panel = front.locator("#table1 a.value"), front.get_by_role("dialog")
    width = len(catalogue().tables["table1"].blocks[0].headers) - 1
    values.first.focus()
    for key, place in (("Tab", 1), ("ArrowRight", 2), ("ArrowDown", 2 + width), ("ArrowLeft", 1 + width)):
        front.keyboard.press(key)
        expect(values.nth(place)).to_be_focused()
    for key in ("Enter", "Space"):
        front.keyboard.press(key)
        expect(panel).to_be_visible()
        front.keyboard.press("Escape")
        expect(panel).to_be_hidden()
        expect(values.nth(1 + width)).to_be_focused()
    expect(front).to_have_url(re.compile(r"index\.html$"))


def test_the_switch_shows_another_reading_and_a_reload_keeps_it(front):
    expect(front.locator(f"#table1-{READING}")).to_be_hidden()
    front.get_by_role("combobox", name="Reading").select_option(READING)
    for _ in range(2):
        expect(front.locator(f"#table1-{READING}")).to_be_visible()
        expect(front.locator("#table1")).to_be_hidden()
        front.reload()


def test_a_link_within_the_page_switches_the_reading(front):
    front.evaluate("(hash) => (location.hash = hash)", f"#reading={READING}")
    expect(front.locator("#reading")).to_have_value(READING)


def test_a_values_link_opens_it_under_its_reading(front, site):
    value = catalogue().tables[f"table3-{READING}"].verdicts[-1]
    front.locator("#reading").select_option(READING)
    front.locator(f"#table3-{READING} a.value").last.click()
    link = front.locator("#permalink").evaluate("(a) => a.href")
    assert link == front.url == f"{(site / FRONT).as_uri()}#{value.id}"
    front.goto("about:blank")
    front.goto(link)
    assert f"published {value.published}, rerun {ours_text(value)}" in front.locator("#citation").inner_text()
    expect(front.locator("[data-field=commands]")).to_contain_text(f"--reading {READING}")
    front.get_by_role("button", name="Close").click()
    expect(front.locator(f"#table3-{READING} a.value").last).to_be_in_viewport()


@pytest.mark.parametrize("ending", ["no/such/value", "%E0%A4%A", "reading=none", "constructor"])
def test_a_link_to_nothing_shows_the_plain_page(page, site, ending):
    page.goto(f"{(site / FRONT).as_uri()}#{ending}")
    expect(page.locator("#table1")).to_be_visible()
    expect(page.get_by_role("dialog")).to_be_hidden()


def test_the_filters_keep_the_rows_with_a_name_or_a_verdict(front):
    table, shown = catalogue().tables["table5"], front.locator("#table5 tbody tr:visible")
    rows = [row for block in table.blocks for row in block.rows]
    front.locator("#filter").fill("N-STEP")
    assert 0 < shown.count() == sum("n-step" in row[0] for row in rows) < len(rows)
    front.locator("#filter").fill("nothing is called this")
    expect(front.locator("#shown")).to_have_text(re.compile(r"^0 of \d+ rows"))
    front.locator("#filter").fill("")
    for verdict in MARKS:
        front.locator("#verdict").select_option(verdict)
        assert shown.count() == sum(any(getattr(each, "verdict", "") == verdict for each in row) for row in rows)
        assert shown.locator("a:not(.dim)").count() == sum(each.verdict == verdict for each in table.verdicts)


def test_the_filter_finds_a_methods_column_and_a_problems_full_name(page, site):
    page.goto((site / "ivorra2015/index.html").as_uri())
    values = catalogue("ivorra2015").tables["table2"].verdicts
    for typed, wanted in (
        ("SMA2", [each for each in values if each.variant == "SMA2"]),
        ("rosenbrock", [each for each in values if each.problem.startswith("Rb")]),
        ("Rosenbrock SMA2", [each for each in values if each.problem.startswith("Rb") and each.variant == "SMA2"]),
        ("", values),
    ):
        page.locator("#filter").fill(typed)
        shown = page.locator("#table2 a.value:visible").evaluate_all("(all) => all.map((a) => a.hash)")
        assert shown == [f"#{each.id}" for each in wanted] != []


def test_a_miss_of_a_reconstruction_does_not_read_as_the_authors(page, site):
    values = {each.variant: each for each in catalogue("ivorra2015").tables["table2"].verdicts}
    for method, is_reconstructed in (("DTS", True), ("SD", False)):
        page.goto(f"{(site / 'ivorra2015/errata.html').as_uri()}#{values[method].id}")
        expect(page.locator("#detail-title")).to_contain_text(f"{method}*")
        expect(page.locator("#citation")).to_contain_text("Not the method as published")
        expect(page.get_by_text("A miss may well be ours")).to_be_visible(visible=is_reconstructed)


def test_a_users_name_stays_text_on_a_single_page(page, tmp_path):
    study = load_study(PAPER)
    value = catalogue().tables["table1"].verdicts[0]._replace(variant=f"{ODD}</script>", reason=ODD, statistic=ODD)
    own = catalogue()._replace(
        prose={"summary": f"{ODD} is *good*: [data](mine.csv), [gone](gone.md), ![far](https://example.invalid/a.png)"},
        pictures=[Caption("my plot", ODD, ODD, [])],
        places={"mine": Place("paper")},
        tables={"mine": Table.of(ODD, [ODD] * 4, [[ODD, value, ODD, Ours("1", "0", "2")]], caption=ODD)},
    )
    png = (study.home.reference.figures / "agreement.png").read_bytes()
    write_page(study, own, {"my plot.png": png}, tmp_path, [(ODD, "mine.csv")])
    page.goto(Path(tmp_path, "index.html").as_uri())
    expect(page.locator("main")).to_contain_text(f"{ODD} is good: data, gone, far")
    assert page.locator("main a[href='mine.csv']").all_inner_texts() == ["data", ODD, "CSV"]
    assert page.locator("img").evaluate("(image) => image.naturalWidth") > 0
    assert page.locator("tbody th, td.short").all_inner_texts() == [ODD, ODD]
    page.locator("a.value").click()
    expect(page.locator("#detail-title")).to_have_text(f"{ODD} · {ODD}")
    expect(page.locator("#why")).to_contain_text(ODD)
    assert not page.locator("b", has_text='&"x').count()
