"""A check's report as text, Markdown and JUnit XML."""

from optrepro.workflows.regression.checking import Report
from optrepro.workflows.reports.junit import JUnitCase, junit_xml
from optrepro.workflows.reports.tables.markdown import escape, grid


def _headline(report: Report) -> str:
    total = len(report.results)
    return (
        f"All {total} cells match the reference."
        if report.passed
        else f"{len(report.failures)} of {total} cells moved."
    )


def plain(report: Report) -> str:
    lines = [f"{each.name}: {each.failure}\n    {each.command}" for each in report.failures]
    return "\n".join([*lines, *report.notes, _headline(report)])


def markdown(report: Report) -> str:
    rows = [[escape(each.name), escape(each.failure), f"`{each.command}`"] for each in report.failures]
    table = [grid(["cell", "what moved", "to rerun it"], rows)] if rows else []
    return "\n\n".join(["## optrepro check", _headline(report), *map(escape, report.notes), *table]) + "\n"


def junit(report: Report) -> str:
    cases = []
    for each in report.results:
        paper, _, cell = each.name.partition("/")
        cases.append(JUnitCase(paper, cell, "failure" if each.failure else "passed", each.failure, each.command))
    return junit_xml("optrepro check", cases, "\n".join(report.notes))
