"""Reads a table that is laid out as a paper prints it."""

import re
from collections.abc import Iterable, Sequence

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels, values
from optrepro.workflows.published.axes import panels_of
from optrepro.workflows.published.blocks import blocks_of
from optrepro.workflows.published.headings import PrintedCell, PrintedPanel, read_panel
from optrepro.workflows.published.names import Names, key_of, with_dimension
from optrepro.workflows.published.numerals import has_no_value, marks_of_cells, numerals_in, plain_number
from optrepro.workflows.published.record import UNNAMED, Context, Faults, Layout, Published, Row, some
from optrepro.workflows.published.sheet import Sheet

OTHER_THAN_MEAN_AND_SD = re.compile(
    r"\b(medians?|standard errors?|IQR|interquartile|confidence|variances?|evaluations (needed|required|used|to)|"
    r"(number of|mean|average) (function )?(evaluations|FEs)|success\w*|(run ?|CPU )times?)\b",
    re.IGNORECASE,
)


def _panels(sheets: Iterable[Sheet], names: Names, faults: Faults) -> list[PrintedPanel]:
    panels: list[PrintedPanel] = []
    for sheet in sheets:
        number = len({panel.block.sheet.name for panel in panels}) + 1  # among the sheets that hold a table
        for block in blocks_of(sheet, names, faults):
            block.table = block.table or str(number)
            for panel in panels_of(block, names):
                with faults.at(sheet.place(block.headings[-1].number)):
                    panels.append(read_panel(block, panel, names, faults))
    return panels


def _is_small_whole_number(text: str) -> bool:
    return re.fullmatch(r"\d{1,3}", text) is not None


class Reader:
    """Turns printed cells into rows. What one cell means may depend on the others of its table."""

    def __init__(self, cells: Sequence[PrintedCell], names: Names, context: Context, source: object) -> None:
        self.cells = cells
        self.names = names
        self.context = context
        self.source = source
        self.marks = marks_of_cells(cell.text for cell in cells).union(*(cell.block.sheet.marks for cell in cells))
        self.dimensions: dict[str, set[int | None]] = {}
        self.alike: dict[tuple[str, str], list[PrintedCell]] = {}  # by table and heading of the statistic
        for cell in cells:
            self.dimensions.setdefault(key_of(cell.subject.problem), set()).add(cell.subject.dimension)
            self.alike.setdefault((cell.block.table, cell.subject.statistic), []).append(cell)
        self.statistics: dict[tuple[str, str], tuple[str, ...]] = {}
        self.only_algorithm = self._only_algorithm()
        self._check_problems()

    def _only_algorithm(self) -> str | None:
        """The runs' algorithm, where it need not be matched by its name."""
        printed = list({key_of(each): each for cell in self.cells if (each := cell.subject.algorithm)}.values())
        run = self.names.algorithms
        if any(map(self.names.algorithms_like, printed)):
            return None
        if len(run) == 1 and (not printed or (run == [""] and len(printed) == 1)):
            return run[0]
        of_table = f"has the algorithms {some(printed)}" if printed else "names no algorithm"
        of_runs = "name none" if run == [""] else f"are of {some(run)}"
        advice = "say which to judge with --algorithm NAME"
        if self.context.in_folder or (printed and len(run) > 1):
            advice = "head its columns or rows with the same names"
        raise InputError(f"{self.source} {of_table}, and the runs {of_runs}; {advice}")

    def _check_problems(self) -> None:
        printed = [cell.subject.problem for cell in self.cells if cell.subject.problem]
        if not any(map(self.names.problems_like, set(printed))) and (printed or len(self.names.problems) > 1):
            found = f"; its own are {some(printed)}" if printed else ""
            raise InputError(f"{self.source} names none of the runs' problems ({some(self.names.problems)}){found}")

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
        if other := OTHER_THAN_MEAN_AND_SD.search(cells[0].titles):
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
        if name != labels.RATE and 1 < largest <= (self.context.paper_runs or 0):
            raise InputError("Success may be a count or a percentage; head it Successes or Success (%)")
        return "success_percent" if largest > 1 else "success_rate"

    def _named(self, heading: str, cells: Sequence[PrintedCell]) -> tuple[str, ...]:
        named = labels.checked_statistics(heading or self.context.statistic, self.context.paper_runs)
        if not heading and named in (("mean",), ("sd",)):
            if any(len(numerals_in(cell.text) or []) == 2 for cell in cells):
                return self._unlabelled(cells)  # the user asks for one of a cell's two numbers
        return named or self._unlabelled(cells)

    def settle_statistics(self, faults: Faults) -> None:
        for key, cells in self.alike.items():
            with faults.at(cells[0].block.sheet.place(cells[0].line)):
                named = self._named(key[1], cells)
                for name in named:
                    values.check_runs(name, self.context.paper_runs)
                self.statistics[key] = tuple(
                    self._rate(name, place, cells) if name in (labels.RATE, "success") else name
                    for place, name in enumerate(named)
                )

    def _cell_names(self, cell: PrintedCell) -> tuple[str, str]:
        subject = cell.subject
        label = subject.problem or self.names.problems[0]
        several = len(self.dimensions[key_of(subject.problem)]) > 1
        problem = self.names.problem(label, subject.dimension, several)
        if self.only_algorithm is not None:
            algorithm = self.only_algorithm or subject.algorithm or UNNAMED
        elif subject.algorithm:
            algorithm = self.names.algorithm(subject.algorithm) or subject.algorithm
        else:
            raise InputError("no algorithm is named for it, though other values have one")
        if problem is None and (several or label in self.names.problems):
            return with_dimension(label, subject.dimension), algorithm
        return problem or with_dimension(
            label, subject.dimension if self.names.problems_like(label) else None
        ), algorithm

    def rows_of(self, cell: PrintedCell) -> list[Row]:
        # A cell is checked even where its heading was refused, so that all faults are reported together.
        statistics = self.statistics.get((cell.block.table, cell.subject.statistic))
        if has_no_value(cell.text):
            found = {name: "" for name in (statistics or ())[:1] if name != labels.UNJUDGED}
        elif statistics is None:
            values.values_in(cell.text, ("percent", "percent"), self.marks)
            return []
        else:
            found = values.values_in(cell.text, statistics, self.marks)
        problem, algorithm = self._cell_names(cell)
        rows = []
        for name, value in found.items():
            statistic = values.at_count(name, cell.subject.count)
            status = "clear" if value else "none"
            rows.append(Row(cell.block.table, problem, algorithm, statistic, value, status, line=cell.line))
        return rows


