"""The one progress bar."""

import sys
from typing import Any


def progress_bar(unit: str, total: int | None = None) -> Any:
    """On standard error. Into a file or a CI log it writes only twice a minute."""
    from tqdm import tqdm  # most commands show none

    seldom = {} if sys.stderr.isatty() else {"mininterval": 30, "maxinterval": 30, "delay": 30}
    layout = "{percentage:3.0f}%|{bar:30}| {n_fmt}/{total_fmt} {unit}, {elapsed}"
    return tqdm(total=total, unit=unit, bar_format=layout, leave=False, **seldom)
