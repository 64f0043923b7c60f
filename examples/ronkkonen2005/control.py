"""Runs the control both ways, and fails unless the right DE passes and the faulty one does not."""

import argparse
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from optrepro.common.sources import digest
from optrepro.workflows.files import read_csv, write_file
from optrepro.workflows.reports.tables.markdown import fill, grid

HERE = Path(__file__).resolve().parent
OPTREPRO = Path(sys.executable).with_name("optrepro")
NAMES = {"right": "DE as described", "faulty": "DE with two faults", "scipy": "SciPy's DE"}
DEPARTS = ("close", "not reproduced")


def summary(way: str, name: str, folder: Path, reading: str = "default") -> list[str]:
    """A row of the README's table."""
    (table,) = (row for row in read_csv(folder / "table_verdicts.csv") if row["reading"] == reading)
    values = [row for row in read_csv(folder / "verdicts.csv") if row["reading"] == reading]
    if name != "scipy" and (table["verdict"] in DEPARTS) != (name == "faulty"):
        sys.exit(f"The control fails: through {way}, the table is {table['verdict']} by the {NAMES[name]}.")
    counts = Counter(row["word"] for row in values)
    tally = [str(counts["reproduced"] + counts["consistent"]), *(str(counts[word]) for word in ("outlying", *DEPARTS))]
    (example,) = (row for row in values if (row["problem"], row["statistic"]) == ("f2", "median@10000"))
    median = f"{float(example['regenerated']):.2g}"
    resolution = f"{float(table['resolution']):.3g}" if table["resolution"] else ""
    p = float(table["p"])
    verdict = [f"**{table['word']}**", "> 0.5" if p > 0.5 else f"{p:.2g}", resolution]
    return [NAMES[name], way, example["runs"], *verdict, *tally, median]


def through_the_folder(out: Path) -> list[list[str]]:
    subprocess.run([OPTREPRO, "reproduce", HERE, "--out", out], check=True)
    page = out / "reports" / HERE.name
    return [summary("the folder", "right", page), summary("the folder", "faulty", page, "faulty")]


def runs_of(name: str, out: Path) -> Path:
    """They are kept, and made again when their code or its libraries change."""
    code = [(HERE / file).read_text(encoding="utf-8") for file in ("make_runs.py", "cec2005.py")]
    runs = out / "runs" / digest(*code, version("numpy"), version("scipy")) / f"{name}.csv"
    if not runs.exists():
        write_file(runs, subprocess.check_output([sys.executable, HERE / "make_runs.py", name]))
    return runs


def through_judge(out: Path, names: Sequence[str]) -> list[list[str]]:
    rows = []
    for name in names:
        runs = runs_of(name, out)
        facts = ["--paper-runs", "25", "--optimum", "0", "--floor", "1e-8"]
        done = subprocess.run([OPTREPRO, "judge", HERE / "published.csv", runs, *facts, "--out", out / name])
        if done.returncode not in {"right": [0], "faulty": [1], "scipy": [0, 1]}[name]:
            sys.exit(f"The control fails: `optrepro judge` ends with status {done.returncode} for the {NAMES[name]}.")
        rows.append(summary("`judge`", name, out / name))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/control"), help="default: %(default)s")
    parser.add_argument("--update", action="store_true", help="run SciPy's DE too, and rewrite the README's table")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    rows = through_the_folder(args.out) + through_judge(args.out, list(NAMES) if args.update else ["right", "faulty"])
    headers = ["optimiser", "through", "runs", "the table is", "p", "resolution"]
    headers += ["values that agree", "outlying", "close", "not reproduced", "median on f2 after 10,000"]
    table = grid(headers, sorted(rows, key=lambda row: list(NAMES.values()).index(row[0])))
    print(f"\n{table}")
    if args.update:
        readme = HERE / "README.md"
        readme.write_text(fill(readme.read_text(encoding="utf-8"), {"control": table}), encoding="utf-8")


if __name__ == "__main__":
    main()
