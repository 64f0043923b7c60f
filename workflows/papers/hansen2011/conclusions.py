"""What sections 4 and 5 conclude, beyond their single figures."""

from collections.abc import Callable, Iterator

from optrepro.workflows.papers.hansen2011.declaration import HARD, POPSIZES, ROTATED
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.comparisons import holm, rate_test
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Conclusion, Samples


def handling_gains(sample: Callable[[str, str], Sample]) -> dict[int, tuple[float, float]]:
    """On the rotated problem, by λ: the points of success that the handling adds, and the corrected p-value."""
    pairs = [[sample(ROTATED, f"{kind}_lambda{size}") for kind in ("handling", "plain")] for size in POPSIZES]
    p_values = holm([rate_test(handled.success, plain.success) for handled, plain in pairs])
    return {size: (a.percent - b.percent, p) for size, (a, b), p in zip(POPSIZES, pairs, p_values, strict=True)}


def conclusions(samples: Samples) -> Iterator[Conclusion]:
    handled, plain = (samples(HARD[1], f"{kind}_lambda10") for kind in ("handling", "plain"))
    yield Conclusion(
        HARD[1],
        "handling_rescues",
        "The handling raises the chance of success (section 5)",
        "Points gained with variables 1, 2, 4 and 7 integer",
        rules.above(0, intervals.rate_difference([handled.success], [plain.success]), len(plain)),
    )
    larger = samples(HARD[1], "plain_lambda100")
    yield Conclusion(
        HARD[1],
        "population_rescues",
        "A larger population has a similar effect (section 4)",
        "Points gained from λ = 10 to λ = 100, without handling",
        rules.above(0, intervals.rate_difference([larger.success], [plain.success]), len(plain)),
    )
    easy, hard = (samples(problem, "plain_lambda10") for problem in ("ellipsoid_int_2_5_8", HARD[0]))
    yield Conclusion(
        HARD[0],
        "sensitive_is_easier",
        "Integer variables of higher sensitivity are the easier case (section 4)",
        "Points by which variables 2, 5, 8 beat 1, 4, 7, without handling",
        rules.above(0, intervals.rate_difference([easy.success], [hard.success]), len(easy)),
    )
    raised = sum(gain > 0 and p < 0.01 for gain, p in handling_gains(samples).values())
    yield Conclusion(
        ROTATED,
        "handling_helps_rotated",
        "On the rotated problem the handling raises a small success rate in some cases (section 4)",
        f"Population sizes, of {len(POPSIZES)}, at which it does so at the 1% level, corrected for their number",
        rules.tally(raised, len(POPSIZES), 1, len(samples(ROTATED, "handling_lambda500")))._replace(
            note="The report does not say which cases; it may mean others"
        ),
    )
