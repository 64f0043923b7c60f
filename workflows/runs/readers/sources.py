"""Finds the files that were meant, and picks the reader for each."""

import io
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from optrepro.common.text import decoded
from optrepro.common.validation import InputError
from optrepro.workflows.published.markup import cleaned
from optrepro.workflows.published.record import some
from optrepro.workflows.runs.readers.cec import is_cec_file, read_cec_file
from optrepro.workflows.runs.readers.delimited import content_of, read_text
from optrepro.workflows.runs.readers.in_memory import frame_records, read_object
from optrepro.workflows.runs.readers.loggers import is_coco_index, is_ioh_index, read_coco, read_ioh
from optrepro.workflows.runs.readers.records import MOST_ROWS, Choices, Records, beyond_the_limit
from optrepro.workflows.runs.readers.tool_frames import recognised
from optrepro.workflows.runs.readers.workbook import sheets_as_csv

TABULAR = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".parquet", ".gz")
HAS_NUMBER = re.compile(r"(^|\t)-?\d[\d.,eE+-]*(\t|$)", re.MULTILINE)  # in the text of a sheet
LOGGERS_DATA = (".dat", ".tdat", ".mdat", ".rdat")


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def as_list(runs: Any) -> list[Any]:
    return list(runs) if isinstance(runs, list | tuple) and runs else [runs]


def source_name(runs: Any, short: bool = False) -> str:
    """For a message; `short` leaves out the folders."""
    paths = [Path(each) for each in as_list(runs) if _is_path(each)]
    return cleaned(some([path.resolve().name if short else path for path in paths], 3)) or "runs"


def _files_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files of runs in a folder or below it, and its other files."""
    paths = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    paths = [path for path in paths if not any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)]
    if indexes := [path for path in paths if is_ioh_index(path) or is_coco_index(path)]:
        return indexes, [path for path in paths if path not in indexes and path.suffix not in LOGGERS_DATA]
    used = list(filter(is_cec_file, paths)) or [path for path in paths if path.suffix.lower() in TABULAR]
    if not used:
        raise InputError(f"{folder} holds no file of runs: none of IOHprofiler, COCO or CEC, and no {some(TABULAR)}")
    return used, sorted(set(paths) - set(used))


def _parquet(data: bytes, path: Path) -> Records:
    try:
        return frame_records(pd.read_parquet(io.BytesIO(data)), str(path))
    except ImportError:
        raise InputError(f"reading {path} needs pyarrow: pip install pyarrow") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is not a readable Parquet file ({error})") from None


def _workbook(data: bytes, path: Path, choices: Choices) -> list[Records]:
    sheets = sheets_as_csv(data, path)
    wanted = [name.casefold() for name in choices.where.get("sheet", sheets)]
    if not any(name.casefold() in wanted for name in sheets):
        raise InputError(f"{path} has no sheet {some(choices.where['sheet'])}; it has {cleaned(some(list(sheets)))}")
    used = [name for name, text in sheets.items() if name.casefold() in wanted and HAS_NUMBER.search(text)]
    if not used:
        raise InputError(f"{path} has no sheet with numbers")
    left_out = [cleaned(name) for name in sheets if name not in used]
    notes = [f"Sheets of {cleaned(path.name)} that are not read: {some(left_out)}."] if left_out else []
    found = []
    for name in used:
        records = read_text(sheets[name], f"{path}, sheet {cleaned(name)}" if len(sheets) > 1 else str(path), choices)
        found.append(records._replace(notes=notes, sheet=cleaned(name)))
    return found


def _read_file(path: Path, choices: Choices) -> list[Records]:
    if is_ioh_index(path):
        return [read_ioh(path)]
    if is_coco_index(path):
        return [read_coco(path)]
    if path.is_file() and is_cec_file(path) and "value" not in choices.columns.values():
        return [read_cec_file(path)]
    data = content_of(path)
    if data.startswith(b"%PDF"):
        raise InputError(f"{path} is a PDF, and no file of runs; give the table first")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, path, choices)
    if data.startswith(b"PAR1"):
        return [_parquet(data, path)]
    return [read_text(decoded(data, path), str(path), choices)]


def _labels(paths: Sequence[Path]) -> list[str]:
    """What tells the files apart: DE for DE.csv, and also for DE/runs.csv beside PSO/runs.csv."""
    parts = [(*path.resolve().parent.parts, path.name.removesuffix(".gz").rsplit(".", 1)[0]) for path in paths]
    shared = set(parts[0]).intersection(*parts)
    return ["/".join(part for part in each if part not in shared) or each[-1] for each in parts]


def read_sources(runs: Any, choices: Choices) -> tuple[list[Records], list[str]]:
    """All the records, and sentences on the files that were left out."""
    paths: list[Path] = []
    found: list[Records] = []
    notes = []
    sources = as_list(runs)
    for number, source in enumerate(sources, 1):
        if not _is_path(source):
            name = "runs" if len(sources) == 1 else f"item {number} of runs"
            found += [records._replace(file=str(number)) for records in read_object(source, name, choices)]
        elif Path(source).is_dir():
            used, others = _files_in(Path(source))
            paths += used
            if others:
                names = some([path.relative_to(source) for path in others], 5)
                notes.append(cleaned(f"Files in {source} that are not read: {names}."))
        else:
            paths.append(Path(source))
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError(f"{source_name(runs)}: a file is given twice")
    rows = 0
    for path, label in zip(paths, _labels(paths) if paths else (), strict=True):
        for records in _read_file(path, choices):
            found.append(records._replace(file=cleaned(label)))
            rows += len(records.rows)
        if rows > MOST_ROWS:
            raise beyond_the_limit(source_name(runs))
    return [recognised(records, choices) for records in found], notes
