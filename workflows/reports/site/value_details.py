"""What a click on a value shows, as data for the page's script."""

import json
import math
import shlex
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.tables.methods import changes_note, methods_of, with_marks
from optrepro.workflows.reports.tables.numbers import number
from optrepro.workflows.reports.tables.views import MARKS, interval_text, ours_text, placed, published_text, remarks
from optrepro.workflows.scale import MASTER_SEED, Scale
from optrepro.workflows.study.cells import DEFAULT
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.quantities import Samples
from optrepro.workflows.verdicts.record import CONCLUSIONS, Verdict
from optrepro.workflows.verdicts.words import is_number


def anchor(name: str) -> str:
    return "#" + quote(name, safe="/=")


def search_words(study: Study, problem: str, variant: str = "") -> str:
    """What else the filter should find a value or a row by: the paper's names for its problem and its method."""
    words = []
    if any(problem == each for each, _ in study.cells):
        words.append(study.problem_name(problem))
    if (problem, variant) in study.cells:
        words.append(study.column(problem, variant))
    return " ".join(words)


def rerun_commands(study: Study, catalogue: Catalogue, verdict: Verdict) -> list[str]:
    """They repeat the very runs behind a verdict: a cell that a reading leaves unchanged is the default's."""
    samples = Samples(study, {}, verdict.reading)
    scale = Scale(catalogue.quick)
    cells = [samples.cell(*key) for key in verdict.cells if tuple(key) in study.keys]
    commands = []
    for cell in cells:
        runs = scale.runs(cell) * verdict.runs // min(map(scale.runs, cells))  # the verdict has the fewest
        words = ["optrepro", "run", study.home.typed, cell.problem, cell.variant]
        if cell.reading != DEFAULT:
            words += ["--reading", cell.reading]
        if runs != cell.runs:
            words += ["--runs", str(runs)]
        if catalogue.seed != MASTER_SEED:
            words += ["--seed", str(catalogue.seed)]
        commands.append(shlex.join(words))
    return commands


def _finite(*values: float) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values]


def _places(catalogue: Catalogue) -> Iterator[tuple[str, tuple[str, str]]]:
    """For each verdict in a table: that table, and the names of its row and column."""
    for name, table in reversed(list(catalogue.tables.items())):  # the paper's own come first, and win
        for row, column, entry in placed(table):
            if isinstance(entry, Verdict):
                yield entry.id, (name, " · ".join(filter(None, (*row, column))))


def _value(study: Study, catalogue: Catalogue, each: Verdict, table: str, place: str) -> dict[str, Any]:
    claim = each.table == CONCLUSIONS
    statistic = each.statistic.replace("_", " ")
    cells = [(problem, variant) for problem, variant in each.cells]
    methods = methods_of(study, each.reading, cells) if each.reading in study.readings else {}
    title = each.published if claim else place or f"{each.problem} · {each.variant} · {statistic}"
    problems = {problem for problem, _ in cells}
    return {
        "claim": claim,
        "table": table,
        "title": with_marks(title, methods),
        "problem": study.problem_name(problems.pop()) if len(problems) == 1 else "",
        "changes": changes_note(methods.values()),
        "reconstructed": any(method.reconstructed for method in methods.values()),
        "statistic": statistic,
        "measure": each.measure,
        "reading": each.reading,
        "published": "" if claim else published_text(each),
        "own": number(each.own),
        "ours": ours_text(each),
        "interval": interval_text(each),
        "method": each.interval,
        "runs": each.runs,
        "verdict": each.verdict,
        "why": remarks(each),
        "inferred": each.inferred,
        "choices": each.choices,
        "commands": rerun_commands(study, catalogue, each),
        "point": float(each.published) if not claim and is_number(each.published) else None,
        "range": _finite(*each.claimed),
        "estimate": _finite(*each.ours),
        "spread": each.spread,
    }


def _cite_command(study: Study, table: str) -> str:
    return shlex.join(["optrepro", "cite", f"{study.home.typed}/{table}", "--format", "latex"])


def values_script(study: Study, catalogue: Catalogue, citable: bool) -> str:
    """A script, since a page opened from a folder may not fetch JSON. `citable` says that `cite` has the tables."""
    places = dict(_places(catalogue))
    shown = [each for table in catalogue.tables.values() for each in table.verdicts]
    verdicts = {each.id: each for each in (*catalogue.judgement.verdicts, *shown)}
    data = {
        "marks": MARKS,
        "points": {point.name: [point.question, dict(point.choices)] for point in study.points},
        "tables": {
            name: {
                "heading": table.heading,
                "terms": table.terms,
                "cite": _cite_command(study, name) if citable else "",
            }
            for name, table in catalogue.tables.items()
        },
        "values": {
            name: _value(study, catalogue, each, *places.get(name, ("", ""))) for name, each in verdicts.items()
        },
    }
    return f"const OPTREPRO = {json.dumps(data, separators=(',', ':'))};\n"
