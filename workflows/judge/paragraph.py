"""A table's verdict as a paragraph for a manuscript or a referee: the runs, the test, the result and its resolution."""

import math
from collections.abc import Sequence

from optrepro import __version__
from optrepro.workflows.published.record import UNNAMED, cell_name, some
from optrepro.workflows.published.values import split_at_count
from optrepro.workflows.reports.tables.numbers import capitalised, listed, number
from optrepro.workflows.statistics.intervals import LEVEL
from optrepro.workflows.statistics.simulation import DRAWS
from optrepro.workflows.verdicts.record import FAILING, NOT_JUDGED, TableVerdict, Verdict
from optrepro.workflows.verdicts.sentences import table_sentence

SPELT_OUT = {"sd": "standard deviation", "std": "standard deviation", "success_percent": "success rate"}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def p_text(p: float) -> str:
    """The test caps a large p at 1 and a small one at what its repeats can show, so neither end is exact."""
    if p > 0.5:
        return "p > 0.5"
    return f"p ≤ {1 / DRAWS:g}" if p <= 1 / DRAWS else f"p = {number(p, 2)}"


def sizes_text(values: Sequence[Verdict]) -> str:
    """How many runs there are on a problem."""
    sizes = sorted({value.runs for value in values if value.runs})
    return f"{sizes[0]:,}" if len(sizes) == 1 else f"{sizes[0]:,} to {sizes[-1]:,}"


def _what_was_compared(label: str, values: Sequence[Verdict], paper_runs: int) -> str:
    judged = [value for value in values if value.verdict != NOT_JUDGED]
    names = dict.fromkeys(split_at_count(value.statistic)[0] for value in judged)
    statistics = listed([SPELT_OUT.get(name, name.replace("_", " ")) for name in names])
    algorithms = list(dict.fromkeys(value.variant for value in judged if value.variant != UNNAMED))
    subject = f" for {listed(algorithms)}" if algorithms else ""
    problems = counted(len({value.problem for value in judged}), "problem")
    source = f"{label} of the paper" if label else "the published table"
    printed = sum(bool(value.published) for value in values)
    share = (
        f"{len(judged):,} of the {printed:,} values" if len(judged) < printed else f"the {counted(printed, 'value')}"
    )
    return (
        f"We compared {share} in {source} (the {statistics} of {counted(paper_runs, 'run')}{subject} "
        f"on {problems}) with a rerun of {sizes_text(judged)} runs on each problem, using optrepro {__version__}."
    )


def paragraph(table: TableVerdict, label: str, values: Sequence[Verdict], paper_runs: int) -> str:
    """`label` is the paper's name for the table, such as "Table IV", or "" if that is unknown."""
    sentences = [
        _what_was_compared(label, values, paper_runs),
        "Repeats of the published experiment were simulated from the rerun, which gives each published value a "
        f"{1 - LEVEL:.0%} prediction interval, and the values were tested together at the {LEVEL:.0%} level"
        + ("." if math.isnan(table.p) else f" ({p_text(table.p)})."),
        table_sentence(table, label or "The table"),
    ]
    if " times " in sentences[-1]:
        sentences.append("A ratio sets the published value against that of the rerun.")
    if table.direction:
        sentences.append(f"{capitalised(table.direction)}.")
    if math.isfinite(table.resolution):
        sentences.append("That is the smallest error that the test detects nine times in ten.")
    if table.word in FAILING:
        sentences.append("The test does not show whether the cause lies in the paper or in the rerun.")
    if errata := [value for value in values if value.erratum and value.runs]:
        has_one_algorithm = len({value.variant for value in values if value.runs}) == 1
        places = some([value.problem if has_one_algorithm else cell_name(value.cell) for value in errata])
        sentences.append(
            f"We left out {counted(len(errata), 'value')} ({places}) that, as we read the table, "
            f"no sample of {counted(paper_runs, 'run')} could have given."
        )
    return " ".join(sentences)
