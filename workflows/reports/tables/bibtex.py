"""BibTeX for the papers and for this repository."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from optrepro.workflows.reports.tables.tex_characters import definitions_for, escape, in_tex
from optrepro.workflows.study.declaration import Source, Study

# As in CITATION.cff.
TITLE = "optrepro: published results in numerical optimisation, rerun and judged"
AUTHOR = "The optrepro developers"
YEAR = 2026

VERBATIM = ("url", "doi", "eprint")


def _entry(kind: str, key: str, fields: Mapping[str, str]) -> str:
    return f"@{kind}{{{key},\n" + "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items()) + "}\n"


def _field(name: str, value: str) -> str:
    """A further field may hold LaTeX already, so only what LaTeX would stumble over is changed."""
    if name in VERBATIM:
        return value
    value = re.sub(r"(?<!\\)[&%#]", r"\\\g<0>", unicodedata.normalize("NFC", value))
    return "".join(char if char.isascii() else in_tex(char) or char for char in value)


def _paper(key: str, source: Source) -> str:
    fields = {
        "author": escape(" and ".join(source.authors), keep_others=True),
        "title": f"{{{escape(source.title, keep_others=True)}}}",
        "year": str(source.year),
    }
    return _entry(source.kind, key, fields | {name: _field(name, str(value)) for name, value in source.fields.items()})


def bibtex(studies: Iterable[Study], version: str) -> str:
    """Names in a script that pdflatex cannot set stay in UTF-8, for the engines that can."""
    entries = [_paper(study.name, study.source) for study in studies if study.source]
    ours = {
        "author": f"{{{AUTHOR}}}",
        "title": f"{{{TITLE}}}",
        "year": str(YEAR),
        "note": f"Software, version {version}",
    }
    preambles = [f'@preamble{{"{line}"}}\n' for line in definitions_for("".join(entries))]
    return "\n".join([*preambles, *entries, _entry("misc", "optrepro", ours)])
