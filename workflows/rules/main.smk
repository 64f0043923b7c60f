"""declaration -> runs -> statistics -> verdicts -> reports"""

from snakemake.utils import min_version

min_version("9.0")

include: "common.smk"


# The reports are committed, so each target asks for the runs too: else a fresh clone would do nothing.
rule all:
    localrule: True
    input:
        [PLAN.everything(name) for name in STUDIES],
        PLAN.overview_files(),
        PLAN.overview_stamp(),
    message:
        f"The reports begin at {PLAN.scale.reports / 'README.md'}"


for name in STUDIES:

    rule:
        name: name
        localrule: True
        input:
            PLAN.everything(name),
        message:
            f"The page is {PLAN.scale.reports / name / 'README.md'}"


include: "runs.smk"
include: "reports.smk"
