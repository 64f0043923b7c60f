"""The manual's examples for other libraries. tests/test_docs.py runs the rest of the page."""

import re
from pathlib import Path

import pytest

from optrepro.workflows.compare import compare
from optrepro.workflows.files import read_csv

MANUAL = Path(__file__).parents[2] / "docs" / "compare.md"


@pytest.mark.slow
@pytest.mark.parametrize(("function", "library"), [("cma", "cmaes"), ("two_points_de", "nevergrad")])
def test_the_manuals_loops_solve_a_problem(tmp_path, function, library):
    pytest.importorskip(library, reason="it is in the extra `peers`")
    (text,) = re.findall(r"^```python file=loops.py\n(.*?)^```", MANUAL.read_text(encoding="utf-8"), re.S | re.M)
    (tmp_path / "loops.py").write_text(text, encoding="utf-8")
    result = compare(f"{tmp_path / 'loops.py'}:{function}", "ivorra2015", problems="Bra", runs=2, out=tmp_path, cores=1)
    assert not result.faults and "does not repeat" not in result.findings[0]
    assert int(read_csv(result.page.with_name("runs.csv"))[0]["successes"]) > 0
