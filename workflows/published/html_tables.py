"""The tables of a web page, as rows of text."""

import re
from html.parser import HTMLParser
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.published.sheet import TITLE

LARGEST_SPAN = 200
UNSEEN = ("script", "style", "title", "annotation", "annotation-xml")
PARAGRAPHS = ("p", "div", "br", "caption", "figcaption", "header", "li", "h1", "h2", "h3", "h4", "h5", "h6")
SCRIPTS = {"msup": "sup", "msub": "sub"}  # of MathML, whose second child is the script


def is_html(text: str) -> bool:
    return all(re.search(tag, text, re.IGNORECASE) for tag in (r"<table[\s>]", r"<t[dh][\s>]"))


def _span(attributes: dict[str, str | None], name: str) -> int:
    text = (attributes.get(name) or "").strip()
    return min(max(int(text), 1), LARGEST_SPAN) if re.fullmatch("[0-9]{1,9}", text) else 1


class TableParser(HTMLParser):
    """A cell that spans several stands in the first of them, as in a spreadsheet."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self.rows: list[list[str]] = []
        self.paragraphs = [""]  # since the last row
        self.covered: set[tuple[int, int]] = set()  # by a cell of an earlier row or column
        self.column: int | None = None  # of the open cell
        self.in_table = False
        self.is_unseen = False
        self.formula: list[list[str]] = []  # each open element of MathML, and then its children so far

    def _add(self, text: str) -> None:
        if self.column is None:
            self.paragraphs[-1] += text
        else:
            self.rows[-1][self.column] += text

    def end_text(self) -> None:
        """Keep a caption, and the last paragraph before a table, which may say what it holds."""
        texts = [text for each in self.paragraphs if (text := " ".join(each.split()))]
        titles = [index for index, text in enumerate(texts) if TITLE.fullmatch(text)]
        if self.in_table:
            self.rows += [[text] for text in texts]
        elif titles:
            self.rows += [[text] for text in texts[titles[-1] : titles[-1] + 2]]
        else:
            self.rows += [[f"Note: {text}"] for text in dict.fromkeys(texts[:1] + texts[-1:])]
        self.paragraphs = [""]

    def _begin_cell(self, attributes: dict[str, str | None]) -> None:
        row = self.rows[-1]
        here = len(self.rows) - 1
        while (here, len(row)) in self.covered:
            row.append("")
        self.column = len(row)
        row += [""] * _span(attributes, "colspan")
        for below in range(1, _span(attributes, "rowspan")):
            self.covered.update((here + below, column) for column in range(self.column, len(row)))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self.formula or tag == "math":
            if self.formula and len(self.formula[-1]) == 2 and self.formula[-1][0] in SCRIPTS:
                self._add(f"<{SCRIPTS[self.formula[-1][0]]}>")
            self.formula.append([tag])
        if tag in UNSEEN:
            self.is_unseen = True
        elif tag == "table":
            if self.in_table:
                raise InputError(f"{self.path} has a table inside a table; keep only the one with the results")
            self.end_text()
            self.in_table = True
        elif tag == "tr" and self.in_table:
            self.column = None
            self.end_text()
            self.rows.append([])
        elif tag in ("td", "th") and self.in_table and self.rows:
            self._begin_cell(dict(attrs))
        elif tag in ("sup", "sub"):
            self._add(f"<{tag}>")
        elif tag in PARAGRAPHS and self.column is None:
            self.paragraphs.append("")
        elif tag in PARAGRAPHS:
            self._add(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.formula:
            self.formula.pop()
            if self.formula:
                self.formula[-1].append(tag)
        if tag in UNSEEN:
            self.is_unseen = False
        elif tag in ("sup", "sub", *SCRIPTS):
            self._add(f"</{SCRIPTS.get(tag, tag)}>")
        elif tag in ("td", "th", "tr"):
            self.column = None
        elif tag == "table":
            self.column = None
            self.end_text()
            self.in_table = False
            self.covered.clear()

    def handle_data(self, data: str) -> None:
        if not self.is_unseen:
            self._add(data)


def html_rows(text: str, path: Path) -> list[list[str]]:
    parser = TableParser(path)
    parser.feed(text)
    parser.close()
    parser.end_text()
    return parser.rows
