"""What `judge` found, and its text for a terminal, a notebook and JUnit. `page` has what `--out` writes."""

import html
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from optrepro.workflows.judge.misses import MISSES, is_of_one_set, ratio_aside
from optrepro.workflows.judge.paragraph import counted, outside_sentence, p_text, paragraph, sizes_text, tested_part
from optrepro.workflows.judge.stated_facts import StatedFacts
from optrepro.workflows.published.record import Published, cell_name, some
from optrepro.workflows.published.values import split_at_count
from optrepro.workflows.reports.junit import JUnitCase, junit_xml
from optrepro.workflows.reports.tables import as_printed, views
from optrepro.workflows.reports.tables.frames import table_frame
from optrepro.workflows.reports.tables.numbers import capitalised
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.runs.table import samples_of
from optrepro.workflows.verdicts.errata import errata_in
from optrepro.workflows.verdicts.record import (
    FAILING,
    INCONCLUSIVE,
    NOT_JUDGED,
    OUTLYING,
    REPRODUCED,
    WORDS,
    Judgement,
    TableVerdict,
    Verdict,
)
from optrepro.workflows.verdicts.sentences import table_sentence

WORST_MISSES = 5
JUNIT_SUITE = "optrepro judge"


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
    with_deviation = {each.cell for each in deviations}
    if any(_name_of(each) in as_printed.MEANS and each.cell not in with_deviation for each in rare):
        return "More runs, or a deviation beside the mean, would show whether such rare runs occur."
    return "More runs would show whether such rare runs occur."


