"""Text files as people save them."""

import json
import re
from pathlib import Path

from optrepro.common.validation import InputError

INVISIBLE = re.compile("[\ufeff\u200b\x1a]")  # left by joined files, web pages and DOS


def decoded(data: bytes, path: Path) -> str:
    """UTF-8, 16 or 32, with or without a mark; failing those, Windows' Western code page. Lines end in \\n."""
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{path} is not a text file; save it as text, in UTF-8")
    return re.sub(r"\r+\n|\r", "\n", INVISIBLE.sub("", text.rstrip("\0")))
