"""What `judge` found: as text for a terminal, as a page with its CSV files, and as JUnit XML."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2

from optrepro.workflows.published.record import Published, cell_name
from optrepro.workflows.published.values import split_at_count
from optrepro.workflows.reports.junit import JUnitCase, junit_xml
from optrepro.workflows.reports.tables import as_printed, views
from optrepro.workflows.reports.tables.markdown import escape, grid, grids_markdown
from optrepro.workflows.reports.tables.numbers import number
from optrepro.workflows.statistics.simulation import DRAWS
from optrepro.workflows.verdicts.errata import errata_in
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.record import (
    CLOSE,
    INCONCLUSIVE,
    NOT_JUDGED,
    NOT_REPRODUCED,
    REPRODUCED,
    VERDICTS,
    Judgement,
    TableVerdict,
    Verdict,
    tables_csv,
    verdicts_csv,
)

TEMPLATES = Path(__file__).parents[1] / "reports" / "templates"
DEPARTING = (CLOSE, NOT_REPRODUCED)
WORST_MISSES = 5
OUT_FILES = ("README.md", "verdicts.csv", "table_verdicts.csv")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def _distance(verdict: Verdict) -> float:
    """Of the published value from ours, in lengths of our interval on that side; as ratios where all is positive."""
    published = min(max(verdict.regenerated, verdict.claimed[0]), verdict.claimed[1])
    edge = verdict.high if published > verdict.regenerated else verdict.low
    points = [published, edge, verdict.regenerated]
    if min(points) > 0 and math.isnan(verdict.whole):
        points = [math.log(point) for point in points]
    distance = abs(points[0] - points[2]) / abs(points[1] - points[2]) if points[1] != points[2] else math.inf
    return math.inf if math.isnan(distance) else distance


def _name_of(verdict: Verdict) -> str:
    return split_at_count(verdict.statistic)[0]


def _rare_run_advice(rare: Sequence[Verdict], values: Sequence[Verdict]) -> str:
    """A deviation would help only a mean that is judged without one."""
    deviations = [each for each in values if _name_of(each) in as_printed.DEVIATIONS and each.published]
    with_deviation = {each[2:4] for each in deviations}
    if any(_name_of(each) in as_printed.MEANS and each[2:4] not in with_deviation for each in rare):
        return "More runs, or a deviation beside the mean, would show whether such rare runs occur."
    return "More runs would show whether such rare runs occur."


def miss_text(verdict: Verdict) -> str:
    place = f"{cell_name(verdict[2:4])}, {as_printed.statistic_text(verdict.statistic)}"
    ours = f"{views.ours_text(verdict)} {views.interval_text(verdict)}".strip()
    word = "a rare run could explain it" if verdict.verdict == INCONCLUSIVE else verdict.verdict
    return f"{place}: published {verdict.published}, the runs {ours} ({word})"


def p_text(p: float) -> str:
    """The test caps a large p at 1 and a small one at what its repeats can show, so neither end is exact."""
    if p > 0.5:
        return "p > 0.5"
    return f"p ≤ {1 / DRAWS:g}" if p <= 1 / DRAWS else f"p = {number(p, 2)}"


def finding_text(table: TableVerdict) -> str:
    """A table's verdict, with its reason and what would settle it."""
    text = f"{table.verdict}: {table.reason}"
    if not math.isnan(table.p):
        text += f" ({p_text(table.p)})"
    sentences = [f"{text}."]
    if table.direction:
        sentences.append(f"{table.direction[0].upper()}{table.direction[1:]}.")
    if table.verdict == INCONCLUSIVE:
        if table.runs_needed:
            sentences.append(f"About {table.runs_needed:,} runs on each problem would give it the power.")
        elif table.power < 0.9 or 2 * table.seen <= table.values:
            sentences.append("More runs are unlikely to help: the paper's own are too few for results that scatter so.")
    return " ".join(sentences)