@dataclass(frozen=True, repr=False, eq=False)
class Report:
    """The verdicts on a table. `judge` says which of its attributes are public."""

    table_name: str
    runs_name: str
    paper_runs: int
    stated: StatedFacts
    tolerance: float
    published: Published
    runs: pd.DataFrame
    judgement: Judgement
    notes: Sequence[str]  # on how the runs were read and matched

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
        return not any(table.word in FAILING for table in self.tables)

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
        return sizes_text(self.verdicts)

    @property
    def paragraph(self) -> str:
        """For a manuscript or a referee: one paragraph for each table that was judged."""
        paragraphs = []
        for table in self.tables:
            is_numbered = table.table != "1" or self.published.titles.get("1")  # a table with no caption is "1" too
            label = as_printed.table_label(table.table) if is_numbered else ""
            if table.verdict != NOT_JUDGED:
                paragraphs.append(
                    paragraph(table, label, self.values_in(table), self.paper_runs, self.stated.maximised)
                )
        return "\n\n".join(paragraphs)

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
        cells = {verdict.cell for verdict in self.verdicts if verdict.runs}
        algorithms = {algorithm for _, algorithm in cells}
        printed = [verdict for verdict in self.values_in(table) if verdict.published]
        counts = Counter(verdict.word for verdict in printed if verdict.cell in cells)
        parts = [", ".join(f"{counts[word]} {word}" for word in WORDS if counts[word])]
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
        if table.word not in FAILING or not means or not all(map(as_printed.is_inside, means)):
            return ""
        has_other_results = any(_name_of(each) not in as_printed.MEANS + as_printed.DEVIATIONS for each in judged)
        if "results" in table.direction and not has_other_results:
            return ""  # each mean is within its interval, but together they lean to one side
        label = as_printed.table_label(table.table)
        if len(means) == 1:
            return f"The one mean that was judged in {label} agrees with the runs."
        return f"All {len(means)} means that were judged in {label} agree with the runs."

    def sentence(self, table: TableVerdict, label: str = "the table", runs: str = "the rerun") -> str:
        """The verdict alone. Misses that do not bear on it are told apart."""
        subject = tested_part(label, self.values_in(table))
        return table_sentence(table._replace(chance_misses=(), outlying=()), subject, runs)

    def headline(self, table: TableVerdict) -> str:
        """A table's verdict, with its resolution or its reason."""
        sentences = [self.sentence(table, as_printed.table_label(table.table), "your runs")]
        if table.direction:
            sentences.append(f"{capitalised(table.direction)}.")
        if not math.isnan(table.p):
            sentences.append(f"The test of the whole table gives {p_text(table.p)}.")
        if table.chance_misses or table.outlying:
            sentences.append(outside_sentence(table, self.values_in(table)))
        return " ".join(sentences)

    def misses(self, table: TableVerdict) -> list[Verdict]:
        """The values outside our intervals, the worst first."""
        missed = [each for each in self.values_in(table) if each.word in MISSES]
        return sorted(missed, key=lambda each: (MISSES.index(each.word), -_distance(each)))

    def _rerun_text(self, miss: Verdict) -> str:
        """Says if the number is that of one set of the runs, and if that set holds the most extreme of them all."""
        if not is_of_one_set(miss, self.verdicts, self.paper_runs):
            return f"the runs {views.ours_text(miss)}"
        text = f"one set of {self.paper_runs:,} of the runs {views.ours_text(miss)}"
        if _name_of(miss) in ("best", "worst", "min", "max"):
            sample = next(each for key, each in samples_of(self.runs).items() if key[:2] == miss.cell)
            results = sample.measure(miss.measure)
            for end, extreme in (("lowest", results.min()), ("highest", results.max())):
                if math.isclose(extreme, miss.regenerated, rel_tol=1e-6):
                    return f"{text} (also the {end} of all {miss.runs:,})"
        return text

    def miss_text(self, miss: Verdict) -> str:
        place = f"{cell_name(miss.cell)}, {as_printed.statistic_text(miss.statistic)}"
        ours = f"{self._rerun_text(miss)} {views.interval_text(miss)}".strip()
        word = "a rare run could explain it" if miss.word == OUTLYING else miss.word
        if miss.by_chance:
            word = "chance could explain it, among so many values"
        return f"{place}: published {miss.published}{ratio_aside(miss)}, {ours}; {word}"

    @property
    def columns(self) -> str:
        """The verdict on each algorithm's values, if there are several."""
        judged = self.judgement.columns
        listed = "; ".join(f"{each.table} {each.word}" for each in judged)
        return f"Each algorithm's values, taken together: {listed}." if len(judged) > 1 else ""

    def as_printed(self, table: TableVerdict) -> Table:
        unremarked = self.published._replace(notes=())  # they stand once, among the remarks
        return as_printed.as_printed(unremarked, table.table, self.values_in(table))

    def table_text(self, table: TableVerdict) -> str:
        values = self.values_in(table)
        lines = [self.headline(table), f"Its values: {self.tally(table)}."]
        if means := self.agreeing_means(table):
            lines.insert(0, f"{means} To judge the means alone, add --statistic mean.")
        elif deviations := as_printed.deviations_remark(values):
            lines.append(deviations)
        if warning := as_printed.offset_remark(values):
            lines.append(f"Warning. {warning}")
        if stuck := [f"{cell_name(each.cell)} ({each.stuck})" for each in values if each.stuck]:
            lines.append(f"A few runs are stuck: {some(stuck, WORST_MISSES)}.")
        if misses := self.misses(table)[:WORST_MISSES]:
            lines.append("The worst misses, with the runs' 99% prediction intervals:")
            lines += [f"  {self.miss_text(each)}" for each in misses]
        if rare := [each for each in misses if each.word == OUTLYING]:
            lines.append(_rare_run_advice(rare, values))
        return "\n".join(lines)

    @property
    def _opening(self) -> list[str]:
        return [
            f"{self.table_name} has {self.reading}.",
            f"{self.runs_name} has {self.sizes} runs on each problem, and the paper had {self.paper_runs}.",
            *self.remarks,
            *(f"Erratum, not judged. {erratum}" for erratum in self.errata),
        ]

    def __str__(self) -> str:
        parts = ["\n".join(self._opening), *map(self.table_text, self.tables), self.columns]
        return "\n\n".join(filter(None, parts))

    __repr__ = __str__  # which is what pytest shows of a failed `assert judge(...)`

    def _repr_html_(self) -> str:
        """For a notebook: each verdict above its table, and then how the files were read."""
        parts = []
        for table in self.tables:
            frame = table_frame(self.as_printed(table), views.BOTH)
            parts.append(f"<p><b>{html.escape(self.headline(table))}</b></p>")
            parts.append(frame.to_html(float_format="{:.4g}".format, na_rep="", max_rows=60))
        parts.append(f"<p>{'<br>'.join(map(html.escape, self._opening))}</p>")
        return "\n".join(parts)

    def junit(self) -> str:
        """A case for each table. One that is only consistent is skipped, since an error could have gone unnoticed."""
        cases = []
        for table in self.tables:
            label = as_printed.table_label(table.table)
            case = JUnitCase(self.table_name, label, "passed", self.headline(table), self.table_text(table))
            if table.word != REPRODUCED:
                case = case._replace(outcome="failure" if table.word in FAILING else "skipped")
            cases.append(case)
        return junit_xml(JUNIT_SUITE, cases, str(self))
