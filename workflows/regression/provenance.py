"""The record of which code was run, or verified, against a study's stored results."""

import json
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from optrepro import __version__
from optrepro.common.sources import digest
from optrepro.workflows.files import FORMAT, read_json, write_file
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.regression.checking import cases_of
from optrepro.workflows.reports.pages.catalogue import require_reference
from optrepro.workflows.runs.jobs import identity
from optrepro.workflows.runs.kept import first_change
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.runs.versions import versions
from optrepro.workflows.study.cells import Cell
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import load_study


def _name(part: Any) -> str:
    """That of a setup's method or function."""
    return part if isinstance(part, str) else getattr(part, "func", part).__name__


def _group(cell: Cell) -> str:
    return " on ".join(_name(each) for each in (cell.setup.method, cell.setup.function))


def code_digests(study: Study) -> dict[str, str]:
    """For each method on each function: a digest of the code and the settings of those cells."""
    groups: dict[str, list[str]] = {}
    for cell in study.all_cells:
        groups.setdefault(_group(cell), []).append(f"{identity(cell)} {cell.runs}")
    return {name: digest(*members) for name, members in groups.items()}


def _commit(folder: Path) -> str | None:
    """The one that the study's checkout stood at, if it is in one."""
    try:
        done = subprocess.run(["git", "ls-files", "--error-unmatch", "study.py"], cwd=folder, capture_output=True)
        head = subprocess.run(["git", "rev-parse", "HEAD"], cwd=folder, capture_output=True, encoding="utf-8")
    except OSError:
        return None
    return head.stdout.strip() if done.returncode == head.returncode == 0 else None


def _text(record: dict[str, Any]) -> str:
    return json.dumps(record | {"format": FORMAT}, indent=1) + "\n"


def record_text(study: Study, statistics: Statistics) -> str:
    record = {"format": FORMAT, "results": statistics.digest, "version": __version__}
    record |= {"commit": _commit(study.home.folder), **statistics.provenance}
    return _text(record | {"analysis": versions(("scipy", "moocore")), "run": code_digests(study), "verified": {}})


def _record(study: Study) -> dict[str, Any]:
    """A reference of format 1 has none, so all its code counts as changed."""
    path = require_reference(study).provenance
    return read_json(path) if path.exists() else {"run": {}, "verified": {}}


def affected(study: Study) -> list[Cell]:
    """The cells whose code or settings are neither those that were run, nor those last verified."""
    record = _record(study)
    now = code_digests(study)
    return [
        cell
        for cell in study.all_cells
        if now[_group(cell)] not in (record[k].get(_group(cell)) for k in ("run", "verified"))
    ]


def _moved(address: str, key: str) -> str:
    """How a cell's first and last run differ from the stored ones; nothing if they do not."""
    from optrepro.workflows.runs.execution import run_cell  # only the workers need numba

    _, cell, stored, seed, _ = next(case for case in cases_of(address) if case.cell.key == key)
    if stored is None or len(stored) != cell.runs:
        return f"the reference has {len(stored) if stored else 'no'} runs of it, not {cell.runs}"
    numbers = [0, cell.runs - 1]
    with load_study(address).home.blamed():
        change = first_change({k: stored.run(k) for k in numbers}, run_cell(cell, seed, numbers), every_measure=True)
    return change.text if change else ""


def verify(studies: Sequence[Study], cores: int) -> tuple[int, list[str]]:
    """How many cells were rerun, and those that moved. If none did, the records say so."""
    cells = [(study, cell) for study in studies for cell in affected(study)]
    found = parallel_map(_moved, [(study.home.address, cell.key) for study, cell in cells], cores, "cells")
    moved = [f"{study.name}/{cell.key}: {how}" for (study, cell), how in zip(cells, found, strict=True) if how]
    if not moved:
        for path, text in _verified(studies):
            write_file(path, text)
    return len(cells), moved


def _verified(studies: Sequence[Study]) -> Iterator[tuple[Path, str]]:
    for study in studies:
        record = _record(study)
        verified = {name: code for name, code in code_digests(study).items() if record["run"].get(name) != code}
        if verified != record["verified"]:
            yield study.home.reference.provenance, _text(record | {"verified": verified})
