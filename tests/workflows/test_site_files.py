"""What `optrepro site` writes, and what it refuses."""

import dataclasses
import json
import re
import shlex
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

from optrepro.common.validation import InputError
from optrepro.tools.commands.main import main
from optrepro.workflows.files import FORMAT, Stored, write_file
from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.reports.page import FigureSection, Folded, Heading, Page, TableSection
from optrepro.workflows.reports.pages.catalogue import shipped
from optrepro.workflows.reports.site import libraries
from optrepro.workflows.reports.site.html_page import SIGNATURE
from optrepro.workflows.reports.site.prose import Prose
from optrepro.workflows.reports.site.value_details import rerun_commands
from optrepro.workflows.reports.site.whole_site import write_site
from optrepro.workflows.reports.tables.table import Ours, Table
from optrepro.workflows.study.loader import PAPERS, load_study
from optrepro.workflows.verdicts.quantities import Samples

pytestmark = pytest.mark.xdist_group("site")

SMALL = "hansen2011"


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.ids = [], []
        text = path.read_text(encoding="utf-8")
        self.data = json.loads(re.search('id="optrepro-data">(.*)</script>', text)[1])
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.links += [value for name, value in attrs if name in ("href", "src")]
        self.ids += [value for name, value in attrs if name == "id"]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_index_and_each_page_on_a_paper_say_who_transcribed_it_and_how_to_correct_it(site):
    for path in [site / "index.html", *(page for paper in PAPERS for page in (site / paper).glob("*.html"))]:
        text = " ".join(path.read_text(encoding="utf-8").split())
        assert all(words in text for words in ("language model", "been contacted", "open an issue")), path


def test_the_comparison_with_libraries_is_on_the_site(site):
    assert "peers/index.html" in Parsed(site / "index.html").links
    for paper in PAPERS:
        assert f"{paper}/index.html" in Parsed(site / "peers/index.html").links
        assert f"../peers/{paper}/index.html" in Parsed(site / paper / "index.html").links


def test_no_link_is_dead_and_every_verdict_has_one(site):
    pages = {path: Parsed(path) for path in site.rglob("*.html")}
    for path, page in pages.items():
        assert len(page.ids) == len(set(page.ids)), path
        others = [value["otherLink"] for value in page.data["values"].values() if "otherLink" in value]
        links = {*page.links, *others, *page.data["elsewhere"].values()}
        for link in (each for each in map(urlsplit, links) if not each.scheme):
            target, name = (path.parent / unquote(link.path)).resolve() if link.path else path, unquote(link.fragment)
            assert target.is_file(), (path, link)
            assert not name or name in pages[target].ids or name in pages[target].data["values"], (path, link)
    for paper in PAPERS:
        data = pages[site / paper / "index.html"].data
        assert {*data["values"], *data["elsewhere"]} >= {v.id for v in shipped(load_study(paper)).judgement.verdicts}


def test_no_two_downloads_have_one_name(site):
    names = [path.name for path in site.rglob("*.*") if path.suffix != ".html"]
    assert "ivorra2015-table1.tex" in names
    assert len(names) == len(set(names))


@pytest.mark.parametrize(
    ("markdown", "html"),
    [
        ("[a](more.md)", '<a href="more.html">a</a>'),
        ("[a](./more.md#part) [b](#here)", '<a href="more.html#part">a</a> <a href="#here">b</a>'),
        ("[a](../README.md)", '<a href="../index.html">a</a>'),
        ("[a](https://example.invalid/)", '<a href="https://example.invalid/">a</a>'),
        ("[*a*](gone.md) [b](more.md)", '<em>a</em> <a href="more.html">b</a>'),
        ("![a](https://example.invalid/a.png)", "a"),
        ("<i>a</i>", "&lt;i&gt;a&lt;/i&gt;"),
    ],
)
def test_a_link_in_prose_leads_to_the_sites_page_or_becomes_text(markdown, html):
    targets = {"README.md": "index.html", "p/more.md": "p/more.html"}
    assert Prose(targets, "p", set())(markdown) == f"<p>{html}</p>\n"


def test_a_heading_has_the_id_that_github_gives_it():
    html = Prose({}, "", set())("## What *we* found (2015)\n\n## What we found 2015")
    assert re.findall('id="(.*?)"', html) == ["what-we-found-2015", "what-we-found-2015-1"]


def test_a_stored_page_comes_back_without_the_papers_own_tables(tmp_path):
    table = TableSection("ranks", Table.of("ranks", ["name", "rank"], [["a", Ours("1", "1", "2", 15)]]), "full")
    kept = ["**Found.**", Heading("More", 3), FigureSection("ecdf", "Runtimes", "All."), Folded("Tests", [table])]
    judged = TableSection("claims", shipped(load_study(SMALL)).tables["claims"])
    write_file(tmp_path / libraries.FILE, libraries.page_json(Page("A title", [*kept, judged])))
    assert page_markdown(libraries.stored_page(tmp_path)) == page_markdown(Page("A title", kept))


