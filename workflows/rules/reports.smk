import os


def shown(name, path):
    """Figures and tables go into `snakemake --report`, with their captions."""
    caption = PLAN.caption_of(name, path)
    if caption is None:
        return path
    kind = "figures" if path.suffix == ".png" else "tables"
    return report(str(path), str(caption), category=name, subcategory=kind, labels={"id": f"{name}/{path.stem}"})


for name in STUDIES:

    rule:
        name: f"page_{name}"
        input:
            PLAN.evidence_files(name),
            PLAN.page_stamp(name),
        output:
            [shown(name, path) for path in PLAN.page_files(name)],
        params:
            study=name,
            formats=PLAN.formats,
        priority: 1
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        message:
            "Writing the page of {params.study}"
        shell:
            STAGE + " page {SCALE:q} {params.study} {params.formats}"


rule overview:
    input:
        [PLAN.scale.verdicts(name) for name in PAPERS],
        [PLAN.scale.tables(name) for name in PAPERS],
        PLAN.overview_stamp(),
    output:
        PLAN.overview_files(),
    params:
        formats=PLAN.formats,
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Writing {output[0]}"
    shell:
        STAGE + " overview {SCALE:q} {params.formats}"


rule iohprofiler:
    input:
        PLAN.run_files("survey"),
        PLAN.traces_stamp(),
    output:
        directory(PLAN.scale.traces),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Exporting the survey's traces to {output}"
    shell:
        STAGE + " traces {SCALE:q}"


rule peers:
    """Outside `all`. It starts a workflow of its own for each paper, which repeats no finished run."""
    localrule: True
    threads: os.cpu_count() or 1  # Snakemake lowers it to --cores
    resources:
        mem_mb=1000,
        runtime=60,
    message:
        "Comparing the papers' methods with today's libraries"
    shell:
        STAGE + " peers {SCALE:q} {threads}"
