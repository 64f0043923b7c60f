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
    """An empty file, named after the state of a stage's code. A param would be lost with .snakemake/."""
    localrule: True
    output:
        PLAN.stamp("{stage}", "{state}"),
    params:
        folder=subpath(output[0], parent=True),
    message:
        "Noting the code of {wildcards.stage}"
    shell:
        "find {params.folder:q} -type f -delete && touch {output:q}"


rule statistics:
    input:
        lambda wildcards: PLAN.run_files(wildcards.study),
        PLAN.statistics_stamp(),
    output:
        PLAN.scale.statistics("{study}"),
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
        lambda wildcards: PLAN.verdicts_stamp(wildcards.paper),
    output:
        PLAN.scale.verdicts("{paper}"),
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Judging {wildcards.paper}"
    shell:
        STAGE + " verdicts {SCALE:q} {wildcards.paper}"
