"""Work on several cores."""

import subprocess
import sys

SCRIPT = """
import time
from optrepro.workflows.parallel import parallel_map

for _ in parallel_map(time.sleep, [(0,), (90,), (90,)], 2, "naps"):
    print("working", flush=True)
"""


def test_no_worker_outlives_a_killed_command():
    with subprocess.Popen([sys.executable, "-c", SCRIPT], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as command:
        assert command.stdout.readline().strip() == b"working"
        command.kill()
        assert command.communicate(timeout=60)[0] == b""  # the pipe closes with the last worker
