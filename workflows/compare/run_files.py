"""The guests' runs as files for other tools: the CSV that `optrepro judge` reads, and IOHprofiler's format."""

import math
import re

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.workflows.compare.contest import Contest
from optrepro.workflows.contrasts.scoring import Rule
from optrepro.workflows.files import csv_text
from optrepro.workflows.runs.iohprofiler import iohprofiler_files
from optrepro.workflows.runs.record import Run

CSV = "guest_runs.csv"
IOHPROFILER = "iohprofiler"


def _progress(run: Run, rule: Rule) -> dict[int, float]:
    """The best value by the count of evaluations: at the trace's marks, at the paper's own counts, and at the end."""
    spent = int(run.values["evaluations"])
    values = {}
    if not rule.has_front:
        values = dict(zip(trace_marks(rule.setup.budget).tolist(), run.arrays["trace"].tolist(), strict=True))
        values |= {count: run.values[f"best@{count}"] for count in rule.setup.counts}
    earlier = {count: value for count, value in sorted(values.items()) if count < spent and not math.isnan(value)}
    return earlier | {spent: run.values["best"]}


def _csv(contest: Contest) -> str:
    rows: list[tuple[object, ...]] = [("algorithm", "problem", "run", "evaluations", "value")]
    for name, results in contest.results.items():
        for problem, runs in results.runs.items():
            for number, run in enumerate(runs, 1):
                rows += [(name, problem, number, *point) for point in _progress(run, contest.rules[problem]).items()]
    return csv_text(rows)


def run_files(contest: Contest) -> dict[str, str]:
    """The text of each file, by its path beside the page."""
    files = {CSV: _csv(contest)}
    numbers = {problem: number for number, problem in enumerate(contest.study.terms, 1)}
    for place, (name, results) in enumerate(contest.results.items(), 1):
        folder = f"{IOHPROFILER}/{place}_{re.sub(r'[^A-Za-z0-9_-]+', '_', name)[:40]}"
        for problem, runs in results.runs.items():
            rule = contest.rules[problem]
            if not rule.has_front:
                own = iohprofiler_files(
                    name, contest.request.cell(problem), numbers[problem], runs, rule.sign, rule.optimum
                )
                files |= {f"{folder}/{path}": text for path, text in own.items()}
    return files
