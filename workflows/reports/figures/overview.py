"""The picture of how each paper's published values fare: a bar for each paper and version."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from optrepro.workflows.reports.figures.drawing import VERDICT_COLOURS, WIDTH, legend_below, literal, panels
from optrepro.workflows.verdicts.record import NOT_REPRODUCED, REPRODUCED, WORDS

NARROWEST = 4  # per cent; a part of a bar that is narrower has no room for its count


def draw(values: Mapping[str, Counter[str]]) -> Figure:
    """`values` counts the verdicts of each bar, by its name."""
    figure, ((ax,),) = panels(1, 1, WIDTH, 1.0 + 0.32 * len(values))
    places = range(len(values))
    totals = np.array([max(counts.total(), 1) for counts in values.values()])
    left = np.zeros(len(values))
    for word in WORDS:
        numbers = np.array([counts[word] for counts in values.values()])
        if numbers.any():
            shares = 100 * numbers / totals
            bars = ax.barh(places, shares, 0.7, left, color=VERDICT_COLOURS[word], label=word)
            labels = [str(number) if share >= NARROWEST else "" for number, share in zip(numbers, shares, strict=True)]
            ink = "white" if word in (REPRODUCED, NOT_REPRODUCED) else "black"
            ax.bar_label(bars, labels, label_type="center", color=ink, fontsize=8)
            left += shares
    ax.set_yticks(places, [literal(name) for name in values])
    ax.set(xlim=(0, 100), xlabel="share of the judged values (%), with the number of values in each part")
    ax.invert_yaxis()
    ax.tick_params(axis="y", length=0)
    legend_below(figure, ax, columns=6)
    return figure
