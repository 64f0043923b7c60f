"""The templates in which the prose lives."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from optrepro.common.text import decoded
from optrepro.workflows.reports.pages.evidence import Evidence
from optrepro.workflows.reports.pages.tallies import score
from optrepro.workflows.reports.tables import captions, views
from optrepro.workflows.reports.tables.markdown import escape
from optrepro.workflows.reports.tables.numbers import capitalised, listed, number, with_interval

FOLDER = Path(__file__).parents[1] / "templates"


def grouped(things: Iterable[Any], attribute: str) -> dict[Any, list[Any]]:
    """Group things by an attribute, in their own order. Jinja's groupby would sort them."""
    found: dict[Any, list[Any]] = {}
    for each in things:
        found.setdefault(getattr(each, attribute), []).append(each)
    return found


FILTERS = {
    "by": grouped,
    "commas": "{:,.0f}".format,
    "interval": with_interval,
    "listed": lambda names: listed(list(names)),
    "md": escape,
    "minus": lambda text: re.sub(r"^-", "−", text),
    "number": number,
    "ours": views.ours_text,
    "runs": captions.runs_text,
    "score": score,
    "sentence": capitalised,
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
    return found


def sentence(ev: Evidence, template: str, macro: str, /, **facts: Any) -> str:
    """One line, from a macro of a template in the study's folder. It gets any facts as one mapping."""
    words = getattr(environment(ev.study.home.folder).get_template(template).module, macro)
    return " ".join((words(facts) if facts else words()).split())


def tidied(text: object) -> str:
    return re.sub(r"\n{3,}", "\n\n", re.sub(r"[ \t]+\n", "\n", str(text))).strip()


def render(name: str, /, **context: Any) -> str:
    return tidied(environment().get_template(f"{name}.j2").render(context)) + "\n"


def wording(name: str) -> str:
    """One of the fixed paragraphs that pages share."""
    return tidied(getattr(environment().get_template("wording.md.j2").module, name))
