"""What each job of the workflow does: `python -m optrepro.workflows.stages STAGE SCALE [ARGUMENT ...]`."""

import gc
import json
import sys
from pathlib import Path

from optrepro.workflows import papers
from optrepro.workflows.commands.main import guarded
from optrepro.workflows.files import write_file
from optrepro.workflows.runs.jobs import plan_jobs
from optrepro.workflows.scale import Scale


def run(scale: Scale, study: str, name: str) -> None:
    from optrepro.workflows.runs.collection import execute_named

    execute_named(plan_jobs(papers.study(study).cells, scale), name, scale.seed)


def statistics(scale: Scale, study: str) -> None:
    from optrepro.workflows.statistics.summarise import summarise

    write_file(scale.statistics(study), summarise(papers.study(study).cells, scale).text())


def verdicts(scale: Scale, paper: str) -> None:
    from optrepro.workflows.statistics.samples import Statistics
    from optrepro.workflows.verdicts.judging import judge_paper, verdicts_text

    found = judge_paper(papers.paper(paper), Statistics.load(scale.statistics(paper)))
    write_file(scale.verdicts(paper), verdicts_text(found))


def page(scale: Scale, study: str, formats: str) -> None:
    from optrepro.workflows.reports.publishing import publish_study

    publish_study(papers.study(study), scale, formats.split(","))


def overview(scale: Scale, formats: str) -> None:
    from optrepro.workflows.reports.overview import publish_overview

    publish_overview(scale, formats.split(","))


def traces(scale: Scale) -> None:
    from optrepro.workflows.survey.iohprofiler import export_survey

    export_survey(scale)


def guest(scale: Scale, settings: str, name: str) -> None:
    from optrepro.workflows.compare.request import Request
    from optrepro.workflows.runs.collection import execute_named

    request = Request.from_json(json.loads(Path(settings).read_text())["request"])
    execute_named(request.all_jobs, name, request.seed)


def peers(scale: Scale, cores: str) -> None:
    from optrepro.workflows.compare.peers_report import publish_peers

    publish_peers(scale, int(cores))


def main() -> int:
    stage, scale, *arguments = sys.argv[1:]
    # Loading numba or matplotlib makes many lasting objects; sweeping them would take a third of the start-up.
    gc.set_threshold(200_000)
    globals()[stage](Scale(*json.loads(scale)), *arguments)
    gc.freeze()
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main))
