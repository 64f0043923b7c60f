"""Tells a method that we changed from the paper's own, and says under which terms a table's runs were made.

A method is changed if one of its choices is in `Point.contrary`. A paper's `tables.py` may add to that:

CHANGES = {(point, choice): clause}    further choices that change a method, or better words for a contrary one
RECONSTRUCTED = {method: clause}       methods that we rebuilt without their description, and what we lacked
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from optrepro.workflows.reports.tables.numbers import listed
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.study.cells import DEFAULT, Cell, Key
from optrepro.workflows.study.declaration import Study

CHANGED = "*"  # follows the name of a changed method
NOT_AS_PUBLISHED = f"{CHANGED} Not the method as published."


class Method(NamedTuple):
    name: str  # the paper's, as `Study.column` gives it
    changes: Sequence[str] = ()  # a clause for each
    reconstructed: bool = False

    @property
    def shown(self) -> str:
        return self.name + CHANGED if self.changes else self.name


def _in_words(study: Study, point: str, choice: str) -> str:
    question = study.point[point].question
    if question[1:2].islower() or question.startswith("A "):
        question = question[0].lower() + question[1:]
    return f"{question}: {study.point[point].choices[choice]}"


def _method(study: Study, name: str, cells: Sequence[Cell]) -> Method:
    part = study.home.part
    declared = part("tables", "CHANGES", {})
    reconstruction = part("tables", "RECONSTRUCTED", {}).get(name)
    families = {study.family(cell.problem, cell.variant) for cell in cells}
    changes = [reconstruction] if reconstruction else []
    for point, choice in dict.fromkeys(each for cell in cells for each in cell.choices.items()):
        if choice not in study.point[point].contrary and (point, choice) not in declared:
            continue
        taking = [cell for cell in cells if cell.choices.get(point) == choice]
        clause = declared.get((point, choice)) or _in_words(study, point, choice)
        own_families = {study.family(cell.problem, cell.variant) for cell in taking}
        if own_families != families:
            clause += f" ({listed(sorted(own_families))} problems only)"
        changes.append(clause)
    return Method(name, changes, bool(reconstruction))


def methods_of(study: Study, reading: str = DEFAULT, cells: Iterable[Key] | None = None) -> dict[str, Method]:
    """The methods of these cells, or of all that the paper ran, by the paper's names. Our extra cells have none."""
    wanted = set(study.cells if cells is None else cells)
    by_name: dict[str, list[Cell]] = {}
    for key in study.cells:
        if key in wanted:
            by_name.setdefault(study.column(*key), []).append(study.index[*key, reading])
    return {name: _method(study, name, own) for name, own in by_name.items()}


