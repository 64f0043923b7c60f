"""The search's files, and its jobs: `python -m optrepro.tools.explore.jobs JOB PAPER [ARGUMENT ...]`."""

import json
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from optrepro.common.failures import guarded
from optrepro.common.sources import code_digest, digest
from optrepro.common.validation import InputError
from optrepro.tools.explore import claim_robustness, search
from optrepro.tools.explore.trials import FOLDER, OTHER_SEED, SEED, Family, scope_of
from optrepro.workflows.files import FORMAT, read_json, write_file
from optrepro.workflows.published.of_study import published
from optrepro.workflows.reports.pages.templating import render
from optrepro.workflows.runs.jobs import identity
from optrepro.workflows.runs.versions import versions
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import load_paper

RULES = Path(__file__).with_name("explore.smk")


@dataclass(frozen=True)
class Search:
    study: Study

    @cached_property
    def families(self) -> list[Family]:
        """Those with two problems or more, since the search splits them in halves, and with a point to vary."""
        if not self.study.points:
            raise InputError(f"{self.study.name} declares no open point, so there is nothing to search")
        with self.study.home.blamed():
            families = [Family(self.study, name, scope_of(self.study, name)) for name in self.study.families]
        found = [each for each in families if each.held_out and each.searched]
        if not found:
            raise InputError(f"{self.study.name} has no experiment with two problems, which the search needs")
        return found

    @cached_property
    def folder(self) -> Path:
        """Named after all that the result depends on. The cells' runs lie elsewhere, and outlive an edit."""
        home = self.study.home
        cells = [identity(each.cell(key, each.plainest)) for each in self.families for key in each.keys]
        modules = [f"{home.package}.{each}" for each in ("study", "claims", "search") if home.has(each)]
        code = code_digest("optrepro.tools.explore.jobs", *modules)
        return FOLDER / self.study.name / digest(code, str(published(self.study)), versions(("numpy",)), *cells)

    def part(self, family: object, name: str) -> Path:
        """`family` is its place in the list."""
        return self.folder / f"{family}-{name}.json"

    @property
    def result(self) -> Path:
        return self.folder / "search.json"

    @property
    def page(self) -> Path:
        return self.folder / "search.md"

    def fit(self, family: str, mode: str) -> None:
        _store(self.part(family, mode), search.fit(self.families[int(family)], mode))

    def weigh(self, family: str) -> None:
        fits = {mode: read_json(self.part(family, mode))["found"] for mode in search.MODES}
        _store(self.part(family, "weighed"), claim_robustness.weigh(self.families[int(family)], fits))

    def gather(self) -> None:
        families = {each.name: read_json(self.part(k, "weighed"))["found"] for k, each in enumerate(self.families)}
        result = {"format": FORMAT, "study": self.study.name, "seeds": [SEED, OTHER_SEED], "families": families}
        write_file(self.page, render("search_report.md", study=self.study, search=result))
        write_file(self.result, json.dumps(result, indent=1) + "\n")


def _store(path: Path, found: object) -> None:
    write_file(path, json.dumps({"format": FORMAT, "found": found}))


def main() -> int:
    job, address, *arguments = sys.argv[1:]
    study = load_paper(address)
    with study.home.blamed():
        getattr(Search(study), job)(*arguments)
    return 0


if __name__ == "__main__":
    sys.exit(guarded(main))
