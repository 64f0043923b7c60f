"""The look of the figures, and how they are saved."""

import io
from collections.abc import Callable, Iterable
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from PIL import Image

from optrepro.common.arrays import Floats
from optrepro.workflows.verdicts.rules import VERDICTS

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PINK, SKY, YELLOW, GREY = COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#F0E442",
    "#999999",
)
VERDICT_COLOURS = dict(zip(VERDICTS, (BLUE, SKY, RED, "#DDDDDD"), strict=True))
STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.2,
}
DPI = 110


def panels(rows: int, columns: int, width: float = 3.2, height: float = 2.6, **shared: Any) -> tuple[Figure, Any]:
    """A figure and its two-dimensional array of axes. The sizes are a panel's, in inches."""
    figure = Figure(figsize=(columns * width, rows * height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def legend_below(figure: Figure, axes: Any, columns: int = 4) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def band(axes: Any, x: Any, quartiles: Floats, **style: Any) -> None:
    """A median, between its quartiles."""
    (line,) = axes.plot(x, quartiles[1], **style)
    axes.fill_between(x, quartiles[0], quartiles[2], color=line.get_color(), alpha=0.18, linewidth=0)


def surface(axes: Any, function: Callable[[list[float]], float], low: float, high: float, title: str) -> None:
    """A function of two variables, on three-dimensional axes."""
    side = np.linspace(low, high, 121)
    values = np.array([[function([x, y]) for x in side] for y in side])
    axes.plot_surface(*np.meshgrid(side, side), values, cmap="viridis", rcount=121, ccount=121, antialiased=False)
    axes.set(xlabel="$x_1$", ylabel="$x_2$", zlabel="value", title=title)
    axes.set_box_aspect(None, zoom=0.85)


def render(draw: Callable[[], Figure], formats: Iterable[str], quick: bool = False) -> dict[str, bytes]:
    """The same data give the same bytes, whatever the user's matplotlibrc says."""
    files = {}
    with matplotlib.style.context(["default", STYLE]):
        figure = draw()
        if quick:
            figure.text(1, 0, "quick scale: not for citing", color=RED, ha="right", va="bottom")
        for suffix in formats:
            out = io.BytesIO()
            if suffix == "pdf":
                figure.savefig(out, format="pdf", metadata={"CreationDate": None})
            else:
                figure.savefig(out, format="png", dpi=DPI, pil_kwargs={"compress_level": 1})
            files[suffix] = out.getvalue() if suffix == "pdf" else _with_palette(out)
    return files


def _with_palette(png: io.BytesIO) -> bytes:
    """A third of the size, which matters for committed files."""
    out = io.BytesIO()
    Image.open(png).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(out, "png")
    return out.getvalue()
