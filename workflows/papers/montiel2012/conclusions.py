"""What sections 4.1.5, 4.2.5, 4.3.5 and 5 conclude in words."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.declaration import DEFAULT
from optrepro.workflows.papers.montiel2012.declaration import (
    COARSE_EPSILON0,
    COLUMNS,
    EPSILON0,
    MU,
    SCHEMES,
    SMALL_REACH,
    evaluations_per_generation,
)
from optrepro.workflows.statistics import intervals
from optrepro.workflows.verdicts import rules
from optrepro.workflows.verdicts.judging import Conclusion, Samples
from optrepro.workflows.verdicts.published import PERCENT_WORDS, about

NAMES = {
    "onestep_comma": "one-step (μ, λ)",
    "nstep_comma": "n-step (μ, λ)",
    "onestep_plus": "one-step (μ + λ)",
    "nstep_plus": "n-step (μ + λ)",
}
TITLES = {"sphere": "Sphere", "dejong": "De Jong", "schwefel": "Schwefel"}
SECTIONS = {"sphere": "4.1.5", "dejong": "4.2.5", "schwefel": "4.3.5"}
ONE_STEP, N_STEP, COMMA, PLUS = SCHEMES[::2], SCHEMES[1::2], SCHEMES[:2], SCHEMES[2:]
TOLD_APART = "Points of success gained"


def _variants(schemes: Sequence[str], columns: Sequence[str]) -> list[str]:
    return [f"{scheme}_{column}" for scheme in schemes for column in columns]


def _gain(samples: Samples, problem: str, better: list[str], worse: list[str]) -> tuple[intervals.Interval, int]:
    """The mean success rate of some cells less that of others, in points, and the fewest runs."""
    first, second = ([samples(problem, variant).success for variant in group] for group in (better, worse))
    return intervals.rate_difference(first, second), min(map(len, first + second))


def _raises(samples: Samples, problem: str, name: str, claim: str, better: list[str], worse: list[str]) -> Conclusion:
    finding = rules.above(0, *_gain(samples, problem, better, worse))
    return Conclusion(
        problem,
        name,
        f"{TITLES[problem]}: {claim}",
        f"{TOLD_APART}, over {len(better)} pairs of cells",
        finding,
    )


def _generations(samples: Samples, variant: str) -> Floats:
    """Those that each run took to reach the sphere's tolerance."""
    options = samples.cell("sphere", variant).setup.options
    each = evaluations_per_generation(options["popsize"], options["selection"])
    return np.ceil((samples("sphere", variant).values["first_success"] - MU) / each)


def _sphere(samples: Samples) -> Iterator[Conclusion]:
    for better, worse in pairwise(("onestep_plus", "nstep_plus", "onestep_comma", "nstep_comma")):
        first, second = (samples("sphere", f"{scheme}_lambda200") for scheme in (better, worse))
        yield Conclusion(
            "sphere",
            f"{better}_before_{worse}",
            f"Sphere: {NAMES[better]} ranks before {NAMES[worse]} (4.1.5)",
            "Ratio of the mean results",
            rules.below(1, intervals.ratio(first.best, second.best), len(first)),
        )
    for name, claim, faster, slower in (
        ("onestep_faster", "one-step converges faster than n-step", ONE_STEP, N_STEP),
        ("plus_faster", "(μ + λ) converges faster than (μ, λ)", PLUS, COMMA),
    ):
        groups = [_generations(samples, variant) for variant in _variants([*faster, *slower], COLUMNS["sphere"])]
        ours = intervals.of_means(lambda a, b, c, d: (a + b) / (c + d), groups)
        measure = "Ratio of the mean generations to reach 1e-6"
        yield Conclusion("sphere", name, f"Sphere: {claim} (4.1.5)", measure, rules.below(1, ours, len(groups[0])))
    plus, comma = (samples("sphere", f"onestep_{each}_lambda200").values["first_success"] for each in ("plus", "comma"))
    yield Conclusion(
        "sphere",
        "plus_costs_more",
        "Sphere: the cost of (μ + λ) does not pay off (4.1.5, on CPU time)",
        "Ratio of its evaluations to reach 1e-6 to those of (μ, λ), one-step",
        rules.above(1, intervals.ratio(plus, comma), len(plus)),
    )


