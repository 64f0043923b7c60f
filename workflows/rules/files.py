"""The files of the rules. Imported code is no rerun trigger in Snakemake, so a stage's input has a stamp of it."""

import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar

from optrepro import reference
from optrepro.common.failures import guarded
from optrepro.common.sources import code_digest, digest
from optrepro.common.validation import known
from optrepro.workflows.published.of_study import read_published
from optrepro.workflows.reports.pages import overview, study_files, templating
from optrepro.workflows.runs.collection import is_damaged
from optrepro.workflows.runs.data_files import data_digest
from optrepro.workflows.runs.jobs import Job, plan_jobs
from optrepro.workflows.runs.versions import versions
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import SHIPPED, load_study

T = TypeVar("T")
KEYS = ("scale", "seed", "times", "figures", "paper")
STAGES = "optrepro.workflows"
DRAWING = ("matplotlib", "pillow", "jinja2")


def or_exit(action: Callable[[], T]) -> T:
    """Bad input gets one line, where Snakemake would print a traceback."""
    found: list[T] = []

    def attempt() -> int:
        found.append(action())
        return 0

    if status := guarded(attempt):
        sys.stderr.flush()
        os._exit(status)
    return found[0]


def contents(paths: Iterable[Path]) -> str:
    return digest(*(hashlib.sha256(path.read_bytes()).hexdigest() for path in paths if path.is_file()))


@cache
def templates() -> str:
    return contents(sorted(templating.FOLDER.rglob("*")))


