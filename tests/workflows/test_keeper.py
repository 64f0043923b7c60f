"""No process of the workflow outlives the command that started it."""

import signal
import subprocess
import sys

import pytest

from optrepro.workflows.rules.keeper import kept

# The shell's child ignores an interrupt, as a job may while it compiles.
SCRIPT = """
import signal
from optrepro.workflows.rules.keeper import kept

signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests may run under nohup
with kept(["sh", "-c", "(trap '' INT; echo working; exec sleep 90) & wait"]) as process:
    process.wait()
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_to_the_command_alone_ends_its_grandchildren(number):
    with subprocess.Popen([sys.executable, "-c", SCRIPT], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as command:
        assert command.stdout.readline().strip() == b"working"
        command.send_signal(number)
        assert command.communicate(timeout=60)[0] == b""  # the pipe closes with the last process that holds it


@pytest.mark.parametrize(("script", "status"), [("exit 0", 0), ("exit 3", 3), ("kill -9 $$", 137)])
def test_the_exit_status_is_the_commands(script, status):
    with kept(["sh", "-c", script]) as process:
        assert process.wait() == status
