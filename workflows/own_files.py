"""Writing into a folder of the user's, without replacing any file that optrepro did not write."""

import hashlib
from collections.abc import Callable, Mapping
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


def write_own_files(
    folder: Path, files: Mapping[str, str | bytes], from_earlier_release: Callable[[Path], bool] = _never
) -> None:
    """Write all the files, or none if one would replace a file that is the user's or that the user has edited.

    Releases before 0.4 kept no record. In a folder without one, `from_earlier_release` tells their files by content.
    """
    has_record = (folder / RECORD).exists()
    recorded: dict[str, list[str]] = read_json(folder / RECORD).get("files", {}) if has_record else {}
    new = {name: _digest(content) for name, content in files.items()}
    present = {name: _digest((folder / name).read_bytes()) for name in files if (folder / name).exists()}
    for name, digest in present.items():
        is_ours = digest in recorded.get(name, ()) if has_record else from_earlier_release(folder / name)
        if not is_ours and digest != new[name]:
            cause = "was changed after optrepro wrote it" if name in recorded else "was not written by optrepro"
            raise InputError(f"{folder / name} {cause}, and would be replaced; move it, or choose another folder")

    # Until all are written, a file may hold its old content or its new one.
    _write_record(folder, recorded | {name: [new[name], present.get(name, new[name])] for name in files})
    write_folder(folder, files)
    _write_record(folder, recorded | {name: [new[name]] for name in files})
