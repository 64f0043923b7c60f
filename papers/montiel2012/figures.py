"""Figures 1 to 32. One image holds several, in the order of their numbers."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from optrepro import problems
from optrepro.workflows.study.pages import Evidence, Picture, drawing, panels
from optrepro.workflows.study.runs import Run

from .claims import HEADINGS
from .study import COLUMNS, GENERATIONS, NAMES, PAPER_RUNS, SCHEMES, TIMED, TITLES

# The figure, and the cell whose runs it shows.
SPHERE = dict(zip((4, 6, 7, 8), ((scheme, "lambda200") for scheme in SCHEMES), strict=True))
DEJONG = dict(enumerate(((scheme, column) for scheme in SCHEMES for column in ("lambda200", "lambda800")), 12))
# The report has no figure for n-step (μ + λ) in 10 variables, which comes last.
SCHWEFEL = dict(enumerate([(scheme, column) for scheme in SCHEMES for column in COLUMNS["schwefel"]][:-1], 22))


def surfaces(ev: Evidence) -> Any:
    figure, (axes,) = panels(1, 3, 3, 3.0, subplot_kw={"projection": "3d"})
    shown = (
        ("sphere", 10, "Figure 1: Sphere"),
        ("dejong5", 60, "Figure 2: De Jong, near the centre"),
        ("schwefel", 500, "Figure 3: Schwefel"),
    )
    for ax, (name, reach, title) in zip(axes, shown, strict=True):
        drawing.surface(ax, problems.get(name, 2), -reach, reach, title)
    return figure


def _colour(ev: Evidence, scheme: str) -> str:
    return drawing.method_colour(ev.study, NAMES[scheme])


def _tick(value: float, position: int) -> str:
    """In full, since a common factor above the axis would push one panel's title out of line."""
    return f"{value:g}".replace("e-0", "e-")


def _published(ax: Any, ev: Evidence, table: str, problem: str, variant: str) -> None:
    for statistic, label in (("mean", "published mean"), ("min", "published min and max"), ("max", None)):
        published = ev.value(table, problem, variant, statistic).published
        if published and float(published) > 0:  # a logarithmic axis has no place for 0.00
            line = "-" if statistic == "mean" else ":"
            ax.axhline(float(published), color="black", linestyle=line, linewidth=1, label=label)


def each_run(problem: str, table: str, cells: Mapping[int, tuple[str, str]], columns: int, ev: Evidence) -> Any:
    rows = math.ceil(len(cells) / columns)
    figure, axes = panels(rows, columns, 3, 2.05 + 0.4 / rows, sharey=True)
    for ax, (number, (scheme, column)) in zip(axes.flat, cells.items(), strict=False):
        results = ev(problem, f"{scheme}_{column}").best[:PAPER_RUNS]
        ax.plot(np.arange(1, results.size + 1), results, "o", color=_colour(ev, scheme), markersize=3)
        _published(ax, ev, table, problem, f"{scheme}_{column}")
        ax.set(title=f"Figure {number}\n{NAMES[scheme]}, {HEADINGS[column]}", xlabel="run")
        ax.set_yscale("linear" if problem == "sphere" else "log")
        ax.yaxis.set_major_formatter(_tick)
    for ax in axes.flat[len(cells) :]:
        ax.remove()
    for ax in axes[:, 0]:
        ax.set_ylabel("result")
    drawing.legend_below(figure, axes[0, 0])
    return figure


def _recorded(ev: Evidence, problem: str, variant: str) -> list[Run]:
    return [run for run in ev.runs(problem, variant) if "history" in run.arrays]


def _quartiles(runs: list[Run]) -> np.ndarray:
    return np.quantile([run.arrays["history"] for run in runs], (0.25, 0.5, 0.75), axis=0, method="nearest")


