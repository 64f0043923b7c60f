"""The picture of how far our values lie from the published ones: a row for each method, a point for each value."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from optrepro.workflows.reports.figures.drawing import VERDICT_COLOURS, WIDTH, literal
from optrepro.workflows.reports.pages.evidence import Evidence, Picture
from optrepro.workflows.reports.tables.methods import NOT_AS_PUBLISHED, methods_of
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import (
    CLOSE,
    CONSISTENT,
    INCONCLUSIVE,
    NOT_REPRODUCED,
    OUTLYING,
    REPRODUCED,
    WORDS,
    Verdict,
)
from optrepro.workflows.verdicts.words import is_number

MARKERS = {INCONCLUSIVE: "o", OUTLYING: "X", CONSISTENT: "o", REPRODUCED: "o", CLOSE: "s", NOT_REPRODUCED: "D"}
STYLES: dict[str, dict[str, Any]] = {
    word: {"marker": marker, "color": VERDICT_COLOURS[word], "markeredgewidth": 0} for word, marker in MARKERS.items()
}
STYLES[INCONCLUSIVE] |= {"color": "#777777", "markerfacecolor": "none", "markeredgewidth": 0.7}
RATES, COUNTS, RESULTS = KINDS = ("rates", "evaluations and other counts", "distances from the optimum")
MOST_DECADES = 3  # of a ratio, on each side
MOST_ROWS = 18  # with more, a method's problems share its row
ROW_HEIGHT = 0.22  # inches, for each line of its label
LABEL_LETTERS = 54  # in a line


class Gap(NamedTuple):
    """How far our value lies from the published one."""

    value: Verdict
    size: float  # in percentage points for a rate, and otherwise in decades
    off_scale: bool = False  # it is drawn at the end of the axis


class Row(NamedTuple):
    method: str
    problem: str = ""


def kind_of(value: Verdict) -> str:
    if not math.isnan(value.whole):
        return RATES
    return RESULTS if value.measure.partition("@")[0] == "best" else COUNTS


def _published_number(value: Verdict) -> float | None:
    """For a bound, such as "<3", the number that meets it and is nearest to ours. Words have none."""
    printed = value.published.removeprefix("about ")
    if printed[:1] in ("<", ">") and is_number(printed[1:]):
        return (min if printed[0] == "<" else max)(float(printed[1:]), value.regenerated)
    return float(printed) if is_number(printed) else None


def gap_of(value: Verdict) -> Gap | None:
    """None unless the value was judged and both sides have a number."""
    printed = _published_number(value)
    if value.word not in STYLES or printed is None or not math.isfinite(value.regenerated):
        return None
    if kind_of(value) == RATES:
        return Gap(value, 100 * (value.regenerated - printed) / value.whole)
    theirs = abs(printed - value.origin)
    ours = abs(value.regenerated - value.origin)
    floor = value.floor if kind_of(value) == RESULTS else 0.0
    if theirs <= floor and ours <= floor:
        return Gap(value, 0.0)
    theirs = max(theirs, floor)
    if ours == 0 or theirs == 0:
        return Gap(value, math.copysign(MOST_DECADES, ours - theirs), off_scale=True)
    decades = math.log10(ours / theirs)
    shown = min(max(decades, -MOST_DECADES), MOST_DECADES)
    return Gap(value, shown, off_scale=shown != decades)


def _problems_name(study: Study, value: Verdict) -> str:
    """Of a value that is no single cell's."""
    with suppress(KeyError):  # a study need name only the problems of its cells
        if (name := study.problem_name(value.problem)) != value.problem:
            return name
    return "several problems"


def _row_of(study: Study, value: Verdict, with_problem: bool) -> Row:
    """A value that sums up several cells, such as a saving over all problems, names no problem."""
    own = (value.problem, value.variant)
    if own in study.cells:
        return Row(study.column(*own), study.problem_name(value.problem) if with_problem else "")
    alike = next((key for key in study.cells if key[1] == value.variant), None)
    return Row(study.column(*alike) if alike else value.variant, _problems_name(study, value) if with_problem else "")


def rows_of(study: Study, values: Sequence[Verdict]) -> dict[str, Row]:
    """The row of each value, by its id. The rows come in the paper's order of the methods."""
    rows = {each.id: _row_of(study, each, with_problem=True) for each in values}
    if len(set(rows.values())) > MOST_ROWS:
        rows = {each.id: _row_of(study, each, with_problem=False) for each in values}
    order = list(dict.fromkeys([*(study.column(*key) for key in study.cells), *(row.method for row in rows.values())]))
    return dict(sorted(rows.items(), key=lambda item: order.index(item[1].method)))


def _points(ax: Any, gaps: Sequence[Gap], heights: Mapping[str, int]) -> None:
    """The values of a row are spread over its height, so that equal ones do not hide each other."""
    places: dict[str, float] = {}
    for height in set(heights.values()):
        own = [gap.value.id for gap in gaps if heights[gap.value.id] == height]
        reach = min(0.3, 0.12 * (len(own) - 1))
        places.update(zip(own, height + np.linspace(-reach, reach, len(own)), strict=True))
    size = 3.4 if len(gaps) > 40 else 5.0
    for verdict, style in STYLES.items():
        for gap in (each for each in gaps if each.value.word == verdict):
            shape = {"marker": ">" if gap.size > 0 else "<", "markersize": size + 2} if gap.off_scale else {}
            ax.plot(gap.size, places[gap.value.id], **{**style, "markersize": size, **shape})


