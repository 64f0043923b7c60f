"""Shipped data: the papers' numbers, and the statistics and tables of the last full run."""

from pathlib import Path

FOLDER = Path(__file__).parent


def published(paper: str) -> Path:
    return FOLDER / "published" / f"{paper}.csv"


def statistics(study: str) -> Path:
    return FOLDER / "statistics" / f"{study}.json"


def verdicts(paper: str) -> Path:
    return FOLDER / "verdicts" / f"{paper}.csv"


def tables(study: str) -> Path:
    return FOLDER / "tables" / f"{study}.json"
