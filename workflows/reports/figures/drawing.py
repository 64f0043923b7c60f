"""The look of the figures, and how they are saved."""

import gc
import io
import itertools
from collections.abc import Callable, Iterable
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from PIL import Image

from optrepro.common.arrays import Floats
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import WORDS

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
VERDICT_COLOURS = dict(zip(WORDS, (BLUE, SKY, PINK, PINK, ORANGE, RED, "#BBBBBB", "#E8E8E8"), strict=True))
# A method of the library has one colour in every study. A layered method has a darker shade of its core's.
LIBRARY_COLOURS = {
    "sd": SKY,
    "sma1": "#17A5A5",
    "sma2": BLUE,
    "sma3": "#1B2A6B",
    "hb": "#C49C94",
    "hma": "#7A4530",
    "ga": "#8CC665",
    "gma": "#1B7837",
    "crs": "#F2B950",
    "crs_multilayer": RED,
    "de": "#B79BDB",
    "dma": "#6A3D9A",
    "dts": "#A6A21A",
    "cgr": "#E7298A",
    "cmaes": BLUE,
    "es": ORANGE,
    "binary_ga": GREEN,
    "hybrid_descent": PINK,
    "hybrid_climb": "#882255",
    "nsga": BLUE,
}
SPARE_COLOURS = tuple(dict.fromkeys([BLUE, ORANGE, GREEN, PINK, SKY, *LIBRARY_COLOURS.values()]))
GUEST_COLOURS = ("#000000", "#C1121F", "#666666", "#00C2A0")  # for optimisers from outside; no method has these
STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.2,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}
DPI = 120
WIDTH = 8.0  # inches; at the width of a page or a screen, a wider figure's type would be too small


def panels(rows: int, columns: int, width: float = 3.2, height: float = 2.6, **shared: Any) -> tuple[Figure, Any]:
    """Make a figure in the pages' style.

    Parameters
    ----------
    rows, columns : int
    width, height : float, optional
        Of a panel, in inches. The figure is held to the width of a page.
    **shared
        For `matplotlib.figure.Figure.subplots`.

    Returns
    -------
    figure : matplotlib.figure.Figure
    axes : ndarray
        Its axes, in rows and columns.
    """
    figure = Figure(figsize=(min(columns * width, WIDTH), rows * height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def method_colour(study: Study, method: str) -> str:
    """The colour of a method in every figure. `method` is its name as `Study.column` gives it."""
    programs = {study.column(*key): study.index[*key, DEFAULT].setup.method for key in study.cells}
    colours: dict[str, str] = {}
    for name in sorted(programs, key=lambda name: name not in study.proposed):
        program = programs[name]
        colour = LIBRARY_COLOURS.get(program) if isinstance(program, str) else None
        if colour and colour not in colours.values():  # of several variants, the paper's own or the first has it
            colours[name] = colour
    unused = [colour for colour in SPARE_COLOURS if colour not in colours.values()]
    others = [name for name in programs if name not in colours]
    colours.update(zip(others, itertools.cycle(unused or SPARE_COLOURS), strict=False))
    return colours.get(method, GREY)


def legend_below(figure: Figure, axes: Any, columns: int = 4) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def band(axes: Any, x: Any, quartiles: Floats, **style: Any) -> None:
    """A median, between its quartiles."""
    (line,) = axes.plot(x, quartiles[1], **style)
    axes.fill_between(x, quartiles[0], quartiles[2], color=line.get_color(), alpha=0.18, linewidth=0)


def surface(axes: Any, function: Callable[[Floats], Floats], low: float, high: float, title: str) -> None:
    """A function of rows of two variables, on three-dimensional axes."""
    mesh = np.meshgrid(*[np.linspace(low, high, 101)] * 2)
    values = function(np.column_stack([each.ravel() for each in mesh])).reshape(mesh[0].shape)
    axes.plot_surface(*mesh, values, cmap="viridis", rcount=101, ccount=101, antialiased=False, rasterized=True)
    axes.locator_params(nbins=4)
    axes.tick_params(labelsize=8, pad=0)
    axes.set(xlabel="$x_1$", ylabel="$x_2$", title=title)
    axes.text2D(0.97, 0.8, "value", transform=axes.transAxes, ha="center")  # the next panel would clip a zlabel
    axes.set_box_aspect(None, zoom=0.85)


def literal(name: str) -> str:
    """matplotlib reads $ as mathematics, and hides a label that starts with _."""
    escaped = name.replace("$", r"\$")
    return f" {escaped}" if name.startswith("_") else escaped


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
                figure.savefig(out, format="pdf", dpi=200, metadata={"CreationDate": None})
            else:
                figure.savefig(out, format="png", dpi=DPI, pil_kwargs={"compress_level": 1})
            figure.set_layout_engine("none")  # the next format keeps this layout
            files[suffix] = out.getvalue() if suffix == "pdf" else _with_palette(out)
    del figure
    gc.collect()  # a figure is full of cycles, and the stages seldom sweep
    return files


def _with_palette(png: io.BytesIO) -> bytes:
    """A third of the size, which matters for committed files."""
    out = io.BytesIO()
    Image.open(png).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(out, "png")
    return out.getvalue()
