"""What each job of the workflow does: `python -m optrepro.workflows.stages STAGE SCALE [ARGUMENT ...]`."""

import gc
import json
import sys

from optrepro.common.failures import guarded
from optrepro.workflows.files import write_file
from optrepro.workflows.runs.collection import StoredRuns, execute, named
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study


def run(scale: Scale, address: str, name: str) -> None:
    study = load_study(address)
    with study.home.blamed():
        execute(named(plan_jobs(study.all_cells, scale), name), scale.seed)


def statistics(scale: Scale, address: str) -> None:
    from optrepro.workflows.contrasts.terms import statistics_of

    study = load_study(address)
    write_file(scale.stored(study.name).statistics, statistics_of(study, scale).text())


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
    from optrepro.workflows.reports.pages.publishing import publish_overview

    publish_overview([load_study(name) for name in PAPERS], scale, formats.split(","))


def site(scale: Scale) -> None:
    from optrepro.workflows.reports.site.whole_site import write_site

    write_site([(load_study(name), scale.stored(name)) for name in SHIPPED], scale.folder / "site")


def guest(scale: Scale, name: str) -> None:
    from optrepro.workflows.compare.peers_report import run_peer

    run_peer(scale, name)


def peers(scale: Scale) -> None:
    from optrepro.workflows.compare.peers_report import publish_peers

    publish_peers(scale)


def main() -> int:
    stage, scale, *arguments = sys.argv[1:]
    # Loading numba or matplotlib makes many lasting objects; sweeping them would take a third of the start-up.
    gc.set_threshold(200_000)
    globals()[stage](Scale(*json.loads(scale)), *arguments)
    gc.freeze()
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main))
