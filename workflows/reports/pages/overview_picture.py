"""The picture of how each paper's main claims fare."""

import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from optrepro.workflows.reports.figures import drawing
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.main_claims import PARTLY_REPRODUCED, Outcome
from optrepro.workflows.study.declaration import AS_DESCRIBED, AS_FITTED, Study
from optrepro.workflows.verdicts.record import NOT_REPRODUCED, REPRODUCED

# Lengths are in inches.
LINE = 0.25
BOX_WIDTH = 1.3
BOX_LEFT = {AS_DESCRIBED: 5.25, AS_FITTED: 6.62}
# How many letters fit on a line.
LETTERS = 84
BOLD_LETTERS = 74


def _verdict_lines(outcome: Outcome) -> list[str]:
    """The other cases are named, since "1 of 12" alone would read as 11 failures."""
    if outcome.verdict != PARTLY_REPRODUCED:
        return [outcome.verdict]
    others = [f"{count} {verdict}" for verdict, count in outcome.counts.items() if count and verdict != REPRODUCED]
    return [f"partly: {outcome.counts[REPRODUCED]} of {sum(outcome.counts.values())} cases", *others]


def _verdict_box(ax: Any, left: float, top: float, height: float, outcome: Outcome, chief: bool) -> None:
    """The box of a paper's chief claim has the full colour, and the others are pale."""
    colour = drawing.PINK if outcome.verdict == PARTLY_REPRODUCED else drawing.VERDICT_COLOURS[outcome.verdict]
    ax.add_patch(
        Rectangle((left, top + 0.02), BOX_WIDTH, height - 0.04, color=colour, linewidth=0, alpha=1 if chief else 0.35)
    )
    text = "\n".join(_verdict_lines(outcome))
    ink = "white" if chief and outcome.verdict in (REPRODUCED, NOT_REPRODUCED) else "black"
    ax.text(left + BOX_WIDTH / 2, top + height / 2, text, ha="center", va="center", color=ink, fontsize=8)


def _draw_paper(ax: Any, top: float, study: Study, catalogue: Catalogue) -> float:
    """Draw a paper's rows from `top` downwards, and return where they end."""
    ax.text(0.08, top + LINE / 2, drawing.literal(study.short), va="center", fontsize=10)
    top += LINE
    if not catalogue.main:
        ax.text(0.2, top + LINE / 2, "See its page for the verdicts.", va="center", fontsize=8)
        return top + LINE
    labels = catalogue.main[0].outcomes
    if AS_FITTED in labels:
        for label in labels:
            ax.text(BOX_LEFT[label] + BOX_WIDTH / 2, top - LINE / 2, label, ha="center", va="center", fontsize=8)
    for claim in catalogue.main:
        chief = claim is catalogue.main[0]
        lines = textwrap.wrap(drawing.literal(claim.says), BOLD_LETTERS if chief else LETTERS)
        tallest = max(map(len, [lines, *map(_verdict_lines, claim.outcomes.values())]))
        height = (1.4 * LINE if chief else 0.9 * LINE) + 0.13 * (tallest - 1)
        ax.text(0.2, top + height / 2, "\n".join(lines), va="center", fontsize=8, weight="bold" if chief else "normal")
        for label, outcome in claim.outcomes.items():
            _verdict_box(ax, BOX_LEFT[label], top, height, outcome, chief)
        top += height
    return top


def draw(papers: Sequence[tuple[Study, Catalogue]]) -> Figure:
    figure = Figure()
    ax = figure.add_axes((0, 0, 1, 1))
    ax.set_axis_off()
    ax.text(0.08, 0.2, "Do the claims of each paper's abstract and conclusion reproduce?", va="center", fontsize=11)
    ax.text(0.08, 0.42, "Each paper's chief claim is in bold.", va="center", fontsize=8)
    bottom = 0.5
    for study, catalogue in papers:
        bottom = _draw_paper(ax, bottom + 0.1, study, catalogue)
    bottom += 0.15
    ax.set(xlim=(0, drawing.WIDTH), ylim=(bottom, 0))
    figure.set_size_inches(drawing.WIDTH, bottom)
    return figure
