"""Figures 1 to 5, and two of our own: on the main claim, and on the rotated problem."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.ticker import NullLocator

from optrepro.workflows.study.claims import rate
from optrepro.workflows.study.pages import Evidence, Picture, drawing, panels
from optrepro.workflows.study.runs import Run

from .study import DETAILED, HARD, INTEGERS, POPSIZES, ROTATED, ROTATIONS, N, method_name, problem_name, variant_name
from .tables import HANDLING, SOURCES, integer_list, published_rate

LABELS = ("best value and σ", "variables", "axis lengths of C", "standard deviations")
INTEGER_COLOURS = dict(zip((1, 2, 4, 5, 7, 8), [drawing.COLOURS[k] for k in (3, 1, 4, 4, 5, 5)], strict=True))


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
    axes[0].semilogy(evaluations, value, color="black", label="best value")
    axes[0].semilogy(evaluations, sigma, color=drawing.GREEN, label="step size σ")
    for j in range(N):
        style: dict[str, Any] = {"color": drawing.GREY, "linewidth": 0.6, "label": "continuous variables"}
        if j + 1 in integers:
            style = {"color": INTEGER_COLOURS[j + 1], "label": f"$x_{{{j + 1}}}$, integer", "zorder": 3}
        axes[1].plot(evaluations, mean[:, j], **style)
        axes[3].semilogy(evaluations, deviations[:, j], **style)
    axes[2].semilogy(evaluations, lengths, color="#555555", linewidth=0.5)


def _tick_round_powers(ax: Any) -> None:
    """Ticks at every first, second, fifth or tenth power of ten, counted from 1."""
    decades = np.ptp(np.log10(ax.get_ylim()))
    stride = next((each for each in (1, 2, 5) if decades <= 6 * each), 10)
    low, high = np.log10(ax.get_ylim()) / stride
    ax.set_yticks(10.0 ** (stride * np.arange(np.ceil(low), np.floor(high) + 1)))
    ax.yaxis.set_minor_locator(NullLocator())


def two_runs(shown: Sequence[Shown], ev: Evidence) -> Any:
    figure, axes = panels(4, 2, 4, 1.6, sharex=True, sharey="row")
    for column, (problem, variant, success) in zip(axes.T, shown, strict=True):
        runs = ev.runs(problem, variant)
        chosen = typical(runs, success)
        outcome = "succeeds" if success else "fails"
        what = f"no recorded run {outcome}" if chosen is None else f"run {chosen + 1} {outcome}"
        column[0].set_title(f"{problem_name(problem)}\n{variant_name(variant)}: {what}")
        column[-1].set_xlabel("evaluations")
        column[-1].locator_params(axis="x", nbins=5)
        if chosen is not None:
            _draw_run(column, runs[chosen].arrays["history"], INTEGERS[problem])
    for ax, label in zip(axes[:, 0], LABELS, strict=True):
        ax.set_ylabel(label)
        if ax.get_yscale() == "log":
            _tick_round_powers(ax)
    figure.align_ylabels()
    lines = {label: line for ax in axes.flat for line, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    order = sorted(lines, key=lambda label: (label.startswith("$"), label.startswith("c"), label))
    if order:
        figure.legend([lines[label] for label in order], order, loc="outside lower center", ncols=7, handlelength=1.2)
    return figure


def _colour(ev: Evidence, kind: str) -> str:
    return drawing.method_colour(ev.study, method_name(ROTATED, f"{kind}_lambda10"))


def success_rates(ev: Evidence) -> Any:
    figure, ((ax,),) = panels(1, 1, 8, 2.8)
    places = np.arange(len(SOURCES))
    for (kind, label), shift in zip(HANDLING.items(), (-0.2, 0.2), strict=True):
        variant = f"{kind}_lambda10"
        estimate, low, high = np.array([ev.interval(rate(each, variant)) for each in SOURCES]).T
        errors = [estimate - low, high - estimate]
        ax.barh(places + shift, estimate, 0.36, xerr=errors, color=_colour(ev, kind), label=label, error_kw={"lw": 0.8})
        for problem, y, ours, end in zip(SOURCES, places + shift, estimate, high, strict=True):
            text = f"{ours:.1f}%" if ours < 10 else f"{ours:.0f}%"
            if found := published_rate(ev, problem, kind):
                text += f"  (published: {found.published.replace('<', 'below ')}%)"
            ax.annotate(text, (end, y), (5, 0), textcoords="offset points", va="center")
    ax.set_yticks(places, map(integer_list, SOURCES))
    ax.set(xlabel="runs of CMA-ES that reach the optimum (%)", ylabel="which variables are integer", xlim=(0, 130))
    ax.set_xticks(range(0, 101, 25))
    ax.spines["bottom"].set_bounds(0, 100)
    ax.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=2, fontsize=9)
    return figure


def _rates(ax: Any, ev: Evidence, x: Sequence[float], variants: Sequence[str], **style: Any) -> None:
    estimate, low, high = np.array([ev.interval(rate(ROTATED, each)) for each in variants]).T
    ax.errorbar(x, estimate, [estimate - low, high - estimate], marker="o", markersize=3.5, linewidth=1, **style)


def rotated(ev: Evidence) -> Any:
    figure, ((by_size, by_rotation, by_cost),) = panels(1, 3, 3, 3)
    # The two curves nearly coincide, so they are drawn a little apart.
    for (kind, label), shift in zip(HANDLING.items(), (0.96, 1.04), strict=True):
        variants = [f"{kind}_lambda{size}" for size in POPSIZES]
        _rates(by_size, ev, [shift * size for size in POPSIZES], variants, color=_colour(ev, kind), label=label)
    their_rate, their_cost = (
        float(ev.value("text", ROTATED, "plain_lambda500", each).published.removeprefix("about "))
        for each in ("success_percent", "evaluations")
    )
    by_size.plot(500, their_rate, "*", color="black", markersize=9, label="published (approximate)")
    by_size.set(
        xscale="log", xlabel="population size λ", ylabel="success rate (%)", title="A new rotation for each run"
    )
    by_size.set_xticks(POPSIZES, map(str, POPSIZES))

    fixed = sorted((f"plain_lambda500_rotation_{k}" for k in ROTATIONS), key=lambda each: ev(ROTATED, each).percent)
    _rates(by_rotation, ev, ROTATIONS, fixed, color=_colour(ev, "plain"), linestyle="")
    costs = [ev(ROTATED, each).successful_evaluations for each in fixed]
    means = [each.mean() if each.size else np.nan for each in costs]
    by_cost.plot(ROTATIONS, means, "o", markersize=3.5, color=_colour(ev, "plain"))
    for ax, published, label in (
        (by_rotation, their_rate, "success rate (%)"),
        (by_cost, their_cost, "mean evaluations to succeed"),
    ):
        ax.axhline(published, color="black", linestyle="--", linewidth=1)
        ax.set(
            xlabel="rotation, in order of success", ylabel=label, title="Fixed rotations, λ = 500", xticks=[1, 10, 20]
        )
    drawing.legend_below(figure, by_size)
    return figure


RULE = (
    f"Each column is the run of median length among the successes, or the failures, of the first {DETAILED} runs. "
    "The published plot was not available for comparison."
)
FIGURES = {
    1: ("without handling", [Shown("ellipsoid_int_2_5_8", "plain_lambda10", success) for success in (False, True)]),
    2: ("without handling, on the harder cases", [Shown(each, "plain_lambda10", False) for each in HARD]),
    3: ("with handling", [Shown(each, "handling_lambda10", True) for each in HARD]),
    4: ("with λ = 100", [Shown(each, "plain_lambda100", True) for each in HARD]),
    5: (
        "on the rotated ellipsoid",
        [Shown("rotated_ellipsoid", "plain_lambda10", True), Shown(ROTATED, "plain_lambda10", False)],
    ),
}
PICTURES = [
    Picture(
        "success_rates",
        "Success rates with and without the integer handling",
        f"CMA-ES on the axis-parallel ellipsoid in {N} variables. The bars are the rerun's rates, with 99% intervals. "
        "The published rates are from the captions of Figures 1 to 3.",
        success_rates,
    ),
    *(
        Picture(f"figure{k}", f"Figure {k}: two typical runs {what}", RULE, partial(two_runs, shown), [k])
        for k, (what, shown) in FIGURES.items()
    ),
    Picture(
        "rotations",
        "How much depends on the rotation",
        "The rotated ellipsoid with variables 2, 5 and 8 integer. Bars are 99% intervals. The star and the "
        "dashed lines mark the report's approximate values for λ = 500, whose rotation it does not print.",
        rotated,
    ),
]
