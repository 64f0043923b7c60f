"""Finds a table in a PDF by the number in its caption, and makes a sheet of it."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from optrepro.common.validation import InputError
from optrepro.workflows.published.pdf.grid import Grid, blocks_of
from optrepro.workflows.published.pdf.page import Box, Page, views_of
from optrepro.workflows.published.pdf.region import CAPTION, CONTINUED, Caption, Layout, Region
from optrepro.workflows.published.record import some
from optrepro.workflows.published.sheet import Sheet, is_same_number, sheet_of

MENTION = re.compile(r"(?:TABLE|Table|Tab\.)\s*([A-Z]?\.?\d+(?:\.\d+)*[a-z]?|[IVXL]+)")
TYPE_IT = "type its values into a spreadsheet or a text file"


def _page_texts(path: Path) -> list[str]:
    """pdfplumber's own renderer finds the few pages to look at, in a hundredth of the time."""
    import pypdfium2

    document = pypdfium2.PdfDocument(path)
    try:
        return [page.get_textpage().get_text_range() for page in document]
    finally:
        document.close()


def _only_number(texts: list[str], number: str | None, path: Path) -> str:
    if not any(text.strip() for text in texts):
        raise InputError(f"{path} has no text, only pictures of its pages; {TYPE_IT}")
    present = [found[1] for text in texts for line in text.splitlines() if (found := CAPTION.match(line.strip()))]
    if number is not None:
        return number
    if len(set(present)) == 1:
        return present[0]
    if not present:
        raise InputError(f"{path} has no caption such as Table 1, by which to find a table; copy it into a text file")
    raise InputError(f"{path} has the tables {some(present, 30)}; say which to read, as in --table {present[0]}")


def _pieces(document: Any, texts: list[str], number: str) -> Iterator[tuple[Page, Caption, Region]]:
    for index, text in enumerate(texts):
        if any(is_same_number(found[1], number) for found in MENTION.finditer(text)):
            for page in views_of(document.pages[index]):
                layout = Layout(page)
                for caption in layout.captions:
                    if is_same_number(caption.number, number):
                        yield page, caption, layout.region_of(caption)
            document.pages[index].close()


def _frame(region: Region) -> Box:
    words = [word for line in region.lines for word in line.words]
    left, right = min(word.left for word in words), max(word.right for word in words)
    return Box(left, right, region.lines[0].base - region.lines[0].size, region.lines[-1].base)


def _is_scanned(page: Page, region: Region) -> bool:
    """Text that lies on a picture was recognised by a program, whose digits cannot be trusted."""
    frame = _frame(region)
    return any(
        box.left <= frame.left and frame.right <= box.right and box.top <= frame.top and frame.bottom <= box.bottom
        for box in page.images
    )


def _turned_text(page: Page, region: Region) -> str:
    frame = _frame(region)
    return "".join(
        glyph.text
        for glyph in page.turned
        if frame.left - 2.5 * region.lines[0].size < glyph.left < frame.right and frame.top < glyph.base < frame.bottom
    )


class Table:
    """Gathers the blocks of one page or of several."""

    def __init__(self, title: str) -> None:
        self.rows = [[title]]
        self.notes: list[str] = []
        self.headings: list[list[str]] = []  # of the last block
        self.first_row: list[str] = []

    def add(self, page: Page, region: Region) -> None:
        if _is_scanned(page, region):
            raise InputError("it is a picture, whose text was recognised by a program and may have wrong digits")
        if turned := _turned_text(page, region):
            if re.search(r"\d", turned):
                raise InputError(f"it has labels that are turned sideways ({turned[:30]})")
            self.notes.append(f"Nothing is taken from the sideways labels {turned[:60]}.")
        for lines in blocks_of(region.lines):
            grid = Grid(*lines, page.rules)
            headings, body = grid.heading_rows(), grid.body_rows(self.first_row)
            self.rows += body if headings == self.headings else headings + body
            self.headings = headings
            self.first_row = self.first_row or body[0]
            self.notes += grid.notes
        if region.notes:
            self.rows.append([f"Note: {' '.join(region.notes)}"])


def _sheet(pieces: list[tuple[Page, Caption, Region]], number: str, path: Path) -> Sheet:
    if not pieces:
        raise InputError(f"{path} has no caption Table {number}; without --table, its tables are listed")
    filled = [(page, caption, region) for page, caption, region in pieces if blocks_of(region.lines)]
    if not filled:
        page, caption, _ = pieces[0]
        size = caption.words[0].size
        near = [
            box for box in page.images + page.drawings if box.top - 15 * size < caption.base < box.bottom + 5 * size
        ]
        is_picture = len(near) > 100 or any(box.bottom - box.top > 4 * size for box in near)
        cause = "is a picture, with no text" if is_picture else "has no rows of numbers under its caption"
        raise InputError(f"Table {caption.number} on page {page.number} of {path} {cause}; {TYPE_IT}")
    first_page, caption, first = filled[0]
    table = Table(f"Table {caption.number}: {first.caption}")
    pages: list[int] = []
    for page, _, region in filled:
        if pages and not CONTINUED.search(region.caption):
            table.notes.append(f"Page {page.number} has a Table {caption.number} too, which is not read.")
            continue
        try:
            table.add(page, region)
        except InputError as error:
            raise InputError(
                f"Table {caption.number} on page {page.number} of {path} is not read: {error}; {TYPE_IT}"
            ) from None
        pages.append(page.number)
    where = f"page {first_page.number}" if len(set(pages)) == 1 else f"pages {some(pages)}"
    return sheet_of(table.rows)._replace(notes=(f"Table {caption.number} is read from {where}.", *table.notes))


def read_pdf(path: Path, number: str | None) -> Sheet:
    try:
        import pdfplumber
    except ImportError:
        raise InputError(f"{path} is a PDF, and reading one needs pdfplumber: pip install pdfplumber") from None
    logging.getLogger("pdfminer").setLevel(logging.ERROR)  # it warns of every odd font
    try:
        texts = _page_texts(path)
        number = _only_number(texts, number, path)
        with pdfplumber.open(path) as document:
            pieces = list(_pieces(document, texts, number))
    except InputError:
        raise
    except Exception as error:  # both libraries pass on whatever a damaged or locked file causes
        raise InputError(f"{path} is not a readable PDF ({error})") from None
    return _sheet(pieces, number, path)
