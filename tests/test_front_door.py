"""What `import optrepro` offers."""

import importlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import optrepro
from optrepro import reference

ROOT = Path(__file__).parents[1]


def modules_after(program):
    script = f"import sys; {program}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], encoding="utf-8").split())


def test_the_import_loads_no_library():
    assert not modules_after("import optrepro") & {"numpy", "pandas", "numba", "scipy", "matplotlib"}


def test_the_results_need_no_compiler():
    program = "import optrepro; r = optrepro.load('hansen2011'); r.runs, r.published, r.verdicts, r.table('claims')"
    assert not modules_after(program) & {"numba", "snakemake"}


def test_the_names_at_the_top_are_the_released_objects():
    from optrepro.algorithms import minimize, nsga
    from optrepro.workflows.compare import assert_no_regression, compare
    from optrepro.workflows.judge import judge
    from optrepro.workflows.study import Setup, Study

    for each in (minimize, nsga, assert_no_regression, compare, judge, Setup, Study):
        assert getattr(optrepro, each.__name__) is each
    assert optrepro.problems.get("sphere", 2)([3, 4]) == 25
    assert set(optrepro.__all__) < set(dir(optrepro)) and not hasattr(optrepro, "lod")


def test_the_manual_lists_every_name_at_the_top_and_only_names_that_exist():
    listed = {}
    for section in (ROOT / "docs/api.md").read_text(encoding="utf-8").split("\n## `")[1:]:
        rows = re.findall(r"^\| (`.*?) \|", section.split("\n## ")[0], re.MULTILINE)
        listed[section.partition("`")[0]] = re.findall(r"`(\w+)`", " ".join(rows))
    assert set(listed["optrepro"]) == {*optrepro.__all__, "__version__"}
    for module, names in listed.items():
        for name in names:
            found = getattr(importlib.import_module(module), name)
            assert not callable(found) or found.__doc__, name


@pytest.fixture(scope="module")
def ivorra():
    return optrepro.load("ivorra2015")


def test_there_is_a_row_for_each_stored_run(ivorra):
    cells = json.loads((reference.FOLDER / "statistics/ivorra2015.json").read_bytes())["cells"]
    runs = ivorra.runs
    assert list(runs.columns[:7]) == ["problem", "algorithm", "version", "run", "value", "evaluations", "success"]
    assert len(runs) == sum(cell["summary"]["runs"] for cell in cells.values())
    for version, reading in (("as described", "as_written"), ("as fitted", "default")):
        rows = runs.query(f"problem == 'Rb5' and algorithm == 'SMA2' and version == '{version}'")
        stored = cells[f"Rb5/SMA2/{reading}"]["values"]
        assert rows["value"].tolist() == stored["best"] and rows["evaluations"].tolist() == stored["evaluations"]
        assert rows["run"].tolist() == list(range(1, len(rows) + 1))


@pytest.mark.parametrize(("name", "version"), [("table2", "as described"), ("table2-fitted", "as fitted")])
def test_a_table_and_its_verdicts_follow_from_the_runs(ivorra, name, version):
    runs = ivorra.runs.query("version == @version")
    rates = 100 * runs.groupby(["problem", "algorithm"])["success"].mean().unstack()
    table = ivorra.table(name)[["SD", "SMA2", "GA"]]
    assert len(table) == 14
    np.testing.assert_allclose(table, rates.loc[table.index, table.columns].astype(float))

    place = "table == '2' and problem == 'Rb5' and algorithm == 'SMA2'"
    (verdict,) = ivorra.verdicts.query(f"{place} and version == @version").itertuples()
    (published,) = ivorra.published.query(place).itertuples()
    assert verdict.regenerated == table.loc["Rb5", "SMA2"] and float(verdict.published) == published.value
    assert ivorra.table(name, "both").loc["Rb5", ("SMA2", "paper")] == published.value


def test_runs_that_both_versions_share_are_listed_as_described():
    versions = optrepro.load("montiel2012").runs.query("problem == 'sphere'").groupby("algorithm")["version"].unique()
    assert list(versions["onestep_comma_lambda200"]) == ["as described"]
    assert set(versions["onestep_plus_lambda200"]) == {"as described", "as fitted"}


def test_a_value_in_words_keeps_its_text():
    first = optrepro.load("hansen2011").published.iloc[0]
    assert first["text"] == "about 20" and np.isnan(first["value"])


@pytest.mark.parametrize("version", ["v1", "v2", "v3"])
def test_a_folder_opens_with_a_reference_of_an_earlier_release(tmp_path, version):
    folder = shutil.copytree(ROOT / "papers/hansen2011", tmp_path / "mine")
    shutil.copy(reference.FOLDER / "published/hansen2011.csv", folder / "published.csv")
    shutil.copytree(ROOT / "tests/stored" / version, folder / "reference")
    results = optrepro.load(folder)
    assert set(results.runs["version"]) == {"as described"} and not results.table("claims").empty
    assert "claims" in results._repr_html_()


def test_what_does_not_exist_is_named(ivorra, tmp_path):
    with pytest.raises(ValueError, match="nearest: ivorra2015"):
        optrepro.load("ivora2015")
    with pytest.raises(ValueError, match="unknown table of ivorra2015 'tabel2'"):
        ivorra.table("tabel2")
    with pytest.raises(ValueError, match="has no stored results yet"):
        optrepro.load(shutil.copytree(ROOT / "tests/workflows/toy2026", tmp_path / "toy"))
