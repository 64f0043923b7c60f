RUN_FILE = "results/runs/{study}/{job}.npz"


rule run:
    """A job's name holds a digest of its code, settings and libraries, so it needs no input."""
    input:
        lazily(lambda study, job: FILES.redo_stamps(Path(RUN_FILE.format(study=study, job=job)))),
    output:
        RUN_FILE,
    log:
        "results/logs/{study}/{job}.log",
    params:
        address=address,
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    message:
        "Running {wildcards.study}: {wildcards.job}"
    shell:
        STAGE + " run {SCALE:q} {params.address:q} {wildcards.job:q}" + TO_LOG


rule stamp:
    """An empty file, named after the state of a stage's code. A param would be lost with .snakemake/."""
    localrule: True
    output:
        FILES.scale.folder / "stamps" / "{stage}" / "{state}",
    log:
        FILES.log("stamps/{stage}-{state}"),
    priority: 2
    message:
        "Noting the code of {wildcards.stage}"
    shell:
        "{PYTHON:q} -m optrepro.workflows.rules.stamping {output:q}" + TO_LOG


rule statistics:
    input:
        lazily(FILES.run_files),
        lazily(FILES.statistics_stamp),
    output:
        FILES.scale.stored("{study}").statistics,
    log:
        FILES.log("statistics_{study}"),
    params:
        address=address,
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Summarising {wildcards.study}"
    shell:
        STAGE + " statistics {SCALE:q} {params.address:q}" + TO_LOG


rule verdicts:
    input:
        FILES.scale.stored("{study}").statistics,
        lazily(FILES.verdicts_stamp),
    output:
        FILES.scale.stored("{study}").verdicts,
    log:
        FILES.log("verdicts_{study}"),
    params:
        address=address,
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Judging {wildcards.study}"
    shell:
        STAGE + " verdicts {SCALE:q} {params.address:q}" + TO_LOG
