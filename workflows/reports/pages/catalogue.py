"""A study's finished text: its prose, tables and captions. `cite` and `site` read the stored one, and run nothing."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.files import Stored, json_text, read_json
from optrepro.workflows.reports.pages.main_claims import MainVerdict, Unjudged
from optrepro.workflows.reports.tables.table import Block, Table
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import Judgement, Verdict

# Where a table stands on the pages.
TOP, PAPERS, MORE, BEHIND = "top", "paper", "more", "behind"


class Caption(NamedTuple):
    name: str
    title: str
    caption: str
    figures: Sequence[int]

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys([self.name, *(f"figure{number}" for number in self.figures)]))


class Place(NamedTuple):
    part: str
    reading: str = DEFAULT


class Catalogue(NamedTuple):
    study: str
    seed: int
    quick: bool
    digest: str  # of the results
    prose: Mapping[str, str]  # Markdown, by section: headline, summary, findings, more, about and tally-READING
    pictures: Sequence[Caption]
    places: Mapping[str, Place]
    tables: Mapping[str, Table]
    judgement: Judgement = Judgement()
    main: Sequence[MainVerdict] = ()  # on the claims of the abstract and the conclusion, the chief one first
    unjudged: Sequence[Unjudged] = ()

    @property
    def origin(self) -> str:
        return f"optrepro, results {self.digest}"

    def named(self, part: str, reading: str = DEFAULT) -> dict[str, Table]:
        return {name: table for name, table in self.tables.items() if self.places[name] == (part, reading)}

    def text(self) -> str:
        head = {name: getattr(self, name) for name in self._fields if name not in ("tables", "judgement")}
        return json_text(head, "tables", {name: table.to_json() for name, table in self.tables.items()})

    @classmethod
    def load(cls, stored: Stored) -> "Catalogue":
        document = read_json(stored.tables)
        try:
            pictures = [Caption(*each) for each in document["pictures"]]
            if document["format"] == 1:
                return _from_format_1(document, pictures)
            judgement = Judgement.load(stored.verdicts) if stored.verdicts.exists() else Judgement()
            verdicts = {each.id: each for each in judgement.verdicts}
            places = {name: Place(*each) for name, each in document["places"].items()}
            tables = {name: Table.from_json(each, verdicts) for name, each in document["tables"].items()}
            return cls(
                study=document["study"],
                seed=document["seed"],
                quick=document["quick"],
                digest=document["digest"],
                prose=document["prose"],
                pictures=pictures,
                places=places,
                tables=tables,
                judgement=judgement,
                main=[MainVerdict.from_json(*each) for each in document.get("main", ())],
                unjudged=[Unjudged(*each) for each in document.get("unjudged", ())],
            )
        except (KeyError, TypeError) as error:
            raise InputError(f"{stored.tables} does not fit its verdicts ({type(error).__name__}: {error})") from None


def _from_format_1(document: Mapping[str, Any], pictures: Sequence[Caption]) -> Catalogue:
    """It named its results by the digest of the code, and held each verdict in its cell, as text."""

    def entry(item: Any) -> Any:
        if isinstance(item, str):
            return item
        published, *numbers, verdict, flags = item
        ours, low, high = (float(each or math.nan) for each in numbers)
        found = Verdict(document["study"], "", "", "", "", "", published, ours, low, high, verdict=verdict)
        return found._replace(inferred="†" in flags, wide="°" in flags)

    tables = {
        name: Table(title, [Block(head, [[*map(entry, row)] for row in rows]) for head, rows in blocks], note=caption)
        for name, (title, caption, blocks) in document["tables"].items()
    }
    prose = {"headline": document["findings"][0], "summary": "\n\n".join(document["findings"])}
    head = document["study"], document["seed"], document["quick"], document["provenance"]["code"]
    return Catalogue(*head, prose, pictures, dict.fromkeys(tables, Place(MORE)), tables)


def require_reference(study: Study) -> Stored:
    if not study.home.reference.statistics.exists():
        typed = study.home.address
        raise InputError(
            f"{study.name} has no stored results yet: run `optrepro reproduce {typed}`, and then "
            f"`optrepro reference --update {typed}`"
        )
    return study.home.reference


def shipped(study: Study) -> Catalogue:
    return Catalogue.load(require_reference(study))
