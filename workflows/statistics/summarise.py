"""From a study's stored runs to its statistics."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.common.arrays import Floats
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.cells import DEFAULT, Cell
from optrepro.workflows.study.declaration import Study


def guest_budget(study: Study, name: str) -> int:
    terms = study.terms[name]
    return terms.budget or study.index[terms.problem, terms.variant, DEFAULT].setup.budget


def rivals(study: Study, name: str) -> list[Cell]:
    """A guest's: the paper's cells on the same problem, under the same rule for stopping at a success."""
    terms = study.terms[name]
    model = study.index[terms.problem, terms.variant, DEFAULT].setup
    cells = [study.index[*key, DEFAULT] for key in dict.fromkeys([*study.cells, terms[:2]]) if key[0] == terms.problem]
    rule = model.dimension, model.stop_at_success
    return [each for each in cells if (each.setup.dimension, each.setup.stop_at_success) == rule]


def seen_by(runs: Sequence[Run], budget: int, mark: int | None) -> Floats:
    """Each run's best value after `mark` evaluations, or at its end."""
    place = -1 if mark is None else int(np.searchsorted(trace_marks(budget), mark))
    return np.array([run.arrays["trace"][place] for run in runs])


def _sample(cell: Cell, runs: Sequence[Run], contest: int | None) -> Sample:
    """`contest` is the budget of a guest that may meet this cell."""
    sample = Sample.of(runs, traced=cell.reading == DEFAULT)
    if contest is None or "trace" not in runs[0].arrays:
        return sample
    mark = None
    if sample.evaluations.max() > contest:  # the last mark that its trace and a guest's share
        mark = int(np.intersect1d(trace_marks(contest), trace_marks(cell.setup.budget))[-1])
    if mark is None and cell.setup.result == "best":
        return sample
    return replace(sample, seen=seen_by(runs, cell.setup.budget, mark), seen_at=mark)


def summarise(study: Study, scale: Scale) -> Statistics:
    stored, cells = StoredRuns(plan_jobs(study.all_cells, scale)), {cell.key: cell for cell in study.all_cells}
    contests = {
        cell.key: guest_budget(study, name)
        for name in (study.terms if study.source else ())
        for cell in rivals(study, name)
    }
    samples = {key: _sample(cells[key], stored[key], contests.get(key)) for key in stored}
    return Statistics(study.name, scale.seed, scale.quick, environment(), {key: samples[key] for key in cells})
