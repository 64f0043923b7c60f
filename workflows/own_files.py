"""Writing into a folder of the user's, without replacing any file that optrepro did not write."""

import hashlib
import os
from collections.abc import Callable, Container, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.files import json_text, read_json, write_file, write_folder

RECORD = ".optrepro-files.json"  # the digests of what was written into its folder


def _digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def _never(path: Path) -> bool:
    return False


def _write_record(folder: Path, digests: Mapping[str, list[str]]) -> None:
    write_file(folder / RECORD, json_text({}, "files", digests))


def _recorded(folder: Path) -> dict[str, list[str]]:
    return read_json(folder / RECORD).get("files", {}) if (folder / RECORD).exists() else {}


def require_own(folder: Path, names: Iterable[str], from_earlier_release: Callable[[Path], bool] = _never) -> None:
    """Refuse if one of these files is the user's, or if the user has edited it.

    Releases before 0.4 kept no record. In a folder without one, `from_earlier_release` tells their files by content.
    """
    has_record = (folder / RECORD).exists()
    recorded = _recorded(folder)
    for name in names:
        path = folder / name
        if not path.exists():
            continue
        is_ours = _digest(path.read_bytes()) in recorded.get(name, ()) if has_record else from_earlier_release(path)
        if not is_ours:
            cause = "was changed after optrepro wrote it" if name in recorded else "was not written by optrepro"
            raise InputError(f"{path} {cause}, and would be replaced; move it, or choose another folder")


def write_own_files(
    folder: Path, files: Mapping[str, str | bytes], from_earlier_release: Callable[[Path], bool] = _never
) -> None:
    """Write all the files, or none if `require_own` refuses one that would change."""
    recorded = _recorded(folder)
    new = {name: _digest(content) for name, content in files.items()}
    present = {name: _digest((folder / name).read_bytes()) for name in files if (folder / name).exists()}
    require_own(folder, [name for name in present if present[name] != new[name]], from_earlier_release)

    # Until all are written, a file may hold its old content or its new one.
    _write_record(folder, recorded | {name: [new[name], present.get(name, new[name])] for name in files})
    write_folder(folder, files)
    _write_record(folder, recorded | {name: [new[name]] for name in files})


def remove_own_files(folder: Path, keep: Container[str]) -> None:
    """Delete the other files that optrepro wrote there, unless the user has edited them."""
    for name, digests in _recorded(folder).items():
        path = folder / name
        is_inside = path.resolve().is_relative_to(folder.resolve())
        if name not in keep and is_inside and path.is_file() and _digest(path.read_bytes()) in digests:
            path.unlink()
            with suppress(OSError):  # its folders go too, if that leaves them empty
                os.removedirs(path.parent)
