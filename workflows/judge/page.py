"""What `judge --out` writes: a page like a paper's, with its exports and the verdicts as data."""

import re
from collections.abc import Iterable
from functools import partial

from optrepro.workflows.judge.paragraph import counted
from optrepro.workflows.judge.report import WORST_MISSES, Report
from optrepro.workflows.judge.spread import panels_of, shown_panels, spread_figure
from optrepro.workflows.reports.page import FigureSection, Heading, Page, Section, TableSection
from optrepro.workflows.reports.page_files import page_files
from optrepro.workflows.reports.site.html_page import html_files
from optrepro.workflows.reports.tables import views
from optrepro.workflows.reports.tables.markdown import escape
from optrepro.workflows.runs.table import samples_of
from optrepro.workflows.verdicts.record import TableVerdict, points_for, tables_csv, verdicts_csv

MEANINGS = """\
From the runs we simulate repeats of the paper's experiment. That gives each number a 99% prediction interval.
Each table is also tested as a whole, which notices smaller errors. It departs from the runs if p ≤ 0.01.

- **Reproduced**: the table agrees with the runs, and an error of a factor of {factor:g} in all its values \
({points:g} percentage points in a rate) would have been noticed.
- **Consistent**: it agrees, but only a larger error would have been noticed.
- **Agrees with exceptions**: a few values clearly miss, and the others agree.
- **Close**: it departs, but no value misses by much. **Not reproduced**: it departs by more.
- **Outlying**: a value lies outside its interval, but one rare run, unlike any of the rerun, could explain it.
- **Not judged**: the paper prints no usable number, or the runs have nothing to set against it.

[verdicts.csv](verdicts.csv) has every value with its interval, and [table_verdicts.csv](table_verdicts.csv) the tests \
of whole tables."""


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {escape(line)}" for line in lines)


def _figure(report: Report, verdict: TableVerdict, name: str, label: str) -> Section:
    samples = {key[:2]: sample for key, sample in samples_of(report.runs).items()}
    every = panels_of(report.values_in(verdict), samples)
    if not every:
        return ""
    shown = shown_panels(every)
    caption = (
        "Each grey dot is one run of the rerun. A bar shows where that statistic of "
        f"{counted(report.paper_runs, 'run')} would fall 99 times in 100, and the mark on its line is the published "
        "value. A thin line covers all that the printed number may stand for, such as any error up to the floor. "
        "Deviations and rates are not drawn."
    )
    if len(shown) < len(every):
        caption += f" Of {len(every):,} panels, {len(shown)} are shown, and those with a miss were taken first."
    title = f"The values of {label} on the spread of the runs"
    return FigureSection(f"{name}-spread", title, caption, partial(spread_figure, shown), level=3)


def _table_sections(report: Report, verdict: TableVerdict, place: int) -> list[Section]:
    table = report.as_printed(verdict)
    terms = f"The paper has {counted(report.paper_runs, 'run')} on each problem, and the rerun {report.sizes}."
    table = table._replace(terms=terms)
    if not report.published.titles.get(verdict.table):
        table = table._replace(title=f"Published values and the rerun ({table.title})")
    is_numbered = re.fullmatch(r"[a-z0-9]{1,8}", verdict.table)  # a sheet's name, say, may not do for a file's
    name = f"judged-table-{verdict.table}" if is_numbered else f"judged-part-{place}"
    legend = views.legend(views.grids(table, views.BOTH))
    sections: list[Section] = [
        TableSection(
            name,
            table,
            lead=escape(f"{table.terms} {table.caption} {legend}"),
            verdict=escape(report.sentence(verdict)),
            notes="\n\n".join(escape(note) for note in (table.note, *views.value_notes(table)) if note),
        ),
        escape(f"Its values: {report.tally(verdict)}."),
    ]
    if misses := report.misses(verdict)[: 2 * WORST_MISSES]:
        sections += [
            "The worst misses, with the runs' 99% prediction intervals:",
            _bullets(map(report.miss_text, misses)),
        ]
    return [*sections, _figure(report, verdict, name, table.label)]


def page_of(report: Report) -> Page:
    sections: list[Section] = []
    for verdict in report.tables:
        sections.append(f"{escape(report.agreeing_means(verdict))} **{escape(report.headline(verdict))}**")
    sections.append(escape(report.columns))
    for place, verdict in enumerate(report.tables, 1):
        sections += _table_sections(report, verdict, place)
    if report.errata:
        opening = "No sample of runs could have given these numbers, so they are not judged."
        sections += [Heading("Errata"), opening, _bullets(report.errata)]
    sections.append(Heading("A paragraph for a manuscript or a referee"))
    sections += [f"> {escape(text)}" for text in report.paragraph.split("\n\n")]
    how_read = [
        f"The table has {report.reading}. Each is from {counted(report.paper_runs, 'run')}.",
        f"The rerun has {report.sizes} runs on each problem.",
        *report.stated.sentences(),
        *report.remarks,
    ]
    sections += [Heading("How the files were read"), _bullets(how_read)]
    meanings = MEANINGS.format(factor=report.tolerance, points=points_for(report.tolerance))
    sections += [Heading("What the verdicts mean"), meanings]
    return Page(f"{report.table_name}, judged against {report.runs_name}", sections)


def files_of(report: Report) -> dict[str, str | bytes]:
    page = page_of(report)
    files = page_files(page) | {
        "paragraph.txt": f"{report.paragraph}\n",
        "verdicts.csv": verdicts_csv(report.verdicts),
        "table_verdicts.csv": tables_csv(report.tables),
    }
    return {**files, **html_files(page, files)}
