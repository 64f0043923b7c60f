"""A table as data: plain text, which each format escapes in its own way."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

MARKS = {"reproduced": "✓", "close": "≈", "not reproduced": "✗", "not judged": "?"}
INFERRED, WIDE = "†", "°"
FLAGS = "† rests on a choice inferred from the published numbers. ° the interval is so wide that agreement says little."
LEGEND = (
    "Each cell has the published value, then ours with its 99% interval and the verdict: ✓ reproduced, ≈ close, ✗ "
    f"not reproduced, ? not judged. {FLAGS}"
)
ABSENT = "–"


class Judged(NamedTuple):
    """A published value beside ours."""

    published: str
    regenerated: str
    low: str
    high: str
    verdict: str
    flags: str = ""

    @property
    def lines(self) -> tuple[str, str]:
        interval = f" [{self.low}, {self.high}]" if self.low else ""
        return (
            self.published or ABSENT,
            f"{self.regenerated or ABSENT}{interval} {MARKS[self.verdict]}{self.flags}",
        )


Entry = str | Judged


class Block(NamedTuple):
    headers: Sequence[str]
    rows: Sequence[Sequence[Entry]]


class Table(NamedTuple):
    title: str
    caption: str
    blocks: Sequence[Block]  # a wide table is split, as in its paper

    @classmethod
    def of(cls, title: str, caption: str, headers: Sequence[str], rows: Sequence[Sequence[Entry]]) -> "Table":
        return cls(title, caption, [Block(headers, rows)])

    @property
    def judged(self) -> bool:
        return any(isinstance(entry, Judged) for block in self.blocks for row in block.rows for entry in row)

    @classmethod
    def from_json(cls, stored: Sequence[Any]) -> "Table":
        title, caption, blocks = stored

        def entry(item: Any) -> Entry:
            return item if isinstance(item, str) else Judged(*item)

        return cls(title, caption, [Block(head, [list(map(entry, row)) for row in rows]) for head, rows in blocks])

    def csv_rows(self) -> list[Sequence[str]]:
        """Plain tables as they are; others with a line for each cell."""
        if not self.judged and len(self.blocks) == 1:
            return [self.blocks[0].headers, *([str(entry) for entry in row] for row in self.blocks[0].rows)]
        lines: list[Sequence[str]] = [["row", "column", *Judged._fields]]
        for headers, rows in self.blocks:
            for label, *entries in rows:
                for column, entry in zip(headers[1:], entries, strict=True):
                    lines.append(
                        [
                            str(label),
                            column,
                            *(Judged("", entry, "", "", "") if isinstance(entry, str) else entry),
                        ]
                    )
        return lines


def number(value: float, digits: int = 3) -> str:
    """To `digits` significant digits, but whole numbers below a million in full. Empty for NaN."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "inf" if value > 0 else "-inf"
    if value == 0:
        return "0"
    if 10 ** (digits - 1) <= abs(value) < 1e7 or (value == round(value) and abs(value) < 1e7):
        return f"{value:.0f}"
    if 1e-3 <= abs(value) < 1e7:
        return f"{value:#.{digits}g}".rstrip(".")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def with_interval(interval: Sequence[float], digits: int = 3) -> str:
    estimate, low, high = (number(each, digits) for each in interval)
    return f"{estimate} [{low}, {high}]" if low else estimate or ABSENT
