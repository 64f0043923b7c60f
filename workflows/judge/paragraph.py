"""A table's verdict as a paragraph for a manuscript or a referee: the runs, the test, the result and its resolution."""

import math
from collections.abc import Iterable, Iterator, Sequence

from optrepro import __version__
from optrepro.workflows.judge.misses import MISSES, is_clear, is_of_one_set, ratio_aside, size_of
from optrepro.workflows.published.record import UNNAMED, UNNAMED_PROBLEM, cell_name, some
from optrepro.workflows.published.values import split_at_count
from optrepro.workflows.reports.tables.numbers import capitalised, listed, number
from optrepro.workflows.reports.tables.views import ours_text
from optrepro.workflows.statistics.intervals import LEVEL
from optrepro.workflows.statistics.simulation import DRAWS
from optrepro.workflows.verdicts.record import (
    CLOSE,
    EXCEPTIONS,
    FAILING,
    NOT_JUDGED,
    NOT_REPRODUCED,
    OUTLYING,
    REPRODUCED,
    TableVerdict,
    Verdict,
)
from optrepro.workflows.verdicts.sentences import resolution_text, table_sentence

SPELT_OUT = {"sd": "standard deviation", "std": "standard deviation", "success_percent": "success rate"}
SPELT_OUT |= {"min": "minimum", "max": "maximum", "best": "best result", "worst": "worst result"}
MOST_PROBLEMS = 40  # that the paragraph names
MOST_MISSES = 3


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


def _judged(values: Sequence[Verdict]) -> list[Verdict]:
    return [value for value in values if value.verdict != NOT_JUDGED]


def _printed(values: Sequence[Verdict]) -> int:
    return sum(bool(value.published) for value in values)


def tested_part(label: str, values: Sequence[Verdict]) -> str:
    """What a verdict is of: the table, or the part of it that was tested."""
    judged, printed = len(_judged(values)), _printed(values)
    if 0 < judged < printed:
        return f"The tested part of {label} ({judged:,} of its {printed:,} values)"
    return capitalised(label)


def _statistic_name(statistic: str) -> str:
    name = split_at_count(statistic)[0]
    return f"{name} best" if name[0].isdigit() else SPELT_OUT.get(name, name.replace("_", " "))


def _names(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) > MOST_PROBLEMS:
        distinct[MOST_PROBLEMS:] = [f"{len(distinct) - MOST_PROBLEMS:,} more"]
    return listed(distinct)


def _places(chosen: Sequence[Verdict], values: Sequence[Verdict]) -> list[str]:
    has_one_algorithm = len({value.variant for value in values if value.runs}) == 1
    return [value.problem if has_one_algorithm else cell_name(value.cell) for value in chosen]


def _what_was_compared(label: str, values: Sequence[Verdict], paper_runs: int) -> Iterator[str]:
    judged, printed = _judged(values), _printed(values)
    source = f"{label} of the paper" if label else "the published table"
    share = (
        f"{len(judged):,} of the {printed:,} values" if len(judged) < printed else f"the {counted(printed, 'value')}"
    )
    yield (
        f"We compared {share} in {source} with a rerun of {sizes_text(judged)} runs on each problem, "
        f"using optrepro {__version__}."
    )
    what = f"the {_names(_statistic_name(value.statistic) for value in judged)} of {counted(paper_runs, 'run')}"
    if algorithms := [value.variant for value in judged if value.variant != UNNAMED]:
        what += f" of {_names(algorithms)}"
    if problems := list(dict.fromkeys(value.problem for value in judged if value.problem != UNNAMED_PROBLEM)):
        noun = "problems " if len(problems) > 1 else "problem "
        what += f" on {noun if problems[0][0].isdigit() else ''}{_names(problems)}"
    counts = [split_at_count(value.statistic)[1] for value in judged]
    if all(counts):
        what += f", after {_names(f'{count:,}' for count in sorted(filter(None, counts)))} evaluations"
    yield f"The comparison covers {what}."


def _outcome(table: TableVerdict, subject: str, values: Sequence[Verdict]) -> str:
    if table.word == EXCEPTIONS:
        clear = [value for value in values if value.word in MISSES and is_clear(value)]
        return f"{subject} agrees with the rerun, except on {_names(_places(clear, values))}."
    if table.word == NOT_REPRODUCED:
        return f"{subject} is not reproduced: it departs from the rerun."
    if table.word == CLOSE:
        return table_sentence(table, subject)
    agrees = "is reproduced: it agrees with" if table.word == REPRODUCED else "is consistent with"
    if math.isinf(table.resolution):
        return f"{subject} {agrees} the rerun, but even a large error could have gone unnoticed."
    if table.resolution_unit == "factor" and table.resolution == 1:
        return f"{subject} {agrees} the rerun, and both are at the optimum throughout."
    where = "all its values at once" if table.values > 1 else "its value"
    return (
        f"{subject} {agrees} the rerun. The test would detect an error of {resolution_text(table)} in {where} "
        "nine times in ten, and a smaller one less often."
    )


