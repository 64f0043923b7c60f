"""Treats our own runs on another seed as if they were published, and then moves them by a known amount."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal

from optrepro import problems
from optrepro.workflows import papers
from optrepro.workflows.audit.reruns import OTHER_RUNS, on_other_seed, part, stored
from optrepro.workflows.declaration import DEFAULT, Setup, Study
from optrepro.workflows.reports.markdown import grid
from optrepro.workflows.statistics.intervals import STATISTICS
from optrepro.workflows.statistics.samples import Sample
from optrepro.workflows.verdicts.judging import Samples, judge_rows
from optrepro.workflows.verdicts.published import Row, published
from optrepro.workflows.verdicts.rules import REPRODUCED

PAPER_RUNS = {"montiel2012": 30, "ivorra2015": 100, "marco1999": 1}
RATES = ("successes", "success_percent")
POINTS, FACTOR = 20, 2

MEASURES: dict[str, Callable[[Sample], float]] = {
    "successes": lambda sample: sample.successes,
    "success_percent": lambda sample: sample.percent,
    "mean_evaluations": lambda sample: sample.successful_evaluations.mean() if sample.successes else math.nan,
    "best": lambda sample: sample.best[0],
    "front_size": lambda sample: sample.values["front_size"][0],
}


def as_printed(value: float, model: str) -> str:
    """With the digits that the paper gives this value."""
    if "e" in model:
        return f"{value:.{len(Decimal(model).as_tuple().digits) - 1}e}"
    return f"{value:.{len(model.partition('.')[2])}f}"


def _moved(row: Row, value: float, runs: int, upward: bool, setup: Setup) -> float:
    if row.statistic not in RATES:
        origin = 0.0
        if row.statistic in ("best", "min", "mean", "max"):
            origin = problems.get(setup.function, setup.dimension).optimum or 0.0
        return origin + (value - origin) * (FACTOR if upward else 1 / FACTOR)
    whole = runs if row.statistic == "successes" else 100
    step = POINTS * whole / 100
    return value + step if (upward and value + step <= whole) or value < step else value - step


def _publications(study: Study, fresh: Mapping[str, Sample]) -> Iterator[tuple[list[Row], list[Row]]]:
    """For each repeat of the paper's experiment: its values, and the same moved."""
    runs = PAPER_RUNS[study.name]
    for start in range(0, OTHER_RUNS[study.name], runs):
        same, moved = [], []
        for k, row in enumerate(published(study.name)):
            key = f"{row.problem}/{row.variant}/{DEFAULT}"
            if key in fresh and (row.statistic in MEASURES or row.statistic in STATISTICS):
                sample = part(fresh[key], start, start + runs)
                value = (
                    MEASURES[row.statistic](sample)
                    if row.statistic in MEASURES
                    else float(STATISTICS[row.statistic](sample.best))
                )
                if not math.isnan(value):
                    model = row.value or ("0.00" if row.statistic in STATISTICS else "1")
                    model = "0.000" if (row.statistic, model) == ("best", "0") else model  # an exact 0 has no digits
                    same.append(row._replace(value=as_printed(value, model), status="clear"))
                    moved.append(
                        same[-1]._replace(
                            value=as_printed(
                                _moved(row, value, runs, (k + start) % 2 == 0, study.cell(*row[1:3]).setup), model
                            )
                        )
                    )
        yield same, moved


def _share(count: int, total: int) -> str:
    return f"{count} of {total} ({100 * count / total:.1f}%)"


def measure(cores: int) -> str:
    rows = []
    for name, runs in PAPER_RUNS.items():
        study = papers.paper(name)
        samples, outcomes = Samples(study, stored(study)), defaultdict(list)
        for same, moved in _publications(study, on_other_seed(study, cores)):
            for unmoved, shifted in zip(judge_rows(samples, same), judge_rows(samples, moved), strict=True):
                outcomes[unmoved.statistic].append((unmoved, shifted))
        for statistic, found in outcomes.items():
            kept = [each for each, _ in found if each.verdict == REPRODUCED]
            visible = [each for unmoved, each in found if each.published != unmoved.published]
            missed = [each for each in visible if each.verdict == REPRODUCED]
            shares = _share(len(kept), len(found)), _share(len(visible) - len(missed), len(visible))
            rows.append(
                [name, f"`{statistic}`", str(runs), *shares, f"{sum(each.wide for each in missed)} of {len(missed)}"]
            )
    return grid(
        [
            "paper",
            "statistic",
            "from runs",
            "reproduced",
            "noticed when moved",
            "misses marked wide",
        ],
        rows,
    )
