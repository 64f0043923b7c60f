"""Finds a study: among those that ship, by an entry point, in `papers/` here, or by its path."""

import importlib.metadata
import importlib.util
import re
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

from optrepro import reference
from optrepro.common.sources import PAPER_PACKAGE, digest
from optrepro.common.validation import InputError, nearest
from optrepro.workflows.files import Stored
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.home import Home

ENTRY_POINTS = "optrepro.papers"
# Folders of reports/, and targets and rules of the workflow.
TAKEN = ("all", "default", "peers", "site", "run", "stamp", "statistics", "verdicts", "overview", "guest", "index")


def _inside(package: str) -> dict[str, str]:
    spec = importlib.util.find_spec(package)
    files = sorted(Path(spec.origin or "").parent.glob("*/study.py")) if spec else []
    return {file.parent.name: f"{package}.{file.parent.name}" for file in files}


PAPERS = tuple(_inside("optrepro.papers"))
_SHIPPED = _inside("optrepro.papers") | _inside("optrepro.tools")
SHIPPED = tuple(_SHIPPED)  # the papers, and our own studies


@cache
def _registered() -> dict[str, str]:
    return {each.name: each.module for each in importlib.metadata.entry_points(group=ENTRY_POINTS)}


def names() -> list[str]:
    """Every study that a name alone finds."""
    here = sorted(file.parent.name for file in Path("papers").glob("*/study.py"))
    return list(dict.fromkeys([*SHIPPED, *_registered(), *here]))


def _is_valid(name: object) -> bool:
    return isinstance(name, str) and bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name)) and name not in TAKEN


def check_name(name: str) -> str:
    if not _is_valid(name):
        raise InputError(
            f"{name!r} cannot name a paper: take a letter and then letters, digits, _ or -, as in smith2031, "
            f"and none of {', '.join(TAKEN)}"
        )
    return name


def _folder_of(package: str) -> Path:
    try:
        spec = importlib.util.find_spec(package)
    except ImportError:
        spec = None
    if spec is None or not spec.submodule_search_locations:
        raise InputError(f"the entry point {package} is not a package")
    return Path(next(iter(spec.submodule_search_locations))).resolve()


def load_study(address: str) -> Study:
    """A paper, or a study of our own."""
    if address in _SHIPPED:
        return _load(address, _folder_of(_SHIPPED[address]), address)
    if address in _registered():
        return _load(address, _folder_of(_registered()[address]), address)
    for folder in (Path("papers", address), Path(address).expanduser()):
        if address and (folder / "study.py").is_file():
            folder = folder.resolve()
            if folder.name in _SHIPPED and folder == _folder_of(_SHIPPED[folder.name]):
                return load_study(folder.name)
            return _load(folder.name, folder, str(folder))
    if address and Path(address).is_dir():
        raise InputError(f"{address} has no study.py; `optrepro new NAME` writes a paper's folder")
    if len(Path(address).parts) > 1 or address.startswith("."):
        raise InputError(f"there is no folder {address}")
    raise InputError(f"unknown paper {address!r}; {nearest(address, names())}")


def load_paper(address: str) -> Study:
    study = load_study(address)
    if study.source is None:
        raise InputError(f"{study.name} is no paper: its STUDY has no source")
    return study


def _published_file(folder: Path) -> Path | None:
    found = sorted(path for path in folder.iterdir() if path.name.lower() in ("published.csv", "published.xlsx"))
    if len(found) > 1:
        raise InputError(f"{folder} has both {found[0].name} and {found[1].name}; keep the one that counts")
    return found[0] if found else None


def _stored_name(name: str, folder: Path) -> str:
    """The name under which a folder's reference was stored. It is another if the folder was renamed since."""
    stored = [path.stem for path in folder.glob("reference/statistics/*.json") if _is_valid(path.stem)]
    return stored[0] if len(stored) == 1 else name


@cache
def _load(name: str, folder: Path, address: str) -> Study:
    shipped = address in _SHIPPED
    if name in _SHIPPED and not shipped:  # its reports would replace ours
        raise InputError(f"{name} is the name of a study that ships with optrepro; rename the folder {folder}")
    package = _SHIPPED[name] if shipped else PAPER_PACKAGE + digest(str(folder))
    if not shipped:
        spec = importlib.util.spec_from_file_location(package, folder / "__init__.py")
        assert spec is not None
        sys.modules[package] = importlib.util.module_from_spec(spec)  # it need not have an __init__.py
    published = _published_file(folder)
    if shipped and published is None:
        published = reference.FOLDER / "published" / f"{name}.csv"
        stored = Stored(reference.FOLDER, name)
    else:
        stored = Stored(folder / "reference", _stored_name(name, folder))
    home = Home(name, folder, package, address, published or folder / "published.csv", stored)
    study = home.part("study", "STUDY")
    if not isinstance(study, Study):
        raise InputError(f"{folder / 'study.py'} must set STUDY = Study(...)")
    if study.identifier:
        home = home._replace(reference=stored._replace(study=check_name(study.identifier)))
    if not _is_valid(name):  # such as that of a download, "smith2031-1.0" or "smith2031 (1)"
        home = home._replace(name=check_name(name if home.identifier in _SHIPPED else home.identifier))
    return replace(study, home=home)