@pytest.mark.parametrize("paper", PAPERS)
def test_a_command_names_the_cell_that_was_run_under_each_reading(paper):
    """The random numbers follow from the cell's name, which holds its reading."""
    study = load_study(paper)
    catalogue = shipped(study)._replace(seed=7)
    for verdict in catalogue.judgement.verdicts:
        runs = []
        for command, key in zip(rerun_commands(study, catalogue, verdict), verdict.cells, strict=True):
            words = shlex.split(command)
            flags = dict(zip(words[5::2], words[6::2], strict=True))
            cell = study.index[*words[3:5], study.reading_named(flags.get("--reading", "default"))]
            assert cell.key == Samples(study, {}, verdict.reading).cell(*key).key
            assert flags["--seed"] == "7"
            runs.append(int(flags.get("--runs", cell.runs)))
        assert min(runs, default=0) == verdict.runs


def test_a_second_run_writes_the_same_and_leaves_other_files(tmp_path):
    (tmp_path / SMALL).mkdir()
    mine = {tmp_path / "notes.html": b"mine", tmp_path / SMALL / "mine.csv": b"mine"}
    for path, content in mine.items():
        path.write_bytes(content)
    assert main(["site", SMALL, "--out", str(tmp_path)]) == 0
    first = contents(tmp_path)
    assert main(["site", SMALL, "--out", str(tmp_path)]) == 0
    assert contents(tmp_path) == first
    assert mine.items() < first.items()


@pytest.mark.parametrize(
    ("paper", "taken", "message"),
    [
        ("hansen2012", "mine", "nearest: hansen2011"),
        (SMALL, "out", "is a file, and a folder must go there"),
        (SMALL, f"out/{SMALL}", "is a file, and a folder must go there"),
        (SMALL, "out/index.html/mine", "is a folder, and a file must go there"),
        (SMALL, "out/index.html", "was not written by optrepro"),
        (SMALL, "out/verdicts.csv", "was not written by optrepro"),
        (SMALL, f"out/{SMALL}/{SMALL}-claims.tex", "was not written by optrepro"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(tmp_path, capsys, paper, taken, message):
    (tmp_path / taken).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / taken).write_bytes(b"mine")
    assert main(["site", paper, "--out", str(tmp_path / "out")]) == 2
    error = capsys.readouterr().err
    assert message in error
    assert error.count("\n") == 1
    assert contents(tmp_path) == {tmp_path / taken: b"mine"}


def test_the_site_of_an_earlier_release_is_replaced_but_not_a_users_file_in_it(tmp_path):
    write_file(tmp_path / "index.html", SIGNATURE)
    write_file(tmp_path / "verdicts.csv", "mine")
    assert main(["site", SMALL, "--out", str(tmp_path)]) == 2
    write_file(tmp_path / "verdicts.csv", "paper,table,problem\n")
    assert main(["site", SMALL, "--out", str(tmp_path)]) == 0
    assert SMALL in (tmp_path / "verdicts.csv").read_text(encoding="utf-8")


def test_damaged_results_and_a_name_given_twice_are_refused(tmp_path):
    study, stored = load_study(SMALL), Stored(tmp_path / "results", SMALL)
    stored.tables.parent.mkdir(parents=True)
    stored.tables.write_bytes(study.home.reference.tables.read_bytes()[:100])
    with pytest.raises(InputError, match="is damaged"):
        write_site([(study, stored)], tmp_path / "out")
    with pytest.raises(InputError, match="two of these papers are called"):
        write_site([(study, study.home.reference)] * 2, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_name_in_a_papers_declaration_stays_text(tmp_path):
    study = load_study(SMALL)
    odd = dataclasses.replace(study, subject='<b>&"x', source=study.source._replace(short='<b>&"x', title='<b>&"x'))
    write_site([(odd, study.home.reference)], tmp_path)
    for path in tmp_path.rglob("*.html"):
        text = path.read_text(encoding="utf-8")
        assert "&lt;b&gt;&amp;&#34;x" in text
        assert '<b>&"x' not in text


def test_a_stored_search_gets_a_page(tmp_path):
    study, stored = load_study(SMALL), Stored(tmp_path / "reference", SMALL)
    reading = {"fitted": 0.5, "held_out": 0.625, "other_seed": 0.75, "choices": {}, "tried": 1, "worths": []}
    family = {"fitted": ["a"], "held_out": ["b"], "runs": [2], "combinations": 4, "claims": {}}
    family["readings"] = dict.fromkeys(("plainest", "text", "free"), reading)
    write_file(stored.search, json.dumps({"format": FORMAT, "seeds": [2, 3], "families": {"all": family}}))
    searched = dataclasses.replace(study, home=study.home._replace(reference=stored))
    write_site([(searched, study.home.reference)], tmp_path)
    page = tmp_path / SMALL / "search.html"
    assert ">0.625</td>" in page.read_text(encoding="utf-8")
    assert {"index.html", "choices.html"} <= set(Parsed(page).links)
    assert "search.html" in Parsed(page.with_name("index.html")).links
