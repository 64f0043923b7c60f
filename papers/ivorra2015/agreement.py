"""How well each reading agrees with the rates and the means, counted without regard to our intervals' width."""

from collections.abc import Collection, Sequence

import numpy as np

from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.claims import LEVEL, NEAR, rate_test
from optrepro.workflows.study.pages import ABSENT, Evidence, Table, Verdict, score

from .points import WRITTEN
from .study import OWN_METHODS, PAPER_RUNS, SMALL_METHODS
from .terms import BOTH_SETS

TABLES_OF = {"small": ("1", "2"), "large": ("4", "5")}  # of evaluations, and of success


def _printed(ev: Evidence, tables: Sequence[str], methods: Collection[str]) -> list[Verdict]:
    """Doubtful ones count, as read."""
    return [each for each in ev.values(*tables) if each.variant in methods and each.published]


def _share(agreeing: list[bool]) -> str:
    return f"{sum(agreeing)} of {len(agreeing)}" if agreeing else ABSENT


def rates_inside(ev: Evidence, table: str, perfect: bool, methods: Collection[str] = OWN_METHODS) -> str:
    """Of the cells published at 100%, or of those below."""
    cells = [each for each in _printed(ev, [table], methods) if (each.published == "100") == perfect]
    return _share([each.low <= float(each.published) <= each.high for each in cells])


def rates_alike(ev: Evidence, tables: Sequence[str] = ("2", "5")) -> str:
    """By Fisher's test. More runs of ours would tell more of them apart, so it takes as many as the paper's."""
    cells = _printed(ev, tables, OWN_METHODS)
    ours = (ev(each.problem, each.variant).success[:PAPER_RUNS] for each in cells)
    theirs = (np.arange(PAPER_RUNS) < int(each.published) for each in cells)
    return _share([bool(rate_test(*pair) >= LEVEL) for pair in zip(ours, theirs, strict=True)])


def means_near(ev: Evidence, tables: Sequence[str] = ("1", "4"), methods: Collection[str] = OWN_METHODS) -> str:
    ratios = [each.regenerated / float(each.published) for each in _printed(ev, tables, methods)]
    return _share([1 / NEAR.factor <= ratio <= NEAR.factor for ratio in ratios])


def _measures(ev: Evidence) -> dict[str, str]:
    found = {
        "success rates that agree by Fisher's test": rates_alike(ev),
        "mean evaluations within a factor of 2": means_near(ev),
    }
    for size, (counts, rates) in TABLES_OF.items():
        found |= {
            f"{size}: success rates published at 100%, inside the rerun's interval": rates_inside(ev, rates, True),
            f"{size}: success rates published below 100%, inside the rerun's interval": rates_inside(ev, rates, False),
            f"{size}: mean evaluations within a factor of 2": means_near(ev, [counts]),
            f"{size}: mean evaluations reproduced": score(_printed(ev, [counts], OWN_METHODS)),
        }
    return found | {"large: mean final values reproduced": score(_printed(ev, ["6"], OWN_METHODS))}


def _runs(ev: Evidence) -> list[int]:
    return sorted({each.runs for each in ev.values("2", "5")})


def readings(ev: Evidence) -> Table:
    views = [ev.under(WRITTEN), ev.under(DEFAULT)]
    measures = [_measures(view) for view in views]
    return Table.of(
        "agreement with the published values, as described and as fitted",
        ["measure", *(ev.study.version_of(view.reading) for view in views)],
        [[name, *(each[name] for each in measures)] for name in measures[0]],
        caption="For the twelve methods that the authors ran. As fitted, they are changed against the paper's text, "
        "in ways that were chosen by their agreement with these same values.",
        note=f"Fisher's test is at 1%, on at most {PAPER_RUNS} of our runs. The fitted version has fewer runs, and "
        "so wider intervals. The rates at 100% are kept apart because "
        "an optimiser that always succeeds would match them all. Doubtful values count as read, except where a verdict "
        "is needed.",
        runs=[runs for view in views for runs in _runs(view)],
        csv=[["measure", DEFAULT, WRITTEN], *([name, measures[1][name], measures[0][name]] for name in measures[0])],
    )


def families(ev: Evidence) -> Table:
    ev = ev.under(WRITTEN)

    def row(method: str, counts: str, rates: str) -> list[str]:
        return [
            *(rates_inside(ev, rates, perfect, [method]) for perfect in (True, False)),
            means_near(ev, [counts], [method]),
        ]

    return Table.of(
        "agreement with the published values, method by method, as described",
        [
            "algorithm",
            *(f"{size}: {what}" for size in TABLES_OF for what in ("rates at 100%", "rates below", "means within 2")),
        ],
        [
            [method, *(text for tables in TABLES_OF.values() for text in row(method, *tables))]
            for method in SMALL_METHODS
        ],
        caption="How many published success rates, of those at 100% and of those below, lie inside the rerun's 99% "
        "interval; and how many mean evaluations lie within a factor of 2 of the rerun's.",
        note="DTS and CGR are rebuilt without their authors' code, and end by their own rules. "
        "CRS and CMA use a stand-in.",
        terms=BOTH_SETS,
        changed=(),  # the marks would be those of the fitted methods
        runs=_runs(ev),
    )
