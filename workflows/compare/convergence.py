"""The convergence plot of a comparison."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.workflows.compare.contest import Contest
from optrepro.workflows.contrasts.scoring import GUEST, OWN, Algorithm, Rule, Setting
from optrepro.workflows.reports.figures.drawing import GUEST_COLOURS, band, literal, method_colour, panels

FLOOR = 1e-12  # a logarithmic axis cannot show 0
MOST_OPPONENTS = 3
LONGEST_LABEL = 48


def colour_of(contest: Contest, algorithm: Algorithm) -> str:
    if algorithm.role == GUEST:
        return GUEST_COLOURS[list(contest.guests).index(algorithm.name) % len(GUEST_COLOURS)]
    return method_colour(contest.study, algorithm.name)


def legend_label(name: str) -> str:
    return literal(name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…")


def _fronts(ax: Any, contest: Contest, curves: Sequence[Setting]) -> None:
    boxes = ax.boxplot([each.sample.best for each in curves], patch_artist=True, medianprops={"color": "black"})
    for box, curve in zip(boxes["boxes"], curves, strict=True):
        box.set_facecolor((colour_of(contest, curve.algorithm), 0.5))
    ax.set_xticks(range(1, len(curves) + 1), [legend_label(each.label) for each in curves], rotation=20, ha="right")
    ax.set(ylabel="share of the true hypervolume")


def _traces(ax: Any, contest: Contest, rule: Rule, curves: Sequence[Setting]) -> None:
    """Every curve ends at the guest's budget and, where runs stop at a success, at the target."""
    setup = rule.setup
    optimum = rule.optimum
    target = setup.success if setup.stop_at_success else None
    for curve in curves:
        sample = curve.sample
        marks = np.minimum(trace_marks(curve.setup.budget), max(sample.evaluations.max(), 1))
        values = rule.sign * np.asarray(sample.quartiles)[:, marks <= setup.budget]
        if target is not None:
            values = np.maximum(values, rule.sign * target)
            reached = np.flatnonzero(values.max(axis=0) == rule.sign * target)
            values = values[:, : reached[0] + 1] if reached.size else values
        values = rule.sign * values if optimum is None else np.maximum(values - rule.sign * optimum, FLOOR)
        end = {"marker": "o", "markersize": 3, "markevery": [-1]} if np.isfinite(values[1, -1]) else {}
        style = {"label": legend_label(curve.label), "color": colour_of(contest, curve.algorithm), **end}
        if curve.algorithm.role == GUEST:  # bands for the opponents too would hide each other
            band(ax, marks[: values.shape[1]], values, **style)
        else:
            ax.plot(marks[: values.shape[1]], values[1], linestyle="--", **style)
    if target is not None:
        level = target if optimum is None else max(abs(target - optimum), FLOOR)
        ax.axhline(level, color="black", linewidth=0.6, linestyle=":")
    ax.set(xscale="log", xlabel="evaluations", ylabel="best value")
    if optimum is not None and any(np.isfinite(each.get_ydata()).any() for each in ax.lines):
        ax.set(yscale="log", ylabel="distance from the optimum")
    ax.minorticks_off()
    columns = 1 if max(len(each.label) for each in curves) > LONGEST_LABEL // 3 else 2
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=5, ncols=columns, fontsize=7, columnspacing=1)


def _strongest(contest: Contest, problem: str) -> list[Setting]:
    """The methods that did best against the guests, each in its best setting. One of the paper's own comes first."""

    def losses(opponent: Setting) -> float:
        return sum(each.wins for each in contest.pairs if each.problem == problem and each.opponent is opponent)

    best_settings: dict[str, Setting] = {}
    for opponent in sorted(contest.reference.opponents[problem], key=losses):
        best_settings.setdefault(opponent.algorithm.name, opponent)
    ordered = list(best_settings.values())
    best_own = next((each for each in ordered if each.algorithm.is_in(OWN)), None)
    return sorted(ordered, key=lambda each: each is not best_own)[:MOST_OPPONENTS]


def draw(contest: Contest) -> Figure:
    count = len(contest.rules)
    longest_title = max(map(len, contest.titles.values()))
    columns = min(count, 2) if count <= 4 or longest_title > 36 else 3
    figure, axes = panels(-(-count // columns), columns, 5.5, 3.7 if columns < 3 else 3.0)
    for ax, (problem, rule) in zip(axes.flat, contest.rules.items(), strict=False):
        curves = [*contest.guests_on(problem, contest.guests), *_strongest(contest, problem)]
        if rule.has_front:
            _fronts(ax, contest, curves)
        else:
            _traces(ax, contest, rule, curves)
        ax.set_title(literal(contest.titles[problem]), wrap=True)
    for ax in axes.flat[count:]:
        ax.remove()
    return figure
