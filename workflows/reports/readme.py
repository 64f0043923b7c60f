"""The parts of the README that hold numbers."""

from collections.abc import Mapping, Sequence

from optrepro.workflows.papers import PAPERS
from optrepro.workflows.reports.catalogue import Catalogue
from optrepro.workflows.reports.markdown import fill, table_markdown
from optrepro.workflows.reports.overview import headlines, summary_table
from optrepro.workflows.verdicts.judging import Verdict


def with_figures(readme: str, verdicts: Sequence[Verdict], catalogues: Mapping[str, Catalogue]) -> str:
    parts = {
        f"{study}/{name}": table_markdown(table)
        for study, each in catalogues.items()
        for name, table in each.tables.items()
    }
    parts["summary"] = summary_table(verdicts, "reports/")
    parts["headlines"] = headlines({name: catalogues[name] for name in PAPERS}, "reports/")
    return fill(readme, parts)
