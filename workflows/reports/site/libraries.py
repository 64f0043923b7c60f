"""The stored comparison of the papers' methods with today's libraries."""

from collections.abc import Sequence
from typing import NamedTuple

from optrepro.workflows.files import Stored
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.study.declaration import Study

FOLDER = "peers"  # in a reference, and on the site


class Comparison(NamedTuple):
    study: Study
    catalogue: Catalogue
    figures: dict[str, bytes]  # by the names of their files


class Libraries(NamedTuple):
    front_page: str  # Markdown
    summary: bytes  # CSV
    comparisons: Sequence[Comparison]


def stored_libraries(studies: Sequence[Study]) -> Libraries | None:
    """None if no comparison is stored for these studies, or if one of them needs the folder's name."""
    places = [Stored(study.home.reference.folder / FOLDER, study.name) for study in studies]
    found = [(study, stored) for study, stored in zip(studies, places, strict=True) if stored.tables.is_file()]
    if not found or any(study.name == FOLDER for study in studies):
        return None
    comparisons = []
    for study, stored in found:
        figures = {path.name: path.read_bytes() for path in sorted(stored.figures.glob("*.png"))}
        comparisons.append(Comparison(study, Catalogue.load(stored), figures))
    folder = found[0][1].folder
    front_page = (folder / "README.md").read_text(encoding="utf-8")
    return Libraries(front_page, (folder / "summary.csv").read_bytes(), comparisons)
