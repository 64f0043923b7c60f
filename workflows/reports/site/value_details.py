"""What a click on a value shows, as data for the page's script."""

import math
import shlex
from collections.abc import Mapping
from typing import Any, NamedTuple

from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.tables.citing import QUICK
from optrepro.workflows.reports.tables.methods import changes_note, methods_of, with_marks
from optrepro.workflows.reports.tables.numbers import number
from optrepro.workflows.reports.tables.views import interval_text, ours_text, published_text, remarks
from optrepro.workflows.scale import MASTER_SEED, Scale
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.quantities import Samples
from optrepro.workflows.verdicts.record import CONCLUSIONS, Verdict
from optrepro.workflows.verdicts.words import is_number


def _finite(*values: float) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values]


def _successes(verdict: Verdict) -> str:
    """How many runs succeeded, if the number is the rate of one method on one problem."""
    count = verdict.runs * verdict.regenerated / verdict.whole
    is_rate = verdict.measure == "success" and len(verdict.cells) <= 1 and math.isfinite(count)
    return f"{count:,.0f}" if is_rate else ""


def details_of(verdict: Verdict, heading: str, place: str) -> dict[str, Any]:
    """`heading` is that of its table, and `place` names its row and its column."""
    is_claim = verdict.table == CONCLUSIONS
    statistic = verdict.statistic.replace("_", " ")
    return {
        "claim": is_claim,
        "heading": heading,
        "title": verdict.published if is_claim else place or f"{verdict.problem} · {verdict.variant} · {statistic}",
        "statistic": statistic,
        "measure": verdict.measure,
        "published": "" if is_claim else published_text(verdict),
        "own": number(verdict.own),
        "ours": ours_text(verdict),
        "interval": interval_text(verdict),
        "method": verdict.interval,
        "runs": verdict.runs,
        "several": len(verdict.cells) > 1,
        "successes": _successes(verdict),
        "stuck": verdict.stuck,
        "verdict": verdict.word,
        "why": f"{remarks(verdict)}." if remarks(verdict) else "",
        "inferred": verdict.inferred,
        "choices": verdict.choices,
        "point": float(verdict.published) if not is_claim and is_number(verdict.published) else None,
        "range": _finite(*verdict.claimed),
        "estimate": _finite(*verdict.ours),
        "spread": verdict.spread,
    }


def rerun_commands(study: Study, catalogue: Catalogue, verdict: Verdict) -> list[str]:
    """They repeat the very runs behind a verdict."""
    samples = Samples(study, {}, verdict.reading)
    scale = Scale(catalogue.quick)
    cells = [samples.cell(*key) for key in verdict.cells if tuple(key) in study.keys]
    commands = []
    for cell in cells:
        runs = scale.runs(cell) * verdict.runs // min(map(scale.runs, cells))  # the verdict has the fewest
        words = ["optrepro", "run", study.home.typed, cell.problem, cell.variant]
        if len(study.readings) > 1:
            is_in_version = (cell.problem, cell.variant, verdict.reading) in study.index
            version = study.version_of(verdict.reading if is_in_version else cell.reading)
            words += ["--reading", version.removeprefix("as ")]
        if runs != cell.runs:
            words += ["--runs", str(runs)]
        if catalogue.seed != MASTER_SEED:
            words += ["--seed", str(catalogue.seed)]
        commands.append(shlex.join(words))
    return commands


class StudyDetails(NamedTuple):
    """Adds what only a study knows: the version, the value in the other one, and how to rerun and cite it."""

    study: Study
    catalogue: Catalogue
    verdicts: Mapping[str, Verdict]  # by their ids
    addresses: Mapping[str, str]  # of the same

    def _other_version(self, verdict: Verdict) -> dict[str, str]:
        for version, reading in self.study.versions.items():
            other = self.verdicts.get(verdict._replace(reading=reading).id)
            if other and reading != verdict.reading:
                text = f"{ours_text(other)} ({other.word})"
                return {"otherVersion": version, "other": text, "otherLink": self.addresses[other.id]}
        return {}

    def _citation(self, details: Mapping[str, Any]) -> str:
        theirs = details["statistic"] if details["claim"] else f"published {details['published'] or 'nothing'}"
        ours = " ".join(filter(None, ["rerun", details["ours"], details["interval"], details["version"]]))
        stars = "* Not the method as published." if details["changes"] else ""
        return (
            f"{details['heading']}; {details['title']}: {theirs}, {ours}, {details['verdict']} "
            f"({self.catalogue.origin}). {QUICK if self.catalogue.quick else ''} {stars}"
        ).strip()

    def __call__(self, verdict: Verdict, heading: str, place: str) -> dict[str, Any]:
        study = self.study
        cells = [(problem, variant) for problem, variant in verdict.cells]
        methods = methods_of(study, verdict.reading, cells) if verdict.reading in study.readings else {}
        problems = {problem for problem, _ in cells}
        details = details_of(verdict, ", ".join(filter(None, [study.short, heading])), place)
        details |= {
            "title": with_marks(details["title"], methods),
            "version": study.version_of(verdict.reading),
            "problem": study.problem_name(problems.pop()) if len(problems) == 1 else "",
            "changes": changes_note(methods.values()),
            "reconstructed": any(method.reconstructed for method in methods.values()),
            "commands": "\n".join(rerun_commands(study, self.catalogue, verdict)),
        }
        return details | self._other_version(verdict) | {"citation": self._citation(details)}
