"""From a study's stored runs to its statistics."""

from collections.abc import Sequence

from optrepro.workflows.declaration import DEFAULT, Cell
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.runs.versions import provenance
from optrepro.workflows.scale import Scale
from optrepro.workflows.statistics.samples import Sample, Statistics


def summarise(cells: Sequence[Cell], scale: Scale) -> Statistics:
    stored = StoredRuns(plan_jobs(cells, scale))
    samples = {key: Sample.of(stored[key], traced=key.endswith(f"/{DEFAULT}")) for key in stored}
    origin = provenance([cell.setup for cell in cells])
    return Statistics(cells[0].study, scale.seed, scale.quick, origin, {cell.key: samples[cell.key] for cell in cells})
