"""Work on several cores."""

import math
import os
import subprocess
import sys

import pytest

from optrepro.common.validation import InputError, whole
from optrepro.workflows.parallel import parallel_map

SCRIPT = """
import time
from optrepro.workflows.parallel import parallel_map

for _ in parallel_map(time.sleep, [(0,), (90,), (90,)], 2, "naps"):
    print("working", flush=True)
"""


def test_no_worker_outlives_a_killed_command():
    with subprocess.Popen([sys.executable, "-c", SCRIPT], stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as command:
        assert command.stdout.readline().strip().endswith(b"working")
        command.kill()
        assert b"working" not in command.communicate(timeout=60)[0]  # the pipe closes with the last worker


def test_results_come_in_order():
    assert list(parallel_map(math.sqrt, [(k * k,) for k in range(50)], 2, "roots")) == list(range(50))


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        (whole, ("runs", 0, 1), InputError, "runs must be at least 1"),
        (math.sqrt, (-1,), RuntimeError, "ValueError"),
        (os._exit, (3,), OSError, r"ended before its task was done \(exit status 3\)"),
    ],
)
def test_a_failure_in_a_worker_reaches_the_caller(function, arguments, error, message):
    with pytest.raises(error, match=message):
        list(parallel_map(function, [arguments] * 2, 2, "tasks"))
