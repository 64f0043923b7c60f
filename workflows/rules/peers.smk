"""Today's libraries under the papers' protocols. Outside `all`."""

from optrepro.workflows.compare import peers_report

GUEST_FILE = "results/runs/compare-{study}/{job}.npz"
PEERS_PAGES = [FILES.scale.reports / "peers" / name for name in peers_report.FILES]


def peers_inputs():
    runs = [job.path for job, _, _ in peers_report.jobs(FILES.scale)]
    redone = [stamp for path in runs for stamp in FILES.redo_stamps(path)]
    return [*runs, *redone, FILES.stamp("peers", *peers_report.state(), *map(str, runs))]


rule peers:
    localrule: True
    input:
        lazily(peers_inputs),
        PEERS_PAGES,
    log:
        FILES.log("peers"),
    message:
        f"The page is {PEERS_PAGES[0]}"


rule guest:
    input:
        lazily(lambda study, job: FILES.redo_stamps(Path(GUEST_FILE.format(study=study, job=job)))),
    output:
        GUEST_FILE,
    log:
        "results/logs/compare-{study}/{job}.log",
    wildcard_constraints:
        study="[^/]+",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    message:
        "Running a library on {wildcards.study}: {wildcards.job}"
    shell:
        STAGE + " guest {SCALE:q} {wildcards.job:q}" + TO_LOG


rule page_peers:
    input:
        lazily(peers_inputs),
    output:
        PEERS_PAGES,
    log:
        FILES.log("page_peers"),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Comparing the papers' methods with today's libraries"
    shell:
        STAGE + " peers {SCALE:q}" + TO_LOG
