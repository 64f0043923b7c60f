"""Finds a table in a PDF by the number in its caption, and makes a sheet of it."""

import logging
import re
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.published.labels import key_word
from optrepro.workflows.published.pdf.grid import Grid, blocks_of
from optrepro.workflows.published.pdf.lines import Text, TextLine, sideways_labels
from optrepro.workflows.published.pdf.page import Box, Page, views_of
from optrepro.workflows.published.pdf.region import CONTINUED, Caption, Layout, Region
from optrepro.workflows.published.record import some
from optrepro.workflows.published.sheet import Sheet, in_digits, is_same_number, sheet_of

MENTION = re.compile(r"(?:TABLE|Table|Tab\.) ?([A-Z]?\d+(?:\.\d+)*|[IVXL]+\b)")
FOOTER = 80  # characters, at most
TYPE_IT = "type its values into a spreadsheet or a text file"


class Piece(NamedTuple):
    """The part of a table that is on one page."""

    page: Page
    caption: Caption
    region: Region
    neighbours: list[TextLine]  # lines of numbers next to it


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
    mentioned = {each for text in texts for each in MENTION.findall(text)}
    present = sorted(mentioned, key=lambda each: in_digits(each).zfill(4))
    if number is not None:
        return number
    if len(present) == 1:
        return present[0]
    if not present:
        raise InputError(
            f"{path} seems to have no caption such as Table 1; give --table, or copy the table into a text file"
        )
    raise InputError(f"{path} has the tables {some(present, 30)}; say which to read, as in --table {present[0]}")


def _mentions(text: str, number: str) -> bool:
    """Whatever spaces the quick text has or lacks."""
    following = re.findall(r"tab(?:le|\.)(?=(.{1,7}))", "".join(text.lower().split()))
    return any(is_same_number(each[:length], number) for each in following for length in range(1, 8))


def _ends_with_page(page: Page, region: Region) -> bool:
    if not region.lines:
        return False
    return sum(glyph.base > region.lines[-1].base + glyph.size for glyph in page.glyphs) < FOOTER


def _pieces(document: Any, texts: list[str], number: str) -> list[Piece]:
    """Each caption with this number, and each page that goes on with its rows."""
    pieces: list[Piece] = []
    for index, text in enumerate(texts):
        last = pieces[-1] if pieces else None
        is_open = last is not None and last.page.number == index and _ends_with_page(last.page, last.region)
        if not (is_open or _mentions(text, number)):
            continue
        for page in views_of(document.pages[index]):
            layout = Layout(page)
            if last and is_open and (rest := layout.continuation_of(last.region)):
                pieces.append(Piece(page, last.caption, rest, layout.numbers_next_to(rest)))
            for caption in layout.captions:
                if is_same_number(caption.number, number):
                    region = layout.region_of(caption)
                    pieces.append(Piece(page, caption, region, layout.numbers_next_to(region)))
        document.pages[index].close()
    return pieces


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


def _sideways(page: Page, region: Region) -> list[Text]:
    frame = _frame(region)
    left = frame.left - 3 * region.lines[0].size
    inside = [
        (text, box)
        for text, box in page.sideways
        if left < box.left < frame.right and frame.top < box.top < frame.bottom
    ]
    return [label for label in sideways_labels(inside) if not key_word(label.text)]


def _unread_notes(piece: Piece) -> list[str]:
    """Names every line of numbers, in the table's region or next to it, that is in none of its blocks."""
    read = [line for headings, body in blocks_of(piece.region.lines) for line in (*headings, *body)]
    unread = [line for line in piece.region.lines if line not in read and line.may_hold_results]
    texts = [repr(line.text) for line in sorted(unread + piece.neighbours, key=lambda line: line.base)]
    if not texts:
        return []
    return [f"These lines of numbers next to the table, on page {piece.page.number}, are not read: {some(texts, 4)}."]


