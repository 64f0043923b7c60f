"""A study's finished text: its prose, tables and captions. `cite` and `site` read the stored one, and run nothing."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from optrepro.common.validation import InputError
from optrepro.workflows.files import Stored, json_text, read_json
from optrepro.workflows.reports.pages.main_claims import MainVerdict, Unjudged
from optrepro.workflows.reports.tables.table import Block, Table
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import AS_FITTED, Study
from optrepro.workflows.verdicts.record import Judgement, Verdict

# Where a table stands on the pages.
TOP, PAPERS, MORE, BEHIND = "top", "paper", "more", "behind"


def ending(study: Study, reading: str) -> str:
    """Of the ids of a reading's tables. The leading one has none."""
    if reading == study.leading:
        return ""
    is_fitted = study.version_of(reading) == AS_FITTED and "fitted" not in study.readings
    return "-fitted" if is_fitted else f"-{reading}"


def current_id(study: Study, name: str) -> str:
    """An id that ends in the name of a reading, as in earlier releases, or in "described", as it is called now."""
    stem, _, last = name.rpartition("-")
    if stem and last == "described" and last not in study.readings:
        return stem if AS_FITTED != study.version_of(study.leading) else name
    for reading in study.readings:
        if name.endswith(f"-{reading}"):
            return name.removesuffix(f"-{reading}") + ending(study, reading)
    return name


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
    prose: Mapping[str, str]  # Markdown, by the names of `build_catalogue.SECTIONS`; also summary and about
    pictures: Sequence[Caption]
    places: Mapping[str, Place]
    tables: Mapping[str, Table]
    judgement: Judgement = Judgement()
    main: Sequence[MainVerdict] = ()  # on the claims of the abstract and the conclusion, the chief one first
    unjudged: Sequence[Unjudged] = ()
    first: Sequence[str] = ()  # the tables and pictures that open the front page

    @property
    def origin(self) -> str:
        return f"optrepro, results {self.digest}"

    def named(self, part: str, reading: str = DEFAULT) -> dict[str, Table]:
        return {name: table for name, table in self.tables.items() if self.places[name] == (part, reading)}

    def text(self) -> str:
        head = {name: getattr(self, name) for name in self._fields if name not in ("tables", "judgement")}
        return json_text(head, "tables", {name: table.to_json() for name, table in self.tables.items()})

    @classmethod
    def of(cls, study: Study, stored: Stored) -> "Catalogue":
        """With today's ids. Up to format 3, a plain id was the default reading's, and the others ended in theirs."""
        catalogue = cls.load(stored)
        places = catalogue.places
        ids = {name: name for name in places}
        for name, (_, reading) in places.items():
            stem = name.removesuffix(f"-{reading}")
            if stem != name and reading in study.readings:
                ids[name] = stem + ending(study, reading)
                if stem in places:
                    ids[stem] = stem + ending(study, places[stem].reading)
        return catalogue._replace(
            places={ids[name]: place for name, place in places.items()},
            tables={ids[name]: table for name, table in catalogue.tables.items()},
        )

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
                first=document.get("first", ()),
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
    return Catalogue.of(study, require_reference(study))
