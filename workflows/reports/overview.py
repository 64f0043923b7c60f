"""The page that says at a glance what reproduces."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

from matplotlib.figure import Figure

from optrepro.workflows.declaration import DEFAULT
from optrepro.workflows.files import csv_text
from optrepro.workflows.papers import PAPERS, paper, short_name
from optrepro.workflows.reports.catalogue import Catalogue
from optrepro.workflows.reports.drawing import VERDICT_COLOURS, legend_below, panels, render
from optrepro.workflows.reports.evidence import count
from optrepro.workflows.reports.markdown import grid
from optrepro.workflows.reports.pages import banner, document
from optrepro.workflows.reports.publishing import write_folder
from optrepro.workflows.reports.wording import by_a_leap
from optrepro.workflows.scale import Scale
from optrepro.workflows.verdicts.judging import CONCLUSIONS, Verdict, load_verdicts, verdicts_text
from optrepro.workflows.verdicts.published import WORDS
from optrepro.workflows.verdicts.rules import REPRODUCED, VERDICTS

MEANINGS = (
    "The question is whether the paper's experiment, repeated with our code, could have printed its number. It is "
    "**reproduced** when it lies in our 99% interval; **close** when it does not, but is within 10 points (a rate) or "
    "a factor of 2 (a count, or a distance from the optimum); and **not judged** when it is missing, doubtful or "
    "contradicts itself, or is a mean over successes too rare to compare. Even with the authors' own code, about 1 "
    f"value in 100 would miss; docs/statistics.md has the measured rates. Of words: {WORDS}."
)


def grouped(verdicts: Sequence[Verdict], conclusions: bool) -> dict[tuple[str, str], list[Verdict]]:
    """By paper and reading. A value that only repeats another is left out."""
    groups: dict[tuple[str, str], list[Verdict]] = {}
    for each in verdicts:
        if (each.table == CONCLUSIONS) == conclusions and each.statistic not in paper(each.paper).repeats:
            groups.setdefault((each.paper, each.reading), []).append(each)
    return groups


def tallies(verdicts: Sequence[Verdict], conclusions: bool) -> dict[tuple[str, str], Counter[str]]:
    return {key: count(group) for key, group in grouped(verdicts, conclusions).items()}


def _picture(verdicts: Sequence[Verdict]) -> Figure:
    figure, (axes,) = panels(1, 2, 4.8, 3.2, sharey=True)
    for ax, conclusions in zip(axes, (False, True), strict=True):
        groups = tallies(verdicts, conclusions)
        labels = [name if reading == DEFAULT else f"{name}, {reading}" for name, reading in groups]
        left = [0.0] * len(groups)
        for verdict, colour in VERDICT_COLOURS.items():
            shares = [100 * counts[verdict] / counts.total() for counts in groups.values()]
            bars = ax.barh(labels, shares, left=left, color=colour, label=verdict)
            texts = [str(each[verdict]) * (share >= 4) for each, share in zip(groups.values(), shares, strict=True)]
            ax.bar_label(bars, texts, label_type="center", color="white" if "reproduced" in verdict else "black")
            left = [a + b for a, b in zip(left, shares, strict=True)]
        ax.set(
            title="Conclusions" if conclusions else "Published values",
            xlabel="share (%), with the counts",
            xlim=(0, 100),
        )
    axes[0].invert_yaxis()
    legend_below(figure, axes[0])
    return figure


def summary_rows(verdicts: Sequence[Verdict]) -> tuple[list[str], list[list[str]]]:
    conclusions = tallies(verdicts, True)
    rows = []
    for (name, reading), group in grouped(verdicts, False).items():
        reproduced, *others = (str(count(group)[each]) for each in VERDICTS)
        tested = f"{conclusions[name, reading][REPRODUCED]} of {conclusions[name, reading].total()}"
        rows.append([name, reading, reproduced, str(len(by_a_leap(group))), *others, tested])
    return ["paper", "reading", REPRODUCED, "of those, unconfirmed", *VERDICTS[1:], "conclusions reproduced"], rows


def summary_table(verdicts: Sequence[Verdict], folder: str = "") -> str:
    headers, rows = summary_rows(verdicts)
    return grid(
        headers,
        [[f"[{short_name(name)}]({folder}{name}/README.md)", f"`{reading}`", *rest] for name, reading, *rest in rows],
    )


def headlines(catalogues: Mapping[str, Catalogue], folder: str = "") -> str:
    return "\n".join(
        f"- **[{short_name(name)}]({folder}{name}/README.md).** {each.findings[0]}" for name, each in catalogues.items()
    )


def overview_files(verdicts: Sequence[Verdict], catalogues: Mapping[str, Catalogue]) -> dict[str, str]:
    first = next(iter(catalogues.values()))
    headers, rows = summary_rows(verdicts)
    paragraphs = [
        "# What reproduces",
        *banner(first.seed, first.quick),
        "![The verdicts on each paper's values and conclusions](overview.png)",
        summary_table(verdicts),
        headlines(catalogues),
        "## How to read this",
        MEANINGS,
        "*Of those, unconfirmed* counts the reproduced values that agree only if a rare run ended as none of ours did. "
        "Our runs are too few to rule that out, so these are not refuted, but they are not confirmed either.",
        "A *reading* is our choice at each point that a paper leaves open. Where a choice was inferred from the "
        "published numbers, agreement with those numbers is weaker evidence; the pages mark it †.",
        "[verdicts.csv](verdicts.csv) holds every verdict, and [overview.csv](overview.csv) the table above, which "
        "skips values that only repeat another. [The survey](survey/README.md) runs every single-objective "
        "algorithm on every problem of up to 50 variables that it can take. Each page ends with its provenance.",
    ]
    return {
        "README.md": document(paragraphs),
        "overview.csv": csv_text([headers, *rows]),
        "verdicts.csv": verdicts_text(verdicts),
    }


def publish_overview(scale: Scale, formats: Sequence[str]) -> None:
    verdicts = [each for name in PAPERS for each in load_verdicts(scale.verdicts(name))]
    drawn = render(partial(_picture, verdicts), formats, scale.quick)
    files = overview_files(verdicts, {name: Catalogue.load(scale.tables(name)) for name in PAPERS})
    write_folder(scale.reports, files | {f"overview.{suffix}": content for suffix, content in drawn.items()})
