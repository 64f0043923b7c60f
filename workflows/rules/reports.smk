def shown(name, path):
    """Figures and tables go into `snakemake --report`, with their captions."""
    caption = FILES.caption_of(name, path)
    if caption is None:
        return path
    kind = "figures" if path.suffix == ".png" else "tables"
    return report(str(path), str(caption), category=name, subcategory=kind, labels={"id": f"{name}/{path.stem}"})


for name, study in STUDIES.items():

    rule:
        name: f"page_{name}"
        input:
            lazily(partial(FILES.evidence_files, name)),
            lazily(partial(FILES.page_stamp, name)),
        output:
            [shown(name, path) for path in or_exit(partial(FILES.page_files, name))],
            FILES.scale.stored(name).tables,
            directory(FILES.scale.stored(name).figures),
        log:
            FILES.log(f"page_{name}"),
        params:
            study=name,
            address=study.home.address,
            formats=FILES.formats,
        priority: 1
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        message:
            "Writing the page of {params.study}"
        shell:
            STAGE + " page {SCALE:q} {params.address:q} {params.formats}" + TO_LOG

    for export in study.exports:

        rule:
            name: export
            input:
                lazily(partial(FILES.run_files, name)),
                lazily(partial(FILES.export_stamp, name, export)),
            output:
                directory(FILES.scale.folder / export),
            log:
                FILES.log(export),
            params:
                address=study.home.address,
            threads: 1
            resources:
                mem_mb=1000,
                runtime=10,
            message:
                "Exporting to {output}"
            shell:
                STAGE + " export {SCALE:q} {params.address:q} {rule}" + TO_LOG


rule overview:
    input:
        [FILES.scale.stored(name).tables for name in FILES.papers],
        lazily(FILES.overview_stamp),
    output:
        FILES.overview_files(),
    log:
        FILES.log("overview"),
    params:
        formats=FILES.formats,
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Writing {output[0]}"
    shell:
        STAGE + " overview {SCALE:q} {params.formats}" + TO_LOG


rule site:
    input:
        [FILES.scale.stored(name).tables for name in STUDIES],
        lazily(FILES.site_stamp),
    output:
        directory(FILES.scale.folder / "site"),
    log:
        FILES.log("site"),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Writing {output}"
    shell:
        STAGE + " site {SCALE:q}" + TO_LOG
