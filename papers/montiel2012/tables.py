"""Tables 1 to 5, the two versions side by side, and what our choices decide."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.claims import rate
from optrepro.workflows.study.pages import (
    ABSENT,
    NOT_JUDGED,
    NOT_REPRODUCED,
    REPRODUCED,
    Block,
    Entry,
    Evidence,
    Table,
    Theirs,
    Verdict,
)

from .claims import HEADINGS, MUTATIONS, cell_name, cost_ratio
from .study import (
    CELLS,
    COLUMNS,
    CONTRASTS,
    DESCRIBED,
    GENERATIONS,
    MU,
    NAMES,
    PAPER_RUNS,
    SCHEMES,
    TITLES,
    with_small_sigma,
)

LABELS = {"sd": "std", "successes": f"successes of {PAPER_RUNS}", "sr": "SR", "mbf": "MBF"}
SPREAD = ("min", "mean", "max", "sd")
METRICS = ("successes", "sr", "mbf")
# The table and the statistic by which the versions are compared.
SIDE_BY_SIDE = {"sphere": ("1", "mean"), "dejong": ("3", "successes"), "schwefel": ("5", "successes")}

BUDGET = f"A run has {GENERATIONS:,} generations with μ = {MU}."
TERMS = "Success is a result within 1e-6 of the optimum on the sphere, 0.01 on De Jong's function and 10 on Schwefel's."
SUCCESS = {
    "sphere": "Success is a result within 1e-6 of the optimum.",
    "dejong": "Success is a result within 0.01 of the optimum.",
    "schwefel": "Success is a result within 10 of the optimum.",
}

TYPICAL = f"Each row of the rerun is from {PAPER_RUNS} real runs: of 101 random sets, the one with the median mean."
ALL_RUNS = "The verdicts use all our runs, and not only the set that is shown."
NOTES = {
    "sphere": "In the third row the report's mean exceeds its maximum, so we take the two to be exchanged. The "
    "sphere's dimension, which the report does not give, was chosen to match this table. A miss counts as small if "
    "both numbers lie within the report's tolerance of 1e-6.",
    "dejong": "500 is the height of the plateau, on which a run stays if it finds no well.",
    "schwefel": "The report gives no tolerance for success on this function; the next local minimum is at 118.4.",
}
BORROWED_RATES = (
    "The report gives no learning rates for n-step (μ, λ). The rerun borrows those of n-step (μ + λ), with which σ "
    "explodes, so that row is inconclusive."
)
SIZES = "There are 20 variables, except under d = 10, where λ = 200."

CHANGES = {
    ("plus", "pool"): "a copy of both parents of each child is mutated along with the children, and no parent survives "
    "unchanged, which takes three times the evaluations",
    ("comma_taus", "small"): "τ = 0.2 and τ' = 0.1 on Schwefel's function, which fit the published results, although "
    "the report speaks of values far from the usual ones",
}


def _table(name: str, problem: str, statistics: Sequence[str], ev: Evidence) -> Table:
    blocks = []
    for column in COLUMNS[problem]:
        values = [[ev.value(name, problem, f"{scheme}_{column}", each) for each in statistics] for scheme in SCHEMES]
        rows: list[list[Entry]] = [[NAMES[scheme], *row] for scheme, row in zip(SCHEMES, values, strict=True)]
        # A guest has the evaluations of λ = 200, and so has no place beside λ = 800.
        for guest, *found in zip(ev.guests, *map(ev.guests_on, values[0]), strict=True):
            rows.append([guest.name, *(ABSENT if column.endswith("800") else each for each in found)])
        blocks.append(Block(["scheme", *(LABELS.get(each, each) for each in statistics)], rows, HEADINGS[column]))
    if statistics == SPREAD:
        what = f"the results of {PAPER_RUNS} runs"
        terms = BUDGET
    else:
        what = "success rate (SR) and mean best fitness (MBF)"
        terms = f"{BUDGET} {SUCCESS[problem]}"
    caption = [TYPICAL]
    if problem == "schwefel":
        caption = [BORROWED_RATES, SIZES, TYPICAL] if ev.reading == DESCRIBED else [SIZES, TYPICAL]
    title = f"{TITLES[problem]}, {what}"
    return Table(title, blocks, " ".join(caption), f"{ALL_RUNS} {NOTES[problem]}", label=f"Table {name}", terms=terms)


def _plus_values(ev: Evidence) -> list[Verdict]:
    return [each for each in ev.values() if "plus" in each.variant]


def readings(ev: Evidence) -> Table:
    versions = {label: ev.under(reading) for label, reading in ev.study.versions.items()}
    rows: list[list[Entry]] = []
    for problem, variant in CELLS:
        table, statistic = SIDE_BY_SIDE[problem]
        values = [each.value(table, problem, variant, statistic) for each in versions.values()]
        if values[0].published and len({each.cell(problem, variant).key for each in versions.values()}) > 1:
            rows.append([f"{cell_name(problem, variant)}: {LABELS.get(statistic, statistic)}", *values])
    return Table.of(
        "the two versions side by side, where they differ",
        ["experiment", *versions],
        rows,
        caption="As described, (μ + λ) keeps its parents unchanged. As fitted, it mutates copies of them, and n-step "
        "(μ, λ) has smaller learning rates on Schwefel's function.",
        terms=TERMS,
        changed=[],  # a row holds both versions, so a mark on its name would be wrong for one
    )


def selection_rules(ev: Evidence) -> Table:
    """Success rates under each meaning of (μ + λ)."""
    described, fitted = ev.under(DESCRIBED), ev.under(DEFAULT)
    rows: list[list[Entry]] = []
    for rule, view, change in (
        ("the μ parents compete unchanged (as described)", described, ""),
        ("the μ parents are added, then mutated (step 5 of section 3.2)", described, "_parents"),
        ("2λ copies of parents are added, then mutated (as fitted)", fitted, ""),
    ):
        cells = [(problem, f"{mutation}_plus_{column}{change}") for problem, mutation, column in CONTRASTS]
        rows.append([rule, *(view.ours(rate(*key)) for key in cells)])
    return Table.of(
        "success rate (%) under three meanings of (μ + λ)",
        ["selection", *(f"{TITLES[problem]}, {MUTATIONS[mutation]}" for problem, mutation, _ in CONTRASTS)],
        rows,
        caption="λ = 200, and Schwefel's function has 20 variables.",
        terms=TERMS,
    )


def first_sigmas(ev: Evidence) -> Table:
    ev = ev.under(DESCRIBED)
    rows: list[list[Entry]] = []
    for key in CELLS:
        if with_small_sigma(key) in ev.study.extra_cells:
            successes = ev.value(SIDE_BY_SIDE[key[0]][0], *key, "successes").published
            theirs = Theirs(f"{100 * int(successes) / PAPER_RUNS:.0f}") if successes else ABSENT
            rows.append([cell_name(*key), theirs, ev.ours(rate(*key)), ev.ours(rate(*with_small_sigma(key)))])
    return Table.of(
        "success rate (%) as described, with two first step sizes",
        ["experiment", "published", "large first σ", "first σ = 1"],
        rows,
        caption="The large first σ, a tenth of the box's half-width, is that of all other tables.",
        terms=TERMS,
        changed=[],  # every run here is as described
    )


def _misses(judged: Iterable[Any]) -> int:
    return sum(each.verdict == NOT_REPRODUCED for each in judged)


def facts(ev: Evidence) -> dict[str, Any]:
    described, fitted = ev.under(DESCRIBED), ev.under(DEFAULT)
    versions = {"described": described, "fitted": fitted}

    def percent(problem: str, variant: str) -> list[int]:
        """With the large first σ, and with the small one."""
        return [round(described(*key).percent) for key in ((problem, variant), with_small_sigma((problem, variant)))]

    return {
        "described": described,
        "sphere_holds": all(described.claims[f"plus_sphere_{each}"].verdict == REPRODUCED for each in MUTATIONS),
        "best_on_dejong": percent("dejong", "onestep_plus_lambda800"),
        "lead_with_small_sigma": [
            percent("dejong", f"onestep_plus_{column}")[1] - percent("dejong", f"onestep_comma_{column}")[1]
            for column in COLUMNS["dejong"]
        ],
        "comma_on_dejong": percent("dejong", "onestep_comma_lambda800"),
        "best_on_schwefel": percent("schwefel", "nstep_plus_d20_lambda800"),
        "tau_on_dejong": [
            [described("dejong", f"{each}_plus_lambda200{change}").percent for each in MUTATIONS]
            for change in ("", "_bigtau")
        ],
        "cost": cost_ratio(fitted),
        "plus_values": sum(each.verdict != NOT_JUDGED for each in _plus_values(described)),
        "plus_reproduced": sum(each.verdict == REPRODUCED for each in _plus_values(fitted)),
        "plus_misses": {name: _misses(_plus_values(each)) for name, each in versions.items()},
        "table_misses": {name: _misses(each.tables.values()) for name, each in versions.items()},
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
TOP = {"readings": readings}
MORE = {"selection_rules": selection_rules, "first_sigmas": first_sigmas}
FIXED = [
    ("Sphere", "box ±10, ε0 1e-4, τ 0.2, τ' 0.1", "stated"),
    ("De Jong", "box ±65536, ε0 0.01, τ 0.15, τ' 0.05", "stated. The usual box is ±65.536."),
    (
        "Schwefel",
        "ε0 0.1; one-step τ 1.25; n-step (μ + λ) τ 1.5, τ' 0.15",
        "stated. The sample file and output of appendix B.",
    ),
    ("Success on Schwefel", "within 10 of 0", "ours. The next local minimum is at 118.4."),
    ('"10e-6" and the like', "1e-6", "inferred. The tables show that this is what it stands for."),
    ("Equal values in selection", "children come before parents", "ours"),
    ("The largest σ", "a million box widths", "ours. A large τ would overflow it."),
]
