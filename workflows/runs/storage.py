"""The file of a job: a zip of NumPy arrays, with a JSON list of its runs. docs/formats.md describes it."""

import io
import json
import zipfile
import zlib
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import numpy as np

from optrepro.common.validation import InputError
from optrepro.workflows.files import FORMAT, require_format, write_file
from optrepro.workflows.runs.record import Run

# What reading damaged bytes can raise. A file that cannot be opened is an error, and is left alone.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, OSError, RuntimeError)


def save_runs(path: Path, runs: Mapping[str, Sequence[Run]]) -> None:
    """The arrays of all runs are stored end to end, one for each name; the list has their shapes."""
    listing = {
        key: [[*run[:4], {name: array.shape for name, array in run.arrays.items()}] for run in each]
        for key, each in runs.items()
    }
    pieces: dict[str, list[np.ndarray]] = {}
    for each in runs.values():
        for run in each:
            for name, array in run.arrays.items():
                pieces.setdefault(name, []).append(array.ravel())
    document = json.dumps({"format": FORMAT, "cells": listing}).encode()
    arrays = {name: np.concatenate(parts) for name, parts in pieces.items()}
    out = io.BytesIO()
    np.savez(out, allow_pickle=False, runs=np.frombuffer(document, np.uint8), **arrays)
    write_file(path, out.getvalue())


def load_runs(path: Path, wanted: Collection[str] = ("trace", "hits", "front", "history")) -> dict[str, list[Run]]:
    content = io.BytesIO(path.read_bytes())
    try:
        with np.load(content) as file:
            document = json.loads(file["runs"].tobytes())
            arrays = {name: file[name] for name in file.files if name in wanted}
    except DAMAGE as error:
        raise InputError(f"{path} is cut or corrupt ({error}); run the workflow again to redo it") from None
    require_format(document, path)
    taken = dict.fromkeys(arrays, 0)

    def take(name: str, shape: list[int]) -> np.ndarray:
        start = taken[name]
        taken[name] += int(np.prod(shape))
        return arrays[name][start : taken[name]].reshape(shape)

    return {
        key: [
            Run(
                values,
                stop,
                fingerprint,
                seconds,
                {n: take(n, shape) for n, shape in shapes.items() if n in arrays},
            )
            for values, stop, fingerprint, seconds, shapes in each
        ]
        for key, each in document["cells"].items()
    }


def is_intact(path: Path) -> bool:
    content = io.BytesIO(path.read_bytes())
    try:
        with zipfile.ZipFile(content) as file:
            return file.testzip() is None and "runs.npy" in file.namelist()
    except DAMAGE:
        return False