def outside_sentence(table: TableVerdict, values: Sequence[Verdict]) -> str:
    """How many values lie outside their intervals, and why those do not count against a table that agrees."""
    misses = [value for value in values if value.word in MISSES]
    if not misses:
        return ""
    lie = "lies outside its interval" if len(misses) == 1 else "lie outside their intervals"
    opening = f"Taken singly, {len(misses):,} of the {counted(len(_judged(values)), 'value')} {lie}"
    causes = {
        "chance among so many values": sum(value.by_chance for value in misses),
        "a rare run, of a kind that the rerun lacks,": sum(value.word == OUTLYING for value in misses),
    }
    if table.word in (CLOSE, NOT_REPRODUCED) or not any(causes.values()):
        return f"{opening}."
    everything = "it" if len(misses) == 1 else "them"
    explained = ", and ".join(
        f"{cause} could explain {everything if count == len(misses) else f'{count:,} of them'}"
        for cause, count in causes.items()
        if count
    )
    if table.word == EXCEPTIONS:
        return f"{opening}; {explained}."
    return f"{opening}. This is not evidence enough against the table, since {explained}."


def _largest_differences(values: Sequence[Verdict], paper_runs: int) -> Iterator[str]:
    """Of the clear misses, or of the others if there is none."""
    misses = [value for value in values if value.word in MISSES]
    clear = list(filter(is_clear, misses))
    named = sorted(clear or misses, key=size_of, reverse=True)[:MOST_MISSES]
    if not named:
        return
    parts = []
    for miss, place in zip(named, _places(named, values), strict=True):
        count = split_at_count(miss.statistic)[1]
        where = f"{'for' if ' on ' in place else 'on'} {place}" + (f" after {count:,} evaluations" if count else "")
        parts.append(
            f"the {_statistic_name(miss.statistic)} {where} is {ours_text(miss)} in the rerun "
            f"and {miss.published} in the paper{ratio_aside(miss)}"
        )
    kind = "clear misses" if 0 < len(clear) < len(misses) else "differences"
    if len(named) == 1:
        yield f"{capitalised(parts[0])}."
    else:
        which = f"{len(named)} largest {kind}" if len(named) < len(clear or misses) else kind
        yield f"The {which} are, in order of size: {'; '.join(parts)}."
    if any(is_of_one_set(miss, values, paper_runs) for miss in named):
        yield (
            f"Where the paper ranks its results, we quote the rerun from one set of {paper_runs:,} of its runs; "
            "the test uses all of them."
        )


def paragraph(table: TableVerdict, label: str, values: Sequence[Verdict], paper_runs: int, maximised: bool) -> str:
    """`label` is the paper's name for the table, such as "Table IV", or "" if that is unknown."""
    sentences = [
        *_what_was_compared(label, values, paper_runs),
        "Repeats of the published experiment were simulated from the rerun, which gives each published value a "
        f"{1 - LEVEL:.0%} prediction interval, and the values were tested together at the {LEVEL:.0%} level"
        + ("." if math.isnan(table.p) else f" ({p_text(table.p)})."),
        _outcome(table, tested_part(label or "the table", values), values),
        table.direction and f"{capitalised(table.direction)}.",
        outside_sentence(table, values),
        *_largest_differences(values, paper_runs),
    ]
    departing = [value for value in values if value.word in MISSES] or (_judged(values) if table.direction else [])
    if any(math.isnan(value.whole) and "evaluations" not in value.statistic for value in departing):
        sense, worth = ("maximised", "better") if maximised else ("minimised", "worse")
        sentences.append(f"The objective is {sense}, so a higher result is a {worth} one.")
    if table.word in FAILING:
        sentences.append("The test does not show whether the cause lies in the paper or in the rerun.")
    if errata := [value for value in values if value.erratum and value.runs]:
        sentences.append(
            f"We left out {counted(len(errata), 'value')} ({some(_places(errata, values))}) that, "
            f"as we read the table, no sample of {counted(paper_runs, 'run')} could have given."
        )
    return " ".join(filter(None, sentences))
