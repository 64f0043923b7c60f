"""Treats our own runs on another seed as if they were published, and then moves them by a known amount."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from optrepro import problems
from optrepro.workflows import papers
from optrepro.workflows.audit.reruns import part, rerun, stored
from optrepro.workflows.declaration import DEFAULT, Study
from optrepro.workflows.papers.ivorra2015 import declaration as ivorra
from optrepro.workflows.papers.ivorra2015.imp import table_imp
from optrepro.workflows.papers.montiel2012 import declaration as montiel
from optrepro.workflows.papers.montiel2012.judge import PLATEAU
from optrepro.workflows.reports.markdown import grid
from optrepro.workflows.statistics.intervals import STATISTICS
from optrepro.workflows.statistics.published_values import VALUES
from optrepro.workflows.verdicts.judging import Samples, Verdict, judge_rows
from optrepro.workflows.verdicts.published import Row, published
from optrepro.workflows.verdicts.rules import NOT_JUDGED, REPRODUCED

PAPER_RUNS = {"montiel2012": montiel.PAPER_RUNS, "ivorra2015": ivorra.PAPER_RUNS, "marco1999": 1}
REPEATS = {"montiel2012": 4, "ivorra2015": 1, "marco1999": 50}
SEED = 3  # the tails' model was chosen on seeds 1 and 2
RATES = ("successes", "success_percent", "imp_percent")
POINTS, FACTOR = 20, 2


def as_printed(value: float, row: Row) -> str:
    """With the digits that the paper gives this value."""
    if "e" in row.value or row.statistic == "mean_final_value":  # these span many magnitudes
        return f"{value:.{len(Decimal(row.value or '1').as_tuple().digits) - 1}e}"
    model = row.value or ("0.00" if row.statistic in STATISTICS else "1")
    model = "0.000" if (row.statistic, model) == ("best", "0") else model  # an exact 0 has no digits
    return f"{value:.{len(model.partition('.')[2])}f}"


def _value(row: Row, samples: Samples) -> float:
    """What the paper would have worked out from these runs; NaN if nothing."""
    if row.statistic == "imp_percent":
        return table_imp(row, samples).estimate
    if row.statistic in VALUES.keys() - samples.study.repeats and (*row[1:3], DEFAULT) in samples.study.index:
        return VALUES[row.statistic](samples(row.problem, row.variant))
    return math.nan


def _moved(row: Row, value: float, upward: bool, study: Study) -> float:
    """It goes the other way rather than to a value that no run could give."""
    if row.statistic in RATES:
        whole = PAPER_RUNS[study.name] if row.statistic == "successes" else 100
        step = POINTS * whole / 100
        return value + step if (upward and value + step <= whole) or 0 <= value < step else value - step
    setup, origin, most = study.cell(row.problem, row.variant).setup, 0.0, math.inf
    if row.statistic in ("best", "min", "mean", "max"):
        origin = problems.get(setup.function, setup.dimension).optimum or 0.0
    if row.statistic == "mean_evaluations":
        most = setup.budget
    elif setup.function == "dejong5":
        most = PLATEAU / 2 if row.statistic == "sd" else PLATEAU
    larger = origin + (value - origin) * FACTOR
    return larger if upward and larger <= most else origin + (value - origin) / FACTOR


def _publication(samples: Samples, repeat: int) -> tuple[list[Row], list[Row]]:
    """The values of one repeat of the paper's experiment, and the same moved."""
    same, moved = [], []
    for k, row in enumerate(published(samples.study.name)):
        value = _value(row, samples)
        if not math.isnan(value):
            other = _moved(row, value, (k + repeat) % 2 == 0, samples.study)
            same.append(row._replace(value=as_printed(value, row), status="clear"))
            moved.append(row._replace(value=as_printed(other, row), status="clear"))
    return same, moved


def _trials(study: Study, cores: int) -> Iterator[tuple[Verdict, Verdict]]:
    """The verdict on each value of each repeat, and on the same moved."""
    runs, repeats, reference = PAPER_RUNS[study.name], REPEATS[study.name], stored(study)
    fresh = rerun([study.index[*key, DEFAULT] for key in study.keys], runs * repeats, SEED, cores)
    judges = Samples(study, reference)
    for repeat in range(repeats):
        taken = {key: part(each, repeat * runs, (repeat + 1) * runs) for key, each in fresh.items()}
        same, moved = _publication(Samples(study, replace(reference, samples=taken)), repeat)
        pairs = zip(judge_rows(judges, same), judge_rows(judges, moved, beside=same), strict=True)
        yield from (pair for pair in pairs if pair[0].verdict != NOT_JUDGED)


def _share(count: int, total: int) -> str:
    return f"{count} of {total} ({100 * count / total:.1f}%)"


def _columns(trials: Sequence[tuple[Verdict, Verdict]]) -> list[str]:
    visible = [moved for same, moved in trials if moved.published != same.published]
    missed = [each for each in visible if each.verdict == REPRODUCED]
    return [
        _share(sum(same.verdict == REPRODUCED for same, _ in trials), len(trials)),
        _share(len(visible) - len(missed), len(visible)),
        f"{sum(each.wide for each in missed)} of {len(missed)}",
    ]


def measure(cores: int) -> str:
    rows = []
    for name, runs in PAPER_RUNS.items():
        trials = list(_trials(papers.paper(name), cores))
        for statistic in dict.fromkeys(same.statistic for same, _ in trials):
            alike = [pair for pair in trials if pair[0].statistic == statistic]
            rows.append([name, f"`{statistic}`", str(runs), *_columns(alike)])
        rows.append([f"**{name}**", "**all**", str(runs), *_columns(trials)])
    return grid(
        ["paper", "statistic", "from runs", "reproduced", "noticed when moved", "unnoticed, but marked wide"], rows
    )