def _by_method(clauses: Mapping[str, Sequence[str]]) -> str:
    """Each clause once, after the methods that it holds for. The most widely shared come first."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for clause in dict.fromkeys(each for own in clauses.values() for each in own):
        names = tuple(name for name, own in clauses.items() if clause in own)
        groups.setdefault(names, []).append(clause)
    sentences = []
    for names in sorted(groups, key=len, reverse=True):
        others = [name for name in clauses if name not in names]
        who = listed(names)
        if len(names) > 2 * len(others) + 2:
            who = f"all marked methods but {listed(others)}" if others else "all marked methods"
        sentences.append(f"In {who}, {'; '.join(groups[names])}.")
    return " ".join(sentences)


def changes_note(methods: Iterable[Method]) -> str:
    """The footnote that names each change; empty if no method is changed."""
    changed = {each.shown: each.changes for each in methods if each.changes}
    return f"{NOT_AS_PUBLISHED} {_by_method(changed)}" if changed else ""


def _names_pattern(names: Iterable[str]) -> re.Pattern[str]:
    """Whole names only: GA is not in NSGA, nor CMA in CMA-ES."""
    longest_first = sorted(filter(None, names), key=len, reverse=True)
    return re.compile(rf"(?<![\w-])(?:{'|'.join(map(re.escape, longest_first))})(?![\w*-])")


def with_marks(text: str, methods: Mapping[str, Method], guests: Iterable[str] = ()) -> str:
    """The text with a mark on each changed method that it names. The names of guests are left alone."""
    shown = {name: method.shown for name, method in methods.items()} | {name: name for name in guests}
    return _names_pattern(shown).sub(lambda found: shown[found[0]], text) if shown else text


def _success(cells: Sequence[Cell]) -> str:
    setups = [cell.setup for cell in cells if cell.setup.success is not None]
    by_problem = {cell.problem: cell.setup.success for cell in cells if cell.setup.success is not None}
    levels = {f"{setup.success:.8g}" for setup in setups}
    if not levels:
        return ""
    what = "an error" if all(setup.errors for setup in setups) else "a value"
    if len(levels) == 1:
        return f"Success is {what} of {_short(levels.pop())} or better."
    if any(cell.setup.success not in (None, by_problem.get(cell.problem)) for cell in cells):
        return "What counts as a success depends on the method and the problem; each table's caption states it."
    each = listed([f"{_short(f'{level:.8g}')} on {problem}" for problem, level in by_problem.items()])
    return f"Success is {what} at least as good as {each}."


def _short(level: str) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", level)


def usual_terms(cells: Sequence[Cell]) -> str:
    """The budget and the meaning of success, as far as the cells' setups tell them."""
    if not cells:
        return ""
    least = min(cell.setup.budget for cell in cells)
    most = max(cell.setup.budget for cell in cells)
    budget = (
        f"{most:,} evaluations" if least == most else f"{least:,} to {most:,} evaluations, depending on the problem"
    )
    return f"The budget of a run is {budget}. {_success(cells)}".strip()


def _named_in(table: Table, names: Iterable[str]) -> set[str]:
    texts = [entry for entry in table.entries if isinstance(entry, str)]
    texts += [text for block in table.blocks for text in (block.title, *block.headers)]
    return set(_names_pattern(names).findall("\n".join(texts)))


def _in_brief(methods: Collection[Method]) -> str:
    """Why the starred methods are not as published."""
    if not any(each.reconstructed for each in methods):
        cause = "changed from the text"
    elif any(len(each.changes) > each.reconstructed for each in methods):
        cause = "changed or reconstructed"
    else:
        cause = "a reconstruction or stand-in"
    return f"{CHANGED} Not as published: {cause}."


def described(table: Table, study: Study, reading: str = DEFAULT, guests: Iterable[str] = ()) -> Table:
    """The table with its changed methods marked, the notes that name the changes, and its terms.

    The notes cover the cells behind its verdicts and `Table.cells`. For a method that it names without any such cell,
    they cover all of that method's cells.
    """
    if table.changed is not None:
        return table
    guests = list(guests)
    behind = [*table.cells, *(key for verdict in table.verdicts for key in verdict.cells)]
    keys = [key for key in dict.fromkeys((problem, variant) for problem, variant in behind) if key in study.keys]
    everything = methods_of(study, reading)
    named = _named_in(table, [*everything, *guests])
    methods = {name: each for name, each in everything.items() if name in named} | methods_of(study, reading, keys)
    changes = changes_note(methods.values())
    if changes and any(verdict.reading != reading for verdict in table.verdicts):
        changes += f" This holds for the methods {study.version_of(reading)}."
    terms = table.terms or usual_terms([study.index.get((*key, reading)) or study.cell(*key) for key in keys])
    marked = partial(with_marks, methods=methods, guests=guests)
    return table.reworded(marked)._replace(
        title=marked(table.title),
        caption=marked(table.caption),
        terms=marked(terms),
        changed=[name for name, each in methods.items() if each.changes],
        changes=changes,
        changes_in_brief=_in_brief(methods.values()) if changes else "",
    )
