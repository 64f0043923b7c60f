"""Characters make words, and the words of a line make phrases, each of which lies within one cell.

Only positions count. A PDF's own spaces stand inside numbers as often as between them. Gaps are in ems.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from optrepro.workflows.published.markup import plain
from optrepro.workflows.published.numerals import numerals_in, whole_number
from optrepro.workflows.published.pdf.page import UNKNOWN, Box, Glyph

WITHIN_WORD = 0.13
WITHIN_PHRASE = 0.45
WITHIN_SENTENCE = 1.1
SMALLER = 0.9  # a superscript or subscript, against its base
MARKS = re.compile(rf"\^?\(?[-+=≈~†‡*{UNKNOWN}]+\)?")
UNFINISHED = re.compile(r"(\d ?[eE] ?[-+]?|[±×])$|\d ?\([^()]*$")
RAISED_ORDINAL = re.compile(r"(?<=\d)\^(st|nd|rd|th)\b")
SMALL_WORDS = {"a", "and", "are", "as", "by", "for", "in", "is", "of", "on", "that", "the", "to", "we", "with"}


@dataclass(frozen=True)
class Text:
    """A word or a phrase."""

    marked: str  # with <sup> and <sub>
    left: float
    right: float
    base: float
    size: float

    @cached_property
    def text(self) -> str:
        return RAISED_ORDINAL.sub(r"\1", plain(self.marked.replace("</sub><sub>", "")))

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @cached_property
    def is_number(self) -> bool:
        return numerals_in(self.text.rstrip(UNKNOWN)) is not None

    @property
    def is_second_number(self) -> bool:
        """Such as `(0.4)` or `±0.4`, for a deviation that stands under its mean."""
        return not self.is_number and numerals_in(f"0 {self.text.rstrip(UNKNOWN)}") is not None

    def gap_to(self, following: "Text") -> float:
        return (following.left - self.right) / max(self.size, following.size)

    def joined(self, following: "Text", between: str = "") -> "Text":
        right = max(self.right, following.right)
        return Text(
            self.marked + between + following.marked, self.left, right, self.base, max(self.size, following.size)
        )


def _script(glyph: Glyph, host: Glyph, before: Glyph) -> str | None:
    """Whether it is raised or lowered beside its host."""
    is_beside = -host.size < glyph.left - before.right < 0.35 * host.size
    if not is_beside:
        return None
    rise = (host.base - glyph.base) / host.size
    if glyph.size > SMALLER * host.size:  # in tiny type, an index is no smaller than its letter
        touches = abs(glyph.left - before.right) < WITHIN_WORD * host.size
        return "sub" if touches and host.text.isalpha() and glyph.text.isdigit() and -0.5 < rise < -0.2 else None
    if 0.1 < rise < 0.7 or (abs(rise) <= 0.05 and (host.text + glyph.text).isdigit()):  # some rises do not show
        return "sup"
    return "sub" if -0.5 < rise < -0.05 else None


def words_of(glyphs: Iterable[Glyph]) -> list[Text]:
    words: list[Text] = []
    host = before = Glyph("", 0, 0, 0, 0)
    drawn = set()
    for glyph in glyphs:
        place = (glyph.text, round(glyph.left), round(glyph.base))
        is_twice = (
            glyph.text == before.text
            and abs(glyph.left - before.left) + abs(glyph.base - before.base) < 0.1 * glyph.size
        )
        if place in drawn or is_twice:  # to look bold
            continue
        drawn.add(place)
        if script := _script(glyph, host, before):
            words[-1] = words[-1].joined(Text(f"<{script}>{glyph.text}</{script}>", *glyph[1:]))
        else:
            word = Text(*glyph)
            is_level = words and abs(glyph.base - words[-1].base) < 0.2 * glyph.size
            if is_level and -0.5 < words[-1].gap_to(word) < WITHIN_WORD:
                words[-1] = words[-1].joined(word)
            else:
                words.append(word)
            host = glyph
        before = glyph
    return words


def sideways_labels(chars: Iterable[tuple[str, Box]]) -> list[Text]:
    """Each as if it were upright, at its own middle."""
    found: list[tuple[str, Box]] = []
    for text, box in chars:
        size = box.right - box.left
        before, last = found[-1] if found else ("", box)
        gap = max(box.top - last.bottom, last.top - box.bottom) / size
        if before and box.left < last.right - 0.3 * size and last.left < box.right - 0.3 * size and gap < WITHIN_PHRASE:
            whole = Box(last.left, last.right, min(last.top, box.top), max(last.bottom, box.bottom))
            found[-1] = (before + " " * (gap > WITHIN_WORD) + text, whole)
        else:
            found.append((text, box))
    return [
        Text(
            text, box.left, box.right, (box.top + box.bottom) / 2 + 0.35 * (box.right - box.left), box.right - box.left
        )
        for text, box in found
    ]


def _is_measured(text: Text) -> bool:
    """A number such as 0.5, which no name has in it."""
    return text.is_number and not text.text.isdigit()


def _belong_together(phrase: Text, word: Text, following: Text | None) -> bool:
    gap = phrase.gap_to(word)
    if UNFINISHED.search(phrase.text) and re.match(rf"[-+±\d(.{UNKNOWN}]", phrase.text):
        return gap < 1.5
    if not phrase.is_number:
        return gap < WITHIN_PHRASE and (not _is_measured(word) or not phrase.text[-1:].isalnum())
    if MARKS.fullmatch(word.text):  # or the sign of the next number, if that is nearer
        return gap < 0.8 and not (following and word.gap_to(following) < min(gap, WITHIN_PHRASE))
    if re.match(r"±|\( ?[-±\d]", word.text):
        return len(numerals_in(phrase.text) or ()) == 1
    if re.match(r"[×%]|[eE]([-+\d]|$)", word.text):
        return gap < 0.8
    if word.is_number:
        return gap < 0.3 and re.match(r"\d{3}\b", word.text) is not None and whole_number(phrase.text) is not None
    return gap < WITHIN_PHRASE and not _is_measured(phrase)


@dataclass(frozen=True)
class TextLine:
    words: Sequence[Text]

    @property
    def base(self) -> float:
        return self.words[0].base

    @cached_property
    def size(self) -> float:
        return sorted(word.size for word in self.words)[len(self.words) // 2]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def phrases(self) -> list[Text]:
        phrases = [self.words[0]]
        for word, following in pairwise([*self.words[1:], None]):
            assert word is not None
            if not _belong_together(phrases[-1], word, following):
                phrases.append(word)
                continue
            lacks_sign = re.search(r"\d[eE]$", phrases[-1].text) and word.text[:1].isdigit()
            phrases[-1] = phrases[-1].joined(word, UNKNOWN if lacks_sign else " ")
        return phrases

    @cached_property
    def stretches(self) -> list[list[Text]]:
        """Its words, parted where they are too far apart for one sentence."""
        stretches = [[self.words[0]]]
        for before, word in pairwise(self.words):
            if before.gap_to(word) > WITHIN_SENTENCE:
                stretches.append([])
            stretches[-1].append(word)
        return stretches

    @cached_property
    def is_prose(self) -> bool:
        for stretch in self.stretches:
            words = [word.text.lower() for word in stretch if re.search(r"[^\W\d]{2}|^a$", word.text)]
            if len(words) >= max(6, len(stretch) / 2) and SMALL_WORDS.intersection(words):
                return True
        return False

    @cached_property
    def numbers(self) -> list[Text]:
        return [] if self.is_prose else [phrase for phrase in self.phrases if phrase.is_number]

    @property
    def may_hold_results(self) -> bool:
        """More lenient than `is_row`, for lines that must not be lost in silence."""
        numbers = [phrase for phrase in self.phrases if phrase.is_number or phrase.is_second_number]
        if numbers == self.phrases[:1] and len(self.phrases) > 1:  # the title of a section, such as 5.4 Results
            return False
        return not self.is_prose and (len(numbers) > 1 or any(re.search(r"\d[.eE]", each.text) for each in numbers))

    @property
    def is_row(self) -> bool:
        return len(self.phrases) > 1 and len(self.numbers) >= len(self.phrases) / 3


def lines_of(words: Iterable[Text]) -> list[TextLine]:
    levels: list[list[Text]] = []
    for word in sorted(words, key=lambda word: word.base):
        if levels and word.base - levels[-1][0].base < 0.3 * word.size:
            levels[-1].append(word)
        else:
            levels.append([word])
    lines = []
    for level in levels:
        whole: list[Text] = []
        for word in sorted(level, key=lambda word: word.left):
            if whole and whole[-1].gap_to(word) < WITHIN_WORD and not (whole[-1].is_number and _is_measured(word)):
                whole[-1] = whole[-1].joined(word)
            else:
                whole.append(word)
        lines.append(TextLine(whole))
    return lines
