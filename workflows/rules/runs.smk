rule run:
    """A job's name holds a digest of its code, settings and libraries, so it needs no input."""
    output:
        "results/runs/{study}/{job}.npz",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    message:
        "Running {wildcards.study}: {wildcards.job}"
    shell:
        STAGE + " run {SCALE:q} {wildcards.study} {wildcards.job:q}"


rule stamp:
    """Snakemake keeps params in .snakemake/. This notices new code in results that were copied without it."""
    localrule: True
    output:
        touch(PLAN.stamp("{digest}")),
    message:
        "Noting the state of the code"


rule statistics:
    input:
        lambda wildcards: PLAN.run_files(wildcards.study),
        PLAN.stamp(PLAN.statistics_digest()),
    output:
        PLAN.scale.statistics("{study}"),
    params:
        depends_on=PLAN.statistics_digest(),
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Summarising {wildcards.study}"
    shell:
        STAGE + " statistics {SCALE:q} {wildcards.study}"


rule verdicts:
    input:
        PLAN.scale.statistics("{paper}"),
        lambda wildcards: PLAN.stamp(PLAN.verdicts_digest(wildcards.paper)),
    output:
        PLAN.scale.verdicts("{paper}"),
    params:
        depends_on=lambda wildcards: PLAN.verdicts_digest(wildcards.paper),
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Judging {wildcards.paper}"
    shell:
        STAGE + " verdicts {SCALE:q} {wildcards.paper}"