@dataclass(frozen=True, repr=False)
class Report:
    """The verdicts on a table. `judge` says which of its attributes are public."""

    table_name: str
    runs_name: str
    paper_runs: int
    facts: Facts
    published: Published
    judgement: Judgement
    notes: Sequence[str]  # on how the runs were matched

    @property
    def verdicts(self) -> Sequence[Verdict]:
        return self.judgement.verdicts

    @property
    def tables(self) -> Sequence[TableVerdict]:
        return [self._with_cause(table) for table in self.judgement.tables]

    def _with_cause(self, table: TableVerdict) -> TableVerdict:
        """A table that is not judged takes its reason from its values."""
        if table.verdict != NOT_JUDGED:
            return table
        reasons = ["its numbers cannot all be right" if each.erratum else each.reason for each in self._run_in(table)]
        return table._replace(
            reason="; ".join(dict.fromkeys(filter(None, reasons))) or "the runs give none of its values"
        )

    @property
    def passed(self) -> bool:
        return not any(table.verdict in DEPARTING for table in self.tables)

    @property
    def conclusive(self) -> bool:
        return not any(table.verdict in (INCONCLUSIVE, NOT_JUDGED) for table in self.tables)

    def __bool__(self) -> bool:
        return self.passed

    @property
    def reading(self) -> str:
        """How the table was read, such as "84 values: 4 problems, 3 counts, 7 statistics"."""
        rows = [row for row in self.published.rows if row.value]
        names, counts = zip(*(split_at_count(row.statistic) for row in rows), strict=True)
        parts = [counted(len({row.problem for row in rows}), "problem")]
        if len(algorithms := {row.variant for row in rows}) > 1:
            parts.append(counted(len(algorithms), "algorithm"))
        if any(counts):
            parts.append(counted(len(set(filter(None, counts))), "count"))
        statistics = list(dict.fromkeys(names))
        parts.append(f"{counted(len(statistics), 'statistic')} ({', '.join(statistics).replace('_', ' ')})")
        return f"{counted(len(rows), 'value')}: {', '.join(parts)}"

    @property
    def sizes(self) -> str:
        sizes = sorted({verdict.runs for verdict in self.verdicts if verdict.runs})
        return f"{sizes[0]:,}" if len(sizes) == 1 else f"{sizes[0]:,} to {sizes[-1]:,}"

    @property
    def remarks(self) -> list[str]:
        """What was left out or assumed."""
        return [*filter(None, [as_printed.not_run_remark(self.verdicts)]), *self.published.notes, *self.notes]

    @property
    def errata(self) -> list[str]:
        return [f"{where}: {what}" for where, what in errata_in(self.verdicts, lambda *key: cell_name(key))]

    def values_in(self, table: TableVerdict) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.table == table.table]

    def _run_in(self, table: TableVerdict) -> list[Verdict]:
        return [verdict for verdict in self.values_in(table) if verdict.runs]

    def tally(self, table: TableVerdict) -> str:
        """The values of what was not run are counted apart."""
        cells = {verdict[2:4] for verdict in self.verdicts if verdict.runs}
        algorithms = {algorithm for _, algorithm in cells}
        printed = [verdict for verdict in self.values_in(table) if verdict.published]
        counts = Counter(verdict.verdict for verdict in printed if verdict[2:4] in cells)
        parts = [", ".join(f"{counts[word]} {word}" for word in VERDICTS if counts[word])]
        of_others = sum(verdict.variant not in algorithms for verdict in printed)
        if on_others := len(printed) - counts.total() - of_others:
            parts.append(f"{on_others} on problems that were not run")
        if of_others:
            parts.append(f"{of_others} of other algorithms")
        return "; ".join(filter(None, parts)) or "none"

    def agreeing_means(self, table: TableVerdict) -> str:
        """What to say first of a table that departs although its means agree."""
        judged = [verdict for verdict in self._run_in(table) if verdict.verdict != NOT_JUDGED]
        means = [verdict for verdict in judged if _name_of(verdict) in as_printed.MEANS]
        if table.verdict not in DEPARTING or not means or not all(map(as_printed.is_inside, means)):
            return ""
        has_other_results = any(_name_of(each) not in as_printed.MEANS + as_printed.DEVIATIONS for each in judged)
        if "our results" in table.direction and not has_other_results:
            return ""  # each mean is within its interval, but together they lean to one side
        label = as_printed.table_label(table.table)
        if len(means) == 1:
            return f"The one mean that was judged in {label} agrees with the runs."
        return f"All {len(means)} means that were judged in {label} agree with the runs."

    def headline(self, table: TableVerdict) -> str:
        return f"{as_printed.table_label(table.table)} is {finding_text(table)}"

    def misses(self, table: TableVerdict) -> list[Verdict]:
        """The values outside our intervals, the worst first."""
        order = {NOT_REPRODUCED: 0, CLOSE: 1, INCONCLUSIVE: 2}
        missed = [each for each in self.values_in(table) if each.verdict in DEPARTING or each.needs_rare_run]
        return sorted(missed, key=lambda each: (order[each.verdict], -_distance(each)))

    @property
    def columns(self) -> str:
        """The verdict on each algorithm's values, if there are several."""
        judged = self.judgement.columns
        return "; ".join(f"{each.table} {each.verdict}" for each in judged) if len(judged) > 1 else ""

    def table_text(self, table: TableVerdict) -> str:
        values = self.values_in(table)
        lines = [self.headline(table), f"Its values: {self.tally(table)}."]
        if means := self.agreeing_means(table):
            lines.insert(0, f"{means} To judge the means alone, add --statistic mean.")
        elif deviations := as_printed.deviations_remark(values):
            lines.append(deviations)
        if warning := as_printed.offset_remark(values):
            lines.append(f"Warning. {warning}")
        if misses := self.misses(table):
            if table.verdict not in DEPARTING and any(each.verdict in DEPARTING for each in misses):
                lines.append("About 1 value in 100 falls outside its interval by chance.")
            lines.append("The worst misses, with the runs' 99% prediction intervals:")
            lines += [f"  {miss_text(each)}" for each in misses[:WORST_MISSES]]
        if rare := [each for each in misses[:WORST_MISSES] if each.needs_rare_run]:
            lines.append(_rare_run_advice(rare, values))
        return "\n".join(lines)

    def __str__(self) -> str:
        opening = [
            f"{self.table_name} has {self.reading}.",
            f"{self.runs_name} has {self.sizes} runs on each problem, and the paper had {self.paper_runs}.",
            *self.remarks,
            *(f"Erratum, not judged. {erratum}" for erratum in self.errata),
        ]
        parts = ["\n".join(opening), *map(self.table_text, self.tables)]
        if self.columns:
            parts.append(f"Each algorithm's values, taken together: {self.columns}.")
        return "\n\n".join(parts)

    __repr__ = __str__  # which is what pytest shows of a failed `assert judge(...)`

    def page(self) -> str:
        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(TEMPLATES),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters |= {"md": escape, "finding": finding_text, "miss": miss_text}
        environment.globals |= {"grid": grid, "marks": views.MARKS}
        unremarked = self.published._replace(notes=())  # the page gives them once, under "How the files were read"
        sections = []
        for verdict in self.tables:
            table = as_printed.as_printed(unremarked, verdict.table, self.values_in(verdict))
            shown = views.grids(table, views.BOTH)
            sections.append((verdict, table, grids_markdown(shown, ours="runs"), views.legend(shown)))
        text = environment.get_template("judge.md.j2").render(report=self, sections=sections, most=2 * WORST_MISSES)
        return re.sub(r"\n{3,}", "\n\n", text).strip() + "\n"

    def files(self) -> dict[str, str]:
        contents = (self.page(), verdicts_csv(self.verdicts), tables_csv(self.tables))
        return dict(zip(OUT_FILES, contents, strict=True))

    def junit(self) -> str:
        """A case for each table. One that passed without the power to notice an error is skipped, not a success."""
        cases = []
        for table in self.tables:
            label = as_printed.table_label(table.table)
            case = JUnitCase(self.table_name, label, "passed", finding_text(table), self.table_text(table))
            if table.verdict != REPRODUCED:
                case = case._replace(outcome="failure" if table.verdict in DEPARTING else "skipped")
            cases.append(case)
        return junit_xml("optrepro judge", cases, str(self))