def _is_read(cell: PrintedCell) -> bool:
    named = labels.statistics_in(cell.subject.statistic)
    return not cell.subject.left_out and not (named and set(named) == {labels.UNJUDGED})


def _check_repeats(read: Sequence[tuple[PrintedCell, Row]], faults: Faults) -> None:
    """Two values for one thing show a heading that was not understood, even in two tables."""
    firsts: dict[tuple[str, ...], tuple[PrintedCell, Row]] = {}
    for cell, row in read:
        first_cell, first_row = firsts.setdefault(row[1:4], (cell, row))
        if first_row is not row and (first_row.table == row.table or first_row.value != row.value):
            faults.add(
                cell.place,
                f"this is the {row.statistic} of {row.variant} on {row.problem}, and so is {first_cell.place}; "
                "tell them apart by a problem, algorithm, statistic, count or dimension",
            )


def _layout(panel: PrintedPanel, rows: dict[int, list[Row]]) -> Layout:
    cells = [[rows.get(id(cell), []) for cell in line] for line in panel.cells]
    return Layout(panel.block.table, "", panel.row_headings, panel.column_headings, panel.row_labels, cells)


def _notes(everything: Sequence[PrintedCell], paper_runs: int | None) -> list[str]:
    notes = []
    if left_out := [cell.subject.left_out or cell.subject.statistic for cell in everything if not _is_read(cell)]:
        notes.append(f"Left out, as no result that can be judged: {some(left_out, 20)}.")
    signs = {cell.text[-1] for cell in everything if _is_read(cell) and not has_no_value(cell.text)} & set("+-=≈")
    if signs == {"-"}:
        notes.append("A minus after a number is read as the mark of a test, not as its sign.")
    for titles in dict.fromkeys(cell.titles for cell in everything):
        stated = re.search(r"(\d+) (?:independent )?(?:runs|trials)", titles, re.IGNORECASE)
        if stated and int(stated[1]) != paper_runs:
            notes.append(f"The title says {stated[0]}, but the paper's runs are given as {paper_runs}.")
    return list(dict.fromkeys(notes))


def read_wide(sheets: Sequence[Sheet], context: Context, faults: Faults) -> Published:
    texts = (cell for sheet in sheets for line in sheet.lines for cell in line.cells[1:])
    values.check_size(sum(re.search(r"\d", text) is not None for text in texts), faults.source)
    names = Names(context.cells)
    panels = _panels(sheets, names, faults)
    everything = [cell for panel in panels for line in panel.cells for cell in line if cell]
    cells = [cell for cell in everything if _is_read(cell)]
    if not cells:
        faults.refuse_if_any()
        raise InputError(f"{faults.source} holds no table of results: no value stands under a heading that names one")
    reader = Reader(cells, names, context, faults.source)
    reader.settle_statistics(faults)
    rows: dict[int, list[Row]] = {}  # by the cell's identity
    for cell in cells:
        with faults.at(cell.place):
            rows[id(cell)] = reader.rows_of(cell)
    read = [(cell, row) for cell in cells for row in rows.get(id(cell), [])]
    _check_repeats(read, faults)
    notes = _notes(everything, context.paper_runs) + values.superscript_notes([(cell.text, row) for cell, row in read])
    titles = {panel.block.table: panel.block.title for panel in reversed(panels)}
    return Published([row for _, row in read], [_layout(panel, rows) for panel in panels], titles, notes)
