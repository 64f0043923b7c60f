"""Reads a table that is laid out as a paper prints it."""

import re
from collections.abc import Iterable, Sequence

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels, values
from optrepro.workflows.published.accounting import notes_on, texts_around
from optrepro.workflows.published.blocks import PrintedTable, tables_of
from optrepro.workflows.published.captions import quoted
from optrepro.workflows.published.headings import HeadingsReader, PrintedCell, PrintedPanel
from optrepro.workflows.published.names import with_dimension
from optrepro.workflows.published.numerals import has_no_value, marks_of_cells, numerals_in, plain_number
from optrepro.workflows.published.qualifiers import qualified
from optrepro.workflows.published.record import (
    UNNAMED,
    UNNAMED_PROBLEM,
    Context,
    Faults,
    Layout,
    Published,
    Row,
    cell_name,
    some,
)
from optrepro.workflows.published.sheet import Sheet
from optrepro.workflows.published.subjects import SCALE_ADVICE, settle_groups

OTHER_AVERAGE = r"medians?|standard errors?|IQR|interquartile|confidence intervals?|variances?"
OTHER_THAN_MEAN_AND_SD = re.compile(
    rf"\b({OTHER_AVERAGE}|evaluations (needed|required|used|to)|(?<!maximum )(number of|mean|average) (function )?"
    r"(evaluations|FEs)|success(es|ful| rates?| ratios?| percent\w*| performance)|"
    r"(run ?|CPU )times?)\b",
    re.IGNORECASE,
)
COSTS = rf"numbers? of (?:{labels.EVALUATIONS}|generations|iterations)"
TIMES = r"(?:run(?:ning)? ?|CPU |execution |computation(?:al)? )times?"
# A title that begins with them, or that speaks of what it took to reach a target, and not of results as well.
OF_COSTS = re.compile(
    rf"^(?:(?:the|mean|average|comparison|of) )*(?:{COSTS}|{TIMES})\b(?!.*\b(?:errors?|fitness|values?|results?)\b)"
    rf"|\b{COSTS}(?=(?: \S+){{0,15}} (?:needed|required|to reach|to achieve)\b)",
    re.IGNORECASE,
)
Kind = tuple[str, str, str]  # of cells that hold the same statistics: their table, their heading and their caption


def _tables(sheets: Iterable[Sheet], faults: Faults) -> list[PrintedTable]:
    """A table without a title has the number of its sheet, among those that hold a table."""
    tables: list[PrintedTable] = []
    for sheet in sheets:
        number = len({table.sheet.name for table in tables if table.blocks}) + 1
        for table in tables_of(sheet, faults):
            table.number = table.number or str(number)
            tables.append(table)
    return tables


def _check_remarks(table: PrintedTable, faults: Faults) -> None:
    """A note, or text that belongs to no table, does not show which numbers its scale is of."""
    for text in table.remarks + ([] if table.blocks else texts_around(table)):
        says = qualified(text, is_caption=True)
        if says.scale is not None or says.doubtful_scale:
            faults.add(quoted(text), f"this note seems to give a scale; {SCALE_ADVICE}")


def _is_small_whole_number(text: str) -> bool:
    return re.fullmatch(r"\d{1,3}", text) is not None


def _kind(cell: PrintedCell) -> Kind:
    return cell.table.number, cell.subject.statistic, cell.subject.statistic_of_caption


