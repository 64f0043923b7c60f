"""Markdown that reads well on a code host."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence

from optrepro.workflows.reports.tables import captions
from optrepro.workflows.reports.tables.methods import CHANGED
from optrepro.workflows.reports.tables.views import RERUN, Column, Grid, Text

MOST_COLUMNS = 9  # that a code host shows without scrolling


def escape(text: str) -> str:
    """Text stays text: nothing in it starts a cell, emphasis, a link, mathematics or HTML."""
    special = r"[\\`*|$~]|<(?=[A-Za-z/!?])|&(?=#?\w+;)|\](?=\()|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(special, r"\\\g<0>", " ".join(text.split()))


def with_citations(caption: str) -> str:
    """In Pandoc's notation."""
    return captions.with_citations(caption, escape, lambda key: f" [@{key}]")


def grid(headers: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[bool] = ()) -> str:
    """A table of cells that are Markdown already. Nothing is padded, so a diff shows only the rows that moved."""
    rule = ["--:" if j < len(right) and right[j] else "---" for j in range(len(headers))]
    return "\n".join(f"|{'|'.join(cell or ' ' for cell in row)}|" for row in (headers, rule, *rows))


def _header(column: Column, ours: str) -> str:
    """The mark of a changed method goes with our numbers, and not with the paper's."""
    name = column.head.removesuffix(CHANGED)
    if column.sub == "paper":
        return f"{name}: paper" if name else "paper"
    if column.sub == "ours":
        return ours if name == column.head else f"{column.head}: {ours}"
    return column.head


def grids_markdown(shown: Sequence[Grid], ours: str = RERUN) -> str:
    """`ours` heads our numbers where they stand beside the paper's."""
    parts = []
    for title, columns, rows, _ in shown:
        if title:
            parts.append(f"*{escape(title)}*")
        headers = [escape(_header(column, ours)) for column in columns]
        cells = [[escape(f"{cell.text} {cell.mark}") for cell in row] for row in rows]
        parts.append(grid(headers, cells, [column.right for column in columns]))
    return "\n\n".join(parts)


def _bold(cell: Text) -> str:
    text = f"**{escape(cell.text)}**" if cell.text else ""
    return f"{text}&nbsp;{escape(cell.mark)}" if cell.mark else text


def _stacked(wide: Grid) -> str:
    """Each of our numbers under the paper's, in one cell. That halves the width, and keeps the paper's layout."""
    names = range(wide.keys)
    values = [j for j in range(wide.keys, len(wide.columns)) if wide.columns[j].sub != "paper"]
    rows = []
    for row in wide.rows:
        theirs = [escape(row[j - 1].text) if wide.columns[j].sub else "" for j in values]
        ours = [_bold(row[j]) for j in values]
        lines = [line for line in (["paper", *theirs], [f"**{RERUN}**", *ours]) if any(line[1:])] or [["", *ours]]
        rows.append([*(escape(row[j].text) for j in names), *map("<br>".join, zip(*lines, strict=True))])
    heads = [escape(column.head) for column in wide.columns]
    headers = [*(heads[j] for j in names), "", *(heads[j] for j in values)]
    body = grid(headers, rows, [j > wide.keys for j in range(len(headers))])
    return f"*{escape(wide.title)}*\n\n{body}" if wide.title else body


def _pieces(wide: Grid, most: int) -> Iterator[Grid]:
    """Grids of about equal width, with at most `most` headings each, and all with the names of the rows."""
    starts = [j for j in range(wide.keys, len(wide.columns)) if wide.columns[j].sub != "ours"]
    size = math.ceil(len(starts) / math.ceil(len(starts) / most))
    for start, end in itertools.pairwise([*starts[::size], len(wide.columns)]):
        kept = [*range(wide.keys), *range(start, end)]
        yield wide._replace(columns=[wide.columns[j] for j in kept], rows=[[row[j] for j in kept] for row in wide.rows])


def narrow_markdown(shown: Sequence[Grid]) -> str:
    """For a page on a code host. A table that is too wide for it has its pairs stacked, and is split if need be."""
    if all(len(each.columns) <= MOST_COLUMNS for each in shown):
        return grids_markdown(shown)
    parts = []
    for each in shown:
        room = max(MOST_COLUMNS - each.keys, 3)
        if any(column.sub for column in each.columns):
            parts += [_stacked(piece) for piece in _pieces(each, room - 1)]
        else:
            parts.append(grids_markdown(list(_pieces(each, room))))
    return "\n\n".join(parts)


def fill(text: str, parts: Mapping[str, str]) -> str:
    """Rewrite the named parts of a document. Each stands between `<!-- generated: NAME -->` and `<!-- end -->`."""

    def part(match: re.Match[str]) -> str:
        return f"<!-- generated: {match[1]} -->\n{parts[match[1]]}\n<!-- end -->" if match[1] in parts else match[0]

    return re.sub(r"<!-- generated: (\S+) -->.*?<!-- end -->", part, text, flags=re.DOTALL)
