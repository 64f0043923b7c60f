"""Which of a paper's cells a guest meets, and what is stored so that they meet on equal terms.

A guest is judged by the best value that it saw within its budget. A cell may spend more, or report another value, such
as that of its last generation. Its line in the statistics then has two further fields: `seen`, each run's best value so
far, and `seen_at`, the count of evaluations at which that was taken, or null for the run's end.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample, Statistics, stored_number
from optrepro.workflows.scale import Scale
from optrepro.workflows.statistics.summarise import summarise
from optrepro.workflows.study.cells import DEFAULT, Cell
from optrepro.workflows.study.declaration import Study


def model_of(study: Study, problem: str) -> Cell:
    """The paper's cell whose terms a guest gets on a problem of the protocol."""
    terms = study.terms[problem]
    return study.index[terms.problem, terms.variant, DEFAULT]


def guest_budget(study: Study, problem: str) -> int:
    return study.terms[problem].budget or model_of(study, problem).setup.budget


def opponents_of(study: Study, problem: str) -> list[Cell]:
    """The paper's cells on the same problem, under the same rule for stopping at a success."""
    model = model_of(study, problem)
    keys = dict.fromkeys([*study.cells, (model.problem, model.variant)])
    cells = [study.index[*key, DEFAULT] for key in keys if key[0] == model.problem]
    rule = model.setup.dimension, model.setup.stop_at_success
    return [each for each in cells if (each.setup.dimension, each.setup.stop_at_success) == rule]


def seen_by(runs: Sequence[Run], budget: int, mark: int | None) -> list[float | None]:
    """Each run's best value after `mark` evaluations or at its end, as it would be stored."""
    place = -1 if mark is None else int(np.searchsorted(trace_marks(budget), mark))
    return [stored_number(run.arrays["trace"][place]) for run in runs]


def statistics_of(study: Study, scale: Scale) -> Statistics:
    """All that is stored of a study's runs."""
    statistics = summarise(study, scale)
    stored = StoredRuns(plan_jobs(study.all_cells, scale))
    extras = {}
    for problem in study.terms if study.source else ():
        budget = guest_budget(study, problem)
        for cell in opponents_of(study, problem):
            mark = None
            if statistics.samples[cell.key].evaluations.max() > budget:  # the last mark that both traces have
                mark = int(np.intersect1d(trace_marks(budget), trace_marks(cell.setup.budget))[-1])
            if (mark or cell.setup.result != "best") and "trace" in stored[cell.key][0].arrays:
                extras[cell.key] = {"seen": seen_by(stored[cell.key], cell.setup.budget, mark), "seen_at": mark}
    return replace(statistics, extras=extras)


def on_equal_terms(statistics: Statistics, key: str) -> tuple[Sample, int | None]:
    """A cell's sample with the values that a guest meets, and the count at which they were taken, if not at the end."""
    extras = statistics.extras.get(key, {})
    sample = statistics.samples[key]
    return (sample.with_best(extras["seen"]), extras["seen_at"]) if "seen" in extras else (sample, None)