def _plain_rows(page: Page, region: Region) -> list[list[str]]:
    grids = [Grid(headings, body, [], page.rules) for headings, body in blocks_of(region.lines)]
    return [row for grid in grids for row in grid.plain_rows()]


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
        sideways = _sideways(page, region)
        for heading_lines, body_lines in blocks_of(region.lines):
            own = [
                label
                for label in sideways
                if body_lines[0].base - label.size < label.base < body_lines[-1].base + label.size
            ]
            sideways = [label for label in sideways if label not in own]
            grid = Grid(heading_lines, body_lines, own, page.rules)
            headings, body = grid.heading_rows(), grid.body_rows(self.first_row)
            if self.headings and not headings:  # its outer labels may all be on the page before
                body = [[""] * (len(self.headings[-1]) - len(row)) + row if len(row) > 1 else row for row in body]
            self.rows += body if headings == self.headings else headings + body
            self.headings = headings or self.headings
            self.first_row = self.first_row or body[0]
            self.notes += grid.notes
        if sideways:
            raise InputError(
                f"it has headings that are turned sideways ({some([label.text for label in sideways], 4)})"
            )
        if region.notes:
            self.rows.append([f"Note: {' '.join(region.notes)}"])


def _sheet(pieces: list[Piece], number: str, path: Path) -> Sheet:
    if not pieces:
        raise InputError(f"{path} has no caption Table {number}; without --table, its tables are listed")
    filled = [piece for piece in pieces if blocks_of(piece.region.lines)]
    if not filled:
        page, caption, *_ = pieces[0]
        size = caption.words[0].size
        near = [
            box for box in page.images + page.drawings if box.top - 15 * size < caption.base < box.bottom + 5 * size
        ]
        is_picture = len(near) > 100 or any(box.bottom - box.top > 4 * size for box in near)
        cause = "is a picture, with no text" if is_picture else "has no rows of numbers under its caption"
        raise InputError(f"Table {caption.number} on page {page.number} of {path} {cause}; {TYPE_IT}")
    first_page, caption, first, _ = filled[0]
    table = Table(f"Table {caption.number}: {first.caption}")
    pages: list[int] = []
    refusal = ""
    for piece in filled:
        page, region = piece.page, piece.region
        if pages and not CONTINUED.search(region.caption):
            table.notes.append(f"Page {page.number} has a Table {caption.number} too, which is not read.")
            continue
        rows_before = len(table.rows)
        try:
            table.add(page, region)
        except InputError as error:
            refusal = refusal or f"Table {caption.number} on page {page.number} of {path} is not read: {error}."
            table.rows[rows_before:] = _plain_rows(page, region)
        table.notes += _unread_notes(piece)
        pages.append(page.number)
    last = next(piece for piece in reversed(filled) if piece.page.number == pages[-1])
    if _ends_with_page(last.page, last.region):
        table.notes.append(f"It ends with page {pages[-1]}; no more of it was found on the next.")
    where = f"page {first_page.number}" if len(set(pages)) == 1 else f"pages {some(pages)}"
    advice = (
        f"`optrepro table {path} --table {caption.number} --cells` prints these lines as a CSV, which you can mend."
    )
    return sheet_of(table.rows)._replace(
        advice=advice, notes=(f"Table {caption.number} is read from {where}.", *table.notes), refusal=refusal
    )


def read_pdf(path: Path, number: str | None) -> Sheet:
    try:
        import pdfplumber
    except ImportError:
        raise InputError(f"{path} is a PDF, and reading one needs pdfplumber: pip install 'optrepro[pdf]'") from None
    logging.getLogger("pdfminer").setLevel(logging.ERROR)  # it warns of every odd font
    try:
        texts = _page_texts(path)
        number = _only_number(texts, number, path)
        with pdfplumber.open(path) as document:
            pieces = _pieces(document, texts, number)
    except InputError:
        raise
    except Exception as error:  # both libraries pass on whatever a damaged or locked file causes
        raise InputError(f"{path} is not a readable PDF ({error})") from None
    return _sheet(pieces, number, path)
