"""A study's finished text: its findings, tables and captions. `optrepro cite` reads the shipped ones."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from optrepro import reference
from optrepro.workflows.files import json_text, read_json
from optrepro.workflows.reports.table import Table


class Caption(NamedTuple):
    name: str
    title: str
    caption: str
    figures: Sequence[int]

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys([self.name, *(f"figure{number}" for number in self.figures)]))


class Catalogue(NamedTuple):
    study: str
    seed: int
    quick: bool
    provenance: Mapping[str, str]
    findings: Sequence[str]
    pictures: Sequence[Caption]
    tables: Mapping[str, Table]

    def text(self) -> str:
        head: dict[str, Any] = self._asdict()
        return json_text(head, "tables", dict(head.pop("tables")))

    @classmethod
    def load(cls, path: Path) -> "Catalogue":
        stored = read_json(path)
        stored["pictures"] = [Caption(*each) for each in stored["pictures"]]
        stored["tables"] = {name: Table.from_json(each) for name, each in stored["tables"].items()}
        return cls._make(stored[name] for name in cls._fields)


def shipped(study: str) -> Catalogue:
    return Catalogue.load(reference.tables(study))


def provenance_text(seed: int, provenance: Mapping[str, str]) -> str:
    return (
        f"optrepro {provenance['version']}; code digest {provenance['code']}; master seed {seed}; "
        f"{provenance['libraries']}, {provenance['analysis']}; {provenance['platform']}."
    )
