"""The example of docs/statistics.md, and its picture: a table of some runs of DE, judged against other runs."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from audit.laws import ERRORS, REAL_FUNCTIONS, real_errors
from audit.made_up_tables import judged
from optrepro.common.arrays import Floats
from optrepro.workflows.files import write_file
from optrepro.workflows.reports.figures.drawing import BLUE, GREY, RED, legend_below, panels, render
from optrepro.workflows.reports.tables.markdown import grid
from optrepro.workflows.statistics.simulation import generator
from optrepro.workflows.verdicts.record import Judgement, Verdict
from optrepro.workflows.verdicts.sentences import plain, table_sentence

PICTURE = Path("docs/statistics.png")
PAPER_RUNS, OUR_RUNS = 25, 100
LEAST_DRAWN = 0.001
MISPRINTED, MISPRINT = "Griewank", 100


def _means(found: Judgement) -> dict[str, Verdict]:
    return {each.problem: each for each in found.verdicts if each.statistic == "mean"}


def _draw(ours: Mapping[str, Floats], honest: Judgement, misprinted: Judgement) -> Figure:
    figure, ((axes,),) = panels(1, 1, width=7.0, height=2.8)
    means, rows = list(_means(honest).values()), np.arange(len(ours))
    heights = rows[:, None] + generator("example").uniform(0.14, 0.36, (len(ours), OUR_RUNS))
    axes.scatter(
        np.maximum(list(ours.values()), LEAST_DRAWN),
        heights,
        s=5,
        color=GREY,
        linewidths=0,
        label=f"our {OUR_RUNS} runs",
    )
    ends = [each.low for each in means], [each.high for each in means]
    axes.hlines(rows, *ends, color=BLUE, linewidth=5, label=f"99% interval for a mean of {PAPER_RUNS} runs")
    axes.plot([float(each.published) for each in means], rows, "k|", markersize=13, mew=1.6, label="published mean")
    wrong = float(_means(misprinted)[MISPRINTED].published)
    axes.plot(wrong, list(ours).index(MISPRINTED), "x", color=RED, mew=1.6, label="misprinted mean")
    axes.set(xscale="log", yticks=rows, yticklabels=list(ours), ylim=(len(ours) - 0.4, -0.4))
    axes.set_xlabel(f"final error (smaller ones are drawn at {LEAST_DRAWN})")
    legend_below(figure, axes)
    return figure


def measure(cores: int) -> str:
    runs = {name.capitalize(): real_errors("de", name, PAPER_RUNS + OUR_RUNS) for name in REAL_FUNCTIONS}
    theirs = {name: each[:PAPER_RUNS] for name, each in runs.items()}
    ours = {name: each[PAPER_RUNS:] for name, each in runs.items()}
    honest = judged(ours, theirs, "mean (sd)", ERRORS)
    misprinted = judged(ours, theirs | {MISPRINTED: MISPRINT * theirs[MISPRINTED]}, "mean (sd)", ERRORS)
    means_alone = judged(ours, theirs, "mean alone", ERRORS)
    write_file(PICTURE, render(lambda: _draw(ours, honest, misprinted), ["png"])["png"])

    def described(each: Verdict) -> list[str]:
        return [plain(float(each.published)), f"{plain(each.low)} to {plain(each.high)}", each.word]

    pairs = zip(honest.verdicts[::2], honest.verdicts[1::2], strict=True)
    rows = [[mean.problem, *described(mean), *described(deviation)] for mean, deviation in pairs]
    headers = [
        "function",
        "published mean",
        "our interval",
        "verdict",
        "published deviation",
        "our interval",
        "verdict",
    ]
    sentences = [
        table_sentence(honest.tables[0], "As printed, the table", "our runs"),
        table_sentence(means_alone.tables[0], "With its means alone, it", "our runs"),
        table_sentence(misprinted.tables[0], f"With {MISPRINTED}'s row {MISPRINT} times too large, it", "our runs"),
    ]
    return grid(headers, rows) + "\n\n" + "\n".join(f"- {each}" for each in sentences)
