"""Writing files whole or not at all, and reading stored ones."""

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from optrepro.common.validation import InputError

FORMAT = 4  # of every stored result; docs/formats.md says what each version changed


class Stored(NamedTuple):
    """A study's results in a folder: one of a run under results/, or a reference."""

    folder: Path
    study: str

    def _file(self, kind: str) -> Path:
        return self.folder / kind / f"{self.study}.json"

    @property
    def statistics(self) -> Path:
        return self._file("statistics")

    @property
    def verdicts(self) -> Path:
        return self._file("verdicts")

    @property
    def tables(self) -> Path:
        return self._file("tables")

    @property
    def provenance(self) -> Path:
        return self._file("provenance")

    @property
    def times(self) -> Path:
        return self._file("times")

    @property
    def search(self) -> Path:
        return self._file("search")

    @property
    def figures(self) -> Path:
        return self.folder / "figures" / self.study


def write_file(path: Path, content: str | bytes) -> None:
    """A failure, or a kill, leaves what was there before."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def write_folder(folder: Path, files: Mapping[str, str | bytes]) -> None:
    for name, content in files.items():
        write_file(folder / name, content)


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    formula = re.compile(r"\s*[=@]|\s*[+-](?!$|(inf|[\d.]+(e[+-]?\d+)?)$)|[\t\r]")
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([f"'{cell}" if formula.match(str(cell)) else cell for cell in row] for row in rows)
    return out.getvalue()


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def json_text(head: dict[str, Any], key: str, items: Mapping[str, Any]) -> str:
    """A stored document with one line for each item, so that a diff shows which moved."""
    lines = [
        f"{json.dumps(name)}: {json.dumps(item, separators=(',', ':'), allow_nan=False)}"
        for name, item in items.items()
    ]
    opening = json.dumps({"format": FORMAT} | head)[:-1]
    return f'{opening}, "{key}": {{\n' + ",\n".join(lines) + "\n}}\n"


def require_format(document: Any, path: Path) -> None:
    version = document.get("format") if isinstance(document, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{path} is not a file of optrepro: it has no format version")
    if version > FORMAT:
        raise InputError(f"{path} has format {version}, and this optrepro reads up to {FORMAT}: upgrade it")


def read_json(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise InputError(f"{path} is missing") from None
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}") from None
    require_format(document, path)
    return document
