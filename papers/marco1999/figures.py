"""Figures 1 to 13, with each objective in the paper's own sign, and where the published runs fall among ours."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.patches import Rectangle

from optrepro import problems
from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.common.arrays import Floats
from optrepro.workflows.study.pages import Evidence, Picture, drawing, methods_of, panels

from .fronts import true_front
from .study import BEST_KNOWN, KEANE, METHODS, POLONI, QUAGLIARELLA, RASTRIGIN, SETTINGS, problem_name
from .tables import value_name

BLUE, ORANGE, GREEN, RED, _, SKY, _, GREY = drawing.COLOURS
CENTRE = (-2.5, 2.5)  # of the box ±5.12; the mesh then has a point at each function's minimum
GAP = 0.05  # a true front has a gap where its second objective jumps by this share of its range
FLOW = (
    "initial population",
    "evaluate both objectives; keep the elitist front",
    "take the non-dominated individuals as the next front",
    "give them a dummy fitness, times their niche count",
    "whole population ranked?",
    "last generation?",
    "tournament, crossover, mutation",
)


def _problem(ev: Evidence, name: str) -> problems.Problem:
    setup = ev.study.cell(name, "nsga").setup
    return problems.get(str(setup.function), setup.dimension, **setup.parameters)


def _true_front(ev: Evidence, name: str) -> Floats:
    return true_front(_problem(ev, name))


def _objective(problem: problems.Problem, k: int) -> Callable[[Floats], Floats]:
    return lambda points: problem(points).reshape(len(points), -1)[:, k]


def surfaces(ev: Evidence) -> Any:
    figure, axes = panels(2, 3, 3, 2.7, subplot_kw={"projection": "3d"})
    poloni, quagliarella = problems.get("poloni"), problems.get("quagliarella", 2)
    shown = (
        ("Figure 1: Rastrigin", problems.get("rastrigin", 2, amplitude=1), 0, CENTRE),
        ("Figure 4a: Poloni, $F_1$", poloni, 0, poloni.bounds[0]),
        ("Figure 4b: Poloni, $F_2$", poloni, 1, poloni.bounds[0]),
        ("Figure 8: Keane", problems.get("keane", 2), 0, (0, 10)),
        ("Figure 11a: Quagliarella, $F_1$", quagliarella, 0, CENTRE),
        ("Figure 11b: Quagliarella, $F_2$", quagliarella, 1, CENTRE),
    )
    for ax, (title, problem, k, (low, high)) in zip(axes.flat, shown, strict=True):
        drawing.surface(ax, _objective(problem, k), low, high, title)
        if (low, high) == CENTRE:
            ax.view_init(elev=12)  # from higher up, the near ridges hide the wells
    return figure


def _colour(ev: Evidence, variant: str) -> str:
    return drawing.method_colour(ev.study, METHODS[variant])


def _shown(ev: Evidence, variant: str) -> str:
    """The method's name, with a mark if we changed it."""
    return methods_of(ev.study)[METHODS[variant]].shown


def _curve(ax: Any, ev: Evidence, problem: str, variant: str, sign: int, **style: Any) -> None:
    """The best value so far is stored by evaluations, and a generation that climbs takes more of them."""
    setup = ev.cell(problem, variant).setup
    sample = ev(problem, variant)
    popsize = setup.options["popsize"]
    spent = sample.evaluations.max()
    start = setup.options.get("climb_start", 0)
    last = setup.options["generations"] or spent / popsize - 1
    marks = trace_marks(setup.budget)
    generations = np.interp(marks, [popsize, popsize * (start + 1), spent], [0, start, last])
    shown = marks >= popsize
    drawing.band(ax, generations[shown], sign * np.asarray(sample.quartiles)[:, shown], **style)


def _published_hybrid(ax: Any, x: float, value: float) -> None:
    ax.plot(x, value, "*", color="black", markersize=9, label="published, hybrid", zorder=5, clip_on=False)


def _rastrigin(ga: Any, descent: Any, ev: Evidence) -> None:
    """The hybrid is the plain GA until its last 24 evaluations, which get a panel of their own."""
    _curve(ga, ev, RASTRIGIN, "ga_equal", 1, color=_colour(ev, "ga"), label=METHODS["ga"])
    ga.set(title=f"Figure 2: {problem_name(RASTRIGIN)}", xlabel="generation", ylabel="min F", ylim=(0, None))
    steps = [run.arrays["history"] for run in ev.runs(RASTRIGIN, "hybrid_descent") if "history" in run.arrays]
    quartiles = np.quantile(steps, (0.25, 0.5, 0.75), axis=0)
    iterations = np.arange(quartiles.shape[1])
    style = {"color": _colour(ev, "hybrid_descent"), "marker": "o", "markersize": 3}
    drawing.band(descent, iterations, quartiles, label=METHODS["hybrid_descent"], **style)
    _published_hybrid(descent, iterations[-1], 0)
    descent.set(
        title="Figure 2, continued: the descent",
        xlabel="step of the descent, after generation 150",
        ylabel="min F",
        ylim=(0, None),
    )