def _scale(ax: Any, kind: str, gaps: Sequence[Gap]) -> None:
    """The same on both sides of agreement, and for a ratio wide enough to show a factor of ten."""
    farthest = max(abs(gap.size) for gap in gaps)
    if kind == RATES:
        reach = next((each for each in (20, 50) if farthest <= each), 100 * math.ceil(farthest / 100))
        ticks = list(np.linspace(-reach, reach, 5))
        ax.set_xticks(ticks, [f"{tick:+g}".replace("-", "−") if tick else "0" for tick in ticks])
        ax.set_xlabel("rerun − published\n(percentage points)")
    else:
        reach = max(math.ceil(farthest), 1)
        decades = range(-reach, reach + 1)
        labels = [f"1/{10**-k}" if k < 0 else str(10**k) for k in decades]
        if reach == MOST_DECADES:  # there is room only for every other one
            labels = [label if k % 2 or k == 0 else "" for k, label in zip(decades, labels, strict=True)]
        ax.set_xticks(decades, labels)
        ax.set_xlabel("rerun / published")
    ax.set_xlim(-1.12 * reach, 1.12 * reach)
    ax.tick_params(axis="x", labelsize=7.5)
    ax.grid(axis="x", color="#CCCCCC", linewidth=0.5)
    ax.axvline(0, color="black", linewidth=0.7, zorder=1.9)


def _shown_name(study: Study, reading: str, row: Row) -> str:
    """A method may be changed on some problems only."""
    cells = [key for key in study.cells if study.column(*key) == row.method]
    on_its_problem = [key for key in cells if study.problem_name(key[0]) == row.problem]
    return methods_of(study, reading, on_its_problem or cells)[row.method].shown if cells else row.method


def _label(row: Row, method: str) -> str:
    label = f"{method}: {row.problem}" if row.problem else method
    if len(label) > LABEL_LETTERS:
        label = "\n".join(line for part in (method, row.problem) for line in textwrap.wrap(part, LABEL_LETTERS))
    return literal(label)


def _title(kind: str, gaps: Sequence[Gap]) -> str:
    if kind != COUNTS:
        return kind
    return "evaluations" if all("evaluations" in gap.value.measure for gap in gaps) else kind


def _legend(figure: Figure, gaps: Sequence[Gap], has_changes: bool) -> None:
    found = {gap.value.word for gap in gaps}
    verdicts = [each for each in WORDS if each in found]
    handles = [Line2D([], [], **STYLES[verdict], linestyle="", label=verdict) for verdict in verdicts]
    if any(gap.off_scale for gap in gaps):
        handles.append(Line2D([], [], marker=">", color="black", linestyle="", label="beyond the axis"))
    if has_changes:
        handles.append(Line2D([], [], linestyle="", label=NOT_AS_PUBLISHED.removesuffix(".")))
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=4 if len(handles) > 6 else 6,
        handletextpad=0.1,
        columnspacing=0.8,
    )


def draw(ev: Evidence) -> Figure:
    readings = ev.study.versions
    gaps = {label: list(filter(None, map(gap_of, ev.under(reading).values()))) for label, reading in readings.items()}
    every_gap = [gap for own in gaps.values() for gap in own]
    if not every_gap:
        figure = Figure(figsize=(WIDTH, 0.8))
        figure.text(0.5, 0.5, "No judged value has a number both in the paper and in the rerun.", ha="center")
        return figure

    row_of = rows_of(ev.study, [gap.value for gap in every_gap])
    rows = list(dict.fromkeys(row_of.values()))
    heights = {name: rows.index(row) for name, row in row_of.items()}
    kinds = [kind for kind in KINDS if any(kind_of(gap.value) == kind for gap in every_gap)]
    lines = max(_label(row, row.method).count("\n") + 1 for row in rows)
    height = len(readings) * (len(rows) * ROW_HEIGHT * (1 + lines) / 2 + 0.35) + 0.9
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    axes = figure.subplots(len(readings), len(kinds), squeeze=False, sharey="row")
    has_changes = False
    for panels, (label, reading) in zip(axes, readings.items(), strict=True):
        names = {row: _shown_name(ev.study, reading, row) for row in rows}
        has_changes |= any(name != row.method for row, name in names.items())
        for ax, kind in zip(panels, kinds, strict=True):
            _points(ax, [gap for gap in gaps[label] if kind_of(gap.value) == kind], heights)
            under_any_reading = [gap for gap in every_gap if kind_of(gap.value) == kind]
            _scale(ax, kind, under_any_reading)
            for k in range(0, len(rows), 2):
                ax.axhspan(k - 0.5, k + 0.5, color="#F3F3F3", linewidth=0, zorder=0)
            ax.set_title(_title(kind, under_any_reading))
            ax.tick_params(axis="y", length=0, labelsize=8)
            ax.spines["left"].set_visible(False)
        panels[0].set_yticks(range(len(rows)), [_label(row, names[row]) for row in rows])
        panels[0].set_ylim(len(rows) - 0.5, -0.5)
        if len(readings) > 1:
            panels[0].set_ylabel(f"methods {label}", fontweight="bold")
    for ax in axes[:-1].flat:
        ax.set_xlabel("")
    _legend(figure, every_gap, has_changes)
    return figure


AGREEMENT = Picture(
    "agreement",
    "Published against regenerated values",
    "Each point is a published number, placed by how far the rerun lies from it; on the black line the two agree. "
    "A published result within the paper's tolerance of the optimum counts as lying at that tolerance, so the true "
    "ratio may be larger. Two such results are drawn on the line, and so is a rerun that meets a published bound. "
    "Words are left out, as are values that were not judged or that the rerun does not give.",
    draw,
)
