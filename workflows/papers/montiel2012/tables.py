"""Tables 1 to 5, and the three meanings of (μ + λ) side by side."""

from collections.abc import Callable, Sequence
from functools import partial

from optrepro.workflows.papers.montiel2012.conclusions import NAMES, TITLES
from optrepro.workflows.papers.montiel2012.declaration import COLUMNS, PAPER_RUNS, SCHEMES, TOLERANCE
from optrepro.workflows.reports.evidence import Evidence, Guest, score
from optrepro.workflows.reports.table import ABSENT, Block, Entry, Table, number
from optrepro.workflows.statistics.published_values import VALUES

HEADINGS = {
    "lambda200": "λ = 200",
    "lambda800": "λ = 800",
    "d20_lambda200": "λ = 200",
    "d20_lambda800": "λ = 800",
}
HEADINGS["d10_lambda200"] = "d = 10"
LABELS = {"sd": "std", "successes": f"successes of {PAPER_RUNS}", "sr": "SR", "mbf": "MBF"}
SPREAD, METRICS = ("min", "mean", "max", "sd"), ("successes", "sr", "mbf")


def _guest_entry(guest: Guest, problem: str, column: str, statistic: str) -> str:
    """A guest has the evaluations of (μ, λ) with λ = 200."""
    sample = guest.samples.get(f"{problem}_{column[:3]}" if problem == "schwefel" else problem)
    if sample is None or column.endswith("800"):
        return ABSENT
    if statistic == "successes":
        return f"{sample.successes} of {len(sample)}"
    return number(VALUES[statistic](sample)) or ABSENT


def _table(name: str, problem: str, statistics: Sequence[str], ev: Evidence) -> Table:
    blocks = []
    for column in COLUMNS[problem]:
        rows: list[list[Entry]] = [
            [NAMES[scheme], *(ev.cell(name, problem, f"{scheme}_{column}", each) for each in statistics)]
            for scheme in SCHEMES
        ]
        rows += [
            [guest.name, *(_guest_entry(guest, problem, column, each) for each in statistics)] for guest in ev.guests
        ]
        blocks.append(
            Block(["scheme", *(f"{LABELS.get(each, each)}, {HEADINGS[column]}" for each in statistics)], rows)
        )
    if statistics == SPREAD:
        what = f"the results of {PAPER_RUNS} runs"
        caption = (
            f"Intervals predict the statistic of {PAPER_RUNS} new runs; our min and max are their medians at that size."
        )
    else:
        what = "success rate (SR) and mean best fitness (MBF)"
        caption = f"Success is within {TOLERANCE[problem]:g} of the optimum. Intervals predict {PAPER_RUNS} new runs."
    return Table(f"Table {name}: {TITLES[problem]}, {what}", caption, blocks)


TABLES: dict[str, Callable[[Evidence], Table]] = {
    f"table{name}": partial(_table, name, problem, statistics)
    for name, problem, statistics in (
        ("1", "sphere", SPREAD),
        ("2", "dejong", SPREAD),
        ("3", "dejong", METRICS),
        ("4", "schwefel", SPREAD),
        ("5", "schwefel", METRICS),
    )
}


def plus_score(ev: Evidence, problem: str | None = None) -> str:
    return score(each for each in ev.verdicts() if "plus" in each.variant and problem in (None, each.problem))


def readings(ev: Evidence) -> Table:
    textbook = ev.under("textbook")
    rows: list[list[Entry]] = []
    for problem, table, statistic in (
        ("sphere", "1", "mean"),
        ("dejong", "3", "successes"),
        ("schwefel", "5", "successes"),
    ):
        for scheme in SCHEMES[2:]:
            for column in COLUMNS[problem]:
                label = f"{TITLES[problem]}, {NAMES[scheme]}, {HEADINGS[column]}: {LABELS.get(statistic, statistic)}"
                rows.append(
                    [
                        label,
                        *(each.cell(table, problem, f"{scheme}_{column}", statistic) for each in (ev, textbook)),
                    ]
                )
    rows.append(["All values of (μ + λ) reproduced", plus_score(ev), plus_score(textbook)])
    return Table.of(
        "The two meanings of (μ + λ), side by side",
        "The default mutates copies of the parents along with the children; the reading textbook keeps the parents "
        "unchanged.",
        ["cell", "default", "textbook"],
        rows,
    )
