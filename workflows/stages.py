"""What each job of the workflow does: `python -m optrepro.workflows.stages STAGE SCALE [ARGUMENT ...]`."""

import gc
import json
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from optrepro.common.failures import guarded
from optrepro.workflows.files import write_file
from optrepro.workflows.runs.collection import StoredRuns, execute, is_damaged, named
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study

if TYPE_CHECKING:
    from optrepro.workflows.rules.files import Files

UNFINISHED = Path(".snakemake", "incomplete")  # where Snakemake notes the outputs of jobs that were killed


def run(scale: Scale, address: str, name: str) -> None:
    study = load_study(address)
    with study.home.blamed():
        execute(named(plan_jobs(study.all_cells, scale), name), scale.seed)


def statistics(scale: Scale, address: str) -> None:
    from optrepro.workflows.statistics.summarise import summarise

    study = load_study(address)
    write_file(scale.stored(study.name).statistics, summarise(study, scale).text())


def verdicts(scale: Scale, address: str) -> None:
    from optrepro.workflows.runs.samples import Statistics
    from optrepro.workflows.verdicts.judging import judge_paper

    study = load_study(address)
    stored = scale.stored(study.name)
    with study.home.blamed():
        write_file(stored.verdicts, judge_paper(study, Statistics.load(stored.statistics)).text())


def page(scale: Scale, address: str, formats: str) -> None:
    from optrepro.workflows.reports.pages.publishing import publish_study

    publish_study(load_study(address), scale, formats.split(","))


def export(scale: Scale, address: str, name: str) -> None:
    study = load_study(address)
    study.exports[name](study.all_cells, StoredRuns(plan_jobs(study.all_cells, scale)), scale.folder / name)


def overview(scale: Scale, formats: str) -> None:
    from optrepro.workflows.reports.pages.overview import publish_overview

    publish_overview([load_study(name) for name in PAPERS], scale, formats.split(","))


def site(scale: Scale) -> None:
    from optrepro.workflows.reports.site.html_pages import write_site

    write_site([(load_study(name), scale.stored(name)) for name in SHIPPED], scale.folder / "site")


def guest(scale: Scale, name: str) -> None:
    from optrepro.workflows.compare.peers_report import run_peer

    run_peer(scale, name)


def peers(scale: Scale) -> None:
    from optrepro.workflows.compare.peers_report import publish_peers

    publish_peers(scale)


def catch_up(files: "Files", name: str) -> bool:
    """If all of a study's runs are there, bring its later stages up to date in this process, and say so.

    Starting Snakemake, and a process for each stage, would take longer than the stages of a small paper do.
    """
    from optrepro.workflows.rules.stamping import write_stamp

    if any(UNFINISHED.glob("*")) or not all(path.exists() and not is_damaged(path) for path in files.run_files(name)):
        return False
    for stage in files.later_stages(name):
        if stage.is_current():
            continue
        if not stage.stamp.exists():
            write_stamp(stage.stamp)
        for folder in filter(Path.is_dir, stage.outputs):
            shutil.rmtree(folder)
        globals()[stage.name](files.scale, files.studies[name].home.address, *stage.arguments)
    return True


def main() -> int:
    stage, scale, *arguments = sys.argv[1:]
    # Loading numba or matplotlib makes many lasting objects; sweeping them would take a third of the start-up.
    gc.set_threshold(200_000)
    globals()[stage](Scale(*json.loads(scale)), *arguments)
    gc.freeze()
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main))
