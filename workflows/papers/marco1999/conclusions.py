"""What sections 3.3 and 6 conclude in words."""

from collections.abc import Iterator

from optrepro.workflows.papers.marco1999.declaration import KEANE, POLONI, QUAGLIARELLA, RASTRIGIN, SPENT
from optrepro.workflows.statistics import intervals
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Conclusion, Samples


def case_name(problem: str) -> str:
    function, *kind, size = problem.split("_")
    return ", ".join([function.capitalize(), *kind, f"n = {size[1:]}"])


def _hybrids(samples: Samples) -> Iterator[Conclusion]:
    for problem, hybrid in ((RASTRIGIN, "hybrid_descent"), *((each, "hybrid_climb") for each in KEANE)):
        ours, plain = samples(problem, hybrid), samples(problem, "ga_equal")
        better, worse = (plain, ours) if problem == RASTRIGIN else (ours, plain)
        yield Conclusion(
            problem,
            f"hybrid_wins_{problem}",
            f"The hybrid beats the plain GA: {case_name(problem)} (section 6)",
            f"By how much its mean result is better, both at {SPENT[problem]:,} evaluations",
            rules.above(0, intervals.difference(better.best, worse.best), len(plain)),
        )


def _fronts(samples: Samples) -> Iterator[Conclusion]:
    for name, cases in (("Poloni", POLONI), ("Quagliarella", (QUAGLIARELLA,))):
        groups = [
            samples(each, variant).values["unevenness"] for variant in ("nsga", "nsga_unshared") for each in cases
        ]
        ours = intervals.of_means(lambda *means: sum(means[: len(means) // 2]) / sum(means[len(means) // 2 :]), groups)
        yield Conclusion(
            name.lower(),
            f"sharing_evens_{name.lower()}",
            f"Sharing gives a more even front: {name} (sections 3.3.2, 6)",
            "Ratio of the unevenness with sharing to that without",
            rules.below(1, ours, len(groups[0])),
        )
    for name, claim, cases, rule in (
        ("fronts_grow", "Without constraints, the front grows with n", POLONI[:4], rules.above),
        ("fronts_shrink", "With constraints, it shrinks as n grows", POLONI[4:], rules.below),
    ):
        sizes = [samples(each, "nsga").values["front_size"] for each in cases]
        slope = intervals.of_means(lambda a, b, c, d: (3 * (d - a) + c - b) / 10, sizes)
        measure = "Points gained for each doubling of n, by least squares"
        yield Conclusion("poloni", name, f"{claim} (section 3.3)", measure, rule(0, slope, len(sizes[0])))


def conclusions(samples: Samples) -> Iterator[Conclusion]:
    yield from _hybrids(samples)
    yield from _fronts(samples)
