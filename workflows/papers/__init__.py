"""One folder a paper. A folder with a `declaration.py` is found without being listed."""

from pathlib import Path

from optrepro.common.sources import load
from optrepro.common.validation import known
from optrepro.workflows.declaration import Study

PAPERS = tuple(sorted(path.parent.name for path in Path(__file__).parent.glob("*/declaration.py")))
STUDIES = (*PAPERS, "survey")


def paper(name: str) -> Study:
    return load(f"{__name__}.{known('paper', name, PAPERS)}.declaration:STUDY")


def study(name: str) -> Study:
    """A paper, or the survey of every algorithm on every problem."""
    if known("paper", name, STUDIES) in PAPERS:
        return paper(name)
    return load(f"optrepro.workflows.{name}.declaration:STUDY")


def short_name(name: str) -> str:
    """As a paper is cited."""
    source = study(name).source
    return source.short if source else name
