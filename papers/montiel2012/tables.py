"""Tables 1 to 5, and the two meanings of (μ + λ) side by side."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from optrepro.workflows.study.pages import ABSENT, NOT_REPRODUCED, Block, Entry, Evidence, Table, Verdict, score

from .claims import HEADINGS, cell_name, cost_ratio
from .study import COLUMNS, NAMES, PAPER_RUNS, SCHEMES, TITLES, TOLERANCE

LABELS = {"sd": "std", "successes": f"successes of {PAPER_RUNS}", "sr": "SR", "mbf": "MBF"}
SPREAD, METRICS = ("min", "mean", "max", "sd"), ("successes", "sr", "mbf")


def _table(name: str, problem: str, statistics: Sequence[str], ev: Evidence) -> Table:
    blocks = []
    for column in COLUMNS[problem]:
        values = [[ev.value(name, problem, f"{scheme}_{column}", each) for each in statistics] for scheme in SCHEMES]
        rows: list[list[Entry]] = [[NAMES[scheme], *row] for scheme, row in zip(SCHEMES, values, strict=True)]
        for guest, *found in zip(ev.guests, *map(ev.guests_on, values[0]), strict=True):  # it has the cost of λ = 200
            rows.append([guest.name, *(ABSENT if column.endswith("800") else each for each in found)])
        blocks.append(Block(["scheme", *(LABELS.get(each, each) for each in statistics)], rows, HEADINGS[column]))
    if statistics == SPREAD:
        what, caption = (
            f"the results of {PAPER_RUNS} runs",
            f"Our min and max are those of a typical {PAPER_RUNS} runs.",
        )
    else:
        what = "success rate (SR) and mean best fitness (MBF)"
        caption = f"Success is within {TOLERANCE[problem]:g} of the optimum."
    if cost_ratio(ev) > 1.5:
        caption += f" Our inferred (μ + λ) spends {cost_ratio(ev):.0f} times the textbook's evaluations."
    return Table(f"{TITLES[problem]}, {what}", blocks, caption, label=f"Table {name}")


def _plus_values(ev: Evidence) -> list[Verdict]:
    return [each for each in ev.values() if "plus" in each.variant]


def readings(ev: Evidence) -> Table:
    views, rows = (ev, ev.under("textbook")), list[list[Entry]]()
    for problem, table, statistic in (
        ("sphere", "1", "mean"),
        ("dejong", "3", "successes"),
        ("schwefel", "5", "successes"),
    ):
        for variant in (f"{scheme}_{column}" for scheme in SCHEMES[2:] for column in COLUMNS[problem]):
            label = f"{cell_name(problem, variant)}: {LABELS.get(statistic, statistic)}"
            rows.append([label, *(each.value(table, problem, variant, statistic) for each in views)])
    rows.append(["All values of (μ + λ) reproduced", *(score(_plus_values(each)) for each in views)])
    return Table.of(
        "the two meanings of (μ + λ), side by side",
        ["cell", "default", "textbook"],
        rows,
        caption="The default also mutates copies of the parents; the textbook keeps them unchanged.",
    )


def facts(ev: Evidence) -> dict[str, Any]:
    views = {name: _plus_values(ev.under(name)) for name in ev.study.readings}
    return {
        "cost": cost_ratio(ev),
        "plus_misses": {name: sum(each.verdict == NOT_REPRODUCED for each in found) for name, found in views.items()},
    }


TABLES = {
    f"table{name}": partial(_table, name, problem, statistics)
    for name, problem, statistics in (
        ("1", "sphere", SPREAD),
        ("2", "dejong", SPREAD),
        ("3", "dejong", METRICS),
        ("4", "schwefel", SPREAD),
        ("5", "schwefel", METRICS),
    )
}
MORE = {"readings": readings}
FIXED = [
    ("Sphere", "box ±10, ε0 1e-4, τ 0.2, τ' 0.1", "stated"),
    ("De Jong", "box ±65536, ε0 0.01, τ 0.15, τ' 0.05", "stated. The usual box is ±65.536."),
    (
        "Schwefel",
        "ε0 0.1; one-step τ 1.25; n-step (μ + λ) τ 1.5, τ' 0.15",
        "stated. The sample file and output of appendix B.",
    ),
    ("Success on Schwefel", "within 10 of 0", "ours. The next local minimum is at 118.4."),
    ('"10e-6" and the like', "1e-6", "inferred. The tables."),
    ("Equal values in selection", "children come before parents", "ours"),
    ("The largest σ", "a million box widths", "ours. A large τ would overflow it."),
]
