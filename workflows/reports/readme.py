"""The parts of the README that hold numbers. Each stands between two comments that name it."""

import re
from collections.abc import Mapping, Sequence

from optrepro.workflows.papers import PAPERS
from optrepro.workflows.reports.catalogue import Catalogue
from optrepro.workflows.reports.markdown import table_markdown
from optrepro.workflows.reports.overview import headlines, summary_table
from optrepro.workflows.verdicts.judging import Verdict


def with_figures(readme: str, verdicts: Sequence[Verdict], catalogues: Mapping[str, Catalogue]) -> str:
    def part(match: re.Match[str]) -> str:
        if match[1] == "summary":
            text = summary_table(verdicts, "reports/")
        elif match[1] == "headlines":
            text = headlines({name: catalogues[name] for name in PAPERS}, "reports/")
        else:
            paper, name = match[1].split("/")
            text = table_markdown(catalogues[paper].tables[name])
        return f"<!-- generated: {match[1]} -->\n{text}\n<!-- end -->"

    return re.sub(r"<!-- generated: (\S+) -->.*?<!-- end -->", part, readme, flags=re.DOTALL)
