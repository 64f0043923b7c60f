"""The four papers' pages and the README, as a stranger meets them."""

import re
from functools import cache
from pathlib import Path

import pytest

from optrepro.workflows.files import FORMAT, Stored
from optrepro.workflows.reports.markdown_page import page_markdown
from optrepro.workflows.reports.page import FigureSection, TableSection
from optrepro.workflows.reports.pages.catalogue import Catalogue, shipped
from optrepro.workflows.reports.pages.paper_pages import study_pages
from optrepro.workflows.reports.tables.markdown import MOST_COLUMNS, escape
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study

ROOT = Path(__file__).parents[2]


@cache
def catalogue(name):
    return shipped(load_study(name))


@cache
def pages(name):
    return {page.name: page for page in study_pages(load_study(name), catalogue(name))}


@cache
def texts(name):
    return {file: page_markdown(page) for file, page in pages(name).items()}


def seen(markdown):
    """Without code, tags and the targets of links."""
    return re.sub(r"`[^`]*`|\]\([^)]*\)|</?[a-z!][^>]*>", " ", markdown)


@pytest.mark.parametrize("name", SHIPPED)
def test_the_first_table_or_figure_comes_within_200_words(name):
    opening = re.split(r"^(?:\||!\[)", texts(name)["README"], maxsplit=1, flags=re.MULTILINE)[0]
    assert escape(load_study(name).subject)[1:] in opening
    assert catalogue(name).prose["finding"] in opening
    assert len([word for word in seen(opening).split() if re.search(r"\w", word)]) <= 200


@pytest.mark.parametrize("name", PAPERS)
def test_the_front_page_shows_the_described_version_and_each_table_has_one_sentence_of_verdict(name):
    study = load_study(name)
    tables = pages(name)["README"].tables
    assert {each.reading for section in tables for each in section.table.verdicts} == {study.leading}
    for section in tables:
        assert section.cite == f"{name}/{section.name}" and not section.name.endswith("-fitted")
        if section.table.verdicts:
            assert re.fullmatch(r"\*\*(?:(?!\. ).)*\.\*\*", section.verdict.split("\n\n")[0])


@pytest.mark.parametrize("name", SHIPPED)
def test_no_table_figure_or_reservation_is_lost(name):
    stored = catalogue(name)
    sections = [each for page in pages(name).values() for each in (*page.tables, *page.figures)]
    filled = {name: table for name, table in stored.tables.items() if table.blocks[0].rows}
    assert {each.name for each in sections if isinstance(each, TableSection)} == filled.keys()
    assert {each.name for each in sections if isinstance(each, FigureSection)} == {
        each.name for each in stored.pictures
    }
    everything = "\n".join(texts(name).values())
    for part, prose in stored.prose.items():
        assert part == "headline" or prose in everything, part
    for table in filled.values():
        assert all(escape(text) in everything for text in (table.caption, table.terms, table.note)), table.title
    assert all(escape(each.why) in everything for each in stored.unjudged)


@pytest.mark.parametrize("name", SHIPPED)
def test_the_notes_on_changed_methods_stand_on_one_page(name):
    assert sum("Not the method as published" in text for text in texts(name).values()) <= 1


@pytest.mark.parametrize("name", SHIPPED)
def test_every_link_between_the_pages_leads_somewhere_and_every_page_is_linked(name):
    linked = set()
    for file, text in texts(name).items():
        for page, anchor in re.findall(r"\]\((?:([\w-]+)\.md)?(?:#([\w-]+))?\)", text):
            linked.add(page)
            assert not anchor or f'<a id="{anchor}">' in texts(name)[page or file], (file, anchor)
    assert linked | {"", "README"} == {"", *texts(name)}


@pytest.mark.parametrize("name", SHIPPED)
def test_no_table_is_too_wide_for_a_code_host(name):
    for file, text in texts(name).items():
        widths = [line.count("|") - 1 for line in text.splitlines() if line.startswith("|--")]
        assert max(widths, default=0) <= MOST_COLUMNS, file


@pytest.mark.parametrize("name", SHIPPED)
def test_a_reader_meets_none_of_our_own_words(name):
    ours = r"as\\?_written|\b(?:readings?|cells?|digest|guests?)\b|a choice of ours decides|could see an error"
    for file, text in texts(name).items():
        assert not re.findall(f".{{0,30}}(?:{ours}).{{0,30}}", seen(text), re.IGNORECASE), file
        assert not re.search(r"`(default|as_written|textbook)`|\|(default|textbook)\|", text), file


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_catalogue_of_each_released_format_gives_pages(version):
    study = load_study("hansen2011")
    stored = Catalogue.of(study, Stored(ROOT / "tests" / "stored" / f"v{version}", study.name))
    found = study_pages(study, stored)
    assert {each.name for page in found for each in page.tables} >= stored.tables.keys() - {"whole_tables"}
    assert "|about 20" in page_markdown(found[0])


def test_the_readmes_first_screen_has_a_figure_a_table_each_paper_and_the_commands():
    screen = (ROOT / "README.md").read_text(encoding="utf-8").split("\n## ")[0]
    assert screen.count("![") == screen.count("\n|---") == 1 and "make reproduce" in screen
    for name in PAPERS:
        headline = catalogue(name).prose["headline"]
        assert headline in screen and len(headline.split()) <= 35
    assert len(seen(re.sub(r"^\|.*", "", screen, flags=re.MULTILINE)).split()) <= 330
