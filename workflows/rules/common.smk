import sys

from optrepro.workflows.papers import PAPERS, STUDIES
from optrepro.workflows.rules.plan import Plan, or_exit

PLAN = or_exit(lambda: Plan.from_config(config))
if workflow.is_main_process:
    for path in PLAN.discard_damaged():
        logger.warning(f"{path} is cut or corrupt, and will be redone.")

PYTHON = sys.executable
SCALE = PLAN.scale_argument
STAGE = "{PYTHON:q} -m optrepro.workflows.stages"


wildcard_constraints:
    study="|".join(STUDIES),
    paper="|".join(PAPERS),


onstart:
    # The default limit of 100 jobs a second never binds here, but each finished job leaves one more timer
    # ticking for it, which costs more the longer the run. No option turns it off.
    rate = workflow.scheduling_settings.max_jobs_per_timespan
    if rate and (rate.max_jobs, rate.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None
