"""Figures 1 to 5, and two of our own on the rotated problem."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from optrepro.workflows.papers.hansen2011.declaration import (
    DETAILED,
    HARD,
    INTEGERS,
    POPSIZES,
    ROTATED,
    ROTATIONS,
    N,
)
from optrepro.workflows.papers.hansen2011.tables import problem_name, variant_name
from optrepro.workflows.reports.drawing import BLUE, COLOURS, GREEN, GREY, ORANGE, RED, legend_below, panels
from optrepro.workflows.reports.evidence import Evidence, Picture
from optrepro.workflows.runs.record import Run
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts.published import about


class Shown(NamedTuple):
    problem: str
    variant: str
    success: bool


def typical(runs: Sequence[Run], success: bool) -> int | None:
    """The number of the median run, by evaluations, among the recorded runs with that outcome."""
    fitting = [k for k, run in enumerate(runs) if "history" in run.arrays and run.values["success"] == success]
    return sorted(fitting, key=lambda k: runs[k].values["evaluations"])[len(fitting) // 2] if fitting else None


def _draw_run(axes: Any, history: np.ndarray, integers: Sequence[int]) -> None:
    evaluations, value, sigma = history[:, :3].T
    mean, lengths, deviations = np.split(history[:, 3:], 3, axis=1)
    axes[0].semilogy(evaluations, value, color=BLUE, label="best value")
    axes[0].semilogy(evaluations, sigma, color=GREEN, label="step size σ")
    axes[0].legend(loc="upper right")
    for j in range(N):
        style: dict[str, Any] = {"color": GREY, "linewidth": 0.6}
        if j + 1 in integers:
            style = {
                "color": COLOURS[integers.index(j + 1)],
                "label": f"$x_{{{j + 1}}}$, integer",
                "zorder": 3,
            }
        axes[1].plot(evaluations, mean[:, j], **style)
        axes[3].semilogy(evaluations, deviations[:, j], **style)
    axes[2].semilogy(evaluations, lengths, color=GREY, linewidth=0.8)
    if integers:
        axes[3].legend(loc="upper right")
    labels = (
        "value and step size",
        "object variables (mean)",
        "principal axis lengths",
        "standard deviations",
    )
    for ax, label in zip(axes, labels, strict=True):
        ax.set(xlabel="evaluations", ylabel=label)
        ax.locator_params(axis="x", nbins=4)


def two_runs(shown: Sequence[Shown], ev: Evidence) -> Figure:
    figure = Figure(figsize=(12, 5.8), layout="constrained")
    for row, (problem, variant, success) in zip(figure.subfigures(2, 1, squeeze=False)[:, 0], shown, strict=True):
        runs = ev.runs(problem, variant)
        chosen, outcome = typical(runs, success), "succeeds" if success else "fails"
        what = f"no recorded run {outcome}" if chosen is None else f"run {chosen + 1}, which {outcome}"
        row.suptitle(f"Ellipsoid: {problem_name(problem)}. CMA-ES: {variant_name(variant)}; {what}", fontsize=10)
        if chosen is not None:
            _draw_run(row.subplots(1, 4), runs[chosen].arrays["history"], INTEGERS[problem])
    return figure


def _rates(ax: Any, x: Sequence[float], samples: Sequence[Sample], **style: Any) -> None:
    estimate, low, high = np.array([intervals.rate(each.successes, len(each)) for each in samples]).T
    ax.errorbar(x, estimate, [estimate - low, high - estimate], marker="o", markersize=4, capsize=2, **style)


def rotated(ev: Evidence) -> Figure:
    figure, (axes,) = panels(1, 3, 3.8, 3.2)
    for kind, colour in (("plain", BLUE), ("handling", ORANGE)):
        _rates(
            axes[0],
            POPSIZES,
            [ev.sample(ROTATED, f"{kind}_lambda{size}") for size in POPSIZES],
            color=colour,
            label=kind,
        )
    claimed = {each.statistic: each.published for each in ev.verdicts() if each.variant == "plain_lambda500"}
    rate, cost = (about(float(claimed[name].removeprefix("about "))) for name in ("success_percent", "evaluations"))
    axes[0].plot([500, 500], rate, color=RED, alpha=0.3, linewidth=9, label="the claim for λ = 500")
    axes[0].set(xscale="log", xlabel="population size λ", ylabel="success (%)", title="A new rotation for each run")
    axes[0].set_xticks(POPSIZES, map(str, POPSIZES))

    samples = sorted((ev.sample(ROTATED, f"plain_lambda500_rotation_{k}") for k in ROTATIONS), key=lambda s: s.percent)
    _rates(axes[1], ROTATIONS, samples, color=BLUE, linestyle="")
    axes[2].plot(
        ROTATIONS,
        [intervals.mean(each.successful_evaluations).estimate for each in samples],
        "o",
        markersize=4,
    )
    for ax, claim, label in zip(axes[1:], (rate, cost), ("success (%)", "mean evaluations to succeed"), strict=True):
        ax.axhspan(*claim, color=RED, alpha=0.3, linewidth=0)
        ax.set(
            xlabel="rotation, in order of success",
            ylabel=label,
            title="Fixed rotations, λ = 500",
            xticks=ROTATIONS[::3],
        )
    legend_below(figure, axes[0])
    return figure


RULE = (
    f"Each is the median run, by evaluations, among those of the first {DETAILED} that end that way. Integer "
    "variables are coloured; axis lengths are those of C, and deviations include σ."
)
FIGURES = {
    1: (
        "without handling",
        [Shown("ellipsoid_int_2_5_8", "plain_lambda10", success) for success in (False, True)],
    ),
    2: ("without handling, on the harder cases", [Shown(each, "plain_lambda10", False) for each in HARD]),
    3: ("with handling", [Shown(each, "handling_lambda10", True) for each in HARD]),
    4: ("with λ = 100", [Shown(each, "plain_lambda100", True) for each in HARD]),
    5: (
        "on the rotated ellipsoid",
        [Shown("rotated_ellipsoid", "plain_lambda10", True), Shown(ROTATED, "plain_lambda10", False)],
    ),
}
PICTURES = [
    *(
        Picture(f"figure{k}", f"Figure {k}: two typical runs {what}", RULE, partial(two_runs, shown), [k])
        for k, (what, shown) in FIGURES.items()
    ),
    Picture(
        "rotations",
        "How much depends on the rotation",
        "The rotated ellipsoid with variables 2, 5 and 8 integer. Bars are 99% intervals. A rotation with no "
        "successful run has no point on the right.",
        rotated,
    ),
]