def convergence(ev: Evidence) -> Any:
    figure, (above, below) = panels(2, 2, 4, 2.7)
    _rastrigin(above[0], above[1], ev)
    for ax, number, problem in zip(below, (9, 10), KEANE, strict=True):
        for variant in ("ga", "hybrid_climb"):
            _curve(ax, ev, problem, variant, -1, color=_colour(ev, variant), label=_shown(ev, variant))
        plain, hybrid = (float(ev.value("4.3", problem, each, "best").published) for each in ("ga", "hybrid_climb"))
        # The report does not say how long its plain GA ran, so that value gets a line and not a point.
        ax.axhline(-plain, color="black", linestyle="--", linewidth=0.8, label="published, plain GA")
        _published_hybrid(ax, SETTINGS[problem]["generations"], -hybrid)
        ax.axhline(-BEST_KNOWN[problem], color=GREY, linestyle=":", label="best known")
        ax.set(title=f"Figure {number}: {problem_name(problem)}", xlabel="generation", ylabel="min(−F)")
    lines = {label: line for ax in figure.axes for line, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=3)
    return figure


def flowchart(ev: Evidence) -> Any:
    """Step k is a box around (0, -k). All boxes have one size, so that the arrows can end on their edges."""
    figure, ((ax,),) = panels(1, 1, 6, 4.4)
    right, top = 1.0, 0.27

    def arrow(*corners: tuple[float, float]) -> None:
        ax.plot(*zip(*corners[:-1], strict=True), color="black", linewidth=1)
        style = {"arrowstyle": "->", "color": "black", "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", corners[-1], corners[-2], arrowprops=style)

    for k, text in enumerate(FLOW):
        colour = ORANGE if text.endswith("?") else SKY
        ax.add_patch(Rectangle((-right, -k - top), 2 * right, 2 * top, facecolor="white", edgecolor=colour))
        ax.text(0, -k, text, ha="center", va="center")
        if k:
            arrow((0, 1 - k - top), (0, top - k))
    arrow((right, -4), (1.3, -4), (1.3, -2), (right, -2))
    arrow((-right, -6), (-1.3, -6), (-1.3, -1), (-right, -1))
    arrow((right, -5), (1.3, -5))
    for x, y, text in ((1.08, -3.85, "no"), (0.04, -4.5, "yes"), (1.08, -4.85, "yes"), (0.04, -5.5, "no")):
        ax.text(x, y, text, va="center")
    ax.text(1.33, -5, "stop", va="center")
    ax.set(xlim=(-1.4, 1.55), ylim=(-6.4, 0.4))
    ax.axis("off")
    return figure


def poloni_range(ev: Evidence) -> Any:
    figure, ((ax,),) = panels(1, 1, 6.4, 4.4)
    problem = _problem(ev, POLONI[4])
    side = np.linspace(-np.pi, np.pi, 161)
    points = [[x, y] for x in side for y in side]
    values = problem(points)
    feasible = problem.violation(points) == 0
    ax.plot(*values[~feasible].T, ".", markersize=1, color=GREY, label="range", rasterized=True)
    ax.plot(*values[feasible].T, ".", markersize=1, color=SKY, label="range under the constraints", rasterized=True)
    # The two fronts share a stretch, so the one beneath is drawn wider.
    for name, colour, size, label in (
        (POLONI[0], "black", 8, "true front"),
        (POLONI[4], RED, 3, "true front under the constraints"),
    ):
        ax.plot(*_true_front(ev, name).T, ".", markersize=size, color=colour, label=label)
    ax.set(xlabel="$F_1$ (maximised)", ylabel="$F_2$ (maximised)")
    figure.legend(loc="outside lower center", ncols=2, markerscale=3)
    return figure


def _in_pieces(curve: Floats, truth: Floats) -> Floats:
    """The points of a curve, with NaN wherever it would bridge a gap in the true front."""
    heights = np.sort(truth[:, 1])
    below = np.flatnonzero(np.diff(heights) > GAP * np.ptp(heights))
    piece = np.searchsorted((heights[below] + heights[below + 1]) / 2, curve[:, 1])
    return np.insert(curve, np.flatnonzero(np.diff(piece)) + 1, np.nan, axis=0)


