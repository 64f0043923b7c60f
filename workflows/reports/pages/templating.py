"""The templates in which the prose lives."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from optrepro.common.text import decoded
from optrepro.workflows.reports.pages.evidence import Evidence
from optrepro.workflows.reports.pages.main_claims import combined
from optrepro.workflows.reports.pages.tallies import printed_tables, score
from optrepro.workflows.reports.tables import captions, views
from optrepro.workflows.reports.tables.common_tables import column_name
from optrepro.workflows.reports.tables.markdown import escape, grid, grids_markdown
from optrepro.workflows.reports.tables.methods import changes_note, methods_of, with_marks
from optrepro.workflows.reports.tables.numbers import listed, number, supported, with_interval
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import VERDICTS

FOLDER = Path(__file__).parents[1] / "templates"


def _by_verdict(judged: Iterable[Any]) -> dict[str, list[Any]]:
    judged = list(judged)
    return {verdict: found for verdict in VERDICTS if (found := [each for each in judged if each.verdict == verdict])}


def _by(things: Iterable[Any], attribute: str) -> dict[Any, list[Any]]:
    """Group things by an attribute, in their own order. Jinja's groupby would sort them."""
    found: dict[Any, list[Any]] = {}
    for each in things:
        found.setdefault(getattr(each, attribute), []).append(each)
    return found


def _changes_of(study: Study, reading: str) -> str:
    return changes_note(methods_of(study, reading).values())


def _marked(text: str, study: Study, reading: str) -> str:
    return with_marks(text, methods_of(study, reading))


def _as_list(note: str) -> str:
    """The footnote on changed methods, with an item for each group of methods if it has more than two."""
    opening, *groups = re.split(r"(?<=\.) (?=In )", note)
    if len(groups) <= 2:
        return note
    return "\n".join([opening, "", *(f"- {group}" for group in groups)])


FILTERS = {
    "as_list": _as_list,
    "by": _by,
    "by_verdict": _by_verdict,
    "column_name": column_name,
    "combined": lambda verdicts: combined([each.verdict for each in verdicts]),
    "commas": "{:,.0f}".format,
    "grids": views.grids,
    "grids_markdown": grids_markdown,
    "inferred": captions.inferred_text,
    "interval": with_interval,
    "line": lambda text: " ".join(text.split()),
    "listed": lambda names: listed(list(names)),
    "md": escape,
    "minus": lambda text: re.sub(r"^-", "−", text),
    "number": number,
    "ours": views.ours_text,
    "repaired": captions.repaired_text,
    "runs": captions.runs_text,
    "score": score,
    "sentence": lambda text: text[:1].upper() + text[1:],
    "supported": supported,
}


@cache
def environment(folder: Path = FOLDER) -> jinja2.Environment:
    def source(name: str) -> tuple[str, str, None] | None:
        path = folder / name
        return (decoded(path.read_bytes(), path), str(path), None) if path.is_file() else None

    found = jinja2.Environment(
        loader=jinja2.FunctionLoader(source),
        autoescape=jinja2.select_autoescape(["html.j2"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.filters |= FILTERS
    found.globals |= {
        "changes_of": _changes_of,
        "grid": grid,
        "marked": _marked,
        "marks": views.MARKS,
        "printed_tables": printed_tables,
    }
    return found


def sentence(ev: Evidence, template: str, macro: str, /, **facts: Any) -> str:
    """One line, from a macro of a template in the study's folder. It gets any facts as one mapping."""
    words = getattr(environment(ev.study.home.folder).get_template(template).module, macro)
    return " ".join((words(facts) if facts else words()).split())


def tidied(text: object) -> str:
    return re.sub(r"\n{3,}", "\n\n", re.sub(r"[ \t]+\n", "\n", str(text))).strip()


def render(name: str, /, **context: Any) -> str:
    return tidied(environment().get_template(f"{name}.j2").render(context)) + "\n"