def convergence(ev: Evidence) -> Any:
    figure, axes = panels(2, 2, 4, 2.6)
    generations = np.arange(GENERATIONS + 1)
    first = _recorded(ev, "sphere", "onestep_comma_lambda200")[0]
    axes[0, 0].semilogy(generations, first.arrays["history"], color=_colour(ev, "onestep_comma"), linewidth=0.8)
    axes[0, 0].set_title(f"Figure 5: Sphere, one run of {NAMES['onestep_comma']}")
    for ax, problem, column, title in (
        (axes[0, 1], "sphere", "lambda200", "Figure 9: Sphere"),
        (axes[1, 0], "dejong", "lambda200", "Figure 20: De Jong, λ = 200"),
        (axes[1, 1], "dejong", "lambda800", "Figure 20: De Jong, λ = 800"),
    ):
        for scheme, line in zip(SCHEMES, ("-", "--") * 2, strict=True):
            drawing.band(
                ax,
                generations[1:],
                _quartiles(_recorded(ev, problem, f"{scheme}_{column}"))[:, 1:],
                label=NAMES[scheme],
                color=_colour(ev, scheme),
                linestyle=line,
            )
        ax.set(title=title, xscale="log", yscale="log")
    axes[1, 0].sharey(axes[1, 1])
    for ax in axes.flat:
        ax.set(xlabel="generation", ylabel="best of the generation")
    drawing.legend_below(figure, axes[0, 1])
    return figure


def cpu_time(ev: Evidence) -> Any:
    """Only whole runs are timed, so each scheme is a bar or a point, where the report has a curve."""
    figure, ((bars, *scatters),) = panels(1, 3, 3, 2.9)
    for ax, number, (problem, column) in zip(scatters, (11, 21), TIMED.items(), strict=True):
        for place, scheme in enumerate(SCHEMES):
            milliseconds = 1000 * ev.seconds(problem, f"{scheme}_{column}")
            low, median, high = np.quantile(ev(problem, f"{scheme}_{column}").best, (0.25, 0.5, 0.75))
            colour = _colour(ev, scheme)
            ax.errorbar(milliseconds, median, [[median - low], [high - median]], fmt="o", color=colour)
            if problem == "sphere":
                bars.bar(place, milliseconds, color=colour, label=NAMES[scheme])
        ax.set(
            title=f"Figure {number}: {TITLES[problem]}, {HEADINGS[column]}",
            xlabel="CPU time of a run (ms)",
            ylabel="result",
        )
        ax.update_datalim([(0, 0)])
        ax.margins(0.08)
        ax.yaxis.set_major_formatter(_tick)
        ax.set(xlim=(0, None), ylim=(0, None))
    bars.set(title="Figure 10: Sphere, λ = 200", xlabel="scheme", ylabel="CPU time of a run (ms)", xticks=[])
    drawing.legend_below(figure, bars)
    return figure


RUNS_SHOWN = f"Each point is the result of one of the first {PAPER_RUNS} runs of the rerun, as described."
PICTURES = [
    Picture("surfaces", "Figures 1 to 3: the functions", "Each in two variables.", surfaces, [1, 2, 3]),
    Picture(
        "sphere_runs",
        "Figures 4 and 6 to 8: each run on the sphere",
        f"{RUNS_SHOWN} The number of variables is inferred from Table 1. The published mean and maximum of "
        "one-step (μ + λ) are drawn exchanged, because the printed mean exceeds the printed maximum.",
        partial(each_run, "sphere", "1", SPHERE, 4),
        list(SPHERE),
    ),
    Picture(
        "convergence",
        "Figures 5, 9 and 20: convergence",
        f"Lines are medians, and bands quartiles, of the first {PAPER_RUNS} runs, as described.",
        convergence,
        [5, 9, 20],
    ),
    Picture(
        "cpu_time",
        "Figures 10, 11 and 21: CPU time",
        "The median time of a whole run as described, and the median and quartiles of its result. The report follows "
        "both through a run. The times are those of the rerun's program on one machine, and nothing is judged on them.",
        cpu_time,
        [10, 11, 21],
    ),
    Picture(
        "dejong_runs",
        "Figures 12 to 19: each run on De Jong's function",
        RUNS_SHOWN,
        partial(each_run, "dejong", "2", DEJONG, 4),
        list(DEJONG),
    ),
    Picture(
        "schwefel_runs",
        "Figures 22 to 32: each run on Schwefel's function",
        f"{RUNS_SHOWN} In Figures 25 to 27, σ explodes: the report gives no learning rates for that scheme, and the "
        "rerun borrows those of n-step (μ + λ). A published minimum of 0.00 is not drawn.",
        partial(each_run, "schwefel", "4", SCHWEFEL, 3),
        list(SCHWEFEL),
    ),
]
