"""What each released format wrote opens whole. `tests/stored` has files that those releases really wrote."""

import json
from pathlib import Path

import numpy as np
import pytest

from optrepro.workflows.files import FORMAT, Stored
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.tables.citing import Citation
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.runs.storage import load_runs
from optrepro.workflows.study.loader import load_study
from optrepro.workflows.verdicts.record import verdicts_csv

pytestmark = pytest.mark.parametrize("version", range(1, FORMAT + 1))


def stored(version):
    return Stored(Path(__file__).parents[1] / "stored" / f"v{version}", "hansen2011")


def test_statistics(version):
    written = json.loads(stored(version).statistics.read_bytes())
    again = json.loads(Statistics.load(stored(version).statistics).text())
    for key, cell in written.pop("cells").items():
        assert cell | {"summary": None} == again["cells"][key] | {"summary": None}
    assert written["format"] == version and all(again[name] == written[name] for name in ("seed", "provenance"))


def test_runs(version):
    path = stored(version).folder / "runs.npz"
    runs = [run for cell in load_runs(path).values() for run in cell]
    with np.load(path) as file:
        assert json.loads(file["runs"].tobytes())["format"] == version
        for name in set(file.files) - {"runs"}:
            np.testing.assert_array_equal(np.concatenate([run.arrays[name].ravel() for run in runs]), file[name])
    assert runs and all(run.values["evaluations"] > 0 for run in runs)


def test_tables_can_be_cited(version):
    catalogue = Catalogue.load(stored(version))
    assert list(catalogue.tables) == list(json.loads(stored(version).tables.read_bytes())["tables"])
    citation = Citation(load_study("hansen2011"), catalogue)
    assert all("\\toprule" in citation.table(name, "latex") for name in catalogue.tables)
    assert "about 20" in citation.table("claims", "csv")
    assert verdicts_csv(catalogue.judgement.verdicts).startswith(
        "paper,table,problem,variant,statistic,reading,published,regenerated,low,high,runs,verdict,interval,inferred,"
        "wide,printed,note,"
    )
