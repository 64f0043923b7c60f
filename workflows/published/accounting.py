"""The sentences that say what was taken from a table's captions, what was assumed, and what was left out."""

import re
from collections.abc import Iterator, Sequence

from optrepro.workflows.published.blocks import PrintedTable
from optrepro.workflows.published.captions import caption_of, quoted
from optrepro.workflows.published.headings import PrintedCell, PrintedPanel
from optrepro.workflows.published.labels import is_neutral
from optrepro.workflows.published.names import Names
from optrepro.workflows.published.numerals import has_no_value, signs_after
from optrepro.workflows.published.record import Context, Row, cell_name, some
from optrepro.workflows.published.values import split_at_count, superscript_notes

Read = Sequence[tuple[PrintedCell, Row]]


def texts_around(table: PrintedTable) -> list[str]:
    """Its captions, above, between and below its rows."""
    sections = [text for block in table.blocks for row in block.rows for text in row.sections]
    return [text for text in (table.title, *sections, *table.below) if text]


def _caption_notes(
    tables: Sequence[PrintedTable], panels: Sequence[PrintedPanel], naming: set[str], context: Context
) -> Iterator[str]:
    names = Names.of(context)
    taken: list[object] = []
    unused = [text for panel in panels for text in panel.passed_over]
    for table in tables:
        unused += [text for text in table.remarks if not text.startswith("sep=")]
        for text in texts_around(table):
            says, statistic, name = caption_of(text, names)
            facts = [
                says.count and f"after {says.count:,} evaluations",
                says.generations and f"after {says.generations:,} generations",
                says.dimension and f"in {says.dimension} variables",
                says.objectives and f"with {says.objectives} objectives",
                statistic and quoted(statistic),
            ]
            if table.blocks and (any(facts) or says.scale is not None or name in naming):
                taken += filter(None, facts)
            elif not table.blocks or (text != table.title and not is_neutral(text)):  # a title is shown anyway
                unused.append(text)
            stated = re.search(r"(\d+) (?:independent )?(?:runs|trials)", text, re.IGNORECASE)
            if stated and context.paper_runs and int(stated[1]) != context.paper_runs:
                yield f"The title says {stated[0].lower()}, but the paper's runs are given as {context.paper_runs}."
    if taken:
        yield f"Taken from the captions: {some(taken, 20)}."
    if unused := [text for text in unused if text not in naming]:
        yield f"Nothing is taken from {some([quoted(text) for text in unused], 20)}."


def _assumptions(read: Read, context: Context) -> Iterator[str]:
    signs = {cell.text[-1] for cell, _ in read if not has_no_value(cell.text)} & set("+-=≈")
    if signs == {"-"}:
        yield "A minus after a number is read as the mark of a test, not as its sign."
    marks = [mark for cell, row in read if row.value for mark in signs_after(cell.text)]
    if marks and set(marks) != {"-"}:
        yield f"Marks after numbers are passed over: {some([quoted(mark) for mark in marks])}."
    scaled = {cell.subject.scale: (cell, row) for cell, row in reversed(read) if cell.subject.scale and row.value}
    for scale, (cell, row) in scaled.items():
        yield f"Numbers under the scale ×10^{scale} are multiplied by it: {cell.text.split()[0]} is {row.value}."
    if any(cell.subject.generations and not cell.subject.count for cell, _ in read):
        if context.population:
            yield f"A generation is taken as {context.population:,} evaluations."
        else:
            advice = "" if context.in_folder else "; to have that checked, give --population N"
            yield f"The table counts generations, and the runs are taken to end where it says{advice}."
    yield from superscript_notes([(cell.text, row) for cell, row in read])


def _gaps(read: Read) -> Iterator[str]:
    """Names the results that lack a statistic which at least half of their algorithm's have: a line may be lost."""
    columns: dict[tuple[str, str, bool], dict[tuple[str, int | None], dict[str, str]]] = {}
    for _, row in read:
        name, count = split_at_count(row.statistic)
        column = columns.setdefault((row.table, row.variant, count is None), {})
        column.setdefault((row.problem, count), {})[name] = row.value
    lacking: dict[str, list[str]] = {}
    for (_, variant, _), column in columns.items():
        filled = {key: values for key, values in column.items() if any(values.values())}
        for name in dict.fromkeys(name for values in filled.values() for name in values):
            without = [key for key, values in filled.items() if name not in values]
            if 2 * len(without) <= len(filled):
                for problem, count in without:
                    place = cell_name((problem, variant)) + (f" after {count:,} evaluations" if count else "")
                    lacking.setdefault(name, []).append(place)
    for name, places in lacking.items():
        yield f"No {name.replace('_', ' ')} was found for {some(places)}, although other rows have one."


def notes_on(
    tables: Sequence[PrintedTable],
    panels: Sequence[PrintedPanel],
    left_out: Sequence[PrintedCell],
    read: Read,
    naming: set[str],
    context: Context,
) -> list[str]:
    """`naming` are the captions that gave a problem or an algorithm its name."""
    headings = [
        cell.subject.left_out or cell.subject.statistic or cell.subject.statistic_of_caption for cell in left_out
    ]
    total = sum(cell is not None for panel in panels for line in panel.cells for cell in line)
    share = f"{len(left_out):,} of {total:,}"
    notes = [f"Left out ({share} cells), as no result that can be judged: {some(headings, 20)}."] if headings else []
    if any(panel.assumes_problems for panel in panels):
        notes.append("The rows are taken to be of problems; if they are of algorithms, head their names Algorithm.")
    return [*notes, *_gaps(read), *_assumptions(read, context), *_caption_notes(tables, panels, naming, context)]
