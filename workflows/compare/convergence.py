"""The convergence plot of a comparison."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from optrepro.algorithms.outcome import trace_marks
from optrepro.workflows.compare.contrasts import Pair, problem_of, rivals
from optrepro.workflows.declaration import Setup
from optrepro.workflows.reports.drawing import COLOURS, band, panels
from optrepro.workflows.reports.evidence import Evidence
from optrepro.workflows.statistics.samples import Sample

SHOWN_RIVALS = 3
FLOOR = 1e-12  # a logarithmic axis cannot show 0
CAPTION = (
    f"Medians and quartiles of the best value so far, as its distance from the optimum, down to {FLOOR:g}. Dashed: "
    f"up to {SHOWN_RIVALS} of the paper's methods, those that did best. For two objectives, the final hypervolume."
)


def _literal(name: str) -> str:
    """matplotlib reads $ as mathematics, and hides a label that starts with _."""
    return " " * name.startswith("_") + name.replace("$", r"\$")


def _panel(ax: Any, setup: Setup, curves: Sequence[tuple[str, Sample, int, str]]) -> None:
    problem = problem_of(setup)
    if problem.objectives > 1:
        ax.boxplot([sample.best for _, sample, _, _ in curves], tick_labels=[label for label, *_ in curves])
        ax.set(xlabel="optimiser", ylabel="share of the true hypervolume")
        return
    for k, (label, sample, budget, line) in enumerate(curves):
        gaps = np.sort(np.maximum(np.abs(np.asarray(sample.quartiles) - problem.optimum), FLOOR), axis=0)
        marks = np.minimum(trace_marks(budget), max(sample.evaluations.max(), 1))
        band(ax, marks, gaps, label=label, linestyle=line, color=COLOURS[k % 6])
    ax.set(xscale="log", yscale="log", xlabel="evaluations", ylabel="distance from the optimum")
    ax.legend(loc="lower left", fontsize=7)


def draw(ev: Evidence, setups: dict[str, Setup], pairs: Sequence[Pair]) -> Figure:
    columns = min(len(setups), 3)
    figure, axes = panels(-(-len(setups) // columns), columns, 3.9, 2.9)
    for ax, (name, setup) in zip(axes.flat, setups.items(), strict=False):
        losses = {
            cell.variant: sum(each.wins for each in pairs if each[1:3] == (name, cell.variant))
            for cell in rivals(ev.study, name)
        }
        strongest = sorted(rivals(ev.study, name), key=lambda cell: losses[cell.variant])[:SHOWN_RIVALS]
        curves = [
            (_literal(each.name), each.samples[name], setup.budget, "-") for each in ev.guests if name in each.samples
        ]
        _panel(
            ax,
            setup,
            curves
            + [(cell.variant, ev.sample(cell.problem, cell.variant), cell.setup.budget, "--") for cell in strongest],
        )
        ax.set_title(name)
    for ax in axes.flat[len(setups) :]:
        ax.remove()
    return figure