def _multimodal(samples: Samples) -> Iterator[Conclusion]:
    columns = COLUMNS["dejong"]
    yield _raises(
        samples,
        "dejong",
        "plus_dejong",
        "(μ + λ) beats (μ, λ) (4.2.5)",
        _variants(PLUS, columns),
        _variants(COMMA, columns),
    )
    wide, narrow = _variants(SCHEMES, columns[1:]), _variants(SCHEMES, columns[:1])
    yield _raises(samples, "dejong", "lambda_dejong", "λ = 800 beats λ = 200 (4.2.5)", wide, narrow)
    gain, runs = _gain(samples, "dejong", _variants(N_STEP, columns), _variants(ONE_STEP, columns))
    yield Conclusion(
        "dejong",
        "nstep_no_gain",
        "De Jong: n-step brings no appreciable gain (4.2.5)",
        f"{TOLD_APART} by n-step; the claim is taken as fewer than {rules.CLOSE_POINTS}",
        rules.below(rules.CLOSE_POINTS, gain, runs),
    )
    columns = COLUMNS["schwefel"]
    for name, claim, better, worse in (
        ("nstep_schwefel", "n-step beats one-step (4.3.5)", (N_STEP, columns), (ONE_STEP, columns)),
        ("plus_nstep", "(μ + λ) beats (μ, λ), n-step (4.3.5)", (PLUS[1:], columns), (COMMA[1:], columns)),
        (
            "plus_onestep",
            "(μ + λ) beats (μ, λ), one-step (4.3.5, 5)",
            (PLUS[:1], columns),
            (COMMA[:1], columns),
        ),
        ("lambda_schwefel", "λ = 800 beats λ = 200 (4.3)", (SCHEMES, columns[1:2]), (SCHEMES, columns[:1])),
        (
            "dimension",
            "10 variables are easier than 20 (4.3)",
            (SCHEMES, columns[2:]),
            (SCHEMES, columns[:1]),
        ),
    ):
        yield _raises(samples, "schwefel", name, claim, _variants(*better), _variants(*worse))


def _parameters(samples: Samples) -> Iterator[Conclusion]:
    coarse, fine = (np.sqrt(samples("sphere", f"onestep_comma_lambda200{end}").best) for end in ("_coarse", ""))
    factor = COARSE_EPSILON0 / EPSILON0["sphere"]
    yield Conclusion(
        "sphere",
        "accuracy_follows_epsilon0",
        "Sphere: the accuracy is proportional to ε0 (4.1.5)",
        f"Growth of the distance to the optimum when ε0 grows {factor:.0f} times; the value grows by its square",
        rules.claimed_size(about(factor), intervals.ratio(coarse, fine), len(coarse)),
    )
    for problem, columns in COLUMNS.items():
        usual = _variants(PLUS, columns[:1])
        for change, what in (("bigtau", "larger"), ("smalltau", "smaller")):
            changed = [f"{variant}_{change}" for variant in usual]
            rates = [
                f"{name} goes from {samples(problem, old).percent:.0f}% to {samples(problem, new).percent:.0f}%"
                for name, old, new in zip(("One-step", "n-step"), usual, changed, strict=True)
            ]
            yield Conclusion(
                problem,
                f"{change}_{problem}",
                f"{TITLES[problem]}: a much {what} τ harms the result ({SECTIONS[problem]})",
                f"Points of success lost by (μ + λ) when τ and τ' are ten times {what}",
                rules.above(0, *_gain(samples, problem, usual, changed))._replace(note=", and ".join(rates)),
            )
    usual = _variants(PLUS, ["lambda200"])
    yield _raises(
        samples,
        "dejong",
        "wrapping",
        "wrapping beats clipping (4.2)",
        usual,
        [f"{each}_clip" for each in usual],
    )
    small = np.concatenate([samples("dejong", each).success for each in _variants(SCHEMES, ["lambda200_smallbox"])])
    yield Conclusion(
        "dejong",
        "small_box",
        "De Jong: in a smaller box, λ = 200 succeeds nearly always (4.2)",
        f"Success in percent within ±{SMALL_REACH}, over the four schemes; the claim is taken as a high rate",
        rules.of_rate(
            PERCENT_WORDS["high"],
            intervals.rate(int(small.sum()), small.size),
            small.size // 4,
            "confidence, exact",
        ),
    )


def conclusions(samples: Samples) -> Iterator[Conclusion]:
    yield from _sphere(samples)
    yield from _multimodal(samples)
    if samples.reading == DEFAULT:
        yield from _parameters(samples)