def _front(ax: Any, ev: Evidence, name: str) -> None:
    import moocore  # slow to load, and planning the workflow needs none of it

    sign = 1 if _problem(ev, name).sense == "min" else -1
    fronts = [run.arrays["front"] for run in ev.runs(name, "nsga")]
    sets = np.concatenate([np.full(len(front), k) for k, front in enumerate(fronts)])
    levels = {50: ORANGE, 95: RED}
    attained = moocore.eaf(sign * np.concatenate(fronts), sets=sets, percentiles=list(levels))
    truth = _true_front(ev, name)
    ax.plot(*truth.T, "o", markersize=7, color="#DDDDDD", markeredgewidth=0, label="true front")
    style = {"markersize": 2.5, "markeredgewidth": 0, "color": _colour(ev, "nsga"), "zorder": 4}
    ax.plot(*fronts[0].T, "o", label=f"one run of {_shown(ev, 'nsga')}", **style)
    for level, colour in levels.items():
        ax.step(
            *_in_pieces(sign * attained[attained[:, 2] == level, :2], truth).T,
            where="post",
            color=colour,
            linewidth=1,
            label=f"attained by {level}% of runs",
        )
    sense = "minimised" if sign == 1 else "maximised"
    ax.set(title=problem_name(name), xlabel=f"$F_1$ ({sense})", ylabel=f"$F_2$ ({sense})")
    ax.locator_params(nbins=5)


def poloni_fronts(cases: Sequence[str], ev: Evidence) -> Any:
    figure, axes = panels(2, 2, 4, 2.7, sharex=True, sharey=True)
    for ax, name in zip(axes.flat, cases, strict=True):
        _front(ax, ev, name)
    drawing.legend_below(figure, axes[0, 0])
    return figure


def quagliarella(ev: Evidence) -> Any:
    figure, (axes,) = panels(1, 2, 4, 3.8)
    history = ev.runs(QUAGLIARELLA, "nsga")[0].arrays["history"]
    for generation, colour in zip((0, 10, 50, len(history) - 1), (GREY, GREEN, ORANGE, BLUE), strict=True):
        axes[0].plot(*history[generation].T, "o", markersize=3, color=colour, label=f"generation {generation}")
    axes[0].set(
        title="Figure 12: the population of one run",
        xlabel="$F_1$ (minimised)",
        ylabel="$F_2$ (minimised)",
    )
    _front(axes[1], ev, QUAGLIARELLA)
    axes[1].set_title("Figure 13: the front")
    for ax in axes:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2)
    return figure


def _short_tick(value: float, position: int) -> str:
    return f"{value / 1000:g}k" if value >= 10_000 else f"{value:g}"


def distributions(ev: Evidence) -> Any:
    shown = [each for each in ev.values() if each.runs and each.statistic != "evaluations"]
    figure, axes = panels(-(-len(shown) // 3), 3, 3, 1.75)
    for ax, each in zip(axes.flat, shown, strict=False):
        sample = ev(each.problem, each.variant)
        values = sample.values.get(each.statistic, sample.successful_evaluations)
        problem, _, measure = value_name(each)
        ax.hist(values, bins=40 if each.problem == RASTRIGIN else 24, color=_colour(ev, each.variant))
        ax.axvline(float(each.published.removeprefix("about ")), color="black", label="published")
        ax.set(title=f"{problem}\n{_shown(ev, each.variant)}: {each.word}", xlabel=measure, ylabel="runs")
        ax.locator_params(axis="x", nbins=4)
        ax.xaxis.set_major_formatter(_short_tick)
    drawing.legend_below(figure, axes[0, 0])
    return figure


FRONTS = (
    "The non-dominated points of the first run of NSGA, and the true front. Each point of a curve is matched or "
    "beaten by the stated share of all runs."
)
PICTURES = [
    Picture(
        "distributions",
        "Where each published value falls among the runs",
        "Each panel is a histogram of the rerun, with the verdict on the published value. * A climb is one sweep, "
        "as the report's counts of evaluations imply.",
        distributions,
    ),
    Picture(
        "surfaces",
        "Figures 1, 4, 8 and 11: the functions",
        "Each in two variables, without its constraints. Rastrigin's and Quagliarella's are drawn near the centre of "
        "their box, where the wells can be seen.",
        surfaces,
        [1, 4, 8, 11],
    ),
    Picture(
        "convergence",
        "Figures 2, 9 and 10: convergence",
        "Medians and quartiles of the best value so far. The published value of the plain GA is a line, because the "
        "report does not say how long it ran. * A climb is one sweep, as the report's counts of evaluations imply.",
        convergence,
        [2, 9, 10],
    ),
    Picture(
        "figure3",
        "Figure 3: the flow of NSGA",
        "Drawn from the steps of section 3.2.",
        flowchart,
        [3],
    ),
    Picture(
        "figure5",
        "Figure 5: the range of Poloni's objectives",
        "The image of a grid over (x, y).",
        poloni_range,
        [5],
    ),
    Picture(
        "figure6",
        "Figure 6: Poloni's fronts without constraints",
        FRONTS,
        partial(poloni_fronts, POLONI[:4]),
        [6],
    ),
    Picture(
        "figure7",
        "Figure 7: Poloni's fronts with constraints",
        FRONTS,
        partial(poloni_fronts, POLONI[4:]),
        [7],
    ),
    Picture(
        "quagliarella",
        "Figures 12 and 13: Quagliarella's problem",
        f"Left: the population as it evolves. Right: t{FRONTS[1:]}",
        quagliarella,
        [12, 13],
    ),
]
