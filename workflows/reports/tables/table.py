"""A table as data. Views choose what is shown of it, and each format escapes its text in its own way."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from optrepro.workflows.reports.tables.numbers import capitalised, number, supported
from optrepro.workflows.verdicts.record import Verdict

Z = 2.576  # standard errors in half of a 99% interval


class Ours(NamedTuple):
    """A number of ours that the paper does not print."""

    value: str
    low: str = ""
    high: str = ""
    runs: int = 0

    @classmethod
    def of(cls, interval: Sequence[float], runs: int, is_rate: bool = False) -> "Ours":
        estimate, low, high = interval
        error = (high - low) / (2 * Z)
        digits = 3
        if 0 < error < math.inf and 0 < abs(estimate) < math.inf:  # enough to tell the ends from the estimate
            digits = min(max(math.ceil(math.log10(abs(estimate) / error) + 1), 3), 5)
        return cls(supported(estimate, error, is_rate), number(low, digits), number(high, digits), runs)


class Theirs(NamedTuple):
    """A number that follows from the paper's own."""

    value: str


class WithDeviation(NamedTuple):
    """Two published values that share a cell, as "mean (sd)"."""

    mean: Verdict
    deviation: Verdict


Entry = str | Ours | Theirs | Verdict | WithDeviation


class Block(NamedTuple):
    headers: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    title: str = ""


class Table(NamedTuple):
    title: str
    blocks: Sequence[Block]  # as the paper splits it
    caption: str = ""  # what a citation cannot do without, in a few words
    note: str = ""  # the rest, for the pages
    label: str = ""  # the paper's own name for it
    keys: int = 1  # the leading columns that name a row
    runs: Sequence[int] = ()  # behind numbers that stand as plain text
    terms: str = ""  # what success means and the budget, in sentences; by default worked out from the cells
    cells: Sequence[Sequence[str]] = ()  # the (problem, variant) behind numbers that are not verdicts
    csv: Sequence[Sequence[str]] = ()  # a header and rows for scripts, if those that were released are not the above

    # `methods.described` fills in the rest.
    changed: Sequence[str] | None = None  # the methods whose names carry a mark; None until it has looked
    changes: str = ""  # the footnote to that mark
    changes_in_brief: str = ""  # the same in a few words, for an export

    @classmethod
    def of(cls, title: str, headers: Sequence[str], rows: Sequence[Sequence[Entry]], **more: Any) -> "Table":
        return cls(title, [Block(headers, rows)], **more)

    @property
    def entries(self) -> Iterator[Entry]:
        """A mean and its deviation count as two."""
        for block in self.blocks:
            for row in block.rows:
                for entry in row:
                    if isinstance(entry, WithDeviation):
                        yield from entry
                    else:
                        yield entry

    @property
    def verdicts(self) -> list[Verdict]:
        return [entry for entry in self.entries if isinstance(entry, Verdict)]

    @property
    def all_runs(self) -> list[int]:
        return sorted({*self.runs, *(each.runs for each in self.entries if isinstance(each, Ours | Verdict))} - {0})

    @property
    def heading(self) -> str:
        return f"{self.label}: {self.title}" if self.label else capitalised(self.title)

    def reworded(self, change: Callable[[str], str]) -> "Table":
        """With a change to each heading and to each entry that is plain text."""

        def changed(row: Sequence[Entry]) -> list[Entry]:
            return [change(entry) if isinstance(entry, str) else entry for entry in row]

        blocks = [
            Block([change(header) for header in headers], [changed(row) for row in rows], change(title))
            for headers, rows, title in self.blocks
        ]
        return self._replace(blocks=blocks)

    def to_json(self) -> dict[str, Any]:
        """A verdict stands as its id."""

        def stored(entry: Entry) -> Any:
            if isinstance(entry, WithDeviation):
                return {"id": entry.mean.id, "deviation": entry.deviation.id}
            return {"id": entry.id} if isinstance(entry, Verdict) else entry

        blocks = [[headers, [[*map(stored, row)] for row in rows], title] for headers, rows, title in self.blocks]
        return self._asdict() | {"blocks": blocks}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], verdicts: Mapping[str, Verdict]) -> "Table":
        def entry(item: Any) -> Entry:
            if isinstance(item, list):
                return Ours(*item) if len(item) > 1 else Theirs(*item)
            if isinstance(item, dict) and "deviation" in item:
                return WithDeviation(verdicts[item["id"]], verdicts[item["deviation"]])
            return verdicts[item["id"]] if isinstance(item, dict) else item

        blocks = [Block(head, [[*map(entry, row)] for row in rows], title) for head, rows, title in stored["blocks"]]
        fields = {name: stored[name] for name in cls._fields if name in stored}  # format 3 has two more
        return cls(**{**fields, "blocks": blocks})
