"""`python -m optrepro.workflows.rules.stamping FILE` makes an empty file the only one in its folder."""

import sys
from pathlib import Path

if __name__ == "__main__":
    stamp = Path(sys.argv[1])
    for old in stamp.parent.iterdir():
        old.unlink()
    stamp.touch()
