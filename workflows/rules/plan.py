"""The files of the rules. Imported code is no rerun trigger in Snakemake, so a stage's input has a stamp of it."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from optrepro import reference
from optrepro.common.sources import code_digest, digest
from optrepro.common.validation import InputError, known
from optrepro.problems.catalogue import CATALOGUE
from optrepro.workflows.papers import PAPERS, STUDIES, study
from optrepro.workflows.reports import pages
from optrepro.workflows.runs.collection import discard_damaged
from optrepro.workflows.runs.jobs import Job, plan_jobs
from optrepro.workflows.runs.versions import versions
from optrepro.workflows.scale import Scale

T = TypeVar("T")
KEYS = ("scale", "seed", "times", "figures")
STAGES = "optrepro.workflows"


def or_exit(action: Callable[[], T]) -> T:
    """Bad configuration gets one line, where Snakemake would print a traceback."""
    try:
        return action()
    except InputError as error:
        print(f"optrepro: {error}", file=sys.stderr, flush=True)
        os._exit(2)


@dataclass(frozen=True)
class Plan:
    scale: Scale
    formats: str = "png"

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "Plan":
        for key in config:
            known("--config key", key, KEYS)
        pdf = known("figures", config.get("figures", "png"), ("png", "pdf")) == "pdf"
        return cls(Scale.from_config(config), "png,pdf" if pdf else "png")

    @property
    def scale_argument(self) -> str:
        return json.dumps(self.scale)

    @cached_property
    def jobs(self) -> dict[str, list[Job]]:
        return {name: plan_jobs(study(name).cells, self.scale) for name in STUDIES}

    def discard_damaged(self) -> Iterator[Path]:
        return discard_damaged(job for jobs in self.jobs.values() for job in jobs)

    def run_files(self, name: str) -> list[Path]:
        return [job.path for job in self.jobs[name]]

    def evidence_files(self, name: str) -> list[Path]:
        return [
            *self.run_files(name),
            self.scale.statistics(name),
            *[self.scale.verdicts(name)] * (name in PAPERS),
        ]

    def page_files(self, name: str) -> list[Path]:
        folder = self.scale.reports / name
        return [
            *(folder / file for file in pages.file_names(study(name), self.formats.split(","))),
            self.scale.tables(name),
        ]

    def caption_of(self, name: str, path: Path) -> Path | None:
        """The file that holds the caption of a figure or table, for `snakemake --report`."""
        return self.scale.caption(name, path.stem).absolute() if path.suffix in (".png", ".csv") else None

    def everything(self, name: str) -> list[Path]:
        """The intermediate files too, since Snakemake would not miss them while the last ones exist."""
        files = [*self.evidence_files(name), *self.page_files(name), self.statistics_stamp(), self.page_stamp(name)]
        return files + ([self.verdicts_stamp(name)] if name in PAPERS else [self.scale.traces, self.traces_stamp()])

    def overview_files(self) -> list[Path]:
        names = ["README.md", "verdicts.csv", "overview.csv", *(f"overview.{each}" for each in self.formats.split(","))]
        return [self.scale.reports / name for name in names]

    def stamp(self, stage: str, state: str) -> Path:
        return self.scale.folder / "stamps" / stage / state

    def statistics_stamp(self) -> Path:
        code = code_digest(f"{STAGES}.statistics.summarise")
        return self.stamp("statistics", digest(code, versions(("optrepro", "scipy", "moocore"))))

    def verdicts_stamp(self, name: str) -> Path:
        package = study(name).package
        code = code_digest(f"{STAGES}.verdicts.judging", f"{package}.judge", f"{package}.conclusions")
        return self.stamp(f"verdicts_{name}", digest(code, reference.published(name).read_text(encoding="utf-8")))

    def page_stamp(self, name: str) -> Path:
        drawn = sorted({entry.builder for entry in CATALOGUE.values()})
        code = code_digest(f"{STAGES}.reports.publishing", f"{study(name).package}.page", *drawn)
        return self.stamp(f"page_{name}", digest(code, self._drawing()))

    def traces_stamp(self) -> Path:
        return self.stamp("traces", code_digest(f"{STAGES}.survey.iohprofiler"))

    def overview_stamp(self) -> Path:
        return self.stamp("overview", digest(code_digest(f"{STAGES}.reports.overview"), self._drawing()))

    def _drawing(self) -> str:
        return versions(("matplotlib", "pillow", "tabulate"))
