"""Finding and reading a `.cfg` file."""

import difflib
import re
from collections.abc import Iterator
from pathlib import Path

from optrepro.common.text import decoded
from optrepro.common.validation import InputError

from .limits import FILE_BYTES
from .options import Given, read_entries

SHIPPED = Path(__file__).with_name("configurations")


def locate(name: str) -> Path:
    """The user's file if there is one; otherwise the shipped file of this name."""
    if name and Path(name).exists():
        return Path(name)
    shipped = {path.name: path for path in SHIPPED.glob("*.cfg")}
    if name.lower() in shipped:
        return shipped[name.lower()]
    near = difflib.get_close_matches(name.lower(), shipped)
    hint = f"; nearest shipped files: {', '.join(near)}" if near else ""
    raise InputError(f"there is no configuration file {name!r}{hint}")


def _text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(FILE_BYTES + 1)
    if len(data) > FILE_BYTES:
        raise InputError(f"{path} is too large for a configuration file; the limit is {FILE_BYTES} bytes")
    return decoded(data, path)


def _entries(path: Path) -> Iterator[tuple[str, str, str]]:
    for count, line in enumerate(_text(path).split("\n"), 1):
        # A semicolon inside a value, as in 1;5, is a slip and not a comment.
        if not (content := re.split(r"#|(?<!\S);", line)[0].strip()):
            continue
        place = f"{path}, line {count}"
        key, equals, value = (part.strip() for part in content.partition("="))
        if not (key and equals):
            raise InputError(f"{place}: expected key=value, not {content[:60]!r}")
        quoted = re.fullmatch(r"""(["'])(.*)\1""", value)
        yield place, key, quoted[2].strip() if quoted else value


def read_configuration(path: Path) -> dict[str, Given]:
    if not (given := read_entries(_entries(path))):
        raise InputError(f"{path} has no key=value line")
    return given
