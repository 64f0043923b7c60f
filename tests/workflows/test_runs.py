import json
import os
import subprocess
import sys

import numpy as np
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.runs.collection import is_damaged
from optrepro.workflows.runs.execution import run_cell, stream
from optrepro.workflows.runs.jobs import JOB_SECONDS, plan_jobs
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.runs.storage import is_intact, load_runs, save_runs
from optrepro.workflows.scale import Scale
from optrepro.workflows.study.loader import SHIPPED, load_study

HANSEN = load_study("hansen2011")
CELL = HANSEN.cell("rotated_ellipsoid", "plain_lambda10")


def prints(cell, seed, numbers):
    return [run.fingerprint for run in run_cell(cell, seed, numbers)]


def test_a_run_depends_on_its_number_not_on_its_neighbours_or_on_being_recorded():
    assert prints(CELL, 0, [2, 0]) == prints(CELL._replace(detailed=0), 0, range(3))[::-2]


def test_each_seed_cell_and_run_has_its_own_stream():
    cells = [cell for name in SHIPPED for cell in load_study(name).all_cells if cell.reading == "default"]
    firsts = [stream(seed, cell, number).random() for seed in (0, 1) for cell in cells for number in (0, 1)]
    assert len(set(firsts)) == len(firsts)


@pytest.mark.parametrize("scale", [Scale(), Scale(quick=True), Scale(times=10)], ids=str)
def test_jobs_hold_every_run_once_and_stay_small(scale):
    for name in SHIPPED:
        cells, numbers = load_study(name).all_cells, {}
        for job in plan_jobs(cells, scale):
            assert job.seconds < JOB_SECONDS * 1.001
            for cell, part in job.parts:
                numbers.setdefault(cell.key, []).extend(part)
        assert numbers == {cell.key: list(range(scale.runs(cell))) for cell in cells}


def test_only_the_official_scale_writes_to_reports():
    others = [Scale(quick=True), Scale(seed=0), Scale(times=2)]
    assert str(Scale().reports) == "reports" and len({each.reports for each in others}) == 3
    assert all(each.reports.parts[0] == "results" for each in others)


def test_runs_come_back_as_stored_and_damage_is_seen(tmp_path):
    runs, path = list(run_cell(CELL._replace(detailed=1), 0, range(2))), tmp_path / "job.npz"
    save_runs(path, {"a": runs[:1], "b": runs})
    for old, new in zip(runs, load_runs(path)["b"], strict=True):
        assert old[:4] == new[:4] and old.arrays.keys() == new.arrays.keys()
        assert all(np.array_equal(old.arrays[name], new.arrays[name]) for name in old.arrays)
    whole = path.read_bytes()
    assert is_intact(path)
    for damaged in (b"", whole[:-40], whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]):
        path.write_bytes(damaged)
        assert not is_intact(path)
        with pytest.raises(InputError, match=r"job\.npz is cut or corrupt"):
            load_runs(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "damaged"),
        ("[]", "no format version"),
        ('{"format": 99}', "upgrade"),
        ('{"format": 1}', "does not hold statistics"),
    ],
)
def test_a_bad_statistics_file_is_named(tmp_path, text, message):
    (tmp_path / "s.json").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        Statistics.load(tmp_path / "s.json")


def test_a_file_that_cannot_be_opened_is_an_error_and_no_damage(tmp_path):
    with pytest.raises(IsADirectoryError):
        is_damaged(tmp_path)


def test_statistics_come_back_as_stored():
    path = load_study("marco1999").home.reference.statistics
    assert Statistics.load(path).text() == path.read_text(encoding="utf-8")


PRINT_FINGERPRINTS = """
import json
from optrepro.workflows.study.loader import PAPERS, SHIPPED, load_study
from optrepro.workflows.runs.execution import run_cell
cells = [cell for name in PAPERS for cell in load_study(name).all_cells if cell.setup.method in ("cmaes", "es")]
wanted = {(cell.setup.method, cell.setup.function): cell for cell in cells if cell.seconds < 0.1}
print(json.dumps([next(run_cell(cell, 0, [0])).fingerprint for cell in wanted.values()]))
"""


@pytest.mark.slow
def test_the_bits_do_not_depend_on_the_vector_width_or_the_blas_kernel():
    def fingerprints(**changes):
        done = subprocess.run(
            [sys.executable, "-c", PRINT_FINGERPRINTS],
            env=os.environ | changes,
            capture_output=True,
            check=True,
        )
        return json.loads(done.stdout)

    native = fingerprints()
    assert len(native) == 4 and native == fingerprints(NUMBA_CPU_NAME="generic", OPENBLAS_CORETYPE="Nehalem")
