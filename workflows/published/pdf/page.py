"""What is on a page, as seen by someone who has turned it to read a table."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from optrepro.common.arrays import Bools
from optrepro.workflows.published.pdf.signs import ABOVE, BELOW, sign_of

Direction = tuple[int, int]  # in which the text runs
DIRECTIONS = ((1, 0), (0, 1), (0, -1))
UNKNOWN = "\N{REPLACEMENT CHARACTER}"
UNNAMED_SIGN = re.compile(r"\(cid:\d+\)|[\x00-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd]|")
TRUSTED = re.compile(r"[-+±×=≈~−–—()\[\].,/*†‡xX]")
MOST_IN_A_FONT_OF_SYMBOLS = 9  # distinct characters on one page
THICKEST_RULE = 2.5  # points
RESOLUTION = 400  # dots per inch
MOST_PIXELS = 40_000_000


class Box(NamedTuple):
    left: float
    right: float
    top: float
    bottom: float


class Glyph(NamedTuple):
    text: str
    left: float
    right: float
    base: float  # grows downwards
    size: float


class Page(NamedTuple):
    number: int
    middle: float
    glyphs: list[Glyph]  # in the order in which they are drawn
    sideways: list[tuple[str, Box]]  # the characters that run in another direction
    rules: list[Box]
    images: list[Box]
    drawings: list[Box]  # curves, which may be the outlines of letters


def _turned(x: float, y: float, direction: Direction) -> tuple[float, float]:
    return x * direction[0] + y * direction[1], x * direction[1] - y * direction[0]


def _box(item: Mapping[str, Any], shift: float, direction: Direction) -> Box:
    across, down = zip(
        *(_turned(item[x] - shift, item[y], direction) for x, y in (("x0", "y0"), ("x1", "y1"))), strict=True
    )
    return Box(min(across), max(across), min(down), max(down))


def _direction_of(char: Mapping[str, Any]) -> Direction | None:
    x, y = char["matrix"][:2]
    return next((each for each in DIRECTIONS if x * each[0] + y * each[1] > 0.999 * np.hypot(x, y)), None)


def _glyph(char: Mapping[str, Any], text: str, shift: float, direction: Direction) -> Glyph:
    box = _box(char, shift, direction)
    x, y = char["matrix"][4:]
    return Glyph(text, box.left, box.right, _turned(x, y, direction)[1], box.bottom - box.top)


class Ink:
    """A picture of the page."""

    def __init__(self, page: Any) -> None:
        resolution = min(RESOLUTION, 72 * (MOST_PIXELS / (page.width * page.height)) ** 0.5)
        self.image = page.to_image(resolution=resolution, antialias=True)
        self.pixels = np.asarray(self.image.original.convert("L"))
        self.shift = page.mediabox[0]

    def of(self, char: Mapping[str, Any], direction: Direction) -> Bools:
        """The character's own part of it, upright."""
        glyph = _glyph(char, "", self.shift, direction)
        columns, rows = [], []
        for across, down in (
            (glyph.left, glyph.base - ABOVE * glyph.size),
            (glyph.right, glyph.base + BELOW * glyph.size),
        ):
            x, y = _turned(across, down, direction)  # turning twice turns back
            top = char["top"] + char["y1"] - y
            columns.append(max(round((x + self.shift - self.image.bbox[0]) * self.image.scale), 0))
            rows.append(max(round((top - self.image.bbox[1]) * self.image.scale), 0))
        part = self.pixels[min(rows) : max(rows), min(columns) : max(columns)] < 170
        return np.rot90(part, -direction[1])


def _texts(page: Any, chars: list[Any]) -> Iterator[str]:
    """Each character's text, or the sign that it shows if its font may be wrong."""
    of_font = defaultdict(set)
    for char in chars:
        of_font[char["fontname"]].add(char["text"])
    ink = None
    for char in chars:
        text = char["text"]
        is_unnamed = UNNAMED_SIGN.fullmatch(text)
        is_in_doubt = len(of_font[char["fontname"]]) <= MOST_IN_A_FONT_OF_SYMBOLS or text in "þ¼:"
        if not is_unnamed and (TRUSTED.fullmatch(text) or not is_in_doubt):
            yield unicodedata.normalize("NFKC", text) if "\ufb00" <= text <= "\ufb06" else text  # a ligature
            continue
        ink = ink or Ink(page)
        picture = ink.of(char, _direction_of(char) or DIRECTIONS[0])
        yield sign_of(picture) or (UNKNOWN if is_unnamed else text)


def views_of(page: Any) -> list[Page]:
    """One for each direction in which some text runs."""
    chars = [char for char in page.chars if char["text"] != " " and _direction_of(char) and char["size"] > 0]
    chars = [char for char in chars if not char["text"].isspace() or UNNAMED_SIGN.fullmatch(char["text"])]
    texts = list(_texts(page, chars))
    directions = [_direction_of(char) for char in chars]
    shift = page.mediabox[0]
    views = []
    for direction in DIRECTIONS:
        if direction not in directions:
            continue
        own: list[Glyph] = []
        sideways: list[tuple[str, Box]] = []
        for char, text, its_direction in zip(chars, texts, directions, strict=True):
            if its_direction == direction:
                own.append(_glyph(char, text, shift, direction))
            else:
                sideways.append((text, _box(char, shift, direction)))
        drawn = [_box(item, shift, direction) for item in (*page.lines, *page.rect_edges, *page.curves, *page.images)]
        rules = [box for box in drawn if min(box.right - box.left, box.bottom - box.top) < THICKEST_RULE]
        images = [_box(item, shift, direction) for item in page.images]
        drawings = [_box(item, shift, direction) for item in page.curves]
        middle = _turned(page.width / 2, page.height / 2, direction)[0]
        views.append(Page(page.page_number, middle, own, sideways, rules, images, drawings))
    return views
