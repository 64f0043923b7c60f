"""What sections 4.1.3, 4.2.3 and 5 conclude."""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from optrepro.workflows.papers.ivorra2015.declaration import (
    CORE_OF,
    LARGE,
    LARGE_BUDGET,
    LARGE_METHODS,
    NO_CORE,
    SMALL,
    SMALL_BUDGET,
    SMALL_METHODS,
)
from optrepro.workflows.papers.ivorra2015.imp import charged, imp
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.intervals import Interval
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Conclusion, Samples
from optrepro.workflows.verdicts.published import printed_range

Lookup = Callable[[str, str], Sample]

# The name of each set, its problems, its budget and its layered methods.
SETS = (("small", SMALL, SMALL_BUDGET, tuple(CORE_OF)), ("large", LARGE, LARGE_BUDGET, LARGE_METHODS[4:]))


def success_gain(sample: Lookup, problems: Collection[str], before: str, after: str) -> Interval:
    """The change in the mean success rate over the problems, in points."""
    old, new = ([sample(problem, variant).success for problem in problems] for variant in (before, after))
    return intervals.rate_difference(new, old)


def saving(sample: Lookup, problems: Collection[str], budget: int | None, before: str, after: str) -> Interval:
    """Imp of one variant over another."""
    first, second = ([charged(sample(problem, variant), budget) for problem in problems] for variant in (before, after))
    return imp(first, second)


def by_cost(sample: Lookup, problems: Collection[str], budget: int, methods: Collection[str]) -> list[str]:
    """Cheapest first, in evaluations over all problems. A failure costs the budget, and nothing costs more."""
    return sorted(
        methods,
        key=lambda each: sum(charged(sample(p, each), budget).clip(max=budget).mean() for p in problems),
    )


def _layers(samples: Samples) -> Iterator[Conclusion]:
    for size, problems, budget, methods in SETS:
        for method in methods:
            core, runs = CORE_OF[method], len(samples(next(iter(problems)), method))
            yield Conclusion(
                size,
                f"{method}_succeeds_more_{size}",
                f"{method} succeeds more often than {core} on the {size} problems",
                "Points of success gained",
                rules.above(0, success_gain(samples, problems, core, method), runs),
            )
            yield Conclusion(
                size,
                f"{method}_costs_less_{size}",
                f"{method} costs less than {core} on the {size} problems",
                "Imp (20) in percent",
                rules.above(0, saving(samples, problems, budget, core, method), runs)._replace(
                    note="With failures charged only what they used: "
                    f"{saving(samples, problems, None, core, method).estimate:.1f}"
                ),
            )


def _best(samples: Samples) -> Iterator[Conclusion]:
    leaders = ("SMA2", "SMA3")
    order = by_cost(samples, SMALL, SMALL_BUDGET, SMALL_METHODS)
    rival, weaker = next(each for each in order if each not in leaders), max(leaders, key=order.index)
    yield Conclusion(
        "small",
        "sma_best_small",
        "SMA2 and SMA3 are the best on the small problems",
        f"Imp in percent of the dearer of the two, {weaker}, over the cheapest other method, {rival}",
        rules.above(0, saving(samples, SMALL, SMALL_BUDGET, rival, weaker), len(samples("Bra", weaker))),
    )
    finals = {
        method: np.array(
            [max(samples(problem, method).best.mean(), function.target()) for problem, function in LARGE.items()]
        )
        for method in LARGE_METHODS
    }
    firsts = {method: int((means == np.min(list(finals.values()), axis=0)).sum()) for method, means in finals.items()}
    rival = max((method for method in firsts if method != "SMA3"), key=firsts.__getitem__)
    yield Conclusion(
        "large",
        "sma_best_large",
        "SMA3 gives the best final values on the large problems",
        f"Problems, of {len(LARGE)}, on which its mean is the lowest or within rule (19); {rival} has {firsts[rival]}",
        rules.tally(firsts["SMA3"], len(LARGE), firsts[rival] + 1, len(samples("Gr50", "SMA3"))),
    )
    bare = [samples(problem, NO_CORE) for problem in SMALL]
    ours = intervals.rate(sum(each.successes for each in bare), sum(map(len, bare)))
    yield Conclusion(
        "small",
        "no_core_fails",
        "With no core, A_3 never succeeds (Remark 4)",
        "Success in percent over the small problems",
        rules.of_rate(printed_range("0"), ours, len(bare[0]), "confidence, exact"),
    )


def conclusions(samples: Samples) -> Iterator[Conclusion]:
    yield from _layers(samples)
    yield from _best(samples)
