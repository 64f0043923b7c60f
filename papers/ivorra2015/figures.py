"""Figure 1, and the map of the verdicts."""

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from optrepro.common.arrays import Floats
from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.pages import Evidence, Picture, drawing, methods_of, panels

from .functions import FUNCTIONS, SMALL
from .points import WRITTEN
from .study import SMALL_METHODS

MAPPED = {"success rate": ("2", "5"), "evaluations": ("1", "4"), "final value": ("6",)}


def basin_floors(values: Floats) -> Floats:
    """For each point of a grid, the value at the bottom of its basin."""
    padded = np.r_[np.inf, values, np.inf]
    downhill = np.arange(values.size) + np.argmin([padded[:-2], padded[1:-1], padded[2:]], axis=0) - 1
    for _ in range(values.size.bit_length()):
        downhill = downhill[downhill]
    return values[downhill]


def figure1(ev: Evidence) -> Figure:
    figure, ((ax,),) = panels(1, 1, 7, 3.8)
    x = np.linspace(-10, 6, 3201)
    h0 = np.cos(2 * x) / 2 + np.sin(x / 3) + 1.57
    h1 = basin_floors(h0)
    v = [5.8, -1.2]
    h = list(np.interp(v, x, h1))
    v.append(v[1] - h[1] * (v[1] - v[0]) / (h[1] - h[0]))  # step 2.2
    ax.plot(x, h0, ":", color=drawing.GREY, label="$h_0$")
    ax.plot(x, np.where(np.r_[0, np.diff(h1)] == 0, h1, np.nan), color=drawing.BLUE, linewidth=2, label="$h_1$")
    ax.plot([v[0], v[2]], [h[0], 0], "-.", color=drawing.RED, label="the secant of $A_1$")
    for k, (point, value) in enumerate(zip(v, np.interp(v, x, h1), strict=True), 1):
        ax.plot(point, value, "o", color=drawing.RED)
        ax.annotate(f"$v_{k}$", (point, value), xytext=(-4, 8), textcoords="offset points")
    ax.set(xlabel="$x$", ylabel="cost", ylim=(0, None))
    ax.legend(loc="upper left")
    return figure


def verdict_map(ev: Evidence) -> Figure:
    readings = {"as described": WRITTEN, "as fitted": DEFAULT}
    problems = list(FUNCTIONS)
    figure, axes = panels(len(readings), len(MAPPED), 3.6, 4.6, sharey=True)
    for row, (label, reading) in zip(axes, readings.items(), strict=True):
        methods = methods_of(ev.study, reading)
        for ax, (title, tables) in zip(row, MAPPED.items(), strict=True):
            image = np.ones((len(problems), len(SMALL_METHODS), 3))
            for each in ev.under(reading).values(*tables):
                place = problems.index(each.problem), SMALL_METHODS.index(each.variant)
                image[place] = to_rgb(drawing.VERDICT_COLOURS[each.word])
            ax.pcolormesh(
                np.arange(len(SMALL_METHODS)),
                np.arange(len(problems)),
                image,
                edgecolors="white",
                linewidth=0.5,
            )
            ax.axhline(len(SMALL) - 0.5, color="black", linewidth=0.8)
            ax.set(title=f"{title}, {label}", ylim=(len(problems) - 0.5, -0.5), xlabel="method")
            ax.set_xticks(range(len(SMALL_METHODS)), [methods[name].shown for name in SMALL_METHODS], rotation=90)
        row[0].set_yticks(range(len(problems)), problems)
        row[0].set_ylabel("problem")
    words = {each.word for reading in readings.values() for each in ev.under(reading).values()}
    handles = [Patch(color=colour, label=word) for word, colour in drawing.VERDICT_COLOURS.items() if word in words]
    figure.legend(handles=handles, loc="outside lower center", ncols=4)
    return figure


PICTURES = [
    Picture(
        "verdict_map",
        "The verdict on each published value",
        "One square for each published value; the paper has none for a white square. As described, the methods keep to "
        "the paper's text. A star marks a method that is changed to fit the published values, or that is rebuilt "
        "without its authors' code or description.",
        verdict_map,
    ),
    Picture(
        "figure1",
        "Figure 1: a cost function, the value at which a descent ends, and one step of the layer",
        "The cost function h_0 is read from a poor scan as cos(2x)/2 + sin(x/3) + 1.57. A descent from x ends at the "
        "value h_1(x). The starts v_1 and v_2 are chosen for this drawing, and the secant of step 2.2 gives v_3.",
        figure1,
        [1],
    ),
]
