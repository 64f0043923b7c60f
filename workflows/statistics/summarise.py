"""From a study's stored runs to its statistics."""

from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study


def summarise(study: Study, scale: Scale) -> Statistics:
    stored = StoredRuns(plan_jobs(study.all_cells, scale))
    cells = {cell.key: cell for cell in study.all_cells}
    samples = {key: Sample.of(stored[key], traced=cells[key].reading == DEFAULT) for key in stored}
    return Statistics(study.name, scale.seed, scale.quick, environment(), {key: samples[key] for key in cells})
