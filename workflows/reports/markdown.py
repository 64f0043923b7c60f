"""Markdown that reads well on a code host."""

import re
from collections.abc import Mapping, Sequence

from tabulate import tabulate

from optrepro.workflows.reports.table import Entry, Judged, Table


def escape(text: str) -> str:
    """Text stays text: nothing in it starts a cell, emphasis, a link, mathematics or HTML."""
    special = r"[\\`*|$~]|<(?=[A-Za-z/!?])|&(?=#?\w+;)|\](?=\()|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(special, r"\\\g<0>", " ".join(text.split()))


def _entry(entry: Entry) -> str:
    if isinstance(entry, Judged):
        published, ours = map(escape, entry.lines)
        return f"**{published}**<br>{ours}"
    return escape(entry)


def grid(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A table of cells that are Markdown already."""
    return tabulate(rows, headers, "github", disable_numparse=True)


def table_markdown(table: Table) -> str:
    blocks = [
        grid([escape(header) for header in headers], [[_entry(entry) for entry in row] for row in rows])
        for headers, rows in table.blocks
    ]
    return "\n\n".join([escape(table.caption), *blocks])


def fill(text: str, parts: Mapping[str, str]) -> str:
    """Rewrite the named parts of a document. Each stands between `<!-- generated: NAME -->` and `<!-- end -->`."""

    def part(match: re.Match[str]) -> str:
        return f"<!-- generated: {match[1]} -->\n{parts[match[1]]}\n<!-- end -->" if match[1] in parts else match[0]

    return re.sub(r"<!-- generated: (\S+) -->.*?<!-- end -->", part, text, flags=re.DOTALL)
