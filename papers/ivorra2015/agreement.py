"""Our own tables: how well each reading agrees, and what the controls show."""

from collections.abc import Callable, Collection
from functools import partial

from .conclusions import SETS, saving
from .study import (
    CONTROL_OF,
    CORE_OF,
    FULL_RESTARTS,
    NO_CORE,
    QUOTED,
    SMALL,
    SMALL_BUDGET,
    SMALL_METHODS,
)
from optrepro.workflows.reports.evidence import Evidence, score
from optrepro.workflows.reports.table import ABSENT, Table, number, with_interval
from optrepro.workflows.verdicts.judging import Verdict
from optrepro.workflows.verdicts.rules import CLOSE_FACTOR

OWN = tuple(method for method in SMALL_METHODS if method not in QUOTED)


def _printed(ev: Evidence, table: str, methods: Collection[str]) -> list[Verdict]:
    return [each for each in ev.verdicts(table) if each.variant in methods and each.published]


def rates_agreeing(ev: Evidence, table: str, perfect: bool, methods: Collection[str] = OWN) -> str:
    """Of the cells published at 100%, or of those below. Doubtful ones count, as read."""
    cells = [each for each in _printed(ev, table, methods) if (each.published == "100") == perfect]
    return f"{sum(each.low <= float(each.published) <= each.high for each in cells)} of {len(cells)}"


def means_near(ev: Evidence, table: str, methods: Collection[str] = OWN) -> str:
    cells = _printed(ev, table, methods)
    near = sum(1 / CLOSE_FACTOR <= each.regenerated / float(each.published) <= CLOSE_FACTOR for each in cells)
    return f"{near} of {len(cells)}"


def readings(ev: Evidence) -> Table:
    measures: dict[str, Callable[[Evidence], str]] = {}
    for size, counts, rates in (("small", "1", "2"), ("large", "4", "5")):
        measures |= {
            f"{size}: success rates published at 100%, inside our interval": partial(
                rates_agreeing, table=rates, perfect=True
            ),
            f"{size}: success rates published below 100%, inside our interval": partial(
                rates_agreeing, table=rates, perfect=False
            ),
            f"{size}: mean evaluations within a factor of 2": partial(means_near, table=counts),
            f"{size}: mean evaluations reproduced": partial(_reproduced, table=counts),
        }
    measures["large: mean final values reproduced"] = partial(_reproduced, table="6")
    views = [ev.under(reading) for reading in ev.study.readings]
    ev.used.extend(each.runs for view in views for each in view.verdicts("2", "5"))
    return Table.of(
        "The two readings, side by side",
        "For the twelve algorithms that the authors ran. The rates are kept apart because an optimiser that always "
        "succeeds would match all those at 100%. Doubtful values count as read, except where a verdict is needed. "
        "The default was chosen on the small problems, with other seeds; the large ones test it, all but the 80% "
        "rule, which they suggested too.",
        ["measure", *ev.study.readings],
        [[name, *(measure(view) for view in views)] for name, measure in measures.items()],
    )


def _reproduced(ev: Evidence, table: str) -> str:
    return score(_printed(ev, table, OWN))


def families(ev: Evidence) -> Table:
    ev.used.extend(each.runs for each in ev.verdicts("2", "5"))
    return Table.of(
        "Agreement by algorithm",
        "How many published success rates lie inside our 99% interval, apart for those at 100% and those below, "
        "and how many mean evaluations are within a factor of 2 of ours, on the small and on the large problems.",
        [
            "algorithm",
            "small: rates at 100%",
            "small: rates below",
            "small: means within 2",
            "large: rates at 100%",
            "large: rates below",
            "large: means within 2",
        ],
        [
            [method]
            + [
                ABSENT if text == "0 of 0" else text
                for counts, rates in ("12", "45")
                for text in (
                    rates_agreeing(ev, rates, True, [method]),
                    rates_agreeing(ev, rates, False, [method]),
                    means_near(ev, counts, [method]),
                )
            ]
            for method in SMALL_METHODS
        ],
    )


def mean_success(ev: Evidence, problems: Collection[str], variant: str) -> float:
    return sum(ev.sample(problem, variant).percent for problem in problems) / len(problems)


def controls(ev: Evidence) -> Table:
    pairs = [
        (size, problems, budget, method, CONTROL_OF[method])
        for size, problems, budget, methods in SETS
        for method in methods
    ]
    pairs.insert(3, ("small", SMALL, SMALL_BUDGET, "SMA2", FULL_RESTARTS))
    rows = [
        [
            size,
            method,
            control,
            *(f"{mean_success(ev, problems, each):.1f}" for each in (CORE_OF[method], control, method)),
        ]
        + [with_interval(saving(ev.sample, problems, budget, control, method))]
        for size, problems, budget, method, control in pairs
    ]
    return Table.of(
        "The control: restarts from random points",
        "A control is the layered method with every next start drawn at random, on the same budget: the same short "
        "core and the same descents, but no line search. In the default reading the layers on SD and HB also go on "
        f"from where their core ended, which a restart cannot; so {FULL_RESTARTS} lets each descent run until it "
        "stands still. Success is the mean over the problems. A positive Imp, with its 99% interval, means that "
        "the layers cost less than the control.",
        [
            "problems",
            "method",
            "control",
            "success: core alone (%)",
            "success: control (%)",
            "success: layers (%)",
            "Imp over the control (%)",
        ],
        rows,
    )


def asides(ev: Evidence) -> Table:
    def within_budget(problem: str, method: str) -> str:
        sample = ev.sample(problem, method)
        return number(100 * (sample.successful_evaluations <= SMALL_BUDGET).sum() / len(sample))

    views = [ev.under(reading) for reading in ev.study.readings]
    return Table.of(
        "DTS and CGR within the paper's budget, and Remark 4",
        f"Success in percent within {SMALL_BUDGET:,} evaluations. Remark 4 says that A_3 with no core never succeeds.",
        ["Func.", *QUOTED, *(f"A_3 with no core, {view.reading}" for view in views)],
        [
            [
                problem,
                *(within_budget(problem, method) for method in QUOTED),
                *(number(view.sample(problem, NO_CORE).percent) for view in views),
            ]
            for problem in SMALL
        ],
    )
