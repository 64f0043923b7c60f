"""Where compiled code is kept."""

import os
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


@cache
def cache_folder() -> Path | None:
    """$OPTREPRO_CACHE or the user's cache folder; None if it cannot be written."""
    folder = Path(os.environ.get("OPTREPRO_CACHE") or platformdirs.user_cache_dir("optrepro"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
