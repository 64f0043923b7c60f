"""With NUMBA_DISABLE_JIT=1 all runs as plain Python, with the same bits. There the marked loops can be checked."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from . import overlap, plain_runs

pytestmark = pytest.mark.xdist_group("plain_python")


@pytest.fixture(scope="module")
def plain():
    command = [sys.executable, "-W", "error::RuntimeWarning", plain_runs.__file__]
    done = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_every_method_and_problem_gives_the_bits_of_its_compiled_code(plain):
    assert plain["results"] == plain_runs.results()


def test_every_marked_loop_keeps_its_promise(plain):
    assert plain["broken"] == []
    assert plain["unchecked"] == []


@pytest.mark.parametrize("mark", overlap.MARKS)
@pytest.mark.parametrize(
    ("body", "keeps_promise"),
    [
        ("x[i] += x[5] * table[0, i]", True),
        ("same[i] = 2 * x[i]", True),
        ("x[i + 1] = x[i]", False),
        ("x[i] = x[i + 1]", False),
        ("x[0] += table[0, i]", False),
        ("x[-1] = i", False),
        ("shifted[i] = x[i]", False),
        ("table[i, 0] = table[0][0]", False),
        ("for k in independent(2): table[i, k] = 0", False),
    ],
)
def test_the_check_tells_a_broken_promise_from_a_kept_one(mark, body, keeps_promise, monkeypatch):
    monkeypatch.setattr(overlap, "broken", set())
    x = np.arange(6.0)
    namespace = {"__name__": "example", "x": x, "same": x[:], "shifted": x[1:], "table": np.ones((4, 4))}
    overlap.execute(f"for i in {mark}(4):\n    {body}", "example", namespace)
    assert (not overlap.broken) == keeps_promise