@dataclass(frozen=True)
class Files:
    """The files of some studies at one scale, relative to the folder in which the workflow runs."""

    scale: Scale
    addresses: Sequence[str] = SHIPPED
    formats: str = "png"
    _jobs: dict[str, list[Job]] = field(default_factory=dict)
    _redone: dict[Path, list[Path]] = field(default_factory=dict)

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "Files":
        for key in config:
            known("--config key", key, KEYS)
        pdf = known("figures", config.get("figures", "png"), ("png", "pdf")) == "pdf"
        addresses = [str(config["paper"])] if "paper" in config else SHIPPED
        return cls(Scale.from_config(config), addresses, "png,pdf" if pdf else "png")

    @cached_property
    def studies(self) -> dict[str, Study]:
        return {study.name: study for study in map(load_study, self.addresses)}

    @property
    def papers(self) -> list[str]:
        return [name for name, study in self.studies.items() if study.source]

    @property
    def scale_argument(self) -> str:
        return json.dumps(self.scale)

    def jobs(self, name: str) -> list[Job]:
        if name not in self._jobs:
            self._jobs[name] = plan_jobs(self.studies[name].all_cells, self.scale)
        return self._jobs[name]

    def run_files(self, name: str) -> list[Path]:
        return [job.path for job in self.jobs(name)]

    def redo_stamps(self, path: Path) -> list[Path]:
        """A damaged file gets an input that is missing, so it is redone, and a dry run need delete nothing."""
        if path not in self._redone:
            damaged = is_damaged(path)
            if damaged:
                print(f"optrepro: {path} is cut or corrupt, and will be redone", file=sys.stderr)
            self._redone[path] = [self.stamp(f"redo_{path.stem}", str(path.stat().st_mtime_ns))] if damaged else []
        return self._redone[path]

    def evidence_files(self, name: str) -> list[Path]:
        stored = self.scale.stored(name)
        files = [*self.run_files(name), stored.statistics]
        if name in self.papers:
            files.append(stored.verdicts)
        return files

    def page_files(self, name: str) -> list[Path]:
        return [
            self.scale.reports / name / file
            for file in study_files.file_names(self.studies[name], self.formats.split(","))
        ]

    def caption_of(self, name: str, path: Path) -> Path | None:
        """The file that holds the caption of a figure or table, for `snakemake --report`."""
        shown = path.suffix in (".png", ".csv") and path.name not in study_files.VERDICT_FILES
        return self.scale.caption(name, path.stem).absolute() if shown else None

    def stamps(self, name: str) -> dict[Path, Path]:
        """The stamp of each stage after the runs, by the result that it stores."""
        stored = self.scale.stored(name)
        found = {stored.statistics: self.statistics_stamp(name), stored.tables: self.page_stamp(name)}
        if name in self.papers:
            found[stored.verdicts] = self.verdicts_stamp(name)
        for export in self.studies[name].exports:
            found[self.scale.folder / export] = self.export_stamp(name, export)
        return found

    def everything(self, name: str) -> list[Path]:
        """The intermediate files and the stamps too, since Snakemake would not miss them while the last ones exist."""
        runs = self.run_files(name)
        redone = [stamp for path in runs for stamp in self.redo_stamps(path)]
        stamps = self.stamps(name)
        return [*runs, *redone, *stamps, *stamps.values(), self.scale.stored(name).figures, *self.page_files(name)]

    def overview_files(self) -> list[Path]:
        names = [*overview.FILES, *(f"overview.{each}" for each in self.formats.split(","))]
        return [self.scale.reports / name for name in names]

    def summaries(self) -> list[Path]:
        """What tells of all the papers together; nothing if one was asked for."""
        files = [*self.overview_files(), self.scale.folder / "site", self.overview_stamp(), self.site_stamp()]
        return files if self.addresses == SHIPPED else []

    def stamp(self, stage: str, *state: str) -> Path:
        return self.scale.folder / "stamps" / stage / digest(*state)

    def _own_code(self, name: str, *modules: str) -> str:
        home = self.studies[name].home
        present = [f"{home.package}.{module}" for module in ("study", *modules) if home.has(module)]
        return code_digest(*present, with_registered=True)  # a claim or a figure may call any method or problem

    def _data(self, name: str) -> str:
        """A paper's claims and figures may read its data files too."""
        return "" if name in SHIPPED else data_digest(self.studies[name].home.folder)

    def statistics_stamp(self, name: str) -> Path:
        code = code_digest(f"{STAGES}.contrasts.terms")
        jobs = [job.name for job in self.jobs(name)]
        return self.stamp(f"statistics_{name}", code, self._own_code(name), *jobs)

    def _published(self, name: str) -> str:
        """As read, so that a fault in the file is named before any run."""
        return str(read_published(self.studies[name])) if name in self.papers else ""

    def verdicts_stamp(self, name: str) -> Path:
        code = code_digest(f"{STAGES}.verdicts.judging"), self._own_code(name, "claims"), self._data(name)
        return self.stamp(f"verdicts_{name}", *code, self._published(name), versions(("numpy", "scipy")))

    def page_stamp(self, name: str) -> Path:
        home = self.studies[name].home
        code = code_digest(f"{STAGES}.reports.pages.publishing"), self._own_code(name, "claims", "tables", "figures")
        data = contents([*sorted(home.folder.glob("*.j2")), home.reference.times, home.reference.search])
        data += self._data(name)
        return self.stamp(f"page_{name}", *code, data, self._published(name), templates(), versions(DRAWING))

    def export_stamp(self, name: str, export: str) -> Path:
        code = code_digest(self.studies[name].exports[export].__module__, with_registered=True)
        return self.stamp(export, code, self._own_code(name))

    def overview_stamp(self) -> Path:
        code = code_digest(f"{STAGES}.reports.pages.publishing")
        return self.stamp("overview", code, templates(), versions(DRAWING), *self.addresses)

    def site_stamp(self) -> Path:
        code = code_digest(f"{STAGES}.reports.site.whole_site")
        libraries = contents(sorted(reference.FOLDER.glob("peers/**/*")))
        return self.stamp("site", code, libraries, templates(), *self.addresses)

    def log(self, name: str) -> Path:
        return self.scale.folder / "logs" / f"{name}.log"
