"""The search for a paper's readings. `optrepro explore` runs it."""

import sys

from optrepro.tools.explore.jobs import Search
from optrepro.tools.explore.search import MODES
from optrepro.workflows.study.loader import load_paper

SEARCH = Search(load_paper(config["paper"]))
PYTHON, PAPER = sys.executable, SEARCH.study.home.address
JOB = "{PYTHON:q} -m optrepro.tools.explore.jobs {rule} {PAPER:q}"
LOGS = f"results/logs/explore_{SEARCH.study.name}"


wildcard_constraints:
    family=r"\d+",
    mode="|".join(MODES),


rule gather:
    input:
        [SEARCH.part(k, "weighed") for k in range(len(SEARCH.families))],
    output:
        SEARCH.result,
        SEARCH.page,
    log:
        f"{LOGS}/gather.log",
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        JOB + " 2> {log:q}"


rule weigh:
    input:
        [SEARCH.part("{family}", mode) for mode in MODES],
    output:
        SEARCH.part("{family}", "weighed"),
    log:
        f"{LOGS}/{{family}}-weighed.log",
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        JOB + " {wildcards.family} 2> {log:q}"


rule fit:
    output:
        SEARCH.part("{family}", "{mode}"),
    log:
        f"{LOGS}/{{family}}-{{mode}}.log",
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        JOB + " {wildcards.family} {wildcards.mode} 2> {log:q}"
