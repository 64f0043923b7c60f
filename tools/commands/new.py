"""`optrepro new`."""

import argparse
from pathlib import Path

from optrepro.common.validation import InputError
from optrepro.workflows.files import write_folder
from optrepro.workflows.study.loader import SHIPPED, check_name

STARTER = Path(__file__).with_name("starter")


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="NAME", help="of the folder to make, such as smith2031")


def run(args: argparse.Namespace) -> int:
    folder = args.folder
    if check_name(folder.name) in SHIPPED:
        raise InputError(f"{folder.name} is the name of a study that ships with optrepro")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists already")
    files = {path.name.removesuffix(".j2"): path.read_text(encoding="utf-8") for path in sorted(STARTER.glob("*.j2"))}
    write_folder(folder, {name: text.replace("{{ name }}", folder.name) for name, text in files.items()})
    typed = folder if folder.is_absolute() else f"./{folder}"
    print(f"Wrote {' and '.join(files)} in {folder}. For its page, run `optrepro reproduce {typed}`.")
    return 0
