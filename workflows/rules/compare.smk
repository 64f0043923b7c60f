"""The runs of a user's optimiser. `optrepro compare` starts this, and then writes the page."""

import sys

from optrepro.workflows.compare.request import Request
from optrepro.workflows.runs.collection import discard_damaged

PYTHON = sys.executable
SETTINGS = workflow.config_settings.configfiles[0]
JOBS = {job.name: job for job in Request.from_json(config["request"]).all_jobs}
for path in discard_damaged(JOBS.values()):
    logger.warning(f"{path} is cut or corrupt, and will be redone.")


rule all:
    localrule: True
    input:
        [job.path for job in JOBS.values()],
    message:
        "All runs are done"


rule run:
    output:
        "results/runs/{study}/{job}.npz",
    params:
        problem=lambda wildcards: JOBS[wildcards.job].parts[0].cell.problem,
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    message:
        "Running your optimiser on {params.problem}"
    shell:
        "{PYTHON:q} -m optrepro.workflows.stages guest '[]' {SETTINGS:q} {wildcards.job:q}"