class Reader:
    """Turns printed cells into rows. What one cell means may depend on the others of its table."""

    def __init__(self, cells: Sequence[PrintedCell], context: Context) -> None:
        self.context = context
        self.marks = marks_of_cells(cell.text for cell in cells).union(*(cell.table.sheet.marks for cell in cells))
        self.alike: dict[Kind, list[PrintedCell]] = {}
        for cell in cells:
            self.alike.setdefault(_kind(cell), []).append(cell)
        self.statistics: dict[Kind, tuple[str, ...]] = {}

    def _unlabelled(self, cells: Sequence[PrintedCell]) -> tuple[str, ...]:
        """What cells hold whose headings name no statistic."""
        advice = "put a line such as Mean or Median (IQR) above the headings"
        if not self.context.in_folder:
            advice = "say what they are, as in --statistic mean or --statistic 'median (IQR)'"
        seconds = [found[1].text for cell in cells if len(found := numerals_in(cell.text) or []) == 2]
        if not seconds:
            if self.context.paper_runs == 1:
                return ("best",)
            raise InputError(f"no heading says what statistic its numbers are; {advice}")
        table = cells[0].table
        in_remarks = re.search(rf"\b({OTHER_AVERAGE})\b", " ".join(table.remarks), re.IGNORECASE)
        if other := OTHER_THAN_MEAN_AND_SD.search(" ".join(texts_around(table))) or in_remarks:
            raise InputError(f"the title speaks of {other[0]!r}, so its cells may not be mean (sd); {advice}")
        if all(map(_is_small_whole_number, seconds)) and any(map(int, seconds)):
            raise InputError(f"the second numbers of its cells are all whole, so they may be ranks or counts; {advice}")
        return ("mean", "sd")

    def _rate(self, name: str, place: int, cells: Sequence[PrintedCell]) -> str:
        """Whether a success rate is of 1 or of 100 shows in its values."""
        numerals = [found[place] for cell in cells if len(found := numerals_in(cell.text) or []) > place]
        if any(numeral.percent for numeral in numerals):
            return "success_percent"
        sizes = [float(plain_number(each.text.replace(",", "."), ".", False) or 0) for each in numerals]
        largest = max(sizes, default=0.0)
        most_successes = 100 if self.context.is_only_shown else self.context.paper_runs or 0
        if name != labels.RATE and 1 < largest <= most_successes:
            raise InputError("Success may be a count or a percentage; head it Successes or Success (%)")
        return "success_percent" if largest > 1 else "success_rate"

    def _named(self, kind: Kind, cells: Sequence[PrintedCell]) -> tuple[str, ...]:
        _, heading, caption = kind
        named = labels.checked_statistics(heading or caption or self.context.statistic, self.context.paper_runs)
        if not heading and named in (("mean",), ("sd",)):
            if any(len(numerals_in(cell.text) or []) == 2 for cell in cells):
                return self._unlabelled(cells)  # the caption or the user speaks of one of a cell's two numbers
        costs = OF_COSTS.search(cells[0].table.title)
        has_own_heading = any("mean_evaluations" in (labels.statistics_in(other) or ()) for _, other, _ in self.alike)
        if costs and "mean" in named and not has_own_heading:
            raise InputError(
                f"the title speaks of {costs[0]!r}, so {heading or 'a mean'} may not be of the results; "
                "head a mean count of evaluations Mean FEs, or shorten the title"
            )
        return named or self._unlabelled(cells)

    def settle_statistics(self, faults: Faults) -> None:
        for kind, cells in self.alike.items():
            with faults.at(cells[0].place):
                named = self._named(kind, cells)
                for name in named:
                    values.check_runs(name, self.context)
                self.statistics[kind] = tuple(
                    self._rate(name, place, cells) if name in (labels.RATE, "success") else name
                    for place, name in enumerate(named)
                )

    def rows_of(self, cell: PrintedCell) -> list[Row]:
        # A cell is checked even where its heading was refused, so that all faults are reported together.
        statistics = self.statistics.get(_kind(cell))
        if has_no_value(cell.text):
            found = {name: "" for name in (statistics or ())[:1] if name != labels.UNJUDGED}
        elif statistics is None:
            values.values_in(cell.text, ("percent", "percent"), self.marks)
            return []
        else:
            found = values.values_in(cell.text, statistics, self.marks)
        subject = cell.subject
        problem = with_dimension(subject.problem or UNNAMED_PROBLEM, subject.dimension, subject.objectives)
        count = subject.count or None
        if count is None and subject.generations and self.context.population:
            count = subject.generations * self.context.population
        rows = []
        for name, value in found.items():
            if value and subject.scale:
                if name in values.RATES or ("evaluations" in name and f"10^{subject.scale}" not in cell.heading):
                    raise InputError(f"the scale ×10^{subject.scale} may not be meant for it; write the values in full")
                value = values.scaled(value, subject.scale)
            key = (cell.table.number, problem, subject.algorithm or UNNAMED, values.at_count(name, count))
            rows.append(Row(*key, value, "clear" if value else "none", line=cell.line))
        return rows


def _is_read(cell: PrintedCell) -> bool:
    named = labels.statistics_in(cell.subject.statistic or cell.subject.statistic_of_caption)
    return not cell.subject.left_out and not (named and set(named) == {labels.UNJUDGED})


def _check_repeats(read: Sequence[tuple[PrintedCell, Row]], context: Context, faults: Faults) -> None:
    """Two values for one thing show a heading that was not understood, even in two tables."""
    firsts: dict[tuple[str, ...], tuple[PrintedCell, Row]] = {}
    for cell, row in read:
        first_cell, first_row = firsts.setdefault(row[1:4], (cell, row))
        if first_row is row or (first_row.table != row.table and first_row.value == row.value):
            continue
        if first_cell.subject.generations != cell.subject.generations and not context.population:
            advice = "give the evaluations of one generation with --population N"
            raise InputError(
                f"{faults.source} has results of {row.problem} after several counts of generations; "
                + ("write them as counts of evaluations, headed FEs" if context.in_folder else advice)
            )
        faults.add(
            cell.place,
            f"this is the {row.statistic} of {cell_name(row[1:3])}, and so is {first_cell.place}; "
            "tell them apart by a problem, algorithm, statistic, count or dimension",
        )


def _layout(panel: PrintedPanel, rows: dict[int, list[Row]]) -> Layout:
    cells = [[rows.get(id(cell), []) for cell in line] for line in panel.cells]
    return Layout(panel.table.number, "", panel.row_headings, panel.column_headings, panel.row_labels, cells)


def read_wide(sheets: Sequence[Sheet], context: Context, faults: Faults) -> Published:
    tables = _tables(sheets, faults)
    for table in tables:
        _check_remarks(table, faults)
    headings = HeadingsReader(tables, context, faults)
    panels = headings.panels
    everything = [cell for panel in panels for line in panel.cells for cell in line if cell]
    cells = [cell for cell in everything if _is_read(cell)]
    if not cells:
        faults.refuse_if_any()
        unknown = some([cell.subject.left_out or cell.subject.statistic for cell in everything])
        raise InputError(
            f"{faults.source} holds no table of results: no value stands under a heading that names one"
            + (f", such as Mean; its headings are {unknown}" if unknown else "")
        )
    naming = settle_groups([(cell.subject, cell.text) for cell in cells], headings.names)
    reader = Reader(cells, context)
    reader.settle_statistics(faults)
    rows: dict[int, list[Row]] = {}  # by the cell's identity
    for cell in cells:
        with faults.at(cell.place):
            rows[id(cell)] = reader.rows_of(cell)
    read = [(cell, row) for cell in cells for row in rows.get(id(cell), [])]
    _check_repeats(read, context, faults)
    notes = notes_on(tables, panels, [cell for cell in everything if not _is_read(cell)], read, naming, context)
    titles = {table.number: table.title for table in reversed(tables) if table.blocks}
    return Published([row for _, row in read], [_layout(panel, rows) for panel in panels], titles, notes)
