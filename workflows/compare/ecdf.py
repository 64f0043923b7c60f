"""The runtime ECDF of a comparison: the guests beside the paper's own methods, and beside its baselines."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from optrepro.workflows.compare.contest import Contest
from optrepro.workflows.compare.convergence import colour_of, legend_label
from optrepro.workflows.contrasts.across_problems import Runtimes, common_ground
from optrepro.workflows.contrasts.scoring import BASELINE, GUEST, OWN, Algorithm
from optrepro.workflows.reports.figures.drawing import literal, panels
from optrepro.workflows.statistics.runtimes import runtime_ecdf

LOWEST_VISIBLE = 0.02  # as a share of the runs
STEPS = 400  # of the axis of evaluations


class Panel(NamedTuple):
    group: str  # of the paper's methods in it
    algorithms: Sequence[Algorithm]
    runtimes: Mapping[str, Mapping[Algorithm, Runtimes]]  # by problem


def panels_of(contest: Contest) -> list[Panel]:
    """There are none if no problem has a target, or if all the curves would lie on the axis."""
    found = []
    for problems, guests in contest.guests_by_problems.items():
        runtimes = contest.runtimes(problems, guests)
        shared, algorithms = common_ground(runtimes)
        ends = [
            np.mean([np.isfinite(runtimes[problem][each].hits).mean() for problem in shared]) for each in algorithms
        ]
        if max(ends, default=0) < LOWEST_VISIBLE:
            continue
        for group in (OWN, BASELINE):
            if any(each.is_in(group) for each in algorithms):
                shown = [each for each in algorithms if each.role == GUEST or each.is_in(group)]
                found.append(Panel(group, shown, {problem: runtimes[problem] for problem in shared}))
    return found


def _title(contest: Contest, panel: Panel) -> str:
    methods = "The paper's own methods" if contest.study.proposed else "The paper's methods"
    if panel.group == BASELINE:
        methods = "Its baselines"
    first, *others = panel.runtimes
    return f"{methods}, on {len(panel.runtimes)} problems" if others else f"{methods}\n{contest.titles[first]}"


def draw(contest: Contest, shown: Sequence[Panel]) -> Figure:
    columns = min(len(shown), 2)
    figure, axes = panels(-(-len(shown) // columns), columns, 5.0, 4.0)
    for ax, panel in zip(axes.flat, shown, strict=False):
        budget = max(contest.rules[problem].setup.budget for problem in panel.runtimes)
        counts = np.unique(np.geomspace(1, budget, STEPS).round().astype(np.int64))
        for algorithm in panel.algorithms:
            shares = np.mean([runtime_ecdf(own[algorithm].hits, counts) for own in panel.runtimes.values()], axis=0)
            style = {"linewidth": 2, "zorder": 3} if algorithm.role == GUEST else {}
            colour = colour_of(contest, algorithm)
            ax.step(counts, shares, where="post", label=legend_label(algorithm.shown), color=colour, **style)
        ax.set(xscale="log", xlabel="evaluations", ylabel="runs that have reached the target (%)", ylim=(-2, 102))
        ax.set_title(literal(_title(contest, panel)))
        ax.minorticks_off()
        is_wide = max(len(each.shown) for each in panel.algorithms) > 18
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4.5, ncols=1 if is_wide else 3, fontsize=7)
    for ax in axes.flat[len(shown) :]:
        ax.remove()
    return figure
