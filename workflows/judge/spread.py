"""A figure of the published values on the spread of the runs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from optrepro.common.arrays import Floats
from optrepro.workflows.published.record import UNNAMED
from optrepro.workflows.published.values import split_at_count
from optrepro.workflows.reports.figures.drawing import GREY, RED, SKY, literal, panels
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study.cells import Key
from optrepro.workflows.verdicts.record import AGREEING, NOT_JUDGED, Verdict

MOST_PANELS = 30
MOST_DOTS = 300
COLUMNS = 3
WIDE = 100  # the ratio of the largest number to the smallest, beyond which an axis is logarithmic
# The statistics that lie among the runs' own numbers, unlike a deviation or a rate, and their labels.
LABELS = {name: name for name in ("best", "min", "median", "mean", "max", "worst")} | {
    "mbf": "mean",
    "mean_final_value": "mean",
    "mean_evaluations": "mean",
}
MARKERS: dict[bool, dict[str, Any]] = {
    True: {"marker": "D", "color": "black", "markersize": 4, "linestyle": ""},
    False: {"marker": "X", "color": RED, "markersize": 7, "linestyle": ""},
}


class Panel(NamedTuple):
    title: str
    results: Floats
    values: Sequence[Verdict]


def _published(value: Verdict) -> float:
    """A bound, such as <1e-8, is drawn where it is nearest to the runs."""
    try:
        return float(value.published)
    except ValueError:
        return min(max(value.regenerated, value.claimed[0]), value.claimed[1])


def panels_of(values: Sequence[Verdict], samples: Mapping[Key, Sample]) -> list[Panel]:
    """One for each problem, algorithm and count that has a value to show."""
    groups: dict[tuple[Key, str], list[Verdict]] = {}
    for value in values:
        if value.verdict != NOT_JUDGED and split_at_count(value.statistic)[0] in LABELS:
            groups.setdefault((value.cell, value.measure), []).append(value)
    has_several_algorithms = len({algorithm for (_, algorithm), _ in groups} - {UNNAMED}) > 1
    found = []
    for ((problem, algorithm), measure), own in groups.items():
        title = f"{algorithm} on {problem}" if has_several_algorithms else problem
        if "evaluations" in measure:
            title += ", evaluations used"
        elif count := split_at_count(own[0].statistic)[1]:
            title += f", after {count:,} evaluations"
        results = samples[problem, algorithm].measure(measure)
        if np.isfinite(results).any():
            found.append(Panel(title, results[np.isfinite(results)], own))
    return found


def _by_problem(every: Sequence[Panel]) -> list[list[Panel]]:
    groups: dict[Key, list[Panel]] = {}
    for panel in every:
        groups.setdefault(panel.values[0].cell, []).append(panel)
    return list(groups.values())


def shown_panels(every: Sequence[Panel]) -> list[Panel]:
    """Those of one problem and algorithm stay together. Of too many, the problems with a miss go first."""
    groups = _by_problem(every)
    misses_first = sorted(
        groups, key=lambda group: all(value.word in AGREEING for each in group for value in each.values)
    )
    kept = {id(panel) for panel in [panel for group in misses_first for panel in group][:MOST_PANELS]}
    return [panel for group in groups for panel in group if id(panel) in kept]


def grid_of(shown: Sequence[Panel]) -> list[list[Panel]]:
    """The rows of the figure. A problem's panels begin a new one, unless they all fit into the last."""
    groups = _by_problem(shown)
    columns = 2 if max(map(len, groups)) in (2, 4) else COLUMNS
    rows: list[list[Panel]] = []
    for group in groups:
        if rows and len(rows[-1]) + len(group) <= columns:
            rows[-1] += group
        else:
            rows += [group[start : start + columns] for start in range(0, len(group), columns)]
    return rows


def _scale(axes: Any, numbers: Floats) -> Callable[[Any], Any]:
    """Sets up the axis, and gives the place of a number on it. On a logarithmic one, 0 has a place at the left."""
    positive = numbers[numbers > 0]
    if numbers.min() < 0 or not positive.size or positive.max() < WIDE * positive.min():
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.xaxis.set_major_formatter(lambda number, _: f"{number:.7g}".replace("e-0", "e-").replace("-", "−"))
        return np.asarray
    low, high = np.log10(positive.min()), np.log10(positive.max())
    powers = [int(power) for power in MaxNLocator(4, integer=True).tick_values(low, high) if low <= power <= high]
    ticks = {float(power): f"$10^{{{power}}}$" for power in powers}
    zero = low - (high - low) / 5
    if numbers.min() == 0:
        ticks[zero] = "0"
    axes.set_xticks(list(ticks), list(ticks.values()))

    def place(values: Any) -> Floats:
        values = np.asarray(values, dtype=float)
        return np.log10(values, out=np.full(values.shape, zero), where=values > 0)

    return place


def _draw_panel(axes: Any, panel: Panel) -> None:
    published = [_published(value) for value in panel.values]
    place = _scale(axes, np.concatenate([panel.results, published]))
    ordered = np.sort(panel.results)
    dots = ordered[np.linspace(0, len(ordered) - 1, min(len(ordered), MOST_DOTS)).round().astype(int)]
    heights = np.random.default_rng(0).uniform(-0.3, 0.3, len(dots))
    axes.plot(place(dots), heights, ".", color=GREY, markersize=2.5, alpha=0.7)
    for lane, (value, number) in enumerate(zip(panel.values, published, strict=True), 1):
        axes.plot(place([number]), [lane], **MARKERS[value.word in AGREEING], zorder=3)
    axes.margins(x=0.08)
    left, right = axes.get_xlim()
    for lane, value in enumerate(panel.values, 1):  # a long interval is cut off, and does not squeeze the runs
        ends = np.clip(place([value.low, value.high]), left, right)
        axes.plot(ends, [lane, lane], color=SKY, linewidth=5, solid_capstyle="butt")
        axes.plot(np.clip(place(value.claimed), left, right), [lane, lane], color="black", linewidth=0.8)
    labels = ["runs", *(LABELS[split_at_count(value.statistic)[0]] for value in panel.values)]
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlim=(left, right), ylim=(len(labels) - 0.4, -0.6))
    axes.set_title(literal(panel.title[:48]), loc="left", pad=3)
    axes.tick_params(labelsize=8)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def spread_figure(shown: Sequence[Panel]) -> Figure:
    grid = grid_of(shown)
    rows, columns = len(grid), max(map(len, grid))
    lanes = 1 + max(len(panel.values) for panel in shown)
    figure, axes = panels(rows, columns, width=8 / columns, height=0.5 + 0.17 * lanes + 0.6 / rows)
    for place, each in enumerate(axes.flat):
        row, column = divmod(place, columns)
        if column < len(grid[row]):
            _draw_panel(each, grid[row][column])
        else:
            each.remove()
    key = {
        "a run": Line2D([], [], marker=".", color=GREY, linestyle=""),
        "99% prediction interval": Line2D([], [], color=SKY, linewidth=5),
        "published, agrees": Line2D([], [], **MARKERS[True]),
    }
    if any(value.word not in AGREEING for panel in shown for value in panel.values):
        key["published, misses"] = Line2D([], [], **MARKERS[False])
    figure.legend(key.values(), key.keys(), loc="outside upper center", ncols=len(key))
    figure.supxlabel("result of a run (each panel has its own scale)", fontsize=9)
    return figure
